"""Reading users' files: CSV, TSV, whitespace-separated text and ``.npy``.

`read` goes from bytes to text (`decoding`), to rows (`rows`), past titles and the header
(`header`), to numbers (`numbers`), and tells signals from labels (`roles`). Whatever it had to
guess is in `Table.notes`; where a guess could change the answer, it refuses and names the option.
"""

from kcp_ref.inputs.table import Table
from kcp_ref.tables.reading import nile, read

__all__ = ["Table", "nile", "read"]
