"""What the suite covers, and the faults that it catches by that."""

from itertools import product

import numpy as np
import pytest
from hypothesis import Phase, given, seed, settings

import kcp_ref as kcp
from kcp_ref import oracle
from kcp_ref.oracle.runner import runner
from kcp_ref.oracle.suite import catalogue
from tests.docs.pages import BLOCK, ROOT
from tests.oracle.limited import LIMITED
from tests.oracle.solvers import RIGHT
from tests.oracle.subtle import CORNERS, LARGE, SUBTLE, first_failure, right, when

pytestmark = pytest.mark.usefixtures("shared_work")


@pytest.mark.parametrize("name", SUBTLE)
def test_each_subtle_fault_is_caught(name, no_shrinking):
    failure = first_failure(SUBTLE[name], ["textures", "offsets", "crossed", "long"])
    assert failure.fault in ("not_optimal", "segment_too_short")


@pytest.mark.slow
@pytest.mark.parametrize("name", LARGE)
def test_each_fault_that_needs_size_is_caught(name, no_shrinking):
    family, solver = LARGE[name]
    assert family in oracle.families(size="large").keys() - oracle.families().keys()
    failure = first_failure(solver, [family])
    assert failure.fault in ("not_optimal", "not_a_segmentation")
    assert f"problems('{family}', seed=0" in str(failure)


@pytest.mark.parametrize("name", CORNERS)
def test_each_fault_in_a_corner_is_caught(name, no_shrinking):
    solver, asked = CORNERS[name]
    assert oracle.check(solver, **asked).failures[0].fault in ("not_optimal", "segment_too_long")


@pytest.mark.parametrize("name", LIMITED)
def test_each_quantity_decides_an_answer_past_2_to_the_8(name, no_shrinking):
    limited_to, family, _ = LIMITED[name]
    kernels = ["spectrum"] if "string" in name or "alphabet" in name else None
    report = oracle.check(limited_to(2**8), families=[family], kernels=kernels)
    assert report.failures and report.failures[0].fault != "exception"


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in LIMITED if LIMITED[name][2]])
def test_each_quantity_decides_an_answer_past_2_to_the_16(name, no_shrinking):
    limited_to, _, family = LIMITED[name]
    assert first_failure(limited_to(2**16), [family]).fault != "exception"


@pytest.mark.parametrize(
    ("kernel", "family", "edit"),
    [
        ("cosine", "scales", lambda x: np.hstack([x, np.full((len(x), 1), 1e-12)])),
        ("cosine", "offsets", lambda x: x - x.mean(axis=0) + 1),
        ("polynomial", "scales", lambda x: x.clip(-1e9, 1e9)),
        ("polynomial", "offsets", lambda x: x - x[0]),
        ("delta", "offsets", lambda x: x.astype(np.float32).astype(float)),
    ],
)
def test_offsets_and_scales_reach_the_other_kernels(kernel, family, edit, no_shrinking):
    def solver(p):
        if p.kernel.name != kernel:
            raise NotImplementedError
        return right(oracle.Problem(edit(p.x), p.kernel, **p.arguments))

    assert first_failure(solver, [family]).fault == "not_optimal"


def test_shrinking_a_long_problem_stops_when_its_time_is_up(monkeypatch):
    clock, calls = iter(range(10**6)), []
    monkeypatch.setattr(runner.time, "monotonic", lambda: next(clock))
    monkeypatch.setattr(runner, "SECONDS_FOR_LONG", 6)
    problem = oracle.Problem(np.arange(6000) // 100 % 2, "linear", penalty=1)
    report = oracle.check(lambda p: calls.append(p) or [], families=[], problems=[problem])
    assert not report.passed
    assert 1 < len(calls) <= 4


def test_the_axes_are_crossed():
    seen = set()
    for p in catalogue.problems("crossed"):
        width = p.x.shape[1]
        kind = str(width) if width < 3 else "eights" if width % 8 == 0 else "other"
        mode = "penalised" if p.n_segments is None else "many" if p.n_segments > 12 else "few"
        seen.add((p.kernel.name, p.n > 120, kind, mode, p.min_size > 1))
    axes = ["linear", "gaussian"], [False, True], ["1", "2", "eights", "other"]
    assert set(product(*axes, ["penalised", "few", "many"], [False, True])) <= seen


def test_the_default_suite_keeps_its_promise_about_x():
    for p in (p for family in oracle.families() for p in catalogue.problems(family)):
        assert (p.x.dtype, p.x.ndim, p.x.flags.c_contiguous, p.n <= 4300) == (float, 2, True, True)


@pytest.mark.slow
@pytest.mark.parametrize("kernels", [None, ["linear", "laplace", "delta"]])
def test_every_kernel_gets_every_family_that_applies(kernels):
    names = set(catalogue.kernel_names(kernels))
    for family in oracle.families():
        applies = names
        if family.endswith("bandwidths"):
            applies = names & {"gaussian", "laplace"}
        elif family == "near_ties":
            applies = names - {"delta"}
        assert {p.kernel.name for p in catalogue.problems(family, kernels=kernels)} == applies, (
            family
        )


def raw_memory(p):
    """Reads the buffer as if it were in C order, as compiled code may."""
    start = np.lib.stride_tricks.as_strided(p.x, (p.x.size,), (p.x.itemsize,))
    return right(oracle.Problem(start.reshape(p.x.shape), p.kernel, **p.arguments))


@pytest.mark.parametrize(
    ("layout", "faulty"),
    [
        ("fortran", raw_memory),
        ("strided", raw_memory),
        ("reversed", lambda p: right(oracle.Problem(p.x.base, p.kernel, **p.arguments))),
        ("read_only", lambda p: (np.add(p.x, 0, out=p.x), right(p))[1]),
        ("float32", lambda p: right(oracle.Problem(p.x + 1e6, p.kernel, **p.arguments))),
        ("int16", lambda p: right(oracle.Problem(p.x - p.x[0], p.kernel, **p.arguments))),
    ],
)  # fmt: skip
def test_other_layouts_are_handed_over_on_request(layout, faulty, no_shrinking):
    assert "layouts" not in oracle.families(size="large")
    failure = first_failure(when(lambda p: p.layout == layout, faulty), ["layouts"])
    assert f"layout='{layout}'" in repr(failure.problem)


def test_we_pass_the_optional_families_and_plain_totals_do_not(no_shrinking):
    report = oracle.check(right, families=["layouts", "huge_values"])
    assert (report.passed, report.skipped) == (True, 0)
    assert first_failure(RIGHT["plain"], ["huge_values"]).fault == "not_optimal"


def test_the_strategy_catches_the_faulty_pelt_of_the_docs():
    names = {}
    exec(BLOCK.search((ROOT / "docs/oracle.md").read_text("utf-8"))[2], names)
    caught = 0
    for run in range(10):

        @seed(run)
        @settings(max_examples=100, phases=[Phase.generate])
        @given(oracle.problem_strategy())
        def test_solver(p):
            if p.kernel.name == "linear" and p.penalty is not None:
                ours, theirs = (
                    kcp.criterion(p.x, p.kernel, [0, *solve(p)], p.penalty)
                    for solve in (right, names["solve"])
                )
                assert theirs <= ours * (1 + 1e-9)

        try:
            test_solver()
        except AssertionError:
            caught += 1
    assert caught >= 9


def test_the_strategy_reaches_its_largest_size():
    sizes = []
    given(oracle.problem_strategy(kernels=["linear"], max_n=1000))(lambda p: sizes.append(p.n))()
    assert 900 < max(sizes) <= 1000
