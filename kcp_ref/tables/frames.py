"""What `detect` makes of a data frame, so that the library agrees with the command.

A column of dates gives the labels. Anything else that the command would act on gets a note, since
the same data and `found.kernel` must give the same result again.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from kcp_ref.inputs.cells import kind_of_column, spread_out
from kcp_ref.inputs.series import Series, as_frame, as_series
from kcp_ref.inputs.types import Observation, SeriesLike
from kcp_ref.inputs.values import is_number, is_numeric_array
from kcp_ref.tables.time.dates import readings_of
from kcp_ref.tables.time.timeline import NEWEST_FIRST, Timeline, timeline_of

if TYPE_CHECKING:
    import narwhals


def with_dates_as_labels(x: SeriesLike) -> tuple[Series, list[str]]:
    """The series without its columns of dates, the first of which labels it; and any notes."""
    frame, notes = as_frame(x), []
    columns = [] if frame is None else list(frame.iter_columns())
    dated = [c for c, column in enumerate(columns) if _holds_dates(column)]
    if frame is None or len(dated) in (0, len(columns)):
        series = as_series(x)
    else:
        series = as_series(frame[:, [c for c in range(len(columns)) if c not in dated]].to_native())
        first, *others = (columns[c] for c in dated)
        series.names = replace(series.names, labels=first.to_list(), label_column=str(first.name))
        if others or ":" in str(first[0])[:3]:
            names = ", ".join(repr(column.name) for column in others or [first])
            notes.append(f"Not searched: {names} (times). Give a duration as a number of seconds.")
    timeline = timeline_of_labels(series.names.labels) if hasattr(x, "dtype") or columns else None
    if timeline is None:
        return series, notes
    if timeline.repeats:
        notes.append("The dates repeat. If x holds several series, take one at a time.")
    elif timeline.direction == "neither":
        notes.append(
            f"The rows are not in time's order, from row {timeline.first_out_of_order} on, and "
            "were taken as they stand. Sort them first."
        )
    series.names = replace(series.names, newest_first=timeline.direction == "backwards")
    return series, [NEWEST_FIRST, *notes] if series.names.newest_first else notes


def _holds_dates(column: "narwhals.Series[Observation]") -> bool:
    import narwhals

    if column.dtype in (narwhals.Date, narwhals.Datetime, narwhals.Time):
        return True
    if column.dtype.is_numeric():
        return False
    some = column.gather_every(max(1, len(column) // 400)).drop_nulls().to_list()
    return kind_of_column([str(value) for value in some]) == "time"


def timeline_of_labels(labels: Sequence[object] | None) -> Timeline | None:
    """The times of some labels that are dates, or of an index that falls."""
    if labels is None or len(labels) < 2:
        return None
    if getattr(getattr(labels, "dtype", None), "kind", "") == "M":
        times = np.asarray(labels, "datetime64[us]")
        return Timeline(np.where(np.isnat(times), np.nan, times.astype(float) / 1e6))
    if kind_of_column([str(label) for label in spread_out(labels)]) == "time":
        return timeline_of(readings_of([str(label) for label in labels], None))
    # pandas keeps periods and durations as counts.
    if (counts := getattr(labels, "asi8", None)) is not None:
        return Timeline(counts.astype(float))
    # An index that falls to 0 only numbers rows that were turned.
    ends = np.asarray([labels[0], labels[-1]]) if is_number(labels[0]) else None
    if ends is None or not is_numeric_array(ends) or not ends[0] > ends[1] != 0:
        return None
    timeline = Timeline(np.asarray(labels, float))
    return timeline if timeline.direction == "backwards" and not timeline.repeats else None
