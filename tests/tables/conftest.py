import pytest

from kcp_ref import tables


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Write text or bytes to a file, and read it back."""
    path = tmp_path_factory.mktemp("tables") / "data"

    def write_and_read(content, by=None, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tables.read_groups(path, by, **options) if by else tables.read(path, **options)

    return write_and_read


@pytest.fixture
def table(tmp_path):
    def write_and_read(names, rows, by=None, **options):
        lines = ([names] if names else []) + ["\t".join(map(str, row)) for row in rows]
        (path := tmp_path / "data.tsv").write_text("\n".join(lines), "utf-8")
        return tables.read_groups(path, by, **options) if by else tables.read(path, **options)

    return write_and_read
