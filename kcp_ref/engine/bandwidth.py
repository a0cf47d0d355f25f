"""The median heuristic, in O(n) memory and with no randomness."""

import numpy as np

from kcp_ref.engine.distances.euclidean import EuclideanDistances
from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Floats, Indices

ALL_PAIRS_UP_TO = 2_000
SAMPLED_PAIRS = 2**18

# 1/ρ and 1/ρ², where ρ³ = ρ + 1: their multiples modulo 1 cover the unit square evenly.
_STEPS = (0.7548776662466927, 0.5698402909980532)


def median_distance(matrix: Floats, scales: Floats) -> float | None:
    """The median of the non-zero distances between rows, or None if all rows are equal.

    Above `ALL_PAIRS_UP_TO` rows it is the median over a fixed, evenly spread set of pairs.
    """
    with np.errstate(over="ignore", invalid="ignore", under="ignore"):
        reach = float((np.ptp(matrix, axis=0) / scales).max())
        if reach == 0:
            return None
        if not np.isfinite(reach):
            raise InputError("the distances overflow double precision; rescale the data")
        n = len(matrix)
        i, j = np.triu_indices(n, 1) if n <= ALL_PAIRS_UP_TO else _unequal_pairs(matrix)
        if matrix.shape[1] == 1:
            lengths = np.abs(matrix[i, 0] - matrix[j, 0]) / scales[0]
        else:
            unit = 2.0 ** (np.frexp(reach)[1] - 1)
            distances = EuclideanDistances(matrix, scales * unit)
            lengths = np.sqrt(distances.paired_squares(i, j)) * unit
        lengths = lengths[lengths > 0]
        return float(np.median(lengths)) if len(lengths) else reach


def _unequal_pairs(matrix: Floats) -> tuple[Indices, Indices]:
    """Pairs spread evenly over the pairs of different rows, however few of those there are."""
    n = len(matrix)
    # Adding 0 turns −0 into 0, so that equal rows have equal bytes.
    rows = np.ascontiguousarray(matrix + 0.0)
    keys = rows[:, 0] if rows.shape[1] == 1 else rows.view(f"V{rows[0].nbytes}")[:, 0]
    _, first, counts = np.unique(keys, return_index=True, return_counts=True)
    # In order of first appearance, the pairs do not depend on the columns' units or signs.
    order = np.argsort(first)
    first, counts = first[order], counts[order]
    u, v = (np.arange(1, SAMPLED_PAIRS + 1) * step % 1 for step in _STEPS)
    weights = np.cumsum(counts * (n - counts))
    left = np.searchsorted(weights, (u * weights[-1]).astype(np.int64), side="right")
    ends = np.cumsum(counts)
    other = (v * (n - counts[left])).astype(np.int64)
    other += np.where(other >= ends[left] - counts[left], counts[left], 0)
    return first[left], first[np.searchsorted(ends, other, side="right")]
