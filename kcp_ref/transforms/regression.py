"""Least squares for some functions of time, together with a level for each segment:

    x_t = (the level of t's segment) + Σ_k w_k·term_k(t) + noise.

The terms are found given the segments, and the segments given the terms, in turn. A step is then
met by a level, and does not bend the terms.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from kcp_ref.engine.costs import gains_of_changes
from kcp_ref.inputs.types import Floats
from kcp_ref.kernels import Linear
from kcp_ref.kernels.base import embed
from kcp_ref.search.fast.search import Search
from kcp_ref.search.request import Sizes
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto.jumps import Jumps
from kcp_ref.selection.auto.permutation import LEVEL
from kcp_ref.selection.auto.residuals import less_the_means
from kcp_ref.selection.auto.rule import choose
from kcp_ref.transforms.base import less

ROUNDS = 3
"""Of searching for the segments and fitting again. One or two are usual."""

SETTLED = 0.1
"""A fit that moves by under this many standard deviations of the noise would move no cut."""

OUTLIER = 3.0
"""Times the 90% quantile of the residuals' sizes: five standard deviations of normal noise."""

_FARTHEST, _MOST_REFITS = 1e6, 16
"""A marker such as 9.97e36 is first cut to this many times the usual size. Each refit then shrinks
its pull by about a third of its segment's length."""

_CLEARLY = 1.1
"""A value that was pulled in must not count as an outlier again when the fit moves a little."""

_LEAST_NOISE = 1e-4
"""Of a column's spread. A series with no noise needs a unit all the same."""

_MEDIAN_STEP = math.sqrt(2) * NormalDist().inv_cdf(0.75)
"""Between neighbours in standard normal noise."""


@dataclass(frozen=True)
class Fit:
    """Each array has a column for each column of the series."""

    tau: Segmentation
    weights: Floats
    """A row for each term."""
    background: Floats
    """Σ_k w_k·term_k(t)."""
    residuals: Floats
    cleaned: Floats
    """The series, with its outliers pulled in."""

    def bic(self, column: int) -> float:
        """The Bayesian information criterion under AR(1) noise. Each cut counts as one term."""
        noise, n = self.residuals[:, column], self.tau.n
        squares = float(noise @ noise) + 1e-20 * float(self.cleaned[:, column].var()) + 1e-300
        rho = float(np.clip(noise[1:] @ noise[:-1] / squares, 0, 1 - 1 / n))
        count = len(self.weights) + self.tau.n_segments
        return n * math.log(squares * (1 - rho**2)) + count * math.log(n)


def fit_given(tau: Segmentation, values: Floats, terms: Floats) -> Fit:
    """The fit for these segments. Outliers are pulled in and it is fitted again, after Huber."""
    # Taking off each segment's mean fits the levels.
    centred = less_the_means(terms, tau)
    inverse = np.linalg.pinv(centred.T @ centred, rcond=1e-9, hermitian=True)
    cleaned = values
    for refits_left in reversed(range(_MOST_REFITS)):
        deviations = less_the_means(cleaned, tau)
        weights = inverse @ (centred.T @ deviations)
        residuals = deviations - centred @ weights
        reach = OUTLIER * np.quantile(np.abs(residuals), 0.9, axis=0, method="lower")
        is_outlier = np.abs(residuals) > _CLEARLY * reach
        # Where nearly all the residuals are 0, the others are all that there is to see.
        is_outlier &= reach > 1e-9 * np.median(np.abs(terms @ weights), axis=0)
        # The largest go first: they pull the fit away from other rows, which then seem far too.
        is_outlier &= 4 * np.abs(residuals) > np.abs(residuals).max(axis=0)
        if not is_outlier.any() or not refits_left:
            break
        cleaned = np.where(is_outlier, cleaned - residuals + residuals.clip(-reach, reach), cleaned)
    return Fit(tau, weights, terms @ weights, residuals, cleaned)


def with_jumps(fit: Callable[[Segmentation], Fit], n: int) -> Fit:
    """A quick fit, with a cut at each jump that stands out of what a first fit leaves."""
    first = fit(Segmentation([0, n]))
    tau = Jumps(_rest(first), LEVEL).added_to(first.tau)
    return fit(tau) if tau.change_points else first


def with_segments(fit: Callable[[Segmentation], Fit], n: int, *guesses: Segmentation) -> Fit:
    """From the best of a few guesses, search for the segments and fit again, until it settles."""
    quick = with_jumps(fit, n)
    with_steps = _with_fewest_cuts(fit, fit(steps_alone(_rest(quick)).tau))
    found = min([quick, with_steps, *map(fit, guesses)], key=_whole_bic)
    for _ in range(ROUNDS):
        before, found = found, _with_fewest_cuts(fit, fit(_segments_of(found)))
        moves = np.ptp(found.background - before.background, axis=0)
        if (moves <= SETTLED * found.residuals.std(axis=0)).all():
            break
    return found


def _with_fewest_cuts(fit: Callable[[Segmentation], Fit], found: Fit) -> Fit:
    """The best fit on all its cuts, the strongest half of them, and so on down to none.

    A wrong slope makes cuts of its own, which then keep it wrong.
    """
    tau, fits = found.tau, [found]
    gains = gains_of_changes(embed(_standardised(found), Linear())[1], tau)
    strongest = np.array(tau.change_points, int)[np.argsort(gains)[::-1]]
    while len(strongest):
        strongest = strongest[: len(strongest) // 2]
        fits.append(fit(Segmentation.from_change_points(np.sort(strongest), tau.n)))
    return min(fits, key=_whole_bic)


def _whole_bic(found: Fit) -> float:
    """Over all the columns, which share the position of each cut."""
    for_positions = found.tau.n_segments * math.log(found.tau.n)
    return for_positions + sum(map(found.bic, range(found.residuals.shape[1])))


def _segments_of(found: Fit) -> Segmentation:
    """The default rule's changes of level in what the terms leave, and any other clear jumps."""
    rest, n = _standardised(found), found.tau.n
    search, jumps = Search(embed(rest, Linear())[1], Sizes(1, n)), Jumps(rest, LEVEL)
    # This is the whole "auto" rule, with its step 3, which allows for dependent noise.
    penalty = choose(search, jumps, LEVEL, step_3=True).penalty
    # A cut too many hardly harms a fit, and one too few does.
    return jumps.added_to(search.with_penalty(penalty).segmentation)


def steps_alone(values: Floats) -> Fit:
    """The series as levels and no terms: the rival that a cycle or a trend has to beat.

    The penalty is Schwarz's: log n for a cut and for each level, in units of the noise's variance.
    """
    n, p = values.shape
    sigmas = np.median(np.abs(np.diff(values, axis=0)), axis=0) / _MEDIAN_STEP
    search = Search(embed(_over(sigmas, values), Linear())[1], Sizes(1, n))
    tau = search.with_penalty((p + 1) * math.log(n)).segmentation
    return fit_given(tau, values, np.empty((n, 0)))


def in_units(values: Floats) -> tuple[Floats, Floats]:
    """Each column less its median, over a unit in which no square overflows; and the units."""
    halves = values / 2 - np.median(values / 2, axis=0)
    usual = np.quantile(np.abs(halves), 0.9, axis=0, method="lower")
    is_far = (np.abs(halves) / _FARTHEST > usual) & (usual > 0)
    halves = np.where(is_far, np.sign(halves) * np.minimum(usual, 1e300) * _FARTHEST, halves)
    units = np.where(halves.any(axis=0), np.abs(halves).max(axis=0), 1)
    return halves / units, np.minimum(units, 8e307) * 2


def _standardised(found: Fit) -> Floats:
    """What the terms leave, in units of each column's noise."""
    return _over(found.residuals.std(axis=0), _rest(found))


def _over(sigmas: Floats, values: Floats) -> Floats:
    units = np.maximum(sigmas, _LEAST_NOISE * values.std(axis=0))
    return np.asarray((values - values[0]) / np.where(units > 0, units, 1))


def _rest(found: Fit) -> Floats:
    return less(found.cleaned, found.background)
