"""A huge cost must not round the rest of the answer away. The judge is exact arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.engine.numerics.multiword import Multiword, exact_total
from kcp_ref.search import by_textbook
from tests.search.miniature import ROUTES, miniature
from tests.strategies import build, exact_criterion, obeys

k = kcp.kernels
HUGE = [1e4, 1e6, -1e9, 999_999_999, 1e12, 1e25, 9.97e36]


def is_doubted(found):
    return any("cannot settle" in note for note in found.notes)


@pytest.mark.parametrize("huge", [1e9, 1e25, 1e140])
@pytest.mark.parametrize("kernel", [k.Linear(), k.Energy(), k.Custom(np.multiply)], ids=repr)
def test_a_sentinel_in_front(huge, kernel):
    x = [huge] + [0.0] * 99 + [1.0] * 100
    for request in ({"penalty": 1}, {"n_segments": 3}):
        found = kcp.detect(x, kernel, min_size=2, **request)
        assert (found.change_points, found.notes) == ((2, 100), ())
        assert by_textbook(x, kernel, min_size=2, **request) == found.segmentation
    path = kcp.risk_path(x, kernel, 5, min_size=2)
    assert path.segmentation(3) == found.segmentation
    assert kcp.selection.select(path, 1) == 3
    assert path.penalty_intervals()[3] == (0, pytest.approx(98 * 100 / 198))


@pytest.mark.parametrize("request_", [{"penalty": 20}, {"n_segments": 11}])
def test_a_sentinel_before_ten_thousand_noisy_points(request_):
    x = np.random.default_rng(0).normal(size=10_000) + np.arange(10_000) // 1000 % 2 * 3
    rest = kcp.detect(x[2:], k.Linear(), penalty=20, min_size=2).change_points
    x[0] = 999_999_999
    found = kcp.detect(x, k.Linear(), min_size=2, **request_)
    assert found.change_points == (2, *(cut + 2 for cut in rest))
    assert (len(rest), found.notes) == (9, ())


@pytest.mark.slow
@pytest.mark.parametrize("request_", [{"penalty": 1}, {"n_segments": 3}])
def test_a_huge_cost_that_is_made_of_small_steps(request_):
    """A ramp's segment is cheapest at its shortest, and only one more cut leaves no cost at all."""
    m = 20_000
    x = np.r_[250.0 * np.arange(-m + 1, 1), np.zeros(m + 500), np.ones(m + 500)]
    found = kcp.detect(x, "linear", min_size=m, **request_)
    assert (found.change_points, found.notes) == ((m, 2 * m + 500), ())
    assert kcp.risk_path(x, "linear", 3, min_size=m).segmentation(3) == found.segmentation
    for cut, is_optimal in [(2 * m + 500, True), (2 * m + 496, False)]:
        verdict = kcp.oracle.verify(x, "linear", [m, cut, len(x)], min_size=m, **request_)
        assert verdict.optimal == is_optimal


def ramp_then_steps(m):
    """The ramp's segment costs 10¹⁶ times as much as one point on the wrong side of the step."""
    return np.r_[np.arange(-m + 1, 1), np.zeros(m + 5), np.full(m + 5, 2.0**-21)]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("request_", [{"penalty": 2.0**-42}, {"n_segments": 3}])
def test_a_ramp_on_every_route(route, request_):
    m = 40
    x = ramp_then_steps(m)
    exact = by_textbook(x, "linear", min_size=m, exact=True, **request_)
    assert exact.change_points == (m, 2 * m + 5)
    assert by_textbook(x, "linear", min_size=m, **request_) == exact
    with miniature(route):
        assert kcp.detect(x, "linear", min_size=m, **request_).segmentation == exact
        assert kcp.risk_path(x, "linear", 3, min_size=m).segmentation(3) == exact


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("penalty", [1e18, 1e300])
def test_a_huge_penalty_does_not_hide_where_forced_cuts_belong(route, penalty):
    x = [0.0] * 7 + [1.0] * 9 + [0.0] * 6
    with miniature(route):
        assert kcp.detect(x, "linear", penalty=penalty, max_size=10).change_points == (7, 16)
    assert by_textbook(x, "linear", penalty=penalty, max_size=10).change_points == (7, 16)


@st.composite
def spiked(draw):
    name = draw(st.sampled_from(["linear", "linear", "polynomial", "energy"]))
    n, p = draw(st.integers(4, 22)), draw(st.sampled_from([1, 1, 4]))
    rng = np.random.default_rng(draw(st.integers(0, 9999)))
    levels = rng.normal(0, 2, (n + 1, p))[np.cumsum(rng.random(n) < 0.2)]
    rows = (levels + rng.normal(size=(n, p))).round(draw(st.sampled_from([0, 6])))
    for _ in range(draw(st.integers(1, 3))):
        rows[draw(st.integers(0, n - 1)), 0] = draw(st.sampled_from(HUGE[:-1]))
    size = draw(st.integers(1, 3))
    d = draw(st.integers(1, n // size))
    request = draw(st.sampled_from([{"n_segments": d}] * 2 + [{"penalty": 0.1}, {"penalty": 2}]))
    cap = draw(st.none() | st.integers(-(-n // d), n))
    return *build(name, rows), request | {"min_size": size, "max_size": cap}


@pytest.mark.slow
@settings(max_examples=settings().max_examples * 2)
@given(case=spiked(), route=st.sampled_from(ROUTES), group=st.integers(1, 4))
def test_the_answer_is_exact_or_says_that_it_may_not_be(case, route, group):
    x, kernel, request = case
    best = exact_criterion(x, kernel, by_textbook(x, kernel, exact=True, **request), request)
    with miniature(route, group):
        found = kcp.detect(x, kernel, **request)
    for tau in (found.segmentation, by_textbook(x, kernel, **request)):
        assert obeys(tau, request)
        gap = exact_criterion(x, kernel, tau, request) - best
        assert gap <= (1e-12 * best if is_doubted(found) else 1e-6)


def test_the_note_names_the_rows_as_given_and_the_rest_is_right():
    # In doubles 1e25 is as far from 0 as from 1, so either neighbour may join it.
    x = [None] + [5.0] * 10 + [0.0] * 10 + [1e25] + [1.0] * 10 + [3.0] * 10
    found = kcp.detect(x, k.Linear(), penalty=1, min_size=2, missing="drop")
    first, start, stop, last = found.change_points
    assert (first, stop - start, last) == (11, 2, 32)
    assert f"rows {start}:{stop}:" in found.notes[0]
    x[21] = 1e9
    found = kcp.detect(x, k.Linear(), penalty=1, min_size=2, missing="drop")
    assert (found.change_points, found.notes) == ((11, 21, 23, 32), ())


def test_a_bounded_kernel_has_a_wide_range_too():
    x = [1e9] + [0.0] * 99 + [1e-10] * 100
    assert kcp.detect(x, k.Gaussian(1), n_segments=3, min_size=2).change_points == (2, 100)


def test_sentinels_in_long_segments_are_settled_as_the_pieces_between_them_are():
    x = np.random.default_rng(0).normal(size=30_000) + np.arange(30_000) // 7000 % 2
    x[[9_000, 20_000]] = 9.97e36, -999_999_999
    found = kcp.detect(x, k.Linear(), penalty=25, min_size=2)
    near = [cut for cut in found.change_points if min(abs(cut - 9000), abs(cut - 20_000)) <= 2]
    cuts = set(near)
    for start, stop in [(0, near[0]), (near[1], near[2]), (near[3], 30_000)]:
        piece = kcp.detect(x[start:stop], k.Linear(), penalty=25, min_size=2)
        cuts |= {start + cut for cut in piece.change_points}
    assert found.change_points == tuple(sorted(cuts))
    assert len(cuts) == 8


@given(st.lists(st.floats(0, 1e100), min_size=2, max_size=12))
def test_totals_in_parts_are_exact_above_the_fine_scale(costs):
    parts = Multiword(tuple(2.0**exponent for exponent in range(320, -1, -40)))
    split = parts.split(np.array(costs))
    assert [exact_total(each) for each in split.T] == list(map(Fraction, costs))
    assert abs(exact_total(split.sum(axis=1)) - sum(map(Fraction, costs))) < 1e-13
    before = np.tile(split.sum(axis=1)[:, None], 2)
    choice, _ = parts.least(parts.split(np.array([[0.75, 0.5], [np.inf, 3]])), before)
    assert choice.tolist() == [1, 1]


@pytest.mark.parametrize("request_", [{"penalty": 30}, {"n_segments": 12}, {"penalty": 1e300}])
def test_ordinary_data_keep_plain_totals(request_, monkeypatch):
    split, lengths = Multiword.split, set()
    monkeypatch.setattr(Multiword, "split", lambda *a: lengths.add(len(a[0])) or split(*a))
    x = np.random.default_rng(0).normal(size=30_000) + np.arange(30_000) // 2600 % 2 * 10
    found = kcp.detect(x, k.Linear(), min_size=2, **request_)
    assert found.change_points in ((), tuple(range(2600, 30_000, 2600)))
    assert lengths == {1}
