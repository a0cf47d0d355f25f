"""What a check may assert, and the record of what it saw.

A check cannot pass by being empty. It must count enough instances, and an inequality comes with
false variants, a little stronger or short of a symbol, which some instance must refute.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import sympy

from kcp_ref.inputs.types import Number
from proofs_checks.kit import prover
from proofs_checks.kit.describing import in_full, in_words, symbols_of
from proofs_checks.kit.prover import Claim

ROUNDING = Fraction(1, 10**45)
"""Roots and exponentials are taken to 60 digits, so an equality may miss by less than this."""

DEEP = 20
"""How many times more instances the deep profile takes."""

CONFIDENCE = 0.999

FARTHEST_VARIANT = 100
"""Refuting a bound that is stronger than the true one by more than this factor shows nothing."""

PROVED, WHOLE, COMPARED = "proved", "proved whole", "compared"
BY_Z3 = (PROVED, WHOLE, COMPARED)
"""A step of a statement's proof; all of it; and a relation between formulas, which is no step."""


@dataclass
class Findings:
    """What one check has seen, in plain values that can pass between processes."""

    instances: dict[str, int] = field(default_factory=dict)
    """How many of each kind of evidence met the hypothesis."""
    ranges: dict[str, list[float]] = field(default_factory=dict)
    """The least and the greatest value that each symbol took."""
    ratio: float | None = None
    """The observed value over its bound, where that came nearest to 1."""
    tightest: str = ""
    """The instance that gave `ratio`."""
    variants: dict[str, bool] = field(default_factory=dict)
    """Each false variant, and whether it has been refuted."""
    not_implied: dict[str, bool] = field(default_factory=dict)
    """The same for the stronger claims of a proved step. They may be true for other reasons."""


def gap(ratio: float) -> float:
    """How far a ratio is from 1, the same for an upper bound as for a lower."""
    return round(abs(math.log(ratio)), 12)


class Audit:
    """The means by which a check asserts its conclusion."""

    def __init__(self, deep: bool = False) -> None:
        self.deep = deep
        self.scale = DEEP if deep else 1
        self.found = Findings()
        self._kind = ""
        self._count = 0
        self._ratios: list[float] = []
        self._symbols: dict[str, Number] = {}

    def rng(self) -> np.random.Generator:
        """The same stream on every default run, and a fresh one on a deep run."""
        seed = np.random.SeedSequence(None if self.deep else 0)
        print(f"seed: {seed.entropy}")
        return np.random.default_rng(seed)

    def on(self, instance: object, **symbols: Number) -> None:
        """Name the instance, where the check makes its own."""
        self._instance, self._symbols = instance, symbols

    def at_most(self, observed: Number, bound: Number, *, false: Mapping[str, Number]) -> None:
        """Assert observed ≤ bound. ``false`` names smaller bounds, which are to be refuted."""
        assert observed <= bound + ROUNDING, f"{observed} > {bound}"
        for name, variant in false.items():
            near = bound <= variant * FARTHEST_VARIANT
            self.refutes(name, near and observed > variant + ROUNDING)
        self._inequality(observed, bound, false)

    def at_least(self, observed: Number, bound: Number, *, false: Mapping[str, Number]) -> None:
        """Assert observed ≥ bound. ``false`` names larger bounds, which are to be refuted."""
        assert observed >= bound - ROUNDING, f"{observed} < {bound}"
        for name, variant in false.items():
            near = variant <= bound * FARTHEST_VARIANT
            self.refutes(name, near and observed < variant - ROUNDING)
        self._inequality(observed, bound, false)

    def equal(self, first: object, *others: object) -> None:
        """Assert that all the values are equal. SymPy expressions must simplify to each other."""
        for other in others:
            if isinstance(first, sympy.Basic) or isinstance(other, sympy.Basic):
                difference = sympy.sympify(first) - other
                assert sympy.simplify(sympy.expand(difference)) == 0, f"{first} != {other}"
            elif isinstance(first, Fraction) and isinstance(other, Fraction | int):
                assert abs(first - other) <= ROUNDING, f"{first} != {other}"
            else:
                assert np.array_equal(np.array(first), np.array(other)), f"{first} != {other}"
        self._count = 1

    def holds(self, claim: object) -> None:
        """Assert a claim that is neither an equation nor a bound on a positive quantity."""
        assert claim is True or claim is np.True_ or claim is sympy.true, claim
        self._count = 1

    def refutes(self, variant: str, here: object) -> None:
        """Record whether this instance refutes a false variant. Some instance must."""
        self.found.variants[variant] = self.found.variants.get(variant, False) or bool(here)

    def rarely(
        self, ratios: Sequence[float], allowed: float, *, false: Mapping[str, Sequence[bool]]
    ) -> None:
        """Assert that a trial's observed value exceeds its bound with probability ≤ ``allowed``.

        ``ratios`` are the one over the other, in independent trials. The upper confidence limit
        must be within the allowance, so too few trials fail the check. ``false`` says in which
        trials each variant failed, and it is refuted if its lower limit is above the allowance.
        """
        failures = sum(ratio > 1 for ratio in ratios)
        assert upper_limit(failures, len(ratios)) <= allowed, f"{failures} of {len(ratios)} failed"
        assert max(ratios) > 0, "every trial observed 0, which any bound allows"
        for name, failed in false.items():
            self.refutes(name, lower_limit(sum(failed), len(failed)) > allowed)
        self._ratios.append(max(ratio for ratio in ratios if ratio <= 1))
        self._count = len(ratios)

    def proves(self, claim: Claim, *, false: Mapping[str, Claim | sympy.Basic]) -> None:
        """Assert a claim for all values, that its hypotheses can be met, and that variants fail.

        A variant is a whole claim, or another conclusion from the same hypotheses.
        """
        stronger = {
            name: {"it": each if isinstance(each, Claim) else Claim(claim.given, each)}
            for name, each in false.items()
        }
        self.proves_all({"the claim": claim}, false=stronger)

    def proves_all(
        self, claims: Mapping[str, Claim], *, false: Mapping[str, Mapping[str, Claim]]
    ) -> None:
        """The same for all the claims of one proof. Of each variant's claims, one must fail."""
        assert self._kind in BY_Z3, "only a check that is marked PROVED or WHOLE may prove"
        assert false, "a proof needs a stronger claim to refute"
        assert any(claim.then.free_symbols for claim in claims.values()), "SymPy left z3 nothing"
        for name, claim in claims.items():
            values = prover.where_it_fails(claim)
            assert values is None, f"z3 found that {name} fails at {values}"
            assert prover.has_counterexample(Claim(claim.given, sympy.false)), (
                f"nothing meets {name}"
            )
        for name, variant in false.items():
            changed = [each for each in variant.values() if each not in claims.values()]
            assert any(each.symbols for each in changed), "a variant must differ, and have a symbol"
            self.found.not_implied[name] = any(map(prover.has_counterexample, changed[::-1]))
            assert self.found.not_implied[name], f"the stronger claim {name!r} follows too"
        self._proofs += 1

    def run(self, kind: str, check: Callable[..., None], *case: object) -> float:
        """Run one instance, count it if it met the hypothesis, and return its least `gap`."""
        self._kind, self._count, self._proofs, self._ratios = kind, 0, 0, []
        self.on(case[0] if case else None)
        try:
            check(self, *case)
        except AssertionError as error:
            if self._instance is not None or self._symbols:
                error.add_note(f"on {in_full(self._instance, self._symbols)}")
            raise
        count = min(self._proofs, 1) if kind in BY_Z3 else self._count
        self.found.instances[kind] = self.found.instances.get(kind, 0) + count
        if count:
            self._record()
        return min(map(gap, self._ratios), default=100.0)

    def conclude(self) -> None:
        """Fail a check that left a false variant standing."""
        standing = [name for name, refuted in self.found.variants.items() if not refuted]
        assert not standing, f"nothing refuted the false variants {standing}"

    def _inequality(self, observed: Number, bound: Number, false: Mapping[str, Number]) -> None:
        assert false, "an inequality needs a false variant"
        # 0 ≤ 0 and x ≤ ∞ hold whatever the constants are, so they are not instances.
        if ROUNDING < max(math.fabs(observed), math.fabs(bound)) < math.inf:
            self._count = 1
            if min(observed, bound) > ROUNDING:
                self._ratios.append(float(observed / bound))

    def _record(self) -> None:
        found = self.found
        for symbol, value in (symbols_of(self._instance) | self._symbols).items():
            seen = [*found.ranges.get(symbol, []), float(value)]
            found.ranges[symbol] = [min(seen), max(seen)]
        for ratio in self._ratios:
            if found.ratio is None or gap(ratio) < gap(found.ratio):
                found.ratio, found.tightest = ratio, in_words(self._instance, self._symbols)


def upper_limit(failures: int, trials: int) -> float:
    """The Clopper–Pearson upper limit on a probability, one-sided, at `CONFIDENCE`."""
    low, high = 0.0, 1.0
    for _ in range(50):
        p = (low + high) / 2
        terms = (math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(failures + 1))
        low, high = (p, high) if sum(terms) > 1 - CONFIDENCE else (low, p)
    return high


def lower_limit(failures: int, trials: int) -> float:
    """The lower limit, likewise."""
    return 1 - upper_limit(trials - failures, trials)
