"""A series as it is shown: every row that was given, as numbers or as words, with its names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from kcp_ref.inputs.series import Series
from kcp_ref.inputs.values import entries

_Item = TypeVar("_Item")

Content: TypeAlias = Literal["numbers", "words", "nothing"]


@dataclass(frozen=True, eq=False)
class LabelledSeries:
    """It holds a copy of the values, so a later edit of the user's array leaves it alone."""

    values: NDArray[Any]
    """Doubles or strings, with NaN or None in a row that was left out. It may have no column."""
    columns: tuple[str, ...] = ()
    labels: Sequence[object] | None = None
    label_column: str | None = None
    newest_first: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype != object

    @property
    def has_labels(self) -> bool:
        """Whether the labels say more than the rows' own numbers."""
        if isinstance(self.labels, range):
            return self.labels != range(len(self.values))
        return self.labels is not None

    def first_after(self, position: int) -> int:
        """The row that comes first in time after a change."""
        return position - 1 if self.newest_first else position

    def label_after(self, position: int) -> object:
        """That row's label, or None if there are no labels."""
        return None if self.labels is None else self.labels[self.first_after(position)]

    def last_before(self, position: int) -> int:
        """The row that comes last in time before a change."""
        return position if self.newest_first else position - 1

    def in_time(self, items: Sequence[_Item]) -> Sequence[_Item]:
        """Things that are in the order of the rows, from the oldest on."""
        return items[::-1] if self.newest_first else items

    def label_texts(self, rows: Iterable[int]) -> list[str]:
        """The labels of some rows, as text. Dates do without a time that is always midnight."""
        labels = [row if self.labels is None else self.labels[row] for row in rows]
        texts = [str(label) for label in labels]
        are_dates = all(hasattr(label, "hour") for label in labels)
        if are_dates and all(text.endswith(" 00:00:00") for text in texts):
            return [text.removesuffix(" 00:00:00") for text in texts]
        return texts


def labelled_series(series: Series, content: Content) -> LabelledSeries:
    """A series to show, with the rows that were left out back in their places."""
    kept = np.ones(len(series), bool) if series.gaps is None else ~series.gaps
    values: NDArray[Any]
    if content == "numbers":
        values = np.full((len(kept), series.matrix.shape[1]), np.nan)
        values[kept] = series.matrix
    elif content == "words":
        words = _words(series)
        values = np.full((len(kept), words.shape[1]), None)
        values[kept] = words
    else:
        values = np.empty((len(kept), 0))
    names, width = series.names, values.shape[1]
    if names.columns is not None and len(names.columns) == width:
        columns = names.columns
    else:
        columns = ("value",) if width == 1 else tuple(f"column {c + 1}" for c in range(width))
    return LabelledSeries(values, columns, names.labels, names.label_column, names.newest_first)


def _words(series: Series) -> NDArray[np.object_]:
    """A word for each entry; or, if the rows differ in length, one for each row."""
    if all(isinstance(item, str) for item in series):
        return np.array(series.values, dtype=object).reshape(-1, 1)
    rows = [[str(value) for value in entries(item)] for item in series]
    if len({len(row) for row in rows}) > 1:
        rows = [[" ".join(row)] for row in rows]
    return np.array(rows, dtype=object)
