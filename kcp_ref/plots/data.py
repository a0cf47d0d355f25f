"""A series with its segments: the one picture of `series`, `Detection.plot` and the command."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from kcp_ref.changes import Change
from kcp_ref.display.grid import printable
from kcp_ref.display.labelled_series import LabelledSeries, labelled_series
from kcp_ref.errors import InputError
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Floats, SeriesLike, Values
from kcp_ref.inputs.values import entries, is_number, missing_rows
from kcp_ref.plots.changes import BAND_ALPHA, mark_changes
from kcp_ref.plots.style import BLUE, GREY, LITERAL, PALE, RED, SLATE, axes, figure, whole_ticks
from kcp_ref.segmentation import Segmentation, SegmentationLike, as_segmentation

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["series"]

_MOST_PANELS = 6
_MOST_DOTS = 3000
_MOST_NAMED_COLUMNS = 100
_MOST_CATEGORIES = 20
_MOST_CELLS_ACROSS = 500
_DASHES = (0, (4, 2))


class Picture(NamedTuple):
    """One result to draw."""

    title: str
    labelled: LabelledSeries
    tau: Segmentation
    changes: Sequence[Change]
    background: Floats | None = None
    """The season or the trend that was taken off each column before the search."""


def series(
    x: SeriesLike,
    tau: SegmentationLike,
    *,
    labels: Collection[object] | None = None,
    xlabel: str = "index",
    ylabel: str = "value",
    ax: Axes | None = None,
) -> Axes:
    """Draw ``x`` with the segments of τ. Missing values are left blank.

    Up to six columns get a panel each, with each segment's mean; they share the place of ``ax``,
    which becomes the lowest. More columns make a map, each on its own scale. What is not numbers is
    drawn as categories. A pandas object or a table gives its names and its labels, unless
    ``labels`` (one per observation), ``xlabel`` or ``ylabel`` say otherwise.
    """
    labelled = _labelled(x)
    tau = as_segmentation(tau, len(labelled.values))
    if labels is not None:
        if len(labels) != tau.n:
            raise InputError(
                f"there are {len(labels)} labels for {tau.n} observations; give one each"
            )
        labelled = replace(labelled, labels=list(labels), label_column=None)
    if xlabel != "index":
        labelled = replace(labelled, label_column=xlabel)
    if ylabel != "value" and len(labelled.columns) == 1:
        labelled = replace(labelled, columns=(ylabel,))
    ax = axes(ax, _height(labelled))
    _draw(ax, labelled, tau)
    if ylabel != "value" and len(labelled.columns) > 1:
        ax.set_ylabel(f"{ylabel}\n{ax.get_ylabel()}".strip(), **LITERAL)
    return ax


def stacked_figure(pictures: Sequence[Picture]) -> Figure:
    """Several series, one above the other, on a figure that needs no screen."""
    heights = [_height(picture.labelled) - 0.8 for picture in pictures]
    made, places = figure(len(pictures), 1, (8, sum(heights) + 0.8))
    legend: dict[str, Artist] = {}
    for ax, (title, labelled, tau, changes, background) in zip(places, pictures, strict=True):
        panels = _draw(ax, labelled, tau, background)
        mark_changes(panels, labelled.columns, changes)
        if title:
            panels[0].set_title(printable(title), loc="left", fontsize=10, pad=14, **LITERAL)
        if labelled.is_numeric and labelled.columns and not ax.images:
            if tau.change_points:
                ax.plot([], [], color=RED, linestyle=_DASHES, linewidth=0.9, label="change point")
            if changes:
                ax.fill([], [], color=RED, alpha=BAND_ALPHA, linewidth=0, label="95% interval")
            handles, names = ax.get_legend_handles_labels()
            legend |= zip(names, handles, strict=True)
    if legend:
        made.legend(legend.values(), legend, loc="outside lower right", ncols=3, frameon=False)
    return made


def _labelled(x: SeriesLike) -> LabelledSeries:
    data = as_series(x)
    if missing_rows(data.values).all():
        return labelled_series(data, "nothing")
    data = data.without_gaps()
    is_numeric = all(map(is_number, entries(data.values[0]))) and not data.names.categorical
    return labelled_series(data, "numbers" if is_numeric else "words")


def _height(labelled: LabelledSeries) -> float:
    """In inches: room for each panel, or for the name of each row of a map."""
    count = len(labelled.columns)
    if count <= _MOST_PANELS:
        return 1.7 + 1.5 * max(count, 1)
    return 2.2 + 0.14 * min(count, _MOST_NAMED_COLUMNS)


def _draw(
    ax: Axes, labelled: LabelledSeries, tau: Segmentation, background: Floats | None = None
) -> list[Axes]:
    """Draw the series, and return its panels from the top down."""
    panels = _split(ax, len(labelled.columns))
    if not labelled.columns:
        _shade(ax, tau)
        ax.set_yticks([])
    elif len(panels) == len(labelled.columns):
        for c, (panel, name) in enumerate(zip(panels, labelled.columns, strict=True)):
            values = labelled.values[:, c]
            if labelled.is_numeric:
                _numbers(panel, values, tau, None if background is None else background[:, c])
            else:
                _categories(panel, values)
            panel.set_ylabel(printable(name)[:40], **LITERAL)
    elif labelled.is_numeric:
        # No curve can be drawn over a map, so it shows what the search saw.
        _map(
            ax,
            labelled
            if background is None
            else replace(labelled, values=labelled.values - background),
            tau,
        )
    else:
        rows = labelled.values.tolist()
        _categories(ax, [None if None in row else " ".join(row) for row in rows])
    cuts = np.array(tau.change_points) - 0.5
    for panel in panels:
        height = panel.get_xaxis_transform()
        if panel.images:
            panel.vlines(cuts, 0, 1, transform=height, colors="white", linewidths=3)
        panel.vlines(cuts, 0, 1, transform=height, colors=RED, linestyles=_DASHES, linewidths=0.9)
    _time_axis(ax, labelled)
    return panels


def _split(ax: Axes, count: int) -> list[Axes]:
    """``count`` panels in the place of ``ax``, which is the last; or ``ax`` alone if that fails."""
    place = ax.get_subplotspec()
    if place is None or not 1 < count <= _MOST_PANELS:
        return [ax]
    grid = place.subgridspec(count, 1)
    ax.set_subplotspec(grid[count - 1])
    above = [axes(ax.figure.add_subplot(grid[row], sharex=ax)) for row in range(count - 1)]
    for panel in above:
        panel.tick_params(labelbottom=False)
    return [*above, ax]


def _time_axis(ax: Axes, labelled: LabelledSeries) -> None:
    n = len(labelled.values)
    ax.set_xlim(-0.5, n - 0.5)
    whole_ticks(ax.xaxis)
    if labelled.has_labels:
        longest = max(len(text[:24]) for text in labelled.label_texts([0, n // 2, n - 1]))
        whole_ticks(ax.xaxis, int(np.clip(100 // (longest + 4), 2, 10)))
        ticks = [int(tick) for tick in ax.get_xticks() if 0 <= tick < n]
        texts = [printable(text)[:24] for text in labelled.label_texts(ticks)]
        ax.set_xticks(ticks, texts, **LITERAL)
    if labelled.newest_first:
        ax.invert_xaxis()
    name = "index" if labelled.label_column is None else labelled.label_column
    ax.set_xlabel(printable(name), **LITERAL)


def _shade(ax: Axes, tau: Segmentation) -> None:
    if tau.n_segments <= 60:
        for segment in tau.segments[1::2]:
            ax.axvspan(segment.start - 0.5, segment.stop - 0.5, color=PALE, linewidth=0, zorder=0)


def _numbers(ax: Axes, values: Floats, tau: Segmentation, background: Floats | None) -> None:
    _shade(ax, tau)
    if tau.n <= _MOST_DOTS:
        # The dots show the distribution, which a strong line would hide. A faint one joins them.
        size = 3.2 if tau.n <= 300 else 2.2
        ax.plot(values, "o-", color=(GREY, 0.45), linewidth=0.4, markersize=size, mfc=SLATE, mew=0)
    else:
        ax.plot(values, color=GREY, linewidth=0.5)
    filled = [s for s in tau.segments if not np.isnan(values[s]).all()]
    if background is not None:
        fitted = np.full(tau.n, np.nan)
        for s in filled:
            fitted[s] = background[s] + np.nanmean(values[s] - background[s])
        # A gap at each change keeps the curve from joining two levels.
        cuts = list(tau.change_points)
        rows, curve = np.insert(np.arange(tau.n), cuts, cuts), np.insert(fitted, cuts, np.nan)
        ax.plot(rows, curve, color=BLUE, linewidth=1.4, zorder=3, label="level + season or trend")
        return
    means = [np.nanmean(values[s]) for s in filled]
    edges = [s.start - 0.5 for s in filled], [s.stop - 0.5 for s in filled]
    ax.hlines(means, *edges, colors=BLUE, linewidths=2.2, zorder=3, label="segment mean")


def _map(ax: Axes, labelled: LabelledSeries, tau: Segmentation) -> None:
    """A row for each column. Its colours run from its own low values to its own high ones."""
    values, count = labelled.values.astype(float), len(labelled.columns)
    low, high = np.nanpercentile(values, [1, 99], axis=0)
    is_flat = low == high
    low[is_flat] = np.nanmin(values[:, is_flat], axis=0)
    high[is_flat] = np.nanmax(values[:, is_flat], axis=0)
    shades = ((values - low) / np.where(high > low, high - low, 1)).clip(0, 1)
    # With more rows than pixels, the picture would drop some of them, so they are averaged.
    step = math.ceil(tau.n / _MOST_CELLS_ACROSS)
    padded = np.pad(shades, ((0, -tau.n % step), (0, 0)), constant_values=np.nan)
    cells = np.ma.masked_invalid(padded).reshape(-1, step, count).mean(axis=1)
    extent = (-0.5, len(padded) - 0.5, count + 0.5, 0.5)
    image = ax.imshow(
        cells.T,
        aspect="auto",
        cmap="cividis",
        extent=extent,
        interpolation="nearest",
        vmin=0,
        vmax=1,
    )
    named = range(0, count, math.ceil(count / _MOST_NAMED_COLUMNS))
    names = [printable(labelled.columns[c])[:30] for c in named]
    ax.set_yticks([c + 1 for c in named], names, fontsize=8, **LITERAL)
    bar = ax.figure.colorbar(image, ax=ax, label="each column on its own scale", pad=0.01)
    bar.set_ticks([0, 1], labels=["low", "high"])


def _categories(ax: Axes, words: Values) -> None:
    positions = [i for i, word in enumerate(words) if word is not None]
    names, codes = np.unique([words[i] for i in positions], return_inverse=True)
    ax.plot(positions, codes, "|", color=BLUE, markersize=7)
    ax.margins(y=0.15)
    if len(names) <= _MOST_CATEGORIES:
        ax.set_yticks(range(len(names)), [printable(name)[:20] for name in names], **LITERAL)
