"""Where the data begin: past any title, and past the header if there is one."""

import re
from collections import Counter
from collections.abc import Sequence

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import Kind, kind_of, kind_of_column
from kcp_ref.tables.errors import AdvisedError
from kcp_ref.tables.formats.rows import ONE_COLUMN, Rows
from kcp_ref.tables.grid import Column, Grid

_SETTLE = "pass --header if it names the columns, or --no-header if it is data"


def columns_of(rows: Rows, header: bool | None, wanted: Sequence[str], notes: list[str]) -> Grid:
    """The columns that hold anything."""
    widths = Counter(map(len, rows.cells))
    width = max(widths, key=lambda w: (widths[w], w == len(rows.cells[0])))
    tail = [row for row in rows.cells[len(rows.cells) // 3 :][-400:] if len(row) == width]
    kinds = [kind_of_column([row[c].strip() for row in tail]) for c in range(width)]
    if {"number", "time"} & set(kinds):
        start = _first_row_with_values(rows, kinds, header)
        # One stray word can pass for a header only where it fills the only column of values.
        if start > 1 and not header and kinds.count("number") + kinds.count("time") == 1:
            _refuse_a_second_header(rows, start, width)
    else:
        start = _first_row_of_words(rows, width, header, wanted, notes)
    names = _names(rows, start, width, header, notes)
    body, lines = rows.cells[start:], rows.lines[start:]
    if not body:
        raise InputError("the file has a header but no data")
    for row, line in zip(body, lines, strict=True):
        if len(row) != width:
            _fit(row, line, width, kinds)
    columns = []
    for c, name in enumerate(names):
        cells = [row[c].strip() for row in body]
        if name or any(cells) or width == 1:
            columns.append(Column(c + 1, name or f"column {c + 1}", cells, kind_of_column(cells)))
    return Grid(columns, lines)


def _fit(row: list[str], line: int, width: int, kinds: list[Kind]) -> None:
    """Mend a row that differs from the others only by empty cells at its end."""
    if "".join(row[width:]).strip() or any(kind != "missing" for kind in kinds[len(row) :]):
        raise AdvisedError(
            f"line {line} has {len(row)} fields where the others have {width}: "
            f"{' | '.join(row)[:60]!r}; correct it, or start it with # to skip it",
            delimiter="set --delimiter",
        )
    row[:] = [*row, *[""] * width][:width]


def _first_row_with_values(rows: Rows, kinds: list[Kind], header: bool | None) -> int:
    """The first row that has a number or a date, or only gaps, where the rows below have them."""
    valued = [c for c, kind in enumerate(kinds) if kind in ("number", "time")]
    for i, row in enumerate(rows.cells):
        cells = [cell.strip() for cell in row]
        found = {kind_of(cells[c]) for c in valued if c < len(cells)}
        is_title = len(kinds) > 1 and not any(cells[1:]) and kind_of(cells[0]) == "text"
        if is_title or (len(cells) != len(kinds) and "text" in map(kind_of, cells)):
            continue
        # A spreadsheet saves the empty row between a title and a lone header as "".
        below = rows.cells[i + 1][0].strip() if i + 1 < len(rows.cells) else ""
        if cells == [""] and i and kind_of(below) == "text":
            continue
        if header:
            return i + 1
        if header is None and _is_pandas_header(cells, rows, i):
            return i + 1
        if found & {"number", "time"} or "text" not in found or header is False:
            return i
        if len(cells) == 1 and re.fullmatch(r"[-+]?\d[\d.,]*\D?\d*", cells[0]):
            return i
    return len(rows.cells)


def _is_pandas_header(cells: list[str], rows: Rows, i: int) -> bool:
    """Whether the row is ``,0,1,…``: what pandas writes for columns that have no names."""
    numbers = [str(c) for c in range(len(cells))]
    below = [cell for row in rows.cells[i + 1 : i + 20] for cell in row]
    if cells == numbers and below and not any(cell.strip().isdigit() for cell in below):
        raise InputError(
            f"line {rows.lines[i]} ({','.join(cells)[:30]}) may be data, or the header that "
            f"pandas writes for columns without names; {_SETTLE}"
        )
    return len(cells) > 1 and cells == ["", *numbers[:-1]]


def _first_row_of_words(
    rows: Rows, width: int, header: bool | None, wanted: Sequence[str], notes: list[str]
) -> int:
    """With no numbers to go by, a header is a first row whose words occur nowhere else."""
    first = next(i for i, row in enumerate(rows.cells) if len(row) == width)
    if header is not None:
        return first + 1 if header else first
    table = [[cell.strip() for cell in row] for row in rows.cells[first:]]
    if any(cell.casefold() in map(str.casefold, wanted) for cell in table[0]):
        return first + 1
    counts = Counter(cell for row in table for cell in row)
    unique = next((i for i, row in enumerate(table) if any(counts[c] > 1 for c in row)), None)
    if len(table) == 1:
        return first + 1
    if unique == 0:
        return first
    letters = set("".join(cell for row in table[1:] for cell in row))
    if 2 * len(counts) <= len(table) * width and unique is not None and unique <= 2:
        start = first + unique
    elif 2 * len(set("".join(table[0])) - letters) > len(set("".join(table[0]))):
        start = first + 1
    else:
        raise InputError(f"line {rows.lines[first]} ({table[0][0][:30]!r}) is ambiguous; {_SETTLE}")
    notes.append(f"Line {rows.lines[start - 1]} was taken as the header (see --no-header).")
    return start


def _names(rows: Rows, start: int, width: int, header: bool | None, notes: list[str]) -> list[str]:
    """The names in the row just above the data. Rows above that are titles."""
    above = [[cell.strip() for cell in row] for row in rows.cells[:start]]
    names: list[str] = []
    if above and header is not False and len(above[-1]) >= width - 1:
        names = above[-1]
        if any(names[width:]) or (width > 1 and not any(names[1:])):
            names = []
        elif len(names) < width:
            # Either the rows end in a delimiter, or R has left its row names unnamed.
            names = ["", *names] if rows.cells[-1][-1].strip() else [*names, ""]
    titles = rows.lines[: start - 1] if names else rows.lines[:start]
    if len(titles) > 20:
        problem = f"lines {titles[0]} to {titles[-1]} are not data; correct them"
        raise AdvisedError(problem, skip=f"pass --skip {titles[-1]}")
    if titles:
        notes.append(f"Skipped as a title: line {', '.join(map(str, titles))}.")
    if not names and start < len(rows.lines):
        # numpy.savetxt writes the header as a comment.
        comment = rows.comments.get(rows.lines[start] - 1, "").lstrip("# \t")
        names = comment.split(rows.delimiter.strip(" ") or None) if width > 1 else comment.split()
    fits = len(names) >= width and not any(names[width:])
    return [name.strip() for name in names[:width]] if fits else [""] * width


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
