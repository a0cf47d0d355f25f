"""Whether a series is what KCP assumes: flat between its changes, with independent noise.

``points`` are its coordinates in feature space, so these tests need nothing but the kernel.
"""

import math

import numpy as np

from kcp_ref.inputs.types import Flags, Floats
from kcp_ref.segmentation import Segmentation

SIGNIFICANT = 2.0
"""Standard errors. Independent noise fails one of the two lags about once in 25 times."""

CLEARLY = 3.0
"""Standard errors, for a warning. Independent noise passes them about once in 700 times."""

LAGS = 4
"""Beside the last residual, this many are summed, to show a slow wander under white noise."""

CUT_GAIN = 2.0
"""On a smooth curve, a freely placed cut gains up to this many times log n variances by chance."""

MOST_DEGREE = 16
"""Of the curve. What needs more is cut so finely that its residuals are autocorrelated."""


class Residuals:
    """What the segments of τ leave of the series."""

    def __init__(self, points: Floats, tau: Segmentation) -> None:
        self._points, self._tau, self._values = points, tau, less_the_means(points, tau)
        first, z_of_first, sharp_z = _autocorrelation(self._values, tau, 1)
        several, z_of_several, _ = _autocorrelation(self._values, tau, LAGS)
        self.are_autocorrelated = max(z_of_first, z_of_several) > SIGNIFICANT
        """Whether each resembles the one before it in its segment, or the sum of the last few."""
        self.are_faintly_autocorrelated = sharp_z > CLEARLY
        """Whether a test that pools all directions finds that. Short segments can hide it."""
        self.have_short_memory = z_of_first > SIGNIFICANT and abs(several - first) < first
        """Whether that fades at once, so that the first lag outweighs the next few together."""
        # No correlation can be told from 1 more closely than by 1/n.
        self.long_run_ratio = max((1 + first) / max(1 - first, 1 / tau.n), 1)
        """How much more a long sum of them varies than if they were independent."""

    def beat_a_curve(self, is_sure: Flags) -> bool:
        """Whether they are smaller than those of a polynomial, by more than chance would give.

        The changes that are sure stay in both fits. The polynomial has a term for each other one.
        """
        n, doubtful, noise = self._tau.n, int((~is_sure).sum()), self._values
        if not doubtful or not noise.any():
            return True
        sure = Segmentation.from_change_points(np.array(self._tau.change_points)[is_sure], n)
        terms = np.polynomial.legendre.legvander(np.linspace(-1, 1, n), min(doubtful, MOST_DEGREE))
        curves = less_the_means(np.asarray(terms[:, 1:], float), sure)
        rest = less_the_means(self._points, sure)
        rest -= curves @ np.linalg.lstsq(curves.T @ curves, curves.T @ rest)[0]

        # A cut gains by chance along one direction, so the variance that counts is that of one.
        covariance = noise.T @ noise / (n - self._tau.n_segments)
        variance = np.square(covariance).sum() / np.trace(covariance) * self.long_run_ratio
        # The best single cut gains only about 2 log log n, by the law of the iterated logarithm.
        by_chance = 2 * math.log(math.log(n)) + (doubtful - 1) * CUT_GAIN * math.log(n)
        return bool(np.square(rest).sum() - np.square(noise).sum() > by_chance * variance)


def inflation_of(residuals: Floats) -> float:
    """The long-run ratio (1 + ρ)/(1 − ρ) of one column; or 1, if its lag-1 ρ is within chance."""
    squares = float(residuals @ residuals)
    rho = min(float(residuals[1:] @ residuals[:-1]) / squares, 0.99) if squares else 0.0
    return (1 + rho) / (1 - rho) if rho > SIGNIFICANT / math.sqrt(len(residuals)) else 1.0


def less_the_means(points: Floats, tau: Segmentation) -> Floats:
    """Each point less its segment's mean, in a way that gives exactly 0 in a constant segment."""
    starts, lengths = list(tau.boundaries[:-1]), np.array(tau.lengths)
    shifted = points - points[starts].repeat(lengths, axis=0)
    means = np.add.reduceat(shifted, starts) / lengths[:, None]
    return np.asarray(shifted - means.repeat(lengths, axis=0))


def _autocorrelation(residuals: Floats, tau: Segmentation, lags: int) -> tuple[float, float, float]:
    """The sum of the autocorrelations at the first lags, and two z-scores for it.

    Each product is weighed by the sizes of its own factors, so the segments may differ in spread.
    That suits one direction, and is cautious in many, so that only an autocorrelation which is
    large enough to matter passes. The second score takes its error from the products themselves.
    """
    starts, lengths = np.array(tau.boundaries[:-1]), np.array(tau.lengths)
    squares, rows = np.square(residuals).sum(axis=1), np.arange(tau.n)
    counts = np.minimum(rows - starts.repeat(lengths), lags)
    sums = np.vstack([0 * residuals[:1], residuals.cumsum(axis=0)])
    earlier = sums[rows] - sums[rows - counts]
    # Taking off its mean gives each pair in a segment a covariance of −variance/length.
    bias = np.add.reduceat(squares, starts) / np.maximum(lengths * (lengths - 1.0), 1)
    products = (residuals * earlier).sum(axis=1) + counts * bias.repeat(lengths)
    total, error = float(products.sum()), math.sqrt(squares @ np.square(earlier).sum(axis=1))
    if not error or not total:
        return 0.0, 0.0, 0.0
    return total / float(squares.sum()), total / error, total / float(np.hypot.reduce(products))
