"""A fixed D can come from penalised searches or from the table, so the two race.

Nobody knows beforehand how many searches will meet a D, or how many starts the table will skip. The
searches may do a share of the table's work: at first of the least that it could take, and beyond
that of what it has taken. Work is counted, not timed, so the same one wins on every run.

The unit of work is one Gaussian distance on one column. The figures below were fitted to timings.
"""

from collections.abc import Iterator

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.search.request import Sizes

SHARE = 0.5
"""Then a small D takes at most twice the table's time, even if the figures are off by half."""

LARGE_COUNT = 20
"""From about this D on, the share grows: the table's memory does, and it skips fewer starts."""

PER_POINT = 900
"""For a search or a table: the calls to NumPy, and the work inside a block."""

PER_COORDINATE, PER_ROW = 25, 60
"""More for each point: for a coordinate of a search's features, and for a row of the table."""

PER_PIVOT, PER_SEGMENT = 10_000, 30
"""In looking for features; and in listing the segments that are nearly optimal."""

PER_SKIP, PER_TRY = 0.012, 0.08
"""In the table, for each end, each start and each row or coordinate: skipped, and tried."""


class TableWonError(Exception):
    """The table is full, so the searches can stop."""


class Race:
    """``table`` fills in one more block at each step, and gives the work that it took."""

    def __init__(self, table: Iterator[float], least_work: float, n_segments: int) -> None:
        self._table, self._least_work, self._share = table, least_work, share_for(n_segments)
        self._by_searches = self._by_table = 0.0

    def count(self, work: float) -> None:
        """Add this to the searches' work, and let the table catch up."""
        self._by_searches += work
        while self._by_searches > self._share * max(self._least_work, self._by_table):
            if (step := next(self._table, None)) is None:
                raise TableWonError
            self._by_table += step


def share_for(n_segments: int) -> float:
    """How much work the searches may do, over that of the table."""
    return max(SHARE, (n_segments / LARGE_COUNT) ** 2)


def least_work_of_table(distances: KernelDistances, sizes: Sizes, n_segments: int) -> float:
    """What it takes if it skips every old start."""
    old_starts = min(distances.n / 2, sizes.max_size)
    return distances.n * work_of_table(distances, n_segments, old_starts, tried=0)


def work_of_table(distances: KernelDistances, rows: int, old_starts: float, tried: int) -> float:
    """For one end."""
    features = distances.exact_features()
    per_start = distances.work_per_pair if features is None else PER_SKIP * features.rank
    for_rows = rows * (PER_ROW + PER_SKIP * old_starts + PER_TRY * tried)
    return PER_POINT + per_start * old_starts + tried + for_rows
