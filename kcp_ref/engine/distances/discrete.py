"""Distances under the delta and the spectrum kernel."""

from collections import Counter
from collections.abc import Hashable

import numpy as np

from kcp_ref.engine.distances.kernel_distances import (
    STRIP,
    ElementwiseDistances,
    KernelDistances,
    Points,
)
from kcp_ref.engine.features.features import Features
from kcp_ref.inputs.types import Floats, Indices

_SMALL_VOCABULARY = 128


class DeltaDistances(ElementwiseDistances):
    def __init__(self, categories: list[Hashable]) -> None:
        codes: dict[Hashable, int] = {}
        self.n = len(categories)
        self.codes = np.array([codes.setdefault(c, len(codes)) for c in categories], np.int32)
        if len(codes) == self.n > 2:
            self.notes = (
                "No category occurs twice, so the delta kernel can see no change. Use Spectrum "
                "for text, or Custom for other objects.",
            )

    def write(self, i: Points, j: Points, out: Floats) -> None:
        np.not_equal(self.codes[i], self.codes[j], out=out)
        out *= 2

    def is_constant(self, segment: slice) -> bool:
        return bool((self.codes[segment] == self.codes[segment.start]).all())


class SpectrumDistances(KernelDistances):
    """Counts, stored sparsely. They are integers, so the matrix product is exact."""

    _steps_at_once = 128

    def __init__(self, spectra: list[Counter[str]], length: int) -> None:
        codes: dict[str, int] = {}
        sizes = [len(spectrum) for spectrum in spectra]
        self.n = len(spectra)
        self.offsets = np.cumsum([0, *sizes])
        self.owners = np.repeat(np.arange(self.n), sizes)
        self.words = np.array([codes.setdefault(w, len(codes)) for s in spectra for w in s], int)
        self.counts = np.array([count for s in spectra for count in s.values()], float)
        self.norms = np.bincount(self.owners, self.counts**2, self.n).astype(float)
        self.vocabulary_size = len(codes)
        if not codes:
            self.notes = (f"No string has {length} characters, so all look the same.",)

    def diagonal(self) -> Floats:
        return self.norms

    def exact_features(self) -> Features | None:
        size = self.vocabulary_size
        if not 0 < size <= _SMALL_VOCABULARY:
            return None
        return Features(size, lambda points: self._dense(points, np.arange(size), size).T)

    def _dense(self, points: slice, places: Indices, size: int) -> Floats:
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

    def is_constant(self, segment: slice) -> bool:
        return not self.matrix(slice(segment.start, segment.start + 1), segment).any()
