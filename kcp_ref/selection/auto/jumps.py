"""Jumps that stand out from the others of their scale.

The jump at position t and scale k is the sum of the k rows from t on, less that of the k rows
before. Autocorrelated noise, a random walk, a trend and a cycle each have jumps of one size all
along, so none of them needs a model: a change is a jump that is far larger than the median.
"""

from statistics import NormalDist

import numpy as np

from kcp_ref.engine.numerics import EPS
from kcp_ref.inputs.types import Flags, Floats, Indices, Numbers
from kcp_ref.segmentation import Segmentation

FEWEST_WINDOWS = 8
"""A scale goes this often into n. One change then spoils at most a quarter of its jumps."""

NEARBY = 10
"""A jump must also stand out among this many on each side, as the noise may grow and shrink."""

MISPLACEMENT = 0.05
"""A change may miss its jump by this share of its shorter segment, or by one row."""

BLATANT = 2.0
"""Times the bar. Skewed or heavy-tailed noise often passes the bar itself, and seldom this."""

RARE = 0.1
"""A column that moves in less than this share of its rows has no noise: every move stands out."""

MOST_FLOOR = 0.75
"""Of the median. Where all steps are of one size, as between categories, a bar must remain."""


class Jumps:
    """The jumps of some columns, of which Gaussian noise has any with probability ``level``.

    Coordinates in feature space are taken ``together``, since a kernel bends each one of them.
    """

    def __init__(self, columns: Floats, level: float, *, together: bool = False) -> None:
        n, signals = len(columns), columns[None] if together else columns.T[:, :, None]
        scales = [2**i for i in range(max(1, n // FEWEST_WINDOWS).bit_length())]
        self._over_the_bar = {k: np.zeros(n + 1, np.float16) for k in scales}
        """For each scale and each position: the jump over the bar if it stands out, and else 0."""
        self.in_column, self.last_is_far = np.zeros(len(signals), bool), False
        for c, signal in enumerate(signals if n > 1 else ()):
            sums, share = _running_sums(signal), level / len(signals)
            steps = _sizes(sums, 1)
            floor = _floor(steps) if signal.shape[1] > 1 else 0
            for k, largest in self._over_the_bar.items():
                # The scales share the level, and so do the n/k windows of each.
                bar = _bar(share / len(scales) / (n / k), floor)
                at, ratios = _standing_out(_sizes(sums, k), k, bar)
                largest[k + at] = np.maximum(largest[k + at], np.minimum(ratios, BLATANT))
                self.in_column[c] |= len(at) > 0
            # The last row is not picked from all n, so only those nearby share its level.
            at, _ = _standing_out(steps, 1, _bar(share / min(n, NEARBY), floor))
            self.last_is_far |= n - 2 in at

    def support(self, tau: Segmentation) -> Flags:
        """For each change of τ, whether a jump stands out there that fits within its segments."""
        cuts, lengths = np.array(tau.change_points, int), np.array(tau.lengths)
        room, supported = np.minimum(lengths[:-1], lengths[1:]), np.zeros(len(cuts), bool)
        reach = np.maximum(1, MISPLACEMENT * room)
        for k, ratios in self._over_the_bar.items():
            supported |= _has_any(np.flatnonzero(ratios), cuts - reach, cuts + reach) & (k <= room)
        return supported

    def added_to(self, tau: Segmentation) -> Segmentation:
        """τ, with a cut at each jump that it does not account for."""
        cuts = sorted([*tau.change_points, *self.apart_from(tau.change_points)])
        return Segmentation.from_change_points(cuts, tau.n)

    def apart_from(self, cuts: tuple[int, ...], times: float = 1) -> list[int]:
        """Where jumps are so many ``times`` the bar, and no cut or finer jump accounts for them."""
        known = np.array(cuts, int)
        for k, ratios in self._over_the_bar.items():
            edges = np.flatnonzero(np.diff(ratios >= times, prepend=False, append=False))
            firsts, lasts = edges[0::2], edges[1::2] - 1
            is_new = ~_has_any(known, firsts - k, lasts + k)
            known = np.union1d(known, (firsts + lasts)[is_new] // 2)
        return sorted(set(known.tolist()) - set(cuts))


def _has_any(positions: Indices, lows: Numbers, highs: Numbers) -> Flags:
    """For each range, whether any of the sorted positions lies in it."""
    return np.asarray(positions.searchsorted(lows) < positions.searchsorted(highs, "right"))


def _bar(chance: float, floor: float = 0) -> float:
    """How many times its median a floor plus a Gaussian value's size exceeds with this chance."""
    return floor + (1 - floor) * NormalDist().inv_cdf(chance / 2) / NormalDist().inv_cdf(0.25)


def _floor(sizes: Floats) -> float:
    """A norm in many directions is seldom near 0. This floor gives its lower quartile."""
    quartile, median = np.quantile(sizes, [0.25, 0.5])
    return float(np.clip((quartile / (median or 1) - _bar(0.75)) / (1 - _bar(0.75)), 0, MOST_FLOOR))


def _running_sums(signal: Floats) -> Floats:
    """They start at 0, and are in a unit in which they cannot overflow."""
    values = signal / (np.abs(signal).max() or 1)
    return np.vstack([0 * values[:1], np.cumsum(values - np.median(values, axis=0), axis=0)])


def _sizes(sums: Floats, k: int) -> Floats:
    """The norm of each jump at scale k. What the sums' rounding leaves is no jump."""
    sizes = np.linalg.norm(sums[2 * k :] - 2 * sums[k:-k] + sums[: -2 * k], axis=1)
    return np.where(sizes > 4 * k * EPS * np.abs(sums).max(), sizes, 0)


def _standing_out(sizes: Floats, k: int, bar: float) -> tuple[Indices, Floats]:
    """The jumps above ``bar`` times the median, both of those not 0 and of those nearby."""
    moves = sizes[sizes > 0]
    overall = np.median(moves) if len(moves) > RARE * len(sizes) else 0
    large = np.flatnonzero(sizes > bar * overall)
    nearby = np.pad(sizes, NEARBY * k, "reflect")[large[:, None] + k * np.arange(2 * NEARBY + 1)]
    with np.errstate(divide="ignore", over="ignore"):
        ratios = sizes[large] / (bar * np.maximum(overall, np.median(nearby, axis=1)))
    return large[ratios > 1], ratios[ratios > 1]
