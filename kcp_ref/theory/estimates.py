"""Estimating the jumps from data, for choosing a kernel as Section 5 advises."""

from itertools import pairwise

from kcp_ref.errors import InputError
from kcp_ref.inputs.types import SeriesLike
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.segmentation import SegmentationLike, as_segmentation

__all__ = ["squared_jumps"]


def squared_jumps(x: SeriesLike, kernel: KernelLike, tau: SegmentationLike) -> tuple[float, ...]:
    """The unbiased estimate of the squared MMD between each two neighbouring segments of τ.

    The least of them estimates Δ². One may be negative where the true jump is small. They are
    unbiased for a τ and a kernel fixed in advance; a τ fitted to the same data inflates them.

    >>> squared_jumps([0, 2, 5, 7], "linear", [0, 2, 4])
    (23.0,)
    """
    _, distances = embed(x, as_kernel(kernel))
    tau = as_segmentation(tau, distances.n)
    if tau.n_segments > 1 and min(tau.lengths) < 2:
        raise InputError(
            f"segment {tau.lengths.index(1) + 1} has one point, but an unbiased estimate needs two "
            "in each; detect with min_size=2"
        )
    within = [distances.pair_sum(segment) for segment in tau.segments]
    estimates = []
    for (a, m, inside_a), (b, n, inside_b) in pairwise(
        zip(tau.segments, tau.lengths, within, strict=True)
    ):
        across = distances.pair_sum(slice(a.start, b.stop)) - inside_a - inside_b
        estimates.append(across / (m * n) - inside_a / (m * (m - 1)) - inside_b / (n * (n - 1)))
    return tuple(estimates)
