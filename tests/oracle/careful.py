"""Right solvers for everything that the suite can ask, which share no code with the package.

They evaluate each kernel by its plain formula, and work throughout in the precision of ``x``.
"""

from collections import Counter

import numpy as np

from kcp_ref.oracle import Answer


def values_at(p, t, first):
    """k(x_s, x_t) for s from ``first`` to t."""
    name, x, y = p.kernel.name, p.x[first : t + 1], p.x[t]
    if name == "precomputed":
        return y[first : t + 1]
    if name == "spectrum":
        k = p.kernel.length
        counts = [Counter(w[i : i + k] for i in range(len(w) - k + 1)) for w in x]
        return np.array([sum(c[s] * counts[-1][s] for s in c) for c in counts], float)
    real = x.dtype.type
    if name == "delta":
        return (x == y).all(axis=1).astype(real)
    if name in ("linear", "polynomial"):
        return x @ y if name == "linear" else (x @ y + 1) ** p.kernel.degree
    if name == "cosine":
        return x @ y / np.linalg.norm(x, axis=1) / np.linalg.norm(y)
    if name == "chi_squared":
        return np.exp(-((x - y) ** 2 / np.where(x + y > 0, x + y, 1)).sum(axis=1) / 2)
    distances = np.linalg.norm((x - y) / real(getattr(p.kernel, "scales", None) or 1), axis=1)
    if name == "energy":
        return (np.linalg.norm(x, axis=1) + np.linalg.norm(y) - distances) / 2
    return np.exp(
        -(distances ** (2 if name == "gaussian" else 1)) / real(2 * p.kernel.bandwidth**2)
    )


def solve(p, *, from_distances=False):
    """The breakpoints and their criterion, from one running sum for each start."""
    real = p.x.dtype.type if isinstance(p.x, np.ndarray) else np.float64
    layers, longest = p.n_segments or 1, p.max_size or p.n
    best, start = np.full((layers + 1, p.n + 1), np.inf, real), np.zeros((layers + 1, p.n + 1), int)
    best[0, 0] = 0
    before, after = (best[:-1], best[1:]) if p.n_segments else (best[:1], best[:1])
    diagonal, own, sums = np.zeros((3, p.n), real)
    for t in range(p.n):
        first = max(0, t + 1 - longest)
        row, live = values_at(p, t, first), slice(first, t + 1)
        diagonal[t], lengths = row[-1], np.arange(len(row), 0, -1).astype(real)
        if from_distances:
            sums[live] += ((diagonal[live] - row) + (row[-1] - row))[::-1].cumsum()[::-1]
            costs = sums[live] / lengths
        else:
            own[live] += row[-1]
            sums[live] += 2 * row[::-1].cumsum()[::-1] - row[-1]
            costs = own[live] - sums[live] / lengths
        totals = before[:, live] + np.where(lengths >= p.min_size, costs, np.inf)
        after[:, t + 1] = totals.min(axis=1) + real(p.penalty or 0)
        start[1:, t + 1] = first + totals.argmin(axis=1)
    ends = [p.n]
    while start[layers, ends[0]]:
        ends.insert(0, int(start[layers, ends[0]]))
        layers -= bool(p.n_segments)
    return ends, float(after[-1, -1] / real(p.n))


def careful(**options):

    return lambda p: Answer(*solve(p, **options))


CAREFUL = {"Eq. (2.1)": careful(), "distances": careful(from_distances=True)}
