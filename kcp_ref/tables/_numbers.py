"""From a column of text to doubles, under either decimal mark."""

import re
from collections.abc import Sequence

import numpy as np

from kcp_ref._data import Floats
from kcp_ref.errors import InputError
from kcp_ref.tables._cells import MISSING, NUMBER, PLAIN, bare, spread_out, units
from kcp_ref.tables._header import Column

_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark}]") for mark in ".,"}


def decimal_mark(columns: Sequence[Column], delimiter: str, notes: list[str]) -> str:
    """The decimal mark of the file: a point or a comma. ``1,234`` alone may have either."""
    votes = {".": 0, ",": 0}
    doubtful: dict[str, tuple[str, bool]] = {}
    for column in columns:
        cells = [bare(c) for c in spread_out([c for c in column.cells if "." in c or "," in c])]
        for cell in cells:
            fits = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(cell)]
            if len(fits) == 1:
                votes[fits[0]] += 1
            elif fits:
                mark = "," if "," in cell else "."
                if mark not in doubtful:
                    doubtful[mark] = (cell, False)
                # Beside whole numbers, the two readings differ by more than a unit.
                if not doubtful[mark][1] and cell is cells[0] and any(map(_is_whole, column.cells)):
                    doubtful[mark] = (cell, True)
    if any(votes.values()):
        return max(votes, key=lambda mark: votes[mark])
    usual = "," if delimiter == ";" else "."
    for mark, (example, beside_whole) in doubtful.items():
        if mark == "." and delimiter != ";":
            continue
        if not beside_whole:
            usual = mark if delimiter == ";" else usual
        elif any(re.search(rf"[{mark}]\d\d0$", c) for column in columns for c in column.cells):
            # A writer that drops the zeros of 963.000 would have dropped the one of 1.120.
            usual = "." if mark == "," else ","
        elif delimiter != ",":
            raise InputError(
                f"{example} may have a decimal mark or a thousands separator; "
                "pass --decimal , or --decimal . to say which is the decimal mark"
            )
        notes.append(f"{example} was read as {example.translate(PLAIN[usual])} (see --decimal).")
    return usual


def _is_whole(cell: str) -> bool:
    return bare(cell).lstrip("+-").isdigit()


def to_numbers(column: Column, lines: Sequence[int], mark: str) -> Floats:
    """The column's values, with NaN for a missing one. Any other cell is refused."""

    def refusal(i: int, reason: str) -> InputError:
        cell = column.cells[i][:40]
        return InputError(f"line {lines[i]}, column {column.name!r}: {cell!r} {reason}")

    values = _all_plain(column.cells, mark)
    if values is None:
        values, signs = np.full(len(lines), np.nan), set()
        for i, cell in enumerate(column.cells):
            if cell.lower() in MISSING:
                continue
            if not NUMBER[mark].fullmatch(text := bare(cell)):
                hint = "; if this line names the columns, pass --header" * (i == 0)
                if any(pattern.fullmatch(text) for pattern in NUMBER.values()):
                    hint = f" with {mark!r} as the decimal mark (see --decimal)"
                raise refusal(i, f"is not a number{hint}; correct it, or empty it if it is missing")
            signs.add(units(cell) if text != cell else "")
            if len(signs) > 1 and (len(signs - {""}) > 1 or "%" in signs):
                raise refusal(i, "has another unit than the cells above it; write them all alike")
            values[i] = float(text.translate(PLAIN[mark]))
    for i in np.flatnonzero(np.abs(values) >= 2.0**53).tolist():
        text = bare(column.cells[i]).translate(PLAIN[mark])
        if np.isinf(values[i]):
            raise refusal(i, "is infinite or overflows; every value must be finite")
        if _is_whole(text) and int(text) != int(values[i]):
            raise refusal(i, "would lose digits as a double; subtract a common offset")
    for i in np.flatnonzero(values == 0).tolist():
        if len(column.cells[i]) > 5 and re.match(r"[^eE]*[1-9]", column.cells[i]):
            raise refusal(i, "underflows double precision; rescale the column")
    return values


def _all_plain(cells: list[str], mark: str) -> Floats | None:
    """The usual case, at NumPy's speed: every cell is empty or has only digits and the mark."""
    if _NOT_PLAIN[mark].search("".join(cells)):
        return None
    try:
        return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    except ValueError:
        return None
