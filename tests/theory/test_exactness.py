"""Values in thirds and sevenths, which any detour through floating point would spoil."""

from fractions import Fraction as F

import numpy as np

import kcp_ref as kcp
from kcp_ref.theory import Finite, Model, Normal, decompose

k, S = kcp.kernels, kcp.Segmentation


def test_every_term_on_vectors():
    mu = np.array([[F(1, 3), 0], [F(1, 3), 0], [1, F(2, 7)], [1, F(2, 7)], [0, 0]])
    noise = np.array([[F(1, 7), 1], [F(1, 7), 1], [0, F(-5, 3)], [2, 0], [F(1, 9), 0]])
    model, tau = Model.of_means(mu), S([0, 3, 5])
    split = decompose(model, mu + noise)
    bias, smoothed = mu - kcp.project(mu, tau), kcp.project(noise, tau)
    expected = [(f * g).sum() for f, g in [(bias, bias), (bias, noise), (smoothed, smoothed)]]
    assert list(vars(split.terms(tau)).values()) == [*expected, 0]
    assert split.terms(tau).psi + split.noise_squared == 5 * kcp.risk_from_features(mu + noise, tau)
    assert split.m_n_squared == max((noise.cumsum(axis=0) ** 2).sum(axis=1))
    assert model.segmentation == S([0, 2, 4, 5])


def test_variances_and_a_constant_sample():
    model = Model(k.Linear(), [Finite([0, 1], [F(1, 3), F(2, 3)])], S([0, 3]))
    split = decompose(model, [1, 1, 1])
    assert (split.segment(0, 3).v, split.segment(0, 3).Q, split.m_n_squared) == (
        F(2, 9),
        F(1, 3),
        1,
    )


def test_repeated_vectors_do_not_count_against_the_limit(monkeypatch):
    monkeypatch.setattr(kcp.limits, "MAX_EXACT_POINTS", 2)
    x = np.array([[1000, 0], [0, 1000]] * 3)
    assert decompose(Model.of_means([[0, 0]] * 6), x).noise_squared == 6 * 10**6


def test_exactness_can_be_asked_for_or_declined():
    laws, halves = [Finite([0]), Finite([1])], S([0, 1, 2])
    assert type(Model(k.Gaussian(1), laws, halves, exact=True).delta_min_squared) is F
    assert type(Model(k.Linear(), laws, halves, exact=False).delta_min_squared) is float


def test_equal_means_are_judged_at_the_scale_of_the_values():
    assert Model.of_means([F(1, 10**20), F(2, 10**20)]).tau_star.n_segments == 2
    laws = [Finite([-1e12, 1e12], [0.1, 0.9]), Finite([8e11])]
    assert Model(k.Linear(), laws, S([0, 1, 2])).tau_star.n_segments == 1


def test_a_normal_law_in_fractions_can_be_sampled():
    x = Model(k.Linear(), [Normal(F(1, 3), F(1, 10**8))], S([0, 9])).sample(0)
    assert np.abs(x - 1 / 3).max() < 1e-3
