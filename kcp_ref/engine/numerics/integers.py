"""Doubles as Python's integers, whose sums are exact however far apart their sizes are."""

from fractions import Fraction

import numpy as np

from kcp_ref.inputs.types import Floats, Numbers

_BITS = 1074 + 53
"""The unit is 2⁻¹¹²⁷: the smallest double is 2⁻¹⁰⁷⁴, and each is written with 53 bits."""


def as_integers(values: Floats) -> Numbers:
    """How many units each of the doubles is, exactly."""
    mantissas, exponents = np.frexp(values)
    digits = np.ldexp(mantissas, 53).astype(np.int64).astype(object)
    return np.asarray(digits << (exponents - 53 + _BITS).astype(object))


def as_integer(value: Fraction) -> int:
    """The same for one number."""
    return int(value * 2**_BITS)
