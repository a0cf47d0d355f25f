"""The two tabs on the theory: the terms of the risk, and the window of Theorem 3.1."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kcp_ref import kernels, plots
from kcp_ref.explore.penalties import least_penalty_within
from kcp_ref.inputs.series import as_series
from kcp_ref.kernels.base import embed
from kcp_ref.plots.style import BLUE, INK, RED, Figure, figure
from kcp_ref.search.fast.search import Search
from kcp_ref.search.request import Sizes
from kcp_ref.theory import Decomposition, Finite, Model, Normal, decompose, theorem_3_1

POINTS = 500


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
        state = "open" if self.c_min < self.c_max else f"closed (it opens at n = {self.from_n:,})"
        works = "none" if self.working is None else "{:.3g} to {:.4g}".format(*self.working)
        return (
            f"Cmin = {self.c_min:.0f} and Cmax = {self.c_max:.4g}, so the window is {state}. "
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
        ax.set_yticks([0, 1], ["on this sample", "by the theorem"])
        ax.set_xticks(range(-1, 5), ["0.1", "1", "10", "100", "1,000", "10,000"])
        ax.set(xlim=(-1.5, 4.5), ylim=(-0.6, 1.7), xlabel="penalties C that select two segments")
        return made


def _working(model: Model) -> tuple[float, float] | None:
    _, distances = embed(as_series(model.sample(seed=0)), model.kernel)
    search = Search(distances, Sizes(1, model.n))
    costs = {d: search.best(d).cost for d in (1, 2)}
    low, high = least_penalty_within(search, costs, 2.0**-4), costs[1] - costs[2]
    return (low, high) if low < high else None
