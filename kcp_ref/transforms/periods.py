"""Finding the periods of a series.

A cycle is a peak that stands far out of the spectrum. The peak may be any harmonic, so its
multiples are tried as the period. Equal steps make a peak too, so the cycle must also explain the
series better than its segments do, by the Bayesian information criterion (BIC).
"""

import math
from functools import partial

import numpy as np

from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.segmentation import Segmentation
from kcp_ref.tables.frames import calendar_periods
from kcp_ref.transforms.harmonics import fit_cycles, waves, without_cycles
from kcp_ref.transforms.regression import Fit, fit_given, in_units, steps_alone, with_jumps
from kcp_ref.transforms.spectrum import Spectrum, highest_peak, period_behind
from kcp_ref.transforms.trend import line, line_beside

MOST_CYCLES = 2
FEWEST_ROWS = 16

FEWEST_TRIED, MOST_TRIED = 6, 300_000
"""A period is judged on so many harmonics, or more while harmonics times rows stay within this."""

NEWTON_STEPS = 2
"""From within a hundredth of a cycle, each doubles the digits."""


def periods_of(
    series: Series, tau: Segmentation | None = None, *, is_expected: bool = False
) -> tuple[float, ...]:
    """Up to two periods, beside the changes τ if they are known, and otherwise the clear jumps.

    Where a cycle ``is_expected``, the first need not beat the segments.
    """
    values, t = in_units(series.matrix)[0], series.rows
    periods: list[float] = []
    calendar = calendar_periods(series)
    while len(periods) < MOST_CYCLES and len(t) >= FEWEST_ROWS:
        rest = without_cycles(values, t, tuple(periods))
        plain = line_beside(None if periods else tau, rest, t)
        if (peak := _strongest_cycle(rest, t, plain, calendar, periods)) is None:
            break
        column, rough, count = peak
        period, bic = _best_period(rest[:, [column]], t, rough, count, plain.tau, calendar)
        must_win = periods or not is_expected
        if must_win and bic >= min(plain.bic(column), steps_alone(rest[:, [column]]).bic(0)):
            break
        periods.append(period)
    return tuple(sorted(periods))


def _strongest_cycle(
    values: Floats, t: Indices, plain: Fit, calendar: tuple[float, ...], known: list[float]
) -> tuple[int, float, int] | None:
    """Its column, roughly its period, and its count of harmonics."""
    # A large step or an outlier may hide any cycle. But the plain fit may itself have taken a
    # square wave for segments, or regular spikes for outliers.
    views = [plain.residuals]
    if plain.tau.n_segments > 1 or plain.cleaned is not values:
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
    calendar: tuple[float, ...],
) -> tuple[float, float]:
    """The period near a rough one that fits best, and its BIC."""
    count = min(count, max(FEWEST_TRIED, MOST_TRIED // len(t)))

    def fit(period: float, tau: Segmentation) -> Fit:
        return fit_cycles(tau, column, t, {period: count})

    fits = [with_jumps(partial(fit, rough), len(t)), fit(rough, tau)]
    tau = min(fits, key=lambda each: each.bic(0)).tau
    period = _polished(rough, count, column, t, tau)
    # In the BIC, a free period counts as two terms, a whole number as one, the calendar's as none.
    terms = {period: 2, float(round(period)): 1} | dict.fromkeys(calendar, 0)
    scores = {
        each: fit(each, tau).bic(0) + extra * math.log(len(t))
        for each, extra in terms.items()
        if abs(each - period) <= period**2 / len(t)
    }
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
