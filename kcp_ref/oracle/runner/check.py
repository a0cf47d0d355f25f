"""Running a solver through the suite."""

import faulthandler
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.arguments import positive_number
from kcp_ref.kernels.base import embed
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.runner.report import FamilyResult, Report
from kcp_ref.oracle.runner.runner import FAULTS, Runner
from kcp_ref.oracle.suite import catalogue
from kcp_ref.oracle.verification.standard import Standard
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
    """
    if not callable(solver):
        raise InputTypeError(f"the solver must be a function of a problem, not {solver!r}")
    own = own_problems(problems)
    names = families_to_run(size, families, has_own=bool(own))
    accepted = accepted_faults(accept, names)
    gap = 0.0 if max_gap is None else positive_number("max_gap", max_gap, or_zero=True)

    runner, results, timeouts = Runner(solver), [], 0
    for name in names:
        listed = own if name == OWN else catalogue.problems(name, seed=seed, kernels=kernels)
        if timeouts >= _ENOUGH_TIMEOUTS:
            results.append(FamilyResult(name, 0, 0, 0, len(listed), ()))
            continue
        standard = Standard(literal=name not in (*catalogue.CONDITIONING, OWN), max_gap=gap)
        source = (
            "problems" if name == OWN else f"problems({name!r}, seed={seed}, kernels={kernels})"
        )
        with _showing_crashes():
            result = runner.family(name, listed, source, standard, accepted.get(name, set()))
        if any(failure.fault == "timeout" for failure in result.failures):
            timeouts += 1
        results.append(result)
        if progress:
            progress(len(results), len(names))
    return Report(tuple(results), seed, None if max_gap is None else gap)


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
