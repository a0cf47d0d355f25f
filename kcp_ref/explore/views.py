"""What the page shows, for each setting of its controls."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from kcp_ref import kernels, plots, tables
from kcp_ref.detection import Detection, detect
from kcp_ref.errors import InputError, LimitError
from kcp_ref.plots.style import BLUE, INK, RED, Figure, figure, whole_ticks
from kcp_ref.search import RiskPath, risk_path
from kcp_ref.theory import Decomposition, Finite, Mixture, Model, Normal, decompose, theorem_3_1

POINTS = 500
MOST_ROWS = 3_000
_MOST_SEGMENTS = 15

_TWO_MODES = Mixture([Normal(-1, 0.01), Normal(1, 0.01)])
SCENARIOS: dict[str, list[Normal | Mixture]] = {
    "A change of shape": [Normal(0, 1), _TWO_MODES, Normal(0, 1)],
    "Changes of mean": [Normal(0, 1), Normal(2, 1), Normal(0.5, 1), Normal(3, 1)],
    "A change of variance": [Normal(0, 1), Normal(0, 9)],
    "No change": [Normal(0, 1)],
}
KERNELS = ["gaussian", "laplace", "linear", "polynomial", "energy"]


def scenario(name: str) -> tables.Table:
    """One seeded sample, with segments of equal length."""
    laws = SCENARIOS[name]
    changes = [Fraction(i, len(laws)) for i in range(1, len(laws))]
    x = Model.asymptotic(kernels.Gaussian(1.0), laws, changes, POINTS).sample(seed=0)
    return tables.Table(np.reshape(x, (-1, 1)), ("value",))


def from_file(path: str) -> tables.Table:
    """A user's file, if the page can keep up with it."""
    table = tables.read(path)
    if table.values.dtype == object:
        raise InputError("the page needs numbers; for categories or strings, use kcp-ref detect")
    if len(table.values) > MOST_ROWS:
        raise LimitError(
            f"{len(table.values):,} rows is past the page's limit of {MOST_ROWS:,}; use "
            "kcp-ref detect, or keep fewer rows"
        )
    return table


@dataclass(frozen=True)
class Setting:
    """A series under one kernel, with all that does not depend on the penalty."""

    table: tables.Table
    kernel: kernels.Kernel
    path: RiskPath
    default_penalty: float

    @classmethod
    def of(cls, table: tables.Table, name: str, widening: float) -> Setting:
        """``widening`` multiplies the bandwidth that the median distance gives."""
        kernel = kernels.from_name(name).fit(table.values)
        if isinstance(kernel, kernels.Gaussian | kernels.Laplace) and kernel.bandwidth:
            kernel = type(kernel)(kernel.bandwidth * widening)
        penalty = detect(table, kernel).penalty
        assert isinstance(penalty, float | int)
        most = min(_MOST_SEGMENTS, len(table.values))
        return cls(table, kernel, risk_path(table, kernel, most), penalty)

    def found(self, factor: float) -> Detection:
        """The result at a multiple of the default penalty."""
        return detect(self.table, self.kernel, penalty=self.default_penalty * factor)

    def draw_series(self, found: Detection) -> Figure:
        made, (ax,) = figure(1, 1, (8, 2.6))
        plots.series(self.table, found, ax=ax)
        return made

    def draw_gram(self) -> Figure:
        made, (ax,) = figure(1, 1, (4, 3.2))
        plots.gram(self.table, self.kernel, ax=ax)
        return made

    def draw_path(self, factor: float) -> Figure:
        """For each D, its least risk, and the penalties that select it."""
        made, (left, right) = figure(1, 2, (5.5, 3.2), sharey=True)
        penalty, intervals = self.default_penalty * factor, self.path.penalty_intervals()
        left.plot(self.path.risks, range(1, self.path.max_segments + 1), "o-", color=INK, ms=4)
        left.set(xlabel="least risk", ylabel="number of segments")
        # A plain axis of logarithms is much quicker to draw than a logarithmic axis.
        ends = [math.log10(self.default_penalty) + reach for reach in (-2, 2)]
        for d, interval in intervals.items():
            low, high = np.log10(np.clip(interval, *np.power(10.0, ends)))
            right.plot([low, high], [d, d], color=BLUE, linewidth=5, solid_capstyle="butt")
        right.axvline(math.log10(penalty), color=RED)
        right.set(xlabel="log₁₀ of the penalties that select it", xlim=ends)
        whole_ticks(left.yaxis)
        # Fixed margins halve the time to draw. With "none" for None, they would be refused.
        made.set_layout_engine(None)
        made.subplots_adjust(left=0.1, right=0.98, bottom=0.15, top=0.97, wspace=0.08)
        return made


def in_words(found: Detection) -> str:
    """The kernel, the penalty and the changes."""
    points = ", ".join(map(str, found.change_points[:20])) or "none"
    more = ", …" if len(found.change_points) > 20 else ""
    bandwidth = getattr(found.kernel, "bandwidth", None)
    width = "" if bandwidth is None else f", bandwidth {bandwidth:.3g}"
    return (
        f"The {found.kernel.name} kernel{width}, penalty {found.penalty:.3g}. "
        f"D = {found.segmentation.n_segments}, with the change points: {points}{more}."
    )


@lru_cache(maxsize=1)
def one_change() -> Decomposition:
    """A sample whose mean rises by 1 after 200 points, under the Gaussian kernel."""
    model = Model.asymptotic(kernels.Gaussian(1.0), [Normal(0, 1), Normal(1, 1)], [0.4], POINTS)
    return decompose(model, model.sample(seed=0))


def terms_in_words(cut: int) -> str:
    at = one_change().terms([0, cut, POINTS])
    return f"A = {at.A:z.2f}, L = {at.L:z.2f}, Q = {at.Q:z.2f}, ψ = A + 2L − Q = {at.psi:z.2f}"


def draw_terms(cut: int) -> Figure:
    made, (ax,) = figure(1, 1, (8, 3.6))
    plots.terms(one_change(), ax=ax)
    ax.plot([cut], [float(one_change().terms([0, cut, POINTS]).psi)], "o", color=INK, ms=9)
    return made


@dataclass(frozen=True)
class Window:
    """Theorem 3.1 on coins of ±1 whose mean jumps by Δ halfway, at y = 1.

    As M² = 1, C is the penalty.
    """

    c_min: float
    c_max: float
    from_n: int | None
    working: tuple[float, float] | None
    """The penalties that select two segments on one sample."""

    @classmethod
    def of(cls, n: int, jump: float) -> Window:
        up = (1 + jump / 2) / 2
        coins = [Finite([-1, 1], [up, 1 - up]), Finite([-1, 1], [1 - up, up])]
        model = Model.asymptotic(kernels.Linear(), coins, [0.5], n)
        promise = theorem_3_1(model)
        assert promise.c_min is not None and promise.c_max is not None
        return cls(promise.c_min, promise.c_max, promise.from_n, _working(model))

    def __str__(self) -> str:
        state = "open" if self.c_min < self.c_max else f"closed, until n = {self.from_n:,}"
        works = "none" if self.working is None else "{:.3g} to {:.4g}".format(*self.working)
        return (
            f"Cmin = {self.c_min:.0f} and Cmax = {self.c_max:.0f}, so the window is {state}. "
            f"Penalties that select two segments on this sample: {works}."
        )

    def draw(self) -> Figure:
        made, (ax,) = figure(1, 1, (8, 2.4))
        if self.working:
            ax.plot(np.log10(self.working), [0, 0], color=BLUE, linewidth=12, solid_capstyle="butt")
        ends = np.log10([self.c_min, self.c_max])
        if self.c_min < self.c_max:
            ax.plot(ends, [1, 1], color=RED, linewidth=12, alpha=0.5, solid_capstyle="butt")
        ax.plot(ends, [1, 1], "|", color=RED, markersize=18)
        ax.annotate("Cmin", (ends[0], 1.3), ha="center")
        ax.annotate("Cmax", (ends[1], 0.55), ha="center")
        ax.set_yticks([0, 1], ["really work", "the theorem"])
        ax.set_xticks(range(-1, 5), ["0.1", "1", "10", "100", "1,000", "10,000"])
        ax.set(xlim=(-1.5, 4.5), ylim=(-0.6, 1.7), xlabel="penalty constant C")
        return made


def _working(model: Model) -> tuple[float, float] | None:
    """Each search with too many segments gives a higher penalty at which it ties with two."""
    x, n = model.sample(seed=0), model.n
    one, two = (n * detect(x, model.kernel, n_segments=d).risk for d in (1, 2))
    low = 2.0**-4
    while (more := detect(x, model.kernel, penalty=low * 1.000001)).segmentation.n_segments > 2:
        low = max(low * 1.000001, (two - n * more.risk) / (more.segmentation.n_segments - 2))
    return (low, one - two) if low < one - two else None
