"""Reading users' files: CSV, TSV, whitespace-separated text and ``.npy``.

`read` goes from bytes to text (`_decoding`), to rows (`_rows`), past titles and the header
(`_header`), to numbers (`_numbers`), and tells signals from labels (`_roles`). Whatever it had to
guess is in `Table.notes`; where a guess could change the answer, it refuses and names the option.
"""

from kcp_ref.tables._read import Table, nile, read

__all__ = ["Table", "nile", "read"]
