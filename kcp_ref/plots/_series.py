"""A series with its segments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from kcp_ref._data import as_matrix, as_series, entries, is_number, missing_rows
from kcp_ref.errors import InputError
from kcp_ref.plots._style import BLUE, GREY, LITERAL, PALE, RED, axes, figure, whole_ticks
from kcp_ref.segmentation import Segmentation, _as_segmentation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS = 6
_MOST_CATEGORIES = 20


def series(
    x: Any,
    tau: Segmentation,
    *,
    labels: Sequence[object] | None = None,
    xlabel: str = "index",
    ylabel: str = "value",
    ax: Axes | None = None,
) -> Axes:
    """Draw ``x`` with the segments of τ. Missing values are left blank.

    Numbers are drawn with each segment's mean, rows of numbers as a heat map, and anything else as
    categories. ``labels``, one per observation, replace the indices on the horizontal axis.
    """
    data, ax = as_series(x), axes(ax)
    tau = _as_segmentation(tau, len(data))
    if labels is not None and len(labels) != tau.n:
        raise InputError(f"there are {len(labels)} labels for {tau.n} observations; give one each")
    kept = np.flatnonzero(~missing_rows(data))
    present = data[kept] if isinstance(data, np.ndarray) else [data[i] for i in kept]
    if not len(kept) or not all(map(is_number, entries(present[0]))):
        _categories(ax, kept, [" ".join(map(str, entries(item))) for item in present])
    else:
        matrix = np.full((tau.n, len(entries(present[0]))), np.nan)
        matrix[kept] = as_matrix(present)
        (_numbers if matrix.shape[1] == 1 else _heat_map)(ax, matrix, tau)
    cuts = np.array(tau.change_points) - 0.5
    height = ax.get_xaxis_transform()
    if ax.images:
        ax.vlines(cuts, 0, 1, transform=height, colors="white", linewidths=3)
    ax.vlines(cuts, 0, 1, transform=height, colors=RED, linestyles=(0, (4, 2)), linewidths=0.9)
    ax.set_xlim(-0.5, tau.n - 0.5)
    whole_ticks(ax.xaxis)
    if labels is not None:
        texts = [str(label)[:24] for label in labels]
        longest = max(map(len, texts))
        whole_ticks(ax.xaxis, int(np.clip(100 // (longest + 4), 2, 10)))
        ticks = [int(t) for t in ax.get_xticks() if 0 <= t < tau.n]
        ax.set_xticks(ticks, [texts[t] for t in ticks], **LITERAL)
    ax.set_xlabel(xlabel, **LITERAL)
    ax.set_ylabel(ylabel, **LITERAL)
    return ax


def table_figure(
    values: Any, tau: Segmentation, names: Sequence[str], labels: Any, xlabel: str, title: str
) -> Figure:
    """One panel for each column, or a single heat map if there are many."""
    stacked = len(names) <= _MOST_PANELS
    rows = len(names) if stacked else 1
    made, panels = figure(rows, 1, (8, 1.5 + 1.8 * rows), sharex=True)
    for c, ax in enumerate(panels):
        x, name = (values[:, c], names[c]) if stacked else (values, "column")
        series(x, tau, labels=labels, xlabel=xlabel * (c == rows - 1), ylabel=name[:40], ax=ax)
    panels[0].set_title(title, loc="left", fontsize=11, **LITERAL)
    if panels[0].get_legend_handles_labels()[0]:
        line = panels[0].plot([], [], color=RED, linestyle=(0, (4, 2)), linewidth=0.9)[0]
        line.set_label("change point" if tau.change_points else "_none")
        panels[0].legend(
            loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderaxespad=0
        )
    return made


def _numbers(ax: Axes, matrix: Any, tau: Segmentation) -> None:
    values = matrix[:, 0]
    if tau.n_segments <= 60:
        for segment in tau.segments[1::2]:
            ax.axvspan(segment.start - 0.5, segment.stop - 0.5, color=PALE, linewidth=0, zorder=0)
    marker = "o" if tau.n <= 3000 else ""
    size = 2.8 if tau.n <= 300 else 1.6
    ax.plot(values, color=GREY, linewidth=0.5, marker=marker, markersize=size, markeredgewidth=0)
    filled = [s for s in tau.segments if not np.isnan(values[s]).all()]
    means = [np.nanmean(values[s]) for s in filled]
    edges = [s.start - 0.5 for s in filled], [s.stop - 0.5 for s in filled]
    ax.hlines(means, *edges, colors=BLUE, linewidths=2.2, zorder=3, label="segment mean")


def _heat_map(ax: Axes, matrix: Any, tau: Segmentation) -> None:
    extent = (-0.5, tau.n - 0.5, 0.5, matrix.shape[1] + 0.5)
    image = ax.imshow(matrix.T, aspect="auto", origin="lower", cmap="cividis", extent=extent)
    whole_ticks(ax.yaxis)
    ax.figure.colorbar(image, ax=ax, label="value", pad=0.01)


def _categories(ax: Axes, positions: Any, words: list[str]) -> None:
    names, codes = np.unique(words, return_inverse=True)
    ax.plot(positions, codes, "|", color=BLUE, markersize=7)
    ax.margins(y=0.15)
    if len(names) <= _MOST_CATEGORIES:
        ax.set_yticks(range(len(names)), [name[:20] for name in names], **LITERAL)
