"""The rows above the data: which of them names the columns, and which are set aside."""

import re
from collections import Counter
from collections.abc import Sequence

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import kind_of
from kcp_ref.tables.columns.roles import ORDER
from kcp_ref.tables.errors import AdvisedError
from kcp_ref.tables.formats.rows import Rows

MOST_TITLES = 20
"""More full rows than this above the data are likelier to be data that could not be read."""

_SETTLE = "pass --header if it names the columns, or --no-header if it is data"
_UNIT = re.compile(
    r"[(\[].*[)\]]|\d+[sdn]|[\w$€£°]{1,4}/\w{1,5}|[°%$€£]\w?|deg.*|[YMDymd]+([-/.][YMDymd]+)+"
    r"|[nuµmchkKMG]?i?([smgWVAB]|Wh|Pa|Hz|bar)|[CK]|UTC|USD|EUR|pp[mb]|min|ft|cfs"
)


def is_unit(cell: str) -> bool:
    """Whether a cell of the header is a unit or a format, and so no name."""
    return bool(_UNIT.fullmatch(cell))


def listed(lines: Sequence[int]) -> str:
    """Some lines, for a note."""
    if len(lines) > 3:
        return f"lines {lines[0]} to {lines[-1]}"
    return f"line {', '.join(map(str, lines))}"


def names_above(
    rows: Rows, start: int, width: int, header: bool | None, wanted: Sequence[str], notes: list[str]
) -> list[str]:
    """The names of the columns, from the row of the header that has most."""
    above = {} if header is False else _header_rows(rows, start, width)
    asked = {name.casefold() for name in wanted}

    def merit(i: int) -> tuple[int, int, int]:
        first, others = above[i][0].lower(), above[i][width > 1 :]
        names = {cell for cell in others if kind_of(cell) == "text" and not is_unit(cell)}
        return len(asked & set(map(str.casefold, above[i]))), len(names) + (first in ORDER), i

    named = max((i for i in above if any(above[i][width > 1 :])), key=merit, default=start)
    if sum(len(row) == width and all(row) for row in rows.cells[:start]) > MOST_TITLES + 1:
        titles = rows.lines[: start - 1]
        problem = f"{listed(titles)} are not data; correct them"
        raise AdvisedError(problem, skip=f"pass --skip {titles[-1]}")
    if named:
        notes.append(f"Skipped as a title: {listed(rows.lines[:named])}.")
    if named == start:
        return _names_in_a_comment(rows, start, width)
    if below := rows.lines[named + 1 : start]:
        notes.append(f"Line {rows.lines[named]} names the columns; skipped: {listed(below)}.")
    names = above[named]
    lowest = above[start - 1]
    if width > 1 and not any(lowest[1:]) and " " not in lowest[0]:
        # pandas gives the name of the index a row of its own.
        names[0] = lowest[0]
    # Where names repeat, the other rows tell them apart. A heading spans the empty cells after it.
    for i in sorted(above.keys() - {named}, reverse=True):
        spans = [next(filter(None, above[i][c::-1]), "") for c in range(width)]
        longer = [f"{name} {more}".strip() for name, more in zip(names, spans, strict=True)]
        if len({*longer[1:]}) > len({*names[1:]}) and any(above[i][1:]):
            names = [names[0], *longer[1:]]
    return names


def _header_rows(rows: Rows, start: int, width: int) -> dict[int, list[str]]:
    """The rows just above the data that fit its columns, up to an empty line."""
    fitting: dict[int, list[str]] = {}
    for i in reversed(range(start)):
        cells = [cell.strip() for cell in rows.cells[i]]
        is_cut_off = fitting and rows.lines[i] + 1 < rows.lines[i + 1]
        if len(cells) < width - 1 or any(cells[width:]) or is_cut_off:
            break
        if len(cells) < width:
            if fitting:
                break
            # Either the rows end in a delimiter, or R has left its row names unnamed.
            cells = ["", *cells] if rows.cells[start:][-1:] and rows.cells[start][-1] else cells
        fitting[i] = [*cells, ""][:width]
    return fitting


def _names_in_a_comment(rows: Rows, start: int, width: int) -> list[str]:
    """numpy.savetxt writes the header as a comment."""
    line = rows.lines[start] - 1 if start < len(rows.lines) else 0
    comment = rows.comments.get(line, "").lstrip("# \t")
    names = comment.split(rows.delimiter.strip(" ") or None) if width > 1 else comment.split()
    fits = len(names) >= width and not any(names[width:])
    return [name.strip() for name in names[:width]] if fits else [""] * width


def is_pandas_header(rows: Rows, i: int) -> bool:
    """Whether the row is ``,0,1,…``: what pandas writes for columns that have no names."""
    cells = [cell.strip() for cell in rows.cells[i]]
    numbers = [str(c) for c in range(len(cells))]
    below = [cell for row in rows.cells[i + 1 : i + 20] for cell in row]
    if cells == numbers and below and not any(cell.strip().isdigit() for cell in below):
        raise InputError(
            f"line {rows.lines[i]} ({','.join(cells)[:30]}) may be data, or the header that "
            f"pandas writes for columns without names; {_SETTLE}"
        )
    return len(cells) > 1 and cells == ["", *numbers[:-1]]


def start_among_words(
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
