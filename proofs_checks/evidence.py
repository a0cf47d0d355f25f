"""How a check is written, run and counted.

A check is a function ``test_<statement>[__aspect](audit, case)`` that reads like the statement: it
takes an instance that meets the hypothesis, and asserts the conclusion through ``audit``. The
decorator `evidence` says where the instances come from, and makes one test for each source.

A check cannot pass by being empty. It must count enough instances, and each inequality comes with
a false variant, which those same instances must refute.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, islice
from typing import Any

import hypothesis
import numpy as np
import pytest
import sympy

ROUNDING = Fraction(1, 10**45)
"""Roots and exponentials are taken to 60 digits, so an equality may miss by less than this."""

DEEP = 20
"""How many times more instances the deep profile takes."""

CONFIDENCE = 0.999

_ROUNDS = 20


@dataclass
class Audit:
    """What one check has seen."""

    deep: bool = False
    instances: int = 0
    slack: float | None = None
    """The least (right − left) / max(|left|, |right|) over the inequalities."""
    refuted: dict[str, bool] = field(default_factory=dict)
    counted: bool = False
    tightest: float = 2.0

    @property
    def scale(self) -> int:
        """The factor on the number of instances."""
        return DEEP if self.deep else 1

    def rng(self) -> np.random.Generator:
        """The same stream on every default run, and a fresh one on a deep run."""
        seed = np.random.SeedSequence(None if self.deep else 0)
        print(f"seed: {seed.entropy}")
        return np.random.default_rng(seed)

    def at_most(self, left: Any, right: Any, *, false: dict[str, Any]) -> None:
        """Assert left ≤ right. ``false`` names smaller right sides, which are to be refuted."""
        assert left <= right + ROUNDING, f"{left} > {right}"
        self._inequality(
            left, right, {name: left > bound + ROUNDING for name, bound in false.items()}
        )

    def at_least(self, left: Any, right: Any, *, false: dict[str, Any]) -> None:
        """Assert left ≥ right. ``false`` names larger right sides, which are to be refuted."""
        self.at_most(-left, -right, false={name: -bound for name, bound in false.items()})

    def equal(self, *values: Any) -> None:
        """Assert that all the values are equal. SymPy expressions must simplify to each other."""
        first, *others = values
        for other in others:
            if isinstance(first, sympy.Basic) or isinstance(other, sympy.Basic):
                assert sympy.simplify(sympy.expand(first - other)) == 0, f"{first} != {other}"
            elif isinstance(first, Fraction) and isinstance(other, Fraction | int):
                assert abs(first - other) <= ROUNDING, f"{first} != {other}"
            else:
                assert np.array_equal(first, other), f"{first} != {other}"
        self.counted = True

    def holds(self, claim: Any) -> None:
        """Assert a claim that is neither an equation nor a bound."""
        assert claim is True or claim is np.True_ or claim is sympy.true, claim
        self.counted = True

    def never_negative(self, expression: Any, *, false: dict[str, Any]) -> None:
        """Assert that SymPy can show ``expression`` ≥ 0, and that each false variant is < 0."""
        self.holds(sympy.factor(sympy.simplify(expression)).is_nonnegative)
        for name, variant in false.items():
            self.refutes(name, sympy.factor(sympy.simplify(variant)).is_negative is True)

    def refutes(self, variant: str, here: Any) -> None:
        """Record whether this instance refutes a false variant. Some instance must."""
        self.refuted[variant] = self.refuted.get(variant, False) or bool(here)

    def rarely(self, failures: list[bool], allowed: float, *, false: dict[str, list[bool]]) -> None:
        """Assert, with `CONFIDENCE`, that independent trials fail with probability ≤ ``allowed``.

        The upper end of the Clopper–Pearson interval must be within the allowance, so too few
        trials fail the check, as too many failures do.
        """
        upper = upper_limit(sum(failures), len(failures))
        assert upper <= allowed, f"{sum(failures)} of {len(failures)} trials failed"
        outcomes = {name: upper_limit(sum(f), len(f)) > allowed for name, f in false.items()}
        self._inequality(upper, allowed, outcomes)
        self.instances += len(failures) - 1

    def _inequality(self, left: Any, right: Any, outcomes: dict[str, Any]) -> None:
        assert outcomes, "an inequality needs a false variant"
        for name, outcome in outcomes.items():
            self.refutes(name, outcome)
        size = max(abs(left), abs(right))
        # 0 ≤ 0 and x ≤ ∞ hold whatever the constants are, so they are not instances.
        if ROUNDING < size < math.inf:
            slack = max(0.0, float((right - left) / size))
            self.slack = slack if self.slack is None else min(self.slack, slack)
            self.tightest, self.counted = min(self.tightest, slack), True

    def run(self, check: Callable[..., None], *case: Any) -> float:
        """Run one instance, count it if it met the hypothesis, and return its least slack."""
        self.counted, self.tightest = False, 2.0
        check(self, *case)
        self.instances += self.counted
        return self.tightest

    def conclude(self, needed: int) -> None:
        """Fail a check that saw too little to mean anything."""
        assert self.instances >= needed, f"only {self.instances} of {needed} instances were met"
        standing = [name for name, refuted in self.refuted.items() if not refuted]
        assert not standing, f"no instance refuted the false variants {standing}"


@dataclass(frozen=True)
class Source:
    """One kind of evidence: how to feed a check, and how many instances it must count."""

    kind: str
    feed: Callable[[Audit, Callable[..., None]], object]
    needed: int


def exhaustive(cases: Callable[[int], Iterable[Any]], up_to: int, needed: int = 100) -> Source:
    """Every ``cases(n)`` for n ≤ ``up_to``. The deep profile goes on into larger n."""

    def feed(audit: Audit, check: Callable[..., None]) -> None:
        for n in range(1, up_to + 1):
            for case in cases(n):
                audit.run(check, case)
        goal = audit.instances * audit.scale
        larger: Iterator[Any] = (case for n in count(up_to + 1) for case in cases(n))
        while audit.instances < goal:
            audit.run(check, next(larger))

    return Source("exhaustive", feed, needed)


def searched(strategy: Any, examples: int = 60) -> Source:
    """Instances from Hypothesis, steered towards the least slack.

    What Hypothesis draws changes with its version. So a check that has not yet met enough
    instances, or refuted its false variants, gets further rounds before it is failed as empty.
    """
    needed = examples // 4

    def feed(audit: Audit, check: Callable[..., None]) -> None:
        seeds = audit.rng().integers(2**32, size=_ROUNDS)
        for seed in seeds.tolist():

            @hypothesis.seed(seed)
            @hypothesis.settings(
                max_examples=examples * audit.scale,
                derandomize=False,
                database=None,
                deadline=None,
                suppress_health_check=list(hypothesis.HealthCheck),
            )
            @hypothesis.given(strategy)
            def explore(case: Any) -> None:
                hypothesis.target(-audit.run(check, case))

            explore()
            if audit.instances >= needed and all(audit.refuted.values()):
                break

    return Source("Hypothesis", feed, needed)


def tail_sums(cases: Callable[[int], Iterable[Any]], number: int, needed: int) -> Source:
    """Exact probabilities, for the first ``number`` of the settings ``cases(1)``, ``cases(2)``…"""

    def feed(audit: Audit, check: Callable[..., None]) -> None:
        for case in islice((c for i in count(1) for c in cases(i)), number * audit.scale):
            audit.run(check, case)

    return Source("exact tails", feed, needed)


def _once(kind: str, needed: int = 1) -> Source:
    return Source(kind, lambda audit, check: audit.run(check), needed)


SYMBOLIC = _once("SymPy")
EXAMPLE = _once("worked example")
COUNTEREXAMPLE = _once("counterexample")
MONTE_CARLO = _once("Monte Carlo", 16)


def evidence(*sources: Source) -> Callable[[Callable[..., None]], Any]:
    """Turn a check into one test for each source."""

    def decorate(check: Callable[..., None]) -> Any:
        @pytest.mark.parametrize("source", sources, ids=[s.kind.replace(" ", "_") for s in sources])
        def test(audit: Audit, source: Source) -> None:
            source.feed(audit, check)
            audit.conclude(source.needed)

        test.__doc__ = check.__doc__
        vars(test)["sources"] = sources
        return test

    return decorate


def upper_limit(failures: int, trials: int) -> float:
    """The Clopper–Pearson upper limit on a probability, one-sided, at `CONFIDENCE`."""
    low, high = 0.0, 1.0
    for _ in range(50):
        p = (low + high) / 2
        terms = (math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(failures + 1))
        low, high = (p, high) if sum(terms) > 1 - CONFIDENCE else (low, p)
    return high
