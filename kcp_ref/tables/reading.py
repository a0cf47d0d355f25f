"""`read`: a file as a series, with its labels."""

import os
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from kcp_ref.errors import InputError, MissingValueError
from kcp_ref.inputs.arguments import missing_option, whole_number
from kcp_ref.inputs.table import Table
from kcp_ref.inputs.types import Floats, Missing
from kcp_ref.inputs.values import missing_rows
from kcp_ref.tables import decoding, roles
from kcp_ref.tables.cells import MISSING
from kcp_ref.tables.header import Column, columns_of
from kcp_ref.tables.numbers import decimal_mark, to_numbers
from kcp_ref.tables.rows import Rows, split

__all__ = ["nile", "read"]

# These mark a gap among numbers, but are fair names for a category.
_NO_CATEGORY = MISSING - {"none", "nat", "-", "--", "–", "—", ".", ".."}


class MissingCellError(MissingValueError):
    """A gap in a file. Its place is kept apart, for a caller that has another remedy to offer."""

    def __init__(self, place: str) -> None:
        super().__init__(place)
        self.place = place

    def __str__(self) -> str:
        remedy = "pass --missing drop (missing='drop' in Python) to leave such rows out"
        return f"{self.place}; fill it in, or {remedy}"


def read(
    source: str | os.PathLike[str],
    *,
    columns: Sequence[str | int] | None = None,
    label: str | int | bool = True,
    missing: Missing = "error",
    as_text: bool = False,
    header: bool | None = None,
    skip: int = 0,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a table of text or a ``.npy`` file; ``"-"`` is standard input.

    Args:
        columns: The signals, by name or by number from 1. By default, every numeric column that is
            not a label, or else every column of text.
        label: The column of labels. True looks for one; False takes no column as a label.
        missing: ``"drop"`` accepts missing values. Their rows stay in place, so that
            ``detect(table.values, missing="drop")`` reports positions in the file's own rows.
        as_text: Keep the signals as strings, for kernels on categories and strings.
        header, skip, delimiter, decimal, encoding: Whether there is a header, lines to pass over,
            and the file's conventions. Each is found from the file when it is left out.
    """
    missing_option(missing)
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is '.' or ',', not {decimal!r}")
    wanted: list[str | int] = [columns] if isinstance(columns, str) else list(columns or [])
    data = decoding.load(source)
    if data.startswith(decoding.NPY):
        return _from_array(decoding.to_array(data), wanted, label, missing)
    notes: list[str] = []
    text = decoding.to_text(data, encoding, notes)
    rows = split(text, delimiter, decimal, whole_number("skip", skip, 0))
    found, lines = columns_of(rows, header, [str(name) for name in wanted], notes)
    numeric = [column for column in found if column.kind == "number"]
    mark = decimal or decimal_mark(numeric, rows.delimiter, notes)
    parse = cache(lambda column: to_numbers(column, lines, mark))

    def numbers(column: Column) -> Floats:
        try:
            return parse(column)
        except InputError:
            # A stray cell is refused only once its column turns out to be used.
            return np.array([float(c) for c in column.cells if c.isascii() and c.isdigit()])

    signals, labels = roles.assign(found, wanted, label, as_text, numbers)
    _note_skipped(rows, lines, signals, notes)
    as_text = as_text or all(column.kind == "text" for column in signals)
    if labels:
        roles.check_labels(labels, lines)
    values = np.column_stack([_words(c, notes) if as_text else parse(c) for c in signals])
    if missing == "error" and (gaps := np.flatnonzero(missing_rows(values))).size:
        i = gaps[0]
        name = signals[missing_rows(values[i]).argmax()].name
        others = f" (as in {len(gaps) - 1} more of the rows)" if len(gaps) > 1 else ""
        raise MissingCellError(f"line {lines[i]}, column {name!r}: the value is missing{others}")
    return _table(values, found, signals, labels, notes)


def nile() -> Table:
    """The Nile's yearly flow at Aswan, 1871 to 1970, in 10⁸ m³. Public domain, from Cobb (1978)."""
    with resources.as_file(resources.files(__package__) / "nile.csv") as path:
        return read(path)


def _words(column: Column, notes: list[str]) -> NDArray[np.object_]:
    """The cells as categories. An accent is the same letter however Unicode composes it."""
    words = {c: normalize("NFC", c) for c in column.cells if c.lower() not in _NO_CATEGORY}
    spellings: dict[str, str] = {}
    for word in words.values():
        other = spellings.setdefault(normalize("NFKC", word).casefold().rstrip("."), word)
        if other != word:
            notes.append(f"{other!r} and {word!r} in {column.name!r} count as different values.")
            break
    return np.array([words.get(cell) for cell in column.cells], dtype=object)


def _note_skipped(rows: Rows, lines: list[int], signals: list[Column], notes: list[str]) -> None:
    """Say which lines among the data were passed over, since positions do not count them."""
    comments = [line for line in rows.comments if lines[0] < line < lines[-1]]
    if signals[0].number == 1 and signals[0].kind == "text":
        for line in rows.comments:
            if line >= lines[0] - 1 and " " not in rows.comments[line].strip():
                raise InputError(
                    f"line {line} ({rows.comments[line][:30]!r}) may be a comment or a value; "
                    "put a value in quotation marks, or a space after the # of a comment"
                )
    skipped = sorted(comments + [line for line in rows.empty if lines[0] < line < lines[-1]])
    if skipped:
        notes.append(
            f"Empty rows and comments among the data are not counted: {len(skipped)} in all, "
            f"from line {skipped[0]}."
        )


def _from_array(
    array: NDArray[Any], wanted: list[str | int], label: str | int | bool, missing: Missing
) -> Table:
    found = [Column(c + 1, f"column {c + 1}", [], "number") for c in range(array.shape[1])]
    if array.dtype.kind not in "iuf":
        label = False if label is True else label

    def numbers(column: Column) -> Floats:
        return array[:, column.number - 1].astype(float)

    signals, labels = roles.assign(found, wanted, label, False, numbers)
    values = array[:, [column.number - 1 for column in signals]]
    if missing == "error" and (gaps := np.flatnonzero(missing_rows(values))).size:
        name = signals[missing_rows(values[gaps[0]]).argmax()].name
        raise MissingCellError(f"row {gaps[0]} (from 0), {name}: the value is missing")
    if labels:
        labels.cells.extend(str(v).removesuffix(".0") for v in array[:, labels.number - 1].tolist())
    return _table(values, found, signals, labels, [])


def _table(
    values: NDArray[Any],
    found: list[Column],
    signals: list[Column],
    labels: Column | None,
    notes: list[str],
) -> Table:
    return Table(
        values,
        tuple(column.name for column in signals),
        labels.name if labels else None,
        tuple(labels.cells) if labels else None,
        tuple(c.name for c in found if c not in (*signals, labels)),
        tuple(notes),
    )
