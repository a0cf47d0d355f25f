import math
from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcp_ref import Segmentation as S
from kcp_ref import losses, scores, segmentations
from tests import strategies

SIX = ["d_inf_1", "d_inf_2", "d_inf_3", "hausdorff_1", "hausdorff_2", "frobenius"]


def max_min(points, targets):
    return max((min((abs(p - t) for t in targets), default=math.inf) for p in points), default=0)


def test_every_pair_of_small_segmentations():
    for a, b in product(segmentations(7), repeat=2):
        one = [max_min(s.change_points, t.change_points) for s, t in ((a, b), (b, a))]
        two = [max_min(s.change_points, t.boundaries) for s, t in ((a, b), (b, a))]
        assert (losses.d_inf_1(a, b), losses.hausdorff_1(a, b)) == (one[0], max(one))
        assert (losses.d_inf_2(a, b), losses.hausdorff_2(a, b)) == (two[0], max(two))
        assert losses.frobenius(a, b) ** 2 == pytest.approx(losses.frobenius_squared(a, b))


def test_by_hand():
    assert losses.d_inf_3(S([0, 1, 2, 9]), S([0, 2, 8, 9])) == 6
    assert losses.d_inf_3(S([0, 9]), S([0, 9])) == 0
    assert losses.frobenius_squared_by_definition(S([0, 1, 3]), S([0, 2, 3])) == Fraction(3, 2)
    assert losses.frobenius_squared_by_definition(S([0, 3, 10]), S([0, 7, 10])) == Fraction(80, 49)


def test_frobenius_at_a_million_points():
    n, m = 10**6, 500_000
    a, b = S([0, m, n]), S([0, m + 1, n])
    exact = 4 - 2 * (Fraction(m, m + 1) + Fraction(1, m * (m + 1)) + Fraction(m - 1, m))
    assert losses.frobenius_squared(a, b) == exact
    assert losses.frobenius(a, b) == pytest.approx(math.sqrt(exact), rel=1e-15)
    # The projections are nested, so their difference has rank D − D'.
    assert losses.frobenius(S(range(0, n + 1, 10)), a) == pytest.approx(math.sqrt(n / 10 - 2))


@pytest.mark.parametrize("name", SIX)
def test_different_lengths_are_refused(name):
    with pytest.raises(ValueError, match="ends at 4, but it must end at n = 3"):
        getattr(losses, name)(S([0, 3]), S([0, 4]))


def test_d_inf_3_needs_equal_counts():
    with pytest.raises(ValueError, match=r"got 1 and 2; use hausdorff_1 or hausdorff_2$"):
        losses.d_inf_3(S([0, 3]), S([0, 1, 3]))


@given(a=strategies.segmentations(30), b=strategies.segmentations(30))
def test_covering_is_its_definition(a, b):
    true, found = ([set(range(30)[s]) for s in tau.segments] for tau in (a, b))
    expected = sum(len(s) * max(len(s & t) / len(s | t) for t in found) for s in true) / 30
    assert scores.covering(a, b) == pytest.approx(expected)
    assert scores.covering([a, b], b) == pytest.approx((expected + 1) / 2)


@given(st.sets(st.integers(1, 29), max_size=4), st.sets(st.integers(1, 29), max_size=4))
def test_f1_uses_a_largest_matching(true, found):
    padded = [0, *found, *[99] * (len(true) - len(found))]
    hits = max(
        sum(abs(t - f) <= 5 for t, f in zip([0, *true], order, strict=False))
        for order in permutations(padded)
    )
    score = scores.f1(S([0, *sorted(true), 30]), S([0, *sorted(found), 30]))
    assert score == pytest.approx(2 * hits / (len(true) + len(found) + 2))


def test_f1_with_two_labellers():
    # Precision 2/3 against the union {0, 20, 60}; recall (1 + 1/2) / 2.
    score = scores.f1([S([0, 20, 99]), S([0, 60, 99])], S([0, 21, 80, 99]))
    assert score == pytest.approx(12 / 17)


@pytest.mark.parametrize("k", [1, 2, 5])
def test_pk_and_window_diff_are_their_definitions(k):
    def between(tau, i):
        return sum(i < cut <= i + k for cut in tau.change_points)

    for true, found in product(segmentations(6), repeat=2):
        pairs = [(between(true, i), between(found, i)) for i in range(6 - k)]
        errors = sum(bool(a) != bool(b) for a, b in pairs), sum(a != b for a, b in pairs)
        ours = scores.pk(true, found, k), scores.window_diff(true, found, k)
        assert ours == pytest.approx([count / (6 - k) for count in errors])


def test_the_window_is_half_a_mean_true_segment_for_each_labeller():
    halves, quarters, none = (S(range(0, 17, step)) for step in (8, 4, 16))
    assert scores.pk([halves, quarters], none) == pytest.approx((4 / 12 + 6 / 14) / 2)
    with pytest.raises(ValueError, match="smaller k"):
        scores.window_diff(halves, none, k=16)
