"""What a solver is given."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, Literal, NotRequired, TypeAlias, TypedDict, overload

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import (
    Floats,
    Json,
    Number,
    Numbers,
    Observation,
    SeriesLike,
    TypeVar,
    Values,
)
from kcp_ref.inputs.values import entries
from kcp_ref.kernels import Delta, Kernel, KernelLike, Precomputed, from_name, to_dict
from kcp_ref.kernels.base import VectorKernel, fitted
from kcp_ref.kernels.names import VectorKernelName, as_kernel
from kcp_ref.oracle.answer import Answer, Breakpoints
from kcp_ref.oracle.layouts import Layout, laid_out
from kcp_ref.search.request import Sizes, check_request

__all__ = ["Problem", "Solver"]


Precision: TypeAlias = Literal["double", "single"]

Data = TypeVar("Data", covariant=True, bound=Values, default=Values)


class Arguments(TypedDict):
    """What a problem asks for, as keyword arguments."""

    n_segments: NotRequired[int]
    penalty: NotRequired[float]
    min_size: int
    max_size: NotRequired[int]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem(Generic[Data]):
    """Minimise risk + ``penalty``·D/n, or the risk over ``n_segments`` segments; the other is None.

    ``x`` is an array of doubles of shape (n, columns): always so in the default suite, where a
    category is a number. Strings and other objects stay in a list. A ``layout`` asks for another
    kind of array, with the same values. ``max_size`` is None unless a segment's length is capped.
    With a ``precision`` of ``"single"``, ``x`` is rounded to float32, as a solver's sums may be.
    """

    x: Data
    kernel: Kernel
    n_segments: int | None = None
    penalty: float | None = None
    min_size: int = 1
    layout: Layout | None = field(default=None, kw_only=True)
    max_size: int | None = field(default=None, kw_only=True)
    precision: Precision = field(default="double", kw_only=True)

    @overload
    def __init__(
        self: Problem[Numbers],
        x: SeriesLike,
        kernel: VectorKernel | VectorKernelName,
        n_segments: int | None = None,
        penalty: Number | None = None,
        min_size: int = 1,
        *,
        max_size: int | None = None,
        precision: Precision = "double",
    ) -> None: ...
    @overload
    def __init__(
        self: Problem[Values],
        x: SeriesLike,
        kernel: KernelLike,
        n_segments: int | None = None,
        penalty: Number | None = None,
        min_size: int = 1,
        *,
        layout: Layout | None = None,
        max_size: int | None = None,
        precision: Precision = "double",
    ) -> None: ...
    def __init__(
        self,
        x: SeriesLike,
        kernel: KernelLike,
        n_segments: int | None = None,
        penalty: Number | None = None,
        min_size: int = 1,
        *,
        layout: Layout | None = None,
        max_size: int | None = None,
        precision: Precision = "double",
    ) -> None:
        kernel, series = as_kernel(kernel), as_series(x)
        if checked_precision(precision) == "single" and _is_numeric(series, kernel):
            series = as_series(_in_float32(series.matrix))
        request = check_request(len(series), n_segments, penalty, min_size, max_size)
        own = _own_copy(series, kernel) if layout is None else laid_out(series.matrix, layout)
        if precision == "single" and layout is None and isinstance(own, np.ndarray):
            own = own.astype(np.float32)
        object.__setattr__(self, "x", own)
        object.__setattr__(self, "precision", precision)
        object.__setattr__(self, "layout", layout)
        object.__setattr__(self, "kernel", fitted(kernel, series))
        object.__setattr__(self, "n_segments", request.n_segments)
        object.__setattr__(self, "penalty", None if penalty is None else request.penalty)
        object.__setattr__(self, "min_size", request.sizes.min_size)
        object.__setattr__(self, "max_size", None if max_size is None else int(max_size))

    @property
    def n(self) -> int:
        """The number of observations."""
        return len(self.x)

    @property
    def arguments(self) -> Arguments:
        """The keyword arguments that `kcp_ref.detect` and `verify` take for this problem."""
        arguments: Arguments
        if self.n_segments is None:
            arguments = {"penalty": self.penalty or 0.0, "min_size": self.min_size}
        else:
            arguments = {"n_segments": self.n_segments, "min_size": self.min_size}
        if self.max_size is not None:
            arguments["max_size"] = self.max_size
        return arguments

    def to_dict(self) -> Json:
        """The problem as JSON has it, in the test vectors and the solver protocol."""
        x = self.x.tolist() if isinstance(self.x, np.ndarray) else list(self.x)
        asked = {"n_segments": self.n_segments, "penalty": self.penalty, "min_size": self.min_size}
        if self.max_size is not None:
            asked["max_size"] = self.max_size
        precision = {"precision": "single"} if self.precision == "single" else {}
        return {"x": x, "kernel": to_dict(self.kernel), **asked, **precision}

    @classmethod
    def from_dict(cls, record: Json) -> Problem:
        """The inverse of `to_dict`."""
        try:
            asked = [record[name] for name in ("n_segments", "penalty", "min_size")]
            parameters = dict(record["kernel"])
            kernel = from_name(parameters.pop("name"), **parameters)
            cap, precision = record.get("max_size"), record.get("precision", "double")
            return cls(record["x"], kernel, *asked, max_size=cap, precision=precision)
        except KeyError as error:
            raise InputError(f"a problem needs the field {error}") from None

    def __repr__(self) -> str:
        x = self.x
        if isinstance(x, np.ndarray):
            x = (x[:, 0] if x.shape[1] == 1 else x).tolist()
        arguments = "".join(f", {name}={value!r}" for name, value in self.arguments.items())
        if self.layout is not None:
            arguments += f", layout={self.layout!r}"
        if self.precision == "single":
            arguments += ", precision='single'"
        return f"Problem({x!r}, {self.kernel!r}{arguments})"


def sizes_of(problem: Problem) -> Sizes:
    """The lengths that its segments may have."""
    return Sizes(problem.min_size, min(problem.max_size or problem.n, problem.n))


def checked_precision(precision: Precision) -> Precision:
    """``precision``, if there is such a one."""
    if precision not in ("double", "single"):
        raise InputError(f"precision must be 'double' or 'single', not {precision!r}")
    return precision


def _in_float32(matrix: Floats) -> Numbers:
    if (largest := np.abs(matrix).max()) > np.finfo(np.float32).max:
        raise InputError(f"x holds {largest:g}, which overflows single precision; rescale the data")
    return matrix.astype(np.float32)


def column_count(problem: Problem) -> int:
    """0 for strings, and for a Gram matrix, whose columns are the points."""
    has_columns = isinstance(problem.x, np.ndarray) and problem.kernel.name != "precomputed"
    return np.shape(problem.x)[1] if has_columns else 0


def _is_numeric(series: Series, kernel: Kernel) -> bool:
    if isinstance(kernel, Delta):
        values = (value for item in series for value in entries(item))
        is_floats = getattr(series.values, "dtype", None) in (np.float64, np.float32)
        return is_floats or all(isinstance(value, float) for value in values)
    return isinstance(kernel, VectorKernel | Precomputed)


def _own_copy(series: Series, kernel: Kernel) -> Floats | list[Observation]:
    """The observations as a C-ordered matrix if they are numbers, and otherwise as a list."""
    if not _is_numeric(series, kernel):
        return list(series)
    # A Gram matrix in single precision keeps its type, which says how much rounding to allow.
    single = isinstance(kernel, Precomputed) and getattr(series.values, "dtype", None) == np.float32
    return np.array(series.matrix, "f4" if single else "f8", order="C")


Solver: TypeAlias = Callable[[Problem], Breakpoints | Answer]
"""Returns the breakpoints, ending in n. Raises NotImplementedError for what it does not offer."""


class Changes(TypedDict, total=False):
    """Some fields of a problem, for `dataclasses.replace`."""

    x: Values
    kernel: Kernel
    n_segments: int | None
    penalty: float | None
    min_size: int
    max_size: int | None
