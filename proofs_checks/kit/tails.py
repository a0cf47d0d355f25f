"""Whole laws of L, Q and ψ, summed over every outcome, since sampling never meets a far tail.

"The term exceeds b with probability at most p" says that its upper p-quantile is at most b. So a
check compares that quantile with the bound, which says how near the bound is even where the term
cannot reach it. Probabilities are doubles: they are sums of positive terms, so nothing cancels.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from itertools import chain, combinations_with_replacement, product

import numpy as np

from kcp_ref import Segmentation, kernels
from kcp_ref.inputs.types import Floats, Number, Observation
from kcp_ref.theory import Finite, Model, Terms, decompose

_SAME_VALUE = 1e-9


@dataclass(frozen=True)
class Distribution:
    """A law on finitely many values, which are in increasing order."""

    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, values: Floats, probabilities: Floats) -> "Distribution":
        """From outcomes in any order, among which a value may recur."""
        order = np.argsort(values)
        firsts = np.flatnonzero(np.diff(values[order], prepend=-np.inf) > _SAME_VALUE)
        return cls(values[order][firsts], np.add.reduceat(probabilities[order], firsts))

    def plus(self, other: "Distribution") -> "Distribution":
        """The law of the sum of two independent variables."""
        sums = np.add.outer(self.values, other.values)
        return self.of(sums.ravel(), np.outer(self.probabilities, other.probabilities).ravel())

    def upper_quantile(self, allowed: float) -> float:
        """The least value that is exceeded with probability at most ``allowed``."""
        at_or_above = np.cumsum(self.probabilities[::-1])[::-1]
        return float(self.values[at_or_above > allowed][-1])


@dataclass(frozen=True)
class Blocks:
    """A τ of ``d`` segments, each of which holds an independent sample of the model ``block``.

    Each term of Eq. (6.2) is a sum over the segments, so its law is a convolution.
    """

    name: str
    block: Model
    d: int

    @property
    def a(self) -> float:
        """A_τ, which is the same for every sample."""
        return self.d * float(_outcomes(self.block)[0][1].A)

    def law(self, term: Callable[[Terms], Number]) -> Distribution:
        """The law of something that adds up over the segments."""
        return _law(self.block, self.d, term)


@cache
def _law(block: Model, d: int, term: Callable[[Terms], Number]) -> Distribution:
    probabilities, terms = zip(*_outcomes(block), strict=True)
    one = Distribution.of(np.array([term(each) for each in terms], float), np.array(probabilities))
    return reduce(Distribution.plus, [one] * d)


@cache
def _outcomes(block: Model) -> list[tuple[float, Terms]]:
    """The terms of the block as one segment. The order of the points of one law is immaterial."""
    parts = []
    for law, length in zip(block.laws, block.segmentation.lengths, strict=True):
        assert isinstance(law, Finite)
        parts.append(list(_samples(law, length)))
    outcomes = []
    for draws in product(*parts):
        x = list(chain.from_iterable(values for _, values in draws))
        outcomes.append((math.prod(p for p, _ in draws), decompose(block, x).segment(0, block.n)))
    return outcomes


def _samples(law: Finite, size: int) -> Iterator[tuple[float, list[Observation]]]:
    """Each sample up to its order, with its multinomial probability."""
    for picks in combinations_with_replacement(range(len(law.values)), size):
        probability = Fraction(math.factorial(size))
        for pick, times in Counter(picks).items():
            probability *= Fraction(law.probabilities[pick]) ** times / math.factorial(times)
        yield float(probability), [law.values[pick] for pick in picks]


def _blocks(
    name: str, kernel: kernels.Kernel, laws: list[Finite], length: int, counts: Iterable[int]
) -> list[Blocks]:
    cuts = Segmentation(range(0, len(laws) * length + 1, length))
    return [Blocks(name, Model(kernel, laws, cuts, exact=False), d) for d in counts]


def _coin(up: Fraction) -> Finite:
    """A coin whose sides are opposite vectors, with M² = 25."""
    return Finite([(3, 4), (-3, -4)], [up, 1 - up])


def _leaning(support: list[Observation]) -> list[Finite]:
    weights = [Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)]
    return [Finite(support, weights), Finite(support, weights[::-1])]


@cache
def with_a_jump() -> list[Blocks]:
    """Segments that each hold a true change, so that A and L are not 0."""
    linear, coins = kernels.Linear(), [_coin(Fraction(1, 3)), _coin(Fraction(2, 3))]
    plane = _leaning([(0, 2), (2, -1), (-2, 0)])
    return [
        *_blocks("coins of 1/3 and 2/3", linear, coins, 20, [1, 2]),
        *_blocks("coins of 1/3 and 2/3", linear, coins, 2, [12, 100]),
        *_blocks("three points of the plane", linear, plane, 4, [1, 3]),
        *_blocks("three points of the plane", linear, plane, 1, [12]),
        *_blocks("Gaussian kernel", kernels.Gaussian(1.0), _leaning([0, 1, 3]), 1, [1, 10]),
        *_blocks("delta kernel", kernels.Delta(), _leaning(["a", "b", "c"]), 2, [1, 12]),
    ]


@cache
def with_no_jump() -> list[Blocks]:
    """Segments of one law, in which Q can be large."""
    linear, fair = kernels.Linear(), [_coin(Fraction(1, 2))]
    small = [Finite([Fraction(-1, 4), Fraction(1, 4)])]
    return [
        *_blocks("fair coins", linear, fair, 400, [1]),
        *_blocks("fair coins", linear, fair, 20, [2, 10]),
        *_blocks("fair coins", linear, fair, 2, [100, 1500]),
        *_blocks("fair coins of ±1/4", linear, small, 20, [1, 3]),
        *_blocks("coins of 1/5", linear, [_coin(Fraction(1, 5))], 20, [1, 3]),
        *_blocks(
            "cosine kernel", kernels.Cosine(), [Finite([(1, 0), (0, 1), (-1, 0)])], 12, [1, 4]
        ),
    ]


def level(i: int) -> float:
    """The i-th level x: eight from 0.8 to 72, and then the same again, each time 5% higher."""
    round_number, step = divmod(i - 1, 8)
    return 0.8 * 1.9**step * (1 + round_number / 20)
