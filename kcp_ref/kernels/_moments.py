"""The linear kernel's sums of distances, from moments instead of pair by pair.

With z = x − (the last point before the block),

    Σ_i Σ_j ‖x_i − x_j‖² = #j·Σ_i ‖z_i‖² + #i·Σ_j ‖z_j‖² − 2⟨Σ_i z_i, Σ_j z_j⟩.

That origin belongs to every segment that crosses into the block, which is what bounds the
cancellation: with a block of B points, the positive terms add up to at most 4(B + 1) times the
segment's own sum of distances. An origin fixed once for the whole series has no such bound.
"""

import numpy as np

from kcp_ref._data import Floats, Indices
from kcp_ref.kernels._euclidean import EuclideanSample
from kcp_ref.kernels._sample import Strip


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
        origin = self.columns[:, block.start - 1, None]
        earlier = self.columns[:, first : block.start] - origin
        return _MomentStrip(earlier, self.columns[:, block] - origin)

    def pair_sum(self, segment: slice) -> float:
        # |λ| Σ ‖x − mean‖². The first subtraction removes the offset, which the mean would round.
        shifted = self.columns[:, segment] - self.columns[:, segment.start, None]
        centred = shifted - shifted.mean(axis=1, keepdims=True)
        return float(centred.shape[1] * np.square(centred).sum())


class _MomentStrip:
    def __init__(self, earlier: Floats, block: Floats) -> None:
        self._earlier, self._block = earlier, block
        self._earlier_norms = np.einsum("ck,ck->k", earlier, earlier)
        self._block_norms = np.einsum("ck,ck->k", block, block)

    def totals(self) -> Floats:
        cross = np.einsum("c,ck->k", -2 * self._block.sum(axis=1), self._earlier)
        cross += len(self._block_norms) * self._earlier_norms + self._block_norms.sum()
        return np.asarray(cross)

    def tails(self, starts: Indices) -> Floats:
        def from_each_start(values: Floats) -> Floats:
            between = np.add.reduceat(values, starts, axis=-1)
            return np.cumsum(between[..., ::-1], axis=-1)[..., ::-1]

        counts = len(self._earlier_norms) - starts
        left = np.vstack([-2 * self._block, self._block_norms, np.ones(len(self._block_norms))])
        right = np.vstack(
            [from_each_start(self._earlier), counts, from_each_start(self._earlier_norms)]
        )
        return np.asarray(left.T @ right)
