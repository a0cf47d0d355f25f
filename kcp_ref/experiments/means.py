"""Figures 2, 4 and 5: changes in the mean, under standard Gaussian noise."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

import numpy as np

from kcp_ref.detection import detect
from kcp_ref.display.grid import as_markdown
from kcp_ref.experiments.running import Outcome, Runner, curve, slope, with_error
from kcp_ref.inputs.types import Floats, Json
from kcp_ref.kernels import Gaussian
from kcp_ref.losses import hausdorff_2
from kcp_ref.plots.style import BLUE, GREEN, GREY, RED, Figure, figure
from kcp_ref.search import risk_path
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection import dimension_jump, select

# The jumps, in hundredths, and the levels of the three functions of Arlot and Celisse (2011).
FUNCTIONS: list[tuple[list[int], list[float]]] = [
    ([20, 40, 60, 80], [1, 0, 1, 0, 1]),
    ([35, 55, 70, 80], [0.5, -0.5, 0, 0.25, 0.5]),
    ([16, 26, 33, 38, 48, 53, 62, 82, 87], [0.5, -0.5, 0, 0.25, 0.5, 1, 0.66, 0.33, 0.16, 0]),
]

SCALE = 4
"""The paper cites those functions, uses noise of σ = 1, and does not say how it scales them. Their
source has σ = 1/4, so this factor keeps its signal-to-noise ratio. It was fixed before any run."""

QUIET_NOISE = 0.1
"""A guess at the paper's σ for the levels as they are, made after trying several settings."""

KERNEL, MAX_SEGMENTS = Gaussian(0.1), 31
PAPER_SLOPES = [-0.97, -1.04, -1.00]
RULES = {"threshold": (BLUE, "o-"), "largest drop": (RED, "s--"), "known D": (GREEN, "^:")}


def signal(jumps: list[int], levels: list[float], n: int) -> tuple[Segmentation, Floats]:
    """τ* and the means at the times i/n, as in Example 2.1."""
    tau = Segmentation.from_change_points([n * jump // 100 for jump in jumps], n)
    return tau, SCALE * np.repeat(levels, tau.lengths)


def figure_2(runner: Runner) -> Outcome:
    """Example 2.1 at two sizes. The paper gives the jumps, 0.5 and 0.7; the levels are ours."""
    panels = [_panel(runner, [50, 70], [0, 1.5, 0.5], n, f"$n$ = {n}") for n in (100, 1000)]
    found = [list(detect(panel["x"]).change_points) for panel in panels]
    rows = [[n, [n // 2, n * 7 // 10], each] for n, each in zip((100, 1000), found, strict=True)]
    text = as_markdown([["n", "true change points", "found by detect"], *rows])
    return {"panels": panels, "found": found[0]}, text


def figure_4(runner: Runner) -> Outcome:
    """The three functions, each with one sample."""
    panels = [_panel(runner, *f, 500, rf"$\mu^{m}$") for m, f in enumerate(FUNCTIONS, start=1)]
    rows = [
        [m, len(jumps), f"{SCALE * np.abs(np.diff(levels)).min():.2f}"]
        for m, (jumps, levels) in enumerate(FUNCTIONS, start=1)
    ]
    text = as_markdown([["function", "jumps", "smallest jump, in σ"], *rows])
    return {"panels": panels}, text


def _panel(runner: Runner, jumps: list[int], levels: list[float], n: int, title: str) -> Json:
    x = runner.rng(title).normal(signal(jumps, levels, n)[1])
    edges, heights = [0, *(jump / 100 for jump in jumps), 1], [SCALE * level for level in levels]
    return {"title": title, "edges": edges, "levels": heights, "x": x.round(4).tolist()}


def draw_samples(numbers: Json) -> Figure:
    made, grid = figure(1, len(numbers["panels"]), (9, 2.8), sharey=True)
    for ax, panel in zip(grid, numbers["panels"], strict=True):
        times = np.arange(1, len(panel["x"]) + 1) / len(panel["x"])
        ax.plot(times, panel["x"], ".", color=BLUE, markersize=2.5, label="$X_i$")
        levels, edges = panel["levels"], panel["edges"]
        ax.stairs(levels, edges, baseline=None, color=RED, lw=2, zorder=3, label="mean")
        ax.set(title=panel["title"], xlabel="$t = i/n$")
    grid[0].set_ylabel("value")
    made.legend(*grid[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return made


def _convergence_trial(rng: np.random.Generator, setting: tuple[int, int]) -> list[float]:
    truth, means = signal(*FUNCTIONS[setting[0]], setting[1])
    return _scores(rng.normal(means), truth)


def _quiet_trial(rng: np.random.Generator, setting: tuple[int, int]) -> list[float]:
    truth, means = signal(*FUNCTIONS[setting[0]], setting[1])
    return _scores(rng.normal(means / SCALE, QUIET_NOISE), truth)


def _scores(x: Floats, truth: Segmentation) -> list[float]:
    """For each rule, d_H⁽²⁾/n; then, for each, whether it found the true D."""
    path, n = risk_path(x, KERNEL, MAX_SEGMENTS), truth.n
    penalties = dimension_jump(path), dimension_jump(path, "largest_drop")
    counts = [*(select(path, penalty) for penalty in penalties), truth.n_segments]
    losses = [hausdorff_2(truth, path.segmentation(d)) / n for d in counts]
    return losses + [1.0 if d == truth.n_segments else 0.0 for d in counts]


def figure_5(runner: Runner) -> Outcome:
    """The loss against n. Past the paper's 1,000, a run costs n², so repetitions fall as 1/n."""
    sizes = [100, 300, 550, 1000, 2000] if runner.quick else [100, 200, 300, 400, 550, 750, 1000]
    sizes += [] if runner.quick else [2000, 4000, 8000, 16_000, 32_000]
    return _convergence(runner, _convergence_trial, sizes)


def figure_5_quiet(runner: Runner) -> Outcome:
    """The same over the paper's range, with the levels unscaled and less noise."""
    sizes = [300, 550, 1000] if runner.quick else [300, 400, 550, 750, 1000]
    return _convergence(runner, _quiet_trial, sizes)


def _convergence(
    runner: Runner,
    trial: Callable[[np.random.Generator, tuple[int, int]], list[float]],
    sizes: list[int],
) -> Outcome:
    counts = [max(2, runner.repetitions * 1000 // max(n, 1000)) for n in sizes]
    runs = runner.repeat(trial, list(product(range(3), sizes)), counts * 3)
    ranges = [(300, 1000), (sizes[-3], sizes[-1])] if sizes[-1] > 1000 else [(300, 1000)]
    functions, rows = [], []
    for m, paper in enumerate(PAPER_SLOPES):
        own, by_rule = runs[m * len(sizes) :][: len(sizes)], {}
        for r, rule in enumerate(RULES):
            losses = curve([run[:, r] for run in own])
            slopes = [slope(sizes, losses, low, high) for low, high in ranges]
            right = [float(run[:, 3 + r].mean()) for run in own]
            by_rule[rule] = losses | {"slopes": slopes, "right_count": right}
            shares = ", ".join(f"{right[sizes.index(high)]:.0%}" for _, high in ranges)
            rows.append([m + 1, rule, f"{paper:.2f}", *map(with_error, slopes), shares])
        functions.append(by_rule)
    header = ["function", "choice of D", "paper's slope"]
    header += [f"n = {low:,} to {high:,}" for low, high in ranges]
    header.append("right D at " + ", ".join(f"{high:,}" for _, high in ranges))
    numbers = {"sizes": sizes, "counts": counts, "functions": functions}
    return numbers, as_markdown([header, *rows])


def draw_convergence(numbers: Json) -> Figure:
    made, grid = figure(1, 3, (9.5, 3.5), sharey=True)
    sizes = np.array(numbers["sizes"])
    for m, (ax, by_rule) in enumerate(zip(grid, numbers["functions"], strict=True), start=1):
        for rule, (colour, style) in RULES.items():
            mean, error = by_rule[rule]["mean"], by_rule[rule]["error"]
            ax.errorbar(sizes, mean, error, fmt=style, color=colour, ms=3.5, lw=1, label=rule)
        ax.plot(sizes, 10 / sizes, color=GREY, linewidth=0.8, label="slope −1")
        ax.set(xscale="log", yscale="log", xlabel="$n$", title=rf"$\mu^{m}$")
        ax.xaxis.set_minor_formatter("")
        if sizes[-1] <= 1000:
            ax.set_xticks([300, 1000], ["300", "1000"])
    grid[0].set_ylabel(r"mean of $d_H^{(2)}(\tau^\star, \hat\tau) / n$")
    entries = grid[0].get_legend_handles_labels()
    made.legend(*entries, loc="outside lower center", ncols=4, frameon=False)
    return made
