"""Sections 6.1 and 6.2.2: the decomposition of the risk, and the bounds on L and Q."""

from fractions import Fraction as F
from itertools import combinations_with_replacement

import numpy as np
import sympy

import kcp_ref as kcp
from kcp_ref.theory import Terms, bounds
from proofs_checks import instances
from proofs_checks.evidence import COUNTEREXAMPLE, SYMBOLIC, evidence, exhaustive, searched
from proofs_checks.instances import all_noises, all_samples, cases, root


@evidence(SYMBOLIC)
def test_lemma_6_1__in_symbols(audit):
    """One coordinate is enough: every term is a sum over the coordinates of the RKHS."""
    mu, noise = (sympy.Matrix(sympy.symbols(f"{name}:4")) for name in ("mu", "epsilon"))
    for tau in kcp.segmentations(4):
        projection = sympy.Matrix(kcp.projection_matrix(tau, exact=True).tolist())
        bias, smoothed = mu - projection * mu, projection * noise
        residual = mu + noise - projection * (mu + noise)
        terms = Terms(A=bias.dot(bias), L=bias.dot(noise), Q=smoothed.dot(smoothed), v=0)
        audit.equal(residual.dot(residual), terms.psi + noise.dot(noise))


@evidence(exhaustive(all_samples, 3))
def test_lemma_6_1__terms_are_their_definitions(audit, case):
    mu = case.model.sample(0) * F(1)
    noise, bias = case.x - mu, mu - kcp.project(mu, case.tau)
    smoothed, terms = kcp.project(noise, case.tau), case.terms
    audit.equal([terms.A, terms.L, terms.Q], [bias @ bias, bias @ noise, smoothed @ smoothed])
    audit.equal(case.split.m_n_squared, max(noise.cumsum() ** 2))


@evidence(exhaustive(all_samples, 3), searched(cases()))
def test_lemma_6_1(audit, case):
    risk = instances.risk(case, case.tau)
    audit.equal(case.tau.n * risk, case.terms.psi + case.split.noise_squared)


@evidence(exhaustive(all_samples, 3), searched(cases()))
def test_eq_6_3(audit, case):
    terms = case.split.terms(case.model.tau_star)
    audit.equal(terms.A, terms.L, 0)
    audit.at_most(terms.psi, 0, false={"ψ ≤ −1": -1})
    audit.refutes("any τ for τ*", case.terms.psi > 0)


def stretch_norms(case):
    """‖ε_a + … + ε_b‖ for each a ≤ b, by the length of the stretch."""
    for a, b in combinations_with_replacement(range(case.model.n), 2):
        yield b + 1 - a, root((b + 1 - a) * case.split.segment(a, b + 1).Q)


def each_noise(n):
    return (case for case in all_noises(n) if case.tau.n_segments == 1)


@evidence(exhaustive(each_noise, 4), searched(cases(), 40))
def test_lemma_6_4__repaired(audit, case):
    """This holds for a ≤ b, and so for the printed a < b too."""
    largest = max(norm for _, norm in stretch_norms(case))
    audit.at_most(largest, bounds.lemma_6_4(m_n=case.m_n), false={"2 → 1": case.m_n})


@evidence(COUNTEREXAMPLE)
def test_lemma_6_4__its_use_as_printed(audit):
    case = instances.case([0, 1], [-1, 1], [0, 2])
    audit.equal(case.terms.L, 1)
    audit.equal(max(norm for length, norm in stretch_norms(case) if length > 1), 0)


@evidence(exhaustive(each_noise, 4))
def test_lemma_6_4__attained(audit, case):
    if case.model.n > 1:
        bound = bounds.lemma_6_4(m_n=case.m_n)
        largest = max(norm for length, norm in stretch_norms(case) if length > 1)
        audit.at_most(largest, bound, false={"0.1% less": bound * F(999, 1000)})


@evidence(exhaustive(all_noises, 4))
def test_lemma_6_5(audit, case):
    bound = bounds.lemma_6_5(case.tau, m_n_squared=case.split.m_n_squared)
    audit.at_most(case.terms.Q, bound, false={"4 → 3": bound * 3 / 4})


@evidence(searched(cases()))
def test_lemma_6_5__real_kernels(audit, case):
    bound = bounds.lemma_6_5(case.tau, m_n_squared=case.split.m_n_squared)
    audit.at_most(case.terms.Q, bound, false={"4 → 1/2": bound / 8})


def lemma_6_6_bound(case):
    model = case.model
    counts = {"d": case.tau.n_segments, "d_star": model.tau_star.n_segments}
    return bounds.lemma_6_6(**counts, delta_max=root(model.delta_max_squared), m_n=case.m_n)


@evidence(exhaustive(all_samples, 3))
def test_lemma_6_6(audit, case):
    bound = lemma_6_6_bound(case)
    audit.at_most(abs(case.terms.L), bound, false={"6 → 0.4": bound / 15})


@evidence(searched(cases()))
def test_lemma_6_6__real_kernels(audit, case):
    """With D* − 1 for the first D*, as the proof has it. Theorem 3.2 needs that slack."""
    d_star = case.model.tau_star.n_segments
    bound = lemma_6_6_bound(case) * (d_star - 1) / d_star
    audit.at_most(abs(case.terms.L), bound, false={"6 → 0.1": bound / 60})


@evidence(exhaustive(all_samples, 3), searched(cases(supports=instances.SUPPORTS[:2])))
def test_eq_b_7(audit, case):
    laws, lengths = case.model.laws, case.model.segmentation.lengths
    means = [np.array(law.probabilities) @ np.array(law.values, object) for law in laws]
    mu = np.repeat(np.array(means, object), lengths, axis=0)
    noise = np.array(case.x, object) - mu

    def by_segments(tau):
        averaged = kcp.project(mu, tau)
        return sum(np.sum(averaged[s.start] * noise[s].sum(axis=0)) for s in tau.segments)

    audit.equal(case.terms.L, by_segments(case.model.tau_star) - by_segments(case.tau))
