"""Sizes past which a request is refused at once, rather than left to exhaust the machine.

They are read at each call, so a program with the memory and the patience may assign larger ones.
"""

__all__ = [
    "MAX_ENUMERATED",
    "MAX_EXACT_POINTS",
    "MAX_FILE_BYTES",
    "MAX_GROUPS",
    "MAX_MATRIX_POINTS",
    "MAX_PATH_CELLS",
    "MAX_POINTS",
    "MAX_VALUES",
]

MAX_POINTS = 50_000_000
"""Observations in a series."""

MAX_VALUES = 1_000_000_000
"""Observations times columns: 8 GB of doubles."""

MAX_PATH_CELLS = 250_000_000
"""Observations times segments in the table of a path, which a fixed D seldom needs: 3 GB."""

MAX_MATRIX_POINTS = 30_000
"""The side of an n×n matrix built on request (a Gram matrix, Π_τ): 7 GB."""

MAX_ENUMERATED = 2**21
"""Segmentations that the enumerating search visits: all those of 22 points."""

MAX_EXACT_POINTS = 1_000
"""Observations in exact arithmetic, which holds n² fractions."""

MAX_FILE_BYTES = 2**30
"""The size of a text table."""

MAX_GROUPS = 2_000
"""Series in one file, under ``--by``."""
