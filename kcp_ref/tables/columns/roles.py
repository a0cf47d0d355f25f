"""Which columns are signals, and which only say when or where a row was measured."""

from collections.abc import Callable, Sequence

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.tables.grid import Column
from kcp_ref.tables.options import Options
from kcp_ref.tables.time.calendars import (
    NumbersOf,
    calendar_of,
    is_a_decimal_year,
    part_named,
    words_of,
)

_CALENDAR = {"date", "year", "yr", "quarter", "month", "week", "weekday", "day", "hour", "minute"}
ORDER = _CALENDAR | {"time", "t", "timestamp", "datetime", "epoch", "seconds", "index", "row"}
COUNTERS = {"build", "run", "revision", "rev", "commit", "version", "release", "job", "pipeline"}
COUNTERS |= {"step", "iteration", "iter", "trial", "sample", "frame", "seq", "sequence", "counter"}
_NUMBER = {"number", "num", "no", "nr", "id", "ci"}
_PLACE = {"position", "pos", "chromosome", "chrom", "chr", "ch"}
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
    others = [c for c in found if c not in signals]
    named = None if isinstance(label, bool) else find(found, label)
    labels = []
    if label is not False and len(found) > 1:
        labels = _labels(found, others, named, numbers)
        if not signals and len(labels) == len(found) and labels[-1].kind == "number":
            # Every column looks like a label, so the last is the signal, unless it was named.
            labels = labels if labels[-1] is named else labels[:-1]
    rest = [c for c in others if c not in (*labels, named)]
    if not signals:
        preferred = ("text", "number") if options.as_text else ("number", "text")
        groups = ([c for c in rest if c.kind == kind] for kind in (*preferred, "missing"))
        signals = next(filter(None, groups), [])
    if not signals:
        raise InputError("the file has labels but no column of data; name one with --columns")
    # Names that never repeat label the rows, where nothing better does.
    rest = [c for c in rest if c.kind == "text" and c not in signals]
    names = [c for c in rest if label is True and len(set(c.cells)) > 0.9 * len(c.cells)]
    ranked = sorted(
        labels + names,
        key=lambda c: (c.kind != "time", bool(words_of(c) & _IDENTIFIER), _repeats(c)),
    )
    return signals, named or next(iter(ranked), None)


def labels_among(columns: list[Column], numbers: NumbersOf) -> list[Column]:
    """Those of some columns that would be taken as labels."""
    return _labels(columns, columns, None, numbers) if len(columns) > 1 else []


def _labels(
    found: list[Column], others: list[Column], named: Column | None, numbers: NumbersOf
) -> list[Column]:
    calendar = calendar_of(found, numbers)
    labels = [
        column
        for column in others
        if column in (named, *calendar.values())
        or _is_label(column, False, numbers)
        or part_named(column, numbers)
        or is_a_decimal_year(column, calendar, numbers)
    ]
    # If nothing else orders the rows, a first column that only rises, or only falls, does.
    if not labels and found[0] in others and _is_label(found[0], True, numbers):
        return [found[0]]
    return labels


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
    if column.kind == "time" or (words and words <= _CALENDAR):
        return True
    if column.kind == "text":
        return bool(words & {"date", "time", "timestamp"})
    values = numbers(column) if column.kind == "number" else np.empty(0)
    values = values[np.abs(values) < 1e300]
    if len(values) < 2:
        return bool(words) and words <= ORDER
    steps = np.diff(values)
    whole = bool((values % 1 == 0).all())
    one_way = bool((steps >= 0).all() or (steps <= 0).all())
    if words & ORDER and one_way and (words <= ORDER or (len(values) >= 10 and steps.all())):
        return True
    counts = whole and one_way and np.count_nonzero(steps) >= 4
    if counts and words & COUNTERS and words <= COUNTERS | _NUMBER:
        return True
    if words & _PLACE and whole and (steps >= 0).mean() >= 0.9:
        return True
    if words & _IDENTIFIER and whole:
        return True
    if len(values) > 2 and whole and (steps == steps[0]).all() and steps[0]:
        return first or bool(abs(steps[0]) == 1)
    return first and len(values) >= 10 and one_way and bool(steps.all())
