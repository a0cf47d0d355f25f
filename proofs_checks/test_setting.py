"""Section 2: segmentations, kernels, the risk, the projection and the assumptions."""

import math
from fractions import Fraction as F
from itertools import pairwise, product

import numpy as np
import sympy
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref import Segmentation, kernels, segmentations
from kcp_ref.theory import Finite, Mixture, Model, Normal, decompose
from proofs_checks import instances
from proofs_checks.evidence import (
    COUNTEREXAMPLE,
    EXAMPLE,
    SYMBOLIC,
    evidence,
    exhaustive,
    searched,
)
from proofs_checks.instances import all_means, all_noises, cases, models


def fractions(values):
    return np.array(values, dtype=object) * F(1)


@st.composite
def vectors_with_tau(draw):
    n, p = draw(st.integers(2, 12)), draw(st.integers(1, 3))
    rows = st.lists(st.lists(st.integers(-9, 9), min_size=p, max_size=p), min_size=n, max_size=n)
    return fractions(draw(rows)), fractions(draw(rows)), draw(instances.any_segmentation(n))


def all_vectors_with_tau(n):
    return ((fractions(c.x)[:, None], fractions(c.x)[::-1, None], c.tau) for c in all_noises(n))


@evidence(EXAMPLE)
def test_figure_1(audit):
    tau = Segmentation([0, 3, 7, 10])
    audit.equal([list(range(1, 11))[s] for s in tau.segments][1], [4, 5, 6, 7])
    audit.equal((tau.n, tau.n_segments, *tau.lengths), (10, 3, 3, 4, 3))
    audit.holds(tau in set(segmentations(10, 3)))


@evidence(COUNTEREXAMPLE)
def test_example_2_1__as_printed(audit):
    n, b = 4, F(1, 2)
    part = [0 if F(i, n) < b else 1 for i in range(1, n + 1)]
    audit.equal(Model.of_means(part).tau_star.change_points, [1])
    audit.equal(math.floor(n * b), 2)
    audit.equal(Model.asymptotic(kernels.Delta(), [Finite([0])] * 2, [b], n).tau_star.n_segments, 1)


CHANGES = st.sets(st.fractions(F(1, 20), F(19, 20), max_denominator=20), min_size=1, max_size=4)


@evidence(
    exhaustive(lambda n: [(n, {F(1, 2), F(7, 10)})], 120),
    searched(st.tuples(st.integers(400, 2000), CHANGES)),
)
def test_example_2_1__repaired(audit, case):
    """The exhaustive instances are Figure 2's."""
    n, changes = case[0], sorted(case[1])
    laws = [Finite([j]) for j in range(len(changes) + 1)]
    model = Model.asymptotic(kernels.Delta(), laws, changes, n)
    audit.equal(model.sample(0), [sum(F(i, n) > b for b in changes) for i in range(1, n + 1)])
    parts = [b - a for a, b in pairwise([0, *changes, 1])]
    if n * min(parts) >= 1:
        audit.equal(model.tau_star.change_points, [math.floor(n * b) for b in changes])
        audit.at_most(abs(model.tau_star.lambda_min - min(parts)), F(1, n), false={"0": 0})
        audit.at_most(abs(model.tau_star.lambda_max - max(parts)), F(1, n), false={"0": 0})


def determinant(matrix):
    return F(sympy.Matrix(matrix.tolist()).det())


SIMPLEX = st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(1, 4)).map(
    lambda counts: tuple(F(count, sum(counts)) for count in counts)
)
FIVE = [
    kernels.Linear(),
    kernels.Polynomial(3),
    kernels.Gaussian(0.5),
    kernels.Laplace(0.5),
    kernels.ChiSquared(),
]


@evidence(searched(st.tuples(st.sampled_from(FIVE), st.lists(SIMPLEX, min_size=3, max_size=5))))
def test_kernels(audit, case):
    """A symmetric matrix is semidefinite if its characteristic polynomial alternates in sign."""
    gram = case[0].exact_gram(case[1])
    for order, coefficient in enumerate(sympy.Matrix(gram.tolist()).charpoly().all_coeffs()):
        audit.at_least(F(coefficient) * (-1) ** order, 0, false={"definite": F(1, 10**20)})


@evidence(exhaustive(all_vectors_with_tau, 4), searched(vectors_with_tau()))
def test_eq_2_1__least_squares(audit, case):
    x, _, tau = case
    squares = sum(((x[s] - x[s].sum(axis=0) / len(x[s])) ** 2).sum() for s in tau.segments)
    audit.equal(kcp.risk_from_gram(kernels.Linear().exact_gram(x), tau), squares / tau.n)


@evidence(searched(cases()))
def test_eq_2_1__overfitting(audit, case):
    audit.equal(instances.risk(case, Segmentation(range(case.tau.n + 1))), 0)
    audit.at_least(instances.risk(case, case.tau), 0, false={"positive": F(1, 10)})


@evidence(searched(st.tuples(cases(), st.sampled_from([0, 0.25, 1, 4, 10**4]))))
def test_eq_2_2(audit, drawn):
    case, penalty = drawn
    kernel, n, d = case.model.kernel, case.tau.n, case.tau.n_segments

    def criterion(tau):
        return instances.risk(case, tau) + F(penalty) * tau.n_segments / n

    best = kcp.search.by_textbook(case.x, kernel, penalty=penalty, exact=True)
    audit.at_least(
        criterion(case.tau), criterion(best), false={"by a margin": criterion(best) + F(1, 9)}
    )
    audit.holds(
        math.isclose(kcp.detect(case.x, kernel, penalty=penalty).criterion, criterion(best))
    )
    audit.holds(penalty != 0 or abs(criterion(best)) < 1e-45)
    audit.holds(penalty != 10**4 or best.n_segments == 1)
    least = min(case.tau.lengths)
    fixed = kcp.search.by_textbook(case.x, kernel, n_segments=d, min_size=least, exact=True)
    audit.at_least(
        criterion(case.tau), criterion(fixed), false={"by a margin": criterion(fixed) + F(1, 9)}
    )


@evidence(exhaustive(all_means, 4))
def test_eq_2_4(audit, case):
    mu, tau = case.x, case.tau
    constant = all(len(set(mu[segment])) == 1 for segment in tau.segments)
    jumps = [(mu[cut] - mu[cut - 1]) ** 2 for cut in tau.change_points]
    audit.equal(constant and all(jumps), tau == case.model.tau_star)
    if tau == case.model.tau_star:
        audit.equal(
            [case.model.delta_min_squared, case.model.delta_max_squared], [min(jumps), max(jumps)]
        )
        audit.equal(tau.lambda_min * tau.n, min(len(mu[segment]) for segment in tau.segments))


@evidence(searched(models()))
def test_eq_2_4__real_kernels(audit, model):
    gram = model.kernel.exact_gram(model.laws[0].values)
    steps = [fractions(q.probabilities) - p.probabilities for p, q in pairwise(model.laws)]
    audit.equal(model.tau_star, model.segmentation)
    audit.equal(model.delta_min_squared, min(step @ gram @ step for step in steps))


def circle_kernel(a, b):
    """The sum over m ≥ 2 of 2^(−m) cos m(x − y), for points (cos, sin) of the circle."""
    cosine = a[0] * b[0] + a[1] * b[1]
    return (1 - cosine / 2) / (F(5, 4) - cosine) - 1 - cosine / 2


@evidence(COUNTEREXAMPLE)
def test_characteristic__as_printed(audit):
    """Strictness is checked on twelve points; the equal means, for every term of the series."""
    points = [(F(1 - t * t, 1 + t * t), F(2 * t, 1 + t * t)) for t in range(-5, 7)]
    gram = kernels.Custom(circle_kernel).exact_gram(points)
    audit.holds(all(determinant(gram[:size, :size]) > 0 for size in range(1, 13)))
    series = sum(2.0**-m * math.cos(m * math.acos(0.6)) for m in range(2, 60))
    audit.holds(math.isclose(circle_kernel((1, 0), (F(3, 5), F(4, 5))), series))
    x, m = sympy.Symbol("x"), sympy.Symbol("j", integer=True, positive=True) + 1
    for wave in (sympy.cos, sympy.sin):
        product_as_sum = (wave((m + 1) * x) + wave((m - 1) * x)) / 2
        audit.equal(sympy.expand_trig(wave(m * x) * sympy.cos(x) - product_as_sum), 0)
        audit.equal(sympy.integrate(product_as_sum, (x, 0, 2 * sympy.pi)), 0)


WEIGHTS = st.lists(st.integers(1, 3), min_size=4, max_size=4)


@evidence(searched(st.tuples(WEIGHTS, WEIGHTS)))
def test_characteristic__repaired(audit, case):
    """The Gaussian and Laplace kernels part any two laws; the polynomial one, their moments."""
    p, q = (fractions(weights) / sum(weights) for weights in case)
    support = np.array([-1, 0, 1, 2])

    def sees(kernel):
        laws = [Finite(support, p), Finite(support, q)]
        return Model(kernel, laws, Segmentation([0, 1, 2])).tau_star.n_segments == 2

    audit.equal(sees(kernels.Gaussian(1.0)), sees(kernels.Laplace(1.0)), any(p != q))
    moments_differ = [(p - q) @ support**degree != 0 for degree in (1, 2)]
    audit.equal(
        [sees(kernels.Linear()), sees(kernels.Polynomial(2))],
        [moments_differ[0], any(moments_differ)],
    )


@evidence(exhaustive(all_vectors_with_tau, 4), searched(vectors_with_tau()))
def test_eq_2_5(audit, case):
    f, other, tau = case
    projected, matrix = kcp.project(f, tau), kcp.projection_matrix(tau, exact=True)
    audit.equal(projected, matrix @ f)
    audit.equal(matrix, matrix.T, matrix @ matrix)
    g = np.repeat(other[: tau.n_segments], tau.lengths, axis=0)
    audit.equal(kcp.project(g, tau), g)
    audit.equal(((f - projected) * g).sum(), 0)
    least = ((f - projected) ** 2).sum()
    audit.at_most(least, ((f - g) ** 2).sum(), false={"a quarter": ((f - g) ** 2).sum() / 4})


@evidence(exhaustive(all_vectors_with_tau, 4), searched(vectors_with_tau()))
def test_eq_2_6(audit, case):
    """Under the quadratic kernel, Φ(x) is the outer product of (x, 1) with itself."""
    x, _, tau = case
    features = [np.outer([*row, 1], [*row, 1]).ravel() for row in x]
    gram = kernels.Polynomial(2).exact_gram(x)
    audit.equal(kcp.risk_from_gram(gram, tau), kcp.risk_from_features(features, tau))


@evidence(COUNTEREXAMPLE)
def test_assumption_1__as_printed(audit):
    m = F(1, 4)
    audit.holds(m**2 < Model.of_means([F(1, 2)]).m_squared <= m)
    audit.equal([Model.of_means(means).m_squared for means in ([1], [1, 2])], [1, 4])


@evidence(searched(models()))
def test_assumption_1__repaired(audit, model):
    for law in model.laws:
        values = [v for v, p in zip(law.values, law.probabilities, strict=True) if p]
        for a, b in product(values, repeat=2):
            audit.at_most(
                model.kernel.exact(a, b), model.m_squared, false={"M²/2": model.m_squared / 2}
            )
        alone = Model(model.kernel, [law], Segmentation([0, 1]), exact=True)
        for value in values:
            noise = decompose(alone, [value]).noise_squared
            audit.at_most(noise, 4 * model.m_squared, false={"M for 2M": model.m_squared})


@evidence(searched(models()))
def test_assumption_2(audit, model):
    gram, p = model.kernel.exact_gram(model.laws[0].values), fractions(model.laws[0].probabilities)
    audit.equal(model.variances[0], p @ gram.diagonal() - p @ gram @ p)
    audit.at_most(model.max_variance, model.m_squared, false={"M²/4": model.m_squared / 4})


@evidence(SYMBOLIC)
def test_figure_6__moments(audit):
    x, delta = sympy.Symbol("x", real=True), sympy.Rational(999, 1000)
    variance = 1 - delta**2
    gaussian = sympy.exp(-(x**2) / 2) / sympy.sqrt(2 * sympy.pi)
    for power, expected in ((1, 0), (2, 1)):
        modes = sum((mode + sympy.sqrt(variance) * x) ** power for mode in (-delta, delta)) / 2
        audit.equal(
            sympy.integrate(sympy.expand(modes) * gaussian, (x, -sympy.oo, sympy.oo)), expected
        )


@evidence(EXAMPLE)
def test_figure_6(audit):
    delta = F(999, 1000)
    laws = [Normal(), Mixture([Normal(s * delta, 1 - delta**2) for s in (-1, 1)]), Normal()]
    for kernel, expected in ((kernels.Linear(), []), (kernels.Gaussian(0.01), [66, 133])):
        model = Model.asymptotic(kernel, laws, [F(1, 3), F(2, 3)], 200)
        audit.equal(model.tau_star.change_points, expected)
