"""For each quantity that a solver might store, cap or approximate: one that stops at a limit.

Each is the package's own search, on a problem that was quietly cut down to the limit.
"""

from dataclasses import replace

import numpy as np

from kcp_ref import kernels
from tests.oracle.subtle import in_chunks, longest_segment, right


def past(size_of, faulty, kernel=None):
    """Below the limit the solver would be right, so it skips."""

    def limited_to(limit):
        def solve(p):
            if kernel not in (None, p.kernel.name) or size_of(p) <= limit:
                raise NotImplementedError
            return faulty(p, limit)

        return solve

    return limited_to


def on(edit):
    return lambda p, limit: right(replace(p, x=edit(p.x, limit)))


def columns(p):
    return 0 if p.kernel.name == "precomputed" else p.x.shape[1]


def if_penalised(size_of):
    return lambda p: size_of(p) if p.n_segments is None else 0


def if_fixed(size_of):
    return lambda p: 0 if p.n_segments is None else size_of(p)


def ranks(x):
    return np.unique(x, return_inverse=True)[1].reshape(x.shape).astype(float)


def commonest_count(p):
    return np.unique(p.x, return_counts=True)[1].max()


def one_cut_by_counts(p, limit):
    """A segment costs its length, less the sum of its squared counts over its length."""
    if p.n_segments != 2:
        raise NotImplementedError
    left, t = np.cumsum(p.x == np.unique(p.x), axis=0), np.arange(1, p.n)
    sides = [(left[:-1], t), (left[-1] - left[:-1], p.n - t)]
    gain = sum((np.minimum(counts, limit) ** 2).sum(axis=1) / length for counts, length in sides)
    return [int(t[gain.argmax()]), p.n]


def nystroem(p, limit):
    landmarks = p.x[np.linspace(0, p.n - 1, limit).astype(int)]
    squares = ((p.x[:, None] - landmarks) ** 2).sum(axis=2)
    across = np.exp(-squares / (2 * p.kernel.bandwidth**2))
    values, vectors = np.linalg.eigh(p.kernel.gram(landmarks))
    kept = values > 1e-12 * values.max()
    return right(replace(p, x=across @ vectors[:, kept] / values[kept] ** 0.5, kernel="linear"))


def smaller_min_size(p, limit):
    return right(replace(p, min_size=limit))


def letters(p):
    return len(set("".join(p.x)))


def substrings(p):
    k = p.kernel.length
    return len({word[i : i + k] for word in p.x for i in range(len(word) - k + 1)})


# The quantity, its solver, and the families meant for it past 2⁸ and past 2¹⁶.
LIMITED = {
    "points": (
        past(if_penalised(lambda p: p.n), lambda p, limit: in_chunks(limit)(p), "linear"),
        "long",
        "large_seams",
    ),
    "a segment's length": (
        past(if_penalised(lambda p: p.n), lambda p, limit: longest_segment(limit)(p), "linear"),
        "long",
        "large_segments",
    ),
    "changes": (
        past(if_penalised(lambda p: p.n), lambda p, limit: right(p)[-limit:], "linear"),
        "blocks",
        "large_counts",
    ),
    "a fixed D": (
        past(lambda p: p.n_segments or 0, lambda p, limit: right(p)[-limit:]),
        "crossed",
        "large_parameters",
    ),
    "min_size, penalised": (
        past(if_penalised(lambda p: p.min_size), smaller_min_size),
        "parameters",
        "large_parameters",
    ),
    "min_size, for a fixed D": (
        past(if_fixed(lambda p: p.min_size), smaller_min_size),
        "parameters",
        "large_parameters",
    ),
    "max_size": (
        past(lambda p: p.max_size or 0, lambda p, limit: right(replace(p, max_size=None))),
        "max_size",
        "large_max_size",
    ),
    "columns": (
        past(columns, on(lambda x, k: x[:, :k]), "linear"),
        "embeddings",
        "large_parameters",
    ),
    "bins": (past(columns, on(lambda x, k: x[:, :k]), "chi_squared"), "embeddings", None),
    "categories, capped": (
        past(lambda p: ranks(p.x).max(), on(lambda x, k: np.minimum(ranks(x), k)), "delta"),
        "parameters",
        "large_parameters",
    ),
    "categories, wrapped": (
        past(lambda p: ranks(p.x).max(), on(lambda x, k: ranks(x) % k), "delta"),
        "parameters",
        "large_parameters",
    ),
    "the count of a category": (
        past(commonest_count, one_cut_by_counts, "delta"),
        "parameters",
        "large_parameters",
    ),
    "the rank, penalised": (
        past(if_penalised(lambda p: p.n - 1250), nystroem, "gaussian"),
        "high_rank",
        None,
    ),
    "the rank, for a fixed D": (
        past(if_fixed(lambda p: p.n - 1250), nystroem, "gaussian"),
        "high_rank",
        None,
    ),
    "the side of a Gram matrix": (
        past(
            lambda p: p.n, on(lambda x, k: x[np.ix_(*[np.arange(len(x)) % k] * 2)]), "precomputed"
        ),
        "high_rank",
        None,
    ),
    "the degree": (
        past(
            lambda p: p.kernel.degree,
            lambda p, limit: right(replace(p, kernel=kernels.Polynomial(limit))),
            "polynomial",
        ),
        "parameters",
        None,
    ),
    "a string's length": (
        past(lambda p: len(p.x[0]), on(lambda x, k: [word[:k] for word in x]), "spectrum"),
        "parameters",
        None,
    ),
    "the alphabet": (
        past(
            letters, on(lambda x, k: ["".join(chr(ord(c) % k) for c in w) for w in x]), "spectrum"
        ),
        "parameters",
        None,
    ),
    "the substrings": (
        past(substrings, lambda p, _: right(replace(p, kernel=kernels.Spectrum(4))), "spectrum"),
        "parameters",
        None,
    ),
}
