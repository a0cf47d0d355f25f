"""Which method solves a request."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from kcp_ref.engine.costs import segment_cost
from kcp_ref.search.fast import race
from kcp_ref.search.fast.fixed_count import by_penalties
from kcp_ref.search.fast.penalised import penalised_search
from kcp_ref.search.fast.table import Table, trace_back
from kcp_ref.search.fast.task import Solution, Task
from kcp_ref.segmentation import Segmentation


def solve(task: Task, n_segments: int | None, penalty: float) -> Solution:
    """The optimum with ``n_segments`` if that is given, and otherwise under the penalty."""
    distances = task.distances
    if (noiseless := _without_noise(task, n_segments, penalty)) is not None:
        return Solution(noiseless, (0.0,))
    if n_segments is None:
        return penalised_search.PenalisedSearch(task, penalty).run()
    if n_segments == 1 or distances.n / n_segments in (task.sizes.min_size, task.sizes.max_size):
        # Only one segmentation is allowed.
        tau = Segmentation(range(0, distances.n + 1, distances.n // n_segments))
        return Solution(tau, tuple(segment_cost(distances, segment) for segment in tau.segments))
    table = Table(task, n_segments)
    steps = table.steps()
    least_work = race.least_work_of_table(distances, task.sizes, n_segments)
    # A table that would be past its limit does not enter the race.
    rival = race.Race(steps, least_work, n_segments) if table.fits() else None
    allowed_work = race.share_for(n_segments) * least_work if rival else math.inf
    if _is_worth_searching(distances.n, allowed_work):
        with suppress(race.TableWonError):
            if found := by_penalties(replace(task, race=rival), n_segments):
                return found
    costs, last_start = table.filled(steps)
    return Solution(trace_back(last_start, n_segments), tuple(costs[-1].tolist()))


def _is_worth_searching(n: int, allowed_work: float) -> bool:
    """A count seldom takes under two searches, and on a short series the table is quick."""
    return n > penalised_search.SHORT_SERIES and allowed_work > 2 * n * race.PER_POINT


def _without_noise(task: Task, n_segments: int | None, penalty: float) -> Segmentation | None:
    """The optimum, if it is to cut at every change of value. In a search, all starts would tie."""
    distances, size = task.distances, task.sizes.min_size
    changes = np.flatnonzero(distances.steps) + 1
    if len(changes) >= (n_segments or distances.n // size):
        return None
    lengths = np.diff(np.concatenate([[0], changes, [distances.n]]))
    if distances.defect or lengths.min() < size or lengths.max() > task.sizes.max_size:
        return None
    if n_segments is None:
        # A change of value that is left inside a segment costs at least a quarter of its step.
        is_cheap = 4 * penalty < distances.steps[changes - 1].min(initial=np.inf)
        return Segmentation.from_change_points(changes, distances.n) if is_cheap else None
    if not len(lengths) <= n_segments <= (lengths // size).sum():
        return None
    # The spare cuts are free. By the rule for ties, they come as early as they can.
    cuts, spare = changes.tolist(), n_segments - len(lengths)
    for start, length in zip([0, *changes.tolist()], lengths.tolist(), strict=True):
        extra = min(spare, length // size - 1)
        cuts += range(start + size, start + size * (extra + 1), size)
        spare -= extra
    return Segmentation.from_change_points(sorted(cuts), distances.n)
