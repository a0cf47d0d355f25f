"""The families that each hunt one kind of fault. A docstring here is what the report prints."""

from dataclasses import replace
from itertools import product

import numpy as np

from kcp_ref.kernels import Gaussian, Kernel, Laplace, Polynomial, from_name
from kcp_ref.oracle.making import Maker, Problems, around_flip, around_threshold, penalised
from kcp_ref.oracle.problem import Problem

__all__: list[str] = []


def small(m: Maker) -> Problems:
    """Every pattern of two values on up to five points, under every request."""
    for n in range(5, 0, -1):
        for rest in product([0.0, 1.0], repeat=n - 1):
            x, kernel = m.dressed(np.array([0, *rest])[:, None] * 3, m.name(common=True))
            for size in range(1, min(n, 2) + 1):
                yield penalised(x, kernel, m.pick(0.2, 0.7, 1.5), size)
                yield from (Problem(x, kernel, d, None, size) for d in range(1, n // size + 1))


def each_kernel(m: Maker) -> Problems:
    """Short random series under each kernel, on and near a tie: a formula that is slightly off."""
    for name in m.names:
        for p, degree in ((1, 5), (2, 4), (3, 2)):
            x, kernel = m.dressed(m.rough(m.between(7, 11), p), name)
            kernel = Polynomial(degree) if name == "polynomial" else kernel
            yield from (m.posed(x, kernel, size) for size in (1, 2))
            yield from around_threshold(penalised(x, kernel, 1), [1e-7])
        yield from around_flip(m, Problem(*m.dressed(m.steps([4, 5], 3, p=2), name), 2), [1e-7])


def ties(m: Maker) -> Problems:
    """Periodic and mirrored series, where many segmentations tie."""
    for _ in range(30):
        half = m.rng.integers(0, 3, (m.between(2, 5), 1)).astype(float)
        yield m.problem(
            m.pick(np.vstack([half, half[::-1]]), np.tile(half, (3, 1))), m.pick(1, 1, 2)
        )


def near_ties(m: Maker) -> Problems:
    """Series a hair either side of a tie: single precision, or an approximate cost."""
    for i in range(16):
        rows = m.steps([m.between(2, 5) for _ in range(3)], 4, p=m.pick(1, 1, 2))
        x, kernel = m.dressed(rows, m.name(common=True))
        yield from around_flip(m, Problem(x, kernel, 3) if i % 4 < 2 else penalised(x, kernel, 1))


def thresholds(m: Maker) -> Problems:
    """Penalties just either side of one where the optimum changes: a penalty or bandwidth off."""
    for n in [5, 6, 8, 9, 12, 12, 30, 90] * 2:
        x, kernel = m.dressed(m.rough(n), m.name())
        yield from around_threshold(penalised(x, kernel, m.pick(0.2, 1, 3), m.pick(1, 1, 2)))


def min_size(m: Maker) -> Problems:
    """Short series whose best cuts come too close: pruning before a rival start is allowed."""
    for _ in range(110):
        size = m.pick(2, 2, 3, 4)
        yield m.problem(m.rough(m.between(2 * size + 1, 5 * size + 2)), size)
    for name, size in product(m.main, (2,) * 9 + (3, 4, 5)):
        # Lone spikes under a low penalty keep beating starts that win again a point later.
        spikes = (m.rng.random((96, 1)) < 0.25) * m.rng.uniform(2, 3, (96, 1))
        yield penalised(*m.dressed(spikes, name), m.pick(0.1, 0.2), size)
    for size in (6, 9, 17, 33, 70, 130) * 2:
        lengths = [m.between(size // 2, size + size // 2) for _ in range(6)]
        yield m.problem(m.steps(lengths, 3), size)


def edges(m: Maker) -> Problems:
    """A change at, just inside and just outside min_size from either end."""
    for size, offset, side in product((1, 2, 3, 8), (-1, 0, 1), (1, -1)):
        rows = m.steps([size + offset, 2 * size + 3], 6, 0.3)[::side]
        x, kernel = m.dressed(rows, m.name())
        yield from (Problem(x, kernel, 2, None, size), penalised(x, kernel, 0.5, size))


def counts(m: Maker) -> Problems:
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
            x, kernel = m.dressed(m.rough(n), m.name(common=True))
            for d in sorted({1, max(1, n // size - 1), n // size}):
                yield Problem(x, kernel, d, None, size)
            yield from (penalised(x, kernel, factor, size) for factor in (0, 1e-7, 1e9))


def constant(m: Maker) -> Problems:
    """Constant series, constant stretches and duplicated points, where costs are zero."""
    for runs in (1, 1, 2, 3, 4, 6) * 4:
        lengths = [m.pick(1, 2, 3, 3, 9, 40) for _ in range(runs)]
        x, kernel = m.dressed(m.steps(lengths, 2, 0).round(1), m.name())
        yield m.posed(x, kernel, m.pick(1, 1, 2))
        yield penalised(x, kernel, 1e-3)


def outliers(m: Maker) -> Problems:
    """A few far points: data or costs that are clipped."""
    for _ in range(20):
        rows, far = m.rough(m.between(8, 30)), m.pick(15, -15, 300, -300, 1500, 1500)
        # Clipping would make these four look alike.
        rows[m.between(0, len(rows) - 4) :][:4] = far * np.array([[1], [1], [m.pick(2, 3)], [3]])
        x, kernel = m.dressed(rows, m.name(common=True))
        yield from (m.posed(x, kernel, m.pick(1, 2, 3)), penalised(x, kernel, 0.1))


def columns(m: Maker) -> Problems:
    """From 2 to 130 columns of unequal spread, with a change in only one of them."""
    for p, last in product((2, 3, 4, 5, 7, 9, 17, 33, 65, 130), (True, True, False)):
        rows = m.rng.normal(size=(12, p)) * m.rng.uniform(0.05, 0.5, p)
        rows[m.between(2, 10) :, -1 if last else m.between(0, p - 1)] += p**0.5
        x, kernel = m.dressed(rows, m.name())
        yield Problem(x, kernel, m.pick(2, 3))
        yield from around_threshold(penalised(x, kernel, 1), [1e-6])


def pruning(m: Maker) -> Problems:
    """Noise, weak steps and ramps: greedy splits, and starts dropped too soon."""
    for i in range(45):
        n = m.between(20, 200)
        ramp = np.linspace(0, m.pick(2, 6), n)[:, None] + m.rng.normal(0, m.pick(0.05, 1), (n, 1))
        rows = m.pick(ramp, m.rough(n), m.steps([n], 0), m.steps([n // 4] * 4, 0.8))
        problem = m.problem(rows, m.pick(1, 1, 1, 2, 5))
        yield problem
        if problem.penalty and i % 3 == 0:
            yield from around_threshold(problem, [1e-6])


def long(m: Maker) -> Problems:
    """1,000 to 4,300 points in long segments: a window, a beam, or a shortcut for large n."""
    for lengths, height in [([400, 1, 350, 260], 2), ([1100, 300], 0.4), ([2300, 90], 1)]:
        for _ in range(2):
            x, kernel = m.dressed(m.steps(lengths, height), m.name(common=True))
            yield penalised(x, kernel, 12, m.pick(1, 1, 30))
            yield Problem(x, kernel, m.pick(2, 4), None, m.pick(1, 2))
    for _ in range(2):
        x, kernel = m.dressed(m.steps([330, 340, 360], 1.5), m.name(common=True))
        yield from around_threshold(penalised(x, kernel, 4), [1e-6])
        yield from around_flip(m, Problem(x, kernel, 3), [1e-5])
        x, kernel = m.dressed(np.linspace(0, 3, 1200)[:, None], m.name(common=True))
        yield penalised(x, kernel, 30)
    yield penalised(*m.dressed(m.steps([4200, 100], 2), m.name(common=True)), 20)


def blocks(m: Maker) -> Problems:
    """Changes at every position of a block, and hundreds of them: seams, and caps on D."""
    round_numbers = np.array([0, 32, 64, 100, 128, 200, 256, 500, 512, 768, 1000, 1024, 1060])
    layouts = [[17] * 64, [5] * 260, [1] * 1030]
    layouts += [np.diff([0, *(round_numbers[1:] + shift)]).tolist() for shift in (-1, 0, 1)]
    for lengths, _ in product(layouts, range(2)):
        x, kernel = m.dressed(m.steps(lengths, 3, 0.1), m.name(common=True))
        yield penalised(x, kernel, 0.02)
        if len(lengths) < 20:
            yield Problem(x, kernel, len(lengths))


def repeated_calls(m: Maker) -> Problems:
    """One thing changes from each problem to the next: state kept between calls."""
    for _ in range(6):
        rows = m.rough(14)
        x, kernel = m.dressed(rows, name := m.name(common=True))
        first = penalised(x, kernel, 0.3)
        yield from (first, first, penalised(x, kernel, 3), replace(first, min_size=3), first)
        yield from (
            Problem(x, kernel, d, None, size) for d, size in [(5, 1), (3, 1), (3, 4), (6, 1)]
        )
        if name in ("gaussian", "laplace"):
            yield from (replace(first, kernel=from_name(name, bandwidth=h)) for h in (0.2, 9))
        yield penalised(*m.dressed(rows, m.name(common=True)), 0.3)
        # The same length, ends, values and sum, in another order.
        rows[1:-1] = m.rng.permutation(rows[1:-1])
        yield from (first, replace(first, x=m.dressed(rows, name)[0]))
        yield replace(first, x=m.dressed(rows[:9], name)[0])


def offsets(m: Maker) -> Problems:
    """Conditioning: a signal on top of 1e4 to 1e12, and levels that far apart."""
    for n, name in product((300, 1100, 2100), m.shiftable):
        x = m.steps([n // 3] * 3, 1)
        yield penalised(x + 1e9, m.dressed(x, name)[1], 8)
    for offset, name, _ in product((1e4, 1e6, 1e8, -1e9, 1e12), m.shiftable, range(2)):
        x = m.rough(m.between(6, 12), m.pick(1, 1, 5))
        _, kernel = m.dressed(x, name)
        yield m.posed(x + offset, kernel, m.pick(1, 2))
        apart = np.vstack([x, m.rough(4, x.shape[1]) + offset])
        yield Problem(apart, kernel, 4)
        yield replace(penalised(x, kernel, 0.5), x=apart)


def scales(m: Maker) -> Problems:
    """Conditioning: data from 1e-100 to 1e100, for a fixed epsilon or a finite infinity."""
    for scale, name in product((1e-100, 1e-20, 1e-8, 1e-4, 1e5, 1e10, 1e20, 1e100), m.shiftable):
        x = m.rough(m.between(7, 12))
        _, kernel = m.dressed(x, name)
        if name in ("gaussian", "laplace"):
            kernel = from_name(name, bandwidth=scale if name == "gaussian" else scale**0.5)
        yield from (Problem(x * scale, kernel, 3), penalised(x * scale, kernel, 0.5))


def narrow_bandwidths(m: Maker) -> Problems:
    """Gaussian and Laplace kernel values near 0: an exponent that is cut off."""
    for name, exponent in product(_with_bandwidth(m), (3, 6, 9, 13, 17, 21, 800) * 3):
        x = np.cumsum(m.rng.uniform(1, 1.1, m.between(5, 10)))
        yield Problem(x, _of_width(name, (2 * exponent) ** -0.5), m.pick(2, 3, len(x) - 1))
        yield m.posed(m.rough(12).round(), _of_width(name, m.pick(0.2, 1e-3, 1e-9)))


def wide_bandwidths(m: Maker) -> Problems:
    """Gaussian and Laplace kernel values near 1: an exponent that is clipped."""
    for name, width, size in product(_with_bandwidth(m), (5, 10, 30, 100, 1000) * 3, (1, 2)):
        yield m.posed(m.rough(m.between(6, 12)), _of_width(name, width), size)


def vast_bandwidths(m: Maker) -> Problems:
    """Conditioning: kernel values within rounding of 1, where 1 - exp loses all digits."""
    for name, width in product(_with_bandwidth(m), (1e6, 1e8, 1e10, 1e30) * 3):
        yield m.posed(m.rough(m.between(6, 12)), _of_width(name, width))


def _with_bandwidth(m: Maker) -> list[str]:
    return [name for name in m.main if name in ("gaussian", "laplace")]


def _of_width(name: str, bandwidth: float) -> Kernel:
    return Gaussian(bandwidth) if name == "gaussian" else Laplace(bandwidth)
