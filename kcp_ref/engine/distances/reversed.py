"""The distances of a series that is read from its last point to its first."""

from dataclasses import replace
from functools import cached_property

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.features.features import Features
from kcp_ref.inputs.types import Floats


class ReversedDistances(KernelDistances):
    """It shares the work that was done on the series itself."""

    def __init__(self, distances: KernelDistances) -> None:
        self._distances, self.n, self.defect = distances, distances.n, distances.defect
        self.relative_error = distances.relative_error
        self.absolute_error = distances.absolute_error
        self.work_per_pair = distances.work_per_pair

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        out[::-1, ::-1] = self._distances.matrix(self._mirror(rows), self._mirror(columns))

    def _fill_tiles(self, rows: slice, columns: slice, out: Floats) -> None:
        self.fill(rows, columns, out)

    def is_constant(self, segment: slice) -> bool:
        return self._distances.is_constant(self._mirror(segment))

    @cached_property
    def steps(self) -> Floats:
        return self._distances.steps[::-1]

    def reversed_features(self, features: Features) -> Features:
        """The same for the series' features."""
        return replace(features, of=lambda points: features.of(self._mirror(points))[:, ::-1])

    def _mirror(self, points: slice) -> slice:
        return slice(self.n - points.stop, self.n - points.start)
