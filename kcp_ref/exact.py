"""Exact arithmetic: fractions, with ``exp`` and ``sqrt`` rounded far below double precision."""

import math
import numbers
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import SupportsFloat

DIGITS = 60

TIE = Fraction(1, 10 ** (DIGITS - 15))
"""Criteria that agree to this relative precision are tied: only the rounding here parts them."""


def fraction(value: SupportsFloat) -> Fraction:
    """The exact value of an int, a float, a decimal or a NumPy scalar."""
    if isinstance(value, numbers.Integral):
        return Fraction(int(value))
    if hasattr(value, "as_integer_ratio"):
        return Fraction(*value.as_integer_ratio())
    return Fraction(float(value))


def exp_of_minus(z: Fraction) -> Fraction:
    """e^(−z) for z ≥ 0, close enough that 1 − e^(−z) is right to `DIGITS` digits."""
    if z == 0:
        return Fraction(1)
    if z > 3 * DIGITS:
        return Fraction(0)
    leading_zeros = max(0, z.denominator.bit_length() - z.numerator.bit_length()) // 3
    with localcontext(prec=DIGITS + leading_zeros + 5):
        return Fraction((-Decimal(z.numerator) / Decimal(z.denominator)).exp())


def sqrt(z: Fraction, digits: int = DIGITS) -> Fraction:
    """√z: exact where it is rational, and otherwise right to ``digits`` digits."""
    top, bottom = math.isqrt(z.numerator), math.isqrt(z.denominator)
    if top * top == z.numerator and bottom * bottom == z.denominator:
        return Fraction(top, bottom)
    with localcontext(prec=digits + 5):
        return Fraction((Decimal(z.numerator) / Decimal(z.denominator)).sqrt())
