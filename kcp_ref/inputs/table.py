"""A series with the names and the labels that its file gave it."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

__all__ = ["Table"]


@dataclass(frozen=True, eq=False)
class Table:
    """A series read from a file. Pass it to `kcp_ref.detect`, and the result keeps its labels."""

    values: NDArray[Any] = field(repr=False)
    """One row per observation: doubles or strings, with NaN or None where a value is missing."""
    columns: tuple[str, ...]
    label_column: str | None = None
    labels: tuple[str, ...] | None = field(default=None, repr=False)
    """The file's own text for each row, such as its date."""
    unused: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    newest_first: bool = False
    """Whether the labels run backwards in time. The rows stay as the file has them."""
