"""Sections 6.1 and 6.2.2: the decomposition of the risk, and the bounds on L and Q."""

from fractions import Fraction as F
from itertools import combinations_with_replacement

import numpy as np
import sympy

import kcp_ref as kcp
from kcp_ref.theory import bounds, terms_by_definition
from proofs_checks.kit import instances
from proofs_checks.kit.extremes import staircases, zigzags
from proofs_checks.kit.instances import all_noises, all_samples, cases, root, wide_case
from proofs_checks.kit.sources import (
    COUNTEREXAMPLE,
    SYMBOLIC,
    constructed,
    evidence,
    exhaustive,
    sampled,
    searched,
)
from proofs_checks.kit.symbols import d, d_star, delta_max, m_n


def coordinates(case):
    """μ* and ε, under the linear kernel."""
    laws, lengths = case.model.laws, case.model.segmentation.lengths
    means = [np.array(law.probabilities) @ np.array(law.values, object) for law in laws]
    mu = np.repeat(np.array(means, object), lengths, axis=0)
    return mu, np.array(case.x, object) - mu


IN_COORDINATES = (
    exhaustive(all_samples, 3),
    constructed(staircases),
    searched(cases(supports=instances.SUPPORTS[:2])),
)


@evidence(*IN_COORDINATES)
def test_lemma_6_1__terms_are_their_definitions(audit, case):
    literal, general = terms_by_definition(*coordinates(case), case.tau), case.terms
    audit.equal([general.A, general.L, general.Q], [literal.A, literal.L, literal.Q])


@evidence(exhaustive(all_samples, 3), sampled(wide_case), searched(cases()))
def test_lemma_6_1(audit, case):
    risk = instances.risk(case, case.tau)
    audit.equal(case.tau.n * risk, case.terms.psi + case.split.noise_squared)


@evidence(exhaustive(all_samples, 3), sampled(wide_case), searched(cases()))
def test_eq_6_3(audit, case):
    terms = case.split.terms(case.model.tau_star)
    audit.equal(terms.A, terms.L, 0)
    audit.holds(terms.psi <= 1e-45)
    audit.refutes("any τ for τ*", case.terms.psi > 1e-45)


def stretch_norms(case):
    """‖ε_a + … + ε_b‖ for each a ≤ b, with the length of the stretch."""
    for a, b in combinations_with_replacement(range(case.model.n), 2):
        yield b + 1 - a, root((b + 1 - a) * case.split.segment(a, b + 1).Q)


def each_noise(size):
    return (case for case in all_noises(size) if case.tau.n_segments == 1)


@evidence(exhaustive(each_noise, 4), sampled(wide_case, 4), searched(cases(), 40))
def test_lemma_6_4__repaired(audit, case):
    """This holds for a ≤ b, and so for the printed a < b too."""
    bound = bounds.lemma_6_4(m_n=case.m_n)
    largest = max(norm for _, norm in stretch_norms(case))
    audit.at_most(largest, bound, false={"0.1% less": bound * F(999, 1000)})


@evidence(*IN_COORDINATES)
def test_lemma_6_4__m_n_is_its_definition(audit, case):
    sums = coordinates(case)[1].cumsum(axis=0)
    audit.equal(case.split.m_n_squared, max(np.sum(each * each) for each in sums))


@evidence(COUNTEREXAMPLE)
def test_lemma_6_4__its_use_as_printed(audit):
    case = instances.case([0, 1], [-1, 1], [0, 2])
    audit.equal(case.terms.L, 1)
    audit.equal(max(norm for size, norm in stretch_norms(case) if size > 1), 0)


Q_INSTANCES = (
    exhaustive(all_noises, 4),
    constructed(zigzags),
    sampled(wide_case),
    searched(cases()),
)


@evidence(*Q_INSTANCES)
def test_lemma_6_5(audit, case):
    bound = bounds.lemma_6_5(case.tau, m_n_squared=case.split.m_n_squared)
    false = {
        "3.8 for 4": bound * F(38, 40),
        "without D": bound / case.tau.n_segments,
        "M_n for M_n²": bound / max(case.m_n, 1),
        "Λ max for Λ min": bound * case.tau.lambda_min / case.tau.lambda_max,
    }
    audit.at_most(case.terms.Q, bound, false=false)


L_INSTANCES = (
    exhaustive(all_samples, 3),
    constructed(staircases),
    sampled(wide_case),
    searched(cases()),
)


@evidence(*L_INSTANCES)
def test_lemma_6_6(audit, case):
    counts = {"d": case.tau.n_segments, "d_star": case.model.tau_star.n_segments}
    jump = root(case.model.delta_max_squared)
    bound = bounds.lemma_6_6(**counts, delta_max=jump, m_n=case.m_n)
    false = {
        "0.49 for 6": bound * F(49, 600),
        "without D*·max(D*, D)": 6 * jump * case.m_n,
        "without Δ max": bound / max(jump, 1),
        "without M_n": bound / max(case.m_n, 1),
    }
    audit.at_most(abs(case.terms.L), bound, false=false)


@evidence(SYMBOLIC)
def test_lemma_6_6__formula(audit):
    """The printed bound has too much slack for a proof to pin it down, so it is written out."""
    printed = 6 * d_star * sympy.Max(d_star, d) * delta_max * m_n
    audit.equal(bounds.lemma_6_6(d=d, d_star=d_star, delta_max=delta_max, m_n=m_n), printed)


@evidence(*IN_COORDINATES)
def test_eq_b_7(audit, case):
    mu, noise = coordinates(case)

    def by_segments(tau):
        averaged = kcp.project(mu, tau)
        return sum(np.sum(averaged[s.start] * noise[s].sum(axis=0)) for s in tau.segments)

    audit.equal(case.terms.L, by_segments(case.model.tau_star) - by_segments(case.tau))
