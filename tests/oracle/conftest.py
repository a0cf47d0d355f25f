from functools import cache, lru_cache

import pytest

from kcp_ref.oracle.runner import runner
from kcp_ref.oracle.suite import catalogue

_problems = cache(catalogue.problems)
_references = lru_cache(maxsize=4000)(runner.Reference)


@pytest.fixture
def shared_work(monkeypatch):
    """Make each family once, and solve each of its problems once, for all the tests."""

    def problems(family, *, seed=0, kernels=None, precision="double"):
        return _problems(family, seed=seed, kernels=kernels and tuple(kernels), precision=precision)

    monkeypatch.setattr(catalogue, "problems", problems)
    monkeypatch.setattr(runner, "Reference", _references)


@pytest.fixture
def no_shrinking(monkeypatch):
    monkeypatch.setattr(runner, "shrink", lambda problem, fails, deadline=None: problem)
    monkeypatch.setattr(runner, "hints", lambda reference, answer: ())
