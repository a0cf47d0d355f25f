"""Instances that attain a bound or come near it. docs/sharp.md describes them in words.

Means and noise lie along a vector of norm 50, so that neither Δ nor M_n is 1.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

import kcp_ref as kcp
from kcp_ref import Segmentation
from kcp_ref.inputs.types import Numbers
from proofs_checks.kit.instances import Case, Pair, case, from_lengths

_DIRECTION = np.array([30, 40], object)


def _along(means: Numbers, noise: Numbers, tau: Segmentation) -> Case:
    return case(np.outer(means, _DIRECTION), np.outer(noise, _DIRECTION), tau)


def zigzags() -> Iterator[Case]:
    """Equal segments, at whose ends the partial sums of the noise are −M_n, M_n, −M_n and so on."""
    for d in (1, 2, 3, 10, 30):
        for length in (1, 3):
            sums = np.repeat((-1) ** np.arange(1, d + 1), length)
            yield _along(0 * sums, np.diff(sums, prepend=0), from_lengths([length] * d))


def staircases() -> Iterator[Case]:
    """Equal jumps in one segment of τ. The partial sums are M_n at its ends, and −M_n inside."""
    for d_star in (2, 3, 4, 8, 12):
        means = np.repeat(np.arange(d_star), 3)
        sums = np.array([1] + [-1] * (len(means) - 2) + [1])
        yield _along(means, np.diff(sums, prepend=0), Segmentation([0, 1, len(means)]))


def equal_steps() -> Iterator[Case]:
    """Equal true segments and jumps, and a τ that misses the first change. There is no noise."""
    for d_star in (2, 3, 12):
        truth = from_lengths([4] * d_star)
        means = np.repeat(np.arange(d_star) % 2, 4)
        yield _along(means, 0 * means, Segmentation([0, *truth.boundaries[2:]]))


@cache
def blurred_changes() -> list[Case]:
    """The point after the first change lies past halfway back, so that the best τ is one out."""
    cases = []
    for d_star, length in ((2, 10), (3, 12), (5, 18)):
        means = np.repeat(np.arange(d_star) % 2, length)
        noise = np.zeros(len(means), object)
        noise[length] = Fraction(-55, 100)
        cases.append(_fitted(means, noise, d_star))
    return cases


@cache
def pulled_changes() -> list[Case]:
    """Partial sums that rise gently to M_n at the first change, and then fall to −M_n.

    The fall is just steep enough to carry the best τ with it.
    """
    cases = []
    for d_star, length in ((2, 60), (3, 40), (10, 20)):
        means = np.repeat(np.arange(d_star) % 2, length)
        noise = np.zeros(len(means), object)
        noise[length - 11 : length] = Fraction(20, 100)
        noise[length : length + 8] = Fraction(-55, 100)
        cases.append(_fitted(means, noise, d_star))
    return cases


def _fitted(means: Numbers, noise: Numbers, d: int) -> Case:
    best = kcp.detect(np.array(means + noise, float), "linear", n_segments=d)
    return _along(means, noise, best.segmentation)


def shifted_by_one() -> Iterator[Pair]:
    """Long equal segments, with every change moved by one point."""
    for d in (2, 3, 10, 50):
        first = from_lengths([10_000] * d)
        moved = [cut + 1 for cut in first.change_points]
        yield first, Segmentation.from_change_points(moved, first.n)


def shifted_by_a_third() -> Iterator[Pair]:
    """Long equal segments, with one change moved by just under a third of their length."""
    for d in (2, 3, 10):
        lengths = [30_001] * d
        yield from_lengths(lengths), from_lengths([40_001, 20_001, *lengths[2:]])
