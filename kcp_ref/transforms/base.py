"""What every transform offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np

from kcp_ref.engine.numerics import EPS
from kcp_ref.errors import InputError, InputTypeError, KCPError, MissingValueError
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import Floats, Indices, SeriesLike

RESOLUTION = 2.0**-36
"""Of a column's range. Below this, what a fit leaves is its own rounding, and is not kept."""


class Transform(ABC):
    """What `kcp_ref.detect` looks at in place of the series."""

    name: ClassVar[str]
    """Its name on the command line and in JSON."""

    def fit(self, x: SeriesLike) -> Self:
        """This transform, with anything that was left open taken from the series ``x``."""
        return self

    @abstractmethod
    def apply(self, x: SeriesLike) -> Floats:
        """The transformed series, as a matrix. The transform is fitted first, if it is not yet."""

    def _seen(self, series: Series) -> Series:
        return series.with_values(self.apply(series))

    def _sizes(
        self, n: int, n_segments: int | None, min_size: int, max_size: int | None
    ) -> tuple[int, int | None]:
        return min_size, max_size


class Background(Transform):
    """A transform that takes a function of time off each column. Time t is the row's number."""

    def apply(self, x: SeriesLike) -> Floats:
        series = numbers_for(self.name, x)
        return less(series.matrix, self.fit(series).at(series.rows))

    @abstractmethod
    def at(self, t: Indices | Sequence[int]) -> Floats:
        """What the fitted transform takes off each column, with a row for each time."""

    @abstractmethod
    def in_words(self) -> str:
        """What it takes off."""


def seen_through(transform: Transform | None, series: Series) -> Series:
    """The series that the search sees. Its ``rows`` say where it lies in the user's own."""
    return series if transform is None else transform._seen(series)


def sizes_through(
    transform: Transform | None, n: int, n_segments: int | None, min_size: int, max_size: int | None
) -> tuple[int, int | None]:
    """The fewest and the most of those observations in a segment, from the sizes in rows."""
    if transform is None:
        return min_size, max_size
    return transform._sizes(n, n_segments, min_size, max_size)


def numbers_for(name: str, x: SeriesLike) -> Series:
    """``x``, refused unless it is numbers."""
    series = as_series(x)
    try:
        if series.names.categorical:
            raise InputTypeError("x holds categories")
        _ = series.matrix
    except MissingValueError:
        raise
    except KCPError as error:
        raise type(error)(f"the transform {name!r} needs numbers, but {error}") from None
    return series


def less(values: Floats, background: Floats) -> Floats:
    """values − background. A series with no noise has none afterwards either."""
    if background.shape[1] != values.shape[1]:
        raise InputError(
            f"the transform was fitted to {background.shape[1]} columns, but x has "
            f"{values.shape[1]}; fit it again, or give its name"
        )
    difference = values - background
    step = RESOLUTION * np.ptp(background, axis=0)
    for c in np.flatnonzero(step > EPS * np.ptp(difference, axis=0)):
        # Rounding to a power of two is exact, so values that should be equal come out equal.
        first, unit = difference[0, c], 2.0 ** np.frexp(step[c])[1]
        difference[:, c] = first + np.round((difference[:, c] - first) / unit) * unit
    return difference
