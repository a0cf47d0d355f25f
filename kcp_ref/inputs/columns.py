"""What the columns of a matrix look like: parts of one vector, or holders of markers like −999."""

import re
from collections.abc import Sequence

import numpy as np

from kcp_ref.inputs.types import Floats

MANY_COLUMNS = 100
"""From here on, columns of like range are taken as one vector, such as an embedding or a frame."""

LIKE_RANGE = 30
"""Columns are alike unless one has this many times the median range, as another unit gives."""

_NINES = re.compile(r"-?9{2,}(\.9+)?|-?9{3,}\.9+|-?9\.9+e\+\d+|-?1e\+[23]\d|-?3276[78]|65535")


def are_like_columns(matrix: Floats) -> bool:
    """Whether the rows are wide vectors, whose geometry would be spoilt by scaling the columns."""
    if matrix.shape[1] < MANY_COLUMNS:
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        ranges = np.fmax.reduce(matrix) - np.fmin.reduce(matrix)
        ranges = ranges[ranges > 0]
        return not len(ranges) or bool(ranges.max() < LIKE_RANGE * np.median(ranges))


def likely_markers(matrix: Floats, names: Sequence[str]) -> dict[str, str]:
    """A few values that may mark a missing one, each with a sentence that says where it is."""
    places: dict[str, list[str]] = {}
    for name, column in () if are_like_columns(matrix) else zip(names, matrix.T, strict=True):
        if marker := _likely_marker(column):
            places.setdefault(marker[0], []).append(f"{name!r} ({marker[1]} of the rows)")
    return {
        marker: f"{marker} lies far from the other values of {', '.join(columns[:5])}."
        for marker, columns in list(places.items())[:3]
    }


def _likely_marker(column: Floats) -> tuple[str, int] | None:
    """An extreme value that is repeated exactly and lies far from the rest, with its count.

    Far is five times the spread of the rest. A usual marker, such as 9999, need only be farther
    than that spread, and need not be repeated. Zero is data: an empty bin, or a machine at rest.
    """
    column = column[~np.isnan(column)] if np.isnan(column).any() else column
    for value in (column.min(), column.max()) if len(column) > 5 else ():
        text = repr(float(value)).removesuffix(".0")
        count, is_usual = int((column == value).sum()), bool(_NINES.fullmatch(text))
        if value == 0 or (count < 2 and not is_usual):
            continue
        rest = column[column != value]
        some = rest[:: max(1, len(rest) // 2000)]
        # Steps between a few constant levels are data.
        if len(rest) < 3 or (len(np.unique(some)) < 4 and not is_usual):
            continue
        low, high = np.quantile(some / 2, [0.05, 0.95])
        if np.abs(rest / 2 - value / 2).min() / (1 if is_usual else 5) > high - low:
            return text, count
    return None
