"""The default beside the paper's rules: python -m tests.benchmarks.choosing [speed | TCPD_FOLDER]

With no argument it measures synthetic series, on every core. The folder holds series of the Turing
Change Point Dataset as NAME.csv, and annotations.json, which maps each name to one list of change
points for each annotator.
"""

import json
import sys
import time
from multiprocessing import Pool
from pathlib import Path

import numpy as np

import kcp_ref as kcp
from kcp_ref.selection import dimension_jump, select, slope_heuristic
from tests.benchmarks.markdown import header, row
from tests.benchmarks.scenarios import CHANGES, NO_CHANGE, POSITIONS, autoregressive, ramp, steps

SAMPLES = 200
RULES = ["auto", "dimension_jump", "largest_jump", "slope"]


def by_each_rule(x):
    """The paper's three rules share one path, with detect's kernel and Dmax for them."""
    path = kcp.risk_path(x, kcp.detect(x, n_segments=1).kernel, min(100, len(x) // 2))
    penalties = [dimension_jump(path), dimension_jump(path, "largest_drop"), slope_heuristic(path)]
    return [kcp.detect(x).segmentation, *(path.segmentation(select(path, p)) for p in penalties)]


def samples(sample, *arguments):
    rng = np.random.default_rng(2026)
    return (sample(rng, *arguments) for _ in range(SAMPLES))


def percent(hits):
    return f"{100 * np.mean(hits):.3g}"


def target(share):
    return "" if share is None else f"{100 * share:g}"


def right_count(name):
    sample, count, share = CHANGES[name]
    hits = np.array([[tau.n_segments == count for tau in by_each_rule(x)] for x in samples(sample)])
    return name, count, target(share), *map(percent, hits.T)


def false_alarms(name):
    """The paper's rules are measured at n = 200 alone."""
    sample, sizes, share = NO_CHANGE[name]
    each = np.array([[tau.n_segments > 1 for tau in by_each_rule(x)] for x in samples(sample, 200)])
    shares = {200: percent(each[:, 0])}
    for n in set(sizes) - {200}:
        shares[n] = percent([bool(kcp.detect(x).change_points) for x in samples(sample, n)])
    by_size = [shares.get(n, "") for n in (50, 200, 1000, 5000)]
    return name, target(share), *by_size, *map(percent, each.T[1:])


def coverage(name):
    sample, truth = POSITIONS[name]
    found = [kcp.detect(x).changes for x in samples(sample)]
    pairs = [
        (change.interval, position)
        for changes in found
        if len(changes) == len(truth)
        for change, position in zip(changes, truth, strict=True)
    ]
    covered = [first <= position <= last for (first, last), position in pairs]
    return name, len(pairs), percent(covered), f"{np.median([b - a + 1 for (a, b), _ in pairs]):g}"


def synthetic():
    sizes = ["n = 50", "200", "1,000", "5,000"]
    tables = [
        (["The right D, %", "D", "target", *RULES], right_count, CHANGES),
        (["False alarms, %", "target", *sizes, *RULES[1:]], false_alarms, NO_CHANGE),
        (["95% intervals", "changes", "covered, %", "median width"], coverage, POSITIONS),
    ]
    with Pool() as pool:
        for titles, measure, cases in tables:
            header(*titles)
            for cells in pool.imap(measure, cases):
                row(*cells)


def speed():
    rng, n = np.random.default_rng(2026), 100_000
    series = {
        "n = 1,000, 8 segments": steps(rng, 1000, 8, 2),
        "n = 1,000 × 50 columns, 4 segments": steps(rng, 1000, 4, 1, 50),
        "n = 100,000, no change": steps(rng, n, 1, 0),
        "n = 100,000, 100 segments": steps(rng, n, 100, 2),
        "n = 100,000, AR(0.9)": autoregressive(rng, n, 0.9),
        "n = 100,000, a ramp of 20σ": ramp(rng, n, 20),
        "n = 100,000, a random walk": rng.normal(size=n).cumsum(),
        "n = 1,000,000, 10 segments": steps(rng, 10 * n, 10, 1),
    }
    header("The default's time", "seconds", "over one explicit search")
    for name, x in series.items():
        started = time.perf_counter()
        found = kcp.detect(x)
        chosen = time.perf_counter()
        kcp.detect(x, found.kernel, penalty=found.penalty)
        ratio = (chosen - started) / (time.perf_counter() - chosen)
        row(name, f"{chosen - started:.2g}", f"{ratio:.2g}")


def labelled(folder):
    scores = []
    for name, marks in json.loads((folder / "annotations.json").read_text()).items():
        x = kcp.tables.read(folder / f"{name}.csv", missing="drop").values
        # The study's averages leave out series with several columns or with missing values.
        if x.shape[1] == 1 and not np.isnan(x).any():
            truth = [kcp.Segmentation.from_change_points(points, len(x)) for points in marks]
            taus = [*by_each_rule(x), kcp.Segmentation([0, len(x)])]
            scores.append(
                [[f(truth, tau) for tau in taus] for f in (kcp.scores.covering, kcp.scores.f1)]
            )
    header(f"{len(scores)} labelled series", *RULES, "no change point")
    for name, means in zip(["covering", "F1"], np.mean(scores, axis=0), strict=True):
        row(name, *(f"{mean:.3f}" for mean in means))


if __name__ == "__main__":
    if sys.argv[1:] == ["speed"]:
        speed()
    elif sys.argv[1:]:
        labelled(Path(sys.argv[1]))
    else:
        synthetic()
