"""Checks of scalar arguments, worded once."""

import importlib
import math
import numbers
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from types import ModuleType

import numpy as np

from kcp_ref import limits
from kcp_ref.errors import InputError, InputTypeError, LimitError


def whole_number(name: str, value: object, minimum: int = 1) -> int:
    """``value`` as a plain int. A bool or a float is refused, since it is usually a slip."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputTypeError(f"{name} must be an integer, not {value!r}; pass an int")
    if int(value) < minimum:
        raise InputError(f"{name} must be at least {minimum}, not {value}")
    return int(value)


def finite_number(name: str, value: object) -> float:
    """``value`` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputTypeError(f"{name} must be a real number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{name} must be finite, not {number}")
    return number


def positive_number(name: str, value: object, *, or_zero: bool = False) -> float:
    """``value`` as a finite float above zero, or at least zero."""
    number = finite_number(name, value)
    if number < 0 or (number == 0 and not or_zero):
        rule = "zero or more" if or_zero else "greater than zero"
        raise InputError(f"{name} must be {rule}, not {number}")
    return number


def finite_numbers(name: str, values: Iterable[object]) -> tuple[float, ...]:
    """``values`` as finite floats."""
    if isinstance(values, str | bytes | Set | Mapping) or not np.iterable(values):
        raise InputTypeError(f"{name} must be a list of numbers, not {values!r}")
    return tuple(finite_number(f"each of {name}", value) for value in values)


def positive_numbers(name: str, values: Iterable[object]) -> tuple[float, ...]:
    """``values`` as finite floats above zero."""
    return tuple(positive_number(f"each of {name}", v) for v in finite_numbers(name, values))


def missing_option(missing: object) -> None:
    """Refuse an unknown way of treating missing values."""
    if missing not in ("error", "drop"):
        raise InputError(f"missing must be 'error' or 'drop', not {missing!r}")


def within_limit(size: int, limit_name: str, what: str, remedy: str) -> None:
    """Refuse a ``size`` past the named entry of `kcp_ref.limits`."""
    limit = getattr(limits, limit_name)
    if size > limit:
        shown = f"{size:,}" if size < 10**18 else f"about 10^{math.log10(size):.0f}"
        raise LimitError(
            f"{shown} {what} is past the limit of {limit:,} (kcp_ref.limits.{limit_name}); {remedy}"
        )


def optional_module(name: str, extra: str) -> ModuleType:
    """Import a package of one of the extras, or say how to install it."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(
            f"this needs {name.partition('.')[0]}, which comes with the '{extra}' extra: "
            f'in a clone of kcp-ref, run pip install ".[{extra}]"'
        ) from error
