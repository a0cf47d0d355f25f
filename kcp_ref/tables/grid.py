"""A file of any format as columns of text, each row of which knows where it came from."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from kcp_ref.inputs.cells import Kind
from kcp_ref.tables.columns.units import kind_with_units


@dataclass(frozen=True, eq=False)
class Column:
    """A column's name (its number, if the file has no header), its trimmed cells and its kind."""

    number: int
    name: str
    cells: list[str]
    kind: Kind
    is_index: bool = False
    """Whether the file itself says that it labels the rows, as a stored pandas index does."""


@dataclass(frozen=True)
class Grid:
    columns: list[Column]
    places: Sequence[int]
    """For each row, its number in the file."""
    unit: str = "line"
    """What those numbers count."""
    series: Sequence[str] = ()
    """If the file holds several series one after the other: the columns that name them."""

    @classmethod
    def of(
        cls,
        named: Iterable[tuple[str, list[str]]],
        places: Sequence[int],
        unit: str,
        indices: Collection[str] = (),
    ) -> "Grid":
        """From each column's name, which may be empty, and its cells."""
        columns = [
            Column(c, name or f"column {c}", cells, kind_with_units(cells), name in indices)
            for c, (name, cells) in enumerate(named, start=1)
        ]
        return cls(columns, places, unit)

    def place(self, row: int) -> str:
        """Where a row is, for a message."""
        return f"{self.unit} {self.places[row]}"

    def only(self, rows: Sequence[int]) -> "Grid":
        """These rows, in this order."""
        columns = [replace(c, cells=[c.cells[i] for i in rows]) for c in self.columns]
        return Grid(columns, [self.places[i] for i in rows], self.unit)
