import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.selection import SlopePenalty, dimension_jump, select, slope_heuristic

LINEAR = kcp.kernels.Linear()


def path_with(costs, n=1000):
    return kcp.RiskPath(n, len(costs), LINEAR, 1, tuple(costs), np.zeros((0, 0), np.int32))


@given(st.lists(st.integers(0, 9), min_size=2, max_size=8), st.integers(1, 2))
def test_each_interval_is_where_its_count_is_optimal(x, min_size):
    path = kcp.risk_path(x, LINEAR, len(x) // min_size, min_size=min_size)
    intervals = path.penalty_intervals()
    edges = list(intervals.values())
    assert (edges[0][1], edges[-1][0]) == (math.inf, 0)
    assert all(larger[0] == smaller[1] for larger, smaller in pairwise(edges))
    for d, (low, high) in intervals.items():
        for penalty in (low, min(high, low + 1e3)):
            best = kcp.search.by_enumeration(x, LINEAR, penalty=penalty, min_size=min_size)
            assert path.risk(d) + penalty * d / len(x) == pytest.approx(float(best.criterion))


def test_the_two_jumps_by_hand():
    # Each further segment gains 50, 10, 3, 3, 3, 1 and 0.5.
    path = path_with([100, 50, 40, 37, 34, 31, 30, 29.5])
    assert list(path.penalty_intervals()) == [1, 2, 3, 6, 7, 8]
    assert dimension_jump(path, "largest_drop") == 6
    assert dimension_jump(path) == 2
    assert dimension_jump(path, threshold=2) == 20
    assert [select(path, p) for p in (6, 2, 20, 60, 0)] == [3, 6, 2, 1, 8]
    assert dimension_jump(path_with(path._costs, n=8)) == 6


def test_the_slope_heuristic_recovers_planted_slopes():
    shape = [math.log(math.comb(999, d - 1)) for d in range(1, 51)]
    costs = [900 - 0.7 * s - 1.5 * d + 99 * max(0, 5 - d) for d, s in enumerate(shape, start=1)]
    slope = slope_heuristic(path_with(costs))
    assert (slope.c1, slope.c2, slope.max_segments) == pytest.approx((1.4, 3.0, 50))
    assert select(path_with(costs), slope) == 5
    assert SlopePenalty(2, 3, 9).value(5, 3) == pytest.approx((2 * math.log(6) + 9) / 5)


def test_any_penalty_of_d_against_enumeration():
    x, n = [0, 1, 0, 5, 6, 5, 9, 9, 2], 9
    path, gram = kcp.risk_path(x, "linear", n), kcp.kernels.Linear().exact_gram(x)
    chosen = set()
    for b in (0.1, 2, 8, 40):

        def penalty(d, b=b):
            return b * d * (1 + math.log(n / d))

        best = min(
            kcp.segmentations(n),
            key=lambda tau: n * kcp.risk_from_gram(gram, tau) + penalty(tau.n_segments),
        )
        assert select(path, penalty) == best.n_segments
        chosen.add(best.n_segments)
    assert len(chosen) > 2


def test_a_function_may_rule_counts_out_but_must_give_numbers():
    path = kcp.risk_path([0, 0, 4, 6], "linear", 3)
    assert select(path, lambda d: math.inf if d == 3 else 0) == 2
    with pytest.raises(kcp.errors.InputError, match="allows no D from 1 to 3"):
        select(path, lambda d: math.inf)
    with pytest.raises(kcp.errors.InputError, match=r"penalty\(1\) must be finite, not nan"):
        select(path, lambda d: math.nan)
    with pytest.raises(kcp.errors.InputTypeError, match=r"penalty\(1\) must be a real number"):
        select(path, str)
    with pytest.raises(kcp.errors.InputTypeError, match="pass it and a risk_path"):
        kcp.detect([0, 1], penalty=math.sqrt)
