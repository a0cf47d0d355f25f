"""Figure 6, and Section 5's advice on the kernel: a change in the number of modes only."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

import numpy as np

from kcp_ref.detection import detect
from kcp_ref.display.grid import as_markdown
from kcp_ref.experiments.running import Outcome, Runner, curve, slope, with_error
from kcp_ref.inputs.types import Json, Values
from kcp_ref.kernels import Gaussian, Kernel, Linear
from kcp_ref.losses import hausdorff_2
from kcp_ref.plots.style import BLUE, GREY, RED, Figure, figure
from kcp_ref.theory import Mixture, Model, Normal, squared_jumps

DELTA = 0.999
BANDWIDTHS = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1.0]
METHODS: dict[str, Kernel] = {"median": Gaussian()}
METHODS |= {f"{h:g}": Gaussian(h) for h in BANDWIDTHS} | {"linear": Linear()}
PAPER_SLOPES = {"0.01": -1.05, "linear": 0.16}
LOSS = r"mean of $d_H^{(2)}(\tau^\star, \hat\tau) / n$"


@cache
def model(n: int, bandwidth: float = 1.0) -> Model:
    """A standard Gaussian, then two narrow modes with the same mean and variance, then back."""
    modes = Mixture([Normal(mean, 1 - DELTA**2) for mean in (-DELTA, DELTA)])
    thirds = [Fraction(1, 3), Fraction(2, 3)]
    return Model.asymptotic(Gaussian(bandwidth), [Normal(), modes, Normal()], thirds, n)


def _loss(x: Values, kernel: Kernel) -> float:
    found = detect(x, kernel, n_segments=3).segmentation
    return hausdorff_2(model(len(x)).tau_star, found) / len(x)


def _methods_trial(rng: np.random.Generator, setting: tuple[int, tuple[str, ...]]) -> list[float]:
    x = model(setting[0]).sample(rng)
    return [_loss(x, METHODS[name]) for name in setting[1]]


def figure_6(runner: Runner) -> Outcome:
    """A sample; nine kernels at n = 200; and two of them as n grows. D* = 3 is known throughout."""
    sizes = [100, 300, 1000] if runner.quick else [100, 200, 300, 400, 550, 750, 1000]
    settings = [(200, tuple(METHODS)), *((n, tuple(PAPER_SLOPES)) for n in sizes)]
    at_200, *runs = runner.repeat(_methods_trial, settings)
    methods, growth, rows = curve(list(at_200.T)), {}, []
    for column, (name, paper) in enumerate(PAPER_SLOPES.items()):
        losses = curve([run[:, column] for run in runs])
        slopes = [slope(sizes, losses, low, 1000) for low in (100, 300)]
        growth[name] = losses | {"slopes": slopes}
        rows.append([name, paper, *map(with_error, slopes)])
    by_method = [
        [name, with_error([mean, error], 3)]
        for name, mean, error in zip(METHODS, methods["mean"], methods["error"], strict=True)
    ]
    header = ["kernel, or h", "paper's slope", "n = 100 to 1,000", "n = 300 to 1,000"]
    text = as_markdown([["kernel, or h", "loss at n = 200"], *by_method])
    text += "\n\n" + as_markdown([header, *rows])
    sample = np.round(model(1000).sample(runner.rng()), 4).tolist()
    numbers = {"x": sample, "methods": {"names": list(METHODS), **methods}}
    return numbers | {"sizes": sizes, "growth": growth}, text


def draw_figure_6(numbers: Json) -> Figure:
    made, (left, middle, right) = figure(1, 3, (10, 3.4))
    left.plot(np.arange(1, 1001), numbers["x"], ".", color=BLUE, markersize=2)
    left.set(xlabel="$i$", ylabel="$X_i$", title="One sample")
    methods = numbers["methods"]
    middle.bar(methods["names"], methods["mean"], yerr=methods["error"], color=[BLUE] * 8 + [RED])
    middle.set(xlabel="Gaussian bandwidth $h$, or linear", ylabel=LOSS, title="$n$ = 200")
    middle.tick_params(axis="x", rotation=60)
    styles = {"0.01": ("Gaussian, $h$ = 0.01", BLUE, "o-"), "linear": ("linear", RED, "s--")}
    for name, (label, colour, style) in styles.items():
        mean, error = (numbers["growth"][name][key] for key in ("mean", "error"))
        right.errorbar(numbers["sizes"], mean, error, fmt=style, color=colour, ms=4, label=label)
    right.set(xscale="log", yscale="log", xlabel="$n$", ylabel=LOSS, title="As $n$ grows")
    right.set_xticks([100, 300, 1000], ["100", "300", "1000"])
    right.xaxis.set_minor_formatter("")
    right.legend(frameon=False, loc="center", bbox_to_anchor=(0.6, 0.66))
    return made


def _bandwidth_trial(
    rng: np.random.Generator, bandwidths: tuple[float, ...]
) -> list[tuple[float, float]]:
    """For each bandwidth, the loss, and the estimate of the first jump from the true segments."""
    x, truth = model(200).sample(rng), model(200).tau_star
    return [(_loss(x, k), squared_jumps(x, k, truth)[0]) for k in map(Gaussian, bandwidths)]


def kernel_choice(runner: Runner) -> Outcome:
    """Does the bandwidth with the largest Δ²/M² have the least error? On Figure 6's data."""
    bandwidths = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0)
    (run,) = runner.repeat(_bandwidth_trial, [bandwidths])
    losses, estimates = curve(list(run[:, :, 0].T)), curve(list(run[:, :, 1].T))
    models = [model(200, h) for h in bandwidths]
    ratios = [float(each.delta_min_squared / each.m_squared) for each in models]
    pairs = [list(zip(c["mean"], c["error"], strict=True)) for c in (estimates, losses)]
    rows = [
        [f"{h:g}", f"{ratio:.4f}", with_error(estimate, 4), with_error(loss, 4)]
        for h, ratio, estimate, loss in zip(bandwidths, ratios, *pairs, strict=True)
    ]
    best, least = bandwidths[np.argmax(ratios)], bandwidths[np.argmin(losses["mean"])]
    text = as_markdown([["h", "Δ²/M²", "its estimate", "loss at n = 200"], *rows])
    text += f"\n\nΔ²/M² is largest at h = {best:g}, and the loss is least at h = {least:g}."
    numbers = {"bandwidths": list(bandwidths), "ratios": ratios, "estimates": estimates}
    return numbers | {"losses": losses}, text


def draw_kernel_choice(numbers: Json) -> Figure:
    made, (left, right) = figure(1, 2, (9, 3.2), sharex=True)
    h, estimates, losses = (numbers[key] for key in ("bandwidths", "estimates", "losses"))
    left.plot(h, numbers["ratios"], color=BLUE, label="exact")
    mean, error = estimates["mean"], estimates["error"]
    left.errorbar(h, mean, error, fmt="o", color=RED, ms=4, label="estimated")
    right.errorbar(h, losses["mean"], losses["error"], fmt="o-", color=BLUE, markersize=4)
    for ax, label in ((left, r"$\Delta^2 / M^2$"), (right, LOSS)):
        ax.axvline(h[np.argmax(numbers["ratios"])], color=GREY, ls=":", label="largest ratio")
        ax.set(xscale="log", xlabel="bandwidth $h$", ylabel=label)
    right.set_yscale("log")
    left.legend(frameon=False)
    return made
