"""Which columns are signals, and which only say when or where a row was measured."""

import re
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Floats
from kcp_ref.tables.cells import MISSING, TIME, kind_of
from kcp_ref.tables.header import Column

__all__: list[str] = []

Numbers: TypeAlias = Callable[[Column], Floats]

_CALENDAR = {"date", "year", "yr", "quarter", "month", "week", "weekday", "day", "hour", "minute"}
_ORDER = _CALENDAR | {"time", "t", "timestamp", "datetime", "epoch", "seconds", "index", "row"}
_PLACE = {"position", "pos", "chromosome", "chrom", "chr", "ch"}
_IDENTIFIER = {"id", "spot", "probe", "clone"}


def assign(
    found: list[Column],
    wanted: list[str | int],
    label: str | int | bool,
    as_text: bool,
    numbers: Numbers,
) -> tuple[list[Column], Column | None]:
    """The signals, and the column that labels the rows."""
    signals = [find(found, name) for name in wanted]
    if len({column.number for column in signals}) < len(signals):
        raise InputError(f"--columns names a column twice: {wanted}; name each once")
    others = [c for c in found if c not in signals]
    named = None if isinstance(label, bool) else find(found, label)
    labels = []
    if label is not False and len(found) > 1:
        labels = [c for c in others if c is named or is_label(c, False, numbers)]
        # Only where nothing else orders the rows is a first column that keeps rising taken to.
        if not labels and found[0] in others and is_label(found[0], True, numbers):
            labels = [found[0]]
        if not signals and len(labels) == len(found) and labels[-1].kind == "number":
            labels = labels if labels[-1] is named else labels[:-1]
    rest = [c for c in others if c not in (*labels, named)]
    if not signals:
        preferred = ("text", "number") if as_text else ("number", "text")
        groups = ([c for c in rest if c.kind == kind] for kind in (*preferred, "missing"))
        signals = next(filter(None, groups), [])
    if not signals:
        raise InputError("the file has labels but no column of data; name one with --columns")
    # Names that never repeat label the rows, where nothing better does.
    rest = [c for c in rest if c.kind == "text" and c not in signals]
    names = [c for c in rest if label is True and len(set(c.cells)) > 0.9 * len(c.cells)]
    ranked = sorted(
        labels + names, key=lambda c: (c.kind != "time", bool(_words(c) & _IDENTIFIER), _repeats(c))
    )
    return signals, named or next(iter(ranked), None)


def _words(column: Column) -> set[str]:
    return set(re.findall("[a-z]+", column.name.lower()))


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


def is_label(column: Column, first: bool, numbers: Numbers) -> bool:
    """Whether the column holds dates, times, row numbers, positions or identifiers."""
    words = _words(column)
    if column.kind == "time" or (words and words <= _CALENDAR):
        return True
    if column.kind == "text":
        return bool(words & {"date", "time", "timestamp"})
    values = numbers(column) if column.kind == "number" else np.empty(0)
    values = values[np.abs(values) < 1e300]
    if len(values) < 2:
        return bool(words) and words <= _ORDER
    steps = np.diff(values)
    whole = bool((values % 1 == 0).all())
    one_way = bool((steps >= 0).all() or (steps <= 0).all())
    if words & _ORDER and one_way and (words <= _ORDER or (len(values) >= 10 and steps.all())):
        return True
    if words & _PLACE and whole and (steps >= 0).mean() >= 0.9:
        return True
    if words & _IDENTIFIER and whole:
        return True
    if len(values) > 2 and whole and (steps == steps[0]).all() and steps[0]:
        return first or bool(abs(steps[0]) == 1)
    return first and len(values) >= 10 and one_way and bool(steps.all())


def check_labels(column: Column, lines: Sequence[int]) -> None:
    """Refuse a row such as a total, which has a word where the others have a date or a number."""
    if column.kind in ("time", "number"):
        for cell, line in zip(column.cells, lines, strict=True):
            if cell.isdigit() or TIME.fullmatch(cell) or cell.lower() in MISSING:
                continue
            if not cell[0].isdigit() and kind_of(cell) == "text":
                raise InputError(
                    f"line {line}, column {column.name!r}: {cell[:40]!r} is not a {column.kind} "
                    "like the labels above it; remove a total or a footer, or pass --label none"
                )
