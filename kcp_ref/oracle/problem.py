"""What a solver is given."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NotRequired, SupportsIndex, TypeAlias, TypedDict

import numpy as np

from kcp_ref.engine.costs import segment_cost
from kcp_ref.engine.rounding import rounding_error
from kcp_ref.errors import InputError
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import Floats, Fractions, Json, Number, Observation, SeriesLike
from kcp_ref.inputs.values import entries
from kcp_ref.kernels import Delta, Kernel, KernelLike, Precomputed, from_name, to_dict
from kcp_ref.kernels.base import VectorKernel, embed, fitted
from kcp_ref.kernels.names import as_kernel
from kcp_ref.risk import risk_from_gram
from kcp_ref.search.costs import exact_costs
from kcp_ref.search.fast.solver import Search
from kcp_ref.search.request import Request, check_request
from kcp_ref.search.textbook import with_count, with_penalty
from kcp_ref.segmentation import Segmentation, Segmented

__all__ = ["Problem", "Solver"]


class Arguments(TypedDict):
    """What a problem asks for, as keyword arguments."""

    n_segments: NotRequired[int]
    penalty: NotRequired[float]
    min_size: int


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Minimise risk + ``penalty``·D/n, or the risk over ``n_segments`` segments; the other is None.

    ``x`` is an array of doubles of shape (n, columns): always so in the default suite, where a
    category is a number. Strings and other objects stay in a list.
    """

    x: Floats | list[Observation]
    kernel: Kernel
    n_segments: int | None = None
    penalty: float | None = None
    min_size: int = 1

    def __init__(
        self,
        x: SeriesLike,
        kernel: KernelLike,
        n_segments: int | None = None,
        penalty: Number | None = None,
        min_size: int = 1,
    ) -> None:
        kernel, series = as_kernel(kernel), as_series(x)
        request = check_request(len(series), n_segments, penalty, min_size)
        object.__setattr__(self, "x", _own_copy(series, kernel))
        object.__setattr__(self, "kernel", fitted(kernel, series))
        object.__setattr__(self, "n_segments", request.n_segments)
        object.__setattr__(self, "penalty", None if penalty is None else request.penalty)
        object.__setattr__(self, "min_size", request.min_size)

    @property
    def n(self) -> int:
        """The number of observations."""
        return len(self.x)

    @property
    def arguments(self) -> Arguments:
        """The keyword arguments that `kcp_ref.detect` and `verify` take for this problem."""
        if self.n_segments is None:
            return {"penalty": self.penalty or 0.0, "min_size": self.min_size}
        return {"n_segments": self.n_segments, "min_size": self.min_size}

    def to_dict(self) -> Json:
        """The problem as JSON has it, in the test vectors and the solver protocol."""
        x = self.x.tolist() if isinstance(self.x, np.ndarray) else list(self.x)
        asked = {"n_segments": self.n_segments, "penalty": self.penalty, "min_size": self.min_size}
        return {"x": x, "kernel": to_dict(self.kernel), **asked}

    @classmethod
    def from_dict(cls, record: Json) -> Problem:
        """The inverse of `to_dict`."""
        try:
            asked = [record[name] for name in ("n_segments", "penalty", "min_size")]
            return cls(record["x"], from_name(**record["kernel"]), *asked)
        except KeyError as error:
            raise InputError(f"a problem needs the field {error}") from None

    def __repr__(self) -> str:
        x = self.x
        if isinstance(x, np.ndarray):
            x = (x[:, 0] if x.shape[1] == 1 else x).tolist()
        arguments = "".join(f", {name}={value!r}" for name, value in self.arguments.items())
        return f"Problem({x!r}, {self.kernel!r}{arguments})"


def _own_copy(series: Series, kernel: Kernel) -> Floats | list[Observation]:
    """The observations as a C-ordered matrix if they are numbers, and otherwise as a list."""
    numeric = isinstance(kernel, VectorKernel | Precomputed)
    if isinstance(kernel, Delta):
        numeric = all(isinstance(value, float) for item in series for value in entries(item))
    if not numeric:
        return list(series)
    # A Gram matrix in single precision keeps its type, which says how much rounding to allow.
    single = isinstance(kernel, Precomputed) and getattr(series.values, "dtype", None) == np.float32
    return np.array(series.matrix, "f4" if single else "f8", order="C")


Breakpoints: TypeAlias = Iterable[SupportsIndex] | Segmentation | Segmented
"""The change points and then n; or a `Segmentation`, or a `Detection`."""

Solver: TypeAlias = Callable[[Problem], Breakpoints]
"""Returns the breakpoints, ending in n. Raises NotImplementedError for what it does not offer."""


class Reference:
    """Our own work on one problem, kept apart from the `Problem` that a solver gets to see."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.request = Request(problem.n_segments, problem.penalty or 0.0, problem.min_size)
        _, self.sample = embed(problem.x, problem.kernel)
        self.search = Search(self.sample, problem.min_size)
        self._costs: dict[tuple[int, ...], float] = {}

    @cached_property
    def optimum(self) -> Segmentation:
        return self.search.best(self.request.n_segments, self.request.penalty).segmentation

    def cost(self, tau: Segmentation) -> float:
        """n times the risk. Segments that two segmentations share are summed once."""
        return math.fsum(map(self.segment_cost, tau.boundaries, tau.breakpoints))

    def segment_cost(self, start: int, stop: int) -> float:
        if (start, stop) not in self._costs:
            self._costs[start, stop] = segment_cost(self.sample, slice(start, stop))
        return self._costs[start, stop]

    def criterion(self, tau: Segmentation) -> float:
        return self.cost(tau) / tau.n + self.request.penalty / tau.n * tau.n_segments

    def tolerance(self, *, literal: bool = False) -> float:
        """How far a right solver's criterion can exceed the least one through rounding alone.

        It compares two totals, each with the error that `rounding_error` bounds. A solver that
        evaluates the ``literal`` Eq. (2.1) rounds at the scale of Σ k(x, x) instead.
        """
        n = self.problem.n
        scale = n * self.criterion(self.optimum)
        if literal:
            scale += float(np.abs(self.sample.finite_diagonal()).sum())
        return float(2 * rounding_error(self.sample, scale) / n)

    def exact_criterion(self, tau: Segmentation) -> Fraction:
        penalty = Fraction(self.request.penalty) * tau.n_segments / tau.n
        return Fraction(risk_from_gram(self._exact_gram, tau) + penalty)

    def exact_optimum(self) -> Segmentation:
        costs, request = exact_costs(self._exact_gram), self.request
        if request.n_segments is None:
            return with_penalty(costs, Fraction(request.penalty), request.min_size)
        return with_count(costs, request.n_segments, request.min_size)

    @cached_property
    def _exact_gram(self) -> Fractions:
        return self.problem.kernel.exact_gram(self.problem.x)


class Changes(TypedDict, total=False):
    """Some fields of a problem, to replace."""

    x: SeriesLike
    kernel: Kernel
    n_segments: int | None
    penalty: float | None
    min_size: int


def changed(problem: Problem, changes: Changes) -> Problem:
    """A variant of the problem."""
    return Problem(
        changes.get("x", problem.x),
        changes.get("kernel", problem.kernel),
        changes.get("n_segments", problem.n_segments),
        changes.get("penalty", problem.penalty),
        changes.get("min_size", problem.min_size),
    )
