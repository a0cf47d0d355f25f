"""Running the code on a Markdown page, in the current folder.

| Block | What happens |
| pycon | It is a doctest. The blocks of a page share their names |
| python | It is run; or, if its first line is ``# name.py``, saved under that name |
| py | It needs a pretrained model, so it is only compiled |
| console | Each ``$`` line is run, and must print the lines below it (``...`` matches anything) |
| json | Each line is parsed |
| sh | It installs the package, so .ci/run runs it, and must hold it word for word |
"""

import doctest
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

from docs._build_site.names import public_names

__all__ = ["BLOCK", "PAGES", "ROOT", "public_names", "run_page"]

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PROGRAMS = {"kcp-ref": "kcp_ref", "pytest": "pytest"}


def run_page(page):
    names = {"__name__": "__main__"}
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "pycon":
            test, report = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0), []
            result = doctest.DocTestRunner(optionflags=FLAGS).run(
                test, out=report.append, clear_globs=False
            )
            assert result.attempted and not result.failed, "".join(report)
            names = test.globs
        elif language == "python" and (saved := re.match(r"# (\w+\.py)\n", code)):
            Path(saved[1]).write_text(code, "utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "py":
            compile(code, page.name, "exec")
        elif language == "console":
            for command, expected in re.findall(
                r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", code, re.MULTILINE
            ):
                run_command(command, expected)
        elif language == "json":
            assert [json.loads(line) for line in code.splitlines()]
        elif language == "sh":
            assert code.strip() in (ROOT / ".ci/run").read_text()
        else:
            assert language in ("text", "mermaid"), f"nothing runs a block of {language!r}"


def run_command(command, expected):
    program, *arguments = shlex.split(command.replace("python ", f"{shlex.quote(sys.executable)} "))
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", PROGRAMS[program], *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), done.stdout
