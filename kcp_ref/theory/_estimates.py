"""Estimating the jumps from data, for choosing a kernel as Section 5 advises."""

from itertools import pairwise
from typing import Any

from kcp_ref._data import as_series
from kcp_ref.errors import InputError
from kcp_ref.kernels._base import Kernel, embed
from kcp_ref.segmentation import Segmentation, _as_segmentation


def squared_jumps(x: Any, kernel: Kernel, tau: Segmentation) -> tuple[float, ...]:
    """The unbiased estimate of the squared MMD between each two neighbouring segments of τ.

    The least of them estimates Δ². One may be negative where the true jump is small. They are
    unbiased for a τ and a kernel fixed in advance; a τ fitted to the same data inflates them.

    >>> from kcp_ref.kernels import Linear
    >>> squared_jumps([0, 2, 5, 7], Linear(), Segmentation([0, 2, 4]))
    (23.0,)
    """
    sample = embed(as_series(x), kernel)[1]
    tau = _as_segmentation(tau, sample.n)
    if tau.n_segments > 1 and min(tau.lengths) < 2:
        raise InputError(
            f"segment {tau.lengths.index(1) + 1} has one point, but an unbiased estimate needs two "
            "in each; detect with min_size=2"
        )
    within = [sample.pair_sum(segment) for segment in tau.segments]
    estimates = []
    for (a, m, inside_a), (b, n, inside_b) in pairwise(
        zip(tau.segments, tau.lengths, within, strict=True)
    ):
        across = sample.pair_sum(slice(a.start, b.stop)) - inside_a - inside_b
        estimates.append(across / (m * n) - inside_a / (m * (m - 1)) - inside_b / (n * (n - 1)))
    return tuple(estimates)
