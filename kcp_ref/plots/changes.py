"""The evidence for each change, drawn over a series."""

from __future__ import annotations

import math
from collections.abc import Sequence

from kcp_ref.changes import Change
from kcp_ref.plots.style import RED, Axes

BAND_ALPHA = 0.18

_MOST_BANDS = 200
_MOST_LABELLED = 10


def mark_changes(panels: list[Axes], names: Sequence[str], changes: Sequence[Change]) -> None:
    """A band for each interval; and, for a few changes, the strength and what changed."""
    if len(changes) > _MOST_BANDS:
        return
    left, right = panels[-1].get_xlim()
    labelled_at = -math.inf
    for change in changes:
        first, last = change.interval
        for panel in panels:
            panel.axvspan(first - 1, last, color=RED, alpha=BAND_ALPHA, linewidth=0)
        if len(changes) > _MOST_LABELLED or change.position - labelled_at < abs(right - left) / 20:
            continue
        # The first number says what they all are, and needs more room for that.
        word = "strength " if labelled_at == -math.inf else ""
        labelled_at = change.position + (abs(right - left) / 25 if word else 0)
        _write(panels[0], change, f"{word}{change.strength:.3g}", above=True)
        if len(panels) == len(names):
            for panel, name in zip(panels, names, strict=True):
                if name in change.columns:
                    _write(panel, change, change.columns[name], above=False)
        elif panels[0].images:
            rows = [row for row, name in enumerate(names, start=1) if name in change.columns]
            panels[0].scatter(
                [change.position - 0.5] * len(rows), rows, 16, RED, edgecolors="white", zorder=4
            )


def _write(panel: Axes, change: Change, text: str, *, above: bool) -> None:
    """Above the panel, or inside it along the change."""
    panel.annotate(
        text,
        (change.position - 0.5, 1),
        xycoords=panel.get_xaxis_transform(),
        xytext=(0, 2) if above else (3, -2),
        textcoords="offset points",
        ha="center" if above else "left",
        va="bottom" if above else "top",
        rotation=0 if above else 90,
        color=RED,
        fontsize=8,
        bbox=None if above else {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
    )
