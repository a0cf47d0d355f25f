"""The first tab: `detect`'s answer for a series, and the answers at other settings."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from kcp_ref import kernels, plots
from kcp_ref.detection import Detection, detect
from kcp_ref.errors import LimitError
from kcp_ref.explore.penalties import least_penalty_within
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.wording import first_few
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.radial import BandwidthKernel
from kcp_ref.plots.style import BLUE, GREY, INK, RED, Axes, Figure, figure, whole_ticks
from kcp_ref.search import RiskPath
from kcp_ref.search.fast.search import Search
from kcp_ref.search.path import path_of
from kcp_ref.search.request import check_request
from kcp_ref.tables import Table
from kcp_ref.theory import Mixture, Model, Normal
from kcp_ref.transforms.base import seen_through, sizes_through

POINTS = 500

MOST_ROWS = 3_000
"""Each move of the bandwidth makes a Gram matrix and a path, in time of order n²."""

DOUBLINGS = 8
"""Each slider can double its value this many times, or halve it."""

_SHORTEST_PATH, _LONGEST_PATH = 15, 60
"""Between these, a path has twice the segments of `detect`'s answer. More would not be legible."""

_TWO_MODES = Mixture([Normal(-1, 0.01), Normal(1, 0.01)])
SCENARIOS: dict[str, list[Normal | Mixture]] = {
    "A change of shape": [Normal(0, 1), _TWO_MODES, Normal(0, 1)],
    "Changes of mean": [Normal(0, 1), Normal(2, 1), Normal(0.5, 1), Normal(3, 1)],
    "A change of variance": [Normal(0, 1), Normal(0, 9)],
    "No change": [Normal(0, 1)],
}


class Job(NamedTuple):
    """What ``kcp-ref detect`` would do: the table of each group, and the search for any of them."""

    tables: Mapping[str, Table]
    search: Callable[[Table], Detection]


Planner: TypeAlias = Callable[[str | Table, str], Job]
"""From a file's path or a ready table, and the command's options as they would be typed."""


def scenario(name: str) -> Table:
    """One seeded sample, with segments of equal length."""
    laws = SCENARIOS[name]
    changes = [Fraction(i, len(laws)) for i in range(1, len(laws))]
    x = Model.asymptotic(kernels.Gaussian(1.0), laws, changes, POINTS).sample(seed=0)
    return Table(np.reshape(x, (-1, 1)), ("value",))


@dataclass(frozen=True)
class Start:
    """A table, and the command's own answer for it, on which both sliders start."""

    table: Table
    found: Detection

    @classmethod
    def of(cls, job: Job, group: str | None = None) -> Start:
        """For the group with this name, or else for the first."""
        table = job.tables.get(group or "", next(iter(job.tables.values())))
        if len(table.values) > MOST_ROWS:
            raise LimitError(
                f"{len(table.values):,} rows is past the page's limit of {MOST_ROWS:,}; run "
                "kcp-ref detect FILE --plot OUT.png in a terminal, or keep fewer rows"
            )
        return cls(table, job.search(table))

    @property
    def bandwidth(self) -> float | None:
        kernel = self.found.kernel
        return kernel.bandwidth if isinstance(kernel, BandwidthKernel) else None

    @property
    def penalty(self) -> float | None:
        return _positive_penalty(self.found)

    def kernel_at(self, doublings: float) -> kernels.Kernel:
        """With the bandwidth doubled so many times. The columns keep their scales."""
        kernel = self.found.kernel
        if isinstance(kernel, BandwidthKernel) and kernel.bandwidth:
            return replace(kernel, bandwidth=kernel.bandwidth * 2**doublings)
        return kernel

    def moved(self, kernel: kernels.Kernel, doublings: float) -> Detection:
        """The answer under this kernel, with the penalty doubled so many times."""
        first = self.found
        penalty = self.penalty * 2**doublings if self.penalty else first.penalty
        if (kernel, penalty) == (first.kernel, first.penalty):
            return first
        return detect(
            self.table,
            kernel,
            n_segments=first.segmentation.n_segments if penalty is None else None,
            penalty=penalty,
            min_size=first.min_size,
            max_size=first.max_size,
            missing="drop" if first.dropped else "error",
            transform=first.transform,
        )

    def in_words(self, found: Detection) -> str:
        """The setting, and the changes that it gives."""
        setting = [f"the {found.kernel.name} kernel"]
        if isinstance(found.kernel, BandwidthKernel):
            scaled = " on scaled columns" if found.kernel.scales else ""
            setting.append(f"bandwidth {found.kernel.bandwidth:.3g}{scaled}")
        if penalty := _positive_penalty(found):
            setting.append(f"penalty {penalty:.3g}")
        points = first_few(found.change_points, most=20) or "none"
        return (
            f"{'The answer of kcp-ref detect' if found is self.found else 'Your setting'}: "
            f"{', '.join(setting)}. D = {found.segmentation.n_segments}, "
            f"with the change points: {points}."
        )


def _positive_penalty(found: Detection) -> float | None:
    """A count or the slope rule's two terms leave no one number to slide."""
    return found.penalty if isinstance(found.penalty, float | int) and found.penalty > 0 else None


@dataclass(frozen=True)
class UnderKernel:
    """What depends on the kernel, and not on the penalty."""

    start: Start
    kernel: kernels.Kernel

    @cached_property
    def _series(self) -> Series:
        return as_series(self.start.table).without_gaps()

    @cached_property
    def _seen(self) -> Series:
        return seen_through(self.start.found.transform, self._series)

    @cached_property
    def _search(self) -> Search:
        first = self.start.found
        n, transform = len(self._series), first.transform
        sizes = sizes_through(transform, n, None, first.min_size, first.max_size)
        request = check_request(len(self._seen), None, 0, *sizes)
        return Search(embed(self._seen, self.kernel)[1], request.sizes)

    @cached_property
    def path(self) -> RiskPath:
        counts = self._search.sizes.counts(len(self._seen))
        wanted = 2 * (self.start.found.segmentation.n_segments - counts[0] + 1)
        length = min(max(wanted, _SHORTEST_PATH), _LONGEST_PATH, len(counts))
        return path_of(self.kernel, self._search, counts[length - 1])

    @cached_property
    def intervals(self) -> dict[int, tuple[float, float]]:
        """The penalties on the slider that select each D. One past the path stands for all more."""
        path = self.path
        middle = self.start.penalty or path.risk(path.min_segments) or 1.0
        lowest, highest = middle / 2 ** (DOUBLINGS + 0.5), middle * 2 ** (DOUBLINGS + 0.5)
        counts = range(path.min_segments, path.max_segments + 1)
        costs = {d: path.n * path.risk(d) for d in counts}
        edge = least_penalty_within(self._search, costs, lowest)
        whole = {d: (max(low, edge), high) for d, (low, high) in path.penalty_intervals().items()}
        whole[path.max_segments + 1] = (lowest, edge)
        shown = {d: (low, min(high, highest)) for d, (low, high) in whole.items()}
        return {d: (low, high) for d, (low, high) in shown.items() if low < high}

    def draw_gram(self) -> Figure:
        made, (ax,) = figure(1, 1, (4, 3.3))
        plots.gram(self._seen.values, self.kernel, ax=ax)
        of_rows = "" if self._series.gaps is None else ", less the dropped rows"
        ax.set_title(f"The Gram matrix{of_rows}", fontsize=10)
        # Square axes would be shrunk after the layout, which can push a label off the figure.
        ax.set_aspect("auto")
        return made

    def draw_path(self, found: Detection) -> Figure:
        """For each D, its least risk and the penalties that select it. The answer is marked."""
        made, (left, right) = figure(1, 2, (5.6, 3.3), sharey=True)
        path, beyond = self.path, self.path.max_segments + 1
        left.plot(path.risks, range(1, beyond), "o-", color=INK, markersize=4)
        left.set(xlabel="least risk", ylabel="number of segments D")
        left.locator_params("x", nbins=3)
        for d, interval in self.intervals.items():
            colour = GREY if d == beyond else BLUE
            right.plot(np.log10(interval), [d, d], color=colour, lw=5, solid_capstyle="butt")
        right.set_xlabel("penalties that select D")
        _label_powers_of_ten(right)

        count = found.segmentation.n_segments
        if penalty := _positive_penalty(found):
            right.axvline(math.log10(penalty), color=RED, linewidth=1)
            right.plot(math.log10(penalty), min(count, beyond), "o", color=RED)
        right.set_title(f"D = {count}", color=RED, fontsize=10)
        left.set_ylim(path.min_segments - 1, beyond + 1)
        whole_ticks(left.yaxis, 6)
        ticks = [int(d) for d in left.get_yticks() if path.min_segments <= d < 0.92 * beyond]
        left.set_yticks([*ticks, beyond], [*map(str, ticks), f"over {path.max_segments}"])
        return made


def _label_powers_of_ten(ax: Axes) -> None:
    """A plain axis of logarithms is much quicker to draw than a logarithmic axis."""
    whole_ticks(ax.xaxis, 4)
    ax.xaxis.set_major_formatter(lambda power, _: f"{10.0**power:g}")
