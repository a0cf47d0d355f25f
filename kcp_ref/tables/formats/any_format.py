"""From the bytes of any format to a grid of cells."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.tables.columns.numbers import decimal_mark
from kcp_ref.tables.columns.units import kind_with_units
from kcp_ref.tables.formats import binary_files, decoding
from kcp_ref.tables.formats.block import columns_of
from kcp_ref.tables.formats.nested import json_grid
from kcp_ref.tables.formats.rows import Rows, split
from kcp_ref.tables.formats.transposed import row_of_times, transposed
from kcp_ref.tables.grid import Grid
from kcp_ref.tables.options import Options
from kcp_ref.tables.time.labels import with_durations


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Rows hold no cycles, and Python's search for some would take a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def grid_of(data: bytes, name: str, options: Options, notes: list[str]) -> tuple[Grid, str]:
    """The grid, and its decimal mark. The bytes decide the format."""
    skip, delimiter = whole_number("skip", options.skip, 0), ","
    if options.decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is '.' or ',', not {options.decimal!r}")
    if data.startswith(binary_files.ZIP):
        rows = binary_files.workbook_rows(data, options.sheet, skip, notes)
        grid = _from_rows(rows, options, notes)
    elif options.sheet is not None:
        raise InputError("a sheet was named, but the file is not an .xlsx workbook")
    elif data.startswith(binary_files.PARQUET) and data.endswith(binary_files.PARQUET):
        grid = _from_named(binary_files.parquet_grid(data, notes), options, notes)
    else:
        text = decoding.to_text(data, options.encoding, notes)
        if not (options.delimiter or skip) and (named := json_grid(text, name, notes)):
            grid = _from_named(named, options, notes)
        else:
            rows = split(text, options.delimiter, options.decimal, skip)
            grid, delimiter = _from_rows(rows, options, notes), rows.delimiter
    grid = with_durations(grid)
    numeric = [column for column in grid.columns if column.kind == "number"]
    return grid, options.decimal or decimal_mark(numeric, delimiter, notes)


def _from_rows(rows: Rows, options: Options, notes: list[str]) -> Grid:
    if markers := set(options.markers):
        rows.cells = [["NA" if c.strip() in markers else c for c in row] for row in rows.cells]
    if options.transpose:
        return transposed(rows.cells, rows.lines, notes)
    if (top := row_of_times(rows.cells)) is not None:
        _refuse_time_across(f"line {rows.lines[top]} holds", options)
    # The names of the columns that were asked for can show where the header is.
    wanted = [str(name) for name in options.wanted]
    grid = columns_of(rows, options.header, wanted, notes)
    _note_skipped(rows, grid, wanted, notes)
    return grid


def _from_named(grid: Grid, options: Options, notes: list[str]) -> Grid:
    """For a format that names its own columns."""
    if markers := set(options.markers):
        marked = [(c, ["NA" if x in markers else x for x in c.cells]) for c in grid.columns]
        found = [replace(c, cells=cells, kind=kind_with_units(cells)) for c, cells in marked]
        grid = replace(grid, columns=found)
    names, columns = [c.name for c in grid.columns], [c.cells for c in grid.columns]
    has_times = row_of_times([names, [cells[0] for cells in columns]]) is not None
    if options.transpose:
        rows = [list(row) for row in zip(*columns, strict=True)]
        rows = [names, *rows] if has_times else rows
        return transposed(rows, list(range(len(rows))), notes)
    if has_times:
        _refuse_time_across("the columns' names are", options)
    return grid


def _refuse_time_across(where: str, options: Options) -> None:
    if options.transpose is None and not options.wanted:
        raise InputError(
            f"{where} years or dates, so time seems to run across the columns; pass --transpose to "
            "read each row as a series, or --no-transpose to take the file as it stands"
        )


def _note_skipped(rows: Rows, grid: Grid, wanted: Sequence[str], notes: list[str]) -> None:
    """Say which lines among the data were passed over, since positions do not count them."""
    first, last, leading = grid.places[0], grid.places[-1], grid.columns[0]
    is_named = {leading.name.casefold(), "1"} & {name.casefold() for name in wanted}
    only_words = not wanted and all(column.kind != "number" for column in grid.columns)
    if leading.number == 1 and leading.kind == "text" and (is_named or only_words):
        for line, comment in rows.comments.items():
            if line >= first - 1 and " " not in comment.strip():
                raise InputError(
                    f"line {line} ({comment[:30]!r}) may be a comment or a value; "
                    "put a value in quotation marks, or a space after the # of a comment"
                )
    if skipped := sorted(line for line in (*rows.comments, *rows.empty) if first < line < last):
        notes.append(
            f"Empty rows and comments among the data are not counted: {len(skipped)} in all, "
            f"from line {skipped[0]}."
        )
