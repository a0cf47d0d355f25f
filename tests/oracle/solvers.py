"""Solvers for testing the kit: some right, and many with one subtle fault each.

They share no code with the package, and offer the linear and Gaussian kernels.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from kcp_ref.kernels import Gaussian


def from_exponent(z):
    return -2 * np.expm1(-z)


def distances_to(x, kernel, t, gaussian):
    squares = ((x[:t] - x[t]) ** 2).sum(axis=1)
    return squares if kernel.name == "linear" else gaussian(squares / (2 * kernel.bandwidth**2))


def by_start(p, gaussian=from_exponent, dtype=float):
    """cost(s, t) for each t in turn, from one running sum for each start."""
    sums = np.zeros(p.n, dtype)
    for t in range(p.n):
        sums[:t] += distances_to(p.x, p.kernel, t, gaussian)[::-1].astype(dtype).cumsum()[::-1]
        yield sums[: t + 1] / np.arange(t + 1, 0, -1)


def by_gram(p):
    """The same from Eq. (2.1) as printed, which is right wherever the data are well conditioned."""
    own, sums = np.zeros(p.n), np.zeros(p.n)
    for t in range(p.n):
        row = p.x[: t + 1] @ p.x[t]
        if p.kernel.name != "linear":
            row = np.append(distances_to(p.x, p.kernel, t, lambda z: np.exp(-z)), 1)
        own[: t + 1] += row[t]
        sums[: t + 1] += 2 * row[::-1].cumsum()[::-1] - row[t]
        yield own[: t + 1] - sums[: t + 1] / np.arange(t + 1, 0, -1)


def programme(p, costs=by_start, *, latest=False, mask=None, prune=None, choose=None):
    """The dynamic programme, with places to put a fault in."""
    layers = p.n_segments or 1
    best, start = np.full((layers + 1, p.n + 1), np.inf), np.zeros((layers + 1, p.n + 1), int)
    best[0, 0], dead = 0, np.zeros(p.n + 1)
    before, after = (best[:-1], best[1:]) if p.n_segments else (best[:1], best[:1])
    for t, cost in enumerate(costs(p), start=1):
        s = np.arange(t)
        totals = before[:, :t] + cost + dead[:t]
        allowed = t - s >= p.min_size if mask is None else mask(p, s, t)
        usable = np.where(allowed, totals, np.inf)
        pick = t - 1 - usable[:, ::-1].argmin(axis=1) if latest else usable.argmin(axis=1)
        pick = choose(usable) if choose else pick
        after[:, t], start[1:, t] = usable[np.arange(layers), pick] + (p.penalty or 0), pick
        if prune and not p.n_segments:
            dead[:t][prune(p, totals[0], after[0, t])] = np.inf
    ends = [p.n]
    while start[layers, ends[-1]]:
        ends.append(start[layers, ends[-1]])
        layers -= bool(p.n_segments)
    return ends[::-1]


def offered(solver):
    def solve(p):
        if p.kernel.name not in ("linear", "gaussian"):
            raise NotImplementedError
        return solver(p)

    return solve


def backwards(p):
    return [p.n - b for b in programme(replace(p, x=p.x[::-1]))[-2::-1]] + [p.n]


RIGHT = {
    "plain": programme,
    "latest tie": partial(programme, latest=True),
    "backwards": backwards,
    "Gram sums": partial(programme, costs=by_gram),
}


def changed(**edits):
    """A right solver, on a problem that was quietly altered."""
    return lambda p: programme(replace(p, **{name: edit(p) for name, edit in edits.items()}))


def with_gaussian(function):
    return partial(programme, costs=partial(by_start, gaussian=function))


def restricted(rule):
    return partial(programme, mask=lambda p, s, t: (t - s >= p.min_size) & rule(p, s, t))


def pruned(rule):
    return lambda p: programme(p, prune=rule if p.min_size == 1 else None)


def bandwidth_times(factor):
    return lambda p: (
        Gaussian(p.kernel.bandwidth * factor) if p.kernel.name == "gaussian" else p.kernel
    )


def only_fixed(solver):
    def solve(p):
        if p.n_segments is None:
            raise NotImplementedError
        return solver(p)

    return solve


def binary_segmentation(p):
    cost, ends = list(by_start(p)), [0, p.n]
    while len(ends) - 1 != p.n_segments:
        splits = [
            (cost[b - 1][a] - cost[c - 1][a] - cost[b - 1][c], c)
            for a, b in zip(ends, ends[1:], strict=False)  # noqa: RUF007
            for c in range(a + p.min_size, b - p.min_size + 1)
        ]
        if not splits or (p.penalty is not None and max(splits)[0] <= p.penalty):
            break
        ends = sorted([*ends, max(splits)[1]])
    return ends[1:]


def remembering(key):
    """Reuses the costs of the last call whenever ``key`` has not changed."""
    last = {}

    def costs(p):
        if p.n > 200:
            return by_start(p)
        if last.get("key") != key(p):
            last.update(costs=list(by_start(p)), key=key(p))
        return last["costs"]

    return partial(programme, costs=costs)


def centring_in_place(p):
    answer = programme(p)
    p.x[...] -= p.x[0]
    return answer


def outside_the_beam(p, totals, best):
    return totals > np.sort(totals)[:100][-1]


FAULTY = {
    "binary segmentation": binary_segmentation,
    "binary segmentation for long series": lambda p: (
        programme if p.n < 1000 else binary_segmentation
    )(p),
    "a grid of 2": restricted(lambda p, s, t: s % 2 == 0),
    "a grid of 5 for long series": restricted(lambda p, s, t: (s % 5 == 0) | (p.n < 1000)),
    "no start at a seam of 256": restricted(lambda p, s, t: s % 256 != 255),
    "no start at 1024": restricted(lambda p, s, t: s != 1024),
    "a window of 4096": restricted(lambda p, s, t: t - s <= 4096),
    "float32 sums": partial(programme, costs=partial(by_start, dtype=np.float32)),
    "float32 sums for long series": lambda p: programme(
        p, partial(by_start, dtype="f4" if p.n > 999 else float)
    ),
    "float32 data": changed(x=lambda p: p.x.astype(np.float32) if abs(p.x).max() < 1e3 else p.x),
    "pruning that forgets min_size": partial(
        programme, prune=lambda p, totals, best: (totals > best) & (totals < np.inf)
    ),
    "pruning an allowed start before its rival is allowed": partial(
        programme,
        prune=lambda p, totals, best: (
            (totals > best) & (np.arange(len(totals)) <= len(totals) - p.min_size)
        ),
    ),
    "pruning 10% early": pruned(lambda p, totals, best: totals > best - 0.1 * p.penalty),
    "a beam of 100": pruned(outside_the_beam),
    "an exponent clipped below": with_gaussian(lambda z: from_exponent(np.maximum(z, 1e-2))),
    "an exponent clipped above": with_gaussian(lambda z: from_exponent(np.minimum(z, 15))),
    "an exponential good to 1e-6": with_gaussian(
        lambda z: from_exponent(z) * (1 + 1e-6 * np.sin(9 * z))
    ),
    "1 - exp": with_gaussian(lambda z: 2 - 2 * np.exp(-z)),
    "Gram sums": RIGHT["Gram sums"],
    "a penalty off by 1e-7": changed(penalty=lambda p: p.penalty and p.penalty * (1 + 1e-7)),
    "a penalty over n - 1": changed(
        penalty=lambda p: p.penalty and p.penalty * p.n / max(1, p.n - 1)
    ),
    "a zero penalty taken as unset": changed(
        penalty=lambda p: 1e-3 if p.penalty == 0 else p.penalty
    ),
    "a bandwidth off by 1e-6": changed(kernel=bandwidth_times(1 + 1e-6)),
    "a bandwidth off by 1e-4, fixed D only": only_fixed(changed(kernel=bandwidth_times(1 - 1e-4))),
    "costs kept for the same data": remembering(lambda p: (p.x.tobytes(), p.kernel.name)),
    "costs kept for the same fingerprint": remembering(
        lambda p: (p.x.shape, np.sort(p.x, axis=0).tobytes(), p.kernel, p.x[0, 0], p.x[-1, 0])
    ),
    "a modified input": centring_in_place,
    "min_size not kept at the end": partial(
        programme, mask=lambda p, s, t: (t - s >= p.min_size) | (t == p.n)
    ),
    "min_size one too large in front": restricted(
        lambda p, s, t: (s != p.min_size) | (p.min_size < 3)
    ),
    "min_size capped at 64": changed(min_size=lambda p: min(p.min_size, 64)),
    "the 65th column dropped": changed(x=lambda p: p.x[:, :64]),
    "outliers clipped": changed(x=lambda p: p.x.clip(-1e3, 1e3) if abs(p.x).max() < 6e3 else p.x),
    "ties within 1e-12": partial(
        programme, choose=lambda t: (t <= t.min(axis=1, keepdims=True) + 1e-12).argmax(axis=1)
    ),
    "1e30 for infinity": partial(programme, choose=lambda t: np.minimum(t, 1e30).argmin(axis=1)),
    "at most 255 segments": lambda p: programme(p)[-255:],
    "n left out when there is no change": lambda p: [] if len(ends := programme(p)) == 1 else ends,
    "floats for integers": lambda p: np.array(programme(p), float),
    "a crash on one point": lambda p: programme(p) * (p.n > 1) or 1 / 0,
}

RIGHT, FAULTY = (
    {name: offered(solver) for name, solver in each.items()} for each in (RIGHT, FAULTY)
)
