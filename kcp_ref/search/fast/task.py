"""What all the searches on one series share."""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.sample import Sample
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.request import Progress
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []


@dataclass(frozen=True)
class Solution:
    """An optimum, and what its segments cost. They may come summed, or in parts."""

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
class Surcharge:
    """Factors on the costs of a few segments, which show how firmly an optimum holds them."""

    starts: Indices
    """For each end, the start of the scaled segment that ends there, or −1."""
    factors: Floats


@dataclass(frozen=True)
class Task:
    """A series, and the rules for its segments."""

    sample: Sample
    min_size: int
    progress: Progress | None = None
    surcharge: Surcharge | None = None

    def charged(self, costs: Floats, starts: Indices, a: int) -> Floats:
        """``costs``, with a row for each end after a and a column for each start, surcharged."""
        if self.surcharge is None:
            return costs
        ends = slice(a + 1, a + 1 + len(costs))
        is_dearer = self.surcharge.starts[ends, None] == starts
        return np.where(is_dearer, costs * self.surcharge.factors[ends, None], costs)

    def report(self, done: int, total: int) -> None:
        if self.progress:
            self.progress(done, total)
