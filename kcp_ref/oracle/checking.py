"""Running a solver through the suite."""

import copy
import traceback
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcp_ref.errors import InputTypeError, KCPError
from kcp_ref.oracle import suite
from kcp_ref.oracle.problem import Problem, Reference, Solver
from kcp_ref.oracle.programs import ProgramError
from kcp_ref.oracle.report import Failure, FamilyResult, Report
from kcp_ref.oracle.shrinking import shrink
from kcp_ref.oracle.verdicts import as_list, hints, judge
from kcp_ref.search import Progress

__all__ = ["check"]

_ENOUGH_FOR_A_KERNEL = 5
_ENOUGH_FAILURES = 15
_MOST_SHRUNK = 3
_ENOUGH_TIMEOUTS = 3


def check(
    solver: Solver,
    *,
    seed: int = 0,
    families: Sequence[str] | None = None,
    kernels: Sequence[str] | None = None,
    accept: Sequence[str] = (),
    progress: Progress | None = None,
) -> Report:
    """Run ``solver(problem)`` on the suite, and judge each answer by its criterion.

    ``NotImplementedError`` counts as skipped. Any other exception, a malformed answer or a modified
    input is a failure. In each family, up to three failures that differ in their kind or their
    kernel are shrunk and reported. A family drops a kernel at its fifth failure, and stops at the
    fifteenth in all or at a timeout. The run stops at the third timeout.

    Args:
        seed: Which problems are drawn.
        families: The names of those to run; by default, all of `families`.
        kernels: The names of those to use. Naming the ones that the solver offers gives them all
            the problems. By default most go to the linear and Gaussian kernels, and none to
            the spectrum kernel, whose data are strings.
        accept: Families whose failures are known, and should not fail the run.
    """
    if not callable(solver):
        raise InputTypeError(f"the solver must be a function of a problem, not {solver!r}")
    names = suite.chosen("family", families, suite.families())
    accepted = suite.chosen("family", accept, suite.families()) if accept else []
    results, timeouts = [], 0
    for name in names:
        problems = suite.problems(name, seed=seed, kernels=kernels)
        if timeouts >= _ENOUGH_TIMEOUTS:
            results.append(FamilyResult(name, 0, 0, 0, len(problems), ()))
            continue
        result = replace(_run_family(solver, name, problems), accepted=name in accepted)
        if any(failure.fault == "timeout" for failure in result.failures):
            timeouts += 1
        results.append(result)
        if progress:
            progress(len(results), len(names))
    return Report(tuple(results), seed)


@dataclass(frozen=True)
class _Attempt:
    reference: Reference
    answer: object
    fault: str | None
    """None for a right answer, and ``skipped`` for none."""
    reason: str = ""

    @property
    def kernel(self) -> str:
        return self.reference.problem.kernel.name

    @property
    def kind(self) -> str | None:
        """What shrinking must preserve: the fault, and for an exception its type."""
        return self.reason.partition(":")[0] if self.fault == "exception" else self.fault


def _attempt(solver: Solver, reference: Reference, literal: bool) -> _Attempt:
    problem = reference.problem
    # The solver gets its own copy, kernel included, so that it can spoil nothing of ours.
    given = replace(problem, kernel=copy.copy(problem.kernel))
    try:
        answer = as_list(solver(given))
    except NotImplementedError:
        return _Attempt(reference, None, "skipped")
    except ProgramError as error:
        return _Attempt(reference, None, error.fault, str(error))
    except KeyboardInterrupt:
        raise
    # A solver's sys.exit, or a panic in an extension, is its failure and not the end of the run.
    except BaseException as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        reason = f"Raised {type(error).__name__}: {error} ({place.filename}, line {place.lineno})"
        return _Attempt(reference, None, "exception", reason)
    if not np.array_equal(given.x, problem.x) or _settings(given) != _settings(problem):
        return _Attempt(reference, answer, "modified_input", "The solver modified its input.")
    verdict = judge(reference, answer, literal=literal)
    return _Attempt(reference, answer, verdict.fault, verdict.reason)


def _settings(problem: Problem) -> tuple[object, ...]:
    return problem.kernel, problem.n_segments, problem.penalty, problem.min_size


def _run_family(solver: Solver, name: str, problems: list[Problem]) -> FamilyResult:
    literal = name not in suite.CONDITIONING
    passed = skipped = 0
    wrong: list[_Attempt] = []
    for problem in problems:
        # One kernel's fault must not use up the family, and so hide another's.
        if sum(each.kernel == problem.kernel.name for each in wrong) == _ENOUGH_FOR_A_KERNEL:
            continue
        attempt = _attempt(solver, Reference(problem), literal)
        if attempt.fault is None:
            passed += 1
        elif attempt.fault == "skipped":
            skipped += 1
        else:
            wrong.append(attempt)
        if len(wrong) == _ENOUGH_FAILURES or attempt.fault == "timeout":
            break
    # Shrinking comes last, because its calls would disturb a sequence that hunts kept state.
    by_kind: dict[tuple[str | None, str], list[_Attempt]] = {}
    for attempt in sorted(wrong, key=lambda attempt: attempt.reference.problem.n):
        by_kind.setdefault((attempt.kind, attempt.kernel), []).append(attempt)
    # A timeout comes first, since the run must know of it; then the kinds that failed most often.
    groups = sorted(by_kind.values(), key=lambda alike: (alike[0].fault != "timeout", -len(alike)))
    failures = tuple(_shrunk(solver, name, alike, literal) for alike in groups[:_MOST_SHRUNK])
    not_run = len(problems) - passed - skipped - len(wrong)
    return FamilyResult(name, passed, len(wrong), skipped, not_run, failures)


def _shrunk(solver: Solver, family: str, alike: list[_Attempt], literal: bool) -> Failure:
    first = alike[0]
    smallest, timed_out = first, first.fault == "timeout"

    def fails(problem: Problem) -> bool:
        nonlocal smallest, timed_out
        try:
            reference = Reference(problem)
            if timed_out or not reference.optimum:
                return False
        except KCPError:
            return False
        attempt = _attempt(solver, reference, literal)
        timed_out = attempt.fault == "timeout"
        smallest = attempt if attempt.kind == first.kind else smallest
        return smallest is attempt

    # Each timeout would cost the whole time limit again, so one ends the shrinking.
    repeatable = timed_out or (
        fails(first.reference.problem) and fails(shrink(first.reference.problem, fails))
    )
    reference, answer = smallest.reference, smallest.answer
    # On a few points some mix-up often fits by chance, so a hint must fit the other failures too.
    fitting = hints(reference, answer) if len(alike) > 2 else ()
    for other in alike[:5]:
        fitting = fitting and tuple(h for h in hints(other.reference, other.answer) if h in fitting)
    verdict = replace(judge(reference, answer, literal=literal), hints=fitting)
    fault, original = str(smallest.fault), first.reference.problem
    return Failure(
        family,
        reference.problem,
        fault,
        smallest.reason,
        answer,
        verdict,
        original,
        repeatable or timed_out,
    )
