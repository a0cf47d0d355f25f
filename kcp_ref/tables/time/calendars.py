"""Columns that count years, months, days and hours, and the one label that they make together."""

import re
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from kcp_ref.inputs.types import Floats
from kcp_ref.tables.grid import Column
from kcp_ref.tables.time.dates import month_numbers
from kcp_ref.tables.time.timeline import Timeline, advances

YEARS = (1600, 2200)
"""Numbers in this range may be years."""

NumbersOf: TypeAlias = Callable[[Column], Floats]

_PARTS = {
    "year": ({"year", "yr", "yyyy"}, 9999),
    "quarter": ({"quarter", "qtr"}, 4),
    "month": ({"month", "mo", "mon", "mnth"}, 12),
    "week": ({"week", "wk"}, 53),
    "day": ({"day", "dy", "doy", "dayofyear", "yday", "jday", "julian", "dow"}, 366),
    "hour": ({"hour", "hr"}, 24),
    "minute": ({"minute"}, 59),
}
"""The parts of a calendar from the largest down, each with its names and its largest value."""

_NAMES = {name for names, _ in _PARTS.values() for name in names}
_FILLERS = {"of", "the", "number", "no", "num"}


def words_of(column: Column) -> set[str]:
    """The words of a column's name, which may be in camel case."""
    return set(re.findall(r"[a-z]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", column.name).lower()))


def calendar_of(columns: list[Column], numbers: NumbersOf) -> dict[str, Column]:
    """The columns that are parts of a calendar, from the largest down, by name or by value."""
    parts: dict[str, Column] = {}
    for column, part in named_parts(columns, numbers).items():
        if not ({"day", "week"} <= words_of(column) or "dow" in words_of(column)):
            parts.setdefault(part, column)
    if not parts:
        return _unnamed(columns, numbers)
    # A week does not fit within a month or a year, so beside a finer part it would upset the order.
    needless = {"quarter": "month" in parts, "week": "day" in parts}
    return {part: parts[part] for part in _PARTS if part in parts and not needless.get(part)}


def named_parts(columns: list[Column], numbers: NumbersOf) -> dict[Column, str]:
    """The columns that are named for a part of a calendar, and whose values behave like it.

    They advance as time does; or there are years that repeat, so the rows may be in any order.
    """
    fitting, behaving, years_repeat = {}, {}, False
    for column in columns:
        words = words_of(column) - _FILLERS
        named = [part for part, (names, _) in _PARTS.items() if words & names and words <= _NAMES]
        if named and (values := _values(named[-1], column, numbers)) is not None:
            fitting[column] = named[-1]
            is_year = named[-1] == "year" and _are_years(values)
            years_repeat |= is_year and len(np.unique(values)) < len(values)
            if is_year or advances(values):
                behaving[column] = named[-1]
    return fitting if years_repeat else behaving


def _are_years(values: Floats) -> bool:
    return bool(((values >= YEARS[0]) & (values <= YEARS[1])).all())


def _values(part: str, column: Column, numbers: NumbersOf) -> Floats | None:
    """The column's values, if they fit that part of a calendar."""
    if column.kind == "text" and part == "month":
        return month_numbers(column.cells)
    if column.kind != "number":
        return None
    values = numbers(column)
    values = values[~np.isnan(values)]
    fits = (values % 1 == 0) & (values >= 0) & (values <= _PARTS[part][1])
    return values if len(values) and fits.all() else None


def _unnamed(columns: list[Column], numbers: NumbersOf) -> dict[str, Column]:
    """A first column of years, under any name, and each next one that keeps their order."""
    key = _values("year", columns[0], numbers)
    if key is None or not _are_years(key) or np.abs(np.diff(key)).max(initial=0) > 1:
        return {}
    parts = {"year": columns[0]}
    for column in columns[1:-1]:
        later = [p for p in ("month", "day", "hour", "minute") if p not in parts]
        later = later[1:] if "day" in parts and "month" in later else later
        fitting = ((p, v) for p in later[:2] if (v := _values(p, column, numbers)) is not None)
        part, values = next(fitting, ("", None))
        if values is None or len(values) != len(key) or np.diff(key).all():
            break
        # A finer part keeps the order, and is constant or tells more rows apart.
        finer = key * 1000 + values
        tells_more = len(np.unique(finer)) > len(np.unique(key))
        if Timeline(finer).direction == "neither" or (np.ptp(values) and not tells_more):
            break
        parts[part], key = column, finer
    return parts if np.ptp(key) and advances(key) and (len(parts) > 1 or len(key) > 10) else {}


def is_a_decimal_year(column: Column, parts: dict[str, Column], numbers: NumbersOf) -> bool:
    """Whether the column is the year with a fraction, beside the year itself or by its name."""
    if column.kind != "number" or not len(values := numbers(column)):
        return False
    if "year" in parts and len(years := numbers(parts["year"])) == len(values):
        return bool((np.abs(values - years - 0.5) <= 0.51).all())
    named = re.search("year|date|time", column.name, re.IGNORECASE)
    if not named or not _are_years(values):
        return False
    return bool((np.abs(np.diff(values)) <= 1).all()) and Timeline(values).direction != "neither"


def key_of(parts: dict[str, Column], numbers: NumbersOf) -> Floats | None:
    """A number for each row, in the order of time."""
    key: Floats | None = None
    for part, column in parts.items():
        values = _values(part, column, numbers)
        if values is None or len(values) != len(column.cells):
            return None
        key = values if key is None else key * 400 + values
    return key


def label_of(parts: dict[str, Column]) -> Column:
    """One column of labels, such as ``2023-01-05 07:30`` or ``2023 day 145``."""
    layout = ""
    for part, column in parts.items():
        if not layout:
            layout = "{}" if part == "year" else f"{part} {{}}"
        elif column.kind == "text":
            layout += " {}"
        elif "year" in parts and "month" in parts and part in ("month", "day"):
            layout += "-{:0>2}"
        elif "hour" in parts and "minute" in parts and part in ("hour", "minute"):
            layout += " {:0>2}" if part == "hour" else ":{:0>2}"
        else:
            layout += f" {part} {{}}"
    cells = list(map(layout.format, *(column.cells for column in parts.values())))
    return Column(0, ", ".join(column.name for column in parts.values()), cells, "text")
