"""Workbooks and Parquet files, through the libraries of the ``files`` extra."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

import numpy as np

from kcp_ref.errors import InputError, KCPError
from kcp_ref.inputs.arguments import optional_module, within_limit
from kcp_ref.inputs.cells import kind_of_column, spread_out
from kcp_ref.inputs.types import Json
from kcp_ref.tables.formats.nested import INDEX, Value, nested_grid
from kcp_ref.tables.formats.rows import Rows
from kcp_ref.tables.grid import Grid

ZIP = b"PK\x03\x04"
PARQUET = b"PAR1"

_REMEDY = "keep only the rows and columns that you need"
_UNSAVED = "the formulas have no saved values. Open the workbook in a spreadsheet, and save it."
_BYTES_IN_A_CELL = 8
_ROWS_FOR_FORMULAS = 200


def workbook_rows(data: bytes, sheet: str | None, skip: int, notes: list[str]) -> Rows:
    """The rows of one sheet of an .xlsx file: by default, the first that holds numbers."""
    with _reading("zip archive as .xlsx"):
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if not any(member.filename.startswith("xl/") for member in members):
        raise InputError("the file is a zip archive (.ods or .npz, say); save it as CSV or .xlsx")
    unpacked = sum(member.file_size for member in members)
    within_limit(unpacked, "MAX_FILE_BYTES", "bytes, unpacked,", _REMEDY)
    openpyxl = optional_module("openpyxl", "files")

    with _reading("workbook"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        names = ", ".join(repr(each.title) for each in book.worksheets)
        wanted = [
            s for s in book.worksheets if sheet is None or s.title.casefold() == sheet.casefold()
        ]
        if not wanted:
            raise InputError(f"there is no sheet {sheet!r}; the workbook has {names}")
        # A hidden sheet comes last, and the active one takes its place.
        shown = [s if s.sheet_state == "visible" or sheet else book.active for s in wanted]
        filled = {}
        for each in dict.fromkeys([*shown, *wanted]):
            each.reset_dimensions()
            if (rows := _rows(each.iter_rows(values_only=True), skip)).cells:
                filled[each.title] = rows
                if _has_a_column_of_numbers(rows):
                    break
    if not filled:
        raise InputError("the file holds no data")
    title = max(filled, key=lambda t: (_has_a_column_of_numbers(filled[t]), len(filled[t].cells)))
    if sheet is None and len(book.worksheets) > 1:
        notes.append(f"The sheet {title!r} was read, of {names} (see --sheet).")
    if any("" in row for row in filled[title].cells[:_ROWS_FOR_FORMULAS]):
        # A program that writes formulas leaves their values to a spreadsheet.
        with _reading("workbook"):
            written = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[title]
            written.reset_dimensions()
            cells = (
                chain(*s.iter_rows(max_row=_ROWS_FOR_FORMULAS)) for s in (written, book[title])
            )
            for formula, saved in zip(*cells, strict=False):
                if formula.data_type == "f" and saved.value is None and saved.data_type == "n":
                    notes.append(f"From cell {formula.coordinate} on, {_UNSAVED}")
                    break
    return filled[title]


def _has_a_column_of_numbers(rows: Rows) -> bool:
    """A sheet of notes has none."""
    columns = zip(*spread_out(rows.cells), strict=True)
    return len(rows.cells) > 2 and any(kind_of_column(cells) == "number" for cells in columns)


def _rows(values: Iterator[tuple[object, ...]], skip: int) -> Rows:
    rows, width = Rows("\t", []), 0
    for number, row in enumerate(values, start=1):
        cells = [_text(value) for value in row] if number > skip else []
        while cells and not cells[-1]:
            cells.pop()
        rows.text.append("\t".join(cells))
        width = max(width, len(cells))
        within_limit(number * width * _BYTES_IN_A_CELL, "MAX_FILE_BYTES", "bytes of cells", _REMEDY)
        if cells:
            rows.cells.append(cells)
            rows.lines.append(number)
        else:
            rows.empty.append(number)
    for cells in rows.cells:
        cells += [""] * (width - len(cells))
    return rows


def parquet_grid(data: bytes, notes: list[str]) -> Grid:
    """The columns of a Parquet file."""
    parquet = optional_module("pyarrow.parquet", "files")
    with _reading("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        within_limit(about.num_rows, "MAX_POINTS", "rows", _REMEDY)
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        unpacked = max(stored, about.num_rows * about.num_columns * _BYTES_IN_A_CELL)
        within_limit(unpacked, "MAX_FILE_BYTES", "bytes, unpacked,", _REMEDY)
        if not about.num_rows:
            raise InputError("the file holds no data")
        names, size = file.schema_arrow.names, 0
        columns: list[list[Value]] = [[] for _ in names]
        for batch in file.iter_batches(batch_size=1024):
            # A long string that is stored once and repeated is small only in the file.
            size += batch.nbytes
            within_limit(size, "MAX_FILE_BYTES", "bytes, unpacked,", _REMEDY)
            for cells, column in zip(columns, batch.columns, strict=True):
                # A single-precision −999.9 must read as −999.9, and not with a double's digits.
                is_narrow = str(column.type) in ("float", "halffloat")
                values = column.to_numpy(zero_copy_only=False) if is_narrow else column.to_pylist()
                is_plain = str(column.type) in ("double", "int64") and not column.null_count
                cells += map(str if is_plain else _nested, values)
        named = dict(zip(names, columns, strict=True))
        indices = _as_pandas_had_it(named, file.schema_arrow.pandas_metadata or {}, about.num_rows)
    return nested_grid(dict(named), "row", indices, notes)


def _as_pandas_had_it(columns: dict[str, list[Value]], pandas: Json, rows: int) -> list[str]:
    """Write out the periods, which are stored as counts since 1970, and name the index."""
    for about in pandas.get("columns", []):
        name, period = about["field_name"], re.match(r"period\[(\w+)", about["numpy_type"])
        if period and name in columns:
            columns[name] = [c and _period(int(str(c)), period[1]) for c in columns[name]]
    names = []
    for index in pandas.get("index_columns", []):
        if isinstance(index, str):
            names.append(index)
        elif (labels := range(index["start"], index["stop"], index["step"])) != range(rows):
            # A range is stored by its ends.
            names.append(str(index["name"] or INDEX))
            columns |= {names[-1]: list(map(str, labels))} if len(labels) == rows else {}
    return names


def _period(count: int, unit: str) -> str:
    if unit == "Q":
        return f"{1970 + count // 4}Q{1 + count % 4}"
    numpy_unit = {"A": "Y", "H": "h", "min": "m"}.get(unit, unit)
    is_known = numpy_unit in ("Y", "M", "D", "h", "m", "s")
    return str(np.array(count, f"M8[{numpy_unit}]") if is_known else count)


def _nested(value: object) -> Value:
    if not isinstance(value, (dict, list, tuple)):
        return _text(value)
    if isinstance(value, dict):
        return {str(key): _nested(item) for key, item in value.items()}
    return list(map(_nested, value))


def _text(value: object) -> str:
    """A cell as a CSV file would have it."""
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value).strip()


@contextmanager
def _reading(what: str) -> Iterator[None]:
    """A damaged file fails in a library with any of many exceptions."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (KCPError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"cannot read the {what}: {error}") from None
