"""A change-point problem whose truth is known."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Generic, TypeAlias, cast, overload

import numpy as np

from kcp_ref import kernels
from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.arguments import finite_number, whole_number
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, Numbers, SeriesLike, Values
from kcp_ref.kernels.base import Kernel, SomeKernel, VectorKernel, tie_threshold
from kcp_ref.kernels.names import KernelName, as_kernel
from kcp_ref.segmentation import Segmentation, SegmentationLike, as_segmentation
from kcp_ref.theory.kernel_means import bound, mean_distance, point, size
from kcp_ref.theory.laws import Law, check_laws, has_floats, parts

__all__ = ["Model"]

Seed: TypeAlias = "int | np.random.Generator | np.random.SeedSequence"

_SAME_MEAN = Fraction(1, 10**30)
"""Means this close, in squared distance over squared norm, differ only by how doubles round."""


class Model(Generic[SomeKernel]):
    """Independent observations, with the law ``laws[ℓ]`` on segment ℓ of ``segmentation``.

    Its numbers are fractions if ``exact``, and floats otherwise. By default it is exact when the
    kernel is rational and the laws hold no float. With ``exact=True``, roots and exponentials are
    taken to 60 digits.

    >>> from kcp_ref.theory import Normal
    >>> laws, cuts = [Normal(0, 1), Normal(0, 9), Normal(3, 9)], Segmentation([0, 4, 6, 10])
    >>> Model(kernels.Linear(), laws, cuts).tau_star
    Segmentation([0, 6, 10])
    >>> Model(kernels.Gaussian(1.0), laws, cuts).tau_star
    Segmentation([0, 4, 6, 10])
    """

    def __init__(
        self,
        kernel: SomeKernel | KernelName,
        laws: Iterable[Law],
        segmentation: SegmentationLike,
        *,
        exact: bool | None = None,
    ) -> None:
        self.kernel, self.laws = as_kernel(kernel), check_laws(laws)
        self.segmentation = as_segmentation(segmentation)
        if len(self.laws) != self.segmentation.n_segments:
            raise InputError(
                f"{len(self.laws)} laws were given for {self.segmentation.n_segments} segments; "
                "give one law for each"
            )
        self.exact = _is_rational(self.kernel, self.laws) if exact is None else exact
        self._variances = [mean_distance(self.kernel, law, law) / 2 for law in self.laws]
        self._gaps = np.full((len(self.laws),) * 2, Fraction(0))
        sizes = [size(self.kernel, law) for law in self.laws]
        for a, b in combinations(range(len(self.laws)), 2):
            gap = mean_distance(self.kernel, self.laws[a], self.laws[b])
            gap -= self._variances[a] + self._variances[b]
            if abs(gap) > _SAME_MEAN * max(sizes[a], sizes[b]):
                self._gaps[a, b] = self._gaps[b, a] = gap
        if min(self._gaps.min(), *self._variances) < 0:
            raise InputError(f"{self.kernel!r} is not positive semidefinite on these laws' values")

    @classmethod
    def asymptotic(
        cls, kernel: SomeKernel | KernelName, laws: Iterable[Law], changes: Iterable[Number], n: int
    ) -> Model[SomeKernel]:
        """Example 2.1: observation i has law j when i/n lies in (b_{j−1}, b_j].

        ``changes`` are b_1 < … < b_K, so the change points are ⌊n·b_j⌋. The paper prints intervals
        that are closed on the left, which does not give those points (see docs/errata.md).
        """
        n, laws = whole_number("n", n), check_laws(laws)
        edges = [Fraction(0), *map(_as_written, changes), Fraction(1)]
        if len(edges) != len(laws) + 1 or any(a >= b for a, b in pairwise(edges)):
            raise InputError(f"{len(laws)} laws need {len(laws) - 1} increasing changes in (0, 1)")
        cuts = [math.floor(n * b) for b in edges]
        present = [law for law, (s, t) in zip(laws, pairwise(cuts), strict=True) if s < t]
        return cls(kernel, present, Segmentation(sorted(set(cuts))))

    @classmethod
    def of_means(cls, means: SeriesLike) -> Model[kernels.Linear]:
        """The linear kernel with these μ*_i and no noise of its own, for trying any ε by hand."""
        items = as_series(means).objects
        cuts = [i for i in range(1, len(items)) if not np.array_equal(items[i - 1], items[i])]
        laws = [point(items[i]) for i in [0, *cuts]]
        return cast("Model[kernels.Linear]", cls("linear", laws, [0, *cuts, len(items)]))

    @property
    def n(self) -> int:
        """The number of observations."""
        return self.segmentation.n

    @property
    def tau_star(self) -> Segmentation:
        """τ* of Eq. (2.4). A change of law that leaves the kernel mean alone is not in it."""
        cuts = zip(self.segmentation.change_points, self._gaps.diagonal(1), strict=True)
        return Segmentation([0, *(cut for cut, gap in cuts if gap), self.n])

    @property
    def squared_jumps(self) -> tuple[Number, ...]:
        """‖μ*_{i+1} − μ*_i‖² at each change point of τ*."""
        return tuple(self._number(gap) for gap in self._gaps.diagonal(1) if gap)

    @property
    def delta_min_squared(self) -> Number:
        """The square of Δ min, Eq. (3.1); infinity if there is no jump."""
        return min(self.squared_jumps, default=math.inf)

    @property
    def delta_max_squared(self) -> Number:
        """The square of Δ max, Section 3.3; 0 if there is no jump."""
        return max(self.squared_jumps, default=0)

    @property
    def delta_min(self) -> float:
        """Δ min: the smallest jump."""
        return math.sqrt(self.delta_min_squared)

    @property
    def delta_max(self) -> float:
        """Δ max: the largest jump."""
        return math.sqrt(self.delta_max_squared)

    @property
    def m_squared(self) -> Number:
        """The least M² of Assumption 1; infinity where the assumption fails."""
        return self._number(max(bound(self.kernel, law) for law in self.laws))

    @property
    def variances(self) -> tuple[Number, ...]:
        """v_j = E‖ε_j‖², for each observation."""
        pairs = zip(map(self._number, self._variances), self.segmentation.lengths, strict=True)
        return tuple(v for v, length in pairs for _ in range(length))

    @property
    def max_variance(self) -> Number:
        """The least V of Assumption 2."""
        return self._number(max(self._variances))

    @overload
    def sample(self: Model[VectorKernel], seed: Seed) -> Numbers: ...
    @overload
    def sample(self, seed: Seed) -> Values: ...
    def sample(self, seed: Seed) -> Values:
        """X_1, …, X_n: an array under a kernel on vectors, and otherwise a list."""
        rng = np.random.default_rng(seed)
        pairs = zip(self.laws, self.segmentation.lengths, strict=True)
        x = [value for law, length in pairs for value in law.sample(rng, length)]
        return np.array(x) if isinstance(self.kernel, VectorKernel) else x

    def _number(self, value: Number) -> Number:
        return value if self.exact else float(value)

    def __repr__(self) -> str:
        return f"Model({self.kernel!r}, {list(self.laws)!r}, {self.segmentation!r})"


def as_model(model: Model) -> Model:
    """``model``, if it is one."""
    if not isinstance(model, Model):
        raise InputTypeError(
            f"the theory needs a Model, whose true laws are known, not a {type(model).__name__}; "
            "make one with kcp_ref.theory.Model(kernel, laws, segmentation)"
        )
    return model


def _is_rational(kernel: Kernel, laws: tuple[Law, ...]) -> bool:
    if isinstance(kernel, kernels.Custom):
        points = [a for law in laws for _, a in parts(law)]
        if any(has_floats(kernel.function(a, b)) for a in points for b in points):
            return False
    return tie_threshold(kernel) == 0 and not any(map(has_floats, laws))


def _as_written(value: Number) -> Fraction:
    """0.7 as 7/10 and 1/3 as a third, so that ⌊n·b⌋ is not one short through rounding."""
    if isinstance(value, Fraction):
        return value
    return Fraction(finite_number("a change", value)).limit_denominator(10**9)
