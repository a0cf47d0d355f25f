"""Notes on what a rule may have left out, and on where its assumptions fail."""

import math
from collections.abc import Sequence

import numpy as np

from kcp_ref.display.grid import plural
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Flags
from kcp_ref.search.fast.search import Search
from kcp_ref.search.fast.task import Solution
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto import Choice

__all__: list[str] = []

_FAR = 6
"""A burst lies this many times farther out than 90% of its segment: ten standard deviations."""


def on_the_background(search: Search, choice: Choice) -> list[str]:
    """What step 2 or 3 of the ``"auto"`` rule held back, and how to see it."""
    background, n = choice.background, search.distances.n
    if background is None:
        moves = (search.distances.steps > search.distances.resolution).any()
        return ["The series has no noise, so every change of value counts."] if moves else []
    kept, more = (
        search.with_penalty(p).segmentation for p in (choice.penalty, choice.if_independent)
    )
    held_back = more.n_segments - kept.n_segments
    if background.drifts:
        reason = "they drift, so only abrupt changes of level or slope count"
    elif held_back or background.correlation > _noticeable(n):
        reason = f"the noise has a lag-1 correlation of {background.correlation:.2f}"
    else:
        return []
    note = f"The data look dependent or trending: {reason}."
    if held_back:
        note += (
            f" That held back {plural(held_back, 'change')}. To see all the steps that would "
            "count on independent noise, keep this kernel and give the penalty "
            f"{choice.if_independent!r}."
        )
    return [note]


def on_dependence(search: Search, found: Solution) -> list[str]:
    """For the rules that take no account of it."""
    tau, steps = found.segmentation, search.distances.steps
    within = float(np.delete(steps, [cut - 1 for cut in tau.change_points]).sum())
    rho = 1 - within / 2 / found.cost if within and found.cost > 0 else 0.0
    if rho <= _noticeable(tau.n):
        return []
    return [
        f"The data look dependent or trending (lag-1 correlation {rho:.2f} within segments), which "
        "the theory does not cover. Change points may mark a drift, not an abrupt change."
    ]


def _noticeable(n: int) -> float:
    return max(0.15, 2 / math.sqrt(n))


def on_muted_columns(names: Sequence[str], kept: Flags) -> list[str]:
    """Which columns the default's kernel sees, if not all."""
    if kept.all():
        return []
    listed = ", ".join(name for name, is_kept in zip(names, kept, strict=True) if is_kept)
    return [
        f"The changes show best in {listed} alone, so the kernel's scales leave out "
        f"{plural(int((~kept).sum()), 'other column')}."
    ]


def on_bursts(series: Series, names: Sequence[str], tau: Segmentation) -> list[str]:
    """Runs of two or more values far from their segment. A bounded kernel makes little of them."""
    notes = []
    for name, column in zip(names, series.matrix.T, strict=True):
        offsets = np.concatenate([column[part] - np.median(column[part]) for part in tau.segments])
        typical = [np.quantile(np.abs(offsets[part]), 0.9, method="lower") for part in tau.segments]
        limits = _FAR * np.repeat(typical, tau.lengths)
        sides = np.sign(offsets) * ((np.abs(offsets) > limits) & (limits > 0))
        edges = np.flatnonzero(np.diff(sides, prepend=0, append=0))
        lengths = np.diff(edges)
        is_far = sides[edges[:-1]] != 0
        is_burst = is_far & (lengths > 1)
        # Among many lone far values, a few fall side by side by chance.
        if is_burst.any() and 2 * lengths[is_burst].sum() > lengths[is_far].sum():
            bursts = [
                slice(a, a + b)
                for a, b in zip(edges[:-1][is_burst], lengths[is_burst], strict=True)
            ]
            size = min(math.sqrt(b.stop - b.start) * abs(float(offsets[b].mean())) for b in bursts)
            alone = f" to {name} alone" if len(names) > 1 else ""
            notes.append(
                f"Short bursts at rows {series.rows_in_words(bursts)} lie far from the rest, and "
                "were not made segments. To find them, give the linear kernel and the penalty "
                f"{size * size / 4:.3g}{alone}."
            )
    return notes[:3]
