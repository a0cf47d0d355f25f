"""The heart of Lemma 3.1 and the upper half of Proposition 3.1, for every n and every count."""

from fractions import Fraction as F

import numpy as np
import sympy
from sympy import And, Eq, Implies, Max, Min, Or

from kcp_ref import Segmentation, losses
from kcp_ref.theory import bounds, sharp
from proofs_checks.kit.instances import from_lengths
from proofs_checks.kit.prover import AnySegmentation, Claim
from proofs_checks.kit.scan import Move, Scan
from proofs_checks.kit.sources import PROVED, evidence, sampled
from proofs_checks.kit.symbols import LESS, loss, n, shortest


def moved_a_little(rng, extra=0):
    """Each change moves by less than half of the shortest segment, and more may be added."""
    first = from_lengths(rng.integers(3, 30, rng.integers(2, 8)).tolist())
    reach = (min(first.lengths) - 1) // 2
    cuts = [cut + rng.integers(-reach, reach + 1) for cut in first.change_points]
    cuts += rng.integers(1, first.n, rng.integers(extra + 1)).tolist()
    return first, Segmentation([0, *sorted(set(cuts)), first.n])


# Lemma 3.1. The scan goes from one change of τ¹ to the next, whose partner is the nearest in τ².

change, partner, next_change, next_partner = sympy.symbols("t p t′ p′", real=True)
skipped, skips = sympy.symbols("skipped skips", real=True)
"""How far the partner's index is ahead of the change's, and what a move adds to that."""
paired, apart = sympy.symbols("d∞⁽³⁾ apart", nonnegative=True)
"""The largest distance between changes of the same index so far, and the next such distance."""


def partners(is_near):
    given = [
        is_near,
        next_change >= change + shortest,
        abs(next_change - next_partner) <= loss,
        # τ² is in order, so a later partner has a larger index.
        Implies(next_partner > partner, skips >= 0),
        Implies(Eq(skipped + skips, 0), Eq(apart, abs(next_change - next_partner))),
    ]
    updates = {
        change: next_change,
        partner: next_partner,
        skipped: skipped + skips,
        paired: Max(paired, apart),
    }
    free = [next_change, next_partner, skips, apart]
    return Scan(dict.fromkeys(updates, 0), {"change": Move(updates, given, free)}, at_the_end=[])


@evidence(PROVED)
def test_lemma_3_1__proved(audit):
    """If d∞⁽¹⁾(τ¹, τ²) is under half of τ¹'s shortest segment, the last change of τ¹ has a partner
    of no smaller index. If the two indices are equal, then d∞⁽³⁾ ≤ d∞⁽¹⁾."""
    conclusion = (skipped >= 0) & Implies(Eq(skipped, 0), paired <= loss)
    invariant = conclusion & (abs(change - partner) <= loss)
    false = {"≤ for <": partners(2 * loss <= shortest).claims(invariant, conclusion)}
    audit.proves_all(partners(2 * loss < shortest).claims(invariant, conclusion), false=false)


@evidence(sampled(lambda rng: moved_a_little(rng, extra=2)))
def test_lemma_3_1__encoding(audit, pair):
    (a, b), steps, index = pair, [], 0
    for i, cut in enumerate(a.change_points, start=1):
        nearest = 1 + int(np.abs(np.array(b.change_points) - cut).argmin())
        free = {next_change: cut, next_partner: b.boundaries[nearest], skips: nearest - index - 1}
        steps.append(("change", free | {apart: abs(cut - b.boundaries[i])}))
        index = nearest
    constants = {loss: losses.d_inf_1(a, b), shortest: min(a.lengths)}
    last = partners(2 * loss < shortest).replay(constants, steps)
    audit.holds(a.n_segments + last[skipped] <= b.n_segments)
    if a.n_segments == b.n_segments:
        audit.equal([last[skipped], last[paired]], [0, losses.d_inf_3(a, b)])


# Proposition 3.1. Keeping only the matching pairs in Eq. (B.1) bounds d_F² from above.

total, count = sympy.symbols("total count", nonnegative=True)
before, after = sympy.symbols("before after", real=True)
"""How far the two ends of a segment of τ¹ have moved in τ²."""
length = sympy.Symbol("length", positive=True)

added = sympy.Symbol("added", nonnegative=True)
"""2·(1 − overlap²/(the product of the two lengths)), for one pair."""

ONE_PAIR = added * length <= 2 * (abs(before) + abs(after))

PAIRS = Scan(
    start={total: 0, count: 0, before: 0},
    moves={
        "segment": Move(
            {total: total + added, count: count + 1, before: after},
            [length >= shortest, abs(after) <= loss, ONE_PAIR],
            [length, after, added],
        )
    },
    at_the_end=[count >= 1, Eq(before, 0)],
)


def prove_one_pair(audit):
    overlap = length + Min(after, 0) - Max(before, 0)
    step = ONE_PAIR.subs(added, 2 * (1 - overlap**2 / (length * (length + after - before))))
    given = [2 * abs(before) < length, 2 * abs(after) < length]
    audit.proves(Claim(given, step), false={"1% less for one pair": step.lhs <= step.rhs * LESS})


def upper_bound(formulas, factor):
    bound = formulas.proposition_3_1_upper(AnySegmentation(n, count, shortest), loss)
    so_far = total * shortest <= 4 * (count - 1) * loss + 2 * abs(before)
    at_the_start = And(Eq(count, 0), Eq(total, 0), Eq(before, 0))
    invariant = (abs(before) <= loss) & Or(at_the_start, (count >= 1) & so_far)
    return PAIRS.claims(invariant, total <= factor * bound)


@evidence(PROVED)
def test_proposition_3_1__proved_upper(audit):
    """By a scan of the matching pairs, their terms in Eq. (B.1) give the upper bound."""
    prove_one_pair(audit)
    audit.proves_all(upper_bound(bounds, 1), false={"3.9 for 12": upper_bound(bounds, F(39, 120))})


@evidence(PROVED)
def test_sharp_proposition_3_1__proved_upper(audit):
    """The scan of Proposition 3.1 gives our upper bound too."""
    prove_one_pair(audit)
    audit.proves_all(upper_bound(sharp, 1), false={"1% less": upper_bound(sharp, LESS)})


@evidence(sampled(moved_a_little))
def test_proposition_3_1__encoding(audit, pair):
    a, b = pair
    steps = []
    for s, t, p, q in zip(a.segments, b.segments, a.lengths, b.lengths, strict=True):
        overlap = min(s.stop, t.stop) - max(s.start, t.start)
        term = 2 * (1 - F(overlap**2, p * q))
        steps.append(("segment", {length: p, after: t.stop - s.stop, added: term}))
    last = PAIRS.replay({loss: losses.d_inf_1(a, b), shortest: min(a.lengths)}, steps)
    audit.equal(last[count], a.n_segments)
    audit.holds(losses.frobenius_squared(a, b) <= last[total])
