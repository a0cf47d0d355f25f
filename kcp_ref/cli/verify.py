"""``kcp-ref verify``."""

import argparse
import re

from kcp_ref import kernels, oracle
from kcp_ref.cli import _options, _results
from kcp_ref.cli._terminal import Commands, command
from kcp_ref.errors import InputError, MissingValueError
from kcp_ref.tables.errors import MissingCellError


def add_commands(commands: Commands) -> None:
    verify = command(commands, "verify", "Judge one answer by its criterion.", _verify)
    _options.add_file_options(verify)
    _options.add_problem_options(verify, "the criterion is risk + P * D / n, for D segments")
    add = verify.add_argument
    add("--breakpoints", nargs="+", required=True, metavar="B", help="the change points, then n")
    add("--strict", action="store_true", help="pass only a gap of exactly zero")
    add("--json", action="store_true", help="print one JSON object")


def _verify(arguments: argparse.Namespace) -> int:
    kernel = _options.kernel_from(arguments)
    if kernel is None or (arguments.segments is None and arguments.penalty is None):
        raise InputError("say which problem was solved: give --kernel, and --segments or --penalty")
    words = re.findall(r"[^\s,\[\]()]+", " ".join(arguments.breakpoints))
    if wrong := [word for word in words if not re.fullmatch(r"-?[0-9]{1,18}", word)]:
        raise InputError(f"--breakpoints takes integers, not {wrong[0]!r}")
    penalty = [] if arguments.penalty is None else _options.numbers("--penalty", arguments.penalty)
    if len(penalty) > 1:
        raise InputError(f"--penalty {arguments.penalty} is not one number; use a decimal point")
    try:
        table = _options.table_from(arguments, kernel)
    except MissingCellError as error:
        # The reader's remedy is --missing drop, which would change the problem that was solved.
        remedy = "give verify the rows that the solver saw"
        raise MissingValueError(f"{error.place}; {remedy}") from None
    kernel = kernel.fit(table.values)
    verdict = oracle.verify(
        table.values,
        kernel,
        [int(word) for word in words],
        n_segments=arguments.segments,
        penalty=penalty[0] if penalty else None,
        min_size=arguments.min_size,
        max_size=arguments.max_size,
        strict=arguments.strict,
    )
    if arguments.json:
        source = {"kernel": kernels.to_dict(kernel), "columns": table.columns}
        _results.print_record(_results.verdict_record(verdict) | source)
    else:
        print(f"{verdict}\n\nKernel:  {kernel!r}")
        _results.print_source(table)
    return 0 if verdict.optimal else 1
