"""Notes on a result that would mislead, because of what the series is or what it lacks."""

import numpy as np

from kcp_ref.inputs.columns import likely_markers
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.table import Table
from kcp_ref.inputs.types import Floats, Observation, SeriesLike
from kcp_ref.inputs.values import entries
from kcp_ref.inputs.wording import first_few
from kcp_ref.kernels import Energy, Kernel, Linear, Polynomial
from kcp_ref.kernels.radial import BandwidthKernel
from kcp_ref.tables.columns import roles
from kcp_ref.tables.grid import Column

DROWNED = 100
"""Beside a column with this many times its spread, a column adds a ten-thousandth to a squared
distance. A change in it of several standard deviations is then lost in the other's noise."""


def on_unused_columns(x: SeriesLike) -> list[str]:
    """For a result with no change, which says nothing of the columns that were not searched."""
    if not isinstance(x, Table) or not x.unused:
        return []
    listed = first_few([repr(name) for name in x.unused])
    return [f'"No change" says nothing of {listed}, which the search did not include.']


def on_categories(series: Series) -> list[str]:
    """For text that was taken as categories by default."""
    values = [
        str(entries(item)[0] if len(entries(item)) == 1 else item) for item in series.values[:1000]
    ]
    if len(set(values)) <= max(10, len(values) / 2):
        return []
    return [
        "The values were taken as categories, but most of them differ, so a change can hardly "
        f"show. If {values[0][:40]!r} is a number, write it plainly, in the unit of the others."
    ]


def on_suspect_columns(series: Series, names: tuple[str, ...]) -> list[str]:
    """Numeric columns that the command would take as labels, or whose values it would query."""
    matrix, notes = series.matrix, []
    columns = [Column(c + 1, name, [], "number") for c, name in enumerate(names)]

    def numbers(column: Column) -> Floats:
        return matrix[:, column.number - 1]

    if series.names.columns and (labels := roles.labels_among(columns, numbers)):
        notes.append(
            f"{', '.join(repr(column.name) for column in labels)} may only label the rows, but "
            "counted as data, and can make false changes. Drop such columns, or index by them."
        )
    remedy = "If it marks a missing value, replace it by NaN and pass missing='drop'."
    return notes + [f"{where} {remedy}" for where in likely_markers(matrix, names).values()]


def on_drowned_columns(series: Series, kernel: Kernel) -> list[str]:
    """For a kernel that was given, and so takes a table's columns in their own units."""
    is_unscaled = isinstance(kernel, BandwidthKernel) and kernel.scales is None
    takes_raw_units = is_unscaled or isinstance(kernel, Linear | Polynomial | Energy)
    names = series.names.columns
    if not takes_raw_units or not names or len(names) == 1:
        return []
    with np.errstate(over="ignore", invalid="ignore"):
        # From its first row, a constant column is exactly 0, whatever its size.
        shifted = series.matrix - series.matrix[0]
        spreads = np.abs(shifted - shifted.mean(axis=0)).mean(axis=0)
    is_drowned = (spreads > 0) & (spreads < spreads.max() / DROWNED)
    if not is_drowned.any():
        return []
    drowned = [repr(name) for name, chosen in zip(names, is_drowned, strict=True) if chosen]
    widest = names[spreads.argmax()]
    return [
        f"The {kernel.name} kernel takes the columns in their own units, in which a change in "
        f"{first_few(drowned)} can hardly show beside the spread of {widest!r}. "
        "Standardise the columns, or name no kernel: the default scales them."
    ]


def on_the_shape(x: SeriesLike, series: Series, has_kernel: bool) -> list[str]:
    """Where "no change" would say little: few rows, most rows dropped, or time on another axis."""
    notes, n = [], len(series)
    width = np.shape(series.values[0])[0] if np.ndim(series.values[0]) == 1 else 1
    if series.gaps is not None and 2 * n < len(series.gaps):
        notes.append(
            f"Most rows were dropped for a missing value: only {n} of {len(series.gaps)} remain. "
            f"Leave out the columns with most gaps{series.gaps_by_column}."
        )
    dimensions = [str(name) for name in getattr(x, "dims", ())]
    if later := [name for name in dimensions[1:] if _is_time(x, name)]:
        if not _is_time(x, dimensions[0]):
            notes.append(
                f"Changes were sought along {dimensions[0]!r}, the first axis, and not along "
                f"{later[0]!r}. Transpose x first: x.transpose({later[0]!r}, ...)."
            )
    elif (n == 1 and width > 1) or (not has_kernel and n <= 10 and width >= 10 * n):
        notes.append(
            f"The series has only {'one row' if n == 1 else f'{n} rows'}, of {width} values. If "
            "time runs across them, transpose it: x.T, or --transpose in the command."
        )
    elif n == 1 and not has_kernel:
        notes.append("The series has only one row, so it can have no change.")
    return notes


def _is_time(x: Observation, dimension: str) -> bool:
    """Whether an axis of an xarray is named for a time, or has dates for its coordinates."""
    is_dated = dimension in x.coords and x.coords[dimension].dtype.kind == "M"
    return is_dated or dimension.lower() in roles.ORDER - {"index", "row"}
