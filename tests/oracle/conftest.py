from functools import cache, lru_cache

import pytest

from kcp_ref.oracle import running, suite

_problems = cache(suite.problems)
_references = lru_cache(maxsize=4000)(running.Reference)


@pytest.fixture
def shared_work(monkeypatch):
    """Make each family once, and solve each of its problems once, for all the tests."""

    def problems(family, *, seed=0, kernels=None):
        return _problems(family, seed=seed, kernels=kernels and tuple(kernels))

    monkeypatch.setattr(suite, "problems", problems)
    monkeypatch.setattr(running, "Reference", _references)


@pytest.fixture
def no_shrinking(monkeypatch):
    monkeypatch.setattr(running, "shrink", lambda problem, fails, deadline=None: problem)
    monkeypatch.setattr(running, "hints", lambda reference, answer: ())
