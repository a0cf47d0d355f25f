"""How the transforms do: python -m tests.benchmarks.transforms [speed | FOLDER]

With no argument it measures them on synthetic series, on every core. The folder holds real series:
dynamics/series.npz, and dynamics/changes.json with the ``changes`` of each.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

import kcp_ref as kcp
from tests.benchmarks.choosing import percent, samples, synthetic
from tests.benchmarks.markdown import header, row
from tests.benchmarks.scenarios import autoregressive, is_right, white


def wave(rng, n, period, amplitude):
    return amplitude * np.cos(np.arange(n) * 2 * np.pi / period + rng.uniform(0, 2 * np.pi))


def with_steps(x, cuts, height):
    """Up by ``height`` at the first cut, back down at the second, and so on."""
    return x + np.searchsorted(cuts, np.arange(len(x)), "right") % 2 * height, cuts


def season(n, cycles, cuts=(), height=0, slope=0):
    def sample(rng):
        x = sum(wave(rng, n, *each) for each in cycles) + rng.normal(slope * np.arange(n))
        return with_steps(x, cuts, height)

    return sample


def equal_steps(n, count, height):
    return season(n, [], range(n // count, n, n // count), height)


def stuck_sensor(rng):
    x = autoregressive(rng, 350, 0.8)
    x[150:200] = x[149]
    return x, [150, 200]


def two_rhythms(first, second, n):
    def sample(rng):
        return rng.normal(np.append(wave(rng, n, first, 3), wave(rng, n, second, 3))), [n]

    return sample


def unchanged(sample, *arguments):
    return lambda rng: (sample(rng, *arguments), [])


def walk(rng, n):
    return white(rng, n).cumsum()


WEEK = np.resize([0, 0, 0, 0, 0, -6, -6], 200)

# The transform that is meant for it, and a sampler of a series with its true change points.
CASES = {
    "A step of 5σ on a cycle of 12 and 5σ, n = 120": ("deseason", season(120, [(12, 5)], [60], 5)),
    "A cycle of 100 and 2σ alone, n = 500": ("deseason", season(500, [(100, 2)])),
    "A step of 2σ on cycles of 24 and 168, n = 1,000": (
        "deseason",
        season(1000, [(24, 5), (168, 3)], [400], 2),
    ),
    "A step of 3σ beside weekends of −6σ, n = 200": (
        "deseason",
        lambda rng: with_steps(rng.normal(WEEK), [90], 3),
    ),
    "A step of 3σ on a cycle of 37.3 and 20σ, n = 600": (
        "deseason",
        season(600, [(37.3, 20)], [250], 3),
    ),
    "A step of 4σ on only three cycles of 5σ, n = 300": (
        "deseason",
        season(300, [(100, 5)], [130], 4),
    ),
    "A fall of 15σ on a ramp of 100σ, n = 300": ("detrend", season(300, [], [90], -15, 1 / 3)),
    "A step of 2σ on that ramp": ("detrend", season(300, [], [150], 2, 1 / 3)),
    "A sawtooth with three resets of 20σ, n = 400": (
        "detrend",
        lambda rng: (rng.normal(np.arange(400) % 100 / 5), [100, 200, 300]),
    ),
    "σ from 1 to 4 on a ramp, n = 400": (
        "detrend",
        lambda rng: (rng.normal(np.arange(400) / 20, np.repeat([1, 4], 200)), [200]),
    ),
    "A step of 5σ on both a cycle and a ramp, n = 240": (
        "auto",
        season(240, [(12, 5)], [100], 5, 0.2),
    ),
    "A period that goes from 20 to 8, n = 600": ("dynamics", two_rhythms(20, 8, 300)),
    "From 100 to 50, n = 2,000": ("dynamics", two_rhythms(100, 50, 1000)),
    "A sensor stuck for 50 rows in AR(0.8), n = 350": ("dynamics", stuck_sensor),
    "Noise alone, n = 500": ("dynamics", unchanged(white, 500)),
    "AR(0.9) alone, n = 1,000": ("dynamics", unchanged(autoregressive, 1000, 0.9)),
    "A cycle of 20 and 3σ alone, n = 600": ("dynamics", season(600, [(20, 3)])),
}

# Series with nothing to take off.
PLAIN = {
    "Noise, n = 200": unchanged(white, 200),
    "AR(0.9), n = 300": unchanged(autoregressive, 300, 0.9),
    "A walk, n = 50": unchanged(walk, 50),
    "A walk, n = 300": unchanged(walk, 300),
    "A step of 1σ, n = 200": equal_steps(200, 2, 1),
    "Six equal segments, 1.5σ apart, n = 600": equal_steps(600, 6, 1.5),
    "Twenty, 3σ apart, n = 600": equal_steps(600, 20, 3),
    "A staircase of 1σ, n = 600": lambda rng: (
        rng.normal(np.arange(600) // 100),
        range(100, 600, 100),
    ),
}

# What the default's note should say, and a sampler.
NAMED = {
    "A cycle of 12 and 3σ, n = 48": ("cycle of 12 rows", season(48, [(12, 3)])),
    "A cycle of 12 and 1σ, n = 240": ("cycle of 12 rows", season(240, [(12, 1)])),
    "A cycle of 12 and 5σ with a step": ("cycle of 12 rows", season(120, [(12, 5)], [60], 5)),
    "A cycle of 100 and 2σ, n = 500": ("cycle of", season(500, [(100, 2)])),
    "A ramp of 3σ, n = 200": ("a trend", season(200, [], slope=3 / 200)),
    "A ramp of 5σ, n = 200": ("a trend", season(200, [], slope=5 / 200)),
    "The sawtooth": ("a trend", CASES["A sawtooth with three resets of 20σ, n = 400"][1]),
}


def share_right(sample, transform):
    found = ((x, true, kcp.detect(x, transform=transform)) for x, true in samples(sample))
    return percent([is_right(len(x), true, each.change_points) for x, true, each in found])


def with_its_transform(name):
    transform, sample = CASES[name]
    auto = share_right(sample, "auto") if transform in ("deseason", "detrend") else ""
    return name, f"`{transform}`", share_right(sample, None), share_right(sample, transform), auto


def with_nothing_to_take_off(name):
    found = [(x, true, kcp.detect(x)) for x, true in samples(PLAIN[name])]
    plain = percent([is_right(len(x), true, each.change_points) for x, true, each in found])
    named = percent(["transform=" in " ".join(each.notes) for _, _, each in found])
    return name, plain, share_right(PLAIN[name], "auto"), named


def named(name):
    words, sample = NAMED[name]
    return name, percent([words in " ".join(kcp.detect(x).notes) for x, _ in samples(sample)])


TABLES = [
    (
        ["The right changes, %", "the transform", "with none", "with it", "with `auto`"],
        with_its_transform,
        CASES,
    ),
    (
        [
            "Nothing to take off",
            "the right changes, %",
            "with `auto`",
            "a cycle or a trend is named, %",
        ],
        with_nothing_to_take_off,
        PLAIN,
    ),
    (["The default names it", "%"], named, NAMED),
]


def speed():
    n, cuts = 100_000, range(9000, 100_000, 9000)
    rng = np.random.default_rng(2026)

    def seconds(x, **arguments):
        started = time.perf_counter()
        kcp.detect(x, **arguments)
        return time.perf_counter() - started

    default = seconds(season(n, [], cuts, 3)(rng)[0])
    header("n = 100,000 with 11 steps", "seconds", "over the default on the steps alone")
    for name, transform, sample in [
        ("Two cycles, found", "deseason", season(n, [(24, 5), (168, 3)], cuts, 3)),
        (
            "The same, given",
            kcp.transforms.Deseason((24, 168)),
            season(n, [(24, 5), (168, 3)], cuts, 3),
        ),
        ("A ramp", "detrend", season(n, [], cuts, 3, 0.01)),
        ("A cycle and a ramp", "auto", season(n, [(24, 5)], cuts, 3, 0.01)),
        ("Dynamics", "dynamics", season(n, [(24, 5)], cuts, 3)),
    ]:
        taken = seconds(sample(rng)[0], transform=transform)
        row(name, f"{taken:.2g}", f"{taken / default:.2g}")


def real(folder):
    series = np.load(folder / "dynamics/series.npz")
    labels, scores = json.loads((folder / "dynamics/changes.json").read_text()), []
    for name, x in series.items():
        truth = kcp.Segmentation.from_change_points(labels[name]["changes"], len(x))
        requests = [{}, {"transform": "dynamics"}]
        requests.append({"transform": "dynamics", "n_segments": truth.n_segments})
        found = [kcp.detect(x, **request).segmentation for request in requests]
        scores.append([kcp.scores.covering([truth], tau) for tau in found])
    header("Covering", "no transform", "`dynamics`", "with the count given")
    row(f"{len(scores)} series", *(f"{mean:.3f}" for mean in np.mean(scores, axis=0)))


if __name__ == "__main__":
    if sys.argv[1:] == ["speed"]:
        speed()
    elif sys.argv[1:]:
        real(Path(sys.argv[1]))
    else:
        synthetic(TABLES)
