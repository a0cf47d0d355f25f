"""``"deseason"``: up to two cycles, each a sum of harmonics.

    season(t) = Σ over the periods P, and j = 1, 2, …  a_j·cos(2πjt/P) + b_j·sin(2πjt/P)

It is fitted beside a level for each segment and a line, and the search sees x_t − season(t).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import ClassVar, Self, TypeAlias

import numpy as np

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.arguments import finite_numbers
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Indices, Number, SeriesLike
from kcp_ref.transforms.base import Background, numbers_for
from kcp_ref.transforms.harmonics import fit_cycles, harmonics_needed, waves
from kcp_ref.transforms.periods import FEWEST_ROWS, holds_enough, periods_of
from kcp_ref.transforms.regression import in_units, with_segments
from kcp_ref.transforms.spectrum import FEWEST_CYCLES, FEWEST_TO_FIND
from kcp_ref.transforms.trend import Detrend

Coefficients: TypeAlias = tuple[tuple[float, ...], ...]
"""For one period: a row for each of a_1, a_2, …, b_1, b_2, …, and a column for each column."""


class NoCycleError(InputError):
    """No period was given, and none stands out."""


@dataclass(frozen=True, init=False)
class Deseason(Background):
    """Take off cycles. ``period`` is one or two numbers of rows, and is found if it is left out.

    >>> Deseason().fit([3, 1, 4, 1, 5, 9, 2] * 10).in_words()
    'a cycle of 7 rows'
    """

    name: ClassVar[str] = "deseason"
    period: tuple[float, ...] | None
    """Once it is fitted, always a tuple."""
    coefficients: tuple[Coefficients, ...] | None = field(repr=False)
    trend: Detrend | None
    """A trend to take off as well. ``"auto"`` gives it one where it finds both."""

    def __init__(
        self,
        period: Number | Iterable[Number] | None = None,
        *,
        coefficients: Iterable[Iterable[Iterable[Number]]] | None = None,
        trend: Detrend | None = None,
    ) -> None:
        periods = None if period is None else _checked(period)
        tables = None
        if coefficients is not None:
            tables = tuple(
                tuple(finite_numbers("coefficients", row) for row in table)
                for table in coefficients
            )
            if len(tables) != len(periods or ()):
                raise InputError("coefficients need a table for each period; leave them out")
        if not isinstance(trend, Detrend | None):
            raise InputTypeError(f"trend must be a Detrend or None, not {trend!r}")
        object.__setattr__(self, "period", periods)
        object.__setattr__(self, "coefficients", tables)
        object.__setattr__(self, "trend", trend)

    def fit(self, x: SeriesLike) -> Self:
        series, fitted = numbers_for(self.name, x), self
        if self.coefficients is None:
            periods = self.period or _found_in(series)
            coefficients = _coefficients(series, periods)
            fitted = type(self)(periods, coefficients=coefficients, trend=self.trend)
        if self.trend is not None:
            rest = series.with_values(replace(fitted, trend=None).apply(series))
            fitted = replace(fitted, trend=self.trend.fit(rest))
        return fitted

    def at(self, t: Indices | Sequence[int]) -> Floats:
        if self.period is None or self.coefficients is None:
            raise InputError("this Deseason has no coefficients yet; call its fit first")
        t = np.asarray(t)
        pairs = zip(self.period, self.coefficients, strict=True)
        season = sum(waves(t, period, len(table) // 2) @ table for period, table in pairs)
        return np.asarray(season if self.trend is None else season + self.trend.at(t))

    def in_words(self) -> str:
        cycles = cycles_in_words(self.period or ())
        return cycles if self.trend is None else f"{cycles}, and {self.trend.in_words()}"


def cycles_in_words(periods: tuple[float, ...]) -> str:
    listed = " and ".join(
        f"{period:.6g}" if period % 0.25 == 0 else f"{period:.4g}" for period in periods
    )
    return f"{'a cycle' if len(periods) == 1 else 'cycles'} of {listed} rows"


def _checked(period: Number | Iterable[Number]) -> tuple[float, ...]:
    if isinstance(period, str):
        raise InputTypeError(f"period is a number of rows, such as 7 or 24, not {period!r}")
    periods = finite_numbers("period", period if isinstance(period, Iterable) else [period])
    if not 1 <= len(set(periods)) == len(periods) <= 2 or min(periods) < 2:
        raise InputError(f"period is one or two different numbers of rows, from 2 up; got {period}")
    return periods


def _found_in(series: Series) -> tuple[float, ...]:
    if len(series) < FEWEST_ROWS:
        raise InputError(
            f"{len(series)} rows are too few cycles for a period to be found: that takes "
            f"{FEWEST_ROWS} rows and {FEWEST_TO_FIND} cycles; give the period"
        )
    if not (periods := periods_of(series, is_expected=True)):
        raise NoCycleError(
            "no cycle stands out; if there is one, give its period: Deseason(period), or --period"
        )
    return periods


def _coefficients(series: Series, periods: tuple[float, ...]) -> list[Floats]:
    if not holds_enough(series.rows, max(periods)):
        span = int(np.ptp(series.rows)) + 1
        raise InputError(
            f"too few cycles: {span} rows hold {span / max(periods):.3g} of the "
            f"period {max(periods):g}, and it takes {FEWEST_CYCLES} to tell a season from a change"
        )
    (values, units), t = in_units(series.matrix), series.rows
    counts = harmonics_needed(values, t, periods)
    fit = partial(fit_cycles, values=values, t=t, counts=counts)
    weights = with_segments(fit, len(t)).weights[1:] * units
    return np.split(weights, 2 * np.cumsum(list(counts.values()))[:-1])
