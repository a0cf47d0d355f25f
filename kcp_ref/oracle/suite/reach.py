"""The families that take each quantity past 2⁸, on problems where it decides the answer.

A solver may store a quantity in too few bits, work through it in blocks, cap it or approximate it.
docs/oracle.md lists the quantities, and `large` takes them past 2¹⁶.
"""

from collections.abc import Collection

import numpy as np

from kcp_ref import kernels
from kcp_ref.inputs.types import Floats, Values
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite.crossed import weak
from kcp_ref.oracle.suite.generator import ProblemGenerator, Problems, penalised
from kcp_ref.oracle.suite.near_ties import around_threshold


def embeddings(gen: ProblemGenerator) -> Problems:
    """Up to 2,049 columns, and frames that barely differ: projections, and sums that cancel."""
    x, kernel = gen.with_kernel(weak(gen, 130, 260, every=15), gen.name(common=True))
    yield Problem(x, kernel, 20)
    for p in (384, 2049, 255, 256, 257, 512, 768, 1024, 1536, 2048):
        yield from wide(gen, gen.name(common=True), p)
    for n, p in ((300, 384), (270, 1024), (130, 2048)):
        x, kernel = gen.with_kernel(weak(gen, n, p, every=15), gen.name(common=True))
        yield gen.pick(penalised(x, kernel, 1 + 1 / p**0.5), Problem(x, kernel, n // 12))
    yield from videos(gen, None)


def wide(gen: ProblemGenerator, name: str, p: int) -> Problems:
    """A change in the last column alone, and near ties that every column has a say in."""
    rows = gen.rng.normal(size=(12, p))
    rows[gen.between(3, 9) :, -1] += p**0.5
    x, kernel = gen.with_kernel(rows, name)
    yield Problem(x, kernel, 3)
    yield from around_threshold(penalised(x, kernel, 1), [1e-6])


def videos(
    gen: ProblemGenerator,
    max_size: int | None,
    names: Collection[str] = ("linear", "cosine", "precomputed"),
) -> Problems:
    """Unit vectors that drift, so that the kernel is near 1 and the costs are far smaller."""
    for name in [name for name in gen.names if name in names]:
        frames = 1 + np.cumsum(gen.rng.normal(0, 0.012, (640, 24)), axis=0)
        frames /= np.linalg.norm(frames, axis=1, keepdims=True)
        x = frames @ frames.T if name == "precomputed" else frames
        kernel = kernels.from_name(name)
        yield Problem(x, kernel, 48, max_size=max_size)
        yield Problem(x, kernel, penalty=4e-3, max_size=max_size)


def high_rank(gen: ProblemGenerator) -> Problems:
    """Faint changes among 1,500 to 4,100 points, in both modes: a low-rank shortcut past a size."""
    for n, p in ((1537, 4), (1601, 48), (2500, 1), (4099, 8)):
        for name in gen.main:
            x, kernel = _narrow(gen, weak(gen, n, p), name)
            yield penalised(x, kernel, 1 + (0.3 if name != "linear" else 3) / p**0.5)
    for n, p, count in ((1537, 16, 13), (2049, 2, 8), (3001, 8, 4), (4097, 1, 3)):
        for name in gen.main:
            # With no change at all, the few cuts are wherever the noise puts them.
            x, kernel = _narrow(gen, gen.rng.normal(size=(n, p)), name)
            yield Problem(x, kernel, count, None, gen.pick(1, 2, 5))


def _narrow(gen: ProblemGenerator, rows: Floats, name: str) -> tuple[Values, kernels.Kernel]:
    """A Gaussian kernel whose Gram matrix has hundreds of eigenvalues that matter."""
    if name != "gaussian":
        return gen.with_kernel(rows, name)
    p = rows.shape[1]
    return rows, kernels.Gaussian({1: 0.01, 2: 0.15}.get(p, 0.5 * p**0.5))


def parameters(gen: ProblemGenerator) -> Problems:
    """Past 256 in min_size, the categories, their counts, the degree, and a string's length."""
    for size in (257, 40, 64, 65, 127, 128, 255, 256, 300, 513):
        yield from long_min_size(gen, gen.name(common=True), size)
    if "delta" in gen.names:
        for count in (17, 70, 300):
            yield many_categories(gen, count)
            codes = np.floor(count / 6 * weak(gen, 400, 1)) % count
            yield Problem(codes, kernels.Delta(), 9)
        yield many_categories(gen, 2100)
        coins = gen.rng.random((1400, 1)) < np.repeat([0.2, 0.3], 700)[:, None]
        yield Problem(coins.astype(float), kernels.Delta(), 2)
    for degree in (8, 17, 257) if "polynomial" in gen.names else ():
        x = gen.heavy_tailed(12).clip(-5, 5) / 4 / degree**0.5
        yield from around_threshold(penalised(x, kernels.Polynomial(degree), 1), [1e-6])
    for degree in (3, 4, 5) if "polynomial" in gen.names else ():
        # Between these levels, ⟨x, y⟩ + 1 is negative.
        x, kernel = gen.steps([5, 4, 5], 4, 0.2) - 2, kernels.Polynomial(degree)
        yield from around_threshold(penalised(x, kernel, 3), [1e-6])
    for letters, length, k in _STRINGS if "spectrum" in gen.names else ():
        words = ["".join(map(chr, 97 + gen.rng.integers(letters, size=length))) for _ in range(12)]
        yield from around_threshold(penalised(words, kernels.Spectrum(k), 1), [1e-6])


_STRINGS = ((2, 600, 1), (4, 300, 5), (300, 100, 1), (2, 300, 9))
"""The letters in the alphabet, the length of each string, and that of its substrings."""


def long_min_size(gen: ProblemGenerator, name: str, size: int) -> Problems:
    """One clear segment is a point too short, and another is just long enough."""
    lengths = gen.shuffled([size - 1, size, size + size // 4])
    x, kernel = gen.with_kernel(gen.steps(lengths, 3, 0.5), name)
    yield penalised(x, kernel, 3, size)
    yield Problem(x, kernel, 3, None, size)


def many_categories(gen: ProblemGenerator, count: int) -> Problem:
    """A run of each category; and the last beside each that differs from it by a power of two."""
    last = count - 1
    rivals = [[last - 2**bit, last] for bit in range(last.bit_length())]
    runs = np.concatenate([np.arange(count), *rivals])
    return Problem(np.repeat(runs, 2).astype(float), kernels.Delta(), penalty=gen.pick(0.5, 0.75))
