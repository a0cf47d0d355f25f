"""What `detect` makes of a data frame, so that the library agrees with the command.

A column of dates gives the labels. Anything else that the command would act on gets a note, since
the same data and `found.kernel` must give the same result again.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from kcp_ref.inputs.cells import kind_of_column, spread_out
from kcp_ref.inputs.columns import likely_markers
from kcp_ref.inputs.series import Series, as_frame, as_series
from kcp_ref.inputs.types import Floats, Observation, SeriesLike
from kcp_ref.tables.columns import roles
from kcp_ref.tables.grid import Column
from kcp_ref.tables.time.dates import readings_of
from kcp_ref.tables.time.timeline import NEWEST_FIRST, Timeline, timeline_of

if TYPE_CHECKING:
    import narwhals

_DAY, _CYCLES_IN_DAYS = 86_400, (1, 7, 365.25)
_DATES_FOR_THE_STEP = 2_000


def with_dates_as_labels(x: SeriesLike) -> tuple[Series, list[str]]:
    """The series without its columns of dates, the first of which labels it; and any notes."""
    frame = as_frame(x)
    dated = [] if frame is None else [c.name for c in frame.iter_columns() if _holds_dates(c)]
    if frame is None or len(dated) in (0, len(frame.columns)):
        series = as_series(x)
    else:
        series = as_series(frame.drop(dated).to_native())
        labels = frame[dated[0]].to_list()
        series.names = replace(series.names, labels=labels, label_column=str(dated[0]))
    timeline = _timeline(series) if hasattr(x, "dtype") or frame is not None else None
    if timeline is None:
        return series, []
    if timeline.repeats and timeline.direction == "neither":
        return series, [
            "The dates repeat or start again. If x holds several series, take one at a time."
        ]
    if timeline.direction == "neither":
        return series, [
            f"The rows are not in time's order, from row {timeline.first_out_of_order} on, and "
            "were taken as they stand. Sort them first."
        ]
    series.names = replace(series.names, newest_first=timeline.direction == "backwards")
    notes = [NEWEST_FIRST] if series.names.newest_first else []
    if timeline.repeats:
        notes.append("The dates repeat. If x holds several series, take one at a time.")
    return series, notes


def _holds_dates(column: "narwhals.Series[Observation]") -> bool:
    import narwhals

    if column.dtype in (narwhals.Date, narwhals.Datetime, narwhals.Time):
        return True
    if column.dtype.is_numeric():
        return False
    some = column.gather_every(max(1, len(column) // 400)).drop_nulls().to_list()
    return kind_of_column([str(value) for value in some]) == "time"


def _timeline(series: Series) -> Timeline | None:
    labels = series.names.labels
    if labels is None or isinstance(labels, range) or len(labels) < 2:
        return None
    if getattr(getattr(labels, "dtype", None), "kind", "") == "M":
        times = np.asarray(labels, "datetime64[us]")
        return Timeline(np.where(np.isnat(times), np.nan, times.astype(float) / 1e6))
    if kind_of_column([str(label) for label in spread_out(labels)]) != "time":
        return None
    return timeline_of(readings_of([str(label) for label in labels], None))


def calendar_periods(series: Series) -> tuple[float, ...]:
    """How many rows make a day, a week and a year, if the labels are dates and two of it fit."""
    labels = series.names.labels
    if labels is None or isinstance(labels, range):
        return ()
    first = Series(series.values, replace(series.names, labels=labels[:_DATES_FOR_THE_STEP]))
    timeline = _timeline(first)
    if timeline is None or timeline.direction == "neither" or timeline.repeats:
        return ()
    rows = np.flatnonzero(~np.isnan(timeline.times))
    days = float(np.ptp(timeline.times[rows])) / max(int(np.ptp(rows)), 1) / _DAY
    periods = [float(length / days) for length in _CYCLES_IN_DAYS if days > 0]
    # Months and working days are of uneven length.
    periods = [round(period) if abs(period - round(period)) < 0.1 else period for period in periods]
    return tuple(float(period) for period in periods if 2 <= period <= len(series) / 2 + 0.5)


def on_suspect_columns(series: Series, names: tuple[str, ...]) -> list[str]:
    """Numeric columns that the command would take as labels, or whose values it would query."""
    matrix, notes = series.matrix, []
    columns = [Column(c + 1, name, [], "number") for c, name in enumerate(names)]

    def numbers(column: Column) -> Floats:
        return matrix[:, column.number - 1]

    if series.names.columns and (labels := roles.labels_among(columns, numbers)):
        notes.append(
            f"{', '.join(repr(column.name) for column in labels)} may only label the rows, but "
            "counted as data, and can make false changes. Drop such columns, or index by them."
        )
    remedy = "If it marks a missing value, replace it by NaN and pass missing='drop'."
    return notes + [f"{where} {remedy}" for where in likely_markers(matrix, names).values()]


def on_the_shape(x: SeriesLike, series: Series, has_kernel: bool) -> list[str]:
    """Where "no change" would say little: few rows, most rows dropped, or time on another axis."""
    notes, n = [], len(series)
    width = np.shape(series.values[0])[0] if np.ndim(series.values[0]) == 1 else 1
    if series.gaps is not None and 2 * n < len(series.gaps):
        notes.append(
            f"Most rows were dropped for a missing value: only {n} of {len(series.gaps)} remain. "
            "Leave out the columns with most gaps."
        )
    dimensions = [str(name) for name in getattr(x, "dims", ())]
    if later := [name for name in dimensions[1:] if _is_time(x, name)]:
        if not _is_time(x, dimensions[0]):
            notes.append(
                f"Changes were sought along {dimensions[0]!r}, the first axis, and not along "
                f"{later[0]!r}. Transpose x first: x.transpose({later[0]!r}, ...)."
            )
    elif (n == 1 and width > 1) or (not has_kernel and n <= 10 and width >= 10 * n):
        notes.append(
            f"The series has only {'one row' if n == 1 else f'{n} rows'}, of {width} values. If "
            "time runs across them, transpose it: x.T, or --transpose in the command."
        )
    elif n == 1 and not has_kernel:
        notes.append("The series has only one row, so it can have no change.")
    return notes


def _is_time(x: Observation, dimension: str) -> bool:
    """Whether an axis of an xarray is named for a time, or has dates for its coordinates."""
    is_dated = dimension in x.coords and x.coords[dimension].dtype.kind == "M"
    return is_dated or dimension.lower() in roles.ORDER - {"index", "row"}
