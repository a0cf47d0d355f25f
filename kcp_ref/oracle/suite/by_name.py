"""Families that run only by name, since they ask for what a right solver need not offer."""

from dataclasses import replace
from itertools import product

import numpy as np

from kcp_ref import kernels
from kcp_ref.inputs.types import Values
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite.crossed import weak
from kcp_ref.oracle.suite.generator import COMMON, WITH_DATA, ProblemGenerator, Problems, penalised
from kcp_ref.oracle.suite.near_ties import around_flip, around_threshold
from kcp_ref.oracle.suite.reach import videos
from kcp_ref.search.request import Sizes


def max_size(gen: ProblemGenerator) -> Problems:
    """Optional: a longest segment of up to 1,025 points, which binds first, last or between."""
    clear = [(name, 3) for name in gen.names] + list(product(gen.main, (2, 8, 256, 257)))
    for (name, cap), place, excess in product(clear, range(3), (0, 1)):
        lengths = [cap - 1, cap - 1]
        lengths.insert(place, cap + excess)
        yield from _capped(gen, *gen.with_kernel(gen.steps(lengths, 5, 0.3), name), 1, cap, 3)
    for _ in range(100):
        # Between sizes that are close, many prefixes have no segmentation at all.
        size = gen.pick(1, 1, 2, 3, 5)
        cap, rows = size + gen.pick(0, 1, 1, 2, 4, 30), gen.heavy_tailed(gen.between(4, 30))
        yield from _capped(gen, *gen.with_kernel(rows, gen.name()), size, cap)
    for cap in (15, 16, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 300, 513, 1025):
        rows = weak(gen, gen.between(2 * cap, 3 * cap + 99), gen.pick(1, 2, 8), every=2 * cap)
        x, kernel = gen.with_kernel(rows, gen.name(common=True))
        yield from _capped(gen, x, kernel, gen.pick(1, 2, cap // 3), cap)
    for name, (n, p) in product(gen.main, ((40, 1), (200, 384), (300, 65), (1100, 2))):
        # A cap that only just binds, and one far below n on many columns.
        x, kernel = gen.with_kernel(weak(gen, n, p, every=10 * n), name)
        yield replace(penalised(x, kernel, 30), max_size=gen.pick(n - 1, 2 * n // 3))
        yield from _capped(gen, x, kernel, 1, n // 7)
    for name in gen.main:
        yield from _capped(gen, *gen.with_kernel(np.ones((11, 1)), name), 1, 4)
        problem = penalised(*gen.with_kernel(gen.heavy_tailed(20), name), 4)
        # The cap alone changes from one call to the next.
        yield from (replace(problem, max_size=cap) for cap in (3, 7, 20, 1000))
        yield from around_threshold(replace(problem, max_size=6), [1e-6])
    yield from videos(gen, 20)


def _capped(
    gen: ProblemGenerator, x: Values, kernel: kernels.Kernel, size: int, cap: int, count: int = 0
) -> Problems:
    """Both modes, if the sizes can be met. By default D is near the fewest that they allow."""
    if counts := Sizes(size, min(cap, len(x))).counts(len(x)) if size <= len(x) else ():
        count = count or gen.pick(*counts[:3])
        yield Problem(x, kernel, count, None, size, max_size=cap)
        yield replace(penalised(x, kernel, gen.pick(0.3, 2, 30), size), max_size=cap)


def large_max_size(gen: ProblemGenerator) -> Problems:
    """Optional: a longest segment of 66,000 points, and a short one among 100,000."""
    for name in (name for name in gen.main if name in COMMON):
        x, kernel = gen.with_kernel(weak(gen, 100_000, 1, every=100), name)
        yield replace(penalised(x, kernel, 8), max_size=75)
        x, kernel = gen.with_kernel(gen.steps([66_001, 9_000, 66_000], 3, 0.5), name)
        yield Problem(x, kernel, 3, max_size=66_000)


def column_scales(gen: ProblemGenerator) -> Problems:
    """Optional: a Gaussian or Laplace kernel with scales, which divide the columns."""
    names = [name for name in gen.names if name in ("gaussian", "laplace")]
    shapes = [*product((10, 130), (1, 2, 3, 8, 17, 257)), (1100, 4), (2100, 2)]
    for name, (n, p) in product(names, shapes):
        scales = 10 ** (gen.pick(2, 11) * gen.rng.uniform(-1, 1, p))
        x = weak(gen, n, p, every=min(n // 3, 50)) * scales * gen.rng.uniform(0.5, 2, p)
        width = gen.pick(0.7, 2) * p**0.25
        kernel = kernels.from_name(name, bandwidth=width, scales=scales)
        problem = penalised(x, kernel, 1, gen.pick(1, 2))
        yield from (Problem(x, kernel, 4), *around_threshold(problem, [1e-9]))
        # The scales alone change. The vast one is how a column is left out.
        scales[-1] *= 1e9 if p > 1 else 3
        yield Problem(x, kernels.from_name(name, bandwidth=width, scales=scales), 4)


def gram(gen: ProblemGenerator) -> Problems:
    """Optional: the Gram matrix of every kernel, for a solver that takes nothing else."""
    for source in WITH_DATA if "precomputed" in gen.names else ():
        for n, p in ((6, 1), (12, 3), (33, 2), (130, 8), (300, 64)):
            x, kernel = gen.as_gram(weak(gen, n, p, every=n // 3), source)
            size = gen.pick(1, 2, max(1, n // 10))
            yield Problem(x, kernel, min(n // 3, gen.between(2, 9)), None, size)
            yield penalised(x, kernel, 1 + 1 / p**0.5, size)
            if n < 100:
                yield from around_threshold(penalised(x, kernel, 1), [1e-9])
                yield from around_flip(gen, Problem(x, kernel, 2), [1e-9])
    yield from videos(gen, None, ["precomputed"])
