"""The labels of the rows, and the times that they stand for."""

from dataclasses import dataclass

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import MISSING, TIME, kind_of
from kcp_ref.tables.columns.roles import COUNTERS, ORDER, PLACES
from kcp_ref.tables.grid import Column, Grid
from kcp_ref.tables.time.calendars import NumbersOf, calendar_of, key_of, label_of, words_of
from kcp_ref.tables.time.dates import readings_of
from kcp_ref.tables.time.timeline import Timeline, timeline_of

_ABSOLUTE = {"date", "datetime", "timestamp", "year", "yr"}

_DATED_RANGES = [(1600, 2200), (16000101, 22001231), (1e9, 2.2e9), (1e12, 2.2e12)]
"""Years; dates as eight digits; and seconds and milliseconds since 1970."""


@dataclass(frozen=True)
class Labels:
    column: Column
    sources: list[Column]
    """The file's columns that it is made of."""
    timeline: Timeline | None
    may_cycle: bool = False
    """Whether it may start again in a series that is in order, as a month or an hour does."""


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
        readings = readings_of(chosen.cells, day_first) if words & {"date", "timestamp"} else {}
        return Labels(chosen, [chosen], timeline_of(readings))
    _refuse_a_total(chosen, grid)
    values = numbers(chosen)
    looks_dated = any(((values >= low) & (values <= high)).all() for low, high in _DATED_RANGES)
    is_time = words & (ORDER | COUNTERS) - {"index", "row"} or (looks_dated and not words & PLACES)
    if not is_time or len(values) != len(chosen.cells):
        return Labels(chosen, [chosen], None)
    return Labels(chosen, [chosen], Timeline(values), not words & _ABSOLUTE)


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
    if _is_a_clock(chosen):
        readings = readings_of([f"2000-01-01 {cell}" for cell in chosen.cells], None)
    else:
        readings = readings_of(chosen.cells, day_first)
    if not readings:
        _refuse_a_total(sources[0], grid)
    has_year = sum(map(str.isdigit, chosen.cells[0].partition(":")[0])) >= 4
    timeline = timeline_of(readings)
    spans_years = timeline is not None and np.ptp(timeline.times) > 366 * 24 * 3600
    return Labels(chosen, sources, timeline, not (has_year or spans_years))


def _is_a_clock(column: Column) -> bool:
    return ":" in column.cells[0][:3]


def _refuse_a_total(column: Column, grid: Grid) -> None:
    """Refuse a row such as a total, which has a word where the others have a date or a number."""
    for i, cell in enumerate(column.cells):
        if cell[:1].isdigit() or cell.lower() in MISSING or TIME.fullmatch(cell):
            continue
        if kind_of(cell) == "text":
            raise InputError(
                f"{grid.place(i)}, column {column.name!r}: {cell[:40]!r} is not a {column.kind} "
                "like the labels above it; remove a total or a footer, or pass --label none"
            )
