"""Segmentations as the paper draws them: strips, one above another."""

from __future__ import annotations

from collections.abc import Mapping

from kcp_ref.errors import InputError
from kcp_ref.losses import d_inf_1
from kcp_ref.plots.style import BLUE, GREY, INK, LITERAL, PALE, RED, Axes, axes, whole_ticks
from kcp_ref.segmentation import Segmentation, SegmentationLike, as_segmentation

__all__ = ["strips"]

_MOST_DOTS = 60


def strips(
    taus: Mapping[str, SegmentationLike], *, losses: bool = True, ax: Axes | None = None
) -> Axes:
    """Draw each named segmentation as a strip, as in Figures 1 and 3.

    With ``losses``, arrows mark where d∞⁽¹⁾ and d∞⁽²⁾ are attained between the first two: above the
    first for its distance to the second, and below the second for the other direction.
    """
    if not isinstance(taus, Mapping) or not taus:
        raise InputError("there is nothing to draw; give a dict from names to segmentations")
    ax, n = axes(ax), as_segmentation(next(iter(taus.values()))).n
    listed = [as_segmentation(tau, n) for tau in taus.values()]
    marked = losses and len(listed) > 1
    # The arrows below the second strip need room.
    gap = 1.5 if marked else 0
    heights = [-row if row < 2 else -row - gap for row in range(len(listed))]
    for y, tau in zip(heights, listed, strict=True):
        boxes = list(zip(tau.boundaries, tau.lengths, strict=False))
        ax.broken_barh(boxes, (y - 0.4, 0.8), facecolors=[PALE, "white"], edgecolor=INK)
        if n <= _MOST_DOTS:
            ax.plot([i + 0.5 for i in range(n)], [y] * n, "o", color=GREY, markersize=3)
    if marked:
        names = list(taus)
        _mark(ax, listed[0], listed[1], f"{names[0]}, {names[1]}", 0.4, 1)
        _mark(ax, listed[1], listed[0], f"{names[1]}, {names[0]}", -1.4, -1)
    ax.set_yticks(heights, list(taus), **LITERAL)
    ax.set_ylim(min(heights[-1] - 0.6, -2.9 if marked else 0), 1.9 if marked else 0.6)
    ax.set(xlim=(-0.01 * n, 1.01 * n), xlabel="position")
    ax.spines["left"].set_visible(False)
    ax.tick_params(axis="y", length=0)
    whole_ticks(ax.xaxis, 20 if n <= 20 else 10)
    return ax


def _mark(ax: Axes, a: Segmentation, b: Segmentation, names: str, edge: float, side: int) -> None:
    kinds = [("⁽¹⁾", b.change_points, BLUE), ("⁽²⁾", b.boundaries, RED)]
    for level, (order, targets, colour) in enumerate(kinds):
        y, loss, middle = edge + side * (0.45 + 0.65 * level), d_inf_1(a, b), a.n / 2
        if a.change_points and targets:
            pairs = [(p, min((abs(t - p), t) for t in targets)[1]) for p in a.change_points]
            start, stop = max(pairs, key=lambda pair: abs(pair[0] - pair[1]))
            loss, middle = abs(start - stop), (start + stop) / 2
            ax.vlines([start, stop], edge, y, colors=colour, linestyles=":", linewidths=1)
            arrow = {"arrowstyle": "<->", "color": colour, "shrinkA": 0, "shrinkB": 0}
            ax.annotate("", (stop, y), (start, y), arrowprops=arrow)
        half, left = loss / 2 if loss < a.n else 0, middle >= a.n / 2
        ax.annotate(
            f"d∞{order}({names}) = {loss}",
            (middle - half if left else middle + half, y),
            (-6 if left else 6, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
            color=colour,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
            **LITERAL,
        )
