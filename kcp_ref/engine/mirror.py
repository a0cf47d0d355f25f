"""A sample read from its last point to its first."""

from dataclasses import replace
from functools import cached_property

from kcp_ref.engine.features import Features
from kcp_ref.engine.sample import Sample
from kcp_ref.inputs.types import Floats

__all__: list[str] = []


class MirroredSample(Sample):
    """It shares the work that was done on the sample itself."""

    def __init__(self, sample: Sample) -> None:
        self._sample, self.n, self.defect = sample, sample.n, sample.defect
        self.relative_error, self.absolute_error = sample.relative_error, sample.absolute_error

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        out[::-1, ::-1] = self._sample.distances(self._mirror(rows), self._mirror(columns))

    def _fill_tiles(self, rows: slice, columns: slice, out: Floats) -> None:
        self.fill(rows, columns, out)

    def repeats(self, segment: slice) -> bool:
        return self._sample.repeats(self._mirror(segment))

    @cached_property
    def steps(self) -> Floats:
        return self._sample.steps[::-1]

    def _mirror(self, points: slice) -> slice:
        return slice(self.n - points.stop, self.n - points.start)


def mirrored(features: Features, n: int) -> Features:
    """The features of the mirrored sample."""

    def of(points: slice) -> Floats:
        return features.of(slice(n - points.stop, n - points.start))[:, ::-1]

    return replace(features, of=of)
