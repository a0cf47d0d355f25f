"""What all the searches on one series share."""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.race import Race
from kcp_ref.search.request import Progress, Sizes
from kcp_ref.segmentation import Segmentation


@dataclass(frozen=True)
class Solution:
    """An optimum, and what its segments cost. The table gives only the words of their sum."""

    segmentation: Segmentation
    costs: tuple[float, ...]

    @property
    def cost(self) -> float:
        """n times the risk."""
        return math.fsum(self.costs)

    def saving_over(self, other: "Solution") -> float:
        """How much less it costs. A huge cost that both have cancels exactly."""
        return math.fsum([*other.costs, *(-cost for cost in self.costs)])


@dataclass(frozen=True)
class CostFactors:
    """Factors on the costs of a few segments, which show how firmly an optimum holds them."""

    starts: Indices
    """For each end, the start of the scaled segment that ends there, or −1."""
    factors: Floats


@dataclass(frozen=True)
class Task:
    """A series, and the rules for its segments."""

    distances: KernelDistances
    sizes: Sizes
    progress: Progress | None = None
    scaling: CostFactors | None = None
    race: Race | None = None

    def earliest_start(self, end: int) -> int:
        """Of the segments that may have this end, or a later one."""
        return max(0, end - self.sizes.max_size)

    def scaled(self, costs: Floats, starts: Indices, ends: Indices) -> Floats:
        """The ``costs`` of the segments with these starts and ends, times any factors."""
        if self.scaling is None:
            return costs
        is_scaled = self.scaling.starts[ends] == starts
        return np.where(is_scaled, costs * self.scaling.factors[ends], costs)

    def count(self, work: float) -> None:
        """Tell any race of the work that a search has done."""
        if self.race:
            self.race.count(work)

    def report(self, done: int, total: int) -> None:
        if self.progress:
            self.progress(done, total)
