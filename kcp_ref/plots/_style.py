"""What the pictures share: colours, axes and saving."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from kcp_ref._checks import optional_module

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, GREEN, RED = "#0072B2", "#009E73", "#D55E00"
INK, GREY, PALE = "#222222", "#777777", "#EEF1F4"

LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For users' text, in which a dollar sign is a dollar sign."""


def axes(ax: Axes | None) -> Axes:
    """``ax``, or new axes in a pyplot figure, without the box."""
    if ax is None:
        pyplot = optional_module("matplotlib.pyplot", "plot")
        ax = pyplot.subplots(figsize=(8, 3.2), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def figure(rows: int, columns: int, size: tuple[float, float], **shared: Any) -> tuple[Figure, Any]:
    """A figure that needs no screen, and its axes as a flat array."""
    made = optional_module("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    grid = made.subplots(rows, columns, squeeze=False, **shared).ravel()
    for ax in grid:
        axes(ax)
    return made, grid


def whole_ticks(axis: Any, most: int = 9) -> None:
    """Put the ticks of an axis at round whole numbers."""
    ticker = optional_module("matplotlib.ticker", "plot")
    axis.set_major_locator(ticker.MaxNLocator(most, integer=True, steps=[1, 2, 2.5, 5, 10]))


def save(made: Figure, path: str | os.PathLike[str], dpi: int = 150) -> None:
    """Write the figure in the format that the path's suffix names."""
    made.savefig(path, dpi=dpi, facecolor="white")
