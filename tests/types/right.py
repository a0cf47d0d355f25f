"""A right program, which must both pass mypy --strict and run."""

from collections import deque
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

import kcp_ref as kcp
from kcp_ref import kernels, oracle, theory


def every_series() -> list[kcp.SeriesLike]:
    numbers: Iterable[float] = [0.0, 1.0]
    words: Sequence[str] = ["a", "b"]
    return [
        numbers, words, (0, 1), range(2), deque([0, 1]), iter("ab"), {"a": 0, "b": 1}.values(),
        [[0, 1], [1, 0]], [Fraction(1, 2), Fraction(1, 4)], [Decimal(0), Decimal(1)],
        [frozenset("a"), frozenset("b")], np.arange(2), np.eye(2), kcp.tables.nile(),
    ]  # fmt: skip


def solver(problem: oracle.Problem) -> kcp.Detection:
    return kcp.detect(problem.x, problem.kernel, **problem.arguments)


def shared(a: frozenset[str], b: frozenset[str]) -> int:
    return len(a & b)


def main() -> list[kcp.Number]:
    x = [0, 0, 6, 6]
    found = kcp.detect(x, "linear", penalty=Fraction(1, 2))
    forms: list[kcp.SegmentationLike] = [found, found.segmentation, [0, 2, 4], np.array([0, 2, 4])]
    rule: kcp.selection.Rule = "largest_drop"
    kernel = kernels.from_name(**kernels.to_dict(kernels.Gaussian(2, scales=[1])))
    terms = theory.terms_by_definition(x, np.ones(4), found)
    model = theory.Model(kernel, [theory.Normal(0, 1), theory.Normal(Fraction(1, 2))], found)
    return [
        *(kcp.detect(series, n_segments=2).risk for series in every_series()),
        *(kcp.losses.frobenius(tau, found) for tau in forms),
        kcp.detect(x, kernel, penalty=rule).criterion,
        kcp.detect([frozenset("a")], kernels.Custom(shared)).risk,
        (kcp.project(x, found) - kcp.projection_matrix(found) @ x).sum(),
        terms.psi / 2 + theory.decompose(model, model.sample(0)).terms(found).A,
        theory.bounds.lemma_6_2(lambda_min=model.tau_star.lambda_min, delta_squared=1),
        oracle.verify(x, kernel, found, n_segments=2).gap,
        oracle.check(solver, families=["ties"]).judged,
    ]


def without_casts(x: list[float]) -> list[float]:
    """What follows from the arguments needs no narrowing."""
    gaussian, laws = kernels.Gaussian(), [theory.Normal(0, 1)]
    found = kcp.detect(x, gaussian, penalty=1.0)
    return [
        kcp.detect(x).penalty * 2,
        kcp.detect(x, "linear", penalty="dimension_jump", min_size=1).penalty * 2,
        found.kernel.bandwidth or 0,
        kcp.detect(x, gaussian, n_segments=2).kernel.bandwidth or 0,
        oracle.verify(x, found.kernel, found, penalty=found.penalty).gap,
        oracle.Problem(x, gaussian, 2).x.mean(),
        oracle.Problem(x, "linear", penalty=1).x.shape[1],
        theory.Model(found.kernel, laws, [0, 4]).sample(0).mean(),
        theory.Model.asymptotic(found.kernel, laws, [], 4).sample(0).mean(),
        theory.Model.of_means(x).sample(0).mean(),
    ]
