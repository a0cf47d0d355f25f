"""A longest segment. The routes meet it in test_rungs and test_routes, among other requests."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.errors import InputError
from kcp_ref.oracle import peers
from kcp_ref.search import by_enumeration, by_pruning, by_textbook
from kcp_ref.selection import dimension_jump, select
from kcp_ref.selection.rules import RULES
from tests.benchmarks.scenarios import steps
from tests.search.miniature import ROUTES, miniature
from tests.strategies import cases, exact_criterion, obeys, requests


def test_by_hand():
    # With no cap the cut is at 3. Two points to a segment need a third, and 5 alone costs nothing.
    x = [0, 0, 0, 5, 5]
    assert by_enumeration(x, "linear", n_segments=2, max_size=3).criterion == 0
    best = by_enumeration(x, "linear", penalty=1, max_size=2)
    assert [tau.breakpoints for tau in best.segmentations] == [(1, 3, 5), (2, 3, 5)]
    assert kcp.detect(x, "linear", penalty=1, max_size=2).change_points == (1, 3)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("mode", ["penalised", "fixed"])
@given(data=st.data(), group=st.integers(1, 4))
def test_every_route_against_exact_arithmetic(route, mode, data, group):
    x, kernel = data.draw(cases(data.draw(st.sampled_from(["linear", "delta"])), longest=26))
    request = data.draw(requests(x, kernel, mode))
    most = request.get("n_segments", len(x) // request["min_size"])
    request["max_size"] = math.ceil(len(x) / most) + data.draw(st.integers(0, 7))
    exact = by_textbook(x, kernel, exact=True, **request)
    with miniature(route, group):
        tau = by_pruning(x, kernel, **request)
    least = exact_criterion(x, kernel, exact, request)
    assert obeys(tau, request)
    assert exact_criterion(x, kernel, tau, request) - least <= 1e-12 * least


@pytest.mark.parametrize(
    "call", [kcp.detect, by_enumeration, by_pruning, by_textbook, kcp.oracle.Problem]
)
@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"n_segments": 2, "max_size": 3}, "need at least 3 segments, not 2"),
        ({"penalty": 1, "min_size": 4, "max_size": 3}, "min_size=4 is more than max_size=3"),
        ({"penalty": 1, "min_size": 4, "max_size": 5}, "D = 1 covers at most 5 .* D = 2 needs 8"),
        ({"penalty": 1, "max_size": 0}, "max_size must be at least 1"),
        ({"penalty": 1e307, "max_size": 1}, "overflows in the criterion"),
    ],
)
def test_a_request_that_nothing_meets(call, request_, message):
    with pytest.raises(InputError, match=message):
        call(list(range(7)), "linear", **request_)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_keeps_the_cap_and_the_true_changes(rule):
    x = steps(np.random.default_rng(0), 400, 4, 4)
    found = kcp.detect(x, penalty=rule, max_size=70)
    assert max(found.segmentation.lengths) <= found.max_size == 70
    assert all(min(abs(np.array(found.change_points) - true)) <= 1 for true in (100, 200, 300))
    # Each true segment needs one more cut. The jump rules cut noise too, with or without a cap.
    assert (
        8
        <= found.segmentation.n_segments
        <= 2 * kcp.detect(x, penalty=rule).segmentation.n_segments
    )
    again = kcp.detect(x, found.kernel, penalty=found.penalty, max_size=70)
    assert (
        again.segmentation == found.segmentation == pickle.loads(pickle.dumps(found)).segmentation
    )


def test_the_default_chooses_as_it_would_with_no_cap_and_says_what_the_cap_adds():
    x = steps(np.random.default_rng(1), 400, 4, 4)
    free, capped = kcp.detect(x), kcp.detect(x, max_size=70)
    assert (capped.kernel, capped.penalty) == (free.kernel, free.penalty)
    assert [note[:20] for note in capped.notes] == ["max_size adds 4 cuts"]
    assert kcp.detect(x, max_size=101).notes == free.notes == ()
    # Weak changes are the first to be lost if forced cuts pass for signs of a drift.
    weak = steps(np.random.default_rng(1), 400, 4, 1)
    free, capped = (kcp.detect(weak, "linear", max_size=cap) for cap in (None, 30))
    assert capped.penalty == free.penalty


@pytest.mark.parametrize("rule", ["dimension_jump", "slope"])
def test_a_path_rule_looks_beyond_the_forced_cuts(rule):
    x = steps(np.random.default_rng(2), 1500, 150, 8)
    found = kcp.detect(x, "linear", penalty=rule, max_size=14)
    assert set(found.change_points) >= set(range(10, 1500, 10))
    assert found.segmentation.n_segments <= 1.2 * 150
    with pytest.raises(InputError, match="need at least 108 segments, not 100"):
        kcp.detect(x, "linear", penalty=rule, max_size=14, max_segments=100)


def test_the_dimension_jumps_threshold_is_twice_the_forced_cuts_if_those_are_many():
    path = kcp.risk_path(np.random.default_rng(0).normal(size=200), "linear", 150, max_size=5)
    # n / log n is 38, which is under the 40 segments that the cap needs.
    assert dimension_jump(path) == dimension_jump(path, threshold=2 * 39)
    assert dimension_jump(path) < dimension_jump(path, threshold=40)


def test_a_path_begins_at_the_fewest_segments():
    path = kcp.risk_path([0, 0, 4, 6, 6], "linear", 4, max_size=2)
    assert (path.min_segments, path.risks) == (3, (math.inf, math.inf, 0, 0))
    assert (path.penalty_intervals(), select(path, 1e9)) == ({3: (0, math.inf)}, 3)
    with pytest.raises(InputError, match="at least 3 segments, not 2"):
        path.segmentation(2)


@pytest.mark.parametrize("search", [by_pruning, by_textbook])
@pytest.mark.parametrize("request_", [{"penalty": 1e3}, {"n_segments": 61}])
def test_the_distances_grow_as_n_times_the_cap(search, request_, monkeypatch):
    sizes, matrix = [], KernelDistances.matrix
    monkeypatch.setattr(
        KernelDistances, "matrix", lambda *a: (sizes.append((out := matrix(*a)).size), out)[1]
    )
    x = np.random.default_rng(0).normal(size=6000)
    assert max(search(x, kcp.kernels.Laplace(1), max_size=100, **request_).lengths) <= 100
    # A fixed D takes a few searches. With no cap, a single one would take 18,000,000.
    assert sum(sizes) < (2.5 if "penalty" in request_ else 20) * 6000 * 100


@pytest.mark.parametrize("n", [12, 600])
def test_verify(n):
    x, cap = np.repeat([0, 5], [2 * n // 3, n // 3]), n // 2 + 1

    def verdict(*cuts):
        return kcp.oracle.verify(x, "linear", [*cuts, n], n_segments=2, max_size=cap)

    assert verdict(cap).optimal
    assert (verdict(cap - 1).fault, verdict(cap - 1).hints[-1]) == (
        "not_optimal",
        f"optimal for max_size {cap - 1}",
    )
    too_long = verdict(2 * n // 3)
    assert too_long.reason == f"Segment too long: x[0:{2 * n // 3}], with max_size {cap}."
    assert (too_long.fault, too_long.hints[-1]) == ("segment_too_long", "optimal with no max_size")


def test_verify_judges_a_path_and_a_problem_keeps_its_cap():
    problem = kcp.oracle.Problem([0, 0, 0, 5, 5], "linear", penalty=1, max_size=2)
    assert kcp.oracle.Problem.from_dict(problem.to_dict()).arguments["max_size"] == 2
    for path, fault in [({3: 0.0, 4: [1, 2, 3, 5]}, None), ({2: 0.0}, "wrong_path")]:
        answer = kcp.oracle.Answer([1, 3, 5], path=path)
        assert kcp.oracle.verify(problem.x, "linear", answer, **problem.arguments).fault == fault


def test_dropped_rows_do_not_count():
    found = kcp.detect([0, None, 0, 5, 5], "linear", penalty=1, max_size=2, missing="drop")
    assert list(pairwise(found.segmentation.boundaries)) == [(0, 3), (3, 5)]


@pytest.mark.parametrize("name", peers.SOLVERS)
def test_other_libraries_are_not_blamed_for_a_cap(name):
    with pytest.raises(NotImplementedError, match="no max_size"):
        peers.SOLVERS[name](kcp.oracle.Problem([0, 0, 0, 5], "linear", penalty=1, max_size=2))
