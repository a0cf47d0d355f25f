"""Sections 2.1 to 2.4: segmentations, kernels, the risk and the projection."""

import math
from fractions import Fraction as F
from itertools import pairwise

import numpy as np
import sympy
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref import Segmentation, kernels, segmentations
from kcp_ref.theory import Finite, Model
from proofs_checks.kit import instances
from proofs_checks.kit.instances import all_means, all_noises, cases, fractions, models
from proofs_checks.kit.prover import Claim
from proofs_checks.kit.sources import (
    COUNTEREXAMPLE,
    EXAMPLE,
    PROVED,
    evidence,
    exhaustive,
    searched,
)
from proofs_checks.kit.symbols import MORE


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
    audit.on(changes, n=n)
    laws = [Finite([j]) for j in range(len(changes) + 1)]
    model = Model.asymptotic(kernels.Delta(), laws, changes, n)
    audit.equal(model.sample(0), [sum(F(i, n) > b for b in changes) for i in range(1, n + 1)])
    parts = [b - a for a, b in pairwise([0, *changes, 1])]
    if n * min(parts) >= 1:
        audit.equal(model.tau_star.change_points, [math.floor(n * b) for b in changes])
        truth = model.tau_star
        error = max(abs(truth.lambda_min - min(parts)), abs(truth.lambda_max - max(parts)))
        audit.at_most(error, F(1, n), false={"Λ within 1/2n of its limit": F(1, 2 * n)})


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


@evidence(searched(st.lists(SIMPLEX, min_size=3, max_size=5), 20))
def test_kernels(audit, points):
    """A symmetric matrix is semidefinite if its characteristic polynomial alternates in sign."""

    def is_semidefinite(gram):
        coefficients = sympy.Matrix(gram.tolist()).charpoly().all_coeffs()
        return all(F(each) * (-1) ** order >= -1e-45 for order, each in enumerate(coefficients))

    for kernel in FIVE:
        audit.holds(is_semidefinite(kernel.exact_gram(points)))
    audit.refutes("1 − k, for the Gaussian k", not is_semidefinite(1 - FIVE[2].exact_gram(points)))


@evidence(exhaustive(all_vectors_with_tau, 4), searched(vectors_with_tau()))
def test_eq_2_1__least_squares(audit, case):
    x, _, tau = case
    squares = sum(((x[s] - x[s].sum(axis=0) / len(x[s])) ** 2).sum() for s in tau.segments)
    audit.equal(kcp.risk_from_gram(kernels.Linear().exact_gram(x), tau), squares / tau.n)
    audit.holds(math.isclose(kcp.empirical_risk(x, "linear", tau), squares / tau.n))


@evidence(searched(cases()))
def test_eq_2_1__overfitting(audit, case):
    audit.equal(instances.risk(case, Segmentation(range(case.tau.n + 1))), 0)
    audit.holds(instances.risk(case, case.tau) >= -1e-45)


@evidence(searched(st.tuples(cases(), st.sampled_from([0, 0.25, 1, 4, 10**4]))))
def test_eq_2_2(audit, drawn):
    case, penalty = drawn
    kernel, n, d = case.model.kernel, case.tau.n, case.tau.n_segments

    def criterion(tau):
        return instances.risk(case, tau) + F(penalty) * tau.n_segments / n

    best = kcp.search.by_textbook(case.x, kernel, penalty=penalty, exact=True)
    audit.holds(criterion(best) <= criterion(case.tau) + F(1, 10**45))
    audit.holds(math.isclose(kcp.criterion(case.x, kernel, case.tau, penalty), criterion(case.tau)))
    audit.holds(
        math.isclose(kcp.detect(case.x, kernel, penalty=penalty).criterion, criterion(best))
    )
    audit.holds(penalty != 0 or abs(criterion(best)) < 1e-45)
    audit.holds(penalty != 10**4 or best.n_segments == 1)
    least = min(case.tau.lengths)
    fixed = kcp.search.by_textbook(case.x, kernel, n_segments=d, min_size=least, exact=True)
    audit.holds(criterion(fixed) <= criterion(case.tau) + F(1, 10**45))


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


@evidence(exhaustive(all_vectors_with_tau, 4), searched(vectors_with_tau()))
def test_eq_2_5(audit, case):
    f, other, tau = case
    projected, matrix = kcp.project(f, tau), kcp.projection_matrix(tau, exact=True)
    audit.equal(projected, matrix @ f)
    audit.equal(matrix, matrix.T, matrix @ matrix)
    g = np.repeat(other[: tau.n_segments], tau.lengths, axis=0)
    audit.equal(kcp.project(g, tau), g)
    audit.equal(((f - projected) * g).sum(), 0)
    audit.holds(((f - projected) ** 2).sum() <= ((f - g) ** 2).sum())


@evidence(PROVED)
def test_eq_2_5__proved(audit):
    """On one segment of any length, in one coordinate, no constant is nearer to f than its mean."""
    total, squares, constant = sympy.symbols("Σf Σf² g", real=True)
    length = sympy.Symbol("length", positive=True)

    def error(g):
        return squares - 2 * g * total + length * g**2

    false = {"1% more than the mean": error(total / length * MORE) <= error(constant)}
    audit.proves(Claim([], error(total / length) <= error(constant)), false=false)


@evidence(exhaustive(all_vectors_with_tau, 4), searched(vectors_with_tau()))
def test_eq_2_6(audit, case):
    """Under the quadratic kernel, Φ(x) is the outer product of (x, 1) with itself."""
    x, _, tau = case
    features = [np.outer([*row, 1], [*row, 1]).ravel() for row in x]
    gram = kernels.Polynomial(2).exact_gram(x)
    audit.equal(kcp.risk_from_gram(gram, tau), kcp.risk_from_features(features, tau))
