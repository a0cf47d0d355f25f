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
from dataclasses import dataclass, replace

import numpy as np

from kcp_ref.engine.distances.reversed import ReversedDistances
from kcp_ref.engine.numerics.multiword import Multiword
from kcp_ref.engine.numerics.sums import tuned_for_blocks
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.penalised.penalised_search import PenalisedSearch
from kcp_ref.search.fast.race import PER_SEGMENT
from kcp_ref.search.fast.task import Solution, Task
from kcp_ref.segmentation import Segmentation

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
    """The optimum with ``count`` segments, or None if it takes the table to find it.

    The loop ends. Until the count is bracketed, the penalty falls through `_DESCENTS` to 0, or
    rises fourfold to 1e300. Then all trials but two narrow the bracket.
    """
    fewer: _Trial | None = None
    more: _Trial | None = None
    penalty, descents, is_secant = _first_guess(task, count), iter(_DESCENTS), False
    while 0 <= penalty < 1e300:
        search = PenalisedSearch(task, penalty)
        trial = _Trial(penalty, search.run())
        if trial.size == count:
            return trial.found
        is_new = not (fewer and more) or fewer.size < trial.size < more.size
        if is_secant and not is_new:
            return _near(search, count, [penalty / 4, penalty, 4 * penalty])
        if trial.size < count:
            fewer = trial
        else:
            more = trial
        if penalty == 0 and not (fewer and more):
            # No factor moves a penalty of 0, whether it must fall or rise.
            return None
        if more is None:
            penalty *= next(descents)
        elif fewer is None:
            penalty = max(4 * penalty, _first_guess(task, 1) / 4)
        else:
            is_close = is_new and abs(trial.size - count) <= 3 + count // 50
            if is_close and (found := _near(search, count, [penalty / 4])):
                return found
            is_secant = is_secant or not is_new or more.size - fewer.size <= 4
            penalty = _secant(fewer, more) if is_secant else _interpolated(fewer, more, count)
    return None


def _first_guess(task: Task, count: int) -> float:
    """A little more than noise gains from a cut. The largest steps may be the true changes."""
    steps = np.sort(task.distances.steps)
    noise = steps[: max(1, len(steps) - 2 * (count - 1))].mean() or steps.mean()
    return float(noise) * math.log(task.distances.n / count)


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


def _near(forward: PenalisedSearch, count: int, slacks: list[float]) -> Solution | None:
    """The best segmentation with ``count`` segments, if it is within one of the slacks."""
    penalty, optimum = forward.penalty, float(forward.best.words[:, -1].sum())
    margin = 8 * forward.error(optimum)
    if margin >= penalty:
        return None
    for slack in slacks:
        ceiling = optimum + slack + margin
        if (listed := _segments_below(ceiling, slack + 2 * margin, forward)) is None:
            return None
        found = _best_chain(forward, count, ceiling, *listed)
        if found is not None and found.cost + penalty * count <= optimum + slack:
            return found
    return None


@tuned_for_blocks()
def _segments_below(
    ceiling: float, slack: float, forward: PenalisedSearch
) -> tuple[_Segments, Floats] | None:
    """Every segment of every segmentation whose total is at most ``ceiling``, by their starts.

    With them comes the best total for each x[t:]. It is None if they are too many.
    """
    task, n = forward.task, forward.task.distances.n
    reversal = ReversedDistances(task.distances)
    backward = PenalisedSearch(replace(task, distances=reversal, scaling=None), forward.penalty)
    features = forward.features and reversal.reversed_features(forward.features)
    arithmetic = Multiword(forward.best.arithmetic.units)
    # Positions count from the far end here, until the segments are stored.
    beyond, count = forward.best.words.sum(axis=0)[::-1], 0
    found: list[tuple[Indices, Indices, Floats]] = []
    for block, starts, costs in backward.candidates(arithmetic, features, slack):
        before = backward.best.words[:, starts].sum(axis=0) + forward.penalty
        is_below = costs + before <= ceiling - beyond[block.ends]
        if is_below.any():
            i, j = np.nonzero(is_below)
            found.append((n - block.ends[i, 0], n - starts[j], costs[i, j]))
            count += len(i)
            task.count(PER_SEGMENT * len(i))
        if count > MOST_SEGMENTS:
            return None
    starts, ends, costs = map(np.concatenate, zip(*found, strict=True))
    order, costs = np.argsort(starts), task.scaled(costs, starts, ends)
    after = backward.best.words.sum(axis=0)[::-1]
    return _Segments(starts[order], ends[order], costs[order]), after


def _best_chain(
    search: PenalisedSearch, count: int, ceiling: float, segments: _Segments, after: Floats
) -> Solution | None:
    """The plain programme on those segments, keeping the ends that can stay below the ceiling."""
    arithmetic = search.best.arithmetic
    reached, totals = np.zeros(1, dtype=np.intp), np.zeros((len(arithmetic), 1))
    layers = []
    for d in range(1, count + 1):
        low, high = segments.starts.searchsorted([reached[0], reached[-1] + 1])
        usable = low + np.flatnonzero(np.isin(segments.starts[low:high], reached))
        ends, rows = np.unique(segments.ends[usable], return_inverse=True)
        if len(ends) * len(reached) > 4 * MOST_SEGMENTS:
            return None
        search.task.count(PER_SEGMENT * len(usable) + len(ends) * len(reached))
        costs = np.full((len(ends), len(reached)), np.inf)
        costs[rows, reached.searchsorted(segments.starts[usable])] = segments.costs[usable]
        choice, totals = arithmetic.least(arithmetic.split(costs), totals)
        chosen = costs[np.arange(len(ends)), choice]
        kept = totals.sum(axis=0) + search.penalty * d + after[ends] <= ceiling
        layers.append(_Segments(reached[choice[kept]], ends[kept], chosen[kept]))
        reached, totals = ends[kept], totals[:, kept]
        if not len(reached):
            return None
    if reached[-1] != search.task.distances.n:
        return None
    boundaries, chosen_costs = [int(reached[-1])], []
    for layer in reversed(layers):
        last = layer.ends.searchsorted(boundaries[-1])
        boundaries.append(int(layer.starts[last]))
        chosen_costs.append(float(layer.costs[last]))
    return Solution(Segmentation(reversed(boundaries)), tuple(chosen_costs))
