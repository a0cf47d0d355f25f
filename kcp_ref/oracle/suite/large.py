"""The families of ``size="large"``, for faults that need many points.

Each begins with its shortest problem, which is the one that a kernel gets if it was not asked for.
"""

import numpy as np

from kcp_ref.kernels import Delta, Gaussian
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite.crossed import weak
from kcp_ref.oracle.suite.generator import COMMON, ProblemGenerator, Problems, penalised
from kcp_ref.oracle.suite.reach import long_min_size, many_categories, wide


def large_lengths(gen: ProblemGenerator) -> Problems:
    """Weak signals of up to 262,145 points: narrow integers, and approximations past a size."""
    shapes = [(10_001, 1), (5_000, 8), (20_000, 3), (32_769, 2), (65_537, 1), (262_145, 1)]
    for n, p in shapes:
        for name in gen.main:
            x, kernel = gen.with_kernel(weak(gen, n, p, every=100), name)
            yield penalised(x, kernel, 1 + 4 / p**0.5, gen.pick(1, 2, 5))
    yield penalised(*gen.with_kernel(weak(gen, 131_073, 2, every=100), gen.name(common=True)), 4)


def large_seams(gen: ProblemGenerator) -> Problems:
    """Changes at and beside every multiple of 1,000 and of 1,024: seams between chunks."""
    for n, shift in ((10_500, 0), (132_500, -1), (132_500, 1), (200_500, 0)):
        cuts = np.union1d(np.arange(1000, n, 1000), np.arange(1024, n, 1024)) + shift
        levels = 3.0 * (np.searchsorted(cuts, np.arange(n), side="right") % 2)
        rows = (levels + 0.2 * gen.rng.normal(size=n))[:, None]
        yield penalised(*gen.with_kernel(rows, gen.name(common=True)), 3)


def large_counts(gen: ProblemGenerator) -> Problems:
    """Up to 70,000 changes, and a fixed D on up to 200,000 points: buffers of a fixed size."""
    for n, count in ((10_000, 40), (40_000, 300), (200_000, 1100)):
        levels = 3.0 * (np.arange(n) * count // n % 2)
        rows = (levels + 0.5 * gen.rng.normal(size=n))[:, None]
        yield Problem(*gen.with_kernel(rows, gen.name(common=True)), count, None, gen.pick(1, 2))
    for name in gen.main:
        x, kernel = gen.with_kernel(weak(gen, 12_000, 1, every=400), name)
        yield Problem(x, kernel, gen.between(33, 40))
        runs = np.repeat(3.0 * (np.arange(70_001) % 2), gen.rng.integers(2, 5, 70_001))
        yield penalised(*gen.with_kernel(runs[:, None], name), 0.01)


def large_segments(gen: ProblemGenerator) -> Problems:
    """Segments of up to 140,000 points: a window, a counter that wraps, a sum that drifts."""
    for name in gen.main:
        # The other kernels may have no route but the pairs, for our search as well.
        lengths = [140_000, 40_000, 20_000] if name in COMMON else [9_000, 1_000, 500]
        yield penalised(*gen.with_kernel(gen.steps(lengths, 0.3), name), 30)
        if name in COMMON:
            yield Problem(*gen.with_kernel(gen.steps([2_000, 70_000, 9_000], 0.3), name), 3)


def large_precision(gen: ProblemGenerator) -> Problems:
    """Hundreds of near ties among 200,000 points: single precision, switched on past a size."""
    for name in gen.shift_invariant:
        pieces = []
        for _ in range(400 if name in COMMON else 20):
            pieces.append(gen.mirrored(gen.rng.normal(-1.5, 0.1, (8, 1)), 1e-8))
            pieces.append(gen.rng.normal(0.7, 0.1, (490, 1)))
        rows = np.vstack(pieces)
        kernel = Gaussian(3) if name == "gaussian" else gen.with_kernel(rows, name)[1]
        yield Problem(rows, kernel, None, penalised(pieces[0], kernel, 2).penalty)


def large_parameters(gen: ProblemGenerator) -> Problems:
    """Past 65,536 in the columns, min_size, a fixed D, the categories and the count of one."""
    for name in gen.main:
        # The other kernels take a step for each column, in our search as well.
        yield from wide(gen, name, 65_600 if name in COMMON else 4_100)
        if name == "linear":
            yield from long_min_size(gen, name, 66_000)
        if name in COMMON:
            yield penalised(*gen.with_kernel(weak(gen, 66_000, 8), name), 1.5)
            yield Problem(*gen.with_kernel(gen.steps([100] * 100, 0.5, p=8), name), 100)
    if "linear" in gen.main:
        runs = np.repeat(3.0 * (np.arange(66_000) % 2), gen.rng.integers(2, 5, 66_000))
        yield Problem(runs, "linear", 66_000)
    if "delta" in gen.names:
        yield many_categories(gen, 66_000)
        coins = gen.rng.random(200_000) < np.repeat([0.1, 0.2], 100_000)
        yield Problem(coins.astype(float), Delta(), 2)
