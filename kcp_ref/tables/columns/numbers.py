"""From a column of text to doubles, under either decimal mark."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import MISSING, NUMBER, PLAIN, bare, spread_out, units
from kcp_ref.inputs.types import Floats
from kcp_ref.tables.errors import AdvisedError
from kcp_ref.tables.grid import Column, Grid

_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark}]") for mark in ".,"}
_TRUTH = {"true": 1.0, "false": 0.0}
_WORDS = "leave the column out, or take any unit out of its cells"
_OTHER_MARK = {".": ",", ",": "."}


@dataclass(frozen=True)
class _Doubt:
    """A cell such as ``1,234``, whose mark may be a decimal mark or a thousands separator."""

    example: str
    beside_whole_numbers: bool
    """If not, the two readings differ only by the column's unit, which changes no answer."""


def decimal_mark(columns: Sequence[Column], delimiter: str, notes: list[str]) -> str:
    """The decimal mark of the file: a point or a comma."""
    votes, doubts = _read_the_marks(columns)
    if any(votes.values()):
        return max(votes, key=lambda mark: votes[mark])
    # No cell settles it. Files with semicolons tend to have decimal commas, and others points.
    chosen = "," if delimiter == ";" else "."
    for mark, doubt in doubts.items():
        if mark == "." and delimiter != ";":
            continue
        if not doubt.beside_whole_numbers:
            if delimiter == ";":
                chosen = mark
        elif _parts_thousands(mark, columns):
            chosen = _OTHER_MARK[mark]
        elif delimiter != ",":
            raise InputError(
                f"{doubt.example} may have a decimal mark or a thousands separator; "
                "pass --decimal , or --decimal . to say which is the decimal mark"
            )
        reading = doubt.example.translate(PLAIN[chosen])
        notes.append(f"{doubt.example} was read as {reading} (see --decimal).")
    return chosen


def _read_the_marks(columns: Sequence[Column]) -> tuple[dict[str, int], dict[str, _Doubt]]:
    """For each mark, how many cells are numbers under it alone, and a cell that fits both."""
    votes = {".": 0, ",": 0}
    doubts: dict[str, _Doubt] = {}
    for column in columns:
        marked = [bare(c) for c in spread_out([c for c in column.cells if "." in c or "," in c])]
        examples: dict[str, str] = {}
        for cell in marked:
            fits = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(cell)]
            if len(fits) == 1:
                votes[fits[0]] += 1
            elif fits:
                examples.setdefault("," if "," in cell else ".", cell)
        for mark, example in examples.items():
            # In a column that has both marks, only the first one is set against whole numbers.
            doubt = _Doubt(example, example == marked[0] and any(map(_is_whole, column.cells)))
            known = doubts.setdefault(mark, doubt)
            if doubt.beside_whole_numbers and not known.beside_whole_numbers:
                doubts[mark] = doubt
    return votes, doubts


def _parts_thousands(mark: str, columns: Sequence[Column]) -> bool:
    """A writer that drops the zeros of 963.000 would have dropped the one of 1.120."""
    return any(re.search(rf"[{mark}]\d\d0$", cell) for column in columns for cell in column.cells)


def _is_whole(cell: str) -> bool:
    return bare(cell).lstrip("+-").isdigit()


def to_numbers(column: Column, grid: Grid, mark: str, markers: Sequence[str]) -> Floats:
    """The column's values, with NaN for a missing one or a marker. Any other cell is refused."""

    def refusal(i: int, reason: str, **remedies: str) -> InputError:
        place = f"{grid.place(i)}, column {column.name!r}"
        return AdvisedError(f"{place}: {column.cells[i][:40]!r} {reason}", **remedies)

    values = _all_plain(column.cells, mark)
    if values is None:
        values, signs = np.full(len(column.cells), np.nan), set()
        for i, cell in enumerate(column.cells):
            if cell.lower() in MISSING:
                continue
            if column.kind == "text" and cell.lower() in _TRUTH:
                values[i] = _TRUTH[cell.lower()]
                continue
            if not NUMBER[mark].fullmatch(text := bare(cell)):
                if any(pattern.fullmatch(text) for pattern in NUMBER.values()):
                    reason = f"is not a number with {mark!r} as the decimal mark; correct it"
                    raise refusal(i, reason, decimal="set --decimal")
                if column.kind == "text" and len(set(column.cells)) > 2:
                    raise refusal(i, f"is not a number, like most of that column; {_WORDS}")
                quoted = shlex.quote(cell[:40])
                remedies = {"na_values": f"pass --na-values {quoted} if it marks a missing value"}
                if i == 0 and grid.unit == "line":
                    remedies["header"] = "pass --header if this line names the columns"
                declared = ", or add it to the markers that you declared" if markers else ""
                raise refusal(i, f"is not a number; correct it{declared}", **remedies)
            signs.add(units(cell) if text != cell else "")
            if len(signs) > 1 and (len(signs - {""}) > 1 or "%" in signs):
                raise refusal(i, "has another unit than the cells above it; write them all alike")
            values[i] = float(text.translate(PLAIN[mark]))
    # The marker −999 stands for −999.00 too.
    numbers = [marker for marker in map(bare, markers) if NUMBER["."].fullmatch(marker)]
    values[np.isin(values, [float(marker.translate(PLAIN["."])) for marker in numbers])] = np.nan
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
