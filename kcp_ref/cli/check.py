"""``kcp-ref check``."""

import argparse
import importlib
import math
import os
import sys
from contextlib import ExitStack
from operator import attrgetter
from pathlib import Path

from kcp_ref import oracle
from kcp_ref.cli import _results, _suite
from kcp_ref.cli._terminal import (
    Commands,
    command,
    leaving_on_sigterm,
    output_to_stderr,
    progress_bar,
    tell,
)
from kcp_ref.display.grid import as_text, printable
from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Json
from kcp_ref.oracle.adapters import answer_files
from kcp_ref.oracle.peers import module_of
from kcp_ref.oracle.runner.check import run
from kcp_ref.oracle.suite.catalogue import chosen
from kcp_ref.search import Progress
from kcp_ref.tables.formats.decoding import load, to_text

_TIMEOUTS = {"default": 10, "large": 600}


def add_commands(commands: Commands) -> None:
    check = command(commands, "check", "Run a solver through the conformance suite.", _check)
    add = check.add_argument
    add("solver", nargs="?", help=f"module:function, or {', '.join(oracle.peers.SOLVERS)}")
    add("--command", metavar="PROGRAM", help="a program that speaks JSON Lines; no shell is used")
    add(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="for each problem of --command (default: 10, or 600 with --size large)",
    )
    add(
        "--accept",
        type=_suite.names,
        default=[],
        metavar="A,B",
        help="FAMILY or FAMILY:FAULT to allow",
    )
    add("--answers", metavar="FILE", help="a solver's answers to --problems, or to the suite")
    add("--max-gap", type=float, metavar="G", help="the relative gap that an answer may have")
    add("--problems", metavar="FILE", help="problems of your own, as JSON Lines")
    add("--list", action="store_true", help="list the families, and stop")
    add("--json", action="store_true", help="print one JSON object")
    _suite.add_options(check)
    _suite.add_size(check)


def _check(arguments: argparse.Namespace) -> int:
    if arguments.list:
        print(as_text(list(oracle.families(size="large", optional=True).items()), left=(0, 1)))
        return 0
    if [arguments.solver, arguments.command, arguments.answers].count(None) != 2:
        raise InputError(
            "give one solver: module:function, a library's name, --command or --answers"
        )
    if arguments.timeout is not None and arguments.command is None:
        raise InputError("--timeout applies to --command only; a function cannot be stopped")
    with progress_bar("checking") as progress:
        report = (_check_solver if arguments.answers is None else _check_answers)(
            arguments, progress
        )
    if arguments.json:
        _results.print_record(_report_record(report))
    else:
        print("\n".join(map(printable, str(report).split("\n"))))
        if report.failures and arguments.command:
            tell(f"in a snippet, solver = kcp_ref.oracle.CommandSolver({arguments.command!r})")
        elif report.failures and arguments.solver in oracle.peers.SOLVERS:
            tell(f"in a snippet, solver = kcp_ref.oracle.peers.SOLVERS[{arguments.solver!r}]")
    return 0 if report.passed else 1


def _check_solver(arguments: argparse.Namespace, progress: Progress) -> oracle.Report:
    path = arguments.problems
    own = [] if path is None else answer_files.problems_in(_text_of(path), path)
    with ExitStack() as stack:
        stack.enter_context(output_to_stderr())
        solver: oracle.Solver
        if arguments.command is None:
            solver = _load(arguments.solver)
        else:
            timeout = _TIMEOUTS[arguments.size] if arguments.timeout is None else arguments.timeout
            stack.enter_context(leaving_on_sigterm())
            solver = stack.enter_context(oracle.CommandSolver(arguments.command, timeout=timeout))
        return oracle.check(
            solver,
            accept=arguments.accept,
            progress=progress,
            size=arguments.size,
            max_gap=arguments.max_gap,
            problems=[problem for _, _, problem in own],
            **_suite.keywords(arguments),
        )


def _check_answers(arguments: argparse.Namespace, progress: Progress) -> oracle.Report:
    """With no file of problems, the answers are to those that the other options choose."""
    replies = answer_files.answers_in(_text_of(arguments.answers), arguments.answers)
    problems: list[tuple[object, str, oracle.Problem]] = []
    if arguments.problems is not None:
        problems = answer_files.problems_in(_text_of(arguments.problems), arguments.problems)
        if arguments.kernels or arguments.precision not in ("double", problems[0][2].precision):
            raise InputError("the file of problems has settled the kernels and the precision")
    else:
        # The test vectors name their cases, where the protocol counts them.
        are_named = all(isinstance(key, str) for key in replies)
        for family in _suite.families(arguments):
            for i, problem in enumerate(family.problems, start=1):
                key = f"{family.name}-{i}" if are_named else len(problems) + 1
                problems.append((key, family.name, problem))
    if not problems:
        raise InputError(_suite.NO_PROBLEM)
    suite = answer_files.by_family(problems, replies, arguments.problems or "the suite")
    names = chosen("family", arguments.families, [family.name for family in suite])
    suite = [family for family in suite if family.name in names]
    results = run(None, suite, names, arguments.accept, arguments.max_gap, progress)
    if arguments.problems is None and any(family.failed for family in results):
        tell("note: the problems were drawn again; if the options have changed, pass --problems.")
    return oracle.Report(results, arguments.seed, arguments.max_gap, problems[0][2].precision)


def _text_of(path: str) -> str:
    return to_text(load(path), None, [])


def _load(name: str) -> oracle.Solver:
    """The function that ``name`` points to. The current folder is searched, as Python would."""
    if name in oracle.peers.SOLVERS:
        module_of(name)
        return oracle.peers.SOLVERS[name]
    module, _, function = name.rpartition(":")
    if not module:
        known = ", ".join(oracle.peers.SOLVERS)
        raise InputError(f"write the solver as module:function or as one of {known}, not {name!r}")
    is_file = module.endswith(".py")
    sys.path.insert(0, str(Path(module).resolve().parent) if is_file else os.getcwd())
    try:
        loaded = importlib.import_module(Path(module).stem if is_file else module)
        solver: oracle.Solver = attrgetter(function)(loaded)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {name}: {type(error).__name__}: {error}") from None
    return solver


def _report_record(report: oracle.Report) -> Json:
    counts = ("name", "status", "passed", "failed", "skipped", "not_run")
    failures = [
        {
            name: getattr(failure, name)
            for name in ("family", "fault", "reason", "repeatable", "snippet", "source")
        }
        | {"problem": failure.problem.to_dict(), "answer": repr(failure.answer)}
        | {"verdict": _results.verdict_record(failure.verdict)}
        for failure in report.failures
    ]
    families = [
        {name: getattr(family, name) for name in counts} | _gaps_record(family.gaps)
        for family in report.families
    ]
    return {
        "passed": report.passed,
        "seed": report.seed,
        "families": families,
        "failures": failures,
        "max_gap": report.max_gap,
        "precision": report.precision,
        "coverage": {name: sorted(values) for name, values in vars(report.coverage).items()},
        "skip_reasons": report.skip_reasons,
        "cautions": report.cautions,
    }


def _gaps_record(gaps: tuple[float, ...]) -> Json:
    """JSON has no infinity, which is the gap of any worse answer where the least criterion is 0."""
    is_finite = bool(gaps) and math.isfinite(max(gaps))
    return {
        "optimal": gaps.count(0),
        "mean_gap": math.fsum(gaps) / len(gaps) if is_finite else None,
        "largest_gap": max(gaps) if is_finite else None,
    }
