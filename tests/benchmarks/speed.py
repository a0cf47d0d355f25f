"""kcp.detect beside the compiled solvers: python -m tests.benchmarks.speed [TABLE ...]

Needs the ``peers`` extra. The tables are peers, cliffs and memory; by default, all three. Each
row runs in a process of its own, so that its threads and its peak memory are its own.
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
from importlib.metadata import version
from pathlib import Path

import numpy as np

import kcp_ref as kcp
from kcp_ref.engine.sample import DenseStrip, Sample
from kcp_ref.engine.sums import tuned_for_blocks
from kcp_ref.kernels.base import embed
from kcp_ref.oracle import Problem, peers
from kcp_ref.search.fast.block import Block
from tests.benchmarks.markdown import header, row
from tests.benchmarks.scenarios import steps

# n, columns, true segments, segments asked for (None: penalised), and the target ratio.
PROBLEMS = [
    (1_000, 1, 11, 31, 1),
    (10_000, 1, 11, 31, 2),
    (10_000, 50, 11, 11, 3),
    (50_000, 1, 10, None, 2.5),
    (20_000, 50, 10, None, 3),
    (1_000_000, 1, 1_000, None, 1.5),
]
PEERS = ["ruptures", "rustures"]
OTHER_KERNELS = ["laplace", "energy", "polynomial", "cosine", "chi_squared", "delta", "spectrum"]


def make(n, columns, true, asked, kernel="gaussian", min_size=1):
    """Steps of 2σ (less for each of many columns), and a penalty that finds them."""
    rng = np.random.default_rng(0)
    x, penalty = steps(rng, n, true, 2 / columns**0.25, columns), math.log(n)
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


def ours(problem):
    return kcp.detect(problem.x, problem.kernel, **problem.arguments).segmentation.breakpoints


def floor(problem):
    """Seconds merely to evaluate the kernel on the pairs that the search visits."""
    blocks, advance = [], Block.advance
    Block.advance = lambda block: (blocks.append((block.first, block.a, block.b)), advance(block))
    try:
        ours(problem)
    finally:
        Block.advance = advance
    sample = embed(problem.x, problem.kernel)[1]
    if not isinstance(sample.strip(0, slice(1, 2)), DenseStrip):
        return None
    started = time.perf_counter()
    with tuned_for_blocks():
        for first, a, b in blocks:
            sample.distances(slice(a, b), slice(a, b))
            Sample.strip(sample, first, slice(a, b))
    return time.perf_counter() - started


def peak_megabytes():
    # ru_maxrss survives exec, so it could be the parent's.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(spec, names):
    """Median seconds for each solver, taken in turn so that all meet the same noise."""
    problem = make(*spec)
    solvers = {name: ours if name == "ours" else peers.SOLVERS[name] for name in names}
    if len(names) == 1:
        before = peak_megabytes()
        solvers[names[0]](problem)
        return {"peak": peak_megabytes(), "added": peak_megabytes() - before}
    times, answers = {name: [] for name in names}, {}
    for _ in range(41 if problem.n <= 1000 else 5 if problem.n < 10**6 else 3):
        for name, solver in solvers.items():
            started = time.perf_counter()
            try:
                answers[name] = solver(problem)
                times[name].append(time.perf_counter() - started)
            except NotImplementedError:
                continue
            except Exception as error:
                print(f"{name} failed on {spec}: {error}", file=sys.stderr)
    totals = {
        name: kcp.criterion(problem.x, problem.kernel, [0, *answer], problem.penalty or 0)
        for name, answer in answers.items()
    }
    assert totals["ours"] <= min(totals.values()) * (1 + 1e-12), f"we are worse: {totals}"
    medians = {name: statistics.median(seconds) for name, seconds in times.items() if seconds}
    return medians | {"floor": floor(problem), "found": len(answers["ours"])}


def in_process(spec, names, threads=None):
    limits = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "RAYON_NUM_THREADS"], "1")
    command = [sys.executable, "-m", __spec__.name, "--row", json.dumps([spec, names])]
    environment = os.environ | (limits if threads == 1 else {})
    return json.loads(subprocess.check_output(command, env=environment))


def label(n, columns, true, asked, *_):
    shape = f"{n:,}" + f" × {columns}" * (columns > 1)
    return f"{shape}, {f'D = {asked}' if asked else 'penalised'}, {true:,} true"


def ratio(result):
    others = [result[name] for name in PEERS if name in result]
    return min(others) / result["ours"] if others else None


def peers_table():
    for kernel in ("gaussian", "linear"):
        columns = ["ours, s", *PEERS, "ratio", "one thread", "target", "floor, s", "peak MB"]
        header(f"{kernel.title()} kernel", *columns)
        for *problem, target in PROBLEMS:
            spec = [*problem, kernel]
            result, single = (in_process(spec, ["ours", *PEERS], threads) for threads in (None, 1))
            seconds = [result.get(name, "fails") for name in ("ours", *PEERS)]
            ratios = [ratio(result), ratio(single), target if kernel == "gaussian" else 1]
            peak = round(in_process(spec, ["ours"])["peak"])
            row(label(*spec), *seconds, *ratios, result["floor"], peak)


def cliffs_table():
    header("Case", "ours, s", "ratio", "floor, s", "segments found")
    specs = [[50_000, 1, 10, None, "gaussian", 30], [10_000, 1, 11, 31, "gaussian", 30]]
    specs += [[20_000, 1, 1, None, kernel, 1] for kernel in ("gaussian", "linear")]
    specs += [[20_000, 4, 10, None, kernel, 1] for kernel in ["gaussian", *OTHER_KERNELS]]
    for spec in specs:
        result = in_process(spec, ["ours", *PEERS])
        name = f"{spec[4]}, {label(*spec)}" + f", min_size {spec[5]}" * (spec[5] > 1)
        row(name, result["ours"], ratio(result), result["floor"], result["found"])


def memory_table():
    header("Gaussian kernel", "peak MB", "added by the search")
    specs = [[n, 1, n // 1000, None] for n in (200_000, 2_000_000)]
    for spec in specs + [[n, 1, 11, 31] for n in (10_000, 100_000)]:
        result = in_process(spec, ["ours"])
        row(label(*spec), round(result["peak"]), round(result["added"]))


TABLES = {"peers": peers_table, "cliffs": cliffs_table, "memory": memory_table}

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
