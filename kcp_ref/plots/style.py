"""What the pictures share: colours, axes and saving."""

from __future__ import annotations

import io
import os
import re
import warnings
from functools import partial
from typing import TYPE_CHECKING, TypedDict

from kcp_ref.inputs.arguments import optional_module

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Figure
else:
    # Other modules name these in their annotations, and must load without matplotlib.
    Axes = Figure = None

BLUE, GREEN, RED = "#0072B2", "#009E73", "#D55E00"
INK, SLATE, GREY, PALE = "#222222", "#555555", "#777777", "#EEF1F4"


class _TextOptions(TypedDict):
    parse_math: bool
    usetex: bool


LITERAL: _TextOptions = {"parse_math": False, "usetex": False}
"""For users' text, in which a dollar sign is a dollar sign."""


def axes(ax: Axes | None, height: float = 3.2) -> Axes:
    """``ax``, or new axes in a pyplot figure, without the box."""
    if ax is None:
        pyplot = optional_module("matplotlib.pyplot", "plot")
        ax = pyplot.subplots(figsize=(8, height), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def figure(
    rows: int, columns: int, size: tuple[float, float], sharex: bool = False, sharey: bool = False
) -> tuple[Figure, list[Axes]]:
    """A figure that needs no screen, and its axes row by row."""
    made = optional_module("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    grid = made.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey)
    # A notebook shows a figure by itself only once pyplot is at work, unless it has this method.
    made._repr_png_ = partial(as_png, made)
    return made, [axes(ax) for ax in grid.flat]


def as_png(made: Figure) -> bytes:
    """The figure as the bytes of a picture."""
    picture = io.BytesIO()
    made.savefig(picture, format="png", facecolor="white")
    return picture.getvalue()


def whole_ticks(axis: Axis, most: int = 9) -> None:
    """Put the ticks of an axis at round whole numbers."""
    ticker = optional_module("matplotlib.ticker", "plot")
    axis.set_major_locator(ticker.MaxNLocator(most, integer=True, steps=[1, 2, 2.5, 5, 10]))


def save(made: Figure, path: str | os.PathLike[str] | io.BytesIO, dpi: int = 150) -> str:
    """Write the figure as the path's suffix says, and return the characters that its font lacks."""
    lacking: dict[str, None] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph|Matplotlib currently does not support")
        made.savefig(path, dpi=dpi, facecolor="white")
    for warning in caught:
        if glyph := re.match(r"Glyph (\d+)", str(warning.message)):
            lacking[chr(int(glyph[1]))] = None
        elif "natively" not in str(warning.message):
            warnings.warn(warning.message, stacklevel=2)
    return "".join(lacking)
