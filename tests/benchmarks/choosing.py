"""The default beside the paper's rules: python -m tests.benchmarks.choosing [TCPD_FOLDER]

With no argument it measures synthetic series, in about 20 minutes. The folder
holds series of the Turing Change Point Dataset as NAME.csv, and
annotations.json, which maps each name to one list of change points for each annotator.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

import kcp_ref as kcp
from kcp_ref.selection import dimension_jump, select, slope_heuristic
from tests.benchmarks.markdown import header, row
from tests.benchmarks.scenarios import CHANGES, NO_CHANGE, steps

SAMPLES = 200
RULES = ["auto", "dimension_jump", "largest_jump", "slope"]


def by_each_rule(x):
    """The paper's three rules share one path, with detect's default Dmax."""
    found = kcp.detect(x)
    path = kcp.risk_path(x, found.kernel, min(100, len(x) // 2))
    penalties = [dimension_jump(path), dimension_jump(path, "largest_drop"), slope_heuristic(path)]
    return [found.segmentation, *(path.segmentation(select(path, p)) for p in penalties)]


def counts(sample, *arguments):
    rng = np.random.default_rng(2026)
    return np.array(
        [[tau.n_segments for tau in by_each_rule(sample(rng, *arguments))] for _ in range(SAMPLES)]
    )


def percent(hits):
    return [f"{100 * share:g}" for share in hits.mean(axis=0)]


def synthetic():
    header("The right D, %", "D", *RULES)
    for name, (sample, count) in CHANGES.items():
        row(name, count, *percent(counts(sample) == count))
    header("False alarms, %, at n = 50, 200, 1,000, 5,000", *RULES)
    for name, (sample, target) in NO_CHANGE.items():
        sizes = [50, 200, 1000, 5000] if target else [50, 200, 1000]
        shares = [percent(counts(sample, n) > 1) for n in sizes]
        row(name, *(", ".join(each) for each in zip(*shares, strict=True)))
    rng, started = np.random.default_rng(2026), time.perf_counter()
    found = [kcp.detect(steps(rng, 50_000, 200, 2)).segmentation.n_segments for _ in range(SAMPLES)]
    each = (time.perf_counter() - started) / SAMPLES
    print(f"\n200 segments of 250 points: D from {min(found)} to {max(found)}, {each:.1f} s each")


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
    labelled(Path(sys.argv[1])) if sys.argv[1:] else synthetic()
