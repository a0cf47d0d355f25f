"""``"detrend"``: one slope for each column.

x_t = (the level of t's segment) + slope·t + noise,    and the search sees  x_t − slope·t.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Self

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import finite_numbers
from kcp_ref.inputs.types import Flags, Floats, Indices, SeriesLike
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto.residuals import less_the_means
from kcp_ref.transforms.base import Background, numbers_for
from kcp_ref.transforms.regression import (
    Fit,
    fit_given,
    in_units,
    steps_alone,
    with_jumps,
    with_segments,
)

SHORTEST = 4
"""Fewer cannot tell a slope from a step."""

MEANS = 40
"""The noise is judged on this many means, in which a slow wander shows through white noise."""

SIGNIFICANT = 3.5
"""Standard errors of the slope."""

WALK_RATIO = 13.0
"""Of the variance that a line explains, over what it leaves. A random walk seldom reaches it."""


@dataclass(frozen=True)
class Detrend(Background):
    """Take off a straight line. ``slopes`` are per row, and are fitted if they are left out.

    >>> Detrend().fit([0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5]).in_words()
    'a slope of 1 a row'
    """

    name: ClassVar[str] = "detrend"
    slopes: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        if self.slopes is not None:
            object.__setattr__(self, "slopes", finite_numbers("slopes", self.slopes))

    def fit(self, x: SeriesLike) -> Self:
        if self.slopes is not None:
            return self
        series = numbers_for(self.name, x)
        if len(series) < SHORTEST:
            raise InputError(f"a trend needs {SHORTEST} rows or more, but x has {len(series)}")
        values, units = in_units(series.matrix)
        fit = partial(fit_given, values=values, terms=line(series.rows))
        # From a line alone, a staircase would pass for a slope.
        weights = with_segments(fit, len(series), steps_alone(values).tau).weights[0]
        return type(self)(tuple(weights * units / np.ptp(series.rows)))

    def at(self, t: Indices | Sequence[int]) -> Floats:
        if self.slopes is None:
            raise InputError("this Detrend has no slopes yet; call its fit first")
        return np.outer(t, self.slopes)

    def in_words(self) -> str:
        slopes = self.slopes or ()
        return f"a slope of {slopes[0]:.3g} a row" if len(slopes) == 1 else "each column's slope"


def line(t: Indices) -> Floats:
    """Time as one term of a regression, which runs from 0 to 1."""
    return np.asarray((t[:, None] - t[0]) / np.ptp(t))


def line_beside(tau: Segmentation | None, values: Floats, t: Indices) -> Fit:
    """A line and the levels of τ; or, with no τ, of the segments between clear jumps."""
    fit = partial(fit_given, values=values, terms=line(t))
    return with_jumps(fit, len(t)) if tau is None else fit(tau)


def are_sloping(found: Fit) -> Flags:
    """For each column, whether it slopes within the segments by more than its noise can wander.

    The variance of a slope grows as (1 + ρ)/(1 − ρ) with the noise's autocorrelation ρ. Near a
    random walk, an estimate of ρ is too low by up to 15/m for m points, so an upper limit is taken.
    """
    (n, p), m = found.residuals.shape, min(MEANS, found.tau.n)
    within = less_the_means(found.background, found.tau)
    edges = np.arange(m + 1) * n // m
    noise = np.add.reduceat(found.residuals, edges[:-1]) / np.diff(edges)[:, None]
    squares = np.square(noise).sum(axis=0) + 1e-300
    rho = ((noise[1:] * noise[:-1]).sum(axis=0) / squares).clip(0, 1)
    upper = np.minimum(rho + 15 / m + 2 * np.sqrt((1 - rho**2) / m), 1 - 1e-9)
    needed = np.minimum(SIGNIFICANT**2 * (1 + upper) / (1 - upper) / m, WALK_RATIO)
    # Any of the p columns might have sloped by chance; the largest of p squares grows as log p.
    explained = m * np.square(within).mean(axis=0) / (1 + math.log(p) / 2)
    return np.asarray(explained > needed * squares + 1e-20)
