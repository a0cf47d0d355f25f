import math
from fractions import Fraction as F

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref.errors import KCPError
from kcp_ref.theory import Finite, Mixture, Model, Normal, decompose, squared_jumps

k, S = kcp.kernels, kcp.Segmentation
HALVES = S([0, 2, 4])


def quadrature(law):
    """The law on a Gauss–Hermite grid: an independent route to its kernel mean."""
    if isinstance(law, Finite):
        return np.array(law.values, float).reshape(len(law.values), -1), np.array(
            law.probabilities, float
        )
    if isinstance(law, Mixture):
        grids = [quadrature(part) for part in law.laws]
        weights = [float(w) * grid[1] for w, grid in zip(law.weights, grids, strict=True)]
        return np.vstack([grid[0] for grid in grids]), np.concatenate(weights)
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    p = np.size(law.mean)
    index = np.indices([40] * p).reshape(p, -1).T
    return law.mean + nodes[index] * np.sqrt(law.variance), (weights / weights.sum())[index].prod(1)


@pytest.mark.parametrize(
    ("kernel", "laws", "x"),
    [
        (
            k.Gaussian(1.5),
            [Normal(1, 0.5), Mixture([Normal(), Finite([2, 3])], [0.25, 0.75])],
            [0.0, 2, 1, 3],
        ),
        (
            k.Linear(),
            [Normal(1, 0.5), Mixture([Normal(-2, 3), Finite([4])], [0.25, 0.75])],
            [0.0, 2, 1, 3],
        ),
        (
            k.Gaussian(1.0, scales=(2, 3)),
            [Normal([0, 1], [1, 2]), Normal([2, 0], 0.5)],
            np.eye(4, 2),
        ),
        (k.Linear(), [Normal([0, 1], [1, 2]), Normal([2, 0], 0.5)], np.eye(4, 2)),
        (k.Laplace(1.0), [Finite([0, 1], [0.3, 0.7]), Finite([1, 2, 5])], [0, 1, 5, 5]),
    ],
)
def test_kernel_means_match_quadrature(kernel, laws, x):
    (a, u), (b, w) = map(quadrature, laws)
    gram = kernel.gram(np.vstack([a, b, np.reshape(x, (4, -1))]))
    first, second = np.zeros((2, len(gram)))
    first[: len(u)], second[len(u) : -4] = u, w
    model = Model(kernel, laws, HALVES)
    jump = (first - second) @ gram @ (first - second)
    variances = [p @ gram.diagonal() - p @ gram @ p for p in (first, first, second, second)]
    assert model.squared_jumps == pytest.approx((jump,))
    assert (model.delta_min, model.delta_max) == pytest.approx((jump**0.5,) * 2)
    assert model.variances == pytest.approx(variances)
    assert model.max_variance == pytest.approx(max(variances))
    # Elements of the RKHS, as coefficients on the grid and the sample.
    mu = np.array([first, first, second, second])
    noise = np.eye(len(gram))[-4:] - mu
    tau = S([0, 3, 4])
    bias, smoothed = mu - kcp.project(mu, tau), kcp.project(noise, tau)
    split = decompose(model, x)
    terms = split.terms(tau)
    pairs = [(bias, bias), (bias, noise), (smoothed, smoothed), (noise, noise)]
    expected = [np.trace(f @ gram @ g.T) for f, g in pairs]
    assert [terms.A, terms.L, terms.Q, split.noise_squared] == pytest.approx(expected)
    assert terms.v == pytest.approx(np.mean(variances[:3]) + variances[3])
    assert split.m_n == pytest.approx(max(f @ gram @ f for f in noise.cumsum(axis=0)) ** 0.5)
    assert {type(v) for v in (terms.A, split.m_n_squared, model.max_variance)} == {float}


def test_exact_and_floating_point_agree_on_a_long_sample():
    laws = [Finite(["a", "b", "c"], [F(1, 2), F(1, 3), F(1, 6)]), Finite(["a", "c"])]
    cuts, tau = S([0, 1200, 3000]), S([0, 7, 2000, 3000])
    x = Model(k.Delta(), laws, cuts).sample(0)
    exact, rounded = (decompose(Model(k.Delta(), laws, cuts, exact=e), x) for e in (None, False))
    assert isinstance(exact.terms(tau).psi, F)
    assert vars(rounded.terms(tau)) == pytest.approx(vars(exact.terms(tau)))
    assert rounded.m_n_squared == pytest.approx(exact.m_n_squared)


def test_an_offset_does_not_cancel():
    terms = decompose(Model.of_means([1e9, 1e9 + 2]), [1e9 + 1, 1e9 + 6]).terms(S([0, 2]))
    assert (terms.A, terms.L, terms.Q) == (2, 3, 12.5)


def test_when_a_model_is_exact():
    sets = [Finite([{1}, {1, 2}]), Finite([{3}])]
    assert Model(k.Custom(lambda a, b: len(a & b)), sets, HALVES).squared_jumps == (F(9, 4),)
    assert Model(k.Custom(lambda a, b: len(a & b)), sets, HALVES).exact
    assert not Model(k.Custom(lambda a, b: len(a & b) / 2), sets, HALVES).exact
    split = decompose(
        Model(k.Custom(lambda a, b: len(a & b)), sets, HALVES), [{1}, {1, 2}, {3}, {3}]
    )
    assert (split.noise_squared, split.m_n) == (F(1, 2), 0.5)
    assert Model(k.Linear(), [Normal(F(1, 3)), Normal(1, 2)], HALVES).delta_min_squared == F(4, 9)
    assert not Model(k.Linear(), [Finite([[1, 0.5]])], S([0, 1])).exact
    assert not decompose(Model.of_means([0, 1]), [0.5, 1]).exact
    assert Model(k.Gaussian(1), [Normal()], S([0, 1]), exact=True).m_squared == F(1)


def test_what_the_kernel_cannot_see():
    model = Model(k.Linear(), [Finite([-1, 1], [0.1, 0.9]), Finite([0.8])], HALVES)
    assert model.tau_star == S([0, 4])
    assert (model.delta_min, model.delta_max, model.m_squared) == (math.inf, 0, 1)
    assert Model(k.Linear(), [Normal(), Finite([9, 2], [0, 1])], HALVES).m_squared == math.inf
    assert Model(k.Linear(), [Finite([9, 2], [0, 1])], S([0, 1])).m_squared == 4
    three = Model.of_means([[0, 0], [0, 0], [3, 4], [3, 5]])
    assert (three.tau_star, three.delta_min, three.delta_max) == (S([0, 2, 3, 4]), 1, 5)


def test_samples_follow_their_laws():
    laws = [Mixture([Normal(10, 4), Finite([0, 1], [0.2, 0.8])], [0.25, 0.75]), Normal(-3, 9)]
    model = Model.asymptotic(k.Linear(), laws, [0.5], 40_000)
    x = model.sample(0)
    assert x.tolist() == model.sample(0).tolist() != model.sample(1).tolist()
    assert [x[:20_000].mean(), x[20_000:].mean()] == pytest.approx([3.1, -3], abs=0.15)
    assert [x[:20_000].var(), x[20_000:].var()] == pytest.approx([16.99, 9], rel=0.06)
    assert Model(k.Linear(), [Normal([0, 5], [1, 2])], S([0, 7])).sample(0).shape == (7, 2)


def test_changes_fall_at_the_floor_of_what_was_written():
    laws = [Finite([i]) for i in range(3)]
    assert Model.asymptotic(k.Delta(), laws, [1 / 3, 0.7], 90).tau_star == S([0, 30, 63, 90])
    short = Model.asymptotic(k.Delta(), laws, [F(1, 2), F(3, 5)], 4)
    assert short.sample(0) == [0, 0, 2, 2]
    assert repr(short).startswith("Model(Delta(), [Finite(values=(0,)")


def test_squared_jumps_are_unbiased():
    """The exact mean over every outcome is the model's jump."""
    laws = [Finite([0, 1], [F(1, 4), F(3, 4)]), Finite([0, 1], [F(2, 3), F(1, 3)])]
    kernel, tau, mean = k.Gaussian(1.0), S([0, 3, 7]), 0
    for x in np.indices([2] * 7).reshape(7, -1).T:
        chance = math.prod(laws[i > 2].probabilities[v] for i, v in enumerate(x))
        mean += chance * squared_jumps(x, kernel, tau)[0]
    assert mean == pytest.approx(Model(kernel, laws, tau).delta_min_squared)
    assert squared_jumps([0, 2, 5, 7], k.Linear(), HALVES) == (0 * 2 + 5 * 7 - 2 * 1 * 6,)
    assert squared_jumps([1], kernel, S([0, 1])) == ()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Finite([1, 2], [0.5, 0.6]), "2 probabilities that sum to 1"),
        (lambda: Finite([1, 2], [1]), "2 probabilities"),
        (lambda: Finite([1, 2], [-1, 2]), "^a probability must be zero or more"),
        (lambda: Normal(0, 0), "^variance must be greater"),
        (lambda: Normal(math.nan), "^mean must be finite"),
        (lambda: Normal([0, 0], [1, 1, 1]), "one per coordinate"),
        (lambda: Mixture([]), "expected a list"),
        (lambda: Mixture([Normal(), 3]), "expected a list"),
        (
            lambda: Model(k.Linear(), [Normal()], HALVES),
            "1 laws were given for 2 segments; give one law for each$",
        ),
        (lambda: Model(k.Laplace(1), [Normal()], S([0, 1])), "Gaussian and linear kernels only"),
        (lambda: Model(k.Gaussian(), [Normal()], S([0, 1])), "no bandwidth yet"),
        (lambda: Model(k.Gaussian(), [Finite([0, 1])], S([0, 1])), "no bandwidth yet"),
        (lambda: Model(k.Linear(), [Normal(), Normal([0, 0])], HALVES), "1 coordinates here and 2"),
        (lambda: Model(k.Custom(max), [Finite([1, 2])], S([0, 1])), "semidefinite"),
        (lambda: Model(k.Custom(max), [Finite([1]), Finite([2])], HALVES), "semidefinite"),
        (lambda: Model.asymptotic(k.Linear(), [Normal()] * 2, [1], 9), "^2 laws need 1 increasing"),
        (lambda: Model.asymptotic(k.Linear(), [Normal()] * 2, [], 9), "2 laws need 1 increasing"),
        (lambda: Model.asymptotic(k.Linear(), [Normal()] * 2, ["x"], 9), "^a change must"),
        (lambda: Model.asymptotic(k.Linear(), [Normal()], [], 0), "^n must"),
        (lambda: decompose(Model.of_means([0, 1]), [0]), "has 1 observations, but the model has 2"),
        (lambda: decompose(Model.of_means([0, 1]), [0, 1]).segment(1, 1), "not a segment"),
        (lambda: decompose(Model.of_means([0, 1]), [0, 1]).segment(1, 3), "not a segment"),
        (lambda: decompose(Model.of_means([0, 1]), [0, 1]).segment(-1, 1), "^start must"),
        (lambda: decompose(Model.of_means([0, 1]), [0, 1]).segment(0, 0), "^stop must"),
        (lambda: decompose(Model.of_means([0, 1]), [0, 1]).terms(S([0, 1])), "n = 2"),
        (
            lambda: squared_jumps([0, 1, 2], k.Linear(), S([0, 2, 3])),
            "^segment 2 has one point.* two in each; detect with min_size=2$",
        ),
        (lambda: squared_jumps([0, 1, 2], k.Linear(), S([0, 2])), "n = 3"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(KCPError, match=message):
        call()
