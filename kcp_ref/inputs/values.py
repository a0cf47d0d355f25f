"""What one observation is: a number, a row, or a gap."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from kcp_ref.errors import InputError, MissingValueError
from kcp_ref.inputs.types import Flags, Observation, Values

NUMERIC_KINDS = "biuf"


def is_number(value: object) -> bool:
    """Whether ``value`` is a scalar number, complex ones included."""
    if isinstance(value, np.timedelta64):
        return False
    return isinstance(value, numbers.Number | np.bool_)


def is_numeric_array(values: object) -> bool:
    """Whether ``values`` is an array whose type holds only real numbers."""
    return isinstance(values, np.ndarray) and values.dtype.kind in NUMERIC_KINDS


def is_row(value: object) -> bool:
    """Whether ``value`` is an observation with several entries."""
    if isinstance(value, str | float | int):
        return False
    return isinstance(value, list | tuple) or (hasattr(value, "__array__") and np.ndim(value) > 0)


def entries(item: Observation) -> list[Observation]:
    """The scalars of one observation."""
    if not is_row(item):
        return [item]
    return [value for part in item for value in entries(part)]


def is_missing(value: object) -> bool:
    """Whether a scalar is None, NaN, NaT, pandas' NA or masked."""
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return True
    if isinstance(value, Decimal):
        return value.is_nan()
    return isinstance(value, float | complex | np.generic) and bool(value != value)


def missing_rows(values: Values) -> Flags:
    """For each observation, whether any of its entries is missing."""
    if is_numeric_array(values):
        return np.asarray(np.isnan(values).reshape(len(values), -1).any(axis=1))
    return np.array([any(map(is_missing, entries(item))) for item in values])


def gaps_by_column(values: Values, names: Sequence[str] | None) -> str:
    """The columns with most missing values, as the end of a sentence; empty, with no columns."""
    if not isinstance(values, np.ndarray) or values.ndim != 2:
        return ""
    counts = np.array([missing_rows(column).sum() for column in values.T])
    worst = [c for c in np.argsort(-counts, kind="stable")[:5].tolist() if counts[c]]
    return ": " + ", ".join(f"{names[c] if names else c!r} lacks {counts[c]}" for c in worst)


def no_full_row(values: Values, names: Sequence[str] | None) -> InputError:
    """The refusal of a series in which every row has a missing value."""
    problem = "every row has a missing value, so no data remain"
    if isinstance(values, np.ndarray) and values.ndim == 2 and values.shape[1] > 1:
        problem += f"; leave out a column{gaps_by_column(values, names)}"
    return InputError(problem)


def refuse_gap(value: object, place: str) -> None:
    """Refuse a scalar that is missing or infinite."""
    if is_missing(value):
        raise MissingValueError(
            f"{place} is missing ({value}); fill it in, or pass missing='drop' to detect "
            "to leave such rows out"
        )
    if isinstance(value, float | np.floating | Decimal) and abs(value) == math.inf:
        raise InputError(f"{place} is infinite ({value}); every value must be finite: remove it")
