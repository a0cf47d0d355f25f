"""Finding the periods of a series.

A cycle is a peak that stands far out of the spectrum. The peak may be any harmonic, so its
multiples are tried as the period. Equal steps make a peak too, so the cycle must also explain the
series better than its segments do, by the Bayesian information criterion (BIC).
"""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.segmentation import Segmentation
from kcp_ref.tables.frames import calendar_periods
from kcp_ref.transforms.base import less
from kcp_ref.transforms.harmonics import Spectrum, waves
from kcp_ref.transforms.regression import ROUNDS, Fit, fit_given, in_units, steps_alone, with_jumps
from kcp_ref.transforms.trend import line, line_beside

MOST_CYCLES = 2
FEWEST_ROWS = 16

FEWEST_CYCLES, FEWEST_TO_FIND = 2, 3
"""Repeats that a period needs if it is given or in the calendar, and if it is searched for."""

PEAK = 7.0
"""A peak is this, and 2·log of the values' count, times the noise. The noise is only estimated."""

OVER_SLOWER = 4.0
"""A peak is also this many times the power at lower frequencies, which a smooth curve's is not."""

MOST_MULTIPLE, PARSIMONY = 32, 1 / 3
"""m times the peak's period must explain m to this power times as much. So a day and a week, of
which the week alone would explain a little more, stay two cycles."""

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


def without_cycles(values: Floats, t: Indices, periods: tuple[float, ...]) -> Floats:
    """The values less a quick fit of these cycles."""
    if not periods:
        return values
    counts = harmonics_needed(values, t, periods)
    found = with_jumps(partial(fit_cycles, values=values, t=t, counts=counts), len(t))
    return less(values, found.background - line(t) @ found.weights[:1])


def fit_cycles(tau: Segmentation, values: Floats, t: Indices, counts: Mapping[float, int]) -> Fit:
    """The terms are a line, and then for each period its count of harmonics."""
    terms = [waves(t, period, count) for period, count in counts.items()]
    return fit_given(tau, values, np.hstack([line(t), *terms]))


def harmonics_needed(values: Floats, t: Indices, periods: tuple[float, ...]) -> dict[float, int]:
    """For each period, as many harmonics as any column shows. Strong ones may hide weak ones."""
    counts = dict.fromkeys(periods, 0)
    residuals = fit_cycles(Segmentation([0, len(t)]), values, t, counts).residuals
    for _ in range(ROUNDS):
        spectra, before = [Spectrum(column, t) for column in residuals.T], counts
        counts = {
            period: max(
                count, *(int(s.harmonics(np.array([period]), count)[1][0]) for s in spectra)
            )
            for period, count in before.items()
        }
        if counts == before:
            break
        fit = partial(fit_cycles, values=values, t=t, counts=counts)
        residuals = with_jumps(fit, len(t)).residuals
    return counts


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
    bar, cycles = PEAK + 2 * math.log(values.size), []
    for residuals in views:
        for column, residual in enumerate(residuals.T):
            spectrum = Spectrum(residual, t)
            if peak := _highest_peak(spectrum, bar, calendar, known):
                height, frequency = peak
                cycles.append((height, column, *_period_behind(spectrum, frequency, calendar)))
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


def _highest_peak(
    spectrum: Spectrum, bar: float, calendar: tuple[float, ...], known: list[float]
) -> tuple[float, float] | None:
    """Its height over the noise, and its frequency."""
    cycles = spectrum.frequencies * spectrum.span
    is_open = cycles >= FEWEST_TO_FIND - 0.25
    for period in calendar:
        is_open |= np.abs(cycles - spectrum.span / period) < 0.25
    for period in known:
        # A cycle whose size varies leaves power right beside its harmonics.
        spacing = spectrum.span / period
        is_open &= np.abs(cycles - spacing * np.maximum(1, np.round(cycles / spacing))) > 1.5
    power = spectrum.power
    is_open[1:] &= power[1:] >= power[:-1]
    is_open[:-1] &= power[:-1] >= power[1:]
    top = int(np.where(is_open, spectrum.ratios, 0).argmax())
    if not is_open[top] or spectrum.ratios[top] < bar:
        return None
    slower = power[(cycles >= cycles[top] / 2 - 0.25) & (cycles <= cycles[top] - 0.75)]
    if power[top] < OVER_SLOWER * np.median(slower):
        return None
    return float(spectrum.ratios[top]), float(spectrum.frequencies[top])


def _period_behind(
    spectrum: Spectrum, frequency: float, calendar: tuple[float, ...]
) -> tuple[float, int]:
    """The period of which a peak is a harmonic, roughly; and its count of harmonics."""
    nearby = np.minimum(frequency + np.linspace(-0.25, 0.25, 41) / spectrum.span, 0.5)
    longest = max(spectrum.span / (FEWEST_TO_FIND - 0.25), *calendar, 0)
    multiples = range(1, int(np.clip(longest * nearby[-1], 1, MOST_MULTIPLE)) + 1)
    periods = np.outer(multiples, 1 / nearby)
    gains, counts = (each.reshape(periods.shape) for each in spectrum.harmonics(periods.ravel()))
    multiple = int((gains.max(axis=1) / np.power(multiples, PARSIMONY)).argmax())
    best = multiple, gains[multiple].argmax()
    return float(periods[best]), int(counts[best])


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
