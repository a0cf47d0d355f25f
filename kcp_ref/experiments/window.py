"""The penalties that find the true number of segments, beside Theorem 3.1's window."""

from __future__ import annotations

from functools import cache

import numpy as np

from kcp_ref.detection import detect
from kcp_ref.display.grid import as_markdown
from kcp_ref.experiments.running import Outcome, Runner
from kcp_ref.inputs.types import Floats, Json
from kcp_ref.kernels import Linear
from kcp_ref.plots.style import INK, RED, Figure, figure
from kcp_ref.search import risk_path
from kcp_ref.theory import Finite, Model, guarantees

CONSTANTS = np.geomspace(0.1, 30_000, 111)


@cache
def model(n: int) -> Model:
    """±1 coins with the means −0.8 and 0.8 on two halves. M² is 1, so the penalty is C."""
    laws = [Finite([-1, 1], [0.9, 0.1]), Finite([-1, 1], [0.1, 0.9])]
    return Model.asymptotic(Linear(), laws, [0.5], n)


def _window_trial(rng: np.random.Generator, n: int) -> tuple[float, float]:
    """The exact interval of C over which two segments are optimal; it may be empty."""
    x = model(n).sample(rng)
    path = risk_path(x, Linear(), 4)
    low, high = path.penalty_intervals().get(2, (0.0, 0.0))
    # A larger D than the path holds may still beat two segments. If so, go to where they tie.
    while low < high:
        found = detect(x, Linear(), penalty=low * (1 + 1e-9) + 1e-9)
        if (extra := found.segmentation.n_segments - 2) <= 0:
            break
        low = n * (path.risk(2) - found.risk) / extra
    return low, high


def penalty_window(runner: Runner) -> Outcome:
    """How often KCP finds D* = 2, over n and C, with Cmin and Cmax at y = 1."""
    sizes = [25 * 2**i for i in range(0, 10, 3 if runner.quick else 1)]
    shares, rows, edges = [], [], []
    for n, run in zip(sizes, runner.repeat(_window_trial, sizes), strict=True):
        share = ((run[:, :1] < CONSTANTS) & (run[:, 1:] > CONSTANTS)).mean(axis=0)
        good, promise = CONSTANTS[share >= 0.95], guarantees(model(n))
        measured = f"{good[0]:,.1f} to {good[-1]:,.0f}" if len(good) else "none"
        rows.append([f"{n:,}", measured, f"{promise.c_min:,.0f}", f"{promise.c_max:,.0f}"])
        shares.append(share.tolist())
        edges.append([promise.c_min, promise.c_max])
    opens = guarantees(model(sizes[-1])).theorem_3_1_from_n
    text = as_markdown([["n", "C with the right D in 95% of samples", "Cmin", "Cmax"], *rows])
    text += f"\n\nThe theorem's window opens at n = {opens:,}."
    numbers = {"sizes": sizes, "constants": CONSTANTS.tolist(), "shares": shares, "theorem": edges}
    return numbers, text


def draw_window(numbers: Json) -> Figure:
    made, (ax,) = figure(1, 1, (7.5, 4.2))
    sizes, constants = np.array(numbers["sizes"]), np.array(numbers["constants"])
    shares = np.transpose(numbers["shares"])
    mesh = ax.pcolormesh(
        _cell_edges(sizes), _cell_edges(constants), shares, cmap="Blues", vmin=0, vmax=1, alpha=0.6
    )
    made.colorbar(mesh, ax=ax, label=r"share of samples with $\hat D = D^\star$")
    c_min, c_max = np.transpose(numbers["theorem"])
    ax.plot(sizes, c_min, color=RED, linestyle="--", linewidth=2, label=r"$C_{\min}$")
    ax.plot(sizes, c_max, color=INK, linewidth=2, label=r"$C_{\max}$")
    fine = np.geomspace(sizes[0], sizes[-1], 300)
    low, high = (np.exp(np.interp(np.log(fine), np.log(sizes), np.log(c))) for c in (c_min, c_max))
    ax.fill_between(fine, low, high, low < high, color=RED, alpha=0.6, label="the theorem's window")
    ax.set(xscale="log", yscale="log", xlabel="$n$", ylabel="penalty constant $C$")
    ax.legend(frameon=False, loc="upper left")
    return made


def _cell_edges(centres: Floats) -> Floats:
    """Halfway between the points of a geometric grid."""
    half_step = np.sqrt(centres[1] / centres[0])
    return np.append(centres / half_step, centres[-1] * half_step)
