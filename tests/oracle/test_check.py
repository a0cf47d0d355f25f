import subprocess
import sys

import numpy as np
import pytest
from hypothesis import find, given, settings

import kcp_ref as kcp
from kcp_ref import oracle
from kcp_ref.oracle.suite.catalogue import CONDITIONING
from tests.oracle.solvers import FAULTY, RIGHT

pytestmark = pytest.mark.usefixtures("shared_work")


def ours(p):
    return kcp.detect(p.x, p.kernel, **p.arguments).segmentation


def test_the_fast_solver_passes():
    report = oracle.check(ours)
    assert report.passed, report
    assert report.skipped == 0
    assert {family.status for family in report.families} == {"ok"}


def test_the_textbook_programme_passes_under_every_kernel():
    def textbook(p):
        if p.n > 40:
            raise NotImplementedError
        return kcp.search.by_textbook(p.x, p.kernel, **p.arguments)

    assert oracle.check(textbook).passed


@pytest.mark.slow
@pytest.mark.parametrize("name", RIGHT)
def test_no_false_alarm(name):
    accept = CONDITIONING if name == "Gram sums" else ()
    report = oracle.check(RIGHT[name], accept=accept)
    assert report.passed, report
    assert report.judged > 1000


@pytest.mark.slow
@pytest.mark.parametrize("name", FAULTY)
def test_each_fault_is_caught(name, no_shrinking):
    # The slow families come last, unless the fault needs a long series.
    needs_length = any(word in name for word in ("long", "256", "1024", "4096", "255", "beam"))
    slow = ["blocks", "long", "crossed"]
    order = [family for family in oracle.families() if family not in slow]
    order = [*slow, *order] if needs_length else [*order, *slow]
    reports = (oracle.check(FAULTY[name], families=[family]) for family in order)
    faults = (failure.fault for report in reports for failure in report.failures)
    # An exception would mean that the solver is broken in some other way than the one meant.
    assert (next(faults) == "exception") == name.startswith("a crash")


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("pruning that forgets min_size", "min_size"),
        ("an exponent clipped below", "wide_bandwidths"),
        ("Gram sums", "offsets"),
        ("binary segmentation", "pruning"),
        ("a grid of 2", "blocks"),
    ],
)
def test_a_failure_is_small_and_its_snippet_replays_it(name, family, capsys):
    failure = oracle.check(FAULTY[name], families=[family]).failures[0]
    assert failure.problem.n <= 12
    assert failure.repeatable
    assert str(failure.answer) in str(failure)
    assert str(list(failure.verdict.optimum.breakpoints)) in str(failure)
    exec(failure.snippet, {"solver": FAULTY[name]})
    assert capsys.readouterr().out.startswith(failure.reason)


def test_one_kernels_fault_does_not_hide_anothers():
    def solver(p):
        return [] if p.kernel.name == "gaussian" else FAULTY["pruning that forgets min_size"](p)

    failures = oracle.check(solver, families=["min_size"]).failures
    assert [(f.problem.kernel.name, f.problem.min_size > 1) for f in failures] == [
        ("gaussian", False),
        ("linear", True),
    ]


def test_skipping_everything_does_not_pass():
    def nothing(p):
        raise NotImplementedError

    report = oracle.check(nothing, families=["ties"])
    assert (report.passed, report.failures, report.skipped) == (False, (), 30)
    assert "nothing was judged" in str(report)


def test_accepting_every_failure_does_not_pass():
    assert not oracle.check(lambda p: None, families=["ties"], accept=["ties"]).passed


@pytest.mark.parametrize(
    ("solver", "fault"),
    [
        (lambda p: None, "not_a_segmentation"),
        (lambda p: sys.exit(0), "exception"),
        (lambda p: (1 / 0 for _ in "a"), "exception"),
        (lambda p: (ours(p).breakpoints, vars(p).update(min_size=9))[0], "modified_input"),
        (FAULTY["a modified input"], "modified_input"),
    ],
)
def test_misbehaviour(solver, fault):
    assert oracle.check(solver, families=["ties"]).failures[0].fault == fault


def test_a_consistent_mix_up_is_named():
    failure = oracle.check(lambda p: ours(p).change_points, families=["ties"]).failures[0]
    assert failure.verdict.hints == ("n is left out: the breakpoints must end in n",)


def test_kept_state_is_pointed_out():
    calls = iter(range(10**6))
    report = oracle.check(lambda p: ours(p) if next(calls) != 3 else [], families=["ties"])
    assert "keeps state" in str(report.failures[0])


@pytest.mark.slow
@pytest.mark.parametrize("kernel", ["laplace", "cosine", "spectrum", "precomputed"])
def test_the_suite_can_be_aimed_at_one_kernel(kernel):
    families = [name for name in oracle.families() if name not in ("long", "blocks", "small")]
    listed = [p for name in families for p in oracle.problems(name, kernels=[kernel])]
    assert len(listed) > 500
    assert {p.kernel.name for p in listed} == {kernel}


def test_the_seed_decides_the_problems():
    first, again, other = (repr(oracle.problems("ties", seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_changes_fall_at_every_position_of_a_block():
    cuts = [cut for p in oracle.problems("blocks")[2:4] for cut in ours(p).change_points]
    assert len(np.unique(np.array(cuts) % 256)) == 256


@given(oracle.problem_strategy())
def test_the_strategy_makes_problems_that_we_solve(p):
    assert oracle.verify(p.x, p.kernel, ours(p), **p.arguments)


def test_the_strategy_finds_a_fault():
    def fails(p):
        return not oracle.verify(p.x, p.kernel, FAULTY["a grid of 2"](p), **p.arguments)

    assert find(oracle.problem_strategy(kernels=["linear"]), fails, settings=settings()).n <= 4


@pytest.mark.slow
def test_from_the_users_own_pytest_run(tmp_path):
    (tmp_path / "test_mine.py").write_text(
        "import kcp_ref as kcp\n"
        "def solver(p):\n"
        "    if p.n > 12 or p.kernel.name != 'gaussian': raise NotImplementedError\n"
        "    if p.kernel.bandwidth == 1e-9: return []\n"
        "    return kcp.search.by_pruning(p.x, p.kernel, **p.arguments)\n"
        "test_solver = kcp.oracle.pytest_suite(\n"
        "    solver, expected_failures={'narrow_bandwidths': 'known', 'ties': 'stale'})\n"
        "def nothing(p): raise NotImplementedError\n"
        "test_nothing = kcp.oracle.pytest_suite(nothing, kernels=['delta'])\n"
    )
    command = [sys.executable, "-m", "pytest", "-q", "-rfx", "-k", "ties or narrow or blocks"]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "XFAIL test_mine.py::test_solver[narrow_bandwidths] - known" in out
    assert "FAILED test_mine.py::test_solver[ties]" in out
    assert "nothing was judged" in out
    assert "5 failed, 1 passed, 1 skipped" in out
