"""The kernel that `detect` takes when it is given none."""

import numpy as np

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.cells import kind_of
from kcp_ref.inputs.columns import are_like_columns
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Observation
from kcp_ref.inputs.values import entries, is_number, is_numeric_array
from kcp_ref.kernels import Delta, Gaussian


def default_kernel(series: Series) -> Gaussian | Delta:
    """Delta for categories. Gaussian for numbers, with each column in units of its own spread."""
    if series.names.categorical or _are_categories(series):
        return Delta()
    matrix = series.matrix
    if matrix.shape[1] == 1 or are_like_columns(matrix):
        return Gaussian()
    with np.errstate(over="ignore", invalid="ignore"):
        spreads = np.array([_spread(column) for column in matrix.T])
    if not np.isfinite(spreads).all():
        raise InputError(f"column {np.isfinite(spreads).argmin()} overflows; rescale it")
    return Gaussian(scales=tuple(spreads))


def _spread(column: Floats) -> float:
    """The median non-zero distance to the median, or a third of the 90% quantile if that is more.

    A few outliers cannot inflate it, as they would a standard deviation, and so mute the column.
    Unlike the plain MAD, it is not tiny for a column that is mostly near one value, such as
    rainfall, whose other values would then drown every other column.
    """
    distances = np.abs(column - np.median(column))
    if not distances.any():
        return float(max(abs(column[0]), 1))
    far = np.quantile(distances, 0.9, method="lower")
    return float(max(np.median(distances[distances != 0]), far / 3))


def _are_categories(series: Series) -> bool:
    """Whether no value is a number. Anything that may be numbers in disguise is refused."""
    if is_numeric_array(series.values) or all(map(is_number, series)):
        return False
    rows = [entries(item) for item in series.objects]
    others = [(i, value) for i, row in enumerate(rows) for value in row if not is_number(value)]
    if not others:
        return False
    i, value = others[0]
    remedy = "or pass kernel=kcp_ref.kernels.Delta() to take every value as a category"
    if 2 * sum(_spells_a_number(v) for _, v in others) > len(others):
        raise InputTypeError(f"x holds numbers as text, from {value!r} on; convert them, {remedy}")
    if len(others) < sum(map(len, rows)):
        j = next(j for j, entry in enumerate(rows[i]) if entry is value)
        place = f"x[{i}][{j}]" if len(rows[i]) > 1 else f"x[{i}]"
        raise InputTypeError(
            f"x mixes numbers with other values: {place} holds {value!r}; keep only the numeric "
            f"columns (dates and names are labels, not signals), correct the value, {remedy}"
        )
    if isinstance(value, np.datetime64 | np.timedelta64) or hasattr(value, "resolution"):
        raise InputTypeError(f"x[{i}] is the time {value!r}; convert times to numbers, {remedy}")
    for j, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"the rows are ragged: x[{j}] has {len(row)} values but x[0] has {len(rows[0])}; "
                f"give every observation the same columns, {remedy}"
            )
    return True


def _spells_a_number(value: Observation) -> bool:
    if (
        isinstance(value, str)
        and any(map(str.isdigit, value))
        and kind_of(value.strip()) == "number"
    ):
        return True
    try:
        float(value)
    except (TypeError, ValueError):
        return False
    return True
