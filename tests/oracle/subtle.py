"""Faulty solvers whose fault needs several things at once, or many points.

Each is the package's own search on a problem that was quietly altered, which keeps them quick.
"""

from dataclasses import replace

import numpy as np

import kcp_ref as kcp
from kcp_ref import oracle
from tests.oracle.solvers import bandwidth_times, offered, programme


def right(p):
    return list(kcp.search.by_pruning(p.x, p.kernel, **p.arguments).breakpoints)


def when_any(condition, faulty):
    def solve(p):
        if not condition(p):
            raise NotImplementedError
        return faulty(p)

    return solve


def when(condition, faulty):
    """Where the solver is right it skips, which saves the time of judging those answers."""

    return offered(when_any(condition, faulty))


def on(edit):
    return lambda p: right(replace(p, x=edit(np.array(p.x, float))))


def columns(p):
    return p.x.shape[1]


def single(x):
    return x.astype(np.float32)


def scaled_penalty(factor):
    return lambda p: right(replace(p, penalty=p.penalty * factor))


def in_pairs(p):
    """Averages neighbours, so that cuts fall on even places only."""
    half = p.x[: p.n // 2 * 2].reshape(p.n // 2, 2, -1).mean(axis=1)
    coarse = replace(p, x=half, penalty=p.penalty and p.penalty / 2, min_size=(p.min_size + 1) // 2)
    return [2 * b for b in right(coarse)[:-1]] + [p.n]


def in_chunks(size):
    def solve(p):
        starts = range(0, p.n - p.min_size + 1, size)
        pieces = [replace(p, x=p.x[a:b]) for a, b in zip(starts, [*starts[1:], p.n], strict=True)]
        return [a + b for a, piece in zip(starts, pieces, strict=True) for b in right(piece)]

    return solve


def never_at(period):
    return lambda p: sorted({b + 1 if b % period == 0 and b < p.n else b for b in right(p)})


def one_cut_late(p):
    cuts = right(p)
    for i in range(len(cuts) - 1):
        if cuts[i + 1] - cuts[i] > p.min_size:
            return [*cuts[:i], cuts[i] + 1, *cuts[i + 1 :]]
    return cuts


def longest_segment(limit):
    def solve(p):
        cuts = right(p)
        starts = [0, *cuts[:-1]]
        return [
            t for a, b in zip(starts, cuts, strict=True) for t in [*range(a + limit, b, limit), b]
        ]

    return solve


def penalised(p):
    return p.n_segments is None


def fixed(p, low, high=10**9):
    return low <= (p.n_segments or 0) <= high


def by_nearest_penalty(p):
    """Takes D from the penalised path, and so fails where no penalty selects it."""
    path = kcp.risk_path(p.x, p.kernel, p.n_segments, min_size=p.min_size)
    corners = list(path.penalty_intervals())
    fewer = path.segmentation(max(d for d in corners if d < p.n_segments)).breakpoints
    best = path.segmentation(p.n_segments).breakpoints
    return list(best) if set(fewer) <= set(best) else one_cut_late(p)


def truncated_series(p):
    """The Gaussian kernel by eight terms of its series in the first column."""
    u = (p.x[:, :1] - p.x[:, :1].mean()) / p.kernel.bandwidth
    features = np.exp(-(u**2) / 2) * u ** np.arange(8) / np.sqrt([1, 1, 2, 6, 24, 120, 720, 5040])
    return right(replace(p, x=features, kernel="linear"))


# The kinds that the suite was built to catch.
SUBTLE = {
    "two columns from n = 200": when(
        lambda p: columns(p) == 2 and p.n >= 200, on(lambda x: x[:, :1])
    ),
    "a lane lost when the columns are a multiple of 8": when(
        lambda p: columns(p) % 8 == 0, on(lambda x: x[:, :-1])
    ),
    "D from 13 to 100": when(lambda p: fixed(p, 13, min(100, p.n - 2)), one_cut_late),
    "n a power of two": when(lambda p: p.n == 256, one_cut_late),
    "several columns, a fixed D and min_size": when(
        lambda p: columns(p) > 1 and fixed(p, 2) and p.min_size > 4 and p.kernel.name == "gaussian",
        lambda p: right(replace(p, min_size=p.min_size - 1)),
    ),
    "an approximate kernel that strong signals survive": when(
        lambda p: p.kernel.name == "gaussian" and columns(p) == 1 and p.n > 100, truncated_series
    ),
}

# Kinds that were thought up after the suite was written.
SUBTLE |= {
    "the last point left out of a length of 8k + 1": when(
        lambda p: p.n % 8 == 1 and p.n > 64, on(lambda x: np.vstack([x[:-1], x[-2]]))
    ),
    "columns summed in pairs past 16": when(
        lambda p: columns(p) > 16, on(lambda x: x[:, :-1:2] + x[:, 1::2])
    ),
    "half precision for many columns": when(
        lambda p: columns(p) >= 8 and abs(p.x).max() < 6e4, on(lambda x: x.astype(np.float16))
    ),
    "single precision for two columns": when(
        lambda p: columns(p) == 2 and p.n > 30 and abs(p.x).max() < 1e3, on(single)
    ),
    "rows and columns swapped when square": when(lambda p: p.n == columns(p) > 1, on(np.transpose)),
    "min_size rounded up to even past 8": when(
        lambda p: p.min_size > 8 and p.min_size % 2 and penalised(p) and p.n > p.min_size,
        lambda p: right(replace(p, min_size=p.min_size + 1)),
    ),
    "the penalty 5% low for long vectors": when(
        lambda p: penalised(p) and columns(p) > 2 and p.n > 500, scaled_penalty(0.95)
    ),
    "the bandwidth 10% off for many columns": when(
        lambda p: p.kernel.name == "gaussian" and columns(p) > 8 and p.n > 100,
        lambda p: right(replace(p, kernel=bandwidth_times(1.1)(p))),
    ),
    "a count that wraps at 128": when(lambda p: fixed(p, 128, p.n - 2), one_cut_late),
    "optima taken to be nested": when(
        lambda p: fixed(p, 3, 40) and 30 < p.n < 300, by_nearest_penalty
    ),
    "each column standardised": when(
        lambda p: columns(p) > 1 and p.n > 100 and p.x.std(axis=0).all(),
        on(lambda x: x / x.std(axis=0)),
    ),
    "single precision past 1,000 points": when(lambda p: p.n > 1000, on(single)),
    "clipping at 8 deviations past 500 points": when(
        lambda p: p.n > 500 and p.kernel.name == "linear",
        on(lambda x: x.clip(x.mean() - 8 * x.std(), x.mean() + 8 * x.std())),
    ),
    "twin columns dropped": when(lambda p: p.n > 20, on(lambda x: np.unique(x, axis=1))),
    "faint columns dropped": when(
        lambda p: p.n > 20, on(lambda x: x[:, x.std(axis=0) >= 1e-4 * x.std(axis=0).max()])
    ),
    "data rounded to two decimals in long series": when(
        lambda p: p.n > 500, on(lambda x: x.round(2))
    ),
}

# Faults that need size, each with the family of size="large" that is meant for it.
LARGE = {
    "positions in 16 bits": (
        "large_lengths",
        when(lambda p: 2**15 < p.n < 40_000, lambda p: np.array(right(p)).astype(np.int16)),
    ),
    "a grid past 60,000 points": ("large_lengths", when(lambda p: 60_000 < p.n < 70_000, in_pairs)),
    "chunks of 30,000": ("large_lengths", when(lambda p: 30_000 < p.n < 40_000, in_chunks(30_000))),
    "no cut at a multiple of 65,536": (
        "large_seams",
        when(lambda p: p.n > 200_000, never_at(2**16)),
    ),
    "a buffer of 65,536 changes": ("large_counts", when(penalised, lambda p: right(p)[-(2**16) :])),
    "a window of 65,535": (
        "large_segments",
        when(lambda p: penalised(p) and p.kernel.name == "linear", longest_segment(65_535)),
    ),
    "single precision past 100,000 points": (
        "large_precision",
        when(lambda p: p.kernel.name == "linear", on(single)),
    ),
}


def first_failure(solver, families, seed=0):
    reports = (oracle.check(solver, families=[family], seed=seed) for family in families)
    return next((failure for report in reports for failure in report.failures), None)


def only(kernel, faulty):
    return when_any(lambda p: p.kernel.name == kernel, faulty)


def in_bits(x, bits):
    mantissas, exponents = np.frexp(x)
    return np.ldexp(np.round(mantissas * 2**bits) / 2**bits, exponents)


def on_its_gram(edit):
    return lambda p: programme(p, costs=lambda p: gram_costs(edit(p)))


def gram_costs(gram):
    sums = np.zeros(len(gram))
    for t in range(len(gram)):
        sums[:t] += (gram.diagonal()[:t] + gram[t, t] - 2 * gram[t, :t])[::-1].cumsum()[::-1]
        yield sums[: t + 1] / np.arange(t + 1, 0, -1)


def with_scales(edit):
    return lambda p: right(replace(p, kernel=replace(p.kernel, scales=edit(p.kernel.scales))))


def never_within_a_run(p):
    return programme(p, mask=lambda p, s, t: (t - s >= p.min_size) & (p.x[s] != p.x[s - 1]).any(1))


# Faults in the corners of one kernel or one option, each with what to ask of `check`.
CORNERS = {
    "runs of equal points never cut": (
        when(lambda p: penalised(p) and p.min_size > 1 and p.n > 256, never_within_a_run),
        {"families": ["textures"]},
    ),
    "codes cast to integers": (only("delta", on(np.trunc)), {"families": ["scales"]}),
    "codes compared as bytes": (
        only("delta", on(lambda x: np.where(np.signbit(x) & (x == 0), 77.0, x))),
        {"families": ["scales"]},
    ),
    "1,024 categories": (
        only("delta", on(lambda x: x.clip(0, 1023))),
        {"families": ["parameters"]},
    ),
    "a negative base taken as 0": (
        when_any(
            lambda p: getattr(p.kernel, "degree", 0) > 3,
            on_its_gram(lambda p: np.maximum(p.x @ p.x.T + 1, 0) ** p.kernel.degree),
        ),
        {"families": ["parameters"]},
    ),
    "a polynomial in float32 past 1,024 points": (
        when_any(
            lambda p: p.n > 1024, on_its_gram(lambda p: single(p.kernel.gram(p.x)).astype(float))
        ),
        {"families": ["offsets"], "kernels": ["polynomial"]},
    ),
    "no cap above n/2": (
        when(lambda p: 128 < p.n < 2 * p.max_size, lambda p: right(replace(p, max_size=None))),
        {"families": ["max_size"]},
    ),
    "64 columns under a cap": (
        when(lambda p: columns(p) > 64, on(lambda x: x[:, :64])),
        {"families": ["max_size"]},
    ),
    "scales of at least 1e-8": (
        with_scales(lambda scales: np.maximum(scales, 1e-8)),
        {"families": ["column_scales"]},
    ),
    "no scales past 1,024 points": (
        when(lambda p: p.n > 1024, with_scales(lambda scales: None)),
        {"families": ["column_scales"]},
    ),
    "11 bits from 64 columns on": (
        when(lambda p: columns(p) >= 64, on(lambda x: in_bits(x, 11))),
        {"families": ["offsets"], "precision": "single"},
    ),
}
