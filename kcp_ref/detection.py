"""`detect`: from a series to its change points."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import InitVar, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from kcp_ref.changes.change import Change, changes_as_rows, changes_of
from kcp_ref.display.grid import printable
from kcp_ref.display.segments import segments_as_html, segments_as_text
from kcp_ref.display.sheet import Content, Sheet, sheet_of
from kcp_ref.engine.sample import Sample
from kcp_ref.errors import InputError, KCPError
from kcp_ref.inputs.arguments import missing_option
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import Missing, Number, Observation, SeriesLike
from kcp_ref.inputs.values import is_number, is_numeric_array
from kcp_ref.kernels import Custom, Delta, Gaussian, Kernel, Precomputed, Spectrum
from kcp_ref.kernels.base import VectorKernel, embed
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.search.fast.solver import Search
from kcp_ref.search.request import Progress, check_request, refuse_both
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection import Rule, SlopePenalty
from kcp_ref.selection.kernel import choose_kernel
from kcp_ref.selection.rules import Selector, level_asked_for, rule_asked_for
from kcp_ref.tables import Table, frames

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Detection", "detect"]


@dataclass(frozen=True)
class Detection:
    """What `detect` found. ``detect(x, found.kernel, penalty=found.penalty)`` finds it again.

    ``print`` gives tables of its segments and its `changes`, and `plot` a picture.
    """

    segmentation: Segmentation
    risk: float
    """Eq. (2.1)."""
    criterion: float
    """The risk plus the penalty term; the risk alone when ``n_segments`` was given."""
    kernel: Kernel
    """With its bandwidth and any scaling of the columns filled in."""
    penalty: float | SlopePenalty | None
    """None when ``n_segments`` was given."""
    min_size: int = 1
    rule: Rule | None = None
    """The name of the rule that chose the penalty, if one did."""
    notes: tuple[str, ...] = ()
    """Cautions about this result, in words."""
    dropped: tuple[int, ...] = ()
    """The rows that ``missing="drop"`` left out. The risk and ``min_size`` count the others."""
    _sheet: InitVar[Sheet | None] = None
    """The series, for showing. It is no field, so that ``==`` and ``asdict`` leave it out."""
    _sample: InitVar[Sample | None] = None
    """The series under the kernel, where the sheet cannot give it again."""

    def __post_init__(self, _sheet: Sheet | None, _sample: Sample | None) -> None:
        object.__setattr__(self, "_sheet", _sheet)
        object.__setattr__(self, "_sample", _sample)

    @property
    def change_points(self) -> tuple[int, ...]:
        """The index in ``x`` of the first point of each new segment."""
        return self.segmentation.change_points

    @property
    def change_labels(self) -> tuple[Observation, ...] | None:
        """The label of the first row of each new segment, from a pandas index or a table.

        That is the first in time, if the newest row came first. It is None with no labels.
        """
        labels, rows = self._shown.labels, map(self._shown.first_after, self.change_points)
        return None if labels is None else tuple(labels[row] for row in rows)

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """For each change point: its label, its strength, an interval, and what changed.

        They are worked out when first asked for.
        """
        sheet, rows = self._shown, np.delete(np.arange(self.segmentation.n), self.dropped)
        if not self._has_evidence:
            raise InputError("this Detection holds no series, so run detect again for its changes")
        sample = getattr(self, "_sample", None) or embed(sheet.values[rows], self.kernel)[1]
        return changes_of(sample, sheet, rows, self.segmentation, self.penalty, self.min_size)

    def plot(self) -> Figure:
        """The series with its segments and its changes. It needs the ``plot`` extra."""
        from kcp_ref.plots.data import sheet_figure

        return sheet_figure(self._shown, self.segmentation, self._changes_if_known)

    def __str__(self) -> str:
        changes = changes_as_rows(self._changes_if_known, self._shown)
        tables = segments_as_text(self.segmentation, self._shown, changes)
        return "\n\n".join([tables, *(f"Note: {printable(note)}" for note in self.notes)])

    def _repr_html_(self) -> str:
        changes = changes_as_rows(self._changes_if_known, self._shown)
        return segments_as_html(self.segmentation, self._shown, changes, self.notes)

    def __getstate__(self) -> dict[str, object]:
        """A pickle holds the changes in place of the engine's sample, whose form may change."""
        if getattr(self, "_sample", None) is None:
            return vars(self)
        return vars(self) | {"changes": self.changes, "_sample": None}

    @property
    def _has_evidence(self) -> bool:
        can_rebuild = isinstance(self.kernel, VectorKernel) and bool(self._shown.columns)
        return can_rebuild or getattr(self, "_sample", None) is not None or "changes" in vars(self)

    @property
    def _changes_if_known(self) -> tuple[Change, ...]:
        return self.changes if self._has_evidence else ()

    @property
    def _shown(self) -> Sheet:
        """A result that was made by hand, or pickled by release 0.1.0, has no series to show."""
        return getattr(self, "_sheet", None) or Sheet(np.empty((self.segmentation.n, 0)))


def detect(
    x: SeriesLike,
    kernel: KernelLike | None = None,
    *,
    n_segments: int | None = None,
    penalty: Number | Rule | SlopePenalty | None = None,
    min_size: int = 1,
    missing: Missing = "error",
    max_segments: int | None = None,
    progress: Progress | None = None,
    level: Number | None = None,
) -> Detection:
    """The exact minimiser of Eq. (2.2), or of Eq. (3.6) when ``n_segments`` is given.

    Args:
        x: The series: numbers, rows of numbers, categories, strings or other objects. In a data
            frame, a column of dates gives the labels.
        kernel: One of `kcp_ref.kernels`, or its name. By default, `kernels.Delta` for categories,
            and for numbers `kernels.Gaussian` with each column in units of its own spread. Its
            bandwidth is chosen with the ``"auto"`` penalty, and is otherwise the median distance. A
            kernel that is given, even ``"gaussian"``, takes the columns as they are.
        n_segments: The number of segments, which is one more than the number of changes.
        penalty: C·M² of Eq. (2.3), so that the criterion is risk + penalty·D/n. Or the name of a
            rule that chooses it: ``"auto"`` (the default), ``"dimension_jump"`` (the threshold
            form), ``"largest_jump"`` or ``"largest_drop"`` (the other form), or ``"slope"``.
        min_size: The fewest points in a segment.
        missing: ``"drop"`` leaves out the rows with a missing value. Positions still refer to the
            rows of ``x``.
        max_segments: Dmax for the jump and slope rules; by default min(100, n / (2·min_size)).
        progress: Called with the work done and the work in all, once over for each search.
        level: How often ``"auto"`` may report a change in independent noise; by default 0.05.

    Among tied optima, the one with the longest last segment is returned: see `kcp_ref.search`.

    >>> detect([0.1, -0.2, 0.0, 0.2, -0.1] * 4 + [3.1, 2.8, 3.0, 3.2, 2.9] * 4).change_points
    (20,)
    >>> print(detect(["rain"] * 5 + ["sun"] * 7, n_segments=2))
    1 change point in 12 rows: 5
    <BLANKLINE>
    segment  rows  length  mode value
          1   0:5       5        rain
          2  5:12       7         sun
    <BLANKLINE>
    change  strength  95% interval  what changed
         5       inf             5  frequencies
    """
    refuse_both(n_segments, penalty)
    rule = rule_asked_for(n_segments, penalty, max_segments)
    level = level_asked_for(level, rule)
    is_plain = rule is None and not isinstance(penalty, SlopePenalty)
    given = None if kernel is None else as_kernel(kernel)

    # Take the series.
    series, notes = _take_series(x, given, missing)
    request = check_request(len(series), n_segments, penalty if is_plain else 0, min_size)

    # Choose the kernel.
    kernel, sample, candidate = choose_kernel(
        series, given, level if rule == "auto" else None, request.min_size
    )
    search = Search(sample, request.min_size, progress)
    selector = Selector(series, kernel, search, candidate)

    # Choose the penalty.
    chosen = penalty if isinstance(penalty, SlopePenalty) else request.penalty
    if rule is not None:
        chosen = selector.penalty(rule, max_segments, level)

    # Search.
    if isinstance(chosen, SlopePenalty):
        found = selector.with_slope_penalty(chosen)
        criterion = found.cost / sample.n + chosen.value(sample.n, found.segmentation.n_segments)
        doubts = search.doubts(found.segmentation, found.segmentation.n_segments, 0.0)
    else:
        found = search.best(request.n_segments, chosen)
        criterion = (found.cost + chosen * found.segmentation.n_segments) / sample.n
        doubts = search.doubts(found.segmentation, request.n_segments, chosen)

    sheet = sheet_of(series, _what_to_show(series, kernel))
    notes += frames.on_the_shape(x, series, given is not None)
    if given is None and isinstance(kernel, Gaussian) and not isinstance(x, Table):
        notes += frames.on_suspect_columns(series, sheet.columns)
    cautions = () if is_plain else selector.cautions(found, sheet.columns)
    detection = Detection(
        segmentation=_in_rows_as_given(found.segmentation, series),
        risk=found.cost / sample.n,
        criterion=criterion,
        kernel=kernel,
        penalty=chosen if n_segments is None else None,
        min_size=request.min_size,
        rule=rule,
        notes=(*notes, *sample.notes, *_doubts_in_words(doubts, series), *cautions),
        dropped=() if series.gaps is None else tuple(np.flatnonzero(series.gaps).tolist()),
        _sheet=sheet,
        _sample=None if isinstance(kernel, VectorKernel) else sample,
    )
    if isinstance(kernel, Custom | Precomputed):
        # Their sample may hold n² numbers, which is too many to keep.
        vars(detection).update(detection.__getstate__())
    return detection


def figure_of(results: Mapping[str, Detection]) -> Figure:
    """Several results, one above the other, each under its name."""
    from kcp_ref.plots.data import Picture, stacked_figure

    return stacked_figure(
        [Picture(name, r._shown, r.segmentation, r.changes) for name, r in results.items()]
    )


def _take_series(
    x: SeriesLike, kernel: Kernel | None, missing: Missing
) -> tuple[Series, list[str]]:
    missing_option(missing)
    # A kernel of the user's own may want the dates.
    series, notes = (
        (as_series(x), []) if isinstance(kernel, Custom) else frames.with_dates_as_labels(x)
    )
    if missing == "drop":
        series = series.without_gaps()
    if series.gaps is not None and isinstance(kernel, Precomputed):
        raise InputError("missing='drop' cannot mend a Gram matrix; remove its rows and columns")
    return series, notes


def _in_rows_as_given(tau: Segmentation, series: Series) -> Segmentation:
    """Each new segment starts at its first kept row, so a dropped row joins the segment before."""
    if series.gaps is None:
        return tau
    starts = series.rows[list(tau.change_points)]
    return Segmentation.from_change_points(starts, len(series.gaps))


def _doubts_in_words(doubts: list[slice], series: Series) -> tuple[str, ...]:
    if not doubts:
        return ()
    return (
        f"Double precision cannot settle the segments at rows {series.rows_in_words(doubts)}: they "
        "hold values so far out that other cuts around them cost the same to within rounding. The "
        "rest is optimal given these. Remove such values if they are markers, or use a bounded "
        "kernel.",
    )


def _what_to_show(series: Series, kernel: Kernel) -> Content:
    """A Gram matrix is too large to keep, and a custom kernel's objects may have no short form."""
    if isinstance(kernel, Delta | Spectrum):
        return "words"
    if isinstance(kernel, Custom):
        with suppress(KCPError):
            if all(is_number(item) or is_numeric_array(item) for item in series):
                return "numbers" if series.matrix.size else "nothing"
        return "nothing"
    return "nothing" if isinstance(kernel, Precomputed) else "numbers"
