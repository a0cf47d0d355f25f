"""A cycle as a sum of waves, and the spectrum that says how many of them it needs."""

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


def waves(t: Indices, period: float, count: int) -> Floats:
    """cos(2πjt/period) for j = 1, …, ``count``, and then the sines: a column for each."""
    angles = 2 * np.pi / period * np.outer(t % period, np.arange(1, count + 1))
    return np.hstack([np.cos(angles), np.sin(angles)])


class Spectrum:
    """The periodogram of one column, over the power of the noise nearby. Missing rows count as 0.

    A frequency is in cycles a row, so a wave of that frequency has the period 1/frequency.
    """

    def __init__(self, residuals: Floats, t: Indices) -> None:
        self.span = int(np.ptp(t)) + 1
        self._size = _quick_length(OVERSAMPLING * self.span)
        padded = np.zeros(self._size)
        padded[t - t[0]] = residuals
        self.power = np.square(np.abs(np.fft.rfft(padded)))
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


def _quick_length(least: int) -> int:
    """The next length with four significant bits, on which the FFT is quick."""
    unit = 1 << max(1, least.bit_length() - 4)
    return math.ceil(least / unit) * unit
