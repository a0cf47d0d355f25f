"""What else could look like steps: noise that lingers, and a drift.

KCP's model has independent points and a mean that is flat between changes. Cut finely enough,
correlated noise and a ramp both seem to fit it. So the changes found are taken away one by one, and
each coarser segmentation is fitted with and without AR(1) noise, and with and without slopes. As in
BIC, the fit of best likelihood wins, after a price for each thing that it uses.
"""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.inputs.types import Floats
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.fits import Fit, Fits, tamed

__all__: list[str] = []

_WANDERS = 0.95
"""Noise with a higher lag-1 correlation is not seen to come back, and counts as a drift."""

_FEWEST_POINTS = 12


@dataclass(frozen=True)
class Background:
    tau: Segmentation
    """The changes of level that are needed beside it."""
    correlation: float = 0.0
    """The lag-1 correlation ρ of the noise, or 0 if that is not needed."""
    drifts: bool = False


def inflation(correlation: float) -> float:
    """How much more a long sum of AR(1) noise varies than one of independent noise."""
    return (1 + correlation) / (1 - correlation)


def inflation_of(residuals: Floats) -> float:
    """The same for a centred series, or 1 if its lag-1 correlation is within chance."""
    squares = float(residuals @ residuals)
    rho = float(residuals[1:] @ residuals[:-1]) / squares if squares else 0.0
    return inflation(min(rho, 0.99)) if rho > 2 / math.sqrt(len(residuals)) else 1.0


def background_of(columns: Floats, tau: Segmentation) -> Background:
    """The background of some columns, given a τ that has at least the changes that are there."""
    columns = tamed(columns)
    n, p = columns.shape
    if p == 0 or n < _FEWEST_POINTS:
        return Background(tau)
    fits = Fits(columns, tau)
    flat = [fits.flat(each) for each in fits.segmentations]
    sloped = [fits.sloped(each) for each in fits.segmentations]

    def best(among: list[Fit], price: float) -> Fit:
        return min(among, key=lambda fit: fit.deviance + price * fit.tau.n_segments)

    # A drift costs as much as a change. The price is low, or a staircase would pass for a ramp.
    low, high = _seldom_exceeded(p, 0.6 * math.log(n)), _seldom_exceeded(p, 0.85 * math.log(n))
    steps, drift = best(flat, low), best(sloped, high)
    saved = steps.tau.n_segments - drift.tau.n_segments - 1
    if drift.deviance < steps.deviance + low * saved and not _is_a_staircase(columns, tau):
        return Background(drift.tau, drifts=True)

    noise = best(flat, high)
    # Each column counts by its variance squared, as it does in the largest gain.
    long_run = noise.variances * [inflation(min(rho, 0.99)) for rho in noise.correlations]
    pooled = float(np.linalg.norm(long_run) / np.linalg.norm(noise.variances))
    correlation = (pooled - 1) / (pooled + 1)
    if correlation > _WANDERS:
        return Background(noise.tau, drifts=True)
    return Background(noise.tau, correlation)


def _seldom_exceeded(p: int, x: float) -> float:
    """A parameter in each of p columns gains more on noise with probability e^(−x) at most."""
    return p + 2 * math.sqrt(p * x) + 2 * x


def _is_a_staircase(columns: Floats, tau: Segmentation) -> bool:
    """Whether τ has four changes or more, most of which are abrupt. Fifty of them can tell."""
    some = range(1, tau.n_segments, math.ceil(tau.n_segments / 50))
    return tau.n_segments > 4 and 2 * sum(is_abrupt(columns, tau, i) for i in some) > len(some)


def is_abrupt(columns: Floats, tau: Segmentation, i: int) -> bool:
    """Whether, in some column, two lines fit the segments around τ_i much better than one does.

    The likelihood ratio is deflated for the residuals' correlation.
    """
    start, change, stop = tau.boundaries[i - 1 : i + 2]
    columns, cut = columns[start:stop], change - start
    length, p = columns.shape
    one = _off_a_line(columns)
    two = np.vstack([_off_a_line(columns[:cut]), _off_a_line(columns[cut:])])
    tiny = 1e-12 * length * columns.var(axis=0) + 1e-300
    with_one, with_two = np.square(one).sum(axis=0) + tiny, np.square(two).sum(axis=0) + tiny
    ratios = max(length - 4, 0) * np.log(with_one / with_two)

    rho = ((two[1:] * two[:-1]).sum(axis=0) / with_two).clip(0, 1)
    # Fitting takes some correlation out of the residuals; and any stretch is worth half a point.
    rho = np.minimum(rho + 2 * (1 + 3 * rho) / length, 1 - 1 / length)
    return bool((ratios * (1 - rho) / (1 + rho)).max() > 1.75 * math.log(tau.n) + 2 * math.log(p))


def _off_a_line(columns: Floats) -> Floats:
    time = np.arange(len(columns)) - (len(columns) - 1) / 2
    slopes = time @ columns / (time @ time or 1)
    residuals: Floats = columns - columns.mean(axis=0) - np.outer(time, slopes)
    return residuals
