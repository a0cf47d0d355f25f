"""The table is the regular block of a file: past its titles and header, and before its footer."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import Kind, kind_of
from kcp_ref.tables.columns.units import factors_of, kind_with_units, units_in
from kcp_ref.tables.errors import AdvisedError
from kcp_ref.tables.formats import header as headers
from kcp_ref.tables.formats.rows import ONE_COLUMN, Rows
from kcp_ref.tables.grid import Column, Grid

_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|average|avg|合計|合计)\W*", re.I)
_STATISTIC = re.compile(r"(mean|median|min|max|minimum|maximum|count|std|sd)\W*", re.I)


@dataclass(frozen=True)
class _Pattern:
    """What the regular rows hold in each column."""

    kinds: list[Kind]
    units: list[list[str]]

    @property
    def valued(self) -> list[int]:
        """The columns of numbers or times."""
        return [c for c, kind in enumerate(self.kinds) if kind in ("number", "time")]

    def is_word(self, row: list[str], c: int) -> bool:
        """``2 Yr`` is a word above plain numbers, and a value above ``3 Yr``."""
        cell = row[c].strip() if c < len(row) else ""
        if kind_of(cell) != "text" or (unit := units_in([cell])) == [""]:
            return False
        return not (unit and any(self.units[c]) and factors_of({*self.units[c], *unit}))

    def has_value(self, row: list[str], c: int) -> bool:
        return c < len(row) and kind_of(row[c].strip()) != "missing" and not self.is_word(row, c)

    def is_prose(self, row: list[str]) -> bool:
        """Whether the row has words, and is not cut into the table's columns."""
        is_lone = len(self.kinds) > 1 and not "".join(row[1:]).strip()
        is_uncut = is_lone or len(row) != len(self.kinds)
        return is_uncut and any(kind_of(cell.strip()) == "text" for cell in row)


def columns_of(rows: Rows, header: bool | None, wanted: Sequence[str], notes: list[str]) -> Grid:
    """The columns that hold anything."""
    pattern = _pattern_of(rows)
    width, end = len(pattern.kinds), len(rows.cells)
    if pattern.valued:
        start = _start(rows, pattern, header)
        end = _end(rows, pattern, start)
    else:
        start = headers.start_among_words(rows, width, header, wanted, notes)
    names = headers.names_above(rows, start, width, header, wanted, notes)
    if end < len(rows.cells):
        first = rows.text[rows.lines[end] - 1].strip()[:40]
        notes.append(f"Skipped as a footer: {headers.listed(rows.lines[end:])} ({first!r}).")
    body, lines = rows.cells[start:end], rows.lines[start:end]
    if not body:
        skipped = f"; {len(rows.comments)} lines are comments, with #" if rows.comments else ""
        raise InputError(f"the file has a header but no data{skipped}")
    for row, line in zip(body, lines, strict=True):
        if len(row) != width:
            _fit(row, line, pattern.kinds)
    columns = []
    for c, name in enumerate(names):
        cells = list(map(str.strip, map(itemgetter(c), body)))
        if name or any(cells) or width == 1:
            columns.append(Column(c + 1, name or f"column {c + 1}", cells, kind_with_units(cells)))
    return Grid(columns, lines)


def _pattern_of(rows: Rows) -> _Pattern:
    widths = Counter(map(len, rows.cells))
    width = max(widths, key=lambda w: (widths[w], w == len(rows.cells[0])))
    tail = [row for row in rows.cells[len(rows.cells) // 3 :][-400:] if len(row) == width]
    tail = [row for row in tail if "".join(row[1:]).strip()] or tail
    columns = [[row[c].strip() for row in tail] for c in range(width)]
    units = [
        units_in(cells) if re.search(r"[^\d.,+-]", "".join(cells)) else [] for cells in columns
    ]
    return _Pattern([kind_with_units(cells) for cells in columns], units)


def _fit(row: list[str], line: int, kinds: list[Kind]) -> None:
    """Mend a row that differs from the others only by empty cells at its end."""
    width = len(kinds)
    if "".join(row[width:]).strip() or any(kind != "missing" for kind in kinds[len(row) :]):
        raise AdvisedError(
            f"line {line} has {len(row)} fields where the others have {width}: "
            f"{' | '.join(row)[:60]!r}; correct it, or start it with # to skip it",
            delimiter="set --delimiter",
        )
    row[:] = [*row, *[""] * width][:width]


def _start(rows: Rows, pattern: _Pattern, header: bool | None) -> int:
    """The first row of data: find a regular row, and go back over those that are data in part."""
    cells, valued, n = rows.cells, pattern.valued, len(rows.cells)
    first = next((i for i, row in enumerate(cells) if not pattern.is_prose(row)), n)
    if header is False:
        return first
    if header and len(valued) == 1:
        return min(first + 1, n)

    def is_regular(row: list[str]) -> bool:
        has_values = any(pattern.has_value(row, c) for c in valued)
        is_lone = len(pattern.kinds) > 1 and not "".join(row[1:]).strip()
        has_words = any(pattern.is_word(row, c) for c in valued) or pattern.is_prose(row)
        return has_values and not is_lone and not has_words

    start = next((i for i in range(first, n) if is_regular(cells[i])), n)
    while start and _is_data_in_part(cells[start - 1], pattern, start - 1 > first):
        start -= 1
    if header:
        return min(max(start, first + 1), n)
    if start < n and headers.is_pandas_header(rows, start):
        return start + 1
    # One stray word can pass for a header only where it fills the only column of values.
    if start > 1 and len(valued) == 1 and not headers.is_unit(cells[start - 1][-1].strip()):
        _refuse_a_second_header(rows, start, len(pattern.kinds))
    return start


def _is_data_in_part(row: list[str], pattern: _Pattern, is_below_header: bool) -> bool:
    """Whether a row above the data has gaps or stray words, and is no title or header."""
    if pattern.is_prose(row):
        return is_below_header and pattern.kinds[0] == "text" and len(row) == len(pattern.kinds)
    has_values = any(pattern.has_value(row, c) for c in pattern.valued)
    if pattern.kinds[0] == "time" and len(row) > 1 and not re.search(r"\d", row[0]):
        return has_values and not pattern.is_word(row, 0)
    if len(row) == 1 and re.fullmatch(r"[-+]?\d[\d.,]*\D?\d*", row[0].strip()):
        return True
    return has_values or not any(pattern.is_word(row, c) for c in pattern.valued)


def _refuse_a_second_header(rows: Rows, start: int, width: int) -> None:
    """Two rows of words may be a title and a header, or a header and a stray word."""
    upper, lower = rows.lines[start - 2 : start]
    cells = [cell for cell in rows.cells[start - 2] if cell.strip()]
    prose = {ONE_COLUMN: " ", " ": " ", ",": ", "}.get(rows.delimiter)
    if lower == upper + 1 and len(cells) == width and not (prose and prose in rows.text[upper - 1]):
        raise AdvisedError(
            f"line {lower}: {rows.text[lower - 1][:40]!r} is not a number or a row of them; "
            "correct it, or start it with #",
            skip=f"pass --skip {upper} if line {upper} is a title",
            na_values="declare it with --na-values if it marks a missing value",
        )


def _end(rows: Rows, pattern: _Pattern, start: int) -> int:
    """The first row of the footer. A row that may be data stays, to be read or refused as such."""
    end, leading = len(rows.cells), pattern.valued[0]
    for i in range(len(rows.cells) - 1, start, -1):
        row = rows.cells[i]
        first, is_set_apart = row[0].strip(), rows.lines[i] - 1 in rows.empty[-100:]
        has_values = any(pattern.has_value(row, c) for c in pattern.valued)
        # Among names, a total comes once, and a category named so comes again.
        is_total = _TOTAL.fullmatch(first) and all(r[0] != row[0] for r in rows.cells[start:i])
        if is_total or (leading == 0 and _STATISTIC.fullmatch(first)):
            end = i
        elif pattern.has_value(row, leading) or (has_values and re.search(r"\d|^$", first)):
            break
        elif kind_of(first or "".join(row).strip()) == "text":
            lacks_its_label = leading == 0 and len(pattern.kinds) > 1 and first and not has_values
            is_sentence = ": " in f"{first} " or (len(row) != len(pattern.kinds) and " " in first)
            if lacks_its_label or is_sentence or (is_set_apart and (leading == 0 or " " in first)):
                end = i
    return end
