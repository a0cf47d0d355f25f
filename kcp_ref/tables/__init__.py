"""Reading users' files: text tables, JSON, workbooks, Parquet and ``.npy``.

`formats` turns the bytes of any of them into a `grid` of cells. `building` then tells signals from
labels (`roles`, `calendars`), reads the numbers (`numbers`), and checks time's order (`labels`,
`dates`, `order`). Whatever had to be guessed is in `Table.notes`; where a guess could change the
answer, the reader refuses and names the option. `frames` does the same for a data frame.
"""

from kcp_ref.inputs.table import Table
from kcp_ref.tables.reading import nile, read, read_groups

__all__ = ["Table", "nile", "read", "read_groups"]
