"""Random data for any kernel, and requests to go with them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import cycle
from typing import TypeAlias, TypeVar

import numpy as np

from kcp_ref import kernels
from kcp_ref.inputs.types import Floats, Values
from kcp_ref.kernels import Kernel
from kcp_ref.kernels.names import BY_NAME
from kcp_ref.oracle.problem import Problem
from kcp_ref.risk import empirical_risk

Option = TypeVar("Option")

Problems: TypeAlias = Iterator[Problem]

COMMON = ("linear", "gaussian")
SHIFT_INVARIANT = (*COMMON, "laplace", "energy")
"""The kernels whose costs depend only on the differences between points."""

WITH_DATA = tuple(name for name in BY_NAME if name != "precomputed")


class ProblemGenerator:
    """A random stream, and the kernels to take in turn."""

    def __init__(self, rng: np.random.Generator, names: Sequence[str]) -> None:
        self.rng, self.names = rng, names
        # Nearly every solver offers these two, so they get most of the problems.
        common = [name for name in names if name in COMMON]
        others = [name for name in names if name not in common]
        order = [name for other in others for name in (*common, *common, other)] or common
        self.main = common or others
        self.shift_invariant = [k for k in self.main if k in SHIFT_INVARIANT]
        self._any, self._common = cycle([*others, *order]), cycle(self.main)

    @cached_property
    def _grams(self) -> "ProblemGenerator":
        """A stream apart, so that the choice of a Gram matrix moves no other problem."""
        return ProblemGenerator(self.rng.spawn(1)[0], WITH_DATA)

    def pick(self, *options: Option) -> Option:
        return options[self.rng.integers(len(options))]

    def shuffled(self, options: Iterable[Option]) -> list[Option]:
        listed = list(options)
        return [listed[i] for i in self.rng.permutation(len(listed))]

    def between(self, low: int, high: int) -> int:
        """An integer from ``low`` to ``high``, both included."""
        return int(self.rng.integers(low, high + 1))

    def steps(self, lengths: Sequence[int], height: float, noise: float = 1, p: int = 1) -> Floats:
        """Noise around levels that go up and down by about ``height``."""
        signs = (-1.0) ** np.arange(len(lengths))[:, None]
        levels = np.cumsum(signs * self.rng.uniform(0.7, 1.3, (len(lengths), p)) * height, axis=0)
        rows = np.repeat(levels, lengths, axis=0)
        return np.asarray(rows + noise * self.rng.normal(size=rows.shape))

    def heavy_tailed(self, n: int, p: int = 1) -> Floats:
        """Heavy-tailed noise around levels that change now and then."""
        levels = self.rng.normal(0, 1.5, (n + 1, p))[np.cumsum(self.rng.random(n) < 0.15)]
        return np.asarray(levels + self.rng.standard_t(4, (n, p)))

    def mirrored(self, rows: Floats, nudge: float) -> Floats:
        """The rows, a point, and their mirror image in it: that point may as well join either side.

        A ``nudge`` of the point then decides. The mirror is at no round number, so that rounding
        the values spoils the symmetry.
        """
        centre = np.full((1, rows.shape[1]), 0.7)
        return np.vstack([centre + rows, centre + self.pick(-nudge, nudge), centre - rows[::-1]])

    def name(self, *, common: bool = False) -> str:
        """The next kernel's name."""
        return next(self._common if common else self._any)

    def with_kernel(self, rows: Floats, name: str) -> tuple[Values, Kernel]:
        """The named kernel, and ``rows`` turned into data of its domain."""
        if name in ("gaussian", "laplace"):
            width = self.pick(0.6, 1.3, 2.0, 3.0) * round(rows.shape[1] ** 0.5)
            return rows, kernels.from_name(name, bandwidth=width)
        if name == "polynomial":
            return rows / 4, kernels.Polynomial(self.pick(2, 2, 3, 1, 4, 5))
        if name == "cosine":
            return np.column_stack([rows, np.full(len(rows), 1.5)]), kernels.Cosine()
        if name == "chi_squared":
            bins = np.column_stack([np.maximum(rows, 0), np.maximum(-rows, 0), np.ones(len(rows))])
            return bins / bins.sum(axis=1, keepdims=True), kernels.ChiSquared()
        if name in ("delta", "spectrum"):
            codes = np.floor(rows.sum(axis=1)).astype(int) % 7
            if name == "delta":
                return codes[:, None].astype(float), kernels.Delta()
            words = ["aaaa", "aaab", "abab", "abb", "b", "bbabb", "bbb"]
            return [words[code] for code in codes], kernels.Spectrum(self.pick(1, 2, 3))
        if name == "precomputed":
            return self._grams.as_gram(rows, self._grams.pick(*COMMON, *WITH_DATA))
        return rows, kernels.from_name(name)

    def as_gram(self, rows: Floats, source: str) -> tuple[Floats, Kernel]:
        """The Gram matrix of ``rows`` under the kernel named ``source``."""
        x, kernel = self.with_kernel(rows, source)
        matrix = kernel.gram(x)
        return (matrix + matrix.T) / 2, kernels.Precomputed()

    def problem(self, rows: Floats, min_size: int = 1, name: str | None = None) -> Problem:
        """A problem on ``rows``, with the next kernel, in either mode."""
        return self.either_mode(*self.with_kernel(rows, name or self.name()), min_size)

    def either_mode(self, x: Values, kernel: Kernel, min_size: int = 1) -> Problem:
        """A problem in either mode. A penalty is on the scale of the series' own variation."""
        n, min_size = len(x), min(min_size, len(x))
        if self.rng.random() < 0.4:
            most = min(n // min_size, 12)
            return Problem(x, kernel, self.between(min(2, most), most), None, min_size)
        return penalised(x, kernel, self.pick(0.1, 0.25, 0.5, 1, 2, 4), min_size)


def penalised(x: Values, kernel: Kernel, factor: float, min_size: int = 1) -> Problem:
    """The problem whose penalty is about ``factor`` times the risk of a single segment."""
    # A few hundred points tell the risk well enough, but a Gram matrix cannot be thinned by rows.
    step = 1 if kernel.name == "precomputed" else 1 + len(x) // 300
    some = x[::step]
    risk = empirical_risk(some, kernel, [0, len(some)]) or 1.0
    return Problem(x, kernel, None, float(f"{factor * risk:.2g}"), min_size)
