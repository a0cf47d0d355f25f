"""A series, checked once and converted once, however many steps then use it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from kcp_ref.exact import fraction
from kcp_ref.inputs._containers import Names as Names
from kcp_ref.inputs._containers import as_frame as as_frame
from kcp_ref.inputs._containers import names_of, values_of
from kcp_ref.inputs._doubles import to_matrix
from kcp_ref.inputs.types import Flags, Floats, Indices, Numbers, Observation, SeriesLike, Values
from kcp_ref.inputs.values import (
    entries,
    gaps_by_column,
    is_numeric_array,
    is_row,
    missing_rows,
    no_full_row,
    refuse_gap,
)
from kcp_ref.inputs.wording import first_few


class Series:
    """X_1, …, X_n. Each form of them is made when it is first asked for, and then kept."""

    def __init__(self, values: Values, names: Names, gaps: Flags | None = None) -> None:
        self.values, self.names = values, names
        self.gaps = gaps
        """If rows were left out: for each row as it was given, whether it was."""
        self.gaps_by_column = ""
        """For a message: the columns that had most of the missing values."""

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Observation]:
        return iter(self.values)

    @cached_property
    def matrix(self) -> Floats:
        """The observations as the rows of a matrix of finite doubles."""
        return to_matrix(self.values)

    @cached_property
    def objects(self) -> list[Observation]:
        """The observations as a list, none of them missing or infinite."""
        items = list(self.values)
        for i, item in enumerate(items):
            plain_array = type(item) is np.ndarray and is_numeric_array(item)
            if type(item) is str or (plain_array and np.isfinite(item).all()):
                continue
            for j, value in enumerate(entries(item)):
                refuse_gap(value, f"x[{i}][{j}]" if is_row(item) else f"x[{i}]")
        return items

    @property
    def rows(self) -> Indices:
        """For each observation, its row as it was given."""
        return np.arange(len(self)) if self.gaps is None else np.flatnonzero(~self.gaps)

    def rows_in_words(self, parts: Sequence[slice]) -> str:
        """Some stretches of the series, as slices of the rows that were given."""
        rows = self.rows
        return first_few([f"{rows[part.start]}:{rows[part.stop - 1] + 1}" for part in parts])

    def with_values(self, values: Floats) -> Series:
        """Other values for the same rows."""
        return Series(values, self.names, self.gaps)

    def at_only(self, kept: Indices, values: Floats) -> Series:
        """Other values, one for each of some observations. The rest count as left out."""
        gaps = np.ones(len(self) if self.gaps is None else len(self.gaps), bool)
        gaps[self.rows[kept]] = False
        return Series(values, Names(), gaps)

    def without_gaps(self) -> Series:
        """The series without the rows that have a missing value."""
        gaps = missing_rows(self.values)
        if not gaps.any():
            return self
        by_column = gaps_by_column(self.values, self.names.columns)
        if gaps.all():
            raise no_full_row(self.values, self.names.columns)
        if isinstance(self.values, np.ndarray):
            rest = Series(self.values[~gaps], self.names, gaps)
        else:
            rest = Series([self.values[i] for i in np.flatnonzero(~gaps)], self.names, gaps)
        rest.gaps_by_column = by_column
        return rest


def as_series(x: SeriesLike) -> Series:
    """``x`` as a `Series`, unless it is one already."""
    return x if isinstance(x, Series) else Series(values_of(x), names_of(x))


def as_numbers(x: SeriesLike, *, exact_integers: bool = False) -> Numbers:
    """``x`` in its own shape: as fractions if it holds one, and otherwise as doubles.

    With ``exact_integers``, a series of nothing but integers becomes fractions too.
    """
    series = as_series(x)
    if not _is_rational(series.values, exact_integers):
        return series.matrix.reshape(np.shape(series.values))
    # Rational values need not fit a double, so the checks see a copy with zeros in their place.
    to_matrix([[0 if isinstance(v, Fraction | int) else v for v in entries(i)] for i in series])
    return np.asarray(np.frompyfunc(fraction, 1, 1)(np.array(series.values, dtype=object)))


def _is_rational(values: Values, integers_count: bool) -> bool:
    if isinstance(values, np.ndarray) and not values.dtype.hasobject:
        return integers_count and values.dtype.kind in "biu"
    scalars = [value for item in values for value in entries(item)]
    if any(isinstance(value, Fraction) for value in scalars):
        return True
    return integers_count and all(isinstance(value, int | np.integer) for value in scalars)
