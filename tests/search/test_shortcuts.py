"""Each inequality of docs/performance.md, as a property."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.engine.features.segment_sums import SegmentSums
from kcp_ref.engine.numerics import EPS
from kcp_ref.kernels.base import embed
from kcp_ref.search.fast import block as _block
from kcp_ref.search.fast.feature_block import TableBlock
from kcp_ref.search.fast.pruning import contenders, first_unbeaten
from kcp_ref.search.fast.task import Task
from kcp_ref.search.request import Sizes
from tests.strategies import NAMES, cases, long_cases

k = kcp.kernels


@pytest.fixture(autouse=True, scope="module")
def _blocks_that_the_shortest_long_case_outlasts():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_block, "BLOCK", 64)
        yield


def exact_cost(gram, s, t):
    return (t - s) * kcp.risk_from_gram(gram[s:t, s:t], kcp.Segmentation([0, t - s]))


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=20)
@given(data=st.data())
def test_splitting_never_raises_the_cost(name, data):
    x, kernel = data.draw(cases(name).filter(lambda case: len(case[0]) > 1))
    gram, a = kernel.exact_gram(x), data.draw(st.integers(1, len(x) - 1))
    parts = exact_cost(gram, 0, a) + exact_cost(gram, a, len(x))
    assert exact_cost(gram, 0, len(x)) >= parts - parts / 10**45


def second_block(x, kernel, min_size, max_size=10**6):
    """The block after the first, with cost(s, t) for every segment, straight from the pairs."""
    distances, n = embed(x, kernel)[1], len(x)
    sums, task = np.zeros(n), Task(distances, Sizes(min_size, max_size))
    (first := _block.PairBlock(task, sums, 0, 0)).advance()
    d, cost = np.tril(distances.matrix(slice(0, n), slice(0, n))), np.full((n + 1, n + 1), np.inf)
    for s in range(n):
        cost[s + 1 :, s] = np.cumsum(d[s:, s:].sum(axis=1)) / np.arange(1, n - s + 1)
    return _block.PairBlock(task, sums, 0, first.b), cost


@given(case=long_cases("gaussian"), min_size=st.integers(1, 70), data=st.data())
def test_a_skipped_start_is_best_for_no_end_of_the_block(case, min_size, data):
    seed, max_size = data.draw(st.integers(0, 999)), data.draw(st.integers(max(min_size, 60), 140))
    block, cost = second_block(*case, min_size, max_size)
    a = block.a
    # Partial totals that are close together, whatever the data, make the bound work hardest.
    before = cost[a, 0] - cost[a, :a] + np.random.default_rng(seed).random((5, a)) * cost[a, 0] / 8
    alive = contenders(block, before)
    for t in range(max(a + 1, min_size), block.b + 1):
        starts = np.arange(max(0, t - max_size), min(a, t - min_size + 1))
        if len(starts):
            winners = starts[(before + cost[t, :a])[:, starts].argmin(axis=1)]
            assert alive[np.arange(5), winners].all()


@given(case=long_cases("gaussian"))
def test_a_start_is_skipped_exactly_when_the_stated_bound_says_so(case):
    block, cost = second_block(*case, 1)
    a, ends = block.a, slice(block.a + 1, block.b + 1)
    # Start 0 leads. Start 1 stands just inside the bound, and start 2 just outside it.
    before = np.full(a, np.inf)
    before[0] = 0
    threshold, hair = (cost[ends, 0] - cost[ends, a]).max(), 1e-9 * cost[block.b, 0] + 1e-290
    before[1:3] = max(threshold - hair, cost[a, 0]) - cost[a, 1], threshold + hair - cost[a, 2]
    assert np.flatnonzero(contenders(block, before[None])).tolist() == [0, 1]


@given(case=long_cases("linear"), share=st.floats(0, 1))
def test_a_retired_start_loses_at_every_later_end(case, share):
    block, cost = second_block(*case, 1)
    costs = block.advance()
    b = block.b
    before = np.append(np.zeros(b), cost[b, 0] * share)
    retired = first_unbeaten(block, before, costs)
    assert (cost[b + 1 :, :retired] > before[b] + cost[b + 1 :, b : b + 1]).all()
    assert retired == b or cost[b, retired] <= before[b] * (1 + 1e-9) + 1e-300


def test_the_shortcuts_leave_few_starts_to_try(monkeypatch):
    tried, costs = [], _block.PairBlock.old_starts

    def counted(block, starts):
        tried.append((block.a - block.first, len(starts)))
        return costs(block, starts)

    monkeypatch.setattr(_block.PairBlock, "old_starts", counted)
    x = np.random.default_rng(0).normal(size=20_000) + np.arange(20_000) // 2000 % 2 * 3
    assert kcp.detect(x, k.Gaussian(1.0), penalty=10).segmentation.n_segments == 10
    windows, evaluated = np.array(tried).T
    assert windows.max() < 2500
    assert evaluated.sum() < windows.sum() / 5


@given(case=long_cases("linear"), outlier=st.sampled_from([0, 1e6]))
def test_features_match_pairs_within_their_bound(case, outlier):
    x = case[0].copy()
    x[63] += outlier
    _, cost = second_block(x, k.Linear(), 1)
    distances = embed(x, k.Linear())[1]
    task, features = Task(distances, Sizes(1, len(x))), distances.exact_features()
    first = TableBlock(task, features, SegmentSums.none(x.shape[1]), 0)
    block = TableBlock(task, features, first.next_sums(0), first.b)
    expected = cost[block.a + 1 : block.b + 1, : block.a]
    bound = 4 * (block.b - block.a + 1) * len(x) * EPS
    assert block.old_starts(np.arange(block.a)).costs == pytest.approx(expected, rel=bound, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("request_", [{}, {"penalty": 5.0}, {"n_segments": 4}])
@pytest.mark.parametrize("kernel", [None, k.Linear()], ids=repr)
def test_no_n_by_n_array(kernel, request_):
    n = 12_000
    x = np.random.default_rng(0).normal(size=n) + np.arange(n) // 3000 % 2 * 3
    tracemalloc.start()
    try:
        kcp.detect(x, kernel, **request_)
        assert tracemalloc.get_traced_memory()[1] < n * n
    finally:
        tracemalloc.stop()
