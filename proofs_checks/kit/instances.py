"""Inputs for the checks, built to meet the hypotheses and held in exact arithmetic."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, product
from typing import Literal, TypeVar

import numpy as np
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref import Segmentation, kernels, segmentations
from kcp_ref.exact import sqrt
from kcp_ref.inputs.types import ArrayLike, Fractions, Number, Observation, Values
from kcp_ref.segmentation import SegmentationLike, as_segmentation
from kcp_ref.theory import Decomposition, Finite, Model, Terms, decompose

Pair = tuple[Segmentation, Segmentation]
Support = tuple[kernels.Kernel, list[Observation]]
Shape = Literal["any", "fewer"]
"""Whether τ is any segmentation, or has fewer segments than τ*."""

Outcome = TypeVar("Outcome")

# For each kernel, the values that its laws may take.
SUPPORTS: list[Support] = [
    (kernels.Linear(), [-2, 0, 1, 3]),
    (kernels.Linear(), [(0, 1), (2, -1), (-1, 3)]),
    (kernels.Gaussian(1.0), [0, 1, 3]),
    (kernels.Laplace(1.0), [(0, 0), (1, 1), (3, 0)]),
    (kernels.Polynomial(2), [-1, 0, 1, 2]),
    (kernels.ChiSquared(), [(1, 0), (0, 1), (Fraction(1, 4), Fraction(3, 4))]),
    (kernels.Energy(), [0, 1, 4]),
    (kernels.Cosine(), [(1, 0), (1, 1), (-1, 2)]),
    (kernels.Delta(), ["a", "b", "c"]),
    (kernels.Spectrum(2), ["aab", "abab", "bbb"]),
]


@dataclass(frozen=True)
class Case:
    """A model, a sample from it, and a segmentation to try."""

    model: Model
    x: Values
    split: Decomposition
    tau: Segmentation

    @property
    def terms(self) -> Terms:
        return self.split.terms(self.tau)

    @property
    def m_n(self) -> Fraction:
        return root(self.split.m_n_squared)


def case(means: ArrayLike, noise: ArrayLike, tau: SegmentationLike) -> Case:
    """A case under the linear kernel, written out by hand."""
    model, x = Model.of_means(means), np.add(means, noise)
    return Case(model, x, decompose(model, x), as_segmentation(tau))


def root(square: Number) -> Fraction:
    """A square root to 60 digits."""
    return sqrt(max(Fraction(square), Fraction(0)))


def fractions(values: ArrayLike | Iterable[object]) -> Fractions:
    exact: Fractions = np.array(values, dtype=object) * Fraction(1)
    return exact


def from_lengths(lengths: list[int]) -> Segmentation:
    return Segmentation([0, *accumulate(lengths)])


# Every instance of one size n


def all_pairs(n: int) -> Iterator[Pair]:
    return product(segmentations(n), segmentations(n))


def all_equal_count_pairs(n: int) -> Iterator[Pair]:
    return ((a, b) for a in segmentations(n) for b in segmentations(n, a.n_segments))


def all_close_pairs(parts: int) -> Callable[[int], Iterator[Pair]]:
    """Every pair with equal counts and a loss in (0, the shortest segment / ``parts``)."""

    def of_size(n: int) -> Iterator[Pair]:
        for a in segmentations(n, min_size=parts + 1):
            for b in segmentations(n, a.n_segments):
                if 0 < parts * kcp.losses.d_inf_1(a, b) < min(a.lengths):
                    yield a, b

    return of_size


def all_means(n: int) -> Iterator[Case]:
    """Every μ* in {0, 1, 3}^n with μ*_1 = 0 and a jump, with every τ, and no noise."""
    for rest in product([0, 1, 3], repeat=n - 1):
        if any(rest):
            yield from _with_every_tau(Model.of_means([0, *rest]), [0, *rest])


def all_samples(n: int) -> Iterator[Case]:
    """Every τ*, with μ* stepping between 0 and 1; every ε in {−2, −1, 2}^n; and every τ."""
    for truth in segmentations(n):
        means = np.repeat(np.arange(truth.n_segments) % 2, truth.lengths)
        model = Model.of_means(means)
        for noise in product([-2, -1, 2], repeat=n):
            yield from _with_every_tau(model, means + noise)


def all_noises(n: int) -> Iterator[Case]:
    """μ* = 0, with every ε in {−2, −1, 0, 2}^n and every τ."""
    model = Model.of_means([0] * n)
    for noise in product([-2, -1, 0, 2], repeat=n):
        yield from _with_every_tau(model, list(noise))


def as_good_as_truth(n: int) -> Iterator[Case]:
    """Those of `all_samples` whose τ has D* ≥ 2 segments and no more risk than τ*."""
    for each in all_samples(n):
        truth = each.model.tau_star
        right_count = each.tau.n_segments == truth.n_segments > 1
        if right_count and each.terms.psi <= each.split.terms(truth).psi:
            yield each


def _with_every_tau(model: Model, x: Values) -> Iterator[Case]:
    split = decompose(model, x)
    return (Case(model, x, split, tau) for tau in segmentations(model.n))


# Strategies


@st.composite
def any_segmentation(draw: st.DrawFn, n: int, most: int = 12) -> Segmentation:
    cuts = draw(st.sets(st.integers(1, n - 1), max_size=most - 1)) if n > 1 else set()
    return Segmentation([0, *sorted(cuts), n])


@st.composite
def any_pairs(draw: st.DrawFn, longest: int = 10**6) -> Pair:
    n = draw(st.integers(8, longest))
    return draw(any_segmentation(n)), draw(any_segmentation(n))


@st.composite
def close_pairs(draw: st.DrawFn, parts: int = 2) -> Pair:
    """Equally many segments, with each change moved by less than 1/``parts`` of the shortest."""
    first = from_lengths(draw(st.lists(st.integers(parts + 1, 400), min_size=2, max_size=12)))
    reach = (min(first.lengths) - 1) // parts
    moved = [cut + draw(st.integers(-reach, reach)) for cut in first.change_points]
    return first, Segmentation.from_change_points(moved, first.n)


@st.composite
def models(draw: st.DrawFn, supports: list[Support] = SUPPORTS) -> Model:
    """Finite laws under a real kernel. Neighbouring laws lean to opposite ends of the support."""
    kernel, support = draw(st.sampled_from(supports))
    lengths = draw(st.lists(st.integers(1, 6), min_size=2, max_size=4))
    weights = [[draw(st.integers(0, 2)) for _ in support] for _ in lengths]
    return _leaning(kernel, support, weights, lengths)


@st.composite
def cases(draw: st.DrawFn, shape: Shape = "any", supports: list[Support] = SUPPORTS) -> Case:
    """A model, any sample on its support, and a τ."""
    model = draw(models(supports))
    x = draw(st.lists(st.sampled_from(_support(model)), min_size=model.n, max_size=model.n))
    most = model.tau_star.n_segments - 1 if shape == "fewer" else 12
    return Case(model, x, decompose(model, x), draw(any_segmentation(model.n, most)))


def _leaning(
    kernel: kernels.Kernel, support: list[Observation], weights: list[list[int]], lengths: list[int]
) -> Model:
    laws = []
    for i, row in enumerate(weights):
        row[-(i % 2)] += 9
        laws.append(Finite(support, [Fraction(w, sum(row)) for w in row]))
    return Model(kernel, laws, from_lengths(lengths), exact=True)


def _support(model: Model) -> tuple[Observation, ...]:
    assert isinstance(model.laws[0], Finite)
    return model.laws[0].values


# Seeded instances with many segments


@cache
def _wide_model(index: int) -> Model:
    (kernel, support), rng = SUPPORTS[index], np.random.default_rng(index)
    d_star = 10 + index % 3
    weights = rng.integers(0, 3, (d_star, len(support))).tolist()
    return _leaning(kernel, support, weights, rng.integers(1, 5, d_star).tolist())


def wide_case(rng: np.random.Generator, shape: Shape = "any") -> Case:
    """10 to 12 true segments under a real kernel, any sample, and a τ of up to 14 segments."""
    return _wide_case(int(rng.integers(2**32)), shape)


@lru_cache(maxsize=64)
def _wide_case(seed: int, shape: Shape) -> Case:
    rng = np.random.default_rng(seed)
    model = _wide_model(int(rng.integers(len(SUPPORTS))))
    support = _support(model)
    x = [support[i] for i in rng.integers(len(support), size=model.n)]
    most = model.tau_star.n_segments - 1 if shape == "fewer" else 14
    cuts = rng.permutation(np.arange(1, model.n))[: most - 1 - rng.integers(6)]
    return Case(model, x, decompose(model, x), Segmentation([0, *sorted(cuts), model.n]))


def wide_case_with_fewer(rng: np.random.Generator) -> Case:
    return wide_case(rng, "fewer")


# Cases made from others


def fitted(instance: Case, *, n_segments: int | None = None, penalty: float | None = None) -> Case:
    """The case with an exact optimum for its τ, which is then no worse than τ*."""
    model, x = instance.model, instance.x
    tau = kcp.search.by_textbook(
        x, model.kernel, n_segments=n_segments, penalty=penalty, exact=True
    )
    return Case(model, x, instance.split, tau)


def with_true_count(instance: Case) -> Case:
    return fitted(instance, n_segments=instance.model.tau_star.n_segments)


def capped_loss(instance: Case) -> Fraction:
    """min(Λ, d∞⁽¹⁾(τ*, τ)/n)."""
    truth = instance.model.tau_star
    return min(truth.lambda_min, Fraction(kcp.losses.d_inf_1(truth, instance.tau)) / truth.n)


def risk(instance: Case, tau: Segmentation) -> Fraction:
    """The literal Eq. (2.1)."""
    return Fraction(kcp.risk_from_gram(instance.model.kernel.exact_gram(instance.x), tau))


def chance(law: Iterable[tuple[Fraction, Outcome]], event: Callable[[Outcome], bool]) -> Number:
    """The probability of an event, under a law listed as (probability, outcome)."""
    return sum(p for p, outcome in law if event(outcome))


def coins(bias: Fraction, length: int, d_star: int = 2, size: int = 1) -> Model:
    """Coins of ±``size`` under the linear kernel, with means of ∓``bias``·``size`` in turn."""
    up = (1 + bias) / 2
    laws = [Finite([-size, size], [up, 1 - up]), Finite([-size, size], [1 - up, up])]
    return Model(kernels.Linear(), (laws * d_star)[:d_star], from_lengths([length] * d_star))
