"""`read` and `read_groups`: a file as a series, with its labels."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from importlib import resources
from typing import TypeAlias, TypedDict, Unpack

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import missing_option, within_limit
from kcp_ref.inputs.table import Table
from kcp_ref.inputs.types import Missing
from kcp_ref.tables import decoding, roles
from kcp_ref.tables.advice import AdvisedError
from kcp_ref.tables.arrays import array_grid, array_table
from kcp_ref.tables.building import Wishes, build
from kcp_ref.tables.formats import Layout, grid_of
from kcp_ref.tables.grid import Grid

__all__ = ["nile", "read", "read_groups"]

Source: TypeAlias = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keyword arguments of `read`."""

    columns: Sequence[str | int] | None
    label: str | int | bool
    missing: Missing
    as_text: bool
    header: bool | None
    skip: int
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    na_values: Sequence[str | float]
    sort: bool
    day_first: bool | None
    transpose: bool | None
    sheet: str | None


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
        columns=columns,
        label=label,
        missing=missing,
        as_text=as_text,
        header=header,
        skip=skip,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        na_values=na_values,
        sort=sort,
        day_first=day_first,
        transpose=transpose,
        sheet=sheet,
    )
    wishes, notes = _wishes(options), list[str]()
    with _advising(options):
        data = decoding.load(source)
        if data.startswith(decoding.NPY) and not (sort or sheet):
            return array_table(decoding.to_array(data), wishes, bool(transpose))
        return build(*_grid(data, source, options, notes), wishes, notes)


def read_groups(
    source: Source, by: str | int | Sequence[str | int], **options: Unpack[Options]
) -> dict[str, Table]:
    """A file of several series, as a table for each value of the column or columns ``by``.

    The options are those of `read`. The groups come in the order of their first rows.
    """
    wishes, notes = _wishes(options), list[str]()
    with _advising(options):
        grid, mark = _grid(decoding.load(source), source, options, notes)
        keys = [roles.find(grid.columns, name) for name in _as_list(by)]
        rows_of: dict[str, list[int]] = {}
        for row, names in enumerate(zip(*(key.cells for key in keys), strict=True)):
            if not all(names):
                raise InputError(f"{grid.place(row)} does not name its group; fill it in")
            rows_of.setdefault(", ".join(names), []).append(row)
        within_limit(len(rows_of), "MAX_GROUPS", "groups", "name a column with fewer values")
        rest = Grid([c for c in grid.columns if c not in keys], grid.places, grid.unit)
        if not keys or not rest.columns:
            raise InputError("grouping needs a column of names, and another of data")
        wishes = replace(wishes, by=[key.name for key in keys])
        return {
            name: build(rest.only(rows), mark, wishes, [*notes]) for name, rows in rows_of.items()
        }


def nile() -> Table:
    """The Nile's yearly flow at Aswan, 1871 to 1970, in 10⁸ m³. Public domain, from Cobb (1978)."""
    with resources.as_file(resources.files(__package__) / "nile.csv") as path:
        return read(path)


def _grid(data: bytes, source: Source, options: Options, notes: list[str]) -> tuple[Grid, str]:
    if data.startswith(decoding.NPY) and options.get("sheet") is None:
        return array_grid(decoding.to_array(data), bool(options.get("transpose"))), "."
    wishes = _wishes(options)
    layout = Layout(
        header=options.get("header"),
        skip=options.get("skip", 0),
        delimiter=options.get("delimiter"),
        decimal=options.get("decimal"),
        encoding=options.get("encoding"),
        transpose=options.get("transpose"),
        sheet=options.get("sheet"),
        markers=wishes.markers,
        wanted=[str(name) for name in wishes.columns],
    )
    return grid_of(data, os.fspath(source), layout, notes)


def _wishes(options: Options) -> Wishes:
    missing_option(missing := options.get("missing", "error"))
    markers = options.get("na_values", ())
    return Wishes(
        columns=_as_list(options.get("columns")),
        label=options.get("label", True),
        missing=missing,
        as_text=options.get("as_text", False),
        markers=[markers] if isinstance(markers, str) else [str(each).strip() for each in markers],
        sort=options.get("sort", False),
        day_first=options.get("day_first"),
    )


def _as_list(names: str | int | Sequence[str | int] | None) -> list[str | int]:
    return [names] if isinstance(names, str | int) else list(names or [])


@contextmanager
def _advising(options: Options) -> Iterator[None]:
    """Take out of a refusal any advice to give an option that was given."""
    try:
        yield
    except AdvisedError as error:
        given = [name for name, value in options.items() if value or value is False]
        raise error.without(given) from None
