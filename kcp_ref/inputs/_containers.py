"""Taking the container off a series: a frame, a mask or an iterator."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.table import Table
from kcp_ref.inputs.types import Values
from kcp_ref.inputs.values import NUMERIC_KINDS

if TYPE_CHECKING:
    import narwhals

_Held: TypeAlias = Any
"""Whatever the user passed. pandas is known by its attributes, since it may not be installed."""


@dataclass(frozen=True)
class Names:
    """What the container said about the values."""

    columns: tuple[str, ...] | None = None
    labels: Sequence[object] | None = None
    label_column: str | None = None
    categorical: bool = False
    newest_first: bool = False


def as_frame(x: _Held) -> "narwhals.DataFrame[_Held] | None":
    """A data frame of pandas, polars or pyarrow, behind narwhals' one interface; else None."""
    if not hasattr(x, "columns") or isinstance(x, Table):
        return None
    import narwhals

    try:
        frame = narwhals.from_native(x, eager_only=True)
    except (TypeError, narwhals.exceptions.DuplicateError):
        return None
    return frame if isinstance(frame, narwhals.DataFrame) else None


def names_of(x: _Held) -> Names:
    """The names of the columns and the labels of the rows, where ``x`` has them."""
    if isinstance(x, Table):
        return Names(x.columns, x.labels, x.label_column, newest_first=x.newest_first)
    categorical = str(getattr(x, "dtype", "")) == "category"
    if not hasattr(x, "iloc"):
        frame = as_frame(x)
        return Names(None if frame is None else tuple(frame.columns), categorical=categorical)
    columns = None
    if x.ndim == 2:
        columns = tuple(map(str, x.columns))
    elif x.name is not None:
        columns = (str(x.name),)
    labels = x.index
    if type(labels).__name__ == "RangeIndex":
        labels = range(labels.start, labels.stop, labels.step)
    return Names(columns, labels, None if x.index.name is None else str(x.index.name), categorical)


def values_of(x: _Held) -> Values:
    """The observations of ``x``, intact."""
    if isinstance(x, str | bytes):
        raise InputTypeError(
            f"x is the single string {x[:30]!r}, not a series; pass list(x) for its characters, "
            "or read a file with kcp_ref.tables.read"
        )
    if hasattr(x, "nnz"):
        raise InputTypeError(
            f"x is a sparse matrix of shape {x.shape}; pass x.toarray(), or, if that is too large, "
            "its Gram matrix (x @ x.T).toarray() with kernel='precomputed'"
        )
    if isinstance(x, Mapping | Set):
        raise InputTypeError(f"x is a {type(x).__name__}, not a series in order; pass a list")
    if isinstance(x, Table):
        x = x.values
    elif isinstance(x, np.ma.MaskedArray):
        x = np.where(np.ma.getmaskarray(x), np.array(None), x.data.astype(object))
    elif hasattr(x, "iloc"):
        parts = [part for _, part in x.items()] if x.ndim == 2 else [x]
        # NumPy would bring pandas' columns to one dtype, and round large integers on the way.
        dtypes = {part.dtype for part in parts}
        if len(dtypes) != 1 or not isinstance(dtypes.pop(), np.dtype):
            x = x.to_numpy(dtype=float if all(map(_fits_doubles, parts)) else object)
    elif (frame := as_frame(x)) is not None:
        # Left to itself, polars would turn dates into numbers, and round large integers.
        columns = [column.to_numpy() for column in frame.iter_columns()]
        are_doubles = all(map(_fits_doubles, columns))
        x = np.array([c.astype(float if are_doubles else object) for c in columns]).T
    values: Values
    if hasattr(x, "__array__") and np.ndim(x) > 0:
        values = np.asarray(x)
        if values.dtype.names:
            values = values.tolist()
    elif isinstance(x, Iterable) and not hasattr(x, "__array__"):
        values = list(x)
    else:
        raise InputTypeError(f"x must be a series of observations, not {x!r}; pass a list")
    if len(values) == 0 or getattr(values, "size", 1) == 0:
        raise InputError("x holds no data; pass at least one observation")
    within_limit(len(values), "MAX_POINTS", "observations", "split the series, or average blocks")
    within_limit(getattr(values, "size", 0), "MAX_VALUES", "values", "use fewer rows or columns")
    return values


def _fits_doubles(column: _Held) -> bool:
    if not isinstance(column.dtype, np.dtype) or column.dtype.kind not in NUMERIC_KINDS:
        return False
    if column.dtype.kind in "iu":
        return bool((abs(column.astype(float)) < 2**53).all())
    return column.dtype.itemsize <= 8
