"""Our bound on ψ: E exp((A/3 − ψ)/(3M²)) ≤ e^D. docs/sharp.md has the proof, in five steps."""

import math
from fractions import Fraction as F
from itertools import product

import numpy as np
import sympy
from sympy import Eq

from kcp_ref.theory import bounds, decompose, sharp
from proofs_checks import test_concentration as concentration
from proofs_checks.kit import tails
from proofs_checks.kit.instances import coins
from proofs_checks.kit.prover import Claim
from proofs_checks.kit.sources import PROVED, constructed, evidence, sampled, tail_sums
from proofs_checks.kit.symbols import LESS, A, L, Q, d, level, m2, x
from proofs_checks.test_concentration import PSI, shortfall


def allowance(blocks, at):
    """What A/3 − ψ exceeds with probability at most e^(−x)."""
    values = {"a": blocks.a, "d": blocks.d, "x": at, "m_squared": blocks.block.m_squared}
    return blocks.a / 3 - sharp.psi_lower(**values)


def all_blocks():
    return tails.with_no_jump() + tails.with_a_jump()


@evidence(tail_sums(lambda i: product(all_blocks(), [tails.level(i)]), 8, needed=100))
def test_sharp_psi(audit, case):
    blocks, at = case
    audit.on(blocks, x=at)
    bound, m_squared = allowance(blocks, at), blocks.block.m_squared
    false = {
        "without D": 3 * at * m_squared,
        "without x": 3 * blocks.d * m_squared,
        "without M²": bound / m_squared,
    }
    audit.at_most(blocks.law(shortfall).upper_quantile(math.exp(-at)), bound, false=false)


@evidence(constructed(all_blocks))
def test_sharp_psi__step_of_the_exponential_moment(audit, blocks):
    """Gaussian noise of variance M² gives log √3 = 0.549 a segment, and fair coins nearly."""
    law = tails.Blocks(blocks.name, blocks.block, 1).law(shortfall)
    moment = law.probabilities @ np.exp(law.values / (3 * blocks.block.m_squared))
    audit.at_most(math.log(moment), 1, false={"e^(0.54·D) for e^D": 0.54})


def shortfall_of_coins(half, bias, ups_before, ups_after):
    """A/3 − ψ on one segment of coins of ±1, whose mean goes from −bias to bias halfway."""
    before, after = 2 * ups_before - half * (1 - bias), 2 * ups_after - half * (1 + bias)
    linear, quadratic = bias * (after - before), (before + after) ** 2 / (2 * half)
    return quadratic - 2 * linear - 4 * half * bias**2 / 3


@evidence(constructed(lambda: [(2_000, F(1, 5), 40.0), (12_000, F(1, 5), 240.0)]))
def test_sharp_psi__near_the_least_constant(audit, case):
    """A faint change in one long segment, with A near 9x/2, which is where the tail is heaviest."""
    half, bias, at = case
    terms = decompose(coins(bias, 3), [1, 1, -1, 1, -1, -1]).segment(0, 6)
    audit.equal(shortfall_of_coins(3, bias, 2, 1), shortfall(terms))

    audit.on(f"2 × {half:,} coins of bias {bias}, D = 1", x=at, n=2 * half)
    ups = np.arange(half + 1)
    choices = np.array(
        [math.lgamma(half + 1) - math.lgamma(k + 1) - math.lgamma(half - k + 1) for k in ups]
    )
    chances = np.exp(
        choices + ups * math.log((1 - bias) / 2) + ups[::-1] * math.log((1 + bias) / 2)
    )
    # The outcomes left out have a chance under 10⁻⁸ of the tail's, in all.
    kept = ups[chances > 1e-13 * math.exp(-at)]
    values = shortfall_of_coins(half, float(bias), kept[:, None], half - kept)
    law = tails.Distribution.of(values.ravel(), np.outer(chances[kept], chances[kept]).ravel())
    a = 2 * half * bias**2
    bound = a / 3 - sharp.psi_lower(a=a, d=1, x=at, m_squared=1)
    audit.at_most(law.upper_quantile(math.exp(-at)), bound, false={"2.8 for 3": bound * 28 / 30})


def law_in_the_disc(rng):
    angles, radii = rng.uniform(0, 2 * np.pi, 3), np.minimum(1, rng.uniform(0.5, 3, 3))
    values = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return (
        values,
        rng.dirichlet([4, 4, 4]),
        rng.normal(size=2) * rng.choice([0.1, 2]),
        rng.choice([0.5, 20]),
    )


@evidence(sampled(law_in_the_disc, 60))
def test_sharp_psi__step_of_the_gaussian_average(audit, case):
    """Steps 1 and 4: E K(v + G/√β) ≤ ‖v‖²/2 + 1/(2β), by Gauss–Hermite quadrature in the plane."""
    values, probabilities, v, beta = case
    audit.on(None, β=beta)
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    points = v + np.array(list(product(nodes, nodes))) / math.sqrt(beta)
    cumulants = np.log(np.exp(points @ (values - probabilities @ values).T) @ probabilities)
    average = cumulants @ np.outer(weights, weights).ravel() / (2 * np.pi)
    bound = v @ v / 2 + 1 / (2 * beta)
    audit.at_most(average, bound, false={"half the bound": bound / 2, "without 1/(2β)": v @ v / 2})


@evidence(PROVED)
def test_sharp_psi__proved_exponent(audit):
    """Step 5: at β = ℓ/2 and u = 2S/(3ℓ), the bracket is at least (A/3 − ψ)/3 − 1."""
    length, beta, share = sympy.symbols("ℓ β share", positive=True)
    # u is a share of S/ℓ, and ‖S‖² = ℓ·Q.
    u_dot_s, u_squared = share * Q, share**2 * Q / length
    cumulants = (length * u_squared + F(4, 9) * A) / 2 + length / (2 * beta)
    bracket = u_dot_s - F(2, 3) * L - cumulants - beta * u_squared / 2
    given = [Eq(2 * beta, length), Eq(3 * share, 2)]
    false = {
        "0.99 for 1": bracket >= (A / 3 - PSI) / 3 - LESS,
        "2.97 for 3": bracket >= (A / 3 - PSI) / (3 * LESS) - 1,
    }
    audit.proves(Claim(given, bracket >= (A / 3 - PSI) / 3 - 1), false=false)


@evidence(PROVED)
def test_sharp_psi__proved_markov(audit):
    """Where the exponent is at most D + x, as Markov's inequality makes likely, the bound holds."""
    bound = sharp.psi_lower(a=A, d=d, x=x, m_squared=m2)
    false = {
        "2.99·D for 3D": PSI >= bound + d * m2 / 100,
        "2.99·x for 3x": PSI >= bound + x * m2 / 100,
        "0.34·A for A/3": PSI >= bound + A / 150,
    }
    audit.proves(Claim([(A / 3 - PSI) / (3 * m2) <= d + x], PSI >= bound), false=false)


@evidence(concentration.FOR_PSI)
def test_sharp_lemma_6_9(audit, case):
    blocks, at = case
    audit.on(blocks, λ=at)
    values = {"a": blocks.a, "d": blocks.d, "level": at, "m_squared": blocks.block.m_squared}
    bound = blocks.a / 3 - sharp.lemma_6_9(**values)
    observed = blocks.law(shortfall).upper_quantile(3 * math.exp(-at * blocks.d))
    audit.at_most(observed, bound, false={"3λ for 3(λ + 1)": bound * at / (at + 1)})


@evidence(PROVED)
def test_sharp_lemma_6_9__proved(audit):
    """Our bound on ψ at x = λD gives this one, which gives the printed one."""
    ours, printed = (
        each.lemma_6_9(a=A, d=d, level=level, m_squared=m2) for each in (sharp, bounds)
    )
    given = [PSI >= sharp.psi_lower(a=A, d=d, x=level * d, m_squared=m2), level > 1]
    false = {
        "2.99·λ for 3λ": PSI >= ours + level * d * m2 / 100,
        "0.01 off the constant": PSI >= ours + d * m2 / 100,
        "0.34·A for A/3": PSI >= ours + A / 150,
    }
    audit.proves(Claim(given, (PSI >= ours) & (PSI >= printed)), false=false)
