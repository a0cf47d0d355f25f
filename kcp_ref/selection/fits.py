"""Least-squares fits of levels, slopes and AR(1) noise to some columns, for `background`."""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.inputs.types import Floats
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []

_NEAR = 4
"""A change may be misplaced by about this many points."""


@dataclass(frozen=True)
class Fit:
    tau: Segmentation
    deviance: float
    """−2 log likelihood, with the price of the AR(1) terms and of each slope after the first."""
    variances: Floats
    correlations: Floats
    """For each column; 0 where an AR(1) term does not earn log n."""


def tamed(columns: Floats) -> Floats:
    """The columns that vary, in units of their steps, with the wildest 2% of values pulled in."""
    columns = columns / np.maximum(np.abs(columns).max(axis=0), 1e-300)
    low, high = np.quantile(columns, [0.01, 0.99], axis=0)
    columns = (columns.clip(low, high) - low)[:, high > low] / (high - low)[high > low]
    steps = np.sqrt(np.square(np.diff(columns, axis=0)).mean(axis=0))
    centred: Floats = (columns - columns.mean(axis=0)) / steps
    return centred


def least_squares_gains(columns: Floats, tau: Segmentation) -> Floats:
    """What each change of τ takes off the sum of squares."""
    lengths = np.array(tau.lengths)
    means = np.add.reduceat(columns, tau.boundaries[:-1]) / lengths[:, None]
    weights = lengths[:-1] * lengths[1:] / (lengths[:-1] + lengths[1:])
    gains: Floats = weights * np.square(np.diff(means, axis=0)).sum(axis=1)
    return gains


def coarser(columns: Floats, tau: Segmentation) -> list[Segmentation]:
    """τ, and then without its weakest changes, down to one segment."""
    found = [tau]
    while tau.n_segments > 1:
        # Among many, a fifth go at once; but never two neighbours, which may be one change.
        weakest = np.argsort(least_squares_gains(columns, tau))[: max(1, tau.n_segments // 5 - 2)]
        gone = 1 + weakest[~np.isin(weakest - 1, weakest)]
        found.append(tau := Segmentation(np.delete(tau.boundaries, gone).tolist()))
    return found


class Fits:
    """Running sums, from which τ and its coarser forms are fitted without another pass."""

    def __init__(self, columns: Floats, tau: Segmentation) -> None:
        self._n = n = len(columns)
        zero = np.zeros((1, columns.shape[1]))
        self._sums = np.vstack([zero, columns.cumsum(axis=0)])
        self._moments = np.vstack([zero, (np.arange(n)[:, None] * columns).cumsum(axis=0)])
        self._total = np.square(columns).sum(axis=0)
        self._steps = np.square(np.diff(columns, axis=0))
        self._all_steps = self._steps.sum(axis=0)

        # Noise that fills only a part of the series is worth only that many points. For Gaussian
        # noise that fills all of it, the squared mean of a step's size is 2/π of its mean square.
        within = np.delete(self._steps, self._at_changes(tau), axis=0)
        filled = np.sqrt(within).sum(axis=0) ** 2 / np.maximum(within.sum(axis=0), 1e-300)
        self._points = np.where(filled > 0, np.minimum(n, filled * math.pi / 2), n)
        self.segmentations = [each for each in coarser(columns, tau) if 4 * each.n_segments <= n]

    def flat(self, tau: Segmentation) -> Fit:
        """A level for each segment."""
        return self._with_noise(tau, *self._left_by_levels(tau), tau.n_segments)

    def sloped(self, tau: Segmentation) -> Fit:
        """A line for each segment."""
        edges = np.array(tau.boundaries)
        lengths, middles = np.diff(edges)[:, None], (edges[:-1] + edges[1:] - 1)[:, None] / 2
        tilts = np.diff(self._moments[edges], axis=0) - middles * np.diff(self._sums[edges], axis=0)
        slopes = tilts / np.maximum(lengths * (lengths**2 - 1.0) / 12, 0.5)
        squares, steps = self._left_by_levels(tau)
        squares = squares - (slopes * tilts).sum(axis=0)
        steps = steps - (slopes**2 * (lengths - 1)).sum(axis=0)
        return self._with_noise(tau, squares, steps, 2 * tau.n_segments)

    def _at_changes(self, tau: Segmentation) -> list[int]:
        """The largest step near each change."""
        near = np.array(tau.change_points, int)[:, None] - 1 + np.arange(-_NEAR, _NEAR + 1)
        near = near.clip(0, self._n - 2)
        largest = self._steps[near].sum(axis=2).argmax(axis=1)
        return sorted(set(near[np.arange(len(near)), largest].tolist()))

    def _left_by_levels(self, tau: Segmentation) -> tuple[Floats, Floats]:
        """The sum of the squared residuals, and that of their squared steps."""
        totals = np.diff(self._sums[list(tau.boundaries)], axis=0)
        squares = self._total - (totals**2 / np.array(tau.lengths)[:, None]).sum(axis=0)
        return squares, self._all_steps - self._steps[self._at_changes(tau)].sum(axis=0)

    def _with_noise(self, tau: Segmentation, squares: Floats, steps: Floats, terms: int) -> Fit:
        n, d = self._n, tau.n_segments
        has_noise = squares > 1e-10 * self._total
        squares, steps = (np.maximum(each, 1e-10 * self._total) for each in (squares, steps))
        # For AR(1) noise, half the mean squared step is (1 − ρ) times the variance.
        rho = (1 - steps / (2 * (n - d)) / (squares / (n - terms))).clip(0, 1 - 1e-12) * has_noise
        saving = np.maximum(-self._points * np.log1p(-(rho**2)) - math.log(n), 0)
        deviances = self._points * np.log(squares) - saving + 2 * max(terms - d - 1, 0)
        # Each fitted term takes some of the correlation out of the residuals.
        correlations = np.where(saving > 0, rho + (1 + 3 * rho) * terms / n, 0)
        return Fit(tau, float(deviances.sum()), squares, correlations)
