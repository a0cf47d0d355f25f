"""What the conformance kit finds: python -m tests.benchmarks.conformance TABLE

``libraries`` needs the ``peers`` extra. ``own`` times the kit at both sizes. ``right`` runs the
tests' right solvers on 20 seeds, and ``faulty`` the faulty ones on 5. Each takes some minutes.
``right`` takes the names of some families, and a range of seeds as SEEDS=0,20 in the environment.
"""

import os
import sys
import time
import warnings
from collections import deque
from functools import cache
from importlib.metadata import version
from itertools import product

from kcp_ref import oracle
from kcp_ref.oracle.runner import runner
from kcp_ref.oracle.suite import catalogue
from kcp_ref.oracle.verification.reference import Reference
from tests.benchmarks.markdown import header, row
from tests.oracle.careful import CAREFUL
from tests.oracle.solvers import FAULTY, RIGHT
from tests.oracle.subtle import SUBTLE, first_failure


def libraries():
    header("Solver", "version", "judged", "wrong answers in", "exceptions in", "smallest")
    for name in sys.argv[2:] or oracle.peers.SOLVERS:
        report = oracle.check(oracle.peers.SOLVERS[name])
        failures = [failure for family in report.families for failure in family.failures]
        wrong = [f for f in failures if f.fault != "exception"]
        raised = [f for f in failures if f.fault == "exception"]
        for failure in report.failures:
            print(
                name,
                failure.family,
                failure.reason,
                failure.answer,
                failure.verdict.optimum,
                repr(failure.problem)[:400],
                file=sys.stderr,
            )
        for failure in wrong:
            confirm_exactly(failure)
        smallest = min((failure.problem.n for failure in wrong), default=None)
        row(
            name,
            version(name.partition("/")[0]),
            report.judged,
            *map(where, (wrong, raised)),
            smallest,
        )


def confirm_exactly(failure):
    p = failure.problem
    assert not oracle.verify(p.x, p.kernel, failure.answer, strict=True, **p.arguments)


def where(failures):
    by_kernel = {}
    for failure in failures:
        by_kernel.setdefault(failure.problem.kernel.name, {})[failure.family] = None
    lists = {
        k: ", ".join(names) if len(names) < 5 else f"{len(names)} families"
        for k, names in by_kernel.items()
    }
    return "; ".join(f"{kernel}: {names}" for kernel, names in lists.items()) or None


def own():
    """The solver hands back the optimum that the kit needs anyway, so it adds no time."""
    latest = deque(maxlen=1)
    runner.Reference = lambda problem: (latest.append(Reference(problem)), latest[0])[1]
    header("size", "problems", "the kit's own time, s")
    for size in ("default", "large"):
        started = time.perf_counter()
        report = oracle.check(lambda p: latest[0].optimum, size=size)
        assert report.passed and not report.skipped, report
        row(size, report.judged, time.perf_counter() - started)


def right():
    families = sys.argv[2:] or None
    by_name = families or ["max_size", "column_scales", "gram"]
    everything = families or [*oracle.families(), *by_name]
    runs = {name: (solver, families, "double") for name, solver in RIGHT.items()}
    for (name, solver), precision in product(CAREFUL.items(), ("double", "single")):
        runs[f"every kernel, by {name}, in {precision} precision"] = (solver, everything, precision)
    alarms = dict.fromkeys(runs, 0)
    first, stop = map(int, os.environ.get("SEEDS", "0,20").split(","))
    for seed in range(first, stop):
        # The solvers share our own work on each problem.
        runner.Reference = cache(Reference)
        for name, (solver, names, precision) in runs.items():
            # Those that evaluate k(x, y) itself are right, but weakly conditioned.
            is_weak = precision == "double" and (name == "Gram sums" or name not in RIGHT)
            accept = catalogue.CONDITIONING if is_weak else ()
            asked = {"seed": seed, "families": names, "precision": precision}
            if not (report := oracle.check(solver, accept=accept, **asked)):
                alarms[name] += 1
                print(name, report, file=sys.stderr)
        catalogue.problems.cache_clear()
    header("Right solver", "seeds with a false alarm")
    for name, count in alarms.items():
        row(name, count)


def faulty():
    header("Faulty solver", "seeds on which it is caught, of 5")
    for name, solver in (FAULTY | SUBTLE).items():
        order, caught = ["crossed", *oracle.families()], 0
        for seed in range(5):
            if failure := first_failure(solver, dict.fromkeys(order), seed):
                caught, order = caught + 1, [failure.family, *order]
        row(name, caught)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1] != "own":
        catalogue.problems = cache(catalogue.problems)
    {"libraries": libraries, "own": own, "right": right, "faulty": faulty}[sys.argv[1]]()
