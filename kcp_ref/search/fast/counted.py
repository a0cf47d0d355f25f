"""Eq. (3.6) from penalised searches, which need no table.

An optimum under some penalty that happens to have D segments is the best of all those with D
segments. So look for such a penalty. Two optima, with fewer and with more segments, tie at one
penalty; the optimum there either lies between them, or shows that no penalty selects a D between.

A D that is skipped, or nearly met, is settled at that penalty all the same. A second search, from
the other end of the series, gives the least total of any segmentation that holds a given segment.
Few segments come within a small slack of the optimum, and the plain programme runs on those. If its
answer is within the slack too, then no segment that was left out could be part of a better one.
"""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.mirror import MirroredSample
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import Ends
from kcp_ref.search.fast.penalised import Sweep
from kcp_ref.search.fast.task import Solution, Task
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []

MOST_SEGMENTS = 4_000_000
"""Ties can leave nearly every segment within the slack. Past this many, the table is used."""

_DESCENTS = (0.7, 0.7, 0.7, 0.7, 0.5, 0.5, 0.25, 0.1, 0.01, 0.0)
"""Factors on a penalty that gives too few segments. Under min_size, even free cuts may not pay."""


@dataclass(frozen=True)
class _Trial:
    penalty: float
    found: Solution

    @property
    def size(self) -> int:
        return self.found.segmentation.n_segments


def by_penalties(task: Task, count: int) -> Solution | None:
    """The optimum with ``count`` segments, or None if it takes the table to find it."""
    fewer: _Trial | None = None
    more: _Trial | None = None
    penalty, descents, is_secant = _first_guess(task, count), iter(_DESCENTS), False
    while 0 <= penalty < 1e300:
        sweep = Sweep(task, penalty)
        trial = _Trial(penalty, sweep.run())
        if trial.size == count:
            return trial.found
        is_new = not (fewer and more) or fewer.size < trial.size < more.size
        if is_secant and not is_new:
            return _near(sweep, count, [penalty / 4, penalty, 4 * penalty])
        if trial.size < count:
            fewer = trial
        else:
            more = trial
        if more is None:
            if penalty == 0:
                return None
            penalty *= next(descents)
        elif fewer is None:
            penalty = max(4 * penalty, _first_guess(task, 1) / 4)
        else:
            is_close = is_new and abs(trial.size - count) <= 3 + count // 50
            if is_close and (found := _near(sweep, count, [penalty / 4])):
                return found
            is_secant = is_secant or not is_new or more.size - fewer.size <= 4
            penalty = _secant(fewer, more) if is_secant else _interpolated(fewer, more, count)
    return None


def _first_guess(task: Task, count: int) -> float:
    """A little more than noise gains from a cut. The largest steps may be the true changes."""
    steps = np.sort(task.sample.steps)
    noise = steps[: max(1, len(steps) - 2 * (count - 1))].mean() or steps.mean()
    return float(noise) * math.log(task.sample.n / count)


def _secant(fewer: _Trial, more: _Trial) -> float:
    """Just above the penalty at which the two tie. Right at it, ties could stop all pruning."""
    return 1.0001 * more.found.saving_over(fewer.found) / (more.size - fewer.size)


def _interpolated(fewer: _Trial, more: _Trial, count: int) -> float:
    """A quicker guess from afar: in noise, the count grows exponentially as the penalty falls."""
    share = math.log(count / fewer.size) / math.log(more.size / fewer.size)
    return fewer.penalty + share * (more.penalty - fewer.penalty)


@dataclass(frozen=True)
class _Segments:
    """Segments x[start:end], and their costs."""

    starts: Indices
    ends: Indices
    costs: Floats


class _TooManyError(Exception):
    pass


def _near(forward: Sweep, count: int, slacks: list[float]) -> Solution | None:
    """The best segmentation with ``count`` segments, if it is within one of the slacks."""
    task, penalty = forward.task, forward.penalty
    optimum = float(forward.best[:, -1].sum())
    margin = 8 * forward.error(optimum)
    if margin >= penalty:
        return None
    for slack in slacks:
        backward = Sweep(Task(MirroredSample(task.sample), task.min_size, task.progress), penalty)
        ceiling = optimum + slack + margin
        try:
            segments = _segments_below(ceiling, slack + 2 * margin, forward, backward)
        except _TooManyError:
            return None
        found = _best_chain(forward, segments, count, backward.best.sum(axis=0)[::-1], ceiling)
        if found is not None and found.cost + penalty * count <= optimum + slack:
            return found
    return None


def _segments_below(ceiling: float, slack: float, forward: Sweep, backward: Sweep) -> _Segments:
    """Every segment of every segmentation whose total is at most ``ceiling``, by their starts."""
    n, beyond = forward.task.sample.n, forward.best.sum(axis=0)[::-1]
    found: list[_Segments] = []
    count = 0

    def watch(block: Ends, starts: Indices, costs: Floats) -> None:
        # Positions count from the far end here, until the segments are stored.
        nonlocal count
        ends = np.arange(block.a + 1, block.b + 1)
        before = backward.best[:, starts].sum(axis=0) + forward.penalty
        is_below = costs + before <= ceiling - beyond[ends, None]
        if is_below.any():
            i, j = np.nonzero(is_below)
            found.append(_Segments(n - ends[i], n - starts[j], costs[i, j]))
            count += len(i)
        if count > MOST_SEGMENTS:
            raise _TooManyError

    backward.run_beside(forward, slack, watch)
    starts = np.concatenate([each.starts for each in found])
    ends = np.concatenate([each.ends for each in found])
    costs = np.concatenate([each.costs for each in found])
    if (surcharge := forward.task.surcharge) is not None:
        costs = np.where(surcharge.starts[ends] == starts, costs * surcharge.factors[ends], costs)
    order = np.argsort(starts)
    return _Segments(starts[order], ends[order], costs[order])


def _best_chain(
    sweep: Sweep, segments: _Segments, count: int, after: Floats, ceiling: float
) -> Solution | None:
    """The plain programme on those segments, keeping the ends that can stay below the ceiling."""
    parts = sweep.parts
    reached, totals = np.zeros(1, dtype=np.intp), np.zeros((len(parts), 1))
    layers = []
    for d in range(1, count + 1):
        low, high = segments.starts.searchsorted([reached[0], reached[-1] + 1])
        usable = low + np.flatnonzero(np.isin(segments.starts[low:high], reached))
        ends, rows = np.unique(segments.ends[usable], return_inverse=True)
        if len(ends) * len(reached) > 4 * MOST_SEGMENTS:
            return None
        costs = np.full((len(ends), len(reached)), np.inf)
        costs[rows, reached.searchsorted(segments.starts[usable])] = segments.costs[usable]
        choice, totals = parts.least(parts.split(costs), totals)
        chosen = costs[np.arange(len(ends)), choice]
        kept = totals.sum(axis=0) + sweep.penalty * d + after[ends] <= ceiling
        layers.append(_Segments(reached[choice[kept]], ends[kept], chosen[kept]))
        reached, totals = ends[kept], totals[:, kept]
        if not len(reached):
            return None
    if reached[-1] != sweep.task.sample.n:
        return None
    boundaries, chosen_costs = [int(reached[-1])], []
    for layer in reversed(layers):
        last = layer.ends.searchsorted(boundaries[-1])
        boundaries.append(int(layer.starts[last]))
        chosen_costs.append(float(layer.costs[last]))
    return Solution(Segmentation(reversed(boundaries)), tuple(chosen_costs))
