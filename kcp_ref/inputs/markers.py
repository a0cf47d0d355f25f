"""Values such as −999, which stand for a missing one."""

import re

import numpy as np

from kcp_ref.inputs.types import Floats

__all__: list[str] = []

_NINES = re.compile(r"-?9{2,}(\.9+)?|-?9{3,}\.9+|-?9\.9+e\+\d+|-?1e\+[23]\d|-?3276[78]|65535")


def likely_marker(column: Floats) -> tuple[str, int] | None:
    """An extreme value that is repeated exactly and lies far from the rest, with its count.

    Far is five times the spread of the rest. A usual marker, such as 9999, need only be farther
    than that spread, and need not be repeated.
    """
    column = column[~np.isnan(column)] if np.isnan(column).any() else column
    for value in (column.min(), column.max()) if len(column) > 5 else ():
        text = repr(float(value)).removesuffix(".0")
        count, is_usual = int((column == value).sum()), bool(_NINES.fullmatch(text))
        if count < 2 and not is_usual:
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
