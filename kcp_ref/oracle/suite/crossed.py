"""The families that cross the axes of a problem, since a fault may need several things at once."""

from dataclasses import replace
from itertools import product
from typing import Literal

import numpy as np

from kcp_ref.inputs.types import Floats
from kcp_ref.kernels import from_name
from kcp_ref.oracle.layouts import LAYOUTS
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.suite.generator import ProblemGenerator, Problems, penalised
from kcp_ref.oracle.verification.reference import Reference

# Each axis has a few classes, and every class meets every class of every other axis. Within a
# class, the values lie at and beside the powers of two.
_LENGTHS = [(31, 32, 33, 47, 63, 64, 65, 100), (127, 128, 129, 200, 255, 256, 257, 300)]
_LONG = (511, 512, 513, 777, 1023, 1024, 1025)
_COLUMNS = [(1,), (2,), (3, 4, 5, 6, 7), (8, 16, 24), (9, 15, 17, 31, 33), (32, 63, 64, 65, 128)]
_COUNTS = [None, (2, 3, 4, 5, 7, 8, 9), (13, 15, 16, 17, 24, 31, 32, 33, 63, 64, 65)]
_MIN_SIZES = [(1,), (2, 3, 4, 5), (7, 8, 9, 15, 16, 17, 31, 32, 33)]

_Signal = Literal["weak", "sharp"]


def crossed(gen: ProblemGenerator) -> Problems:
    """Length by columns by D by min_size by kernel, on weak signals: faults that need several."""
    for name, lengths, columns, counts, sizes in gen.shuffled(
        product(gen.main, _LENGTHS, _COLUMNS, _COUNTS, _MIN_SIZES)
    ):
        count = None if counts is None else gen.pick(*counts)
        signal: _Signal = gen.pick("weak", "weak", "sharp")
        n, p = gen.pick(*lengths), gen.pick(*columns)
        yield _one(gen, name, n, p, count, gen.pick(*sizes), signal)
    for name, columns, is_fixed in product(gen.main, _COLUMNS, (False, True)):
        count = gen.pick(3, 8, 16, 17, 33) if is_fixed else None
        size = gen.pick(*gen.pick(*_MIN_SIZES))
        n, p = gen.pick(*_LONG), gen.pick(*columns)
        yield _one(gen, name, n, p, count, size, gen.pick("weak", "sharp"))
    for count in (127, 128, 129, 255, 256, 257):
        name = gen.name(common=True)
        yield _one(gen, name, count + gen.between(2, 60), gen.pick(1, 2), count, 1, "weak")
    for n in (2047, 2048, 2049):
        name = gen.name(common=True)
        yield _one(gen, name, n, gen.pick(1, 2, 8), None, gen.pick(1, 2), "weak")


def _one(
    gen: ProblemGenerator, name: str, n: int, p: int, count: int | None, size: int, signal: _Signal
) -> Problem:
    """The signal is so weak that the cuts are in the noise, where any approximation moves them."""
    if count is not None:
        count = min(count, n // 2 - 1 if size > 1 or n <= 100 else n - 1)
        size = min(size, max(1, n // (count + 1)))
    size = min(size, n // 4)
    rows = weak(gen, n, p)
    x, kernel = gen.with_kernel(rows, name)
    if signal == "sharp" and name in gen.shift_invariant:
        half = rows[: n // 2] - rows[: n // 2].mean(axis=0)
        half[-max(size, 4) :] += 3 / p**0.25
        tolerance = Reference(Problem(x, kernel, 1)).rounding(0, n, literal=True)
        x = gen.mirrored(half, 10 * tolerance)
    if count is not None:
        return Problem(x, kernel, count, None, size)
    return penalised(x, kernel, 1 + gen.pick(0.5, 1.5, 3) / p**0.5 / size**0.25, size)


def weak(gen: ProblemGenerator, n: int, p: int, every: int = 40) -> Floats:
    """Noise, around levels that change a little about once in ``every`` points."""
    segment = np.cumsum(gen.rng.random(n) < 1 / every)
    levels = gen.rng.normal(0, 0.7 / p**0.25, (segment[-1] + 1, p))
    return np.asarray(levels[segment] + gen.rng.normal(size=(n, p)))


def textures(gen: ProblemGenerator) -> Problems:
    """Twin and faint columns, outliers, counts, trends and runs: data that get "cleaned"."""
    for n, name in product((40, 600), gen.main):
        rows, times = weak(gen, n, 2, every=n // 4), np.arange(n)[:, None]
        plain, spiked = penalised(*gen.with_kernel(rows, name), 1.5), rows.copy()
        spiked[gen.between(0, n - 2) :][:2] = [[40], [80]]
        for changed in gen.shuffled(
            [
                rows[:, [0, 1, 0]],
                np.hstack([np.full((n, 1), 5.0), rows]),
                np.hstack([3e4 * (times >= n // 2), rows[:, :1]]),
                spiked[:, :1],
                np.round(np.exp(rows[:, :1] / 2)),
                rows + 8 * times / n,
            ]
        ):
            yield replace(plain, x=gen.with_kernel(changed, name)[0])
    for n, name in product((20, 200), gen.main):
        # With a min_size, the best cuts fall within the runs of equal points.
        runs = np.repeat(3 * gen.rng.normal(size=(n, 1)), gen.rng.integers(1, 5, n), axis=0)
        yield penalised(*gen.with_kernel(runs, name), 0.1, 5)


def layouts(gen: ProblemGenerator) -> Problems:
    """Optional: Fortran order, strides, read-only arrays, float32 and int16."""
    for name, p, n, layout in product(gen.main, (3, 1, 8), (12, 70), LAYOUTS):
        rows = weak(gen, n, p, every=10)
        x, kernel = gen.with_kernel(rows, name)
        if name == "spectrum" or (name == "precomputed" and layout == "int16"):
            continue
        # Such a Gram matrix is exact in float32, and so stays semidefinite.
        values = rows.round() @ rows.round().T if name == "precomputed" else np.asarray(x)
        if layout == "int16":
            # Neither a square nor a difference of such values fits the type.
            scale = 30_000 / np.abs(values).max() if name in gen.shift_invariant else 10
            values = np.round(values * scale)
            if name in ("gaussian", "laplace"):
                kernel = from_name(name, bandwidth=scale if name == "gaussian" else scale**0.5)
        elif layout == "float32":
            # Nor does single precision hold the squares of these.
            offset = 3000 if name in gen.shift_invariant else 0
            values = (values + offset).astype(np.float32).astype(float)
        request = gen.either_mode(values, kernel, gen.pick(1, 2))
        yield Problem(values, kernel, **request.arguments, layout=layout)


def huge_values(gen: ProblemGenerator) -> Problems:
    """Optional: a sentinel that must share a segment, whose cost swamps totals in one double."""
    names = [name for name in gen.main if name in ("linear", "energy", "polynomial")]
    for name, far, n in product(names, (1e9, -1e12, 1e18, 1e25), (12, 40, 300) * 2):
        x, kernel = gen.with_kernel(gen.steps([n // 3] * 3, 3), name)
        size, spiked = gen.pick(2, 2, 3), np.array(x)
        # At an end, the sentinel has only one segment to join, so doubles can settle the problem.
        spiked[gen.pick(0, -1)] = far
        yield Problem(spiked, kernel, 4, None, size)
        yield Problem(spiked, kernel, None, penalised(x, kernel, 0.5).penalty, size)
