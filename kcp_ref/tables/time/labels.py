"""The labels of the rows, and the times that they stand for."""

from dataclasses import dataclass, replace

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import MISSING, TIME, kind_of
from kcp_ref.tables.columns.roles import ORDER, PLACES, STAMPS, TIMES, epoch_ticks
from kcp_ref.tables.columns.units import FOOTNOTE, seconds_in
from kcp_ref.tables.grid import Column, Grid
from kcp_ref.tables.time.calendars import YEARS, NumbersOf, calendar_of, key_of, label_of, words_of
from kcp_ref.tables.time.dates import as_dates, readings_of
from kcp_ref.tables.time.timeline import Timeline, advances, timeline_of

_ABSOLUTE = {"date", "datetime", "timestamp", "year", "yr"}

_DATED_RANGES = [YEARS, (16000101, 22001231), (1.6e9, 2.2e9), (1.6e11, 2.2e11)]
"""Years; and dates as eight digits, with or without the hour and the minute."""

_MORNING = 4 * 3600
"""A column named for the time, whose values all stay below this, is likelier to be a duration."""


@dataclass(frozen=True)
class Labels:
    column: Column
    sources: list[Column]
    """The file's columns that it is made of."""
    timeline: Timeline | None
    may_cycle: bool = False
    """Whether it may start again in a series that is in order, as a month or an hour does."""
    places: Timeline | None = None
    """The order of numbers that are not times, such as positions along a chromosome."""


def labels_of(
    chosen: Column, spare: list[Column], grid: Grid, numbers: NumbersOf, day_first: bool | None
) -> Labels:
    """The chosen column; or, if ``spare`` columns tell the time more finely, all of them as one."""
    if chosen.kind == "time":
        return _from_dates(chosen, spare, grid, day_first)
    calendar = calendar_of(grid.columns, numbers)
    parts = {part: column for part, column in calendar.items() if column in (chosen, *spare)}
    key = key_of(parts, numbers) if len(parts) > 1 else None
    if key is not None and len(np.unique(key)) >= len(set(chosen.cells)):
        return Labels(label_of(parts), list(parts.values()), Timeline(key), "year" not in parts)

    words = words_of(chosen)
    if chosen.kind == "text":
        readings = readings_of(chosen.cells, day_first) if words & STAMPS else {}
        return Labels(chosen, [chosen], timeline_of(readings))
    values = numbers(chosen)
    looks_dated = any(((values >= low) & (values <= high)).all() for low, high in _DATED_RANGES)
    if len(values) != len(chosen.cells):
        _refuse_a_word(chosen, grid)
        return Labels(chosen, [chosen], None)
    if ticks := epoch_ticks(chosen, numbers):
        dates = replace(chosen, cells=as_dates(values, ticks), kind="time")
        return Labels(dates, [chosen], Timeline(values))
    is_time = words & TIMES or (looks_dated and not words & PLACES)
    # An index that falls to 0 only numbers rows that were turned.
    falls = Timeline(values).direction == "backwards" and chosen.cells[-1] != "0"
    if not is_time and not (chosen.is_index and falls):
        return Labels(chosen, [chosen], None, places=Timeline(values))
    return Labels(chosen, [chosen], Timeline(values), not words & _ABSOLUTE)


def with_durations(grid: Grid) -> Grid:
    """A column such as ``00:10:53`` is one of numbers, unless it behaves like the time of day."""
    dates = next((c for c in grid.columns if c.kind == "time" and not _is_a_clock(c)), None)

    def is_duration(column: Column) -> bool:
        # As a time of day, 10:53 is hours and minutes.
        clocks = [f"{cell}:00" if cell.count(":") == 1 else cell for cell in column.cells[:1000]]
        values = np.array(list(map(seconds_in, clocks)), float)
        if np.isnan(values).mean() > 0.5 or len(np.unique(values)) <= 3 or column.is_index:
            return False
        # Where each row has a day of its own, the clock times need not rise.
        if (dates is None or len(set(dates.cells[:1000])) < 0.8 * len(values)) and advances(values):
            return len(grid.columns) == 1
        is_named = words_of(column) & ORDER and np.nanmax(values) > _MORNING
        return not is_named or np.nanmax(values) > 24 * 3600

    columns = [
        replace(c, kind="number") if c.kind == "time" and _is_a_clock(c) and is_duration(c) else c
        for c in grid.columns
    ]
    return replace(grid, columns=columns)


def _from_dates(chosen: Column, spare: list[Column], grid: Grid, day_first: bool | None) -> Labels:
    """A column of days and one of clock times make one."""
    sources = [chosen]
    times = [column for column in (chosen, *spare) if column.kind == "time"]
    clocks = [column for column in times if _is_a_clock(column)]
    days = [column for column in times if ":" not in column.cells[0]]
    if len(clocks) == len(days) == 1 and len(times) == 2:
        sources = days + clocks
        cells = [f"{a} {b}".strip() for a, b in zip(days[0].cells, clocks[0].cells, strict=True)]
        chosen = Column(0, f"{days[0].name}, {clocks[0].name}", cells, "time")
    readings = readings_of(chosen.cells, day_first)
    readings = readings or readings_of([FOOTNOTE.sub("", c) for c in chosen.cells], day_first)
    if not readings:
        _refuse_a_word(sources[0], grid)
    has_year = sum(map(str.isdigit, chosen.cells[0].partition(":")[0])) >= 4
    timeline = timeline_of(readings)
    spans_years = timeline is not None and np.ptp(timeline.times) > 366 * 24 * 3600
    return Labels(chosen, sources, timeline, not (has_year or spans_years))


def _is_a_clock(column: Column) -> bool:
    return any(":" in cell[:3] for cell in column.cells[:20])


def _refuse_a_word(column: Column, grid: Grid) -> None:
    """Refuse a row that has a word where the others have a date or a number."""
    for i, cell in enumerate(column.cells):
        if cell[:1].isdigit() or cell.lower() in MISSING or TIME.fullmatch(cell):
            continue
        if kind_of(cell) == "text":
            raise InputError(
                f"{grid.place(i)}, column {column.name!r}: {cell[:40]!r} is not a {column.kind} "
                "like the other labels; correct it, or pass --label none"
            )
