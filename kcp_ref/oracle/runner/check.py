"""Running a solver through the suite."""

import faulthandler
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.arguments import positive_number
from kcp_ref.kernels.base import embed
from kcp_ref.oracle.problem import Precision, Problem, Solver, checked_precision
from kcp_ref.oracle.runner.report import FamilyResult, Report
from kcp_ref.oracle.runner.runner import FAULTS, Posed, Runner
from kcp_ref.oracle.suite import catalogue
from kcp_ref.search import Progress

OWN = "own"
"""The name of the family that holds an author's own problems."""

_ENOUGH_TIMEOUTS = 3


def check(
    solver: Solver,
    *,
    seed: int = 0,
    families: Sequence[str] | None = None,
    kernels: Sequence[str] | None = None,
    accept: Sequence[str] = (),
    progress: Progress | None = None,
    size: catalogue.Size = "default",
    max_gap: float | None = None,
    problems: Iterable[Problem] = (),
    precision: Precision = "double",
) -> Report:
    """Run ``solver(problem)`` on the suite, and judge each answer by its criterion.

    ``NotImplementedError`` counts as skipped. Any other exception, a malformed answer or a modified
    input is a failure. In each family, up to three failures that differ in their kind or their
    kernel are shrunk and reported. A family drops a kernel at its fifth failure, and stops at the
    fifteenth in all or at a timeout. The run stops at the third timeout.

    Args:
        seed: Which problems are drawn.
        families: The names of those to run; by default, all of `families` for the ``size``.
        kernels: The names of those to use, each of which then gets every family in full. By
            default most problems go to the linear and Gaussian kernels, a few of each family to the
            others, and none to the spectrum kernel, whose data are strings.
        accept: Families whose failures are known, and should not fail the run. Write
            ``"offsets:not_optimal"`` to accept only one kind of fault there.
        size: ``"large"`` adds series of up to 262,145 points.
        max_gap: For an approximate solver, how far above the least criterion an answer may be, as a
            share of it. The report then sums up the gaps.
        problems: Your own, which run last as the family ``"own"``.
        precision: ``"single"`` hands over ``x`` as float32, and allows the rounding of a careful
            solver that works in float32.
    """
    if not callable(solver):
        raise InputTypeError(f"the solver must be a function of a problem, not {solver!r}")
    own = own_problems(problems)
    names = families_to_run(size, families, has_own=bool(own))
    suite = posed(names, own, seed, kernels, checked_precision(precision))
    results = run(solver, suite, names, accept, max_gap, progress)
    return Report(results, seed, None if max_gap is None else float(max_gap), precision)


def posed(
    names: Sequence[str],
    own: list[Problem],
    seed: int,
    kernels: Sequence[str] | None,
    precision: Precision,
) -> Iterator[Posed]:
    """Each family in turn, made only when it is reached."""
    single = ", precision='single'" if precision == "single" else ""
    for name in names:
        if name == OWN:
            yield Posed(
                OWN, [replace(p, precision=precision) if single else p for p in own], "problems"
            )
        else:
            listed = catalogue.problems(name, seed=seed, kernels=kernels, precision=precision)
            yield Posed(name, listed, f"problems({name!r}, seed={seed}, kernels={kernels}{single})")


def run(
    solver: Solver | None,
    suite: Iterable[Posed],
    names: Sequence[str],
    accept: Sequence[str],
    max_gap: float | None,
    progress: Progress | None,
) -> tuple[FamilyResult, ...]:
    """The result of each family of the suite, whose ``names`` are known beforehand."""
    accepted = accepted_faults(accept, names)
    gap = 0.0 if max_gap is None else positive_number("max_gap", max_gap, or_zero=True)
    runner, results, timeouts = Runner(solver, gap), [], 0
    for family in suite:
        if timeouts >= _ENOUGH_TIMEOUTS:
            results.append(FamilyResult(family.name, 0, 0, 0, len(family.problems), ()))
            continue
        with _showing_crashes():
            results.append(runner.family(family, accepted.get(family.name, set())))
        if any(failure.fault == "timeout" for failure in results[-1].failures):
            timeouts += 1
        if progress:
            progress(len(results), len(names))
    return tuple(results)


def families_to_run(
    size: catalogue.Size, asked_for: Sequence[str] | None, *, has_own: bool
) -> list[str]:
    """Those asked for, or else all of that size; and the author's own, which can stand alone."""
    names, own = list(catalogue.families(size=size)), [OWN] if has_own else []
    if asked_for is not None:
        known = [*catalogue.every_family(), *own]
        names = catalogue.chosen("family", asked_for or own, known)
    return list(dict.fromkeys([*names, *own]))


def own_problems(problems: Iterable[Problem]) -> list[Problem]:
    """An author's problems as a list, if they are problems."""
    if not isinstance(problems, Iterable):
        raise InputTypeError(f"problems must be a list of oracle.Problem, not {problems!r:.60}")
    listed = list(problems)
    for problem in listed:
        if not isinstance(problem, Problem):
            raise InputTypeError(f"problems must be oracle.Problem objects, not {problem!r:.60}")
        # Data that the kernel does not take are refused now, not at the end of the run.
        embed(problem.x, problem.kernel)
    return listed


def accepted_faults(accept: Sequence[str], to_run: Sequence[str]) -> dict[str, set[str]]:
    """For each family in entries such as ``offsets`` or ``offsets:not_optimal``, its faults."""
    accepted: dict[str, set[str]] = {}
    for entry in [accept] if isinstance(accept, str) else accept:
        name, _, fault = str(entry).partition(":")
        catalogue.chosen("family", [name], dict.fromkeys([*catalogue.every_family(), *to_run]))
        if fault and fault not in FAULTS:
            raise InputError(f"there is no fault named {fault!r}; choose from {', '.join(FAULTS)}")
        accepted.setdefault(name, set()).update([fault] if fault else FAULTS)
    return accepted


@contextmanager
def _showing_crashes() -> Iterator[None]:
    """If compiled code kills the process, Python prints the stack, which names the problem."""
    is_ours = not faulthandler.is_enabled()
    if is_ours and sys.__stderr__ is not None:
        with suppress(OSError, ValueError):
            faulthandler.enable(sys.__stderr__, all_threads=False)
    try:
        yield
    finally:
        if is_ours:
            faulthandler.disable()
