"""Each route of the fast search against the textbook programme, and each of its inequalities."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.engine.costs import MOST_RANK, sound_features
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.features.segment_sums import Prefixes, SegmentSums, joining_error
from kcp_ref.kernels.base import embed
from kcp_ref.search import by_textbook
from kcp_ref.search.fast import fixed_count, race, routes
from kcp_ref.search.fast.penalised import grouped_starts, penalised_search
from tests.benchmarks.scenarios import levels, steps
from tests.search.miniature import ROUTES, miniature
from tests.strategies import NAMES, build, cases, exact_criterion, long_cases, obeys, requests

k = kcp.kernels


def assert_as_good_as_the_textbook(x, kernel, request):
    found, penalty = kcp.detect(x, kernel, **request), request.get("penalty", 0)
    expected = kcp.criterion(x, kernel, by_textbook(x, kernel, **request), penalty)
    assert obeys(found.segmentation, request)
    for value in (found.criterion, kcp.criterion(x, kernel, found, penalty)):
        assert value == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.fixture
def calls(monkeypatch):
    """The names of the routes that the search takes."""
    seen = []

    def spy(owner, name):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a: (seen.append(name), original(*a))[1])

    spy(penalised_search, "GroupedStarts")
    spy(fixed_count, "_best_chain")
    spy(routes.Table, "filled")
    spy(grouped_starts.GroupedStarts, "_starts_in")
    return seen


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("mode", ["penalised", "fixed"])
@given(data=st.data(), group=st.integers(1, 8), supergroup=st.integers(1, 4))
def test_every_route_in_miniature(route, mode, data, group, supergroup):
    name = data.draw(st.sampled_from(["linear", "spectrum", *NAMES[:9]]))
    x, kernel = data.draw(cases(name, longest=30) | long_cases(name).map(shortened))
    request = data.draw(requests(x, kernel, mode))
    with miniature(route, group, supergroup):
        assert_as_good_as_the_textbook(x, kernel, request)


def shortened(case):
    return case[0][:90], case[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["linear", "gaussian", "polynomial", "cosine", "delta", "spectrum"]
)
def test_features_at_their_real_size(name, calls):
    min_size = 300 if name in ("gaussian", "cosine") else 1
    x, kernel = build(name, steps(np.random.default_rng(0), 9000, 3, 0.4) / 2 + 1, bandwidth=0.6)
    scale = kcp.empirical_risk(x[:99], kernel, [0, 99])
    assert_as_good_as_the_textbook(x, kernel, {"penalty": 12 * scale, "min_size": min_size})
    assert "GroupedStarts" in calls


@pytest.mark.slow
@pytest.mark.parametrize("name", ["linear", "laplace"])
def test_every_count_without_the_table(name, calls, monkeypatch):
    monkeypatch.setattr(race, "least_work_of_table", lambda *_: np.inf)
    x, kernel = build(name, steps(np.random.default_rng(1), 1600, 4, 1))
    path = kcp.risk_path(x, kernel, 14, min_size=2)
    assert path.segmentation(14) == by_textbook(x, kernel, n_segments=14, min_size=2)
    skipped = set(range(2, 14)) - set(path.penalty_intervals())
    for d in range(2, 15):
        found = kcp.detect(x, kernel, n_segments=d, min_size=2)
        assert found.segmentation == path.segmentation(d)
        assert found.risk == pytest.approx(path.risk(d), rel=1e-12)
    assert 0 < len(skipped) <= calls.count("_best_chain")
    assert calls.count("filled") == 1, "only the path needs the table"


def test_ties_fall_back_on_the_table(calls, monkeypatch):
    monkeypatch.setattr(fixed_count, "MOST_SEGMENTS", 1000)
    monkeypatch.setattr(race, "least_work_of_table", lambda *_: np.inf)
    assert_as_good_as_the_textbook(
        np.arange(1600) % 2, k.Linear(), {"n_segments": 5, "min_size": 2}
    )
    assert "filled" in calls


@given(runs=st.lists(st.integers(1, 9), min_size=1, max_size=5), data=st.data())
def test_a_series_without_noise_keeps_the_rule_for_ties(runs, data):
    x = np.repeat(np.arange(len(runs)) % 2, runs)
    request = data.draw(requests(x, k.Linear(), data.draw(st.sampled_from(["penalised", "fixed"]))))
    exact = by_textbook(x, k.Linear(), exact=True, **request)
    found = kcp.detect(x, k.Linear(), **request)
    if found.risk == 0 and kcp.empirical_risk(x, k.Linear(), exact) == 0:
        assert found.segmentation == exact
    assert_as_good_as_the_textbook(x, k.Linear(), request)


def test_the_work_for_a_block_does_not_grow_in_a_long_segment(calls):
    x = np.random.default_rng(0).normal(size=100_000)
    assert kcp.detect(x, k.Linear(), penalty=40).change_points == ()
    assert 0 < calls.count("_starts_in") < 2 * 100_000 / grouped_starts.GROUP


def exact_cost(points):
    rows = np.array([[Fraction(value) for value in row] for row in points.T])
    return len(rows) * kcp.risk_from_features(rows, [0, len(rows)])


@pytest.mark.slow
@given(case=cases("linear", longest=12), far=st.sampled_from([0, 1e9]), data=st.data())
def test_stretches_join_within_their_bound(case, far, data):
    points = np.tile(case[0].T, 3)
    points[0, data.draw(st.integers(0, points.shape[1] - 1))] += far
    first, second, third = np.split(points, 3, axis=1)
    runs = SegmentSums.to_the_end(first).followed_by(SegmentSums.to_the_end(second)[:1])
    costs, a = Prefixes(third, runs.origin).joined_to(runs), 2 * first.shape[1]
    for (t, s), cost in np.ndenumerate(costs):
        exact = exact_cost(points[:, s : a + t + 1])
        assert abs(Fraction(cost) - exact) <= joining_error(*first.shape) * exact


@pytest.mark.parametrize("name", ["gaussian", "polynomial", "cosine", "chi_squared", "delta"])
@settings(max_examples=settings().max_examples // 6)
@given(data=st.data())
def test_cholesky_features_move_no_total_by_more_than_their_bound(name, data):
    x, kernel = data.draw(long_cases(name).map(lambda case: (case[0][:24], case[1])))
    features, gram = embed(x, kernel)[1].features(MOST_RANK), kernel.exact_gram(x)
    if features is None:
        return
    points = features.of(slice(0, 24))
    for start, stop in [(0, 24), (0, 2), (3, 17), (20, 24)]:
        true = (stop - start) * kcp.risk_from_gram(gram[start:stop, start:stop], [0, stop - start])
        assert abs(exact_cost(points[:, start:stop]) - true) <= features.error(float(true))


def test_features_are_refused_where_the_pairs_are_more_accurate():
    noise, level = np.random.default_rng(0).normal(size=8000), np.arange(8000) // 4000

    def sound(x):
        distances = embed(x, k.Gaussian(1.0))[1]
        assert distances.features(MOST_RANK) is not None
        return sound_features(distances, MOST_RANK, distances.steps.sum() / 4)

    assert sound(noise + level) is not None
    assert sound(noise * 1e-4 + level) is None
    assert sound(level) is not None


@pytest.mark.slow
def test_a_long_segments_risk_needs_no_pairs():
    x = np.random.default_rng(0).integers(0, 3, 200_000)
    shares = np.bincount(x) / len(x)
    assert kcp.empirical_risk(x, k.Delta(), [0, len(x)]) == pytest.approx(
        1 - shares @ shares, 1e-13
    )


@pytest.mark.slow
def test_every_route_passes_the_kit():
    def solve(p):
        if p.n > 14:
            raise NotImplementedError
        with miniature(ROUTES[p.n % len(ROUTES)], group=1, supergroup=2):
            return kcp.detect(p.x, p.kernel, **p.arguments)

    families = [name for name in kcp.oracle.families() if name not in ("small", "long", "blocks")]
    report = kcp.oracle.check(solve, families=families)
    assert report.passed, report


@pytest.mark.timeout(60)
def test_a_count_is_met_where_all_steps_round_to_zero(monkeypatch):
    # With no table to race against, the searches must end by themselves.
    monkeypatch.setattr(race, "least_work_of_table", lambda *_: np.inf)
    times = np.linspace(0, 1, 1501)
    gram = np.exp(-(np.subtract.outer(times, times) ** 2) / 18).astype(np.float32)
    found = kcp.detect(gram, "precomputed", n_segments=3)
    assert found.segmentation == by_textbook(gram, "precomputed", n_segments=3)
    with pytest.raises(kcp.errors.InputError, match="no rule can measure the noise"):
        kcp.detect(gram, "precomputed")


@pytest.mark.timeout(60)
@pytest.mark.parametrize("route", ROUTES)
def test_the_first_points_of_that_matrix_on_every_route(route):
    times, request = np.arange(60) / 1500, {"n_segments": 3}
    gram = np.exp(-(np.subtract.outer(times, times) ** 2) / 18).astype(np.float32)
    assert (gram.diagonal(1) == 1).all()
    with miniature(route):
        found = kcp.detect(gram, k.Precomputed(), **request).segmentation
    exact = by_textbook(gram, k.Precomputed(), exact=True, **request)
    criteria = [exact_criterion(gram, k.Precomputed(), tau, request) for tau in (found, exact)]
    assert criteria[0] == criteria[1]


@pytest.mark.parametrize(("true", "winner"), [(1, "table"), (5, "searches")])
def test_a_small_count_takes_at_most_twice_the_tables_distances(true, winner, calls, monkeypatch):
    sizes, matrix = [], KernelDistances.matrix
    monkeypatch.setattr(
        KernelDistances, "matrix", lambda *a: (sizes.append((out := matrix(*a)).size), out)[1]
    )
    n = 3000
    x = np.exp(steps(np.random.default_rng(0), n, true, 1.2, 8) * np.resize([1, -1], 8))
    kcp.detect(x / x.sum(axis=1, keepdims=True), k.ChiSquared(), n_segments=max(true, 2))
    # The table visits each pair once.
    assert sum(sizes) < (2 if winner == "table" else 0.5) * n * n / 2
    assert ("filled" in calls) == (winner == "table")


def test_a_large_count_or_a_table_past_its_limit_is_left_to_the_searches(calls, monkeypatch):
    x = steps(np.random.default_rng(0), 6000, 11, 2)
    for count in (31, 45):
        assert kcp.detect(x, k.Linear(), n_segments=count).segmentation.n_segments == count
    monkeypatch.setattr(kcp.limits, "MAX_PATH_CELLS", 6000)
    assert kcp.detect(x[:500].repeat(4), k.Linear(), n_segments=3).segmentation.n_segments == 3
    assert "filled" not in calls


def test_one_long_segment_among_short_ones_does_not_begin_again_on_features(calls):
    x = steps(np.random.default_rng(0), 10_000, 200, 4)
    x[5000:5600] -= levels(10_000, 200, 4)[5000:5600]
    assert max(kcp.detect(x, k.Linear(), penalty=20).segmentation.lengths) >= 600
    assert "GroupedStarts" not in calls
