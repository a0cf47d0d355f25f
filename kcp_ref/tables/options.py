"""The keyword arguments of `read`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from kcp_ref.inputs.types import Missing


class Keywords(TypedDict, total=False):
    """For a function that passes them on."""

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


@dataclass(frozen=True)
class Options:
    """The same with their defaults, as every step of the reader gets them."""

    columns: Sequence[str | int] | None = None
    label: str | int | bool = True
    missing: Missing = "error"
    as_text: bool = False
    header: bool | None = None
    skip: int = 0
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    na_values: Sequence[str | float] = ()
    sort: bool = False
    day_first: bool | None = None
    transpose: bool | None = None
    sheet: str | None = None

    @property
    def wanted(self) -> list[str | int]:
        """The columns that were asked for."""
        return as_list(self.columns)

    @property
    def markers(self) -> list[str]:
        """``na_values``, as the file would write them."""
        if isinstance(self.na_values, str):
            return [self.na_values]
        return [str(each).strip() for each in self.na_values]


def as_list(names: str | int | Sequence[str | int] | None) -> list[str | int]:
    return [names] if isinstance(names, str | int) else list(names or [])
