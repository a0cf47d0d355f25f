"""Finding the periods of a series.

A cycle is a peak that stands far out of the spectrum. The peak may be any harmonic, so its
multiples are tried as the period. Equal steps make a peak too, so the cycle must also explain the
series better than its segments do, by the Bayesian information criterion (BIC).
"""

import math
from functools import partial

import numpy as np

from kcp_ref.inputs.cells import kind_of
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.segmentation import Segmentation
from kcp_ref.tables.frames import timeline_of_labels
from kcp_ref.transforms.harmonics import SHORT_PERIOD, fit_cycles, waves, without_cycles
from kcp_ref.transforms.regression import Fit, fit_given, in_units, steps_alone, with_jumps
from kcp_ref.transforms.spectrum import FEWEST_CYCLES, Spectrum, highest_peak, period_behind
from kcp_ref.transforms.trend import line, line_beside

_DAY, _CYCLES_IN_DAYS = 86_400, (1, 7, 365.25)
_DATES_FOR_THE_STEP = 2_000

FEWEST_ROWS = 16
"""Fewer have too few frequencies for a peak to stand out of."""

NEAR_THE_CALENDAR = 0.25
"""A period that drifts from the calendar's by under this many cycles, over the series, is that."""

FEWEST_TRIED, MOST_TRIED = 6, 300_000
"""A period is judged on so many harmonics, or more while harmonics times rows stay within this."""

NEWTON_STEPS = 2
"""From within a hundredth of a cycle, each doubles the digits."""


def periods_of(
    series: Series, tau: Segmentation | None = None, *, is_expected: bool = False
) -> tuple[float, ...]:
    """Up to two periods, beside the changes τ if they are known, and otherwise the clear jumps.

    A period of the calendar need not beat the segments. Nor need the first, if one ``is_expected``.
    """
    values, t = in_units(series.matrix)[0], series.rows
    if len(t) < FEWEST_ROWS:
        return ()
    calendar = _calendar_periods(series)
    first = _next_period(values, t, tau, calendar, (), is_expected=is_expected)
    if first is None:
        return ()
    # With no dates, seven times a period may well be a week of days. τ may have cut up that cycle.
    rest, calendar = without_cycles(values, t, (first,)), calendar or (7 * first,)
    second = _next_period(rest, t, None, calendar, (first,), is_expected=False)
    return (first,) if second is None else (min(first, second), max(first, second))


def _next_period(
    values: Floats,
    t: Indices,
    tau: Segmentation | None,
    calendar: tuple[float, ...],
    known: tuple[float, ...],
    *,
    is_expected: bool,
) -> float | None:
    calendar = tuple(each for each in calendar if holds_enough(t, each) and each not in known)
    plain = line_beside(tau, values, t)
    if peak := _strongest_cycle(values, t, plain, calendar, known):
        c, rough, count = peak
        for period in calendar:
            if abs(1 / period - 1 / rough) * np.ptp(t) < NEAR_THE_CALENDAR:
                return period
        period, bic = _best_period(values[:, [c]], t, rough, count, plain.tau)
        if is_expected or bic < min(plain.bic(c), steps_alone(values[:, [c]]).bic(0)):
            return period if holds_enough(t, period) else None
    # A few repeats of a jagged cycle, such as three years of sales, fill the whole spectrum.
    short_periods, p = [each for each in calendar if each <= SHORT_PERIOD], values.shape[1]
    for period in short_periods:
        found = fit_cycles(plain.tau, values, t, {period: int(period / 2)})
        if max(plain.bic(c) - found.bic(c) for c in range(p)) > 2 * math.log(len(t) * p):
            return period
    return None


def holds_enough(t: Indices, period: float) -> bool:
    """Whether these rows span enough cycles. Two years of days are a row short of it."""
    return bool(np.ptp(t) + 2 >= FEWEST_CYCLES * period)


def _strongest_cycle(
    values: Floats, t: Indices, plain: Fit, calendar: tuple[float, ...], known: tuple[float, ...]
) -> tuple[int, float, int] | None:
    """Its column, roughly its period, and its count of harmonics."""
    # A large step or an outlier may hide any cycle. But the plain fit may itself have taken a
    # square wave for segments, or regular spikes for outliers.
    views = [plain.residuals]
    if plain.tau.n_segments > 1 or (plain.cleaned != values).any():
        whole = line_beside(Segmentation([0, len(t)]), values, t)
        views.append(whole.residuals + (values - whole.cleaned))
    cycles = []
    for residuals in views:
        for column, residual in enumerate(residuals.T):
            spectrum = Spectrum(residual, t)
            if peak := highest_peak(spectrum, values.size, calendar, known):
                height, frequency = peak
                cycles.append((height, column, *period_behind(spectrum, frequency, calendar)))
    return max(cycles)[1:] if cycles else None


def _best_period(
    column: Floats,
    t: Indices,
    rough: float,
    count: int,
    tau: Segmentation,
) -> tuple[float, float]:
    """The period near a rough one that fits best, and its BIC."""
    count = min(count, max(FEWEST_TRIED, MOST_TRIED // len(t)))

    def fit(period: float, tau: Segmentation) -> Fit:
        return fit_cycles(tau, column, t, {period: count})

    fits = [with_jumps(partial(fit, rough), len(t)), fit(rough, tau)]
    tau = min(fits, key=lambda each: each.bic(0)).tau
    period = _polished(rough, count, column, t, tau)
    # In the BIC, a free period counts as two terms, and a whole number as one.
    terms = {period: 2, float(round(period)): 1}
    scores = {each: fit(each, tau).bic(0) + terms[each] * math.log(len(t)) for each in terms}
    period = min(scores, key=lambda each: scores[each])
    return period, scores[period]


def _polished(period: float, count: int, values: Floats, t: Indices, tau: Segmentation) -> float:
    """Gauss and Newton's method: the season's derivative in its frequency joins the terms."""
    j = np.arange(1, count + 1)
    for _ in range(NEWTON_STEPS):
        terms = np.hstack([line(t), waves(t, period, count)])
        a, b = np.split(fit_given(tau, values, terms).weights[1:, 0], 2)
        derivative = 2 * np.pi * line(t)[:, 0] * (terms[:, 1:] @ np.concatenate([j * b, -j * a]))
        size = float(np.abs(derivative).max()) or 1.0
        shift = fit_given(tau, values, np.column_stack([terms, derivative / size])).weights[-1, 0]
        period = 1 / (1 / period + float(np.clip(shift / size, -0.1, 0.1)) / np.ptp(t))
    return float(max(period, 2))


def _calendar_periods(series: Series) -> tuple[float, ...]:
    """How many rows make a day, a week and a year, if the labels are dates and two of it fit."""
    labels = series.names.labels
    if labels is None or kind_of(str(labels[0])) != "time":
        return ()
    timeline = timeline_of_labels(labels[:_DATES_FOR_THE_STEP])
    if timeline is None or timeline.direction == "neither" or timeline.repeats:
        return ()
    rows = np.flatnonzero(~np.isnan(timeline.times))
    days = float(np.ptp(timeline.times[rows])) / max(int(np.ptp(rows)), 1) / _DAY
    periods = [float(length / days) for length in _CYCLES_IN_DAYS if days > 0]
    # Months and working days are of uneven length.
    periods = [round(period) if abs(period - round(period)) < 0.1 else period for period in periods]
    return tuple(float(period) for period in periods if 2 <= period <= len(series) / 2 + 0.5)
