"""kcp.detect beside the compiled solvers: python -m tests.benchmarks.speed [TABLE ...]

The tables are long, short, segments and kernels, which need the ``peers`` extra; growth, which
needs 1 GB; and cliffs. By default, all. Each measurement has its own process, for its peak memory.
"""

import argparse
import json
import math
import os
import platform
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import numpy as np

import kcp_ref as kcp
from kcp_ref.oracle import Problem, peers
from tests.benchmarks.markdown import header, row
from tests.benchmarks.scenarios import steps

# n, columns, true segments, and segments asked for (None: penalised).
LONG = [
    (100_000, 1, 1, None),
    (100_000, 1, 4, None),
    (50_000, 1, 10, None),
    (50_000, 1, 10, 10),
    (30_000, 1, 11, 31),
    (100_000, 2, 4, None),
    (20_000, 50, 20, 20),
    (1_000_000, 1, 1_000, None),
]
SHORT = [(1_000, 1, 11, 31), (10_000, 1, 11, 31), (10_000, 50, 11, 11), (20_000, 50, 10, None)]
# Short segments, and a few columns: where the compiled solvers are strongest.
SEGMENTS = [
    (300_000, 1, 6_000, None, "gaussian"),
    (300_000, 1, 6_000, None, "linear"),
    (300_000, 1, 1_500, None, "gaussian"),
    (100_000, 8, 1_000, None, "gaussian"),
    (60_000, 5, 2, None, "gaussian"),
]
PEERS = ["rustures", "ruptures"]
OTHER_KERNELS = ["laplace", "energy", "polynomial", "cosine", "chi_squared", "delta", "spectrum"]


def make(n, columns, true, asked, kernel="gaussian", min_size=1):
    """Steps of 2σ (less for each of many columns), and a penalty that finds them."""
    rng = np.random.default_rng(0)
    x, penalty = steps(rng, n, true, 2 / columns**0.25, columns), math.log(n)
    if kernel == "gaussian" and asked is None:
        # Under a bounded kernel, a short segment cannot repay log n.
        penalty = min(penalty, n / true / 15)
    if kernel in ("linear", "energy", "polynomial"):
        penalty = (columns + 3 * columns**0.5 * penalty) * (30 if kernel == "polynomial" else 1)
    if kernel in ("cosine", "chi_squared"):
        x = np.exp(x * np.resize([1, -1], columns))
        x /= x.sum(axis=1, keepdims=True)
    if kernel in ("delta", "spectrum"):
        x = ["".join(row) for row in np.where(x > 0.75, "a", "b")]
        penalty *= 2 if kernel == "delta" else 6
    width = {"bandwidth": columns**0.5} if kernel in ("gaussian", "laplace") else {}
    kind = kcp.kernels.from_name(kernel, **width)
    return Problem(x, kind, n_segments=asked, penalty=None if asked else penalty, min_size=min_size)


def cliff(name, n=40_000):
    """Four segments of data that could defeat a shortcut."""
    rng, level = np.random.default_rng(0), np.arange(n) * 4 // n % 2
    noise, gaussian, penalty = rng.normal(size=n), kcp.kernels.Gaussian(), 2 * math.log(n)
    marked = np.where(np.arange(n) % 10_000 == 777, 999_999_999, noise + 2 * level)
    return {
        "normal noise": Problem(noise + 2 * level, gaussian, None, penalty),
        "the same, min_size 30": Problem(noise + 2 * level, gaussian, None, penalty, 30),
        "Student t(3) noise": Problem(rng.standard_t(3, n) + 2 * level, gaussian, None, penalty),
        "Cauchy noise": Problem(rng.standard_cauchy(n) + 2 * level, gaussian, None, penalty),
        "a tenth of the bandwidth": Problem(noise + 2 * level, kcp.kernels.Gaussian(0.15), None, 9),
        "a hundredth of it": Problem(noise + 2 * level, kcp.kernels.Gaussian(0.015), None, 3),
        "steps of 10σ": Problem(noise + 10 * level, gaussian, None, penalty),
        "steps of 100σ": Problem(noise + 100 * level, gaussian, None, penalty),
        "coin tosses": Problem(rng.random(n) < 0.3 + 0.4 * level, gaussian, None, penalty),
        "no noise": Problem(level, gaussian, None, penalty),
        "no noise, D = 10": Problem(level, gaussian, 10),
        "0, 1, 0, 1, …": Problem(np.arange(n) % 2, gaussian, None, penalty),
        "0, 1, 0, 1, …, D = 10, n = 8,000": Problem(np.arange(8000) % 2, gaussian, 10),
        "linear, 4 sentinels, min_size 2": Problem(marked, "linear", None, 2 * penalty, 2),
        "Laplace kernel": Problem(noise + 2 * level, "laplace", None, penalty),
    }[name]


CLIFFS = [
    "normal noise", "the same, min_size 30", "Student t(3) noise", "Cauchy noise",
    "a tenth of the bandwidth", "a hundredth of it", "steps of 10σ", "steps of 100σ", "coin tosses",
    "no noise", "no noise, D = 10", "0, 1, 0, 1, …", "0, 1, 0, 1, …, D = 10, n = 8,000",
    "linear, 4 sentinels, min_size 2", "Laplace kernel",
]  # fmt: skip


def ours(problem):
    return kcp.detect(problem.x, problem.kernel, **problem.arguments).segmentation.breakpoints


def peak_megabytes():
    # ru_maxrss survives exec, so it could be the parent's.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(spec, name):
    """The median seconds of as many runs as fit in two seconds, with the answer's criterion."""
    problem = cliff(spec) if isinstance(spec, str) else make(*spec)
    solver, times = ours if name in ("ours", "verify") else peers.SOLVERS[name], []
    while sum(times) < 2 and len(times) < 41:
        started = time.perf_counter()
        answer = solver(problem)
        if name == "verify":
            started = time.perf_counter()
            assert kcp.oracle.verify(problem.x, problem.kernel, answer, **problem.arguments)
        times.append(time.perf_counter() - started)
    peak = round(peak_megabytes())
    criterion = kcp.criterion(problem.x, problem.kernel, [0, *answer], problem.penalty or 0)
    seconds = statistics.median(times)
    return {"seconds": seconds, "peak": peak, "found": len(answer), "criterion": criterion}


def in_process(spec, name="ours"):
    """None if a peer fails, or has no such kernel."""
    command = [sys.executable, "-m", __spec__.name, "--row", json.dumps([spec, name])]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0 or name in PEERS, done.stderr.decode()
    return json.loads(done.stdout) if done.returncode == 0 else None


def against_peers(spec):
    """The cells of a row. A peer may take minutes, so a tenth of a long series picks the faster."""
    n, columns, true, asked, kernel = spec
    pilot = spec if n < 20_000 else [n // 10, columns, max(true // 10, 1), asked, kernel]
    problem, seconds = make(*pilot), {}
    for name in PEERS:
        with suppress(Exception):
            peers.SOLVERS[name](make(100, columns, 1, None, kernel))
            started = time.perf_counter()
            peers.SOLVERS[name](problem)
            seconds[name] = time.perf_counter() - started
    mine = in_process(spec)
    for name in sorted(seconds, key=seconds.get):
        if theirs := in_process(spec, name):
            assert mine["criterion"] <= theirs["criterion"] * (1 + 1e-11), f"{name} is better"
            ratio = theirs["seconds"] / mine["seconds"]
            return mine["seconds"], name, theirs["seconds"], ratio, mine["peak"]
    return mine["seconds"], None, None, None, mine["peak"]


def label(n, columns, true, asked, *_):
    shape = f"{n:,} × {columns}" if columns > 1 else f"{n:,}"
    return f"{shape}, {f'D = {asked:,}' if asked else 'penalised'}, {true:,} true"


COLUMNS = ["ours, s", "faster peer", "its time, s", "ratio", "our peak, MB"]


def long_table():
    for kernel in ("gaussian", "linear"):
        header(f"{kernel.title()} kernel", *COLUMNS)
        for problem in LONG:
            row(label(*problem), *against_peers([*problem, kernel]))


def short_table():
    header("Case", *COLUMNS)
    for kernel in ("gaussian", "linear"):
        for problem in SHORT:
            row(f"{kernel}, {label(*problem)}", *against_peers([*problem, kernel]))


def segments_table():
    header("Penalised", *COLUMNS)
    for spec in SEGMENTS:
        n, columns, true, _, kernel = spec
        shape = f"{n:,} × {columns}" if columns > 1 else f"{n:,}"
        row(f"{kernel}, {shape}, segments of {n // true:,}", *against_peers(spec))


def kernels_table():
    header("20,000 × 4, penalised, 10 true", *COLUMNS)
    for kernel in ["gaussian", *OTHER_KERNELS]:
        row(kernel, *against_peers([20_000, 4, 10, None, kernel]))


def growth_table():
    header("Gaussian kernel", "seconds", "µs a point", "peak, MB")
    cases = [([n, 1, 1, None], "ours") for n in (10**4, 10**6, 10**7)]
    cases += [([10**6, 1, 1000, 1000], name) for name in ("ours", "verify")]
    for spec, name in cases:
        result = in_process(spec, name)
        title = label(*spec) if name == "ours" else "`verify` on the same"
        row(title, result["seconds"], 1e6 * result["seconds"] / spec[0], result["peak"])


def cliffs_table():
    header("n = 40,000", "seconds", "over the first row", "segments found", "peak, MB")
    first = None
    for name in CLIFFS:
        result = in_process(name)
        first = first or result["seconds"]
        row(name, result["seconds"], result["seconds"] / first, result["found"], result["peak"])


TABLES = {
    "long": long_table,
    "short": short_table,
    "segments": segments_table,
    "kernels": kernels_table,
    "growth": growth_table,
    "cliffs": cliffs_table,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    parser.add_argument("--row", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.row:
        print(json.dumps(measure(*json.loads(arguments.row))))
    else:
        versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", *PEERS))
        print(f"Python {platform.python_version()}, {versions}; {os.cpu_count()} cores")
        for table in arguments.tables or TABLES:
            TABLES[table]()
