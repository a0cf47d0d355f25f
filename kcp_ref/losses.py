"""The six losses between segmentations (Section 3.2).

The first five count observations; the paper divides them by n. With one segment there is no change
point: a min over none is infinity, and a max over none is 0. The examples are Figure 3's.

>>> a, b = Segmentation([0, 8, 17, 19]), Segmentation([0, 7, 14, 19])
>>> d_inf_1(a, b), d_inf_2(a, b), d_inf_2(b, a), d_inf_3(a, b), hausdorff_2(a, b)
(3, 2, 3, 3, 3)
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from kcp_ref.errors import InputError
from kcp_ref.projection import projection_matrix
from kcp_ref.segmentation import Segmentation, SegmentationLike, as_segmentation

__all__ = [
    "d_inf_1",
    "d_inf_2",
    "d_inf_3",
    "frobenius",
    "frobenius_squared",
    "frobenius_squared_by_definition",
    "hausdorff_1",
    "hausdorff_2",
]


def d_inf_1(a: SegmentationLike, b: SegmentationLike) -> float:
    """d∞⁽¹⁾: the farthest that a change point of ``a`` lies from the change points of ``b``."""
    a, b = _same_series(a, b)
    return _farthest(a.change_points, b.change_points)


def d_inf_2(a: SegmentationLike, b: SegmentationLike) -> float:
    """d∞⁽²⁾: as `d_inf_1`, with 0 and n counted among the change points of ``b``."""
    a, b = _same_series(a, b)
    return _farthest(a.change_points, b.boundaries)


def d_inf_3(a: SegmentationLike, b: SegmentationLike) -> float:
    """d∞⁽³⁾: the largest |a_i − b_i|, for segmentations with equally many segments."""
    a, b = _same_series(a, b)
    if a.n_segments != b.n_segments:
        raise InputError(
            f"d_inf_3 needs equally many segments, but got {a.n_segments} and {b.n_segments}; "
            "use hausdorff_1 or hausdorff_2"
        )
    return max(abs(s - t) for s, t in zip(a.boundaries, b.boundaries, strict=True))


def hausdorff_1(a: SegmentationLike, b: SegmentationLike) -> float:
    """d_H⁽¹⁾: the larger of `d_inf_1` in its two directions."""
    a, b = _same_series(a, b)
    return max(d_inf_1(a, b), d_inf_1(b, a))


def hausdorff_2(a: SegmentationLike, b: SegmentationLike) -> float:
    """d_H⁽²⁾: the larger of `d_inf_2` in its two directions."""
    a, b = _same_series(a, b)
    return max(d_inf_2(a, b), d_inf_2(b, a))


def frobenius(a: SegmentationLike, b: SegmentationLike) -> float:
    """d_F = ‖Π_a − Π_b‖_F, by Eq. (B.1), in time that depends on D and not on n.

    >>> frobenius(Segmentation([0, 10**6]), Segmentation([0, 1, 10**6]))
    1.0
    """
    a, b = _same_series(a, b)
    # Eq. (B.1) with each D written as Σ overlap/|λ|: the terms then cannot be negative or cancel.
    terms = (overlap * (p + q - 2 * overlap) / (p * q) for overlap, p, q in _overlaps(a, b))
    return math.sqrt(math.fsum(terms))


def frobenius_squared(a: SegmentationLike, b: SegmentationLike) -> Fraction:
    """d_F², exactly, by Eq. (B.1): D_a + D_b − 2 Σ_k Σ_ℓ |λ_k ∩ λ'_ℓ|² / (|λ_k| |λ'_ℓ|)."""
    a, b = _same_series(a, b)
    shared = sum(Fraction(overlap**2, p * q) for overlap, p, q in _overlaps(a, b))
    return Fraction(a.n_segments + b.n_segments - 2 * shared)


def frobenius_squared_by_definition(a: SegmentationLike, b: SegmentationLike) -> Fraction:
    """d_F², exactly, as the sum of the squared entries of Π_a − Π_b. For small n."""
    a, b = _same_series(a, b)
    difference = projection_matrix(a, exact=True) - projection_matrix(b, exact=True)
    return Fraction((difference**2).sum())


def _same_series(a: SegmentationLike, b: SegmentationLike) -> tuple[Segmentation, Segmentation]:
    a = as_segmentation(a)
    return a, as_segmentation(b, a.n)


def _farthest(points: Sequence[int], targets: Sequence[int]) -> float:
    """max over the points of the min over the targets of |point − target|."""

    def nearest(point: int) -> float:
        i = bisect_left(targets, point)
        return min((abs(point - t) for t in targets[max(i - 1, 0) : i + 1]), default=math.inf)

    return max(map(nearest, points), default=0)


def _overlaps(a: Segmentation, b: Segmentation) -> Iterator[tuple[int, int, int]]:
    """|λ ∩ λ'|, |λ| and |λ'| for each segment λ of ``a`` and λ' of ``b`` that meet."""
    for start, stop in pairwise(sorted({*a.boundaries, *b.boundaries})):
        yield stop - start, _length_at(a, stop), _length_at(b, stop)


def _length_at(tau: Segmentation, point: int) -> int:
    """The length of the segment that holds the paper's observation ``point``."""
    i = bisect_left(tau.boundaries, point)
    return tau.boundaries[i] - tau.boundaries[i - 1]
