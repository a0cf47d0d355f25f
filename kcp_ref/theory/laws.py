"""Laws for one segment. Each is a weighted list of parts: single points, or Gaussians."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.exact import fraction
from kcp_ref.inputs.arguments import finite_number, positive_number
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import ArrayLike, Number, Observation, SeriesLike
from kcp_ref.inputs.values import entries, is_row

__all__ = ["Finite", "Law", "Mixture", "Normal"]

Coordinates: TypeAlias = Number | Sequence[Number] | ArrayLike


@dataclass(frozen=True, init=False)
class Finite:
    """A law on a few ``values`` of any kind, equally likely unless ``probabilities`` are given."""

    values: tuple[Observation, ...]
    probabilities: tuple[Number, ...]

    def __init__(self, values: SeriesLike, probabilities: Iterable[Number] | None = None) -> None:
        object.__setattr__(self, "values", tuple(as_series(values).objects))
        object.__setattr__(self, "probabilities", _weights(probabilities, len(self.values)))

    def sample(self, rng: np.random.Generator, size: int) -> list[Observation]:
        """``size`` independent draws."""
        return [self.values[i] for i in _draw(rng, self.probabilities, size)]


@dataclass(frozen=True)
class Normal:
    """N(mean, variance), for the Gaussian and linear kernels.

    ``mean`` is a number or a vector. The coordinates are independent, with one ``variance`` for all
    or one for each.
    """

    mean: Coordinates = 0
    variance: Coordinates = 1

    def __post_init__(self) -> None:
        for value in entries(self.mean):
            finite_number("mean", value)
        for value in entries(self.variance):
            positive_number("variance", value)
        if is_row(self.variance) and len(entries(self.variance)) != len(entries(self.mean)):
            raise InputError(f"variance {self.variance} must be one number, or one per coordinate")

    def sample(self, rng: np.random.Generator, size: int) -> list[Observation]:
        """``size`` independent draws."""
        mean, variance = np.array(self.mean, float), np.array(self.variance, float)
        return list(rng.normal(mean, np.sqrt(variance), (size, *mean.shape)).tolist())


@dataclass(frozen=True, init=False)
class Mixture:
    """A mixture of ``laws``, with equal weights unless ``weights`` are given."""

    laws: tuple["Law", ...]
    weights: tuple[Number, ...]

    def __init__(self, laws: Iterable["Law"], weights: Iterable[Number] | None = None) -> None:
        object.__setattr__(self, "laws", check_laws(laws))
        object.__setattr__(self, "weights", _weights(weights, len(self.laws)))

    def sample(self, rng: np.random.Generator, size: int) -> list[Observation]:
        """``size`` independent draws."""
        chosen = _draw(rng, self.weights, size)
        draws = [iter(law.sample(rng, chosen.count(i))) for i, law in enumerate(self.laws)]
        return [next(draws[i]) for i in chosen]


Law: TypeAlias = Finite | Normal | Mixture


def check_laws(laws: Iterable[Law]) -> tuple[Law, ...]:
    """The laws as a tuple, if there are some."""
    listed = tuple(laws)
    if not listed or not all(isinstance(law, Law) for law in listed):
        raise InputTypeError(f"expected a list of Finite, Normal or Mixture laws, not {listed!r}")
    return listed


def parts(law: Law) -> list[tuple[Fraction, Observation]]:
    """The law as (weight, part), with weights that are positive and sum to exactly 1."""
    if isinstance(law, Normal):
        return [(Fraction(1), law)]
    if isinstance(law, Finite):
        listed = [(fraction(p), v) for p, v in zip(law.probabilities, law.values, strict=True)]
    else:
        pairs = zip(law.weights, law.laws, strict=True)
        listed = [(fraction(w) * p, part) for w, inner in pairs for p, part in parts(inner)]
    total = sum(weight for weight, _ in listed)
    return [(weight / total, part) for weight, part in listed if weight]


def has_floats(thing: Observation) -> bool:
    """Whether a law, or an observation, is written with any floating-point number."""
    if isinstance(thing, Law):
        return any(map(has_floats, vars(thing).values()))
    if is_row(thing):
        return any(map(has_floats, thing))
    return isinstance(thing, float | np.floating)


def _weights(given: Iterable[Number] | None, count: int) -> tuple[Number, ...]:
    weights = (Fraction(1, count),) * count if given is None else tuple(given)
    total = sum(positive_number("a probability", w, or_zero=True) for w in weights)
    if len(weights) != count or abs(total - 1) > 1e-12:
        raise InputError(f"expected {count} probabilities that sum to 1, not {weights}")
    return weights


def _draw(rng: np.random.Generator, weights: tuple[Number, ...], size: int) -> list[int]:
    return list(rng.choice(len(weights), size, p=np.array(weights, float)).tolist())
