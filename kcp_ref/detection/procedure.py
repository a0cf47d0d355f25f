"""`detect`: from a series to its change points."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypedDict, Unpack, overload

import numpy as np

from kcp_ref.detection.detection import Detection
from kcp_ref.detection.evidence import Evidence, changes_seen, is_kept_whole, what_to_keep
from kcp_ref.detection.notes import (
    on_categories,
    on_drowned_columns,
    on_suspect_columns,
    on_the_shape,
    on_unused_columns,
)
from kcp_ref.display.labelled_series import labelled_series
from kcp_ref.errors import InputError, KCPError
from kcp_ref.inputs.arguments import missing_option
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import Missing, Number, SeriesLike
from kcp_ref.kernels import Custom, Delta, Kernel, Linear, Precomputed, Spectrum
from kcp_ref.kernels.base import SomeKernel, VectorKernel
from kcp_ref.kernels.names import KernelLike, KernelName, as_kernel
from kcp_ref.search.request import Progress, check_request, refuse_both
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection import Rule, SlopePenalty
from kcp_ref.selection.heuristics import Penalty
from kcp_ref.selection.rules import WITH_A_LEVEL, LinearRule, level_asked_for, rule_asked_for
from kcp_ref.selection.selector import Selector
from kcp_ref.tables import Table, frames
from kcp_ref.transforms import Dynamics, TransformLike, dynamics
from kcp_ref.transforms.base import seen_through, sizes_through
from kcp_ref.transforms.choice import fitted, on_backgrounds, transform_asked_for


class _Keywords(TypedDict, total=False):
    """The arguments of `detect` that have no say in the type of its result."""

    min_size: int
    max_size: int | None
    missing: Missing
    max_segments: int | None
    progress: Progress | None
    level: Number | None
    transform: TransformLike | None


@overload
def detect(
    x: SeriesLike,
    kernel: SomeKernel | KernelName | None = None,
    *,
    n_segments: None = None,
    penalty: Number | LinearRule | None = None,
    **keywords: Unpack[_Keywords],
) -> Detection[SomeKernel, float]: ...
@overload
def detect(
    x: SeriesLike,
    kernel: SomeKernel | KernelName | None = None,
    *,
    n_segments: int | None = None,
    penalty: Number | Rule | SlopePenalty | None = None,
    **keywords: Unpack[_Keywords],
) -> Detection[SomeKernel, Penalty]: ...
def detect(
    x: SeriesLike,
    kernel: KernelLike | None = None,
    *,
    n_segments: int | None = None,
    penalty: Number | Rule | SlopePenalty | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    missing: Missing = "error",
    max_segments: int | None = None,
    progress: Progress | None = None,
    level: Number | None = None,
    transform: TransformLike | None = None,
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
            rule that chooses it: ``"auto"`` (the default), ``"permutation"`` (its first step,
            which takes the noise as independent), ``"dimension_jump"`` (the threshold form),
            ``"largest_jump"`` or ``"largest_drop"`` (the other form), or ``"slope"``.
        min_size: The fewest points in a segment.
        max_size: The most points in a segment. ``"auto"`` and ``"permutation"`` choose the same
            kernel and penalty with it as without.
        missing: ``"drop"`` leaves out the rows with a missing value. Positions still refer to the
            rows of ``x``.
        max_segments: Dmax for the jump and slope rules; by default min(100, n / (2·min_size)), and
            more if ``max_size`` forces many cuts.
        progress: Called with the work done and the work in all, once over for each search.
        level: How often ``"auto"`` or ``"permutation"`` may report a change in independent noise;
            by default 0.05.
        transform: What to search in place of ``x``: one of `kcp_ref.transforms`, or its name.
            ``"deseason"`` and ``"detrend"`` take off cycles and a slope, and ``"auto"`` whichever
            it finds. ``"dynamics"`` looks at the shapes of short windows, by default with the
            linear kernel and a penalty of its own, to which no ``level`` applies.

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
    is_plain = rule is None and not isinstance(penalty, SlopePenalty)
    given = None if kernel is None else as_kernel(kernel)
    asked = transform_asked_for(transform)
    if isinstance(asked, Dynamics) and level is not None:
        raise InputError("level does not apply to dynamics, whose windows overlap; leave it out")
    level = level_asked_for(level, rule)

    # Take the series, and what the search is to see of it.
    series, notes = _series_of(x, given, missing, asked is not None)
    request = check_request(len(series), n_segments, penalty if is_plain else 0, min_size, max_size)
    min_size, max_size = request.sizes.min_size, None if max_size is None else int(max_size)
    fitted_transform, on_the_transform = fitted(asked, series)
    seen = seen_through(fitted_transform, series)
    is_dynamics = isinstance(fitted_transform, Dynamics)

    # Choose the kernel.
    with _saying_what_x_is(series, seen):
        sizes = sizes_through(fitted_transform, len(series), request.n_segments, min_size, max_size)
        request = check_request(len(seen), n_segments, penalty if is_plain else 0, *sizes)
        first_choice = Linear() if given is None and is_dynamics else given
        selector = Selector(seen, first_choice, rule, level, request.sizes, progress)
    kernel, search, distances = selector.kernel, selector.search, selector.search.distances

    # Choose the penalty.
    chosen = penalty if isinstance(penalty, SlopePenalty) else request.penalty
    if is_dynamics and rule == "auto":
        chosen = dynamics.penalty_for(distances, len(series))
    elif rule is not None:
        chosen = selector.penalty(max_segments)

    # Search.
    if isinstance(chosen, SlopePenalty):
        found = selector.with_slope_penalty(chosen)
        count = found.segmentation.n_segments
        criterion = found.cost / distances.n + chosen.value(distances.n, count)
        doubts = search.doubts(found, count, 0.0)
    else:
        found = search.best(request.n_segments, chosen)
        criterion = (found.cost + chosen * found.segmentation.n_segments) / distances.n
        doubts = search.doubts(found, request.n_segments, chosen)

    labelled = labelled_series(series, what_to_keep(series, kernel))
    notes += on_the_shape(x, series, given is not None)
    if given is None and isinstance(kernel, VectorKernel) and not isinstance(x, Table):
        notes += on_suspect_columns(series, labelled.columns)
    if given is not None and not is_dynamics:
        notes += on_drowned_columns(seen, kernel)
    if given is None and isinstance(kernel, Delta):
        notes += on_categories(series)
    if n_segments is None and not found.segmentation.change_points:
        notes += on_unused_columns(x)
    notes += [*on_the_transform, *distances.notes, *_doubts_in_words(doubts, seen)]
    if not is_plain and not is_dynamics:
        notes += selector.cautions(found.segmentation, labelled.columns)
    if asked is None and rule in WITH_A_LEVEL and isinstance(kernel, VectorKernel):
        notes += on_backgrounds(series, selector.cuts_and_jumps())
    # Each new segment starts at its first kept row, so a dropped row joins the segment before.
    starts = seen.rows[list(found.segmentation.change_points)]
    tau = Segmentation.from_change_points(starts, len(labelled.values))
    reported, changes = chosen if n_segments is None else None, None
    if is_dynamics or not is_kept_whole(series, kernel):
        changes = changes_seen(distances, labelled, seen, tau, reported, request.sizes.min_size)
    return Detection(
        segmentation=tau,
        risk=found.cost / distances.n,
        criterion=criterion,
        kernel=kernel,
        penalty=reported,
        min_size=min_size,
        max_size=max_size,
        rule=rule,
        notes=tuple(notes),
        dropped=() if series.gaps is None else tuple(np.flatnonzero(series.gaps).tolist()),
        held_back=selector.held_back(found.segmentation),
        transform=fitted_transform,
        evidence=Evidence(labelled, changes),
    )


@contextmanager
def _saying_what_x_is(series: Series, seen: Series) -> Iterator[None]:
    """An error names places in what the search sees, which may not be the user's rows or names."""
    try:
        yield
    except KCPError as error:
        entry, names = re.search(r"x\[\d+\]\[(\d+)\]", str(error)), seen.names.columns
        if entry and names:
            error.args = (f"{error} (column {entry[1]} is {names[int(entry[1])]!r})",)
        if len(seen) < len(series):
            what = f"in {len(seen)} blocks, which the sizes count too"
        elif seen is not series:
            what = "as it was transformed"
        elif series.gaps is not None:
            what = "without the dropped rows"
        else:
            raise
        raise type(error)(f"{error} (x here is the series {what})") from None


def _series_of(
    x: SeriesLike, kernel: Kernel | None, missing: Missing, is_transformed: bool
) -> tuple[Series, list[str]]:
    missing_option(missing)
    if is_transformed and isinstance(kernel, Delta | Spectrum | Precomputed):
        raise InputError(f"a transform gives rows of numbers, which {kernel!r} is not for")
    # A kernel of the user's own may want the dates.
    is_custom = isinstance(kernel, Custom) and not is_transformed
    series, notes = (as_series(x), []) if is_custom else frames.with_dates_as_labels(x)
    if missing == "drop":
        series = series.without_gaps()
    if series.gaps is not None and isinstance(kernel, Precomputed):
        raise InputError("missing='drop' cannot mend a Gram matrix; remove its rows and columns")
    return series, notes


def _doubts_in_words(doubts: list[slice], series: Series) -> tuple[str, ...]:
    if not doubts:
        return ()
    return (
        f"Double precision cannot settle the segments at rows {series.rows_in_words(doubts)}: they "
        "hold values so far out that other cuts around them cost the same to within rounding. The "
        "rest is optimal given these. Remove such values if they are markers, or use a bounded "
        "kernel.",
    )
