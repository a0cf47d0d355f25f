"""Lemmas 6.2, 6.3 and B.1, proved whole: the lower bounds on the approximation error A.

Write g = Π_τ μ*. The first two scans use only that g is constant between the cuts of τ, and the
triangle inequality: the errors ‖μ* − g‖ before and after a true change add up to Δ or more.
"""

from fractions import Fraction as F

import sympy
from sympy import And, Eq, Implies, Max, Min

import kcp_ref as kcp
from kcp_ref.losses import d_inf_1
from kcp_ref.theory import bounds
from proofs_checks.kit.extremes import equal_steps
from proofs_checks.kit.instances import root
from proofs_checks.kit.prover import Claim
from proofs_checks.kit.scan import Move, Scan
from proofs_checks.kit.sources import WHOLE, constructed, evidence, sampled
from proofs_checks.kit.symbols import MORE, A, loss, n, shortest
from proofs_checks.kit.vectors import Vectors, in_space, norm

delta = sympy.Symbol("Δ", positive=True)
error, first_error, new_error = sympy.symbols("error first_error new_error", nonnegative=True)
"""‖μ* − g‖: at the present point, at the first point, and after a change or a cut."""
since_change = sympy.Symbol("since_change", nonnegative=True)
"""The points so far in the present true segment."""

AT_A_CHANGE = [since_change >= shortest, error + new_error >= delta]


def real_steps(vectors, farthest=None):
    """A change comes before a cut at the same place, so its error is still against the old g."""
    mu, g = vectors.mu, kcp.project(vectors.mu, vectors.tau)
    for event, i in vectors.events():
        free = {"change": mu[i] - g[i - 1], "cut": mu[i] - g[i]}.get(event)
        name = "farthest change" if (event, i) == ("change", farthest) else event
        yield name, {} if free is None else {new_error: norm(free)}


def real_constants(case, vectors):
    return {
        shortest: min(vectors.truth.lengths),
        delta: root(case.model.delta_min_squared),
        first_error: norm(vectors.mu[0] - kcp.project(vectors.mu, vectors.tau)[0]),
    }


# Lemma 6.2

surplus = sympy.Symbol("surplus", real=True)
"""The true changes passed, less the cuts passed."""

TOO_FEW = Scan(
    start={A: 0, error: first_error, since_change: 0, surplus: 0},
    moves={
        "point": Move({A: A + error**2, since_change: since_change + 1}),
        "change": Move(
            {error: new_error, since_change: 0, surplus: surplus + 1}, AT_A_CHANGE, [new_error]
        ),
        "cut": Move({error: new_error, surplus: surplus - 1}, free=[new_error]),
    },
    at_the_end=[since_change >= shortest, surplus >= 1],
)


def lemma_6_2(factor):
    """The goal is what it costs to merge two true segments. The invariant has three parts.

    - With no more cuts than changes, a further change would reach the goal: the error after it is
      at least Δ less the present one, for a whole true segment.
    - With one change to spare, the goal will be reached if no cut comes early in this segment. If
      one does come, A has its share of the goal so far, which keeps the first part true.
    - With two to spare, it has been reached.
    """
    goal = factor * n * bounds.lemma_6_2(lambda_min=shortest / n, delta_squared=delta**2)
    # What A will be, if no cut comes before this true segment has its least length.
    ahead = A + Max(shortest - since_change, 0) * error**2
    on_course = A * shortest >= goal * Min(since_change, shortest)
    invariant = And(
        Implies(surplus >= 0, ahead + shortest * Max(delta - error, 0) ** 2 >= goal),
        Implies(surplus >= 1, (ahead >= goal) & on_course),
        Implies(surplus >= 2, A >= goal),
    )
    return TOO_FEW.claims(invariant, A >= goal)


@evidence(WHOLE)
def test_lemma_6_2__proved_whole(audit):
    """By a scan that counts the true changes less the cuts: for every n, D* and τ."""
    audit.proves_all(lemma_6_2(1), false={"1% more": lemma_6_2(MORE)})


@evidence(constructed(equal_steps), sampled(in_space, 30))
def test_lemma_6_2__encoding(audit, case):
    vectors = Vectors.of(case)
    if (lost := vectors.truth.n_segments - case.tau.n_segments) > 0:
        last = TOO_FEW.replay(real_constants(case, vectors), real_steps(vectors))
        audit.equal(last[A], case.terms.A)
        audit.equal(last[surplus], lost)


# Lemma 6.3

since_cut, since_farthest, passed = sympy.symbols(
    "since_cut since_farthest passed", nonnegative=True
)
"""The farthest change has no cut nearer than the loss, and ``passed`` is 1 once it is behind."""

FARTHEST = Scan(
    start={
        A: 0,
        error: first_error,
        since_change: 0,
        since_cut: loss,
        since_farthest: 0,
        passed: 0,
    },
    moves={
        "point": Move(
            {
                A: A + error**2,
                since_change: since_change + 1,
                since_cut: since_cut + 1,
                since_farthest: since_farthest + 1,
            }
        ),
        "change": Move({error: new_error, since_change: 0}, AT_A_CHANGE, [new_error]),
        "farthest change": Move(
            {error: new_error, since_change: 0, since_farthest: 0, passed: 1},
            [*AT_A_CHANGE, since_cut >= loss],
            [new_error],
        ),
        "cut": Move(
            {error: new_error, since_cut: 0},
            [Implies(passed > 0, since_farthest >= loss)],
            [new_error],
        ),
    },
    at_the_end=[since_change >= shortest, passed > 0],
)


def lemma_6_3(factor):
    """The error is constant over a window on each side of the farthest change."""
    bound = bounds.lemma_6_3(n=n, lambda_min=shortest / n, loss=loss, delta_squared=delta**2)
    goal, window = factor * n * bound, Min(shortest, loss)
    ahead = A + Max(window - since_farthest, 0) * error**2
    invariant = And(
        A >= Min(since_change, since_cut) * error**2,
        Implies(passed > 0, (ahead >= goal) & (since_change <= since_farthest)),
    )
    return FARTHEST.claims(invariant, A >= goal)


@evidence(WHOLE)
def test_lemma_6_3__proved_whole(audit):
    """By a scan past the change that is farthest from any cut: for every n, D* ≥ 2 and τ."""
    audit.proves_all(lemma_6_3(1), false={"1% more": lemma_6_3(MORE)})


@evidence(constructed(equal_steps), sampled(in_space))
def test_lemma_6_3__encoding(audit, case):
    """With no cut the loss is infinite, and n does as well: the lemma caps it at nΛ."""
    vectors, size = Vectors.of(case), case.tau.n
    farthest = max(
        vectors.truth.change_points,
        key=lambda change: min((abs(change - cut) for cut in case.tau.change_points), default=0),
    )
    constants = real_constants(case, vectors) | {loss: min(d_inf_1(vectors.truth, case.tau), size)}
    audit.equal(FARTHEST.replay(constants, real_steps(vectors, farthest))[A], case.terms.A)


# Lemma B.1. The segment holds the two means u and w, and g is its own mean.

left, right = sympy.symbols("left right", nonnegative=True)
uu, uw, ww, gu, gw, gg = sympy.symbols("⟨u|u⟩ ⟨u|w⟩ ⟨w|w⟩ ⟨g|u⟩ ⟨g|w⟩ ⟨g|g⟩", real=True)
sum_of_squares = sympy.Symbol("Σ‖μ−g‖²", real=True)

TWO_MEANS = Scan(
    start={sum_of_squares: 0, left: 0, right: 0},
    moves={
        "u": Move({sum_of_squares: sum_of_squares + uu - 2 * gu + gg, left: left + 1}),
        "w": Move({sum_of_squares: sum_of_squares + ww - 2 * gw + gg, right: right + 1}),
    },
    # (left + right)·g = left·u + right·w, in its products with u, w and g.
    at_the_end=[
        left + right >= 1,
        Eq((left + right) * gu, left * uu + right * uw),
        Eq((left + right) * gw, left * uw + right * ww),
        Eq((left + right) * gg, left * gu + right * gw),
    ],
)


def eq_b_3(factor):
    invariant = Eq(sum_of_squares, left * (uu - 2 * gu + gg) + right * (ww - 2 * gw + gg))
    formula = bounds.lemma_b_1(left, right, jump_squared=uu - 2 * uw + ww)
    return TWO_MEANS.claims(invariant, Eq(sum_of_squares, factor * formula))


@evidence(WHOLE)
def test_lemma_b_1__proved_whole(audit):
    """Eq. (B.3) by a scan of the segment, in any dimension; and Eq. (B.4) from it."""
    audit.proves_all(eq_b_3(1), false={"1% more in Eq. (B.3)": eq_b_3(MORE)})

    a, b, p, q, jump2 = sympy.symbols("a b p q jump²", positive=True)
    exact = bounds.lemma_b_1(a, b, jump_squared=jump2)
    bound = bounds.lemma_b_1_lower(a, b, true_left=p, true_right=q, jump_squared=jump2)
    false = {
        "1% more, with less of the left": (exact >= bound * MORE) | (a * q >= b * p),
        "1% more, with less of the right": (exact >= bound * MORE) | (a * q <= b * p),
    }
    audit.proves(Claim([a <= p, b <= q], exact >= bound), false=false)


@evidence(sampled(in_space))
def test_lemma_b_1__encoding(audit, case):
    vectors = Vectors.of(case)
    start, change, stop = vectors.truth.boundaries[:3]
    u, w, g = vectors.mu[start], vectors.mu[change], vectors.mu[start:stop].sum(axis=0) / F(stop)
    constants = {uu: u @ u, uw: u @ w, ww: w @ w, gu: g @ u, gw: g @ w, gg: g @ g}
    steps = [("u" if i < change else "w", {}) for i in range(start, stop)]
    audit.equal(TWO_MEANS.replay(constants, steps)[sum_of_squares], case.split.segment(0, stop).A)
