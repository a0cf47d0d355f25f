"""The spectrum of a column: its highest peak, and the harmonics that a period has in it."""

import math

import numpy as np

from kcp_ref.inputs.types import Floats, Indices

OVERSAMPLING = 8
"""Points of the spectrum between two Fourier frequencies. A peak then loses under 2% of itself."""

BAND = 16
"""The noise's power is a median over this many frequencies, or a quarter of those below if more."""

STEEPEST = 1.0
"""Within a band, the noise may fall as the frequency to this power: between white and a walk."""

WORTH_FITTING = 4.0
"""Times the noise's power. Noise alone gives 1 on average, and passes 4 once in 50 times."""

MOST_HARMONICS, MOST_VALUES = 200, 5_000_000
"""Of a cycle, and of rows times harmonics: they bound a fit's time and memory."""

FEWEST_CYCLES, FEWEST_TO_FIND = 2, 3
"""Repeats that a period needs if it is given or in the calendar, and if it is searched for."""

PEAK = 7.0
"""A peak is this, plus twice the log of the count of values, times the estimated noise."""

OVER_SLOWER = 4.0
"""A peak is also this many times the power at lower frequencies, which a smooth curve's is not."""

MOST_MULTIPLE, PARSIMONY = 32, 1 / 3
"""m times the peak's period must explain m to this power times as much. So a day and a week, of
which the week alone would explain a little more, stay two cycles."""


class Spectrum:
    """The periodogram of one column, over the power of the noise nearby.

    A frequency is in cycles a row, so a wave of that frequency has the period 1/frequency.
    """

    def __init__(self, residuals: Floats, t: Indices) -> None:
        self.span = int(np.ptp(t)) + 1
        self._size = _quick_length(OVERSAMPLING * self.span)
        # Zeros in place of missing rows would give a slow drift the cycle of the gaps.
        filled = np.interp(np.arange(t[0], t[-1] + 1), t, residuals)
        self.power = np.square(np.abs(np.fft.rfft(filled, self._size)))
        self.frequencies = np.arange(len(self.power)) / self._size
        self.ratios = self.power / (self._noise() + 1e-300)

    def harmonics(self, periods: Floats, fitted: int = 0) -> tuple[Floats, Indices]:
        """For each period: the most by which its first few harmonics beat the noise, and how few.

        The first ``fitted`` harmonics have been taken off already.
        """
        most = int(np.clip(MOST_VALUES // self.span, 12, MOST_HARMONICS))
        frequencies = np.arange(1, most + 1) / periods[:, None]
        nearest = np.rint(np.minimum(frequencies, 0.5) * self._size).astype(int)
        ratios = self.ratios[np.minimum(nearest, len(self.ratios) - 1)]
        # A wave of under two rows cannot be told from a slower one.
        each = np.where(frequencies <= 0.5 + 1e-9, ratios - WORTH_FITTING, -np.inf)
        each[:, :fitted] = 0
        gains = each.cumsum(axis=1)
        return gains.max(axis=1), gains.argmax(axis=1) + 1

    def _noise(self) -> Floats:
        """In each band, the higher of two fits: flat like white noise, or falling."""
        shape = np.maximum(self.frequencies, 1 / self._size) ** -STEEPEST
        noise, low = np.empty(len(self.power)), OVERSAMPLING // 2
        while low < len(noise):
            width = max(BAND * OVERSAMPLING, low // 4)
            high = low + width if low + 2 * width <= len(noise) else len(noise)
            some = slice(low, high, OVERSAMPLING // 2)
            flat, falling = np.median(self.power[some]), np.median(self.power[some] / shape[some])
            # The median of an exponential law is log 2 times its mean.
            noise[low:high] = np.maximum(flat, falling * shape[low:high]) / math.log(2)
            low = high
        noise[: OVERSAMPLING // 2] = np.inf
        return noise


def highest_peak(
    spectrum: Spectrum, values: int, calendar: tuple[float, ...], known: tuple[float, ...]
) -> tuple[float, float] | None:
    """Its height over the noise, and its frequency; unless noise in so many values gives it."""
    # In cycles over the whole series, a peak reaches 1 to each side, and its top is within ¼.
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
    if not is_open[top] or spectrum.ratios[top] < PEAK + 2 * math.log(values):
        return None
    slower = power[(cycles >= cycles[top] / 2 - 0.25) & (cycles <= cycles[top] - 0.75)]
    if power[top] < OVER_SLOWER * np.median(slower):
        return None
    return float(spectrum.ratios[top]), float(spectrum.frequencies[top])


def period_behind(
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


def _quick_length(least: int) -> int:
    """The next length with four significant bits, on which the FFT is quick."""
    unit = 1 << max(1, least.bit_length() - 4)
    return math.ceil(least / unit) * unit
