"""From text to rows of cells: comments, empty rows and the delimiter."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import MISSING, kind_of, kind_of_column, spread_out
from kcp_ref.tables.columns.units import kind_with_units, number_and_unit
from kcp_ref.tables.formats.commas import commas_are_in_numbers

ONE_COLUMN = "\x00"
"""The delimiter of a file that has none. Text with this character is refused as binary."""

_NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "none": ONE_COLUMN}


@dataclass
class Rows:
    """Rows of cells, with the line on which each ends."""

    delimiter: str
    text: list[str]
    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    empty: list[int] = field(default_factory=list)


def split(text: str, delimiter: str | None, decimal: str | None, skip: int) -> Rows:
    """The rows of a text, without its first ``skip`` lines, its comments and its empty rows."""
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        delimiter, skip = delimiter or declared[1], max(skip, 1)
    lines[:skip] = [""] * len(lines[:skip])
    comments = {i + 1: line for i, line in enumerate(lines) if "#" in line and _is_comment(line)}
    for number in comments:
        lines[number - 1] = ""
    if delimiter is None:
        filled = [
            line for line in spread_out(list(filter(None, lines)), 4000) if line.strip(" \t,;")
        ]
        delimiter = _find_delimiter(filled, decimal)
    delimiter = _NAMED.get(delimiter.lower(), delimiter)
    if len(delimiter) != 1 or delimiter in '"\n\r':
        raise InputError(f"--delimiter is one character, tab, space or none, not {delimiter!r}")
    rows, last = Rows(delimiter, lines, comments=comments), 0
    try:
        for last, cells in parse(lines, delimiter):
            # A lone "" is how a missing value is written in a file of one column.
            if "".join(cells).strip() or lines[last - 1].strip() == '""':
                rows.cells.append(cells)
                rows.lines.append(last)
            elif last not in comments:
                rows.empty.append(last)
    except csv.Error as error:
        reason = str(error).replace(f"'{ONE_COLUMN}'", "the line's end")
        raise InputError(f"line {last + 1}: {reason}; check its quotation marks") from None
    if not rows.cells:
        raise InputError("the file holds no data")
    return rows


def parse(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with its last line. Any run of blanks is one delimiter when that is a space."""
    if delimiter == " ":
        trimmed = (line.replace("\t", " ").strip() for line in lines)
    else:
        # The strict reader refuses blanks after a closing quotation mark.
        padded = re.compile(f'" +(?={re.escape(delimiter)}|$)')
        trimmed = (padded.sub('"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True)
    return ((reader.line_num, cells) for cells in reader)


def _is_comment(line: str) -> bool:
    """Whether the line starts with #, other than as a column named # or a spreadsheet's #N/A."""
    first, *others = re.split("[,;\t]", line.strip(), maxsplit=1)
    return first[:1] == "#" and first.lower() not in MISSING and not (first == "#" and others)


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(parse([line], delimiter))[1]]
    except csv.Error:
        return []


def _find_delimiter(lines: list[str], decimal: str | None) -> str:
    """The one that gives a table: rows of one width, with the most digits in numbers and times."""
    sample, found, best = spread_out(lines), ONE_COLUMN, (-1, -1)
    for delimiter in "\t;|, ":
        rows = [_cells(line, delimiter) for line in sample]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # A few commas in one column are in its numbers, or else stray and refused with their line.
        if 2 * widths.total() < max(1, len(rows)):
            continue
        if delimiter == "," and (decimal == "," or commas_are_in_numbers(lines, decimal)):
            continue
        if delimiter == " " and (found != ONE_COLUMN or not _spaces_part_columns(rows)):
            continue
        values = "".join(cell for row in rows for cell in row[:50] if kind_of(cell) != "text")
        digits, regular = sum(map(str.isdigit, values)), max(widths.values())
        if digits > best[0] and regular >= best[1]:
            found, best = delimiter, (digits, regular)
    return found


def _spaces_part_columns(rows: list[list[str]]) -> bool:
    """False for one column of phrases, dates with times, or numbers such as ``1 234 ms``."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    body = [row for row in rows if any(map(number_and_unit, row))]
    if 2 * len(body) < len(rows):
        return False
    lines = [" ".join(row) for row in body]
    if kind_of_column(lines) != kind_with_units(lines):
        return False
    grouped = all(kind_of(line) != "text" or number_and_unit(line) for line in lines)
    return not grouped or all(len(row) == width for row in rows)
