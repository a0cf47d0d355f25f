from pathlib import Path

import pytest

from tests.privacy import private_imports


@pytest.mark.parametrize(
    ("module", "line", "allowed"),
    [
        ("theory/model.py", "from kcp_ref.theory._observations import x", True),
        ("cli/detect.py", "from kcp_ref import __version__", True),
        ("__init__.py", "from kcp_ref import _moved", True),
        ("oracle/report.py", "from kcp_ref.theory._observations import x", False),
        ("oracle/report.py", "import kcp_ref.theory._observations", False),
        ("risk.py", "from kcp_ref.losses import _farthest", False),
        ("cli/detect.py", "from kcp_ref import _moved", False),
    ],
)
def test_the_contract_tells_private_imports(module, line, allowed):
    assert (not list(private_imports(Path("kcp_ref", module), line))) == allowed
