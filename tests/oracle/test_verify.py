import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.oracle import verify
from tests.strategies import NAMES, cases, exact_criterion, obeys, requests, segmentations

k = kcp.kernels
LINEAR, X = k.Linear(), [0, 0, 0, 0, 5, 5, 5, 6, 6, 6]


@given(data=st.data(), name=st.sampled_from(NAMES), mode=st.sampled_from(["fixed", "penalised"]))
def test_against_enumeration(data, name, mode):
    x, kernel = data.draw(cases(name))
    request, tau = data.draw(requests(x, kernel, mode)), data.draw(segmentations(len(x)))
    best = kcp.search.by_enumeration(x, kernel, **request)
    assert all(verify(x, kernel, each.breakpoints, **request) for each in best.segmentations[:4])
    assert verify(x, kernel, tau, strict=True, **request).optimal == (tau in best.segmentations)
    verdict = verify(x, kernel, tau, **request)
    gap = (
        exact_criterion(x, kernel, tau, request) - best.criterion
        if obeys(tau, request)
        else math.inf
    )
    assert verdict.optimal == (gap <= verdict.tolerance)
    # A large gap carries the rounding of the candidate's own criterion.
    assert verdict.gap == pytest.approx(float(gap), rel=1e-12, abs=verdict.tolerance)
    assert verdict.tolerance <= 1e-12 * best.criterion + 1e-13


@pytest.mark.parametrize("scale", [1e-140, 1e-8, 1, 1e8, 1e140])
def test_a_gap_of_one_in_a_billion_is_seen_at_any_scale(scale):
    x = np.array([0, 1, 2 + 1e-9]) * scale
    assert [verify(x, LINEAR, b, n_segments=2).optimal for b in ([1, 3], [2, 3])] == [False, True]


def test_a_close_call_is_settled_exactly():
    x = [0, 1, 2 + 2.0**-51]
    verdict = verify(x, LINEAR, [1, 3], n_segments=2)
    assert (verdict.optimal, verdict.exact) == (True, True)
    assert verdict.gap == float(((1 + Fraction(1, 2**51)) ** 2 - 1) / 6)
    assert "within rounding" in str(verdict)
    assert not verify(x, LINEAR, [1, 3], n_segments=2, strict=True)
    tie = verify([0, 1, 0], k.Gaussian(1), [2, 3], n_segments=2)
    assert (tie.gap, tie.exact, tie.reason) == (0, True, "Optimal.")


@pytest.mark.parametrize(
    ("answer", "asked", "fault", "hint"),
    [
        ([4, 7], {"penalty": 1}, "not_a_segmentation", "n is left out"),
        ([], {"penalty": 99}, "not_a_segmentation", "n is left out"),
        ([0, 4, 7, 10], {"penalty": 1}, "not_a_segmentation", "leading 0"),
        ([0, 4, 7], {"penalty": 1}, "not_a_segmentation", "these are starts"),
        ([3, 6, 9], {"penalty": 1}, "not_a_segmentation", "off by one"),
        ([3, 6], {"penalty": 1}, "not_a_segmentation", "and n is left out"),
        ([5, 8, 10], {"penalty": 1}, "not_optimal", "off by one"),
        ([4, 10], {"penalty": 0.2}, "not_optimal", "penalty times n"),
        ([4, 7, 10], {"penalty": 9}, "not_optimal", "penalty over n"),
        ([4, 7, 10], {"n_segments": 2}, "wrong_count", "number of changes plus one"),
        ([4, 7, 10], {"penalty": 1, "min_size": 4}, "segment_too_short", "min_size 3"),
        ([7, 4, 10], {"penalty": 1}, "not_a_segmentation", None),
        ([4, 4, 10], {"penalty": 1}, "not_a_segmentation", None),
        ([4.0, 10.0], {"penalty": 1}, "not_a_segmentation", None),
        ([True, 10], {"penalty": 1}, "not_a_segmentation", None),
        (None, {"penalty": 1}, "not_a_segmentation", None),
        ([2, 10], {"penalty": 1}, "not_optimal", None),
    ],
)
def test_what_is_wrong(answer, asked, fault, hint):
    verdict = verify(X, LINEAR, answer, **asked)
    assert (verdict.optimal, verdict.fault) == (False, fault)
    assert verdict.gap > verdict.tolerance
    assert hint in str(verdict) if hint else verdict.hints == ()


def test_a_bandwidth_on_another_scale():
    # The change gains 2 (1 − e^(−z)): 0.79 at z = 1/2, and 1.26 at z = 1.
    assert "divides by h^2" in str(verify([0, 0, 1, 1], k.Gaussian(1), [2, 4], penalty=1))


def test_a_hundred_thousand_points():
    x = np.random.default_rng(0).normal(size=10**5) + np.arange(10**5) // 1000 % 2 * 12
    answer = np.arange(1000, 10**5 + 1, 1000)
    assert verify(x, k.Gaussian(4.0), answer, penalty=9)
    answer[50] += 1
    assert verify(x, k.Gaussian(4.0), answer, penalty=9).fault == "not_optimal"


@pytest.mark.parametrize("asked", [{}, {"penalty": "auto"}, {"penalty": 1, "n_segments": 2}])
def test_the_problem_must_be_stated(asked):
    with pytest.raises((ValueError, TypeError), match="penalty"):
        verify(X, LINEAR, [10], **asked)
