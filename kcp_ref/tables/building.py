"""From the columns of a file to a `Table`: its signals, its labels, and notes on its shape."""

import re
import shlex
from collections.abc import Sequence
from functools import cache
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import MISSING, kind_of, spread_out
from kcp_ref.inputs.columns import likely_markers
from kcp_ref.inputs.table import Table
from kcp_ref.inputs.types import Floats, Values
from kcp_ref.inputs.values import missing_rows
from kcp_ref.tables.columns import roles
from kcp_ref.tables.columns.numbers import to_numbers
from kcp_ref.tables.columns.units import units_in
from kcp_ref.tables.errors import MissingCellError
from kcp_ref.tables.grid import Column, Grid
from kcp_ref.tables.options import Options
from kcp_ref.tables.time.calendars import NumbersOf, words_of
from kcp_ref.tables.time.labels import Labels, labels_of
from kcp_ref.tables.time.timeline import NEWEST_FIRST, Timeline, series_names

# These mark a gap among numbers, but are fair names for a category.
_NO_CATEGORY = MISSING - {"none", "nat", "-", "--", "---", "…", "–", "—", ".", ".."}


def build(
    grid: Grid, mark: str, options: Options, notes: list[str], by: Sequence[str] = ()
) -> Table:
    """The table of one series. ``mark`` is the decimal mark, and ``by`` has grouped the rows."""
    parse = cache(lambda column: to_numbers(column, grid, mark, options.markers))

    def numbers(column: Column) -> Floats:
        try:
            return parse(column)[0]
        except InputError:
            # A stray cell is refused only once its column turns out to be used.
            return np.array([float(c) for c in column.cells if c.isascii() and c.isdigit()])

    signals, chosen = roles.assign(grid.columns, options, numbers)
    if empty := [repr(c.name) for c in signals if c.kind == "missing" and not by]:
        raise InputError(" ".join([f"there are no values in {', '.join(empty[:10])}.", *notes]))
    spare = roles.without(grid.columns, [*signals, chosen])
    labels = None
    if chosen is not None:
        beside = spare if options.label is True else []
        labels = labels_of(chosen, beside, grid, numbers, options.day_first)
    values: NDArray[np.float64] | NDArray[np.object_]
    if options.as_text or all(map(_holds_categories, signals)):
        values = np.column_stack([_words(column, options, notes) for column in signals])
    else:
        values = matrix = np.column_stack([parse(column)[0] for column in signals])
        notes += [note for column in signals for note in parse(column)[1]]
        notes += on_markers(signals, matrix, options)
    if options.missing == "error":
        _refuse_gaps(values, signals, grid)
    unused = roles.without(spare, labels.sources if labels else [])
    notes += roles.on_left_out(unused, options)

    texts, newest_first = labels and labels.column.cells, False
    names = grid.series or _series_names(grid, labels, signals)
    if labels and labels.timeline and not options.sort:
        notes += _on_order(labels.timeline, labels.may_cycle or bool(names), grid)
        newest_first = labels.timeline.direction == "backwards"
    elif labels and labels.places and not options.sort:
        notes += _on_places(labels.column, labels.places, grid, bool(by))
    elif labels and not labels.timeline and _may_be_times(labels.column):
        notes.append(
            f"Not all of {labels.column.name!r} reads as times, so its order is unchecked."
        )
    if names:
        notes.append(
            "The file seems to hold several series, which this result mixes. Pass --by "
            f"{shlex.quote(','.join([*by, *names]))} for a result for each."
        )
    if labels and options.label is True and _may_be_measured(labels, numbers):
        notes.append(
            f"{labels.sources[-1].name!r} was taken for the labels, by its values. If it is a "
            "measurement, pass --label none, or name it in --columns."
        )
    if options.sort:
        order = _in_order(labels, grid, notes)
        values, texts = values[order], [texts[i] for i in order] if texts else None
    return Table(
        values,
        tuple(column.name for column in signals),
        labels.column.name if labels else None,
        tuple(texts) if texts else None,
        tuple(column.name for column in unused),
        tuple(notes),
        newest_first,
    )


def _holds_categories(column: Column) -> bool:
    """A few values such as 1st and 2nd are; many in units that cannot be converted are not."""
    return column.kind == "text" and not (units_in(column.cells) and len(set(column.cells)) > 10)


def _may_be_measured(labels: Labels, numbers: NumbersOf) -> bool:
    """Whether neither their name, their range nor even steps show that some numbers are labels."""
    column = labels.sources[-1]
    if column.kind == "time":
        # A clock time that was not needed to tell the rows apart may be a duration.
        return len(labels.sources) == 2 and len(set(labels.sources[0].cells)) == len(column.cells)
    is_named = words_of(column) & (roles.ORDER | roles.COUNTERS | roles.PLACES | roles.STAMPS)
    if column.kind == "text" or is_named or column.is_index or len(labels.sources) > 1:
        return False
    if labels.timeline and (labels.column is column or labels.timeline.repeats):
        return False
    steps = np.abs(np.diff(numbers(column)))
    return len(steps) > 0 and bool(steps.max() > 2 * steps.min())


def _may_be_times(column: Column) -> bool:
    has_digits = re.search(r"\d{4}|\d\W\d", column.cells[0])
    is_named = words_of(column) & {"date", "time", "timestamp"}
    return column.kind == "time" or (column.kind == "text" and bool(has_digits or is_named))


def _words(column: Column, options: Options, notes: list[str]) -> NDArray[np.object_]:
    """The cells as categories. An accent is the same letter however Unicode composes it."""
    words = {c: normalize("NFC", c) for c in column.cells if c.lower() not in _NO_CATEGORY}
    spellings: dict[str, str] = {}
    for word in words.values():
        other = spellings.setdefault(normalize("NFKC", word).casefold().rstrip("."), word)
        if other != word:
            notes.append(f"{other!r} and {word!r} in {column.name!r} count as different values.")
            break
    numerals = [word for word in spread_out(list(words)) if kind_of(word) == "number"]
    if not options.as_text and len(numerals) > 4 and 2 * len(numerals) > min(len(words), 800):
        marker = next(word for word in words if kind_of(word) != "number")
        notes.append(
            f"{column.name!r} holds numbers, but so many cells such as {marker!r} that it was read "
            f"as categories. If those are missing values, {_declare(marker, options)}."
        )
    return np.array([words.get(cell) for cell in column.cells], dtype=object)


def on_markers(signals: list[Column], values: Floats, options: Options) -> list[str]:
    """Notes on values that look like markers of missing ones."""
    found = likely_markers(values, [column.name for column in signals])
    return [
        f"{where} If it marks a missing value, {_declare(marker, options)}."
        for marker, where in found.items()
    ]


def _declare(marker: str, options: Options) -> str:
    if options.markers:
        return "add it to the markers that you declared"
    dropping = "" if options.missing == "drop" else " --missing drop"
    return f"pass --na-values {shlex.quote(marker)}{dropping}"


def _refuse_gaps(values: Values, signals: list[Column], grid: Grid) -> None:
    if (gaps := np.flatnonzero(missing_rows(values))).size:
        name = signals[missing_rows(values[gaps[0]]).argmax()].name
        others = f" (as in {len(gaps) - 1} more of the rows)" if len(gaps) > 1 else ""
        raise MissingCellError(
            f"{grid.place(gaps[0])}, column {name!r}: the value is missing{others}"
        )


def _series_names(grid: Grid, labels: Labels | None, signals: list[Column]) -> list[str]:
    """The columns that name the series of a panel, in which the times repeat."""
    if not labels or not labels.timeline or not labels.timeline.repeats:
        return []
    others = roles.without(grid.columns, labels.sources)
    names = [c for c in others if roles.may_name_a_series(c, c.kind == "text" and c in signals)]
    return [column.name for column in series_names(labels.timeline.times, names)]


def _on_order(timeline: Timeline, may_cycle: bool, grid: Grid) -> list[str]:
    notes, direction = _on_doubt(timeline), timeline.direction
    if np.isnan(timeline.times[-1]) and not np.isnan(timeline.times[:-1]).any():
        notes.append(f"The last row, {grid.place(-1)}, has no time. If it is a total, remove it.")
    if direction == "backwards":
        notes.append(NEWEST_FIRST)
    elif direction == "neither" and not may_cycle:
        notes.append(
            f"The rows are not in time's order, from {grid.place(timeline.first_out_of_order)} on, "
            "and were taken as they stand. Pass --sort to put them in order."
        )
    return notes


def _on_places(column: Column, places: Timeline, grid: Grid, is_grouped: bool) -> list[str]:
    """Positions should be in order, but identifiers need not be."""
    if places.direction != "neither" or not words_of(column) & roles.POSITIONS:
        return []
    unless = "" if is_grouped else "; or --by, if it starts again on each chromosome or series"
    return [
        f"The rows are not in the order of {column.name!r}, from "
        f"{grid.place(places.first_out_of_order)} on. Pass --sort to put them in order{unless}."
    ]


def _on_doubt(timeline: Timeline) -> list[str]:
    if not timeline.doubt.endswith("first"):
        return []
    return [
        "The day and the month cannot be told apart, and the order of the rows depends on it. They "
        f"were read as if {timeline.doubt}; --day-first or --no-day-first settles it."
    ]


def _in_order(labels: Labels | None, grid: Grid, notes: list[str]) -> list[int]:
    if not labels or not (timeline := labels.timeline or labels.places):
        what = f"{labels.column.name!r} does not hold" if labels else "no column holds"
        raise InputError(
            f"the rows cannot be sorted: {what} dates, times or positions that can be read"
        )
    if (gaps := np.flatnonzero(np.isnan(timeline.times))).size:
        raise InputError(f"{grid.place(gaps[0])} has no time, so it cannot be sorted; fill it in")
    if _on_doubt(timeline) and timeline.direction == "neither":
        raise InputError(
            "the day and the month cannot be told apart, and the sorted order depends on it; pass "
            "--day-first or --no-day-first"
        )
    notes += _on_doubt(timeline)
    if labels.may_cycle and timeline.direction == "neither":
        notes.append(
            f"{labels.column.name!r} does not tell the day or the year in full. If it starts "
            "again, as a clock does at midnight, then sorting has broken time's order."
        )
    if timeline.direction != "forwards":
        notes.append(f"The rows were sorted by {labels.column.name}, and count in that order.")
    return list(timeline.order().tolist())
