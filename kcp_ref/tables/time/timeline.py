"""Whether the rows run forwards in time, backwards, out of order, or through several series."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal, TypeAlias

import numpy as np

from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.tables.grid import Column

Direction: TypeAlias = Literal["forwards", "backwards", "neither"]

NEWEST_FIRST = (
    "The newest row comes first, so the result is told in time's order. Positions still count the "
    "rows as they were given."
)

ONE_WAY, NEARLY_ONE_WAY = 0.7, 0.9
"""The share of a label's steps that go one way, if the others are jumps back, and if they are not.

Noise has 1/2, and the quarters of a year 3/4.
"""

_MOST_NAME_COLUMNS = 6


def advances(values: Floats) -> bool:
    """Whether the values move as time does: one way, but for jumps back where they start again."""
    steps = np.diff(values[~np.isnan(values)])
    against, along = sorted([steps[steps > 0], -steps[steps < 0]], key=len)
    if len(along) >= NEARLY_ONE_WAY * (moves := len(along) + len(against)):
        return True
    is_periodic = len(steps) > 5 and len(np.unique(steps[:1000])) == 2
    starts_again = np.median(against) >= np.median(along)
    return is_periodic or bool(starts_again and len(along) >= ONE_WAY * moves)


@dataclass(frozen=True)
class Timeline:
    """The time of each row, as a number that sorts. It is NaN where the label is missing."""

    times: Floats
    doubt: str = ""
    """If the dates could be read in another order: the reading that was taken."""

    @property
    def direction(self) -> Direction:
        steps = np.diff(self.times[~np.isnan(self.times)])
        return (
            "forwards" if (steps >= 0).all() else "backwards" if (steps <= 0).all() else "neither"
        )

    @property
    def first_out_of_order(self) -> int:
        """The first row that goes against the way that most rows go."""
        rows = np.flatnonzero(~np.isnan(self.times))
        signs = np.sign(np.diff(self.times[rows]))
        return int(rows[1 + np.argmax(signs == (-1 if signs.sum() >= 0 else 1))])

    @property
    def repeats(self) -> bool:
        """Whether a quarter of the rows or more have the time of another."""
        return 4 * len(np.unique(self.times)) <= 3 * len(self.times)

    def order(self) -> Indices:
        """The rows from the oldest on. Those of one time keep their order in time's direction."""
        rows = np.arange(len(self.times))[:: -1 if self.direction == "backwards" else 1]
        return rows[np.argsort(self.times[rows], kind="stable")]


def timeline_of(readings: dict[str, Floats]) -> Timeline | None:
    """The reading that keeps the rows most nearly in order."""
    lines = {name: Timeline(times) for name, times in readings.items()}
    if len(lines) < 2:
        return next(iter(lines.values()), None)

    def turns(name: str) -> tuple[int, bool]:
        steps = np.diff(lines[name].times)
        return min((steps > 0).sum(), (steps < 0).sum()), lines[name].direction != "forwards"

    first, second = (line.order() for line in lines.values())
    best = min(lines, key=turns)
    return Timeline(lines[best].times, "" if np.array_equal(first, second) else best)


def series_names(times: Floats, candidates: list[Column]) -> list[Column]:
    """The one or two columns whose values part repeating times into series, if there are such."""
    by_time, n = _codes(times), len(times)
    few = [c for c in candidates if 1 < len(set(c.cells)) <= n / 3][:_MOST_NAME_COLUMNS]
    coded = {column: _codes(column.cells) for column in few}
    for columns in [*combinations(few, 1), *combinations(few, 2)]:
        pairs = by_time
        for column in columns:
            pairs = _codes(pairs * n + coded[column])
        if pairs.max() + 1 >= 0.95 * n:
            return list(columns)
    return []


def _codes(values: Floats | Indices | list[str]) -> Indices:
    """Equal values get equal numbers, from 0 up."""
    return np.unique(values, return_inverse=True)[1]
