"""The linear kernel's sums of distances, from moments instead of pair by pair.

With z = x − (the last point before the block),

    Σ_i Σ_j ‖x_i − x_j‖² = #j·Σ_i ‖z_i‖² + #i·Σ_j ‖z_j‖² − 2⟨Σ_i z_i, Σ_j z_j⟩.

That origin belongs to every segment that crosses into the block, which is what bounds the
cancellation: with a block of B points, the positive terms add up to at most 4(B + 1) times the
segment's own sum of distances. An origin fixed once for the whole series has no such bound.
"""

import numpy as np

from kcp_ref.engine.euclidean import EuclideanSample
from kcp_ref.engine.sample import Strip
from kcp_ref.engine.sums import sums_from, thin_product
from kcp_ref.inputs.types import Floats, Indices

__all__: list[str] = []


class LinearSample(EuclideanSample):
    """d = ‖x − y‖²."""

    def __init__(self, matrix: Floats) -> None:
        super().__init__(matrix)
        self.refuse_overflow(self.span())

    def diagonal(self) -> Floats:
        return np.asarray(np.square(self.columns).sum(axis=0))

    def block_size(self, width: int) -> int:
        return super().block_size(width // 8)

    def strip(self, first: int, block: slice) -> Strip:
        return _MomentStrip(self.columns[:, first : block.stop], block.start - first)

    def pair_sum(self, segment: slice) -> float:
        # |λ| Σ ‖x − mean‖². The first subtraction removes the offset, which the mean would round.
        shifted = self.columns[:, segment] - self.columns[:, segment.start, None]
        centred = shifted - shifted.mean(axis=1, keepdims=True)
        return float(centred.shape[1] * np.square(centred).sum())


class _MomentStrip:
    """‖z_i − z_j‖² is the inner product of (z_i, ‖z_i‖², 1) with (−2 z_j, 1, ‖z_j‖²).

    So a sum of distances is the inner product of two sums of such vectors.
    """

    def __init__(self, points: Floats, width: int) -> None:
        moments = np.empty((len(points) + 2, points.shape[1]))
        z = np.subtract(points, points[:, width - 1, None], out=moments[:-2])
        np.einsum("ck,ck->k", z, z, out=moments[-2])
        moments[-1] = 1
        self._earlier, block = moments[:, :width], moments[:, width:]
        partners = np.vstack([-2 * block[:-2], block[-1], block[-2]])
        self._block_sums = partners.cumsum(axis=1).T

    def totals(self) -> Floats:
        return np.asarray(np.einsum("c,ck->k", self._block_sums[-1], self._earlier))

    def straddling(self, starts: Indices) -> Floats:
        return thin_product(self._block_sums, sums_from(self._earlier, starts))
