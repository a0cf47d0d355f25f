"""From numbers of any type to a matrix of doubles, losing nothing."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.exact import fraction
from kcp_ref.inputs.types import Floats, Observation, Values
from kcp_ref.inputs.values import NUMERIC_KINDS, is_number, is_row, refuse_gap


def to_matrix(values: Values) -> Floats:
    """The observations as the rows of a matrix of finite doubles. It may be ``values`` itself."""
    array = values if isinstance(values, np.ndarray) else _plain_array(values)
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


def _plain_array(items: list[Observation]) -> NDArray[Any]:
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


def _as_double(value: Observation, index: tuple[int, ...]) -> float:
    if type(value) in (int, float) and abs(value) < 2**53:
        return float(value)
    place = "x" + "".join(f"[{i}]" for i in index)
    refuse_gap(value, place)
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
