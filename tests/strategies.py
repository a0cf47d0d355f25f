"""Series, kernels and requests for the property tests."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

import kcp_ref as kcp

k = kcp.kernels

NAMES = [
    "linear", "polynomial", "gaussian", "laplace", "chi_squared", "cosine", "energy",
    "delta", "spectrum", "custom", "precomputed",
]  # fmt: skip


def shared_elements(a, b):
    return len(a & b)


def build(name, rows, offset=0.0, bandwidth=1.0, order=2):
    """A series and a kernel of the named kind, made from a matrix of smallish numbers."""
    rows = np.asarray(rows, dtype=float)
    whole = np.abs(rows).round().clip(max=2**62).astype(int)
    if name in ("gaussian", "laplace"):
        return rows + offset, k.from_name(name, bandwidth=bandwidth)
    if name in ("linear", "energy"):
        return rows + offset, k.from_name(name)
    if name == "polynomial":
        return rows + offset, k.Polynomial(order)
    if name == "chi_squared":
        return np.abs(rows) + abs(offset), k.ChiSquared()
    if name == "cosine":
        return np.column_stack([rows, np.ones(len(rows))]) + abs(offset), k.Cosine()
    if name == "delta":
        return [f"c{row[0] % 4}" for row in whole], k.Delta()
    if name == "spectrum":
        return ["".join(format(v, "03b") for v in row) for row in whole], k.Spectrum(order)
    if name == "custom":
        return [frozenset(row.tolist()) for row in whole], k.Custom(shared_elements)
    shifted = whole + min(abs(offset), 1e6)
    return shifted @ shifted.T, k.Precomputed()


@st.composite
def cases(draw, name, longest=7):
    """Short series: small integers, which tie often, or arbitrary decimals."""
    n, p = draw(st.integers(1, longest)), draw(st.sampled_from([1, 1, 2, 5]))
    entry = draw(st.sampled_from([st.integers(0, 2), st.floats(-9, 9).map(lambda v: round(v, 9))]))
    rows = draw(st.lists(st.lists(entry, min_size=p, max_size=p), min_size=n, max_size=n))
    return _with_kernel(draw, name, rows)


@st.composite
def long_cases(draw, name):
    """Series that cross several blocks, with changes that make pruning bite."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, p = draw(st.integers(66, 280)), draw(st.sampled_from([1, 2, 5]))
    changes = rng.random(n) < draw(st.sampled_from([0.0, 0.02, 0.1]))
    levels = rng.normal(0, draw(st.sampled_from([1, 4])), (n + 1, p))[np.cumsum(changes)]
    rows = levels + rng.normal(size=(n, p)) * draw(st.sampled_from([0, 0.3, 1]))
    return _with_kernel(draw, name, rows.round(draw(st.sampled_from([0, 6]))))


def _with_kernel(draw, name, rows):
    offset = draw(st.sampled_from([0.0, 0.0, 1e4, -1e9]))
    bandwidth = draw(st.sampled_from([0.05, 1.0, 3.0, 1e6]))
    return build(name, rows, offset, bandwidth, draw(st.integers(1, 4)))


@st.composite
def requests(draw, x, kernel, mode, most_segments=9):
    """Keyword arguments for a search, with a penalty on the scale of the series' own cost."""
    n = len(x)
    min_size = min(n, draw(st.sampled_from([1, 1, 2, 3, 7, 30, 70])))
    count = draw(st.integers(1, min(most_segments if mode == "fixed" else n, n // min_size)))
    # The least cap under which that many segments fit, or a looser one.
    tightest = -(-n // count)
    caps = [None, None, None, tightest, tightest + 1, 2 * tightest]
    sizes = {"min_size": min_size, "max_size": draw(st.sampled_from(caps))}
    if mode == "fixed":
        return {"n_segments": count, **sizes}
    scale = max(0.0, kcp.empirical_risk(x, kernel, kcp.Segmentation([0, n])))
    factor = draw(st.sampled_from([0, 0.01, 0.25, 0.5, 1, 2, 5]))
    return {"penalty": scale * factor, **sizes}


@st.composite
def segmentations(draw, n):
    cuts = draw(st.sets(st.integers(1, n - 1), max_size=8)) if n > 1 else []
    return kcp.Segmentation([0, *sorted(cuts), n])


def exact_criterion(x, kernel, tau, request):
    risk = kcp.risk_from_gram(kernel.exact_gram(x), tau)
    return risk + Fraction(request.get("penalty", 0)) * tau.n_segments / tau.n


def obeys(tau, request):
    wanted = request.get("n_segments", tau.n_segments)
    shortest, longest = request["min_size"], request.get("max_size") or tau.n
    return tau.n_segments == wanted and all(shortest <= size <= longest for size in tau.lengths)
