"""Finite features: vectors f_i, of a few coordinates, with ‖f_i − f_j‖² = d(i, j) or nearly."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from kcp_ref.inputs.types import Floats


@dataclass(frozen=True)
class Features:
    """The features of one series."""

    rank: int
    of: Callable[[slice], Floats]
    """The features of some points, one point to a column. They are computed on each call."""
    error: Callable[[float], float] = lambda total: 0.0
    """How much the features can alter the difference between two totals of about a given size."""


def rounded(rank: int, of: Callable[[slice], Floats], squared_error: float) -> Features:
    """A kernel's own features, whose rounding errors have squared norms that sum to this.

    The root of a total is a norm of the features, so it moves by at most the root of that sum.
    """

    def error(total: float) -> float:
        return 2 * (2 * math.sqrt(total) * math.sqrt(squared_error) + squared_error)

    return Features(rank, of, error)
