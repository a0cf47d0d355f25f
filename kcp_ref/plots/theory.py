"""The Gram matrix, the risk path, and the terms of the decomposition."""

from __future__ import annotations

import math

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.types import SeriesLike
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.plots.style import BLUE, GREEN, GREY, INK, RED, Axes, axes, whole_ticks
from kcp_ref.search import RiskPath
from kcp_ref.segmentation import Segmentation, SegmentationLike, as_segmentation
from kcp_ref.selection import dimension_jump as jump_penalty
from kcp_ref.selection import select
from kcp_ref.selection.heuristics import JumpForm
from kcp_ref.theory import Decomposition

__all__ = ["dimension_jump", "gram", "risk_path", "terms"]


def gram(
    x: SeriesLike,
    kernel: KernelLike,
    tau: SegmentationLike | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw the Gram matrix, and outline the blocks of τ that Eq. (2.1) sums over."""
    matrix, ax = as_kernel(kernel).gram(x), axes(ax)
    n = len(matrix)
    image = ax.imshow(matrix, cmap="Blues", extent=(0, n, n, 0), interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label="$k(X_i, X_j)$", fraction=0.046)
    for part in as_segmentation(tau, n).segments if tau is not None else ():
        s, t = part.start, part.stop
        ax.plot([s, t, t, s, s], [s, s, t, t, s], color=RED, linewidth=2, clip_on=False)
    ax.set(xlabel="$j$", ylabel="$i$", xlim=(0, n), ylim=(n, 0))
    return ax


def risk_path(path: RiskPath, *, ax: Axes | None = None) -> Axes:
    """Draw the least risk against D, and mark the D that some penalty selects."""
    ax, corners = axes(ax), list(path.penalty_intervals())
    counts = range(1, path.max_segments + 1)
    ax.plot(counts, path.risks, "o", color=GREY, mfc="white", markersize=4, label="least risk")
    hull = [path.risk(d) for d in corners]
    ax.plot(corners, hull, "o-", color=BLUE, markersize=4, label="selected by some penalty")
    ax.set(xlabel="number of segments $D$", ylabel="empirical risk")
    whole_ticks(ax.xaxis)
    ax.legend(frameon=False)
    return ax


def dimension_jump(path: RiskPath, *, ax: Axes | None = None) -> Axes:
    """Draw the selected D against the penalty, with the penalty 2κ̂ of each form of the jump."""
    ax, intervals = axes(ax), path.penalty_intervals()
    edges = [low for low, _ in intervals.values() if low > 0] or [1.0]
    counts = list(intervals)[::-1]
    ax.stairs(
        counts,
        [min(edges) / 1.5, *sorted(edges)[: len(counts) - 1], max(edges) * 3],
        baseline=None,
        color=INK,
    )
    forms: dict[JumpForm, tuple[str, str]] = {"threshold": (BLUE, "--"), "largest_drop": (RED, ":")}
    for form, (colour, line) in forms.items():
        if penalty := jump_penalty(path, form):
            label = rf"$2\hat\kappa$, {form.replace('_', ' ')}: $D$ = {select(path, penalty)}"
            ax.axvline(penalty, color=colour, linestyle=line, label=label)
            ax.legend(frameon=False)
    ax.set(xscale="log", xlabel="penalty", ylabel="selected $D$")
    ax.xaxis.set_minor_formatter("")
    whole_ticks(ax.yaxis)
    return ax


def terms(
    split: Decomposition,
    tau: SegmentationLike | None = None,
    *,
    moving: int = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw A, 2L, −Q and their sum ψ, as change number ``moving`` goes between its neighbours.

    τ is the model's τ* unless it is given.
    """
    truth = split.model.tau_star
    cuts = as_segmentation(truth if tau is None else tau, truth.n).boundaries
    if whole_number("moving", moving) > len(cuts) - 2:
        raise InputError(f"moving={moving}, but τ has only {len(cuts) - 2} change points")
    low, high, ax = cuts[moving - 1] + 1, cuts[moving + 1], axes(ax)
    places = range(low, high, math.ceil((high - low) / 500))
    each = [split.terms(Segmentation([*cuts[:moving], t, *cuts[moving + 1 :]])) for t in places]
    curves = np.array([(t.A, 2 * t.L, -t.Q, t.psi) for t in each], float).T
    styles = [("$A$", BLUE, "--"), ("$2L$", GREEN, "-."), ("$-Q$", RED, ":")]
    for curve, (label, colour, line) in zip(
        curves, [*styles, (r"$\psi = A + 2L - Q$", INK, "-")], strict=True
    ):
        ax.plot(places, curve, color=colour, linestyle=line, label=label)
    for i, cut in enumerate(c for c in truth.change_points if low <= c < high):
        name = "true change" if i == 0 else None
        ax.axvline(cut, color=GREY, linewidth=0.7, zorder=0, label=name)
    ax.set(xlabel=rf"position of $\tau_{{{moving}}}$", ylabel="value")
    whole_ticks(ax.xaxis)
    ax.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return ax
