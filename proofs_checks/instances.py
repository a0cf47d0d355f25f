"""Inputs for the checks, built to meet the hypotheses and held in exact arithmetic."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, product
from typing import Any

import numpy as np
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref import Segmentation, kernels, segmentations
from kcp_ref.exact import sqrt
from kcp_ref.theory import Decomposition, Finite, Model, decompose

Pair = tuple[Segmentation, Segmentation]

# For each kernel, the values that its laws may take.
SUPPORTS: list[tuple[kernels.Kernel, list[Any]]] = [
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
    x: Any
    split: Decomposition
    tau: Segmentation

    @property
    def terms(self) -> Any:
        return self.split.terms(self.tau)

    @property
    def m_n(self) -> Fraction:
        return root(self.split.m_n_squared)


def case(means: Any, noise: Any, tau: list[int]) -> Case:
    """A case under the linear kernel, written out by hand."""
    model, x = Model.of_means(means), np.add(means, noise)
    return Case(model, x, decompose(model, x), Segmentation(tau))


def root(square: Any) -> Fraction:
    """A square root to 60 digits."""
    return sqrt(max(Fraction(square), Fraction(0)))


def from_lengths(lengths: list[int]) -> Segmentation:
    return Segmentation([0, *accumulate(lengths)])


# Every instance of one size n


def all_pairs(n: int) -> Iterator[Pair]:
    return product(segmentations(n), segmentations(n))


def all_equal_count_pairs(n: int) -> Iterator[Pair]:
    return ((a, b) for a in segmentations(n) for b in segmentations(n, a.n_segments))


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
        yield from _with_every_tau(model, noise)


def _with_every_tau(model: Model, x: Any) -> Iterator[Case]:
    split = decompose(model, x)
    return (Case(model, x, split, tau) for tau in segmentations(model.n))


# Strategies


@st.composite
def any_segmentation(draw: st.DrawFn, n: int, most: int = 9) -> Segmentation:
    cuts = draw(st.sets(st.integers(1, n - 1), max_size=most - 1)) if n > 1 else set()
    return Segmentation([0, *sorted(cuts), n])


@st.composite
def any_pairs(draw: st.DrawFn, longest: int = 10**6) -> Pair:
    n = draw(st.integers(8, longest))
    return draw(any_segmentation(n)), draw(any_segmentation(n))


@st.composite
def close_pairs(draw: st.DrawFn, parts: int = 2) -> Pair:
    """Equally many segments, with each change moved by less than 1/``parts`` of the shortest."""
    first = from_lengths(draw(st.lists(st.integers(parts + 1, 400), min_size=2, max_size=6)))
    reach = (min(first.lengths) - 1) // parts
    moved = [cut + draw(st.integers(-reach, reach)) for cut in first.change_points]
    return first, Segmentation.from_change_points(moved, first.n)


@st.composite
def models(draw: st.DrawFn, supports: Any = SUPPORTS) -> Model:
    """Finite laws under a real kernel. Neighbouring laws lean to opposite ends of the support."""
    kernel, support = draw(st.sampled_from(supports))
    lengths = draw(st.lists(st.integers(1, 6), min_size=2, max_size=4))
    laws = []
    for i in range(len(lengths)):
        weights = [draw(st.integers(0, 2)) for _ in support]
        weights[-(i % 2)] += 9
        laws.append(Finite(support, [Fraction(w, sum(weights)) for w in weights]))
    return Model(kernel, laws, from_lengths(lengths), exact=True)


@st.composite
def cases(draw: st.DrawFn, shape: str = "any", supports: Any = SUPPORTS) -> Case:
    """A model, any sample on its support, and a τ: any, with fewer segments than τ*, or as many."""
    model = draw(models(supports))
    law, n, d_star = model.laws[0], model.n, model.tau_star.n_segments
    assert isinstance(law, Finite)
    x = draw(st.lists(st.sampled_from(law.values), min_size=n, max_size=n))
    if shape == "as many":
        cuts = draw(st.permutations(range(1, n)))[: d_star - 1]
        tau = Segmentation([0, *sorted(cuts), n])
    else:
        tau = draw(any_segmentation(n, d_star - 1 if shape == "fewer" else 9))
    return Case(model, x, decompose(model, x), tau)


def risk(instance: Case, tau: Segmentation) -> Fraction:
    """The literal Eq. (2.1)."""
    return Fraction(kcp.risk_from_gram(instance.model.kernel.exact_gram(instance.x), tau))


def chance(law: Iterable[tuple[Any, Any]], event: Callable[[Any], bool]) -> Any:
    """The probability of an event, under a law listed as (probability, outcome)."""
    return sum(p for p, outcome in law if event(outcome))


def coins(bias: Fraction, half: int) -> Model:
    """±1 coins under the linear kernel, with the mean −bias on one half and +bias on the other."""
    up = (1 + bias) / 2
    laws = [Finite([-1, 1], [up, 1 - up]), Finite([-1, 1], [1 - up, up])]
    return Model(kernels.Linear(), laws, Segmentation([0, half, 2 * half]))
