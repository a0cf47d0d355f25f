"""Tables whose time runs across the columns."""

import re
from collections import Counter
from itertools import pairwise

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import kind_of, kind_of_column
from kcp_ref.tables.grid import Grid

_YEAR = re.compile(r"(?:[A-Za-z]{1,4}_?)?(1[6-9]\d\d|20\d\d)(?:\.0| ?\[\w+\])?")
_FEWEST_TIMES = 4
_MOST_TITLES = 20


def row_of_times(rows: list[list[str]]) -> int | None:
    """A top row that is mostly dates or evenly spaced years, above one that is not."""
    for i, (row, below) in enumerate(pairwise(rows[: _MOST_TITLES + 2])):
        if _has_times(row):
            return None if _has_times(below) else i
    return None


def _has_times(row: list[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    if len(cells) < _FEWEST_TIMES:
        return False
    years = [int(match[1]) for cell in cells if (match := _YEAR.fullmatch(cell))]
    steps = Counter(b - a for a, b in pairwise(years))
    is_even = bool(steps) and 0 not in steps and 2 * max(steps.values()) > len(years) - 1
    count = len(years) if is_even else sum(kind_of(cell) == "time" for cell in cells)
    return count >= _FEWEST_TIMES and 2 * count >= len(cells)


def transposed(rows: list[list[str]], places: list[int], notes: list[str]) -> Grid:
    """Each row becomes a column, named by the words that it starts with."""
    rows = [[cell.strip() for cell in row] for row in rows]
    top, width = row_of_times(rows), max(map(len, rows))
    first = top if top is not None else next(i for i, row in enumerate(rows) if len(row) == width)
    if first:
        notes.append(f"Skipped as a title: line {', '.join(map(str, places[:first]))}.")
    filled = max(c for c, cell in enumerate(rows[first], start=1) if cell or c == 1)
    for row, place in zip(rows[first:], places[first:], strict=True):
        if len(row) < filled:
            raise InputError(f"line {place} has {len(row)} fields, fewer than the lines above it")
    table = [row + [""] * (width - len(row)) for row in rows[first:]]

    body = table[1:] if top is not None else table
    kinds = [kind_of_column([row[c] for row in body]) for c in range(width)]
    if top is not None:
        is_time = [bool(_YEAR.fullmatch(cell)) or kind_of(cell) == "time" for cell in table[0]]
        kept = [c for c in range(width) if is_time[c]]
    else:
        start = 1 if kinds[0] == "text" and "number" in kinds else 0
        kept = [c for c in range(start, width) if any(row[c] for row in table)]
    words = [c for c in range(kept[0]) if kinds[c] != "missing"]
    naming = max(words, key=lambda c: len({row[c] for row in body}), default=None)

    names = ["" if naming is None else row[naming] for row in body]
    # Where the names repeat, as a country's does for each indicator, more words tell them apart.
    for c in words:
        longer = [f"{name}: {row[c]}" for name, row in zip(names, body, strict=True)]
        names = longer if len(set(longer)) > len(set(names)) else names

    named = [(name, [row[c] for c in kept]) for name, row in zip(names, body, strict=True)]
    if top is not None:
        times = [table[0][c] for c in kept]
        years = [match[1] for cell in times if (match := _YEAR.fullmatch(cell))]
        named.insert(0, ("year", years) if len(years) == len(times) else ("date", times))
    return Grid.of(named, [c + 1 for c in kept], "field")
