"""A cycle as a sum of waves, fitted beside a line and the segments' levels."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.segmentation import Segmentation
from kcp_ref.transforms.base import less
from kcp_ref.transforms.regression import ROUNDS, Fit, fit_given, with_jumps
from kcp_ref.transforms.spectrum import Spectrum
from kcp_ref.transforms.trend import line

SHORT_PERIOD = 12
"""Up to this, a cycle gets all its harmonics, which is a mean for each month or day of the week."""


def waves(t: Indices, period: float, count: int) -> Floats:
    """cos(2πjt/period) for j = 1, …, ``count``, and then the sines: a column for each."""
    angles = 2 * np.pi / period * np.outer(t % period, np.arange(1, count + 1))
    return np.hstack([np.cos(angles), np.sin(angles)])


def fit_cycles(tau: Segmentation, values: Floats, t: Indices, counts: Mapping[float, int]) -> Fit:
    """The terms are a line, and then for each period its count of harmonics."""
    terms = [waves(t, period, count) for period, count in counts.items()]
    return fit_given(tau, values, np.hstack([line(t), *terms]))


def harmonics_needed(values: Floats, t: Indices, periods: tuple[float, ...]) -> dict[float, int]:
    """For each period, as many harmonics as any column shows. Strong ones may hide weak ones."""
    counts = {period: int(period / 2) if period <= SHORT_PERIOD else 0 for period in periods}
    residuals = fit_cycles(Segmentation([0, len(t)]), values, t, counts).residuals
    for _ in range(ROUNDS):
        spectra, before = [Spectrum(column, t) for column in residuals.T], dict(counts)
        for period, fitted in before.items():
            needed = [each.harmonics(np.array([period]), fitted)[1].item() for each in spectra]
            counts[period] = max(fitted, *needed)
        if counts == before:
            break
        fit = partial(fit_cycles, values=values, t=t, counts=counts)
        residuals = with_jumps(fit, len(t)).residuals
    return counts


def without_cycles(values: Floats, t: Indices, periods: tuple[float, ...]) -> Floats:
    """The values less a quick fit of these cycles."""
    if not periods:
        return values
    counts = harmonics_needed(values, t, periods)
    found = with_jumps(partial(fit_cycles, values=values, t=t, counts=counts), len(t))
    return less(values, found.background - line(t) @ found.weights[:1])
