"""The definitions against Π_τ as a matrix, and the general form against the definitions."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.theory import Finite, Model, bounds, decompose, terms_by_definition
from tests.strategies import segmentations

k = kcp.kernels
THIRDS = st.integers(-9, 9).map(lambda top: F(top, 3))


def four(terms):
    return terms.A, terms.L, terms.Q, terms.psi


@given(data=st.data(), n=st.integers(1, 8), p=st.integers(1, 3))
def test_the_matrix_the_definition_and_the_general_form_agree(data, n, p):
    rows = st.lists(st.lists(THIRDS, min_size=p, max_size=p), min_size=n, max_size=n)
    mu, noise = np.array(data.draw(rows)), np.array(data.draw(rows))
    tau = data.draw(segmentations(n))
    terms, matrix = terms_by_definition(mu, noise, tau), kcp.projection_matrix(tau, exact=True)
    rest = np.eye(n, dtype=int) - matrix
    assert np.trace(mu.T @ rest @ mu) == terms.A
    assert np.trace(mu.T @ rest @ noise) == terms.L
    assert np.trace(noise.T @ matrix @ noise) == terms.Q
    assert terms == decompose(Model.of_means(mu), mu + noise).terms(tau)


@given(data=st.data(), seed=st.integers(0, 999))
def test_the_general_form_under_a_kernel_with_features(data, seed):
    # The delta kernel's features are indicator vectors, and their means are the probabilities.
    chances = np.array([[F(1, 2), F(1, 3), F(1, 6)], [F(1, 7), F(0), F(6, 7)]])
    model = Model(k.Delta(), [Finite(range(3), row) for row in chances], [0, 4, 9])
    x, tau, mu = model.sample(seed), data.draw(segmentations(9)), chances.repeat([4, 5], axis=0)
    expected = terms_by_definition(mu, np.eye(3, dtype=int)[x] - mu, tau)
    assert four(decompose(model, x).terms(tau)) == four(expected)


@pytest.mark.parametrize("hold", [list, np.array, lambda v: np.array(v, np.int8)])
def test_integers_stay_exact(hold):
    terms = terms_by_definition(hold([0, 100, 100]), hold([100, 100, 0]), [0, 3])
    assert four(terms) == (F(20000, 3), F(-10000, 3), F(40000, 3), F(-40000, 3))


def test_integers_past_a_double_stay_exact_and_a_float_gives_floats():
    assert F(1, 2) == terms_by_definition([10**30, 10**30 + 1], [0, 0], [0, 2]).A
    assert {type(term) for term in four(terms_by_definition([0, 1], [0.5, 0], [0, 2]))} == {float}


@pytest.mark.parametrize(
    ("noise", "message"),
    [
        ([0], "shape"),
        ([[0, 0], [0, 0]], "shape"),
        ([0, None], "missing"),
        (["a", 1], "not a number"),
    ],
)
def test_bad_noise(noise, message):
    with pytest.raises(kcp.errors.KCPError, match=message):
        terms_by_definition([0, 1], noise, [0, 2])


def test_a_rational_penalty_or_gram_matrix_stays_exact():
    # The cut gains 2/3, which is not a double: only the exact penalty makes it a tie.
    x, cut, whole = [0, 0, 1], kcp.Segmentation([0, 2, 3]), kcp.Segmentation([0, 3])
    assert kcp.search.by_enumeration(x, "linear", penalty=F(2, 3)).segmentations == (whole, cut)
    for penalty, best in [(F(2, 3), whole), (F(2, 3) - F(1, 10**30), cut)]:
        assert kcp.search.by_textbook(x, "linear", penalty=penalty, exact=True) == best
    gram = [[F(1, 3), 0], [0, F(1, 3)]]
    assert kcp.search.by_enumeration(gram, "precomputed", n_segments=1).criterion == F(1, 6)
    assert bounds.lemma_6_7(a=F(1), theta=F(1, 3), x=F(1), m_squared=F(1)) == F(19, 6)
