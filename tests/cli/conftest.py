from types import SimpleNamespace

import pytest

from kcp_ref.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder, with ``data`` in data.csv."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, data=None):
        if data is not None:
            (tmp_path / "data.csv").write_text(data, encoding="utf-8")
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return command
