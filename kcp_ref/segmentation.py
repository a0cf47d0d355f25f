"""Segmentations (Section 2.1): the one place where the paper's indices meet Python's.

The paper numbers the observations 1..n, and its segment λ_ℓ is {τ_{ℓ−1} + 1, …, τ_ℓ}. Python
numbers them 0..n−1, so the same segment is ``x[τ_{ℓ−1}:τ_ℓ]``. The numbers τ_ℓ are the same in
both: each counts the observations that come before a change.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Protocol, SupportsIndex, TypeAlias, runtime_checkable

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.arguments import whole_number

__all__ = ["Segmentation", "SegmentationLike", "count_segmentations", "segmentations"]


@dataclass(frozen=True, init=False, repr=False)
class Segmentation:
    """τ = [τ_0, …, τ_D], with 0 = τ_0 < τ_1 < … < τ_D = n.

    >>> tau = Segmentation([0, 3, 7, 10])
    >>> tau.n, tau.n_segments, tau.change_points, tau.breakpoints
    (10, 3, (3, 7), (3, 7, 10))
    >>> tau.lambda_min, tau.lambda_max
    (Fraction(3, 10), Fraction(2, 5))
    """

    boundaries: tuple[int, ...]

    def __init__(self, boundaries: Iterable[SupportsIndex]) -> None:
        if isinstance(boundaries, str | bytes | Set | Mapping) or not isinstance(
            boundaries, Iterable
        ):
            raise InputTypeError(
                f"a segmentation is a list of integers such as [0, 3, 10], not {boundaries!r}"
            )
        values = tuple(whole_number("a boundary", value, 0) for value in boundaries)
        if len(values) < 2 or values[0] != 0:
            raise InputError(
                f"a segmentation starts at 0 and ends at n, as in [0, 3, 10], but got "
                f"{list(values[:8])}; for a list that lacks only the 0, use "
                "Segmentation.from_breakpoints, and for one that lacks n too, from_change_points"
            )
        for left, right in pairwise(values):
            if left >= right:
                raise InputError(f"boundaries must increase strictly, but {right} follows {left}")
        object.__setattr__(self, "boundaries", values)

    @classmethod
    def from_breakpoints(cls, breakpoints: Iterable[SupportsIndex]) -> Segmentation:
        """From [τ_1, …, τ_D], the form that ruptures returns."""
        return cls([0, *breakpoints])

    @classmethod
    def from_change_points(cls, change_points: Iterable[SupportsIndex], n: int) -> Segmentation:
        """From [τ_1, …, τ_{D−1}] and the length of the series."""
        return cls([0, *change_points, n])

    @property
    def n(self) -> int:
        """The number of observations."""
        return self.boundaries[-1]

    @property
    def n_segments(self) -> int:
        """D_τ."""
        return len(self.boundaries) - 1

    @property
    def change_points(self) -> tuple[int, ...]:
        """τ_1, …, τ_{D−1}: each is the 0-based index of the first point of a new segment."""
        return self.boundaries[1:-1]

    @property
    def breakpoints(self) -> tuple[int, ...]:
        """τ_1, …, τ_D: the change points, then n."""
        return self.boundaries[1:]

    @property
    def segments(self) -> tuple[slice, ...]:
        """λ_1, …, λ_D, as slices of the series."""
        return tuple(slice(start, stop) for start, stop in pairwise(self.boundaries))

    @property
    def lengths(self) -> tuple[int, ...]:
        """|λ_1|, …, |λ_D|."""
        return tuple(stop - start for start, stop in pairwise(self.boundaries))

    @property
    def lambda_min(self) -> Fraction:
        """Λ min of Eq. (3.2): the length of the shortest segment, over n."""
        return Fraction(min(self.lengths), self.n)

    @property
    def lambda_max(self) -> Fraction:
        """Λ max of Eq. (3.2): the length of the longest segment, over n."""
        return Fraction(max(self.lengths), self.n)

    def reversed(self) -> Segmentation:
        """The same cuts, for the series read backwards."""
        return Segmentation(self.n - boundary for boundary in self.boundaries[::-1])

    def __repr__(self) -> str:
        return f"Segmentation({list(self.boundaries)})"


def segmentations(
    n: int, n_segments: int | None = None, *, min_size: int = 1
) -> Iterator[Segmentation]:
    """T_n, or T_n^D when ``n_segments`` is given, by increasing D and then in dictionary order.

    >>> [tau.boundaries for tau in segmentations(3)]
    [(0, 3), (0, 1, 3), (0, 2, 3), (0, 1, 2, 3)]
    """
    counts = _segment_counts(n, n_segments, min_size)
    # Taking min_size − 1 points out of each segment leaves an unconstrained segmentation.
    spare = min_size - 1
    return (
        Segmentation([0, *(cut + spare * (i + 1) for i, cut in enumerate(cuts)), n])
        for d in counts
        for cuts in combinations(range(1, n - d * spare), d - 1)
    )


def count_segmentations(n: int, n_segments: int | None = None, *, min_size: int = 1) -> int:
    """How many `segmentations` yields: 2^(n−1), or C(n − 1, D − 1), when ``min_size`` is 1."""
    counts = _segment_counts(n, n_segments, min_size)
    if n_segments is None and min_size == 1:
        return 1 << (n - 1)
    return sum(math.comb(n - d * (min_size - 1) - 1, d - 1) for d in counts)


def _segment_counts(n: int, n_segments: int | None, min_size: int) -> range:
    most = whole_number("n", n) // whole_number("min_size", min_size)
    if n_segments is None:
        return range(1, most + 1)
    d = whole_number("n_segments", n_segments)
    return range(d, min(d, most) + 1)


@runtime_checkable
class Segmented(Protocol):
    """A result that holds the segmentation that was found, as a `kcp_ref.Detection` does."""

    @property
    def segmentation(self) -> Segmentation: ...
    @property
    def change_points(self) -> tuple[int, ...]: ...


SegmentationLike: TypeAlias = Segmentation | Segmented | Iterable[SupportsIndex]
"""A `Segmentation`, a `kcp_ref.Detection`, or the paper's list [τ_0, …, τ_D]."""


def as_segmentation(tau: SegmentationLike, n: int | None = None) -> Segmentation:
    """``tau`` as a `Segmentation`, checked to be one of ``n`` points if that is given."""
    if not isinstance(tau, Segmentation):
        tau = tau.segmentation if isinstance(tau, Segmented) else Segmentation(tau)
    if n is not None and tau.n != n:
        raise InputError(f"the segmentation ends at {tau.n}, but it must end at n = {n}")
    return tau
