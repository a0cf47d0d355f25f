from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.engine.numerics.rounding import rounding_error as _rounding_error
from kcp_ref.kernels.base import embed
from tests.strategies import NAMES, cases, segmentations

S, k = kcp.Segmentation, kcp.kernels


@pytest.mark.parametrize("name", NAMES)
@given(data=st.data())
def test_the_stable_risk_is_eq_2_1_within_the_rounding_bound(name, data):
    x, kernel = data.draw(cases(name, longest=12))
    tau = data.draw(segmentations(len(x)))
    exact = kcp.risk_from_gram(kernel.exact_gram(x), tau)
    bound = _rounding_error(embed(x, kernel)[1], float(exact) * tau.n) / tau.n
    assert abs(Fraction(kcp.empirical_risk(x, kernel, tau)) - exact) <= bound


def test_the_risk_of_long_segments_is_a_variance():
    x = np.random.default_rng(0).integers(0, 2, size=3000)
    tau, expected = S([0, 1000, 3000]), (x[:1000].var() + 2 * x[1000:].var()) / 3
    assert kcp.empirical_risk(x, k.Linear(), tau) == pytest.approx(expected, rel=1e-13)
    assert kcp.empirical_risk(x, k.Delta(), tau) == pytest.approx(2 * expected, rel=1e-13)
    assert kcp.risk_from_features(x, tau) == pytest.approx(expected, rel=1e-13)
    assert kcp.criterion(x, k.Linear(), tau, 30) == pytest.approx(expected + 0.02, rel=1e-13)


def test_the_rounding_bound_is_the_documented_one():
    distances, eps = embed(np.arange(10.0), k.Linear())[1], 2.0**-52
    assert _rounding_error(distances, -3.0) == 3 * (9 + 14) * eps
    assert _rounding_error(distances, 0.0) == 10 * 1e-305
    distances.defect = 0.5
    assert _rounding_error(distances, 3.0) == (3 + 10) * (9 + 14) * eps


def test_projection_keeps_fractions_and_shapes():
    tau = S([0, 3, 4])
    assert kcp.project([Fraction(1), 0, 0, 5], tau).tolist() == [Fraction(1, 3)] * 3 + [5]
    assert kcp.project([[Fraction(1), 2], [0, 1]], S([0, 2])).tolist() == [[0.5, 1.5]] * 2
    assert kcp.project(np.array([1, 0, 0, 5], np.int8), tau).tolist() == [1 / 3] * 3 + [5]
    assert kcp.project([1, 0, 0, 5], tau).dtype == kcp.projection_matrix(tau).dtype == float
    assert kcp.projection_matrix(tau)[3].tolist() == [0, 0, 0, 1]
    assert kcp.projection_matrix([0, 3, 4], exact=True)[0, 2] == Fraction(1, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kcp.project([1, 2], S([0, 3])), "ends at 3, but it must end at n = 2"),
        (lambda: kcp.project([Fraction(1), None], S([0, 2])), r"x\[1\]\[0\] is missing"),
        (lambda: kcp.risk_from_gram([[1, 0], [0, 1]], S([0, 1])), "n = 2"),
        (lambda: kcp.risk_from_gram([[1, 0]], S([0, 1])), r"square.*\(1, 2\)"),
        (lambda: kcp.empirical_risk([1, 2], k.Linear(), S([0, 1])), "n = 2"),
        (lambda: kcp.linear_penalty(S([0, 1]), -1), "^penalty must be zero or more"),
        (
            lambda: kcp.projection_matrix(S([0, 10**6])),
            r"^1,000,000 rows .*; project\(f, tau\) needs no matrix$",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
