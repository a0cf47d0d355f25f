"""Judging one answer by its criterion."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, replace
from typing import cast

from kcp_ref.errors import KCPError
from kcp_ref.exact import TIE
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels import KernelLike
from kcp_ref.oracle.mixups import mixups
from kcp_ref.oracle.problem import Breakpoints, Problem, Reference
from kcp_ref.segmentation import Segmentation, Segmented, as_segmentation

__all__ = ["Verdict", "verify"]

_EXACT_STEPS = 100_000
"""A close call is settled in fractions when n²·D is at most this, which takes a second or two."""


@dataclass(frozen=True)
class Verdict:
    """Whether a candidate is optimal. It is true or false as ``optimal`` is; ``print`` explains."""

    optimal: bool
    gap: float
    """The candidate's criterion less the least one; infinity if the candidate is not allowed."""
    optimum: Segmentation
    optimal_criterion: float
    candidate_criterion: float | None
    """None if the candidate is not a segmentation."""
    tolerance: float
    """The largest gap that rounding in a right solver can explain."""
    fault: str | None
    """None, or ``not_a_segmentation``, ``wrong_count``, ``segment_too_short``, ``not_optimal``."""
    reason: str
    exact: bool = False
    """Whether the gap comes from exact arithmetic."""
    hints: tuple[str, ...] = ()
    """Common mix-ups under which the candidate would be optimal."""

    def __bool__(self) -> bool:
        return self.optimal

    def __str__(self) -> str:
        optimum = list(self.optimum.breakpoints)
        shown = str(optimum) if len(optimum) <= 40 else f"{str(optimum[:40])[:-1]}, ...]"
        how = " (exact)" if self.exact else ""
        lines = [
            self.reason,
            f"  criterion: {self.candidate_criterion!r}, the least is {self.optimal_criterion!r}",
            f"  gap:       {self.gap:.6g}{how}, tolerance {self.tolerance:.3g}",
            f"  optimum:   {shown}",
        ]
        return "\n".join(lines + [f"  hint:      {hint}" for hint in self.hints])


def verify(
    x: SeriesLike,
    kernel: KernelLike,
    breakpoints: Breakpoints,
    *,
    n_segments: int | None = None,
    penalty: Number | None = None,
    min_size: int = 1,
    strict: bool = False,
) -> Verdict:
    """Judge ``breakpoints`` (the change points, then n) by their criterion, so that all ties pass.

    A candidate is optimal when its gap is within the tolerance. On a close call the gap is computed
    again in exact arithmetic, where the size allows. With ``strict`` it always is, and only a gap
    of zero passes: a demand that a right solver in floating point will sometimes miss.
    """
    reference = Reference(Problem(x, kernel, n_segments, penalty, min_size))
    answer = as_list(breakpoints)
    verdict, n = judge(reference, answer), reference.problem.n
    if verdict.fault in (None, "not_optimal"):
        tau = Segmentation.from_breakpoints(cast(list[int], answer))
        close = verdict.gap <= 2 * verdict.tolerance and tau != reference.optimum
        if strict or (close and n * n * (n_segments or 2) <= _EXACT_STEPS):
            verdict = _settled(reference, tau, 0.0 if strict else verdict.tolerance)
    return verdict if verdict.optimal else replace(verdict, hints=hints(reference, answer))


def as_list(answer: object) -> object:
    """The answer as a list of Python's own numbers, if it is a sequence or holds a segmentation."""
    if isinstance(answer, Segmentation | Segmented):
        return list(as_segmentation(answer).breakpoints)
    answer = _without_numpy(answer)
    if isinstance(answer, str | bytes | Set | Mapping) or not isinstance(answer, Iterable):
        return answer
    return [_without_numpy(value) for value in answer]


def _without_numpy(value: object) -> object:
    return value.tolist() if hasattr(value, "tolist") else value


def judge(reference: Reference, answer: object, *, literal: bool = False) -> Verdict:
    """The verdict in floating point."""
    problem, optimum = reference.problem, reference.optimum
    least, tolerance = reference.criterion(optimum), reference.tolerance(literal=literal)

    def refused(fault: str, reason: str, criterion: float | None = None) -> Verdict:
        return Verdict(False, math.inf, optimum, least, criterion, tolerance, fault, reason)

    if flaw := _flaw(answer, problem.n):
        return refused("not_a_segmentation", f"Not a segmentation: {flaw}.")
    tau = Segmentation.from_breakpoints(cast(list[int], answer))
    criterion = reference.criterion(tau)
    if problem.n_segments not in (None, tau.n_segments):
        reason = (
            f"Wrong count: {tau.n_segments} segments, where {problem.n_segments} were asked for."
        )
        return refused("wrong_count", reason, criterion)
    if min(tau.lengths) < problem.min_size:
        short = tau.segments[tau.lengths.index(min(tau.lengths))]
        reason = (
            f"Segment too short: x[{short.start}:{short.stop}], with min_size {problem.min_size}."
        )
        return refused("segment_too_short", reason, criterion)
    if criterion < least:
        optimum, least = tau, criterion
    return _by_gap(criterion - least, optimum, least, criterion, tolerance, exact=False)


def hints(reference: Reference, answer: object) -> tuple[str, ...]:
    """Each mix-up under which the answer would be optimal."""
    fitting = (hint for hint, other, meant in mixups(reference, answer) if _passes(other, meant))
    return tuple(dict.fromkeys(fitting))


def _passes(reference: Reference, answer: list[int]) -> bool:
    try:
        return not _flaw(answer, reference.problem.n) and judge(reference, answer).optimal
    except KCPError:
        return False


def _flaw(answer: object, n: int) -> str | None:
    if not isinstance(answer, list):
        return f"expected a list of integers that ends in n = {n}, but got {answer!r:.60}"
    previous = 0
    for value in answer:
        if type(value) is not int:
            return f"{value!r:.40} is not an integer"
        if value <= previous:
            return (
                f"breakpoints must increase strictly from above 0, but {value} follows {previous}"
            )
        previous = value
    return None if previous == n else f"the last breakpoint must be n = {n}, not {answer[-1:]}"


def _settled(reference: Reference, tau: Segmentation, tolerance: float) -> Verdict:
    optimum = reference.exact_optimum()
    least, criterion = reference.exact_criterion(optimum), reference.exact_criterion(tau)
    gap = 0 if criterion - least <= TIE * abs(least) else criterion - least
    return _by_gap(gap, optimum, float(least), float(criterion), tolerance, exact=True)


def _by_gap(
    gap: Number,
    optimum: Segmentation,
    least: float,
    criterion: float,
    tolerance: float,
    exact: bool,
) -> Verdict:
    fault = None if gap <= tolerance else "not_optimal"
    if fault:
        reason = "Not optimal: another segmentation has a lower criterion."
    elif gap:
        reason = "Optimal to within rounding: no solver in double precision need see this gap."
    else:
        reason = "Optimal."
    return Verdict(
        not fault, float(gap), optimum, least, criterion, tolerance, fault, reason, exact
    )
