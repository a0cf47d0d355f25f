"""Kernels for data that are not numbers: categories and strings."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction

from kcp_ref.engine.distances.discrete import DeltaDistances, SpectrumDistances
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.errors import InputTypeError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Observation
from kcp_ref.inputs.values import is_row
from kcp_ref.kernels.base import Kernel

__all__ = ["Delta", "Spectrum"]


@dataclass(frozen=True)
class Delta(Kernel):
    """k(x, y) = 1 if x = y, and 0 otherwise, on categories. A row of labels is one category.

    Characteristic on a countable set, with M² = 1. It is not among those of Section 2.2.
    """

    name = "delta"
    formula = "1 if x == y else 0"
    domain = "categories: hashable values, or rows of them"
    characteristic = True
    _is_rational = True
    _bound = 1.0

    def _exact_points(self, series: Series) -> list[Hashable]:
        return [_category(item, i) for i, item in enumerate(series.objects)]

    def _formula(self, a: Hashable, b: Hashable) -> Fraction:
        return Fraction(1 if a == b else 0)

    def _distances(self, series: Series) -> KernelDistances:
        return DeltaDistances(self._exact_points(series))


@dataclass(frozen=True)
class Spectrum(Kernel):
    """k(x, y) = Σ_w count(w in x)·count(w in y), over the strings w of ``length`` characters.

    Overlapping occurrences count. Not characteristic: it sees the mean counts only. Unbounded:
    M² is the largest k(x, x) in the data. It is not among those of Section 2.2.
    """

    length: int = 2

    name = "spectrum"
    formula = "sum over substrings w of count(w in x) * count(w in y)"
    domain = "strings"
    characteristic = False
    _is_rational = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", whole_number("length", self.length))

    def _exact_points(self, series: Series) -> list[str]:
        items = [v[0] if is_row(v) and len(v) == 1 else v for v in series.objects]
        for i, item in enumerate(items):
            if not isinstance(item, str):
                raise InputTypeError(
                    f"x[{i}] is {item!r}, but the spectrum kernel takes one string per "
                    "observation; convert it, or use another kernel"
                )
        return items

    def _substrings(self, text: str) -> list[str]:
        return [text[i : i + self.length] for i in range(len(text) - self.length + 1)]

    def _formula(self, a: str, b: str) -> Fraction:
        return Fraction(sum(u == v for u in self._substrings(a) for v in self._substrings(b)))

    def _distances(self, series: Series) -> KernelDistances:
        spectra = [Counter(self._substrings(text)) for text in self._exact_points(series)]
        return SpectrumDistances(spectra, self.length)


def _category(item: Observation, i: int) -> Hashable:
    if is_row(item):
        return tuple(_category(part, i) for part in item)
    if not isinstance(item, Hashable):
        raise InputTypeError(
            f"x[{i}] holds a {type(item).__name__}, which cannot be a category because it is not "
            "hashable; convert it, or give a kernel for it with kcp_ref.kernels.Custom"
        )
    return item
