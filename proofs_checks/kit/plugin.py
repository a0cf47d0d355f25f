"""The ``audit`` fixture, for any test file: ``pytest_plugins = ["proofs_checks.kit.plugin"]``."""

import pytest

from proofs_checks.kit.audit import Audit


@pytest.fixture
def audit(request: pytest.FixtureRequest) -> Audit:
    return Audit(deep=request.config.getoption("--deep", False))
