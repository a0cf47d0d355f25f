"""``kcp-ref vectors`` and ``kcp-ref problems``: the conformance suite as a file."""

import argparse
import json
from pathlib import Path

from kcp_ref import oracle
from kcp_ref.cli import _suite
from kcp_ref.cli._terminal import Commands, command, progress_bar
from kcp_ref.errors import InputError
from kcp_ref.oracle.adapters import answer_files


def add_commands(commands: Commands) -> None:
    vectors = command(commands, "vectors", "Write the suite and its answers as JSON.", _vectors)
    vectors.add_argument("--schema", action="store_true", help="write the JSON Schema instead")
    problems = command(commands, "problems", "Write the suite as JSON Lines.", _problems)
    _suite.add_size(problems)
    for parser in (vectors, problems):
        parser.add_argument("--out", metavar="FILE", help="by default, standard output")
        _suite.add_options(parser)


def _problems(arguments: argparse.Namespace) -> int:
    # A wrong option is refused before the file is touched.
    lines = list(answer_files.problem_lines(_suite.families(arguments)))
    if not lines:
        raise InputError(_suite.NO_PROBLEM)
    _write("\n".join(lines), arguments.out)
    return 0


def _vectors(arguments: argparse.Namespace) -> int:
    with progress_bar("solving") as progress:
        if arguments.schema:
            text = json.dumps(oracle.vectors_schema(), indent=1)
        else:
            document = oracle.vectors(progress=progress, **_suite.keywords(arguments))
            text = json.dumps(document, allow_nan=False).replace('{"id":', '\n{"id":')
    _write(text, arguments.out)
    return 0


def _write(text: str, path: str | None) -> None:
    if path:
        Path(path).write_text(text + "\n", "utf-8")
    else:
        print(text)
