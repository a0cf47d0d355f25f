"""Kernels for data that are not numbers: categories and strings."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from kcp_ref._checks import whole_number
from kcp_ref._data import Floats, as_objects, is_row
from kcp_ref.errors import InputTypeError
from kcp_ref.kernels._base import Kernel
from kcp_ref.kernels._sample import STRIP, Sample


@dataclass(frozen=True)
class Delta(Kernel):
    """k(x, y) = 1 if x = y, and 0 otherwise, on categories. A row of labels is one category.

    Characteristic on a countable set, with M² = 1.
    """

    name = "delta"
    formula = "1 if x == y else 0"
    domain = "categories: hashable values, or rows of them"
    characteristic = True
    _bound = 1.0

    def _exact_points(self, x: Any) -> list[Any]:
        return [_category(item, i) for i, item in enumerate(as_objects(x))]

    def _formula(self, a: Any, b: Any) -> Fraction:
        return Fraction(1 if a == b else 0)

    def _sample(self, x: Any) -> Sample:
        return _DeltaSample(self._exact_points(x))


@dataclass(frozen=True)
class Spectrum(Kernel):
    """k(x, y) = Σ_w count(w in x)·count(w in y), over the strings w of ``length`` characters.

    Overlapping occurrences count. Not characteristic: it sees the mean counts only. Unbounded:
    M² is the largest k(x, x) in the data.
    """

    length: int = 2

    name = "spectrum"
    formula = "sum over substrings w of count(w in x) * count(w in y)"
    domain = "strings"
    characteristic = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", whole_number("length", self.length))

    def _exact_points(self, x: Any) -> list[Any]:
        items = [v[0] if is_row(v) and len(v) == 1 else v for v in as_objects(x)]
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

    def _sample(self, x: Any) -> Sample:
        sample = _SpectrumSample([Counter(self._substrings(s)) for s in self._exact_points(x)])
        if not len(sample.words):
            sample.notes = (f"No string has {self.length} characters, so all look the same.",)
        return sample


def _category(item: Any, i: int) -> Hashable:
    if is_row(item):
        return tuple(_category(part, i) for part in item)
    if not isinstance(item, Hashable):
        raise InputTypeError(
            f"x[{i}] holds a {type(item).__name__}, which cannot be a category because it is not "
            "hashable; convert it, or give a kernel for it with kcp_ref.kernels.Custom"
        )
    return item


class _DeltaSample(Sample):
    def __init__(self, categories: list[Hashable]) -> None:
        codes: dict[Hashable, int] = {}
        self.n = len(categories)
        self.codes = np.array([codes.setdefault(c, len(codes)) for c in categories], np.int32)
        if len(codes) == self.n > 2:
            self.notes = (
                "No category occurs twice, so the delta kernel can see no change. Use Spectrum "
                "for text, or Custom for other objects.",
            )

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        np.multiply(self.codes[rows, None] != self.codes[columns], 2.0, out=out)

    def repeats(self, segment: slice) -> bool:
        return bool((self.codes[segment] == self.codes[segment.start]).all())


class _SpectrumSample(Sample):
    """Counts, stored sparsely. They are integers, so the matrix product is exact."""

    def __init__(self, spectra: list[Counter[str]]) -> None:
        codes: dict[str, int] = {}
        sizes = [len(spectrum) for spectrum in spectra]
        self.n = len(spectra)
        self.offsets = np.cumsum([0, *sizes])
        self.owners = np.repeat(np.arange(self.n), sizes)
        self.words = np.array([codes.setdefault(w, len(codes)) for s in spectra for w in s], int)
        self.counts = np.array([count for s in spectra for count in s.values()], float)
        self.norms = np.bincount(self.owners, self.counts**2, self.n).astype(float)
        self.vocabulary_size = len(codes)

    def diagonal(self) -> Floats:
        return self.norms

    def _dense(self, points: slice, places: Any, size: int) -> Floats:
        """The points' counts, with word w in column ``places[w]``; column −1 is thrown away."""
        stored = slice(self.offsets[points.start], self.offsets[points.stop])
        dense = np.zeros((points.stop - points.start, size + 1))
        dense[self.owners[stored] - points.start, places[self.words[stored]]] = self.counts[stored]
        return dense[:, :size]

    def _fill_tiles(self, rows: slice, columns: slice, out: Floats) -> None:
        for top in range(rows.start, rows.stop, 128):
            part = slice(top, min(top + 128, rows.stop))
            self.fill(part, columns, out[top - rows.start :][:128])

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        used = np.unique(self.words[self.offsets[rows.start] : self.offsets[rows.stop]])
        places = np.full(self.vocabulary_size, -1)
        places[used] = np.arange(len(used))
        left, across = -2 * self._dense(rows, places, len(used)), STRIP // (8 * len(used) + 8) + 1
        for start in range(columns.start, columns.stop, across):
            part = slice(start, min(start + across, columns.stop))
            tile = left @ self._dense(part, places, len(used)).T + self.norms[part]
            out[:, start - columns.start :][:, :across] = tile + self.norms[rows, None]

    def repeats(self, segment: slice) -> bool:
        return not self.distances(slice(segment.start, segment.start + 1), segment).any()
