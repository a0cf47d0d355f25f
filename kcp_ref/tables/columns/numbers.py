"""From a column of text to doubles, under either decimal mark."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, count

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import CURRENCY, MISSING, NUMBER, PLAIN, bare, spread_out
from kcp_ref.inputs.types import Floats
from kcp_ref.tables.columns.units import FLAGS, FOOTNOTE, factors_of, number_and_unit, seconds_in
from kcp_ref.tables.errors import AdvisedError
from kcp_ref.tables.grid import Column, Grid

_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark}]") for mark in ".,"}
_TRUTH = {"true": 1.0, "false": 0.0}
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
        cells = spread_out([c for c in column.cells if "." in c or "," in c])
        marked = [parts[0] for parts in map(number_and_unit, cells) if parts]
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
    parts = "." not in cell and "," not in cell and number_and_unit(cell)
    return bool(parts and parts[0].lstrip("+-").isdigit())


def to_numbers(
    column: Column, grid: Grid, mark: str, markers: Sequence[str]
) -> tuple[Floats, list[str]]:
    """The column's values, with NaN for a missing one or a marker, and notes on their units."""

    def refusal(i: int, reason: str, **remedies: str) -> InputError:
        place = f"{grid.place(i)}, column {column.name!r}"
        return AdvisedError(f"{place}: {column.cells[i][:40]!r} {reason}", **remedies)

    def value_and_unit(i: int, cell: str) -> tuple[float, str]:
        if cell.lower() in MISSING:
            return np.nan, ""
        if NUMBER[mark].fullmatch(cell):
            return float(cell.translate(PLAIN[mark])), ""
        if column.kind == "text" and cell.lower() in _TRUTH:
            return _TRUTH[cell.lower()], ""
        if parts := number_and_unit(cell):
            if NUMBER[mark].fullmatch(parts[0]):
                return float(parts[0].translate(PLAIN[mark])), parts[1]
            reason = f"is not a number with {mark!r} as the decimal mark; correct it"
            raise refusal(i, reason, decimal="set --decimal")
        if (seconds := seconds_in(cell)) is not None:
            return seconds, "seconds"
        if column.kind == "text" and len(set(column.cells)) > 2:
            raise refusal(i, "is not a number, like most of that column; leave the column out")
        quoted = shlex.quote(cell[:40])
        remedies = {"na_values": f"pass --na-values {quoted} if it marks a missing value"}
        if i == 0 and grid.unit == "line":
            remedies["header"] = "pass --header if this line names the columns"
        if len(grid.columns) > 1:
            remedies["columns"] = "name the signals with --columns if this column is not one"
        declared = ", or add it to the markers that you declared" if markers else ""
        raise refusal(i, f"is not a number; correct it{declared}", **remedies)

    values, notes = _all_plain(column.cells, mark), []
    if values is None:
        numbers, units = zip(*map(value_and_unit, count(), column.cells), strict=True)
        values = np.array(numbers)
        # Zero needs no unit.
        counts = Counter(compress(units, np.abs(values) > 0))
        found = sorted(counts, key=lambda unit: (unit != "seconds", -counts[unit]))
        signs = list(dict.fromkeys(CURRENCY.findall("".join(column.cells))))
        if len(signs) > 1:
            odd = next(i for i, cell in enumerate(column.cells) if signs[-1] in cell)
            raise refusal(odd, _on_a_mix(signs))
        if (factors := factors_of(found or [""])) is None:
            raise refusal(units.index(found[-1]), _on_a_mix(found))
        values *= [factors.get(unit, 1.0) for unit in units]
        notes = _on_units(column, factors)
    # The marker −999 stands for −999.00 too.
    plain = [marker for marker in map(bare, markers) if NUMBER["."].fullmatch(marker)]
    values[np.isin(values, [float(marker.translate(PLAIN["."])) for marker in plain])] = np.nan
    for i in np.flatnonzero(np.abs(values) >= 2.0**53).tolist():
        text = bare(column.cells[i]).translate(PLAIN[mark])
        if np.isinf(values[i]):
            raise refusal(i, "is infinite or overflows; every value must be finite")
        if text.lstrip("+-").isdigit() and int(text) != int(values[i]):
            raise refusal(i, "would lose digits as a double; subtract a common offset")
    for i in np.flatnonzero(values == 0).tolist():
        if len(column.cells[i]) > 5 and re.match(r"[-+0.,]*[1-9]", bare(column.cells[i])):
            raise refusal(i, "underflows double precision; rescale the column")
    return values, notes


def _on_a_mix(units: list[str]) -> str:
    named = " and ".join(repr(unit) if unit else "none" for unit in units[:5])
    return f"mixes units that cannot be converted ({named}); write them alike"


def _on_units(column: Column, factors: dict[str, float]) -> list[str]:
    notes, flags = [], FLAGS if "" in factors else set()
    units = [unit for unit in factors if unit not in {"", "%", *flags}]
    if units and list(factors.values()) == [1.0]:
        notes.append(f"{column.name!r} was read as numbers, in {units[0]}.")
    elif units:
        sizes = ", ".join(f"1 {unit} as {factors[unit]:,.12g}" for unit in units)
        notes.append(f"{column.name!r} was read as numbers, with {sizes}.")
    suffixed = (cell for cell in column.cells if not cell[-1:].isdecimal())
    if marked := [cell for cell in suffixed if cell[-1:] in flags or FOOTNOTE.search(cell)]:
        notes.append(
            f"{column.name!r} has a footnote mark in {len(marked)} of its cells, such as "
            f"{marked[0]!r}. Their numbers were read, and the marks left out."
        )
    return notes


def _all_plain(cells: list[str], mark: str) -> Floats | None:
    """The usual case, at speed: every cell is missing or has only digits and the mark."""
    if _NOT_PLAIN[mark].search("".join(cells)):
        cells = ["" if cell.lower() in MISSING else cell for cell in cells]
        if _NOT_PLAIN[mark].search("".join(cells)):
            return None
    if mark == "," or not all(cells):
        cells = [cell.replace(",", ".") or "nan" for cell in cells]
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
