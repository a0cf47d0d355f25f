"""Section 6.2.1 and Appendices B.3 and B.4: lower bounds on the approximation error."""

from fractions import Fraction as F
from itertools import pairwise, product

import sympy
from hypothesis import strategies as st
from sympy import Min

import kcp_ref as kcp
from kcp_ref.losses import d_inf_1
from kcp_ref.theory import Model, bounds, decompose
from proofs_checks.kit import instances
from proofs_checks.kit.extremes import equal_steps
from proofs_checks.kit.instances import all_means, cases, wide_case, wide_case_with_fewer
from proofs_checks.kit.prover import Claim
from proofs_checks.kit.sources import (
    EXAMPLE,
    PROVED,
    constructed,
    evidence,
    exhaustive,
    sampled,
    searched,
)
from proofs_checks.kit.symbols import MORE, d, d_star

A_LITTLE_MORE = F(1001, 1000)

left, right, before, after = sympy.symbols("left right before after", positive=True)


def too_few(size):
    return (c for c in all_means(size) if c.tau.n_segments < c.model.tau_star.n_segments)


TOO_FEW = (
    exhaustive(too_few, 5),
    constructed(equal_steps),
    sampled(wide_case_with_fewer),
    searched(cases("fewer")),
)


def lemma_6_2_bound(model):
    return bounds.lemma_6_2(
        lambda_min=model.tau_star.lambda_min, delta_squared=model.delta_min_squared
    )


@evidence(*TOO_FEW)
def test_lemma_6_2(audit, case):
    bound = lemma_6_2_bound(case.model)
    audit.at_least(case.terms.A / case.tau.n, bound, false={"0.1% more": bound * A_LITTLE_MORE})


@evidence(searched(st.tuples(instances.models(), st.integers(1, 30))))
def test_remark_6_1(audit, drawn):
    laws, m = drawn[0].laws[:2], drawn[1]
    model = Model(drawn[0].kernel, laws, kcp.Segmentation([0, m, 2 * m]), exact=True)
    audit.on(model)
    error = decompose(model, model.sample(0)).terms(kcp.Segmentation([0, 2 * m])).A
    audit.equal(error / model.n, model.delta_min_squared / 4, lemma_6_2_bound(model))


@evidence(exhaustive(all_means, 5), constructed(equal_steps), sampled(wide_case), searched(cases()))
def test_lemma_6_3(audit, case):
    truth = case.model.tau_star
    bound = bounds.lemma_6_3(
        n=truth.n,
        lambda_min=truth.lambda_min,
        loss=d_inf_1(truth, case.tau),
        delta_squared=case.model.delta_min_squared,
    )
    if bound:
        audit.at_least(case.terms.A / truth.n, bound, false={"0.1% more": bound * A_LITTLE_MORE})


@evidence(EXAMPLE)
def test_figure_9(audit):
    case = instances.case([0] * 5 + [1] * 3 + [0] * 2, [0] * 10, [0, 2, 9, 10])
    truth = case.model.tau_star
    audit.equal([truth.lambda_min, d_inf_1(truth, case.tau)], [F(2, 10), 3])
    bound = bounds.lemma_6_3(n=10, lambda_min=truth.lambda_min, loss=3, delta_squared=1)
    audit.equal(case.split.segment(5 - 2, 5 + 2).A, 10 * bound, 1)
    audit.holds(case.terms.A > 1)


def each_mean(size):
    return (case for case in all_means(size) if case.tau.n_segments == 1)


@evidence(exhaustive(each_mean, 5), sampled(wide_case, 8), searched(cases(), 30))
def test_lemma_b_1(audit, case):
    truth = case.model.tau_star
    around = zip(
        truth.change_points, pairwise(truth.lengths), case.model.squared_jumps, strict=True
    )
    for cut, (p, q), jump in around:
        for a, b in product(range(1, p + 1), range(1, q + 1)):
            error = case.split.segment(cut - a, cut + b).A
            audit.equal(error, bounds.lemma_b_1(a, b, jump_squared=jump))
            bound = bounds.lemma_b_1_lower(a, b, true_left=p, true_right=q, jump_squared=jump)
            audit.at_least(error, bound, false={"0.1% more": bound * A_LITTLE_MORE})


@evidence(*TOO_FEW)
def test_eq_b_6(audit, case):
    model, truth = case.model, case.model.tau_star
    merges = zip(pairwise(truth.lengths), model.squared_jumps, strict=True)
    bound = min(bounds.lemma_b_1(*lengths, jump_squared=jump) for lengths, jump in merges)
    audit.at_least(case.terms.A, bound, false={"0.1% more": bound * A_LITTLE_MORE})
    gamma = 1 / (truth.n * max(F(1, p) + F(1, q) for p, q in pairwise(truth.lengths)))
    audit.holds(truth.lambda_min / 2 <= gamma <= truth.lambda_min)
    by_gamma = gamma * model.delta_min_squared
    audit.at_least(case.terms.A / truth.n, by_gamma, false={"0.1% more": by_gamma * A_LITTLE_MORE})


@evidence(PROVED)
def test_eq_b_6__proved(audit):
    """For two neighbours, the term of nΓ lies between half the shorter length and all of it."""
    term, shorter = bounds.lemma_b_1(before, after, jump_squared=1), Min(before, after)
    false = {"Γ ≥ 0.505·Λ": term >= shorter / 2 * MORE, "Γ ≤ 0.99·Λ": term * MORE <= shorter}
    audit.proves(Claim([], (shorter / 2 <= term) & (term <= shorter)), false=false)


def cuts_in_inner_segments(truth, tau):
    """For each inner true segment, the cuts of τ that it holds as points 1..n."""
    return [[c for c in tau.change_points if s.start < c <= s.stop] for s in truth.segments[1:-1]]


@evidence(exhaustive(too_few, 5), sampled(wide_case_with_fewer), searched(cases("fewer"), 100))
def test_figure_7(audit, case):
    truth, tau = case.model.tau_star, case.tau
    for i, cuts in enumerate(cuts_in_inner_segments(truth, tau), start=2):
        if not cuts:
            # The paper's k: the segment of τ that holds true segment i.
            k = 1 + sum(cut <= truth.boundaries[i - 1] for cut in tau.change_points)
            audit.holds(k < i or tau.n_segments - k < truth.n_segments - i)
            finer = case.split.terms(sorted({*tau.boundaries, truth.boundaries[i]})).A
            audit.at_most(finer, case.terms.A, false={"1% less": case.terms.A * F(99, 100)})


@evidence(PROVED)
def test_figure_7__proved_count(audit):
    """With D < D*, τ is short of segments on the left of a true segment, or on its right."""
    i, k = sympy.symbols("i k", integer=True, positive=True)
    short = (k < i) | (d - k < d_star - i)
    audit.proves(Claim([d < d_star], short), false={"D ≤ D*": Claim([d <= d_star], short)})


@evidence(PROVED)
def test_figure_7__proved_cut(audit):
    """In one coordinate, cutting a segment never lowers ‖Π_τ μ*‖², so it never raises A."""
    s, t = sympy.symbols("s t", real=True)
    cut, whole = s**2 / left + t**2 / right, (s + t) ** 2 / (left + right)
    audit.proves(Claim([], cut >= whole), false={"always a gain of 1%": cut >= whole * MORE})


def all_pairs_with_fewer(size):
    return ((a, b) for a, b in instances.all_pairs(size) if b.n_segments < a.n_segments)


@st.composite
def one_cut_in_each(draw):
    truth = instances.from_lengths(draw(st.lists(st.integers(1, 50), min_size=3, max_size=14)))
    cuts = [draw(st.integers(s.start + 1, s.stop)) for s in truth.segments[1:-1]]
    return truth, kcp.Segmentation([0, *cuts, truth.n])


@evidence(exhaustive(all_pairs_with_fewer, 7), searched(one_cut_in_each()))
def test_figure_8(audit, pair):
    truth, tau = pair
    if all(held := cuts_in_inner_segments(truth, tau)):
        audit.equal([tau.n_segments + 1, *map(len, held)], [truth.n_segments] + [1] * len(held))
        shares = 0
        for segment, cut, (p, q) in zip(
            tau.segments, truth.change_points, pairwise(truth.lengths), strict=True
        ):
            a, b = cut - segment.start, segment.stop - cut
            lower = bounds.lemma_b_1_lower(a, b, true_left=p, true_right=q, jump_squared=1)
            shares += lower / bounds.lemma_b_1(p, q, jump_squared=1)
        audit.at_least(shares, 1, false={"0.1% more": A_LITTLE_MORE})


@evidence(PROVED)
def test_figure_8__proved(audit):
    """If the shares so far add up to α or more, then with min(1 − α, α′) they reach the next α′."""
    so_far, alpha, following = sympy.symbols("sum α α′", nonnegative=True)
    total = so_far + Min(1 - alpha, following)
    given = [so_far >= alpha, alpha <= 1, following <= 1]
    audit.proves(Claim(given, total >= following), false={"1% more": total >= following * MORE})
