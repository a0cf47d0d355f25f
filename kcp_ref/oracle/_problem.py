"""What a solver is given."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from kcp_ref._data import as_matrix, as_series, entries
from kcp_ref.errors import InputError
from kcp_ref.kernels import Delta, Kernel, Precomputed, from_name, to_dict
from kcp_ref.kernels._base import VectorKernel, check_kernel, embed
from kcp_ref.kernels._sample import Sample
from kcp_ref.risk import _rounding_error, risk_from_gram
from kcp_ref.search._fast import solve
from kcp_ref.search._request import Request, check_request
from kcp_ref.search._textbook import solve_exactly
from kcp_ref.segmentation import Segmentation


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Minimise risk + ``penalty``·D/n, or the risk over ``n_segments`` segments; the other is None.

    ``x`` is an array of doubles of shape (n, columns): always so in the default suite, where a
    category is a number. Strings and other objects stay in a list.
    """

    x: Any
    kernel: Kernel
    n_segments: int | None = None
    penalty: float | None = None
    min_size: int = 1

    def __post_init__(self) -> None:
        numeric = isinstance(check_kernel(self.kernel), VectorKernel | Precomputed)
        x: Any = as_series(self.x)
        if isinstance(self.kernel, Delta):
            numeric = all(isinstance(value, float) for item in x for value in entries(item))
        # A Gram matrix in single precision keeps its type, which says how much rounding to allow.
        single = isinstance(self.kernel, Precomputed) and getattr(x, "dtype", None) == np.float32
        x = np.array(as_matrix(x), "f4" if single else "f8", order="C") if numeric else list(x)
        request = check_request(len(x), self.n_segments, self.penalty, self.min_size)
        penalty = None if self.penalty is None else request.penalty
        # The class is frozen, so the checked values go in behind its back.
        vars(self).update(x=x, kernel=self.kernel.fit(x), **vars(request) | {"penalty": penalty})

    @property
    def n(self) -> int:
        """The number of observations."""
        return len(self.x)

    @property
    def arguments(self) -> dict[str, Any]:
        """The keyword arguments that `kcp_ref.detect` and `verify` take for this problem."""
        name = "penalty" if self.n_segments is None else "n_segments"
        return {name: getattr(self, name), "min_size": self.min_size}

    def to_dict(self) -> dict[str, Any]:
        """The problem as JSON has it, in the test vectors and the solver protocol."""
        x = self.x.tolist() if isinstance(self.x, np.ndarray) else list(self.x)
        asked = {"n_segments": self.n_segments, "penalty": self.penalty, "min_size": self.min_size}
        return {"x": x, "kernel": to_dict(self.kernel), **asked}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Problem:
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


Solver: TypeAlias = Callable[[Problem], Any]
"""Returns the breakpoints, ending in n. Raises NotImplementedError for what it does not offer."""


class Reference:
    """Our own work on one problem, kept apart from the `Problem` that a solver gets to see."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.request = Request(problem.n_segments, problem.penalty or 0.0, problem.min_size)
        self.sample: Sample = embed(problem.x, problem.kernel)[1]
        self._costs: dict[tuple[int, ...], float] = {}

    @cached_property
    def optimum(self) -> Segmentation:
        return solve(self.sample, self.request)[0]

    def cost(self, tau: Segmentation) -> float:
        """n times the risk. Segments that two segmentations share are summed once."""
        return math.fsum(map(self.segment_cost, tau.boundaries, tau.breakpoints))

    def segment_cost(self, start: int, stop: int) -> float:
        if (start, stop) not in self._costs:
            pair_sum = self.sample.pair_sum(slice(start, stop)) if stop - start > 1 else 0.0
            self._costs[start, stop] = pair_sum / (stop - start)
        return self._costs[start, stop]

    def criterion(self, tau: Segmentation) -> float:
        return self.cost(tau) / tau.n + self.request.penalty / tau.n * tau.n_segments

    def tolerance(self, *, literal: bool = False) -> float:
        """How far a right solver's criterion can exceed the least one through rounding alone.

        It compares two totals, each with the error that `_rounding_error` bounds. A solver that
        evaluates the ``literal`` Eq. (2.1) rounds at the scale of Σ k(x, x) instead.
        """
        n = self.problem.n
        scale = n * self.criterion(self.optimum)
        if literal:
            scale += float(np.abs(self.sample.finite_diagonal()).sum())
        return float(2 * _rounding_error(self.sample, scale) / n)

    def exact_criterion(self, tau: Segmentation) -> Fraction:
        penalty = Fraction(self.request.penalty) * tau.n_segments / tau.n
        return Fraction(risk_from_gram(self._exact_gram, tau) + penalty)

    def exact_optimum(self) -> Segmentation:
        return solve_exactly(self._exact_gram, self.request)

    @cached_property
    def _exact_gram(self) -> Any:
        return self.problem.kernel.exact_gram(self.problem.x)

    def changed(self, **changes: Any) -> Reference:
        """The same for a variant of the problem."""
        return Reference(replace(self.problem, **changes))
