"""Reading users' files: text tables, JSON, workbooks, Parquet and ``.npy``.

`formats` turns the bytes of any of them into a `grid` of cells. `building` then makes the table,
with `columns` to tell signals from labels and to read the numbers, and `time` to check their order.
Whatever had to be guessed is in `Table.notes`; where a guess could change the answer, the reader
refuses and names the option. `frames` does the same for a data frame.
"""

from kcp_ref.inputs.table import Table
from kcp_ref.tables.reading import nile, read, read_groups

__all__ = ["Table", "nile", "read", "read_groups"]
