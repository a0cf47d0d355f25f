"""Where a check's instances come from.

A check is a function ``test_<statement>[__aspect](audit, case)`` that reads like the statement: it
takes an instance that meets the hypothesis, and asserts the conclusion through ``audit``. The
decorator `evidence` names its sources, and makes it a test.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import count, islice

import hypothesis
import numpy as np
from hypothesis.strategies import SearchStrategy

from proofs_checks.kit import audit as kinds
from proofs_checks.kit.audit import Audit
from proofs_checks.kit.prover import on_symbols

Run = Callable[..., float]
"""Runs the check on one instance, and says how far from tight it was."""

_ROUNDS = 20


@dataclass(frozen=True)
class Source:
    """One kind of evidence: how to feed a check, and how many instances it must count."""

    kind: str
    feed: Callable[[Audit, Run], object]
    needed: int


def exhaustive(cases: Callable[[int], Iterable[object]], up_to: int, needed: int = 100) -> Source:
    """Every ``cases(n)`` for n ≤ ``up_to``. The deep profile goes on into larger n."""

    def feed(audit: Audit, run: Run) -> None:
        smaller = [run(case) for n in range(1, up_to + 1) for case in cases(n)]
        larger = (case for n in count(up_to + 1) for case in cases(n))
        for case in islice(larger, len(smaller) * (audit.scale - 1)):
            run(case)

    return Source("exhaustive", feed, needed)


def constructed(cases: Callable[[], Iterable[object]]) -> Source:
    """Instances built to attain a bound, or to come near it."""
    return Source("constructed", lambda audit, run: [run(case) for case in cases()], 1)


def sampled(draw: Callable[[np.random.Generator], object], number: int = 20) -> Source:
    """Seeded instances, larger than Hypothesis likes to make."""

    def feed(audit: Audit, run: Run) -> None:
        rng = audit.rng()
        for _ in range(number * audit.scale):
            run(draw(rng))

    return Source("sampled", feed, number // 4)


def searched(strategy: SearchStrategy[object], examples: int = 60) -> Source:
    """Instances from Hypothesis, steered towards tightness. List it last among the sources.

    What Hypothesis draws changes with its version. So a check that has not yet met enough
    instances, or refuted its false variants, gets further rounds before it is failed as empty.
    """
    kind, needed = "Hypothesis", examples // 4

    def feed(audit: Audit, run: Run) -> None:
        for seed in audit.rng().integers(2**32, size=_ROUNDS).tolist():

            @hypothesis.seed(seed)
            @hypothesis.settings(
                max_examples=examples * audit.scale,
                derandomize=False,
                database=None,
                deadline=None,
                suppress_health_check=list(hypothesis.HealthCheck),
            )
            @hypothesis.given(strategy)
            def explore(case: object) -> None:
                hypothesis.target(-run(case))

            explore()
            if audit.found.instances[kind] >= needed and all(audit.found.variants.values()):
                break

    return Source(kind, feed, needed)


def tail_sums(cases: Callable[[int], Iterable[object]], rounds: int, needed: int) -> Source:
    """Probabilities over every outcome, in the settings ``cases(1)`` to ``cases(rounds)``."""

    def feed(audit: Audit, run: Run) -> None:
        for i in range(1, rounds * audit.scale + 1):
            for case in cases(i):
                run(case)

    return Source("exact tails", feed, needed)


def _once(audit: Audit, run: Run) -> None:
    run()


def _once_on_symbols(audit: Audit, run: Run) -> None:
    with on_symbols():
        run()


PROVED = Source(kinds.PROVED, _once_on_symbols, 1)
WHOLE = Source(kinds.WHOLE, _once_on_symbols, 1)
COMPARED = Source(kinds.COMPARED, _once_on_symbols, 1)
SYMBOLIC = Source("SymPy", _once_on_symbols, 1)
EXAMPLE = Source("worked example", _once, 1)
COUNTEREXAMPLE = Source("counterexample", _once, 1)
MONTE_CARLO = Source("Monte Carlo", _once, 12)


def evidence(*sources: Source) -> Callable[[Callable[..., None]], Callable[[Audit], None]]:
    """Turn a check into a test, which feeds it from each source in turn."""

    def decorate(check: Callable[..., None]) -> Callable[[Audit], None]:
        def test(audit: Audit) -> None:
            for source in sources:
                before = audit.found.instances.setdefault(source.kind, 0)
                source.feed(audit, partial(audit.run, source.kind, check))
                met = audit.found.instances[source.kind] - before
                assert met >= source.needed, f"{source.kind}: {met} of {source.needed} instances"
            audit.conclude()

        test.__doc__ = check.__doc__
        vars(test).update(sources=sources, check=check)
        return test

    return decorate
