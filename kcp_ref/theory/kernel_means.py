"""Kernel means, all from the mean of d(X, X′) = ‖Φ(X) − Φ(X′)‖² for independent X and X′.

If X and X′ have the laws P and Q, then  E d(X, X′) = ‖μ_P − μ_Q‖² + v_P + v_Q,  so v_P is half its
value at Q = P. Nothing here needs coordinates in the RKHS, which may have infinite dimension.

For Gaussians, each coordinate of X − X′ is some N(m, s). The linear kernel then has
E d = Σ (m² + s), and the Gaussian kernel E k = Π (1 + s/h²)^(−1/2) exp(−m² / 2(h² + s)).
"""

import math
from fractions import Fraction

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.exact import exp_of_minus, fraction, sqrt
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Number, Observation
from kcp_ref.inputs.values import entries
from kcp_ref.kernels import Gaussian, Kernel, Linear
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.radial import bandwidth_of, column_scales
from kcp_ref.theory.laws import Finite, Law, Normal, parts


def mean_distance(kernel: Kernel, p: Law, q: Law) -> Fraction:
    """E d(X, X′), exactly or to 60 digits."""
    terms = (u * w * _between(kernel, a, b) for u, a in parts(p) for w, b in parts(q))
    return sum(terms, Fraction(0))


def bound(kernel: Kernel, law: Law) -> Number:
    """The least M² with k(X, X) ≤ M² almost surely; infinity if there is none."""
    normal_bound = Fraction(1) if isinstance(kernel, Gaussian) else math.inf
    return max(normal_bound if isinstance(a, Normal) else kernel.exact(a, a) for _, a in parts(law))


def size(kernel: Kernel, law: Law) -> Fraction:
    """The largest k(x, x) among the law's points and means: the scale of its rounding."""
    centres = [part.mean if isinstance(part, Normal) else part for _, part in parts(law)]
    return max(kernel.exact(centre, centre) for centre in centres)


def mean_distances(kernel: Kernel, x: Series, law: Law) -> Floats:
    """E d(x_i, X′) for every observation, in floating point."""
    total, n = np.zeros(len(x)), len(x)
    points = [(float(w), a) for w, a in parts(law) if not isinstance(a, Normal)]
    if points:
        distances = embed([*x, *(a for _, a in points)], kernel)[1]
        total += [w for w, _ in points] @ distances.matrix(slice(n, distances.n), slice(0, n))
    for weight, part in parts(law):
        if isinstance(part, Normal):
            total += float(weight) * _to_normal(kernel, x.matrix, part)
    return total


def point(value: Observation) -> Finite:
    """The law of a constant."""
    return Finite([value])


def _between(kernel: Kernel, a: Observation, b: Observation) -> Fraction:
    if not isinstance(a, Normal) and not isinstance(b, Normal):
        gram = kernel.exact_gram([a, b])
        return Fraction(gram[0, 0] + gram[1, 1] - 2 * gram[0, 1])
    first, second = _coordinates(a), _coordinates(b)
    widths = _squared_widths(kernel, len(first), len(second))
    gaps = [(m - n, s + t) for (m, s), (n, t) in zip(first, second, strict=True)]
    if widths is None:
        return sum((m**2 + s for m, s in gaps), Fraction(0))
    triples = [(m, s, h2) for (m, s), h2 in zip(gaps, widths, strict=True)]
    damping = sqrt(Fraction(math.prod(h2 / (h2 + s) for _, s, h2 in triples)))
    return 2 - 2 * damping * exp_of_minus(
        Fraction(sum(m**2 / (h2 + s) for m, s, h2 in triples)) / 2
    )


def _to_normal(kernel: Kernel, matrix: Floats, law: Normal) -> Floats:
    mean, variance = np.array(_coordinates(law), float).T
    widths = _squared_widths(kernel, matrix.shape[1], len(mean))
    if widths is None:
        return np.asarray(((matrix - mean) ** 2 + variance).sum(axis=1))
    h2 = np.array(widths, float)
    exponent = ((matrix - mean) ** 2 / (h2 + variance) + np.log1p(variance / h2)).sum(axis=1)
    return np.asarray(-2 * np.expm1(-exponent / 2))


def _coordinates(part: Observation) -> list[tuple[Fraction, Fraction]]:
    """The mean and the variance of each coordinate. A point has no variance."""
    means = entries(part.mean if isinstance(part, Normal) else part)
    variances = entries(part.variance if isinstance(part, Normal) else 0)
    return [(fraction(m), fraction(variances[c % len(variances)])) for c, m in enumerate(means)]


def _squared_widths(kernel: Kernel, p: int, other_p: int) -> list[Fraction] | None:
    """h² for each coordinate under the Gaussian kernel; None under the linear one."""
    if p != other_p:
        raise InputError(f"the observations have {p} coordinates here and {other_p} there")
    if isinstance(kernel, Linear):
        return None
    if not isinstance(kernel, Gaussian):
        raise InputError(
            f"a Normal law has an exact mean under the Gaussian and linear kernels only, not "
            f"{kernel!r}; use a Finite law"
        )
    h = Fraction(bandwidth_of(kernel))
    return [(h * Fraction(scale)) ** 2 for scale in column_scales(kernel, p)]
