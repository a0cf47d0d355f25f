"""Names for the kinds of value that the package takes and gives."""

import typing
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, Protocol, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kcp_ref.inputs.table import Table

if TYPE_CHECKING:
    from typing_extensions import TypeVar as TypeVar
else:

    def TypeVar(name: str, *, default: object, **options: object) -> object:
        """Before Python 3.13 a type variable takes no default, which only a type checker needs."""
        return typing.TypeVar(name, **options)


__all__ = ["Number", "SeriesLike"]

Number: TypeAlias = float | Fraction
"""A number of the theory: a float, or a fraction where the arithmetic is exact."""

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Fractions: TypeAlias = NDArray[np.object_]
Numbers: TypeAlias = NDArray[Any]
"""An array of doubles, or of fractions: the input decides which."""

Observation: TypeAlias = Any
"""One X_i. A kernel may be defined on any set, so this really may be any object."""

Values: TypeAlias = NDArray[Any] | list[Observation]
"""Observations along the first axis: an array where they fit one, else a list."""

Json: TypeAlias = dict[str, Any]
"""A JSON object. docs/formats.md gives the fields of each."""

Missing: TypeAlias = Literal["error", "drop"]


class ArrayLike(Protocol):
    """A NumPy array, or anything that gives one, such as a pandas Series or DataFrame."""

    def __array__(self) -> NDArray[Any]: ...


class ListLike(Protocol):
    """A sequence that is not a single string: a string cannot be asked if it holds any object."""

    def __contains__(self, value: object, /) -> bool: ...
    def __iter__(self) -> Iterator[object]: ...
    def count(self, value: Observation, /) -> int: ...


SeriesLike: TypeAlias = (
    ArrayLike
    | ListLike
    | Table
    | Iterator[object]
    | Iterable[SupportsFloat | ListLike | ArrayLike | None]
)
"""X_1, …, X_n: an array, a pandas object, a `tables.Table`, or a list or iterator of anything."""
