"""The families that each aim at one kind of fault. A docstring here is what the report prints."""

from dataclasses import replace
from itertools import product

import numpy as np

from kcp_ref.inputs.types import Floats
from kcp_ref.kernels import Gaussian, Kernel, Laplace, Polynomial, Precomputed, from_name
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite.crossed import weak
from kcp_ref.oracle.suite.generator import SHIFT_INVARIANT, ProblemGenerator, Problems, penalised
from kcp_ref.oracle.suite.near_ties import around_flip, around_threshold


def small(gen: ProblemGenerator) -> Problems:
    """Every pattern of two values on up to five points, under every request."""
    for n in range(5, 0, -1):
        for rest in product([0.0, 1.0], repeat=n - 1):
            x, kernel = gen.with_kernel(np.array([0, *rest])[:, None] * 3, gen.name(common=True))
            for size in range(1, min(n, 2) + 1):
                yield penalised(x, kernel, gen.pick(0.2, 0.7, 1.5), size)
                yield from (Problem(x, kernel, d, None, size) for d in range(1, n // size + 1))


def each_kernel(gen: ProblemGenerator) -> Problems:
    """Short random series under each kernel, on and near a tie: a formula that is slightly off."""
    for name in gen.names:
        for p, degree in ((1, 5), (2, 4), (3, 2)):
            x, kernel = gen.with_kernel(gen.heavy_tailed(gen.between(7, 11), p), name)
            kernel = Polynomial(degree) if name == "polynomial" else kernel
            yield from (gen.either_mode(x, kernel, size) for size in (1, 2))
            yield from around_threshold(penalised(x, kernel, 1), [1e-7])
        x, kernel = gen.with_kernel(gen.steps([4, 5], 3, p=2), name)
        yield from around_flip(gen, Problem(x, kernel, 2), [1e-7])


def ties(gen: ProblemGenerator) -> Problems:
    """Periodic and mirrored series, where many segmentations tie."""
    for _ in range(30):
        half = gen.rng.integers(0, 3, (gen.between(2, 5), 1)).astype(float)
        rows = gen.pick(np.vstack([half, half[::-1]]), np.tile(half, (3, 1)))
        yield gen.problem(rows, gen.pick(1, 1, 2))


def near_ties(gen: ProblemGenerator) -> Problems:
    """Series a hair either side of a tie: single precision, or an approximate cost."""
    for i in range(16):
        rows = gen.steps([gen.between(2, 5) for _ in range(3)], 4, p=gen.pick(1, 1, 2))
        x, kernel = gen.with_kernel(rows, gen.name(common=True))
        yield from around_flip(gen, Problem(x, kernel, 3) if i % 4 < 2 else penalised(x, kernel, 1))


def thresholds(gen: ProblemGenerator) -> Problems:
    """Penalties just either side of one where the optimum changes: a penalty or bandwidth off."""
    for n in [5, 6, 8, 9, 12, 12, 30, 90] * 2:
        x, kernel = gen.with_kernel(gen.heavy_tailed(n), gen.name())
        yield from around_threshold(penalised(x, kernel, gen.pick(0.2, 1, 3), gen.pick(1, 1, 2)))


def min_size(gen: ProblemGenerator) -> Problems:
    """Short series whose best cuts come too close: pruning before a rival start is allowed."""
    for _ in range(110):
        size = gen.pick(2, 2, 3, 4)
        yield gen.problem(gen.heavy_tailed(gen.between(2 * size + 1, 5 * size + 2)), size)
    for name, size in product(gen.main, (2,) * 9 + (3, 4, 5)):
        # Lone spikes under a low penalty keep beating starts that win again a point later.
        spikes = (gen.rng.random((96, 1)) < 0.25) * gen.rng.uniform(2, 3, (96, 1))
        yield penalised(*gen.with_kernel(spikes, name), gen.pick(0.1, 0.2), size)
    for size in (6, 9, 17, 33, 70, 130) * 2:
        lengths = [gen.between(size // 2, size + size // 2) for _ in range(6)]
        yield gen.problem(gen.steps(lengths, 3), size)


def edges(gen: ProblemGenerator) -> Problems:
    """A change at, just inside and just outside min_size from either end."""
    for size, offset, side in product((1, 2, 3, 8), (-1, 0, 1), (1, -1)):
        rows = gen.steps([size + offset, 2 * size + 3], 6, 0.3)[::side]
        x, kernel = gen.with_kernel(rows, gen.name())
        yield from (Problem(x, kernel, 2, None, size), penalised(x, kernel, 0.5, size))


def counts(gen: ProblemGenerator) -> Problems:
    """One segment, n segments, and as many as min_size allows; no penalty, and a vast one."""
    for n, size in [
        (1, 1),
        (2, 1),
        (2, 2),
        (3, 2),
        (7, 1),
        (8, 2),
        (11, 3),
        (9, 9),
        (70, 1),
        (300, 1),
    ]:
        for _ in range(2):
            x, kernel = gen.with_kernel(gen.heavy_tailed(n), gen.name(common=True))
            for d in sorted({1, max(1, n // size - 1), n // size}):
                yield Problem(x, kernel, d, None, size)
            yield from (penalised(x, kernel, factor, size) for factor in (0, 1e-7, 1e9))


def constant(gen: ProblemGenerator) -> Problems:
    """Constant series, constant stretches and duplicated points, where costs are zero."""
    for runs in (1, 1, 2, 3, 4, 6) * 4:
        lengths = [gen.pick(1, 2, 3, 3, 9, 40) for _ in range(runs)]
        x, kernel = gen.with_kernel(gen.steps(lengths, 2, 0).round(1), gen.name())
        yield gen.either_mode(x, kernel, gen.pick(1, 1, 2))
        yield penalised(x, kernel, 1e-3)


def outliers(gen: ProblemGenerator) -> Problems:
    """A few far points: data or costs that are clipped."""
    for _ in range(20):
        rows, far = gen.heavy_tailed(gen.between(8, 30)), gen.pick(15, -15, 300, -300, 1500, 1500)
        # Clipping would make these four look alike.
        four = far * np.array([[1], [1], [gen.pick(2, 3)], [3]])
        rows[gen.between(0, len(rows) - 4) :][:4] = four
        x, kernel = gen.with_kernel(rows, gen.name(common=True))
        yield from (gen.either_mode(x, kernel, gen.pick(1, 2, 3)), penalised(x, kernel, 0.1))


def columns(gen: ProblemGenerator) -> Problems:
    """From 2 to 130 columns of unequal spread, with a change in only one of them."""
    for p, last in product((2, 3, 4, 5, 7, 9, 17, 33, 65, 130), (True, True, False)):
        rows = gen.rng.normal(size=(12, p)) * gen.rng.uniform(0.05, 0.5, p)
        rows[gen.between(2, 10) :, -1 if last else gen.between(0, p - 1)] += p**0.5
        x, kernel = gen.with_kernel(rows, gen.name())
        yield Problem(x, kernel, gen.pick(2, 3))
        yield from around_threshold(penalised(x, kernel, 1), [1e-6])


def pruning(gen: ProblemGenerator) -> Problems:
    """Noise, weak steps and ramps: greedy splits, and starts dropped too soon."""
    for i in range(45):
        n = gen.between(20, 200)
        ramp = gen.rng.normal(np.linspace(0, gen.pick(2, 6), n), gen.pick(0.05, 1))[:, None]
        rows = gen.pick(ramp, gen.heavy_tailed(n), gen.steps([n], 0), gen.steps([n // 4] * 4, 0.8))
        problem = gen.problem(rows, gen.pick(1, 1, 1, 2, 5))
        yield problem
        if problem.penalty and i % 3 == 0:
            yield from around_threshold(problem, [1e-6])


def long(gen: ProblemGenerator) -> Problems:
    """1,000 to 4,300 points in long segments: a window, a beam, or a shortcut for large n."""
    for lengths, height in [([400, 1, 350, 260], 2), ([1100, 300], 0.4), ([2300, 90], 1)]:
        for _ in range(2):
            x, kernel = gen.with_kernel(gen.steps(lengths, height), gen.name(common=True))
            yield penalised(x, kernel, 12, gen.pick(1, 1, 30))
            yield Problem(x, kernel, gen.pick(2, 4), None, gen.pick(1, 2))
    for _ in range(2):
        x, kernel = gen.with_kernel(gen.steps([330, 340, 360], 1.5), gen.name(common=True))
        yield from around_threshold(penalised(x, kernel, 4), [1e-6])
        yield from around_flip(gen, Problem(x, kernel, 3), [1e-5])
        x, kernel = gen.with_kernel(np.linspace(0, 3, 1200)[:, None], gen.name(common=True))
        yield penalised(x, kernel, 30)
    yield penalised(*gen.with_kernel(gen.steps([4200, 100], 2), gen.name(common=True)), 20)


def blocks(gen: ProblemGenerator) -> Problems:
    """Changes at every position of a block, and hundreds of them: seams, and caps on D."""
    round_numbers = np.array([0, 32, 64, 100, 128, 200, 256, 500, 512, 768, 1000, 1024, 1060])
    layouts = [[17] * 64, [5] * 260, [1] * 1030]
    layouts += [np.diff([0, *(round_numbers[1:] + shift)]).tolist() for shift in (-1, 0, 1)]
    for lengths, _ in product(layouts, range(2)):
        x, kernel = gen.with_kernel(gen.steps(lengths, 3, 0.1), gen.name(common=True))
        yield penalised(x, kernel, 0.02)
        if len(lengths) < 20:
            yield Problem(x, kernel, len(lengths))


def repeated_calls(gen: ProblemGenerator) -> Problems:
    """One thing changes from each problem to the next: state kept between calls."""
    for _ in range(6):
        rows = gen.heavy_tailed(14)
        x, kernel = gen.with_kernel(rows, name := gen.name(common=True))
        first = penalised(x, kernel, 0.3)
        yield from (first, first, penalised(x, kernel, 3), replace(first, min_size=3), first)
        for d, size in [(5, 1), (3, 1), (3, 4), (6, 1)]:
            yield Problem(x, kernel, d, None, size)
        if name in ("gaussian", "laplace"):
            yield from (replace(first, kernel=from_name(name, bandwidth=h)) for h in (0.2, 9))
        yield penalised(*gen.with_kernel(rows, gen.name(common=True)), 0.3)
        # The same length, ends, values and sum, in another order.
        rows[1:-1] = gen.rng.permutation(rows[1:-1])
        yield from (first, replace(first, x=gen.with_kernel(rows, name)[0]))
        yield replace(first, x=gen.with_kernel(rows[:9], name)[0])
    for name, n in product(gen.main, (50, 300)):
        # Two series that differ only far from their ends, with the same distances from those.
        levels = [np.repeat([0.0, 3, -3, 3], [n // 5, k, 3 * n // 5 - k, n // 5]) for k in (5, 20)]
        source = "gaussian" if name == "precomputed" else name
        _, kernel = gen.with_kernel(levels[0][:, None], source)
        for each in levels:
            x = gen.with_kernel(each[:, None], source)[0]
            yield (
                Problem(kernel.gram(x), Precomputed(), 4)
                if source != name
                else Problem(x, kernel, 4)
            )


def offsets(gen: ProblemGenerator) -> Problems:
    """Conditioning: a signal on top of 1e4 to 1e12, and levels that far apart."""
    for n, name in product((300, 1100, 2100), gen.shift_invariant):
        x = gen.steps([n // 3] * 3, 1)
        yield penalised(x + 1e9, gen.with_kernel(x, name)[1], 8)
    for offset, name, _ in product((1e4, 1e6, 1e8, -1e9, 1e12), gen.shift_invariant, range(2)):
        x = gen.heavy_tailed(gen.between(6, 12), gen.pick(1, 1, 5))
        _, kernel = gen.with_kernel(x, name)
        yield gen.either_mode(x + offset, kernel, gen.pick(1, 2))
        apart = np.vstack([x, gen.heavy_tailed(4, x.shape[1]) + offset])
        yield Problem(apart, kernel, 4)
        yield replace(penalised(x, kernel, 0.5), x=apart)
    for name, offset in product(_other_kernels(gen), (1e4, 30) * 2):
        x, kernel = _short(gen, name)
        # A category's code may be a number that float32 cannot hold.
        moved = x + (offset**2 if name == "delta" else offset)
        yield from (Problem(moved, kernel, 3), penalised(moved, kernel, 0.5))
    for name, (n, p, offset) in product(gen.main, ((60, 64, 1e3), (1100, 2, 1e4))):
        if name not in ("spectrum", "delta"):
            rows, kernel = gen.with_kernel(weak(gen, n, p, every=n // 4), name)
            kernel = Polynomial(2) if name == "polynomial" else kernel
            yield Problem(np.asarray(rows) + offset, kernel, 6)


def scales(gen: ProblemGenerator) -> Problems:
    """Conditioning: data from 1e-100 to 1e100, for a fixed epsilon or a finite infinity."""
    factors = (1e-100, 1e-20, 1e-8, 1e-4, 1e5, 1e10, 1e20, 1e100)
    for scale, name in product(factors, gen.shift_invariant):
        x = gen.heavy_tailed(gen.between(7, 12))
        _, kernel = gen.with_kernel(x, name)
        if name in ("gaussian", "laplace"):
            kernel = from_name(name, bandwidth=scale if name == "gaussian" else scale**0.5)
        yield from (Problem(x * scale, kernel, 3), penalised(x * scale, kernel, 0.5))
    for name, scale in product(_other_kernels(gen), (1e-20, 1e20, 1e-4, 1e5)):
        x, kernel = _short(gen, name)
        if name == "delta":
            # Some codes are negative, and a run of one is 0 with either sign.
            x = np.vstack([x - 3, [[0.0]] * 3, [[-0.0]] * 3])
        scaled = x * scale
        yield from (Problem(scaled, kernel, 3), penalised(scaled, kernel, 0.5))


def _short(gen: ProblemGenerator, name: str) -> tuple[Floats, Kernel]:
    """A few points. A polynomial has the degree 2, which no offset or scale here overflows."""
    x, kernel = gen.with_kernel(gen.heavy_tailed(gen.between(8, 12), 2), name)
    return np.asarray(x), Polynomial(2) if name == "polynomial" else kernel


def _other_kernels(gen: ProblemGenerator) -> list[str]:
    """Those on numbers, whose costs depend on more than the differences between points."""
    return [name for name in gen.names if name not in (*SHIFT_INVARIANT, "spectrum")]


def narrow_bandwidths(gen: ProblemGenerator) -> Problems:
    """Gaussian and Laplace kernel values near 0: an exponent that is cut off."""
    for name, exponent in product(_with_bandwidth(gen), (3, 6, 9, 13, 17, 21, 800) * 3):
        x = np.cumsum(gen.rng.uniform(1, 1.1, gen.between(5, 10)))
        yield Problem(x, _of_width(name, (2 * exponent) ** -0.5), gen.pick(2, 3, len(x) - 1))
        whole = gen.heavy_tailed(12).round()
        yield gen.either_mode(whole, _of_width(name, gen.pick(0.2, 1e-3, 1e-9)))


def wide_bandwidths(gen: ProblemGenerator) -> Problems:
    """Gaussian and Laplace kernel values near 1: an exponent that is clipped."""
    for name, width, size in product(_with_bandwidth(gen), (5, 10, 30, 100, 1000) * 3, (1, 2)):
        yield gen.either_mode(gen.heavy_tailed(gen.between(6, 12)), _of_width(name, width), size)


def vast_bandwidths(gen: ProblemGenerator) -> Problems:
    """Conditioning: kernel values within rounding of 1, where 1 - exp loses all digits."""
    for name, width in product(_with_bandwidth(gen), (1e6, 1e8, 1e10, 1e30) * 3):
        yield gen.either_mode(gen.heavy_tailed(gen.between(6, 12)), _of_width(name, width))


def _with_bandwidth(gen: ProblemGenerator) -> list[str]:
    return [name for name in gen.main if name in ("gaussian", "laplace")]


def _of_width(name: str, bandwidth: float) -> Kernel:
    return Gaussian(bandwidth) if name == "gaussian" else Laplace(bandwidth)
