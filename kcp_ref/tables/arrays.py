"""A ``.npy`` file as a table. Its values keep their own type."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from kcp_ref.inputs.table import Table
from kcp_ref.inputs.types import Floats, Numbers
from kcp_ref.inputs.values import missing_rows
from kcp_ref.tables.building import on_markers
from kcp_ref.tables.columns import roles
from kcp_ref.tables.errors import MissingCellError
from kcp_ref.tables.grid import Column, Grid
from kcp_ref.tables.options import Options


def array_table(array: Numbers, options: Options) -> Table:
    """The signals and the labels of a matrix."""
    array = _with_gaps(array.T if options.transpose else array, options)
    found = [Column(c + 1, f"column {c + 1}", [], "number") for c in range(array.shape[1])]
    is_numeric = array.dtype.kind in "iuf"
    label = False if options.label is True and not is_numeric else options.label

    def numbers(column: Column) -> Floats:
        return array[:, column.number - 1].astype(float)

    signals, labels = roles.assign(found, replace(options, label=label, as_text=False), numbers)
    values = array[:, [column.number - 1 for column in signals]]
    if options.missing == "error" and (gaps := np.flatnonzero(missing_rows(values))).size:
        name = signals[missing_rows(values[gaps[0]]).argmax()].name
        raise MissingCellError(f"row {gaps[0]} (from 0), {name}: the value is missing")
    unused = roles.without(found, [*signals, labels])
    markers = on_markers(signals, values.astype(float), options) if is_numeric else []
    return Table(
        values,
        tuple(column.name for column in signals),
        labels.name if labels else None,
        tuple(_texts(array[:, labels.number - 1])) if labels else None,
        tuple(column.name for column in unused),
        (*markers, *roles.on_left_out(unused, options)),
    )


def array_grid(array: Numbers, transpose: bool) -> Grid:
    """The matrix as text, for sorting or grouping it as any other file is."""
    array = array.T if transpose else array
    return Grid.of((("", _texts(column)) for column in array.T), range(len(array)), "row")


def _with_gaps(array: Numbers, options: Options) -> Numbers:
    is_marker = np.zeros(array.shape, bool)
    for marker in options.markers:
        with suppress(ValueError):
            is_marker |= array == (float(marker) if array.dtype.kind in "iuf" else marker)
    if not is_marker.any():
        return array
    return np.where(is_marker, np.nan if array.dtype.kind == "f" else np.array(None), array)


def _texts(column: Numbers) -> list[str]:
    return [str(value).removesuffix(".0") for value in column.tolist()]
