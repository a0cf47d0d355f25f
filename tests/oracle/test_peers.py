import sys
from types import SimpleNamespace

import pytest

from kcp_ref import oracle
from kcp_ref.kernels import Delta, Gaussian


@pytest.mark.parametrize("name", ["ruptures", "rustures", "ruptures-rs"])
def test_the_conventions(name, monkeypatch):
    def search(**settings):
        return SimpleNamespace(
            fit=lambda x: SimpleNamespace(predict=lambda **asked: settings | asked)
        )

    monkeypatch.setitem(sys.modules, name.replace("-", "_"), SimpleNamespace(KernelCPD=search))
    solver = oracle.peers.SOLVERS[name]
    seen = solver(oracle.Problem(range(9), Gaussian(2), n_segments=3, min_size=2))
    assert (seen["kernel"], seen["n_bkps"], seen["min_size"]) == ("rbf", 2, 2)
    assert seen.get("params", seen)["gamma"] == 1 / 8
    assert solver(oracle.Problem(range(9), Gaussian(2), penalty=0.3))["pen"] == 0.3
    with pytest.raises(NotImplementedError):
        solver(oracle.Problem(range(9), Delta(), penalty=1))
