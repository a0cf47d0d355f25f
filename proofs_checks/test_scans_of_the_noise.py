"""Lemmas 6.1 and 6.4 to 6.6 and Eq. (6.3), proved whole, with the printed constants and ours.

S is the sum of the noise so far, so ‖S‖ ≤ M_n. Each scan closes the last segment of τ with a cut.
"""

from fractions import Fraction as F

import sympy
from sympy import And, Eq, Implies, Or

import kcp_ref as kcp
from kcp_ref.theory import Terms, bounds, sharp
from proofs_checks.kit.extremes import staircases, zigzags
from proofs_checks.kit.instances import risk, root
from proofs_checks.kit.prover import AnySegmentation
from proofs_checks.kit.scan import Move, Scan
from proofs_checks.kit.sources import WHOLE, constructed, evidence, sampled
from proofs_checks.kit.symbols import LESS, A, L, Q, n, shortest
from proofs_checks.kit.symbols import m_n as M
from proofs_checks.kit.vectors import Vectors, in_space, norm

length, closed = sympy.symbols("length closed", nonnegative=True)
"""The points in the present segment of τ, and the segments before it."""


def events(vectors, *kinds):
    return [(event, i) for event, i in vectors.events() if event in kinds] + [
        ("cut", vectors.tau.n)
    ]


# Lemma 6.1 and Eq. (6.3). At a point, b = μ* − Π_τ μ* and h = Π_τ ε, so Y − Π_τ Y = b + ε − h.

bb, ee, hh, noise = sympy.symbols("⟨b|b⟩ ⟨ε|ε⟩ ⟨h|h⟩ ‖ε‖²", nonnegative=True)
be, bh, eh = sympy.symbols("⟨b|ε⟩ ⟨b|h⟩ ⟨ε|h⟩", real=True)
residual, open_sum = sympy.symbols("‖Y−ΠY‖² Σ⟨b+ε−h|h⟩", real=True)


def expansion(at_each_point):
    updates = {
        residual: residual + bb + ee + hh + 2 * be - 2 * bh - 2 * eh,
        A: A + bb,
        L: L + be,
        Q: Q + hh,
        noise: noise + ee,
        open_sum: open_sum + bh + eh - hh,
    }
    return Scan(
        start=dict.fromkeys(updates, 0),
        moves={"point": Move(updates, at_each_point, free=[bb, ee, hh, be, bh, eh])},
        # On each segment h is constant, and Y − Π_τ Y sums to 0.
        at_the_end=[Eq(open_sum, 0)],
    )


ANY_TAU = expansion([])
# On a true segment μ* is its own mean. The second condition is Cauchy–Schwarz.
TRUE_TAU = expansion([Eq(bb, 0), be**2 <= bb * ee])
PSI = Terms(A=A, L=L, Q=Q, v=0).psi


@evidence(WHOLE)
def test_lemma_6_1__proved_whole(audit):
    """By a scan that expands the square at each point, in any dimension."""
    invariant = Eq(residual, PSI + noise - 2 * open_sum)
    false = {"L for 2L": ANY_TAU.claims(invariant, Eq(residual, PSI - L + noise))}
    audit.proves_all(ANY_TAU.claims(invariant, Eq(residual, PSI + noise)), false=false)


@evidence(WHOLE)
def test_eq_6_3__proved_whole(audit):
    """By the scan of Lemma 6.1, where μ* is its own projection."""
    invariant = Eq(A, 0) & Eq(L, 0)
    false = {"ψ < 0": TRUE_TAU.claims(invariant, PSI < 0)}
    audit.proves_all(TRUE_TAU.claims(invariant, invariant & (PSI <= 0)), false=false)


def replay_the_expansion(audit, scan, case, tau):
    vectors, terms = Vectors.of(case), case.split.terms(tau)
    biases, fitted = vectors.mu - kcp.project(vectors.mu, tau), kcp.project(vectors.noise, tau)
    steps = [
        ("point", {bb: b @ b, ee: e @ e, hh: h @ h, be: b @ e, bh: b @ h, eh: e @ h})
        for b, e, h in zip(biases, vectors.noise, fitted, strict=True)
    ]
    last = scan.replay({}, steps)
    audit.equal([last[A], last[L], last[Q]], [terms.A, terms.L, terms.Q])
    audit.equal([last[residual], last[noise]], [tau.n * risk(case, tau), case.split.noise_squared])


@evidence(sampled(in_space, 12))
def test_lemma_6_1__encoding(audit, case):
    replay_the_expansion(audit, ANY_TAU, case, case.tau)


@evidence(sampled(in_space, 12))
def test_eq_6_3__encoding(audit, case):
    replay_the_expansion(audit, TRUE_TAU, case, case.model.tau_star)


# Lemmas 6.4 and 6.5

partial, at_the_cut, stretch = sympy.symbols("‖S‖ ‖S_cut‖ ‖S−S_cut‖", nonnegative=True)
new_partial, new_stretch = sympy.symbols("new_‖S‖ new_‖S−S_cut‖", nonnegative=True)

STRETCHES = Scan(
    start={partial: 0, at_the_cut: 0, stretch: 0, length: 0, closed: 0, Q: 0},
    moves={
        "point": Move(
            {partial: new_partial, stretch: new_stretch, length: length + 1},
            [new_partial <= M, new_stretch <= new_partial + at_the_cut],
            [new_partial, new_stretch],
        ),
        "cut": Move(
            {
                Q: Q + stretch**2 / length,
                at_the_cut: partial,
                stretch: 0,
                length: 0,
                closed: closed + 1,
            },
            [length >= shortest],
        ),
    },
    at_the_end=[],
)
WITHIN_M = And(partial <= M, at_the_cut <= M, stretch <= M + at_the_cut)


@evidence(WHOLE)
def test_lemma_6_4__proved_whole(audit):
    """By a scan that cuts just before the stretch, and stops at its end."""
    bound = bounds.lemma_6_4(m_n=M)
    false = {"1% less": STRETCHES.claims(WITHIN_M, stretch <= bound * LESS)}
    audit.proves_all(STRETCHES.claims(WITHIN_M, stretch <= bound), false=false)


def real_stretches(vectors, listed):
    sums, start = vectors.sums, 0
    for event, i in listed:
        if event == "cut":
            start = i
            yield event, {}
        else:
            yield (
                event,
                {new_partial: norm(sums[i + 1]), new_stretch: norm(sums[i + 1] - sums[start])},
            )


@evidence(sampled(in_space))
def test_lemma_6_4__encoding(audit, case):
    vectors, (a, b) = Vectors.of(case), case.model.tau_star.boundaries[1:3]
    listed = [*(("point", i) for i in range(a)), ("cut", a), *(("point", i) for i in range(a, b))]
    last = STRETCHES.replay({M: case.m_n, shortest: 1}, real_stretches(vectors, listed))
    audit.equal(last[stretch], norm(vectors.noise[a:b].sum(axis=0)))


def lemma_6_5(formulas, factor):
    bound = factor * formulas.lemma_6_5(AnySegmentation(n, closed, shortest), m_n_squared=M**2)
    in_the_first_segment = And(Eq(closed, 0), Eq(at_the_cut, 0), Eq(Q, 0))
    invariant = WITHIN_M & Or(in_the_first_segment, (closed >= 1) & (Q <= bound))
    return STRETCHES.claims(invariant, Implies(closed >= 1, Q <= bound))


@evidence(WHOLE)
def test_lemma_6_5__proved_whole(audit):
    """By a scan that adds each segment's part of Q at its cut: for every n and τ."""
    audit.proves_all(lemma_6_5(bounds, 1), false={"1% less": lemma_6_5(bounds, LESS)})


@evidence(WHOLE)
def test_sharp_lemma_6_5__proved_whole(audit):
    """By the scan of Lemma 6.5, in whose first segment the stretch is itself a partial sum."""
    audit.proves_all(lemma_6_5(sharp, 1), false={"1% less": lemma_6_5(sharp, LESS)})


@evidence(constructed(zigzags), sampled(in_space))
def test_lemma_6_5__encoding(audit, case):
    vectors, constants = Vectors.of(case), {M: case.m_n, shortest: min(case.tau.lengths)}
    last = STRETCHES.replay(constants, real_stretches(vectors, events(vectors, "point", "cut")))
    audit.equal(last[Q], case.terms.Q)
    audit.equal(last[closed], case.tau.n_segments)


# Lemma 6.6. In a segment of τ, let m be the mean of μ* so far, and f its first value. Summing by
# parts, the segment adds to L
#
#     ⟨μ* − m, S⟩ + ⟨m − f, S_cut⟩ − Σ ⟨J, S at J⟩,
#
# where the sum is over its jumps J. The first scan proves that in one coordinate. The second bounds
# each product by Cauchy–Schwarz, and follows the norms of μ* − m and of m − f.

mu, first, mean, s, s_cut = sympy.symbols("μ* f m S S_cut", real=True)
epsilon, jump, products, at_jumps = sympy.symbols("ε J Σμε ΣJS", real=True)

BY_PARTS = Scan(
    start={mu: first, s: s_cut, products: 0, at_jumps: 0},
    moves={
        "point": Move({s: s + epsilon, products: products + mu * epsilon}, free=[epsilon]),
        "change": Move({mu: mu + jump, at_jumps: at_jumps + jump * s}, free=[jump]),
    },
    at_the_end=[],
)
PART_OF_L = products - mean * (s - s_cut)

delta_max = sympy.Symbol("Δmax", nonnegative=True)
"""It is 0 with one true segment."""
ahead, behind, changes = sympy.symbols("‖μ*−m‖ ‖m−f‖ changes", nonnegative=True)
new_ahead, new_behind = sympy.symbols("new_‖μ*−m‖ new_‖m−f‖", nonnegative=True)
with_jump, with_ahead, with_behind = sympy.symbols("⟨J|S⟩ ⟨μ*−m|S⟩ ⟨m−f|S_cut⟩", real=True)

LINEAR_TERM = Scan(
    start={L: 0, ahead: 0, behind: 0, length: 0, changes: 0},
    moves={
        # The mean moves by (μ* − m)/(length + 1).
        "point": Move(
            {ahead: ahead * length / (length + 1), behind: new_behind, length: length + 1},
            [new_behind <= behind + ahead / (length + 1)],
            [new_behind],
        ),
        "change": Move(
            {L: L - with_jump, ahead: new_ahead, changes: changes + 1},
            [new_ahead <= ahead + delta_max, abs(with_jump) <= delta_max * M],
            [new_ahead, with_jump],
        ),
        "cut": Move(
            {L: L + with_ahead + with_behind, ahead: 0, behind: 0, length: 0},
            [abs(with_ahead) <= ahead * M, abs(with_behind) <= behind * M],
            [with_ahead, with_behind],
        ),
    },
    at_the_end=[],
)


def prove_lemma_6_6(audit, bound, too_strong, factor):
    invariant = Eq(products, mu * s - first * s_cut - at_jumps)
    by_parts = (mu - mean) * s + (mean - first) * s_cut - at_jumps
    false = {"without the jumps": BY_PARTS.claims(invariant, Eq(PART_OF_L, by_parts + at_jumps))}
    audit.proves_all(BY_PARTS.claims(invariant, Eq(PART_OF_L, by_parts)), false=false)

    invariant = abs(L) + (ahead + behind) * M <= 2 * changes * delta_max * M
    false = {too_strong: LINEAR_TERM.claims(invariant, abs(L) <= bound * factor)}
    audit.proves_all(LINEAR_TERM.claims(invariant, abs(L) <= bound), false=false)


@evidence(WHOLE)
def test_lemma_6_6__proved_whole(audit):
    """By a scan that sums by parts, and one that bounds the result: for every n, D* and τ."""
    bound = bounds.lemma_6_6(d=closed, d_star=changes + 1, delta_max=delta_max, m_n=M)
    prove_lemma_6_6(audit, bound, "0.49 for 6", F(49, 600))


@evidence(WHOLE)
def test_sharp_lemma_6_6__proved_whole(audit):
    """By the scans of Lemma 6.6."""
    bound = sharp.lemma_6_6(d_star=changes + 1, delta_max=delta_max, m_n=M)
    prove_lemma_6_6(audit, bound, "1% less", LESS)


def real_linear_steps(vectors):
    means, sums, start, present = vectors.mu, vectors.sums, 0, vectors.mu[0]
    for event, i in events(vectors, "point", "change", "cut"):
        seen = means[start : i + 1] if event == "point" else means[start:i]
        m = seen.sum(axis=0) / F(len(seen))
        if event == "point":
            yield event, {new_behind: norm(m - means[start])}
        elif event == "change":
            yield event, {with_jump: (means[i] - present) @ sums[i], new_ahead: norm(means[i] - m)}
            present = means[i]
        else:
            products = (present - m) @ sums[i], (m - means[start]) @ sums[start]
            yield event, dict(zip((with_ahead, with_behind), products, strict=True))
            start = i


@evidence(constructed(staircases), constructed(zigzags), sampled(in_space))
def test_lemma_6_6__encoding(audit, case):
    vectors, constants = (
        Vectors.of(case),
        {M: case.m_n, delta_max: root(case.model.delta_max_squared)},
    )
    last = LINEAR_TERM.replay(constants, real_linear_steps(vectors))
    audit.equal([last[L], last[changes] + 1], [case.terms.L, vectors.truth.n_segments])

    start, stop, total = *case.tau.boundaries[-2:], 0
    for means, errors, sums in zip(vectors.mu.T, vectors.noise.T, vectors.sums.T, strict=True):
        steps = [
            (event, {epsilon: errors[i]} if event == "point" else {jump: means[i] - means[i - 1]})
            for event, i in vectors.events()
            if i > start or (event, i) == ("point", start)
        ]
        known = {first: means[start], s_cut: sums[start], mean: sum(means[start:]) / (stop - start)}
        total += PART_OF_L.subs(known | BY_PARTS.replay(known, steps))
    audit.equal(F(total.p, total.q), case.split.segment(start, stop).L)
