"""Problems just either side of one at which the optimum changes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite.generator import ProblemGenerator
from kcp_ref.oracle.verification.reference import Reference
from kcp_ref.segmentation import Segmentation

MARGINS = (1e-3, 1e-6, 1e-9)
"""Relative distances from a tie. The least is far below single precision and far above double."""


def around_threshold(problem: Problem, margins: Sequence[float] = MARGINS) -> Iterator[Problem]:
    """Penalties just either side of one, near the problem's own, at which the optimum changes."""
    reference = Reference(problem)

    def best(penalty: float) -> Segmentation:
        return reference.search.with_penalty(penalty).segmentation

    more = reference.optimum
    fewer = best(3 * reference.penalty)
    if fewer.n_segments == more.n_segments:
        more = best(reference.penalty / 8)
    # Two optima tie at one penalty. If a third beats both there, it replaces one of them.
    while fewer.n_segments < more.n_segments:
        gain = reference.cost(fewer) - reference.cost(more)
        threshold = gain / (more.n_segments - fewer.n_segments)
        if threshold <= 0:
            return
        third = best(threshold)
        if not fewer.n_segments < third.n_segments < more.n_segments:
            for margin in margins:
                yield replace(problem, penalty=threshold * (1 - margin))
                yield replace(problem, penalty=threshold * (1 + margin))
            return
        fewer = third


def around_flip(
    gen: ProblemGenerator, problem: Problem, margins: Sequence[float] = MARGINS
) -> Iterator[Problem]:
    """Series just either side of one at which the optimum changes.

    The point before a change slides towards the point after it, until it changes sides. A solver
    whose costs are at all off puts that moment elsewhere, and so fails on one side.
    """
    first = Reference(problem).optimum
    if not first.change_points or problem.kernel.name in ("delta", "spectrum"):
        return
    cut = gen.pick(*first.change_points)
    rows = np.asarray(problem.x)
    following = slice(cut, first.breakpoints[first.breakpoints.index(cut) + 1])

    def at(position: float) -> Problem:
        x = rows.copy()
        # In a Gram matrix the point has a column too.
        for view in (x, x.T) if problem.kernel.name == "precomputed" else (x,):
            view[cut - 1] = (1 - position) * view[cut - 1] + position * view[following].mean(axis=0)
        return replace(problem, x=x)

    second = Reference(at(1)).optimum
    if second == first:
        return

    def gap(position: float) -> float:
        return float(Reference(at(position)).difference(first, second).gap)

    # The gap is smooth, so secants find its zero in a few steps. Halving a stale end hastens them.
    (kept, kept_gap), (tie, tie_gap) = (0.0, gap(0)), (1.0, gap(1))
    for _ in range(40):
        if not kept_gap * tie_gap < 0 or abs(tie - kept) < min(margins) / 4:
            break
        position = tie - tie_gap * (tie - kept) / (tie_gap - kept_gap)
        position_gap = gap(position)
        if position_gap * tie_gap < 0:
            kept, kept_gap = tie, tie_gap
        else:
            kept_gap /= 2
        tie, tie_gap = position, position_gap
    for margin in margins:
        yield at(max(0, tie - margin))
        yield at(min(1, tie + margin))
