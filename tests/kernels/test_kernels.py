import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.kernels.base import embed
from tests.strategies import NAMES, build, cases

k = kcp.kernels


@pytest.mark.parametrize(
    ("kernel", "a", "b", "value"),
    [
        (k.Linear(), [1, 2], [3, -5], -7),
        (k.Polynomial(3), [1, 2], [3, -5], -216),
        (k.Gaussian(2.0), [0, 0], [3, 4], math.exp(-25 / 8)),
        (k.Gaussian(2.0, scales=(3, 2)), [0, 0], [3, 4], math.exp(-5 / 8)),
        (k.Laplace(2.0), [0, 0], [3, 4], math.exp(-5 / 8)),
        (k.ChiSquared(), [1, 0, 0], [0.5, 0.5, 0], math.exp(-1 / 3)),
        (k.Cosine(), [3, 4], [-2, 0], -0.6),
        (k.Energy(), [3, 4], [3, 0], 2),
        (k.Delta(), "a", "a", 1),
        (k.Delta(), ("a", 1), ("a", 2), 0),
        (k.Spectrum(2), "aaab", "aab", 3),
        (k.Custom(min), 2, 3, 2),
    ],
    ids=repr,
)
def test_formula_by_hand(kernel, a, b, value):
    assert kernel(a, b) == pytest.approx(value, rel=1e-15)
    assert kernel.gram([a, b])[0, 1] == pytest.approx(value, rel=1e-14)


def assert_within_stated_error(x, kernel):
    gram, distances = kernel.exact_gram(x), embed(x, kernel)[1]
    computed = distances.matrix(slice(0, len(x)), slice(0, len(x)))
    for (i, j), value in np.ndenumerate(computed):
        exact = gram[i, i] + gram[j, j] - 2 * gram[i, j]
        allowed = Fraction(distances.relative_error) * exact + Fraction(distances.absolute_error)
        assert abs(Fraction(value) - exact) <= allowed


@pytest.mark.parametrize("name", NAMES)
@given(data=st.data())
def test_distances_are_within_the_stated_error(name, data):
    x, kernel = data.draw(cases(name))
    assert_within_stated_error(x, kernel)
    assert kernel.m_squared(x) == pytest.approx(float(kernel.exact_gram(x).diagonal().max()))


@pytest.mark.parametrize("name", NAMES[:7])
@pytest.mark.parametrize("columns", [1, 3, 40])
@pytest.mark.parametrize("gap", [10, 1e3, 1e9])
def test_far_levels_do_not_cancel_near_points(name, columns, gap):
    rows = np.random.default_rng(0).normal(size=(8, columns)) + np.repeat([[0], [gap]], 4, axis=0)
    assert_within_stated_error(*build(name, rows, bandwidth=5.0))


def test_parallel_vectors_are_one_point_to_the_cosine_kernel():
    x = np.outer(np.arange(1, 40), [3, 7, 11])
    assert kcp.detect(x, k.Cosine()).change_points == ()
    assert kcp.empirical_risk(x, k.Cosine(), kcp.Segmentation([0, 39])) == 0


def test_median_bandwidth_ignores_zero_distances():
    x = [0.0] * 50 + [2.0, 8.0, 9.0]
    assert k.Gaussian().fit(x).bandwidth == 8
    assert k.Laplace().fit(x).bandwidth == 2
    assert k.Gaussian().fit([[0, 0], [3, 4], [3, 4]]).bandwidth == 5
    assert k.Gaussian().fit([0.0] * 100_000 + [3.0]).bandwidth == 3


@pytest.mark.parametrize(("columns", "median_chi_squared"), [(1, 0.454936), (2, 2 * math.log(2))])
def test_median_bandwidth_of_a_long_series(columns, median_chi_squared):
    x = np.random.default_rng(0).normal(size=(50_000, columns))
    bandwidth = k.Gaussian().fit(x).bandwidth
    assert bandwidth == pytest.approx(math.sqrt(2 * median_chi_squared), rel=0.02)
    assert k.Gaussian().fit(-4 * x).bandwidth == 4 * bandwidth


@pytest.mark.parametrize("name", NAMES)
def test_each_kernel_describes_itself(name):
    kernel = build(name, [[1.0]])[1]
    assert kernel.name == name
    assert kernel.formula
    assert kernel.domain
    assert "M²" in type(kernel).__doc__
    expected = name in ("gaussian", "laplace", "chi_squared", "energy", "delta")
    assert kernel.characteristic is (None if name in ("custom", "precomputed") else expected)
    if name != "custom":
        assert k.from_name(**k.to_dict(kernel)) == kernel


def test_a_custom_kernel_says_how_far_it_was_checked():
    x = [1.0] * 200 + [2.0] * 200
    assert kcp.detect(x[100:300], k.Custom(min), n_segments=2).notes == ()
    found = kcp.detect(x, k.Custom(min), n_segments=2)
    assert found.change_points == (200,)
    assert "300 of the 400" in found.notes[0]


def test_a_fault_outside_the_checked_points_is_still_caught_in_a_pair():
    x = np.zeros(1000)
    x[1] = 1
    with pytest.raises(ValueError, match=r"not positive semidefinite: on x\[0\] and x\[1\]"):
        kcp.detect(x, k.Custom(lambda a, b: 1 + abs(a - b)), n_segments=2)


@pytest.mark.parametrize(("dtype", "offset"), [("f4", 0), ("f8", 1e5)])
def test_a_gram_matrix_is_judged_at_its_own_precision(dtype, offset):
    x = (np.random.default_rng(0).normal(size=400) + np.repeat([0, 7], 200) + offset).astype(dtype)
    found = kcp.detect(np.outer(x, x), k.Precomputed())
    assert found.change_points == (200,)
    assert found.penalty == pytest.approx(kcp.detect(x, k.Linear()).penalty, rel=0.05)
    assert kcp.oracle.verify(np.outer(x, x), k.Precomputed(), [200, 400], n_segments=2)


def test_a_gram_matrix_of_low_rank_passes_despite_its_rounding():
    x = np.random.default_rng(0).normal(size=(400, 2)) + np.repeat([[100], [104]], 200, axis=0)
    assert kcp.detect(x @ x.T, k.Precomputed()).change_points == (200,)
