"""Turn what users hold into a matrix of doubles or a list of objects, losing nothing."""

import math
import numbers
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kcp_ref._checks import within_limit
from kcp_ref._exact import fraction
from kcp_ref.errors import InputError, InputTypeError, MissingValueError

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Series: TypeAlias = NDArray[Any] | list[Any]
"""Observations along the first axis: an array where they fit one, else a list."""

NUMERIC_KINDS = "biuf"


def as_series(x: Any) -> Series:
    """``x`` with its container (pandas, a mask, an iterator) taken off, and its values intact."""
    if isinstance(x, str | bytes):
        raise InputTypeError(
            f"x is the single string {x[:30]!r}, not a series; pass list(x) for its characters, "
            "or read a file with kcp_ref.tables.read"
        )
    if isinstance(x, Mapping | Set):
        raise InputTypeError(f"x is a {type(x).__name__}, not a series in order; pass a list")
    if isinstance(x, np.ma.MaskedArray):
        x = np.where(np.ma.getmaskarray(x), np.array(None), x.data.astype(object))
    elif hasattr(x, "iloc"):
        parts = [part for _, part in x.items()] if x.ndim == 2 else [x]
        # NumPy would bring pandas' columns to one dtype, and round large integers on the way.
        dtypes = {part.dtype for part in parts}
        if len(dtypes) != 1 or not isinstance(dtypes.pop(), np.dtype):
            x = x.to_numpy(dtype=float if all(map(_fits_doubles, parts)) else object)
    series: Series
    if hasattr(x, "__array__") and np.ndim(x) > 0:
        series = np.asarray(x)
        if series.dtype.names:
            series = series.tolist()
    elif isinstance(x, Iterable) and not hasattr(x, "__array__"):
        series = list(x)
    else:
        raise InputTypeError(f"x must be a series of observations, not {x!r}; pass a list")
    if len(series) == 0 or getattr(series, "size", 1) == 0:
        raise InputError("x holds no data; pass at least one observation")
    within_limit(len(series), "MAX_POINTS", "observations", "split the series, or average blocks")
    within_limit(getattr(series, "size", 0), "MAX_VALUES", "values", "use fewer rows or columns")
    return series


def _fits_doubles(column: Any) -> bool:
    if not isinstance(column.dtype, np.dtype) or column.dtype.kind not in NUMERIC_KINDS:
        return False
    if column.dtype.kind in "iu":
        return bool((column.astype(float).abs() < 2**53).all())
    return column.dtype.itemsize <= 8


def is_number(value: object) -> bool:
    """Whether ``value`` is a scalar number, complex ones included."""
    if isinstance(value, np.timedelta64):
        return False
    return isinstance(value, numbers.Number | np.bool_)


def is_row(value: object) -> bool:
    """Whether ``value`` is an observation with several entries."""
    if isinstance(value, str | float | int):
        return False
    return isinstance(value, list | tuple) or (hasattr(value, "__array__") and np.ndim(value) > 0)


def entries(item: Any) -> list[Any]:
    """The scalars of one observation."""
    if not is_row(item):
        return [item]
    return [value for part in item for value in entries(part)]


def is_missing(value: Any) -> bool:
    """Whether a scalar is None, NaN, NaT, pandas' NA or masked."""
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return True
    if isinstance(value, Decimal):
        return value.is_nan()
    return isinstance(value, float | complex | np.generic) and bool(value != value)


def missing_rows(series: Series) -> NDArray[np.bool_]:
    """For each observation, whether any of its entries is missing."""
    if isinstance(series, np.ndarray) and series.dtype.kind in NUMERIC_KINDS:
        return np.asarray(np.isnan(series).reshape(len(series), -1).any(axis=1))
    return np.array([any(map(is_missing, entries(item))) for item in series])


def as_objects(x: Any) -> list[Any]:
    """The observations as a list, none of them missing or infinite."""
    items = list(as_series(x))
    for i, item in enumerate(items):
        if type(item) is str or (type(item) is np.ndarray and _is_finite_array(item)):
            continue
        for j, value in enumerate(entries(item)):
            _refuse_gap(value, f"x[{i}][{j}]" if is_row(item) else f"x[{i}]")
    return items


def _is_finite_array(item: NDArray[Any]) -> bool:
    return item.dtype.kind in NUMERIC_KINDS and bool(np.isfinite(item).all())


def as_matrix(x: Any) -> Floats:
    """The observations as the rows of a matrix of finite doubles. It may be ``x`` itself."""
    series = as_series(x)
    array = series if isinstance(series, np.ndarray) else _plain_array(series)
    if array.ndim == 1 and array.dtype == object and any(map(is_row, array)):
        array = _plain_array(list(array))
    if array.ndim > 2:
        raise InputError(
            f"x has shape {array.shape}, but numbers come as (n,) or (n, columns); "
            "flatten each observation with x.reshape(len(x), -1)"
        )
    if array.size == 0:
        raise InputError("x holds no data: its rows are empty")
    if array.dtype.kind in NUMERIC_KINDS:
        with np.errstate(over="ignore"):
            matrix = array.astype(np.float64, copy=False)
        doubtful = ~np.isfinite(matrix)
        if array.dtype.kind in "iu":
            doubtful |= np.abs(matrix) >= 2.0**53
        elif array.dtype.itemsize > 8:
            doubtful |= matrix != array
        for index in np.argwhere(doubtful):
            _as_double(array[tuple(index)], tuple(index))
        rounded = bool(doubtful.any())
    else:
        matrix = np.empty(array.shape)
        for place, value in np.ndenumerate(array):
            matrix[place] = _as_double(value, place)
        rounded = not all(isinstance(value, int | float) for value in array.flat)
    matrix = matrix.reshape(len(matrix), -1)
    if rounded:
        _refuse_lost_digits(array.reshape(matrix.shape), matrix)
    return matrix


def _refuse_lost_digits(array: NDArray[Any], matrix: Floats) -> None:
    """Fractions, decimals and long doubles may be rounded only where that hides no difference."""
    for c in range(matrix.shape[1]):
        exact, doubles = [fraction(value) for value in array[:, c]], matrix[:, c].tolist()
        allowed = (max(exact) - min(exact)) / 2**40
        seen: dict[float, Fraction] = {}
        for i, (value, double) in enumerate(zip(exact, doubles, strict=True)):
            # Decimal("0.1") is not a double, yet the nearest double prints as it.
            close = abs(value - Fraction(double)) <= allowed or value == Fraction(repr(double))
            if seen.setdefault(double, value) != value or (allowed and not close):
                raise _lost_digits(f"x[{i}]", array[i, c])


def _lost_digits(place: str, value: object) -> InputTypeError:
    return InputTypeError(
        f"{place} holds {value!r}, which would lose digits as a double; subtract a common "
        "offset, or convert to float yourself to accept the rounding"
    )


def _plain_array(items: list[Any]) -> NDArray[Any]:
    """An array of the items: of doubles if all are floats already, else of the objects."""
    if all(type(item) is float for item in items):
        return np.array(items)
    shapes = [len(item) if is_row(item) else None for item in items]
    for i, shape in enumerate(shapes):
        if shape != shapes[0]:
            sizes = ["a single value" if s is None else f"{s} values" for s in (shape, shapes[0])]
            raise InputError(
                f"the rows are ragged: x[{i}] has {sizes[0]} but x[0] has {sizes[1]}; "
                "give every observation the same columns"
            )
    # Listing a masked row keeps its mask, which np.array would drop.
    return np.array(items if shapes[0] is None else [list(row) for row in items], dtype=object)


def _refuse_gap(value: Any, place: str) -> None:
    if is_missing(value):
        raise MissingValueError(
            f"{place} is missing ({value}); fill it in, or pass missing='drop' to detect "
            "to leave such rows out"
        )
    if isinstance(value, float | np.floating | Decimal) and abs(value) == math.inf:
        raise InputError(f"{place} is infinite ({value}); every value must be finite: remove it")


def _as_double(value: Any, index: tuple[int, ...]) -> float:
    if type(value) in (int, float) and abs(value) < 2**53:
        return float(value)
    place = "x" + "".join(f"[{i}]" for i in index)
    _refuse_gap(value, place)
    if not is_number(value):
        raise InputTypeError(
            f"{place} is {value!r}, not a number; convert or remove it, or use a kernel for "
            "such data: Delta for categories, Spectrum for strings, Custom for other objects"
        )
    if isinstance(value, complex | np.complexfloating):
        raise InputTypeError(
            f"{place} is complex ({value}), and its imaginary part would be lost; "
            "pass the real and imaginary parts as two columns"
        )
    exact = fraction(value)
    try:
        double = float(exact)
    except OverflowError:
        raise InputError(f"{place} overflows double precision; rescale the data") from None
    if exact.denominator == 1 and exact != Fraction(double):
        raise _lost_digits(place, value)
    return double
