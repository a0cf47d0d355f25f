"""What the conformance kit finds: python -m tests.benchmarks.conformance {libraries,seeds}

``libraries`` needs the ``peers`` extra. ``seeds`` runs the tests' right solvers on 20 seeds and
the faulty ones on 5, and takes about ten minutes.
"""

import sys
import time
import warnings
from functools import cache
from importlib.metadata import version

from kcp_ref import oracle
from kcp_ref.oracle import suite as _families
from tests.benchmarks.markdown import header, row
from tests.oracle.solvers import FAULTY, RIGHT


def libraries():
    reports = {name: oracle.check(solver) for name, solver in oracle.peers.SOLVERS.items()}
    header("Family", *(f"{name} {version(name)}" for name in reports))
    for results in zip(*(report.families for report in reports.values()), strict=True):
        row(results[0].name, *(", ".join(map(brief, r.failures)) or r.status for r in results))


def brief(failure):
    how = "" if failure.fault == "not_optimal" else f", {failure.fault}"
    return f"{failure.problem.kernel.name} ({failure.problem.n}{how})"


def seeds():
    warnings.simplefilter("ignore")
    inside = 0.0

    def timed(problem):
        nonlocal inside
        inside -= time.perf_counter()
        try:
            return RIGHT["plain"](problem)
        finally:
            inside += time.perf_counter()

    started, report = time.perf_counter(), oracle.check(timed)
    own = time.perf_counter() - started - inside
    print(f"{report.judged + report.skipped} problems; the kit's own time is {own:.1f} s")
    _families.problems = cache(_families.problems)
    header("Right solver", "seeds with a false alarm, of 20")
    for name, solver in RIGHT.items():
        accept = _families.CONDITIONING if name == "Gram sums" else ()
        row(name, sum(not oracle.check(solver, seed=seed, accept=accept) for seed in range(20)))
    header("Faulty solver", "seeds on which it is caught, of 5")
    order = list(oracle.families())
    for name, solver in FAULTY.items():
        caught = 0
        for seed in range(5):
            if hit := next(
                (f for f in order if oracle.check(solver, seed=seed, families=[f]).failures), None
            ):
                caught, order = caught + 1, [hit, *(f for f in order if f != hit)]
        row(name, caught)


if __name__ == "__main__":
    {"libraries": libraries, "seeds": seeds}[sys.argv[1]]()
