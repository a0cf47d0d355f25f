"""`read` and `read_groups`: a file as a series, with its labels."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import resources
from typing import TypeAlias, Unpack

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import missing_option, within_limit
from kcp_ref.inputs.table import Table
from kcp_ref.inputs.types import Missing
from kcp_ref.tables.arrays import array_grid, array_table
from kcp_ref.tables.building import build
from kcp_ref.tables.columns import roles
from kcp_ref.tables.errors import AdvisedError
from kcp_ref.tables.formats import decoding
from kcp_ref.tables.formats.any_format import grid_of
from kcp_ref.tables.grid import Grid
from kcp_ref.tables.options import Keywords, Options, as_list

__all__ = ["nile", "read", "read_groups"]

Source: TypeAlias = str | os.PathLike[str]


def read(
    source: Source,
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
    na_values: Sequence[str | float] = (),
    sort: bool = False,
    day_first: bool | None = None,
    transpose: bool | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a text table, JSON, .xlsx, Parquet or .npy, gzipped or not; ``"-"`` is standard input.

    Args:
        columns: The signals, by name or by number from 1. By default, every numeric column that is
            not a label, or else every column of text.
        label: The column of labels. True looks for one; False takes no column as a label.
        missing: ``"drop"`` accepts missing values. Their rows stay in place, so that
            ``detect(table.values, missing="drop")`` reports positions in the file's own rows.
        as_text: Keep the signals as strings, for kernels on categories and strings.
        header, skip, delimiter, decimal, encoding, day_first: Whether there is a header, lines to
            pass over, and the file's conventions. Each is found from the file when it is left out.
        na_values: More words or numbers that mark a missing value.
        sort: Put the rows in the order of their labels' times.
        transpose: Whether time runs across the columns. Left out, such a file is refused.
        sheet: The name of a workbook's sheet; by default the first that holds numbers.
    """
    options = Options(
        columns, label, missing, as_text, header, skip, delimiter, decimal, encoding, na_values,
        sort, day_first, transpose, sheet,
    )  # fmt: skip
    missing_option(missing)
    notes: list[str] = []
    with _advising(options):
        data = decoding.load(source)
        if data.startswith(decoding.NPY) and not (sort or sheet):
            return array_table(decoding.to_array(data), options)
        return build(*_grid(data, source, options, notes), options, notes)


def read_groups(
    source: Source, by: str | int | Sequence[str | int], **options: Unpack[Keywords]
) -> dict[str, Table]:
    """A file of several series, as a table for each value of the column or columns ``by``.

    The options are those of `read`. The groups come in the order of their first rows.
    """
    given, notes = Options(**options), list[str]()
    missing_option(given.missing)
    with _advising(given):
        grid, mark = _grid(decoding.load(source), source, given, notes)
        keys = [roles.find(grid.columns, name) for name in as_list(by)]
        rows_of: dict[str, list[int]] = {}
        for row, names in enumerate(zip(*(key.cells for key in keys), strict=True)):
            if not all(names):
                raise InputError(f"{grid.place(row)} does not name its group; fill it in")
            rows_of.setdefault(", ".join(names), []).append(row)
        within_limit(len(rows_of), "MAX_GROUPS", "groups", "name a column with fewer values")
        rest = Grid([c for c in grid.columns if c not in keys], grid.places, grid.unit)
        if not keys or not rest.columns:
            raise InputError("grouping needs a column of names, and another of data")
        grouped_by = [key.name for key in keys]
        return {
            name: build(rest.only(rows), mark, given, [*notes], grouped_by)
            for name, rows in rows_of.items()
        }


def nile() -> Table:
    """The Nile's yearly flow at Aswan, 1871 to 1970, in 10⁸ m³. Public domain, from Cobb (1978)."""
    with resources.as_file(resources.files(__package__) / "nile.csv") as path:
        return read(path)


def _grid(data: bytes, source: Source, options: Options, notes: list[str]) -> tuple[Grid, str]:
    if data.startswith(decoding.NPY) and options.sheet is None:
        return array_grid(decoding.to_array(data), bool(options.transpose)), "."
    return grid_of(data, os.fspath(source), options, notes)


@contextmanager
def _advising(options: Options) -> Iterator[None]:
    """Take out of a refusal any advice to give an option that was given."""
    try:
        yield
    except AdvisedError as error:
        given = [name for name, value in vars(options).items() if value or value is False]
        raise error.without(given) from None
