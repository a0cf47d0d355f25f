"""The families of ``size="large"``, for faults that need many points.

Each begins with its shortest problem, which is the one that a kernel gets if it was not asked for.
"""

import numpy as np

from kcp_ref.kernels import Gaussian
from kcp_ref.oracle.crossing import weak
from kcp_ref.oracle.making import COMMON, Maker, Problems, penalised
from kcp_ref.oracle.problem import Problem

__all__: list[str] = []


def large_lengths(m: Maker) -> Problems:
    """Weak signals of up to 262,145 points: narrow integers, and approximations past a size."""
    shapes = [(10_001, 1), (5_000, 8), (20_000, 3), (32_769, 2), (65_537, 1), (262_145, 1)]
    for n, p in shapes:
        for name in m.main:
            x, kernel = m.dressed(weak(m, n, p, every=100), name)
            yield penalised(x, kernel, 1 + 4 / p**0.5, m.pick(1, 2, 5))
    yield penalised(*m.dressed(weak(m, 131_073, 2, every=100), m.name(common=True)), 4)


def large_seams(m: Maker) -> Problems:
    """Changes at and beside every multiple of 1,000 and of 1,024: seams between chunks."""
    for n, shift in ((10_500, 0), (132_500, -1), (132_500, 1), (200_500, 0)):
        cuts = np.union1d(np.arange(1000, n, 1000), np.arange(1024, n, 1024)) + shift
        levels = 3.0 * (np.searchsorted(cuts, np.arange(n), side="right") % 2)
        rows = (levels + 0.2 * m.rng.normal(size=n))[:, None]
        yield penalised(*m.dressed(rows, m.name(common=True)), 3)


def large_counts(m: Maker) -> Problems:
    """Up to 70,000 changes, and a fixed D on up to 200,000 points: buffers of a fixed size."""
    for n, count in ((10_000, 40), (40_000, 300), (200_000, 1100)):
        levels = 3.0 * (np.arange(n) * count // n % 2)
        rows = (levels + 0.5 * m.rng.normal(size=n))[:, None]
        yield Problem(*m.dressed(rows, m.name(common=True)), count, None, m.pick(1, 2))
    for name in m.main:
        x, kernel = m.dressed(weak(m, 12_000, 1, every=400), name)
        yield Problem(x, kernel, m.between(33, 40))
        runs = np.repeat(3.0 * (np.arange(70_001) % 2), m.rng.integers(2, 5, 70_001))
        yield penalised(*m.dressed(runs[:, None], name), 0.01)


def large_segments(m: Maker) -> Problems:
    """Segments of up to 140,000 points: a window, a counter that wraps, a sum that drifts."""
    for name in m.main:
        # The other kernels may have no route but the pairs, for our search as well.
        lengths = [140_000, 40_000, 20_000] if name in COMMON else [9_000, 1_000, 500]
        yield penalised(*m.dressed(m.steps(lengths, 0.3), name), 30)
        if name in COMMON:
            yield Problem(*m.dressed(m.steps([2_000, 70_000, 9_000], 0.3), name), 3)


def large_precision(m: Maker) -> Problems:
    """Hundreds of near ties among 200,000 points: single precision, switched on past a size."""
    for name in m.shiftable:
        pieces = []
        for _ in range(400 if name in COMMON else 20):
            pieces.append(m.mirrored(m.rng.normal(-1.5, 0.1, (8, 1)), 1e-8))
            pieces.append(m.rng.normal(0.7, 0.1, (490, 1)))
        rows = np.vstack(pieces)
        kernel = Gaussian(3) if name == "gaussian" else m.dressed(rows, name)[1]
        yield Problem(rows, kernel, None, penalised(pieces[0], kernel, 2).penalty)
