"""Which columns are signals, and which only say when or where a row was measured.

Values decide, and names only hint: a label's values must behave like one.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import MISSING, kind_of_column
from kcp_ref.tables.columns.units import NEARLY_ALL, units_in
from kcp_ref.tables.grid import Column
from kcp_ref.tables.options import Options
from kcp_ref.tables.time.calendars import (
    NumbersOf,
    calendar_of,
    is_a_decimal_year,
    named_parts,
    words_of,
)
from kcp_ref.tables.time.dates import ticks_in_a_second
from kcp_ref.tables.time.timeline import advances

_CALENDAR = {"date", "year", "yr", "quarter", "month", "week", "weekday", "day", "hour", "minute"}
ORDER = _CALENDAR | {"time", "t", "timestamp", "datetime", "epoch", "seconds", "index", "row"}
STAMPS = {"date", "datetime", "timestamp", "ts", "unix", "epoch", "created", "updated", "at"}
COUNTERS = {"build", "run", "revision", "rev", "commit", "version", "release", "job", "pipeline"}
COUNTERS |= {"step", "iteration", "iter", "trial", "sample", "frame", "seq", "sequence", "counter"}
TIMES = (ORDER | COUNTERS) - {"index", "row"}
_NUMBER = {"number", "num", "no", "nr", "id", "ci"}
POSITIONS = {"position", "pos"}
_PLACE = POSITIONS | {"chromosome", "chrom", "chr", "ch"}
_IDENTIFIER = {"id", "spot", "probe", "clone"}
PLACES = _PLACE | _IDENTIFIER
_SERIES = {"id", "code", "station", "site", "sensor", "store", "group", "channel", "device", "unit"}


def assign(
    found: list[Column], options: Options, numbers: NumbersOf
) -> tuple[list[Column], Column | None]:
    """The signals, and the column that labels the rows."""
    wanted, label = options.wanted, options.label
    signals = [find(found, name) for name in wanted]
    if len({column.number for column in signals}) < len(signals):
        raise InputError(f"--columns names a column twice: {wanted}; name each once")
    others = without(found, signals)
    named = None if isinstance(label, bool) else find(found, label)
    labels = []
    if label is not False and len(found) > 1:
        labels = _labels(found, others, named, numbers)
        if not signals and len(labels) == len(found) and labels[-1].kind == "number":
            # Every column looks like a label, so the last is the signal, unless it was named.
            last = next((c for c in labels[::-1] if not c.is_index), labels[-1])
            labels = labels if last is named else without(labels, [last])
    rest = without(others, [*labels, named])
    if not signals:
        words = [c for c in rest if options.as_text and kind_of_column(c.cells) == "text"]
        groups = ([c for c in rest if c.kind == kind] for kind in ("number", "text", "missing"))
        signals = next(filter(None, [words, *groups]), [])
    if not signals:
        raise InputError("the file has labels but no column of data; name one with --columns")
    # Names that never repeat label the rows, where nothing better does.
    rest = [c for c in without(rest, signals) if c.kind == "text" and label is True]
    names = [c for c in rest if len(set(c.cells)) > 0.9 * len(c.cells) and not units_in(c.cells)]

    def rank(c: Column) -> tuple[bool, ...]:
        is_time = c.kind == "time", bool(epoch_ticks(c, numbers))
        is_named_index = c.is_index and c.name != "index"
        return *is_time, is_named_index, not words_of(c) & _IDENTIFIER, not _repeats(c)

    return signals, named or max(labels + names, key=rank, default=None)


def without(columns: Sequence[Column], others: Sequence[Column | None]) -> list[Column]:
    """The columns that are not among the others, in their order."""
    taken = set(others)
    return [column for column in columns if column not in taken]


def on_left_out(columns: Sequence[Column], options: Options) -> list[str]:
    """A note on the columns that are neither signals nor the labels, unless the user chose so."""
    names: dict[str, list[str]] = {}
    for column in () if options.wanted else columns:
        if column.kind == "missing":
            reason = "no values"
        elif column.kind != "text":
            reason = "not text" if options.as_text else "values that seem to label the rows"
        elif units := units_in(column.cells):
            reason = f"units that cannot be converted: {', '.join(map(repr, units[:5]))}"
        else:
            word = next(cell for cell in column.cells if cell.lower() not in MISSING)
            reason = f"words, such as {word[:30]!r}" if len(columns) < 10 else "words"
        names.setdefault(reason, []).append(repr(column.name))
    listed = "; ".join(f"{', '.join(each)} ({reason})" for reason, each in names.items())
    return [f"Left out, and so not searched: {listed}. Choose with --columns."] if names else []


def labels_among(columns: list[Column], numbers: NumbersOf) -> list[Column]:
    """Those of some columns that would be taken as labels."""
    return _labels(columns, columns, None, numbers) if len(columns) > 1 else []


def _labels(
    found: list[Column], others: list[Column], named: Column | None, numbers: NumbersOf
) -> list[Column]:
    calendar = calendar_of(found, numbers)
    parts = {named, *calendar.values(), *named_parts(found, numbers)}
    labels = [
        c
        for c in others
        if c in parts or _is_label(c, False, numbers) or is_a_decimal_year(c, calendar, numbers)
    ]
    # Beside a time, a population or a count of bytes may rise through the range of the epoch.
    has_time = any(c.kind == "time" or c in parts or words_of(c) & TIMES for c in labels)
    labels += [c for c in without(others, labels) if epoch_ticks(c, numbers, has_time)]
    # If nothing else orders the rows, a first column that only rises, or only falls, does.
    if not labels and found[0] in others and _is_label(found[0], True, numbers):
        return [found[0]]
    return sorted(labels, key=lambda column: column.number)


def epoch_ticks(column: Column, numbers: NumbersOf, needs_even_steps: bool = False) -> int | None:
    """The ticks in a second, if the column holds times since 1970."""
    values = numbers(column) if column.kind == "number" else np.empty(0)
    if (words := words_of(column)) & STAMPS and words <= STAMPS | {"time", "utc", "s", "ms"}:
        return ticks_in_a_second(values, earliest=1e8)
    if (ticks := ticks_in_a_second(values)) and len(values) > 1 and advances(values):
        is_even = np.mean(np.diff(values) == np.median(np.diff(values))) >= NEARLY_ALL
        return ticks if np.ptp(values) and (is_even or not needs_even_steps) else None
    return None


def may_name_a_series(column: Column, is_signal: bool) -> bool:
    """Whether the column could say which of several series a row belongs to."""
    if column.kind == "number":
        return bool(words_of(column) & _SERIES)
    return column.kind == "text" and not is_signal


def _repeats(column: Column) -> bool:
    return len(set(column.cells[:1000])) < 0.9 * len(column.cells[:1000])


def find(columns: Sequence[Column], wanted: str | int) -> Column:
    """The column with this name, in any letter case, or with this number, from 1."""
    text = str(wanted).strip()
    tests: list[Callable[[Column], bool]] = [
        lambda c: c.name == text and not isinstance(wanted, int),
        lambda c: c.name.casefold() == text.casefold() and not isinstance(wanted, int),
        lambda c: str(c.number) == text,
        lambda c: c.name.endswith(f".{text}") and not text.isdigit(),
    ]
    for test in tests:
        matches = [column for column in columns if test(column)]
        if len(matches) > 1:
            numbers = " and ".join(str(column.number) for column in matches)
            raise InputError(f"columns {numbers} are both named {text!r}; give the number")
        if matches:
            return matches[0]
    names = ", ".join(repr(column.name) for column in columns[:30])
    raise InputError(f"there is no column {text!r}; the file has {names}")


def _is_label(column: Column, first: bool, numbers: NumbersOf) -> bool:
    """Whether the column holds dates, times, counters, positions or identifiers."""
    words = words_of(column)
    if column.kind == "time" or column.is_index:
        return True
    if column.kind == "text":
        # Each name of a month, a weekday or a date is followed by the same next one.
        cells = column.cells[:1000]
        moves = {pair for pair in pairwise(cells) if pair[0] != pair[1]}
        is_named = words & {"date", "time", "timestamp"} or set() < words <= _CALENDAR
        return bool(is_named) and 3 <= len(moves) <= 2 * len(set(cells)) - 2
    values = numbers(column) if column.kind == "number" else np.empty(0)
    values = values[np.abs(values) < 1e300]
    if len(values) < 2:
        return set() < words <= ORDER
    steps = np.diff(values)
    whole = bool((values % 1 == 0).all())
    one_way = bool((steps >= 0).all() or (steps <= 0).all())
    is_counter = words & COUNTERS and words <= COUNTERS | _NUMBER and np.count_nonzero(steps) >= 4
    if set() < words <= ORDER or (whole and (is_counter or words & _PLACE)):
        return advances(values)
    if whole and words & _IDENTIFIER:
        return "id" in words or advances(values) or len(np.unique(values)) == len(values)
    if len(values) > 2 and whole and (steps == steps[0]).all() and steps[0]:
        return first or bool(abs(steps[0]) == 1)
    return bool((first or words & ORDER) and len(values) >= 10 and one_way and steps.all())
