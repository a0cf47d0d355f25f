"""Section 6.2.1 and Appendices B.3 and B.4: lower bounds on the approximation error."""

from fractions import Fraction as F
from itertools import pairwise, product

import sympy
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.losses import d_inf_1
from kcp_ref.theory import Model, bounds, decompose
from proofs_checks import instances
from proofs_checks.evidence import EXAMPLE, SYMBOLIC, evidence, exhaustive, searched
from proofs_checks.instances import all_means, cases

MORE = F(1001, 1000)


def too_few(n):
    return (c for c in all_means(n) if c.tau.n_segments < c.model.tau_star.n_segments)


def lemma_6_2_bound(model):
    return bounds.lemma_6_2(
        lambda_min=model.tau_star.lambda_min, delta_squared=model.delta_min_squared
    )


@evidence(exhaustive(too_few, 5), searched(cases("fewer")))
def test_lemma_6_2(audit, case):
    bound = lemma_6_2_bound(case.model)
    audit.at_least(case.terms.A / case.tau.n, bound, false={"0.1% more": bound * MORE})


@evidence(searched(st.tuples(instances.models(), st.integers(1, 30))))
def test_remark_6_1(audit, drawn):
    laws, m = drawn[0].laws[:2], drawn[1]
    model = Model(drawn[0].kernel, laws, kcp.Segmentation([0, m, 2 * m]), exact=True)
    error = decompose(model, model.sample(0)).terms(kcp.Segmentation([0, 2 * m])).A
    audit.equal(error / model.n, model.delta_min_squared / 4, lemma_6_2_bound(model))


@evidence(exhaustive(all_means, 5), searched(cases()))
def test_lemma_6_3(audit, case):
    truth = case.model.tau_star
    bound = bounds.lemma_6_3(
        n=truth.n,
        lambda_min=truth.lambda_min,
        loss=d_inf_1(truth, case.tau),
        delta_squared=case.model.delta_min_squared,
    )
    if bound:
        audit.at_least(case.terms.A / truth.n, bound, false={"0.1% more": bound * MORE})


@evidence(EXAMPLE)
def test_figure_9(audit):
    case = instances.case([0] * 5 + [1] * 3 + [0] * 2, [0] * 10, [0, 2, 9, 10])
    truth = case.model.tau_star
    audit.equal([truth.lambda_min, d_inf_1(truth, case.tau)], [F(2, 10), 3])
    bound = bounds.lemma_6_3(n=10, lambda_min=truth.lambda_min, loss=3, delta_squared=1)
    audit.equal(case.split.segment(5 - 2, 5 + 2).A, 10 * bound, 1)
    audit.holds(case.terms.A > 1)


@evidence(SYMBOLIC)
def test_lemma_b_1__in_symbols(audit):
    """Eq. (B.5) gives Eq. (B.3) in each coordinate; then the step to Eq. (B.4), with a ≤ c."""
    u, w = sympy.symbols("u w")
    a, b, c, d, excess = sympy.symbols("a b c d excess", positive=True)
    mean = (a * u + b * w) / (a + b)
    error = a * (u - mean) ** 2 + b * (w - mean) ** 2
    audit.equal(error, a * b / (a + b) * (w - u) ** 2)
    audit.equal(error.subs({a: 3, b: 5}), bounds.lemma_b_1(3, 5, jump_squared=(w - u) ** 2))
    whole, merged = a * b * c * d / (a * b + c * d), b * d / (b + d)
    audit.never_negative(
        (whole - a * merged).subs(c, a + excess),
        false={"max for min": (whole - c * merged).subs(c, a + excess)},
    )


def each_mean(n):
    return (case for case in all_means(n) if case.tau.n_segments == 1)


@evidence(exhaustive(each_mean, 5), searched(cases(), 30))
def test_lemma_b_1(audit, case):
    truth = case.model.tau_star
    around = zip(
        truth.change_points, pairwise(truth.lengths), case.model.squared_jumps, strict=True
    )
    for cut, (before, after), jump in around:
        for left, right in product(range(1, before + 1), range(1, after + 1)):
            error = case.split.segment(cut - left, cut + right).A
            audit.equal(error, bounds.lemma_b_1(left, right, jump_squared=jump))
            bound = bounds.lemma_b_1_lower(
                left, right, true_left=before, true_right=after, jump_squared=jump
            )
            audit.at_least(error, bound, false={"0.1% more": bound * MORE})


@evidence(exhaustive(too_few, 5), searched(cases("fewer")))
def test_eq_b_6(audit, case):
    model, truth = case.model, case.model.tau_star
    merges = zip(pairwise(truth.lengths), model.squared_jumps, strict=True)
    bound = min(bounds.lemma_b_1(*lengths, jump_squared=jump) for lengths, jump in merges)
    audit.at_least(case.terms.A, bound, false={"0.1% more": bound * MORE})
    gamma = 1 / (truth.n * max(F(1, p) + F(1, q) for p, q in pairwise(truth.lengths)))
    by_gamma = gamma * model.delta_min_squared
    audit.at_least(case.terms.A / truth.n, by_gamma, false={"Γ, 0.1% more": by_gamma * MORE})
    audit.at_most(gamma, truth.lambda_min, false={"Γ ≤ Λ/2": truth.lambda_min / 2})
    audit.at_least(gamma, truth.lambda_min / 2, false={"Γ ≥ Λ": truth.lambda_min})


def cuts_in_inner_segments(truth, tau):
    """For each inner true segment, the cuts of τ that it holds as points 1..n."""
    return [[c for c in tau.change_points if s.start < c <= s.stop] for s in truth.segments[1:-1]]


@evidence(exhaustive(too_few, 5), searched(cases("fewer"), 100))
def test_figure_7(audit, case):
    truth, tau = case.model.tau_star, case.tau
    for i, cuts in enumerate(cuts_in_inner_segments(truth, tau), start=2):
        if not cuts:
            # The paper's k: the segment of τ that holds true segment i.
            k = 1 + sum(cut <= truth.boundaries[i - 1] for cut in tau.change_points)
            audit.holds(k < i or tau.n_segments - k < truth.n_segments - i)
            finer = kcp.Segmentation(sorted({*tau.boundaries, truth.boundaries[i]}))
            audit.at_most(
                case.split.terms(finer).A, case.terms.A, false={"halved": case.terms.A / 2}
            )


def all_pairs_with_fewer(n):
    return ((a, b) for a, b in instances.all_pairs(n) if b.n_segments < a.n_segments)


@st.composite
def one_cut_in_each(draw):
    truth = instances.from_lengths(draw(st.lists(st.integers(1, 50), min_size=3, max_size=8)))
    cuts = [draw(st.integers(s.start + 1, s.stop)) for s in truth.segments[1:-1]]
    return truth, kcp.Segmentation([0, *cuts, truth.n])


@evidence(exhaustive(all_pairs_with_fewer, 7), searched(one_cut_in_each()))
def test_figure_8(audit, pair):
    truth, tau = pair
    held = cuts_in_inner_segments(truth, tau)
    if all(held):
        audit.equal([tau.n_segments + 1, *map(len, held)], [truth.n_segments] + [1] * len(held))
        inner = zip(held, truth.segments[1:-1], strict=True)
        alphas = [0, *(F(cut - s.start, s.stop - s.start) for (cut,), s in inner), 1]
        shares = sum(min(1 - alpha, following) for alpha, following in pairwise(alphas))
        audit.at_least(shares, 1, false={"0.1% more": MORE})
