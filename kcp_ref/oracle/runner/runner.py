"""Running a solver through one family, and shrinking what it gets wrong."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from kcp_ref.errors import KCPError
from kcp_ref.oracle.problem import Problem, Solver
from kcp_ref.oracle.runner.attempt import Attempt, attempt
from kcp_ref.oracle.runner.coverage import Coverage
from kcp_ref.oracle.runner.failure import Failure
from kcp_ref.oracle.runner.report import FamilyResult
from kcp_ref.oracle.runner.shrinking import shrink
from kcp_ref.oracle.suite.catalogue import allows_literal_rounding
from kcp_ref.oracle.verification.hints import hints
from kcp_ref.oracle.verification.judge import judge
from kcp_ref.oracle.verification.reference import Reference
from kcp_ref.oracle.verification.standard import Standard

_IN_BREAKPOINTS = (
    "not_optimal",
    "not_a_segmentation",
    "wrong_count",
    "segment_too_short",
    "segment_too_long",
)
FAULTS = (
    *_IN_BREAKPOINTS,
    "wrong_criterion",
    "wrong_path",
    "exception",
    "modified_input",
    "timeout",
)

_Wrong = list[tuple[Attempt, str]]
"""Failed attempts, each with the expression that gives its problem."""

_ENOUGH_FOR_A_KERNEL = 5
_ENOUGH_FAILURES = 15
_MOST_SHRUNK = 3

LONG = 5_000
SECONDS_FOR_LONG = 20.0
"""A run spends about this long in all on shrinking problems of more than `LONG` points."""


@dataclass(frozen=True)
class Posed:
    """The problems of one family."""

    name: str
    problems: list[Problem]
    source: str
    """An expression for the problems."""
    recorded: Sequence[Solver] = ()
    """If the answers were given beforehand: for each problem, a solver that repeats its answer."""


class Runner:
    """One solver's way through the families. With no solver, the answers must be recorded."""

    def __init__(self, solver: Solver | None, max_gap: float) -> None:
        self._solver, self._max_gap = solver, max_gap
        self._exceptions: dict[str, Failure] = {}
        """Those already reported, by their signature."""
        self._seconds_left = SECONDS_FOR_LONG

    def _standard(self, family: str, problem: Problem) -> Standard:
        return Standard(literal=allows_literal_rounding(family, problem), max_gap=self._max_gap)

    def family(self, posed: Posed, accepted: set[str]) -> FamilyResult:
        """``accepted`` are the known faults in this family."""
        name, problems, source = posed.name, posed.problems, posed.source
        passed, coverage, declined = 0, Coverage(), Coverage()
        gaps: list[float] = []
        skips: Counter[str] = Counter()
        wrong: _Wrong = []
        # Where one kind of fault is expected, it must not use up the family and hide another.
        expected = accepted if len(accepted) < len(FAULTS) else set()
        by_kernel: Counter[str] = Counter()
        for i, problem in enumerate(problems):
            # Nor must one kernel's fault hide another's.
            if by_kernel[problem.kernel.name] == _ENOUGH_FOR_A_KERNEL:
                continue
            solver, standard = (
                posed.recorded[i] if self._solver is None else self._solver,
                self._standard(name, problem),
            )
            tried = attempt(solver, Reference(problem), standard, f"{source}[{i}]")
            if tried.fault == "skipped":
                declined = declined.with_problem(problem)
                mode = "penalised" if problem.n_segments is None else "fixed D"
                skips[tried.reason or f"no reason given ({problem.kernel.name}, {mode})"] += 1
                continue
            coverage = coverage.with_problem(problem)
            if tried.verdict is not None and math.isfinite(tried.verdict.gap):
                gaps.append(_relative_gap(tried))
            if tried.fault is None:
                passed += 1
                continue
            wrong.append((tried, f"{source}[{i}]"))
            if tried.fault not in expected:
                by_kernel[problem.kernel.name] += 1
            if by_kernel.total() == _ENOUGH_FAILURES or tried.fault == "timeout":
                break
        # Shrinking comes last, since its calls would disturb a sequence that looks for kept state.
        unexpected = [each for each in wrong if each[0].fault not in accepted]
        failures = [self._failure(name, alike) for alike in _groups(unexpected or wrong)]
        return FamilyResult(
            name=name,
            passed=passed,
            failed=len(wrong),
            skipped=skips.total(),
            not_run=len(problems) - passed - skips.total() - len(wrong),
            failures=tuple(failures),
            accepted=bool(accepted) and not unexpected,
            coverage=coverage,
            skip_reasons=tuple(skips.most_common()),
            gaps=tuple(gaps),
            declined=declined,
        )

    def _failure(self, family: str, alike: _Wrong) -> Failure:
        first, source = alike[0]
        standard = self._standard(family, first.problem)
        if first.signature in self._exceptions:
            return replace(self._exceptions[first.signature], family=family)
        smallest, repeatable = self._shrunk(first, standard, f"a shortened form of {source}")
        reference, answer = smallest.reference, smallest.answer.breakpoints
        verdict = smallest.verdict or judge(reference, answer, literal=standard.literal)
        # On a few points some mix-up often fits by chance, so a hint must fit other failures too.
        if len(alike) > 2 and first.problem.n <= LONG and smallest.fault in _IN_BREAKPOINTS:
            fitting = hints(reference, answer)
            for other, _ in alike[:5]:
                theirs = hints(other.reference, other.answer.breakpoints) if fitting else ()
                fitting = tuple(hint for hint in fitting if hint in theirs)
            verdict = replace(verdict, hints=fitting)
        failure = Failure(
            family=family,
            problem=smallest.problem,
            fault=str(smallest.fault),
            reason=smallest.reason,
            answer=answer,
            verdict=verdict,
            original=first.problem,
            repeatable=repeatable,
            source=source,
        )
        if first.signature is not None:
            self._exceptions[first.signature] = failure
        return failure

    def _shrunk(self, first: Attempt, standard: Standard, source: str) -> tuple[Attempt, bool]:
        """The smallest attempt found that fails as the first did, and whether it does so again."""
        solver, smallest, timed_out = self._solver, first, first.fault == "timeout"
        if solver is None:
            return first, True

        def fails(problem: Problem) -> bool:
            nonlocal smallest, timed_out
            try:
                # Shortening can make a problem that we refuse ourselves, which proves nothing.
                reference = Reference(problem)
                if timed_out or not reference.optimum:
                    return False
            except KCPError:
                return False
            tried = attempt(solver, reference, standard, source)
            # Each timeout would cost the whole time limit again, so one ends the shrinking.
            timed_out = tried.fault == "timeout"
            if tried.kind == first.kind:
                smallest = tried
            return smallest is tried

        if first.problem.n <= LONG:
            repeatable = fails(first.problem) and fails(shrink(first.problem, fails))
            return smallest, repeatable or timed_out
        started = time.monotonic()
        shrink(first.problem, fails, deadline=started + self._seconds_left / 2)
        self._seconds_left -= time.monotonic() - started
        return smallest, True


def _groups(wrong: _Wrong) -> list[_Wrong]:
    """The failures worth shrinking: by kind and kernel, each group with its shortest first."""
    groups: dict[tuple[str | None, str], _Wrong] = {}
    for tried, source in sorted(wrong, key=lambda each: each[0].problem.n):
        key = (tried.signature, "") if tried.signature else (tried.kind, tried.problem.kernel.name)
        groups.setdefault(key, []).append((tried, source))
    # A timeout comes first, since the run must know of it; then the kinds that failed most often.
    ranked = sorted(groups.values(), key=lambda each: (each[0][0].fault != "timeout", -len(each)))
    return ranked[:_MOST_SHRUNK]


def _relative_gap(tried: Attempt) -> float:
    verdict = tried.verdict
    if verdict is None or verdict.gap <= verdict.tolerance:
        return 0.0
    return verdict.gap / verdict.optimal_criterion if verdict.optimal_criterion > 0 else math.inf
