"""How the default does: python -m tests.benchmarks.choosing [rivals | speed | FOLDER]

With no argument it measures the default on synthetic series, on every core; ``rivals`` does that
for the paper's rules. The folder holds real series:

- tcpd/NAME.csv, and tcpd/annotations.json with a list of change points for each annotator;
- sensors/NAME.csv, and sensors/changes.json with the change points of each;
- text/choi.npz, in which document i is ``vectors[rows_i]``, with the breakpoints ``ends_i``.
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
from tests.benchmarks.scenarios import (
    BACKGROUNDS,
    CHANGES,
    HARD_CHANGES,
    NO_CHANGE,
    POSITIONS,
    autoregressive,
    is_right,
    ramp,
    steps,
)

SAMPLES = 200
SIZES = [10, 50, 200, 1000, 5000]
RIVALS = ["dimension_jump", "largest_jump", "slope"]


def by_each_rival(x):
    """The paper's three rules share one path, with detect's kernel and Dmax for them."""
    path = kcp.risk_path(x, kcp.detect(x, n_segments=1).kernel, min(100, len(x) // 2))
    penalties = [dimension_jump(path), dimension_jump(path, "largest_drop"), slope_heuristic(path)]
    return [path.segmentation(select(path, penalty)) for penalty in penalties]


def samples(sample, *arguments):
    rng = np.random.default_rng(2026)
    return (sample(rng, *arguments) for _ in range(SAMPLES))


def percent(hits):
    return f"{100 * np.mean(hits):.3g}"


def alarms(series):
    return percent([bool(kcp.detect(x).change_points) for x in series])


def right_count(name):
    sample, count, _ = CHANGES[name]
    hits = [kcp.detect(x).segmentation.n_segments == count for x in samples(sample)]
    return name, count, percent(hits)


def right_changes(name):
    cases = samples(HARD_CHANGES[name])
    return name, percent([is_right(len(x), true, kcp.detect(x).change_points) for x, true in cases])


def false_alarms(name):
    sample, sizes, _ = NO_CHANGE[name]
    # Short series are where the default is weakest, so none is left out at n = 50.
    return name, *(alarms(samples(sample, n)) if n in (50, *sizes) else "" for n in SIZES)


def on_a_background(name):
    return name, alarms(samples(BACKGROUNDS[name]))


def rivals_right_count(name):
    sample, count, _ = CHANGES[name]
    hits = np.array(
        [[tau.n_segments == count for tau in by_each_rival(x)] for x in samples(sample)]
    )
    return name, *map(percent, hits.T)


def rivals_false_alarms(name):
    cut = [
        [tau.n_segments > 1 for tau in by_each_rival(x)] for x in samples(NO_CHANGE[name][0], 200)
    ]
    return name, *map(percent, np.transpose(cut))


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


DEFAULT = [
    (["The right D, %", "D", "auto"], right_count, CHANGES),
    (["The right changes, %", "auto"], right_changes, HARD_CHANGES),
    (["False alarms, %", *(f"n = {n:,}" for n in SIZES)], false_alarms, NO_CHANGE),
    (["False alarms, %", "auto"], on_a_background, BACKGROUNDS),
    (["95% intervals", "changes", "covered, %", "median width"], coverage, POSITIONS),
]
THE_PAPERS = [
    (["The right D, %", *RIVALS], rivals_right_count, CHANGES),
    (["False alarms at n = 200, %", *RIVALS], rivals_false_alarms, NO_CHANGE),
]


def synthetic(tables):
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


def real_series(folder):
    """The name of its set, the series, and the change points by each labeller."""
    for name, marks in json.loads((folder / "tcpd/annotations.json").read_text()).items():
        x = kcp.tables.read(folder / f"tcpd/{name}.csv", missing="drop").values
        # The study's averages leave out series with several columns or with missing values.
        if x.shape[1] == 1 and not np.isnan(x).any():
            yield "TCPD", x, marks
    for name, points in json.loads((folder / "sensors/changes.json").read_text()).items():
        x = kcp.tables.read(folder / f"sensors/{name}.csv").values
        yield "SKAB" if name.startswith("skab") else "Bee dances", x, [points]
    text = np.load(folder / "text/choi.npz")
    for i in range(sum(name.startswith("rows_") for name in text)):
        yield "Text", text["vectors"][text[f"rows_{i}"]], [text[f"ends_{i}"][:-1]]


def real(folder):
    measures = {"covering": kcp.scores.covering, "F1": kcp.scores.f1, "Pk": kcp.scores.pk}
    wanted, scores = {"TCPD": ["covering", "F1"], "Text": ["Pk"]}, {}
    for name, x, marks in real_series(folder):
        truth = [kcp.Segmentation.from_change_points(points, len(x)) for points in marks]
        taus = [kcp.detect(x, penalty=rule).segmentation for rule in ("auto", "permutation")]
        taus += [*by_each_rival(x), kcp.Segmentation([0, len(x)])]
        for measure in wanted.get(name, ["covering"]):
            each = [measures[measure](truth, tau) for tau in taus]
            scores.setdefault(f"{name}, {measure}", []).append(each)
    header("Real series", "series", "auto", "permutation", *RIVALS, "no change point")
    for name, each in scores.items():
        row(name, len(each), *(f"{mean:.3f}" for mean in np.mean(each, axis=0)))


if __name__ == "__main__":
    if sys.argv[1:] == ["speed"]:
        speed()
    elif sys.argv[1:] in ([], ["rivals"]):
        synthetic(THE_PAPERS if sys.argv[1:] else DEFAULT)
    else:
        real(Path(sys.argv[1]))
