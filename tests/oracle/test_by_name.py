"""What is judged only on request: a longest segment, scales, Gram matrices and single precision."""

import json
from dataclasses import replace

import jsonschema
import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref import oracle
from kcp_ref.errors import InputError
from kcp_ref.kernels import Gaussian
from kcp_ref.oracle.suite import catalogue
from tests.docs.pages import BLOCK, ROOT
from tests.oracle.careful import CAREFUL
from tests.oracle.solvers import offered, programme
from tests.oracle.subtle import right

pytestmark = pytest.mark.usefixtures("shared_work")

KTS = {}
exec(BLOCK.search((ROOT / "docs/kts.md").read_text("utf-8"))[2], KTS)


def test_the_default_suite_poses_nothing_new():
    for p in (p for family in oracle.families() for p in catalogue.problems(family)):
        assert (p.max_size, getattr(p.kernel, "scales", None)) == (None, None)
        assert p.precision == "double"


@pytest.mark.slow
@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("name", CAREFUL)
def test_careful_solvers_pass(name, precision):
    families = ["max_size", "column_scales", "gram", "embeddings", "each_kernel", "outliers"]
    report = oracle.check(CAREFUL[name], families=families, precision=precision)
    assert (report.passed, report.skipped) == (True, 0), report


def capped(rule):
    """``rule`` gives the longest segment from s to t."""

    def solve(p):
        return programme(p, mask=lambda p, s, t: (t - s >= p.min_size) & (t - s <= rule(p, s, t)))

    return offered(solve)


def split_afterwards(p):
    if p.penalty is None or p.min_size > 1:
        raise NotImplementedError
    ends = right(replace(p, max_size=None))
    pieces = zip([0, *ends], ends, strict=False)
    return [t for a, b in pieces for t in [*range(a + p.max_size, b, p.max_size), b]]


@pytest.mark.parametrize(
    "solver",
    [
        capped(lambda p, s, t: p.max_size - (s == 0)),
        capped(lambda p, s, t: p.max_size - (t == p.n)),
        capped(lambda p, s, t: p.max_size + (t == p.n)),
        capped(lambda p, s, t: p.max_size - ((s > 0) & (t < p.n) & (p.max_size > 7))),
        capped(lambda p, s, t: p.max_size + (p.max_size == 256)),
        split_afterwards,
    ],
)
def test_faults_in_the_longest_segment(solver, no_shrinking):
    assert oracle.check(solver, families=["max_size"]).failures[0].fault != "exception"


def test_the_solver_that_those_faults_are_planted_in_is_right():
    assert oracle.check(capped(lambda p, s, t: p.max_size), families=["max_size"])


@pytest.mark.parametrize(
    "scales", [lambda s: None, lambda s: s[::-1], lambda s: 1 / s, np.sqrt, np.float32]
)
def test_faults_in_the_scales(scales, no_shrinking):
    def solver(p):
        return right(replace(p, kernel=replace(p.kernel, scales=scales(np.array(p.kernel.scales)))))

    assert oracle.check(solver, families=["column_scales"]).failures[0].fault == "not_optimal"


def test_a_failure_with_scales_shrinks_to_few_columns():
    def solver(p):
        return right(replace(p, kernel=Gaussian(p.kernel.bandwidth)))

    p = next(p for p in catalogue.problems("column_scales") if p.x.shape == (130, 17))
    failure = oracle.check(solver, families=[], problems=[p]).failures[0]
    assert failure.problem.x.shape[1] <= 2


@pytest.mark.parametrize(
    "edit",
    [
        lambda gram: gram.astype(np.float32),
        lambda gram: gram / np.sqrt(np.outer(*[gram.diagonal() + 1e-9] * 2)),
        lambda gram: gram @ gram.T,
        lambda gram: gram + 1e-6 * gram.max() * np.diag(np.arange(len(gram)) % 2),
    ],
    ids=["float32", "normalised", "taken for data", "an uneven jitter"],
)
@pytest.mark.parametrize("asked", [{"families": ["gram"]}, {"families": ["thresholds"]}])
def test_faults_in_a_gram_matrix(edit, asked, no_shrinking):
    report = oracle.check(
        lambda p: right(replace(p, x=edit(p.x))), kernels=["precomputed"], **asked
    )
    assert "not_optimal" in [failure.fault for failure in report.failures]


def test_most_gram_matrices_need_double_precision():
    grams = [p.x for p in catalogue.problems("min_size", kernels=["precomputed"])]
    assert np.mean([(gram.astype(np.float32) != gram).any() for gram in grams]) > 0.6


def test_single_precision_hands_over_float32():
    for family in ("each_kernel", "scales", "vast_bandwidths"):
        listed = catalogue.problems(family, precision="single")
        assert {p.x.dtype.name for p in listed} == {"float32"}
        assert all(np.isfinite(p.x.astype(np.float32) ** 2).all() for p in listed)
    with pytest.raises(InputError, match="'double' or 'single'"):
        oracle.check(right, precision="half")
    with pytest.raises(InputError, match="overflows single"):
        oracle.Problem([1e39], "linear", 1, precision="single")


@pytest.mark.parametrize("family", ["embeddings", "max_size", "gram"])
def test_sums_over_the_whole_gram_matrix_fail_in_single_precision(family, no_shrinking):
    asked = {"families": [family], "precision": "single"}
    assert oracle.check(KTS["half_mended"], **asked).failures[0].fault == "not_optimal"
    assert oracle.check(KTS["mended"], **asked)


def test_half_precision_fails_in_single_precision(no_shrinking):
    def solver(p):
        return right(replace(p, x=p.x.astype(np.float16)))

    assert not oracle.check(
        solver,
        families=["near_ties", "thresholds"],
        kernels=["linear", "gaussian"],
        precision="single",
    )


@pytest.mark.parametrize(("error", "fault"), [(1e-6, None), (1e-4, "wrong_criterion")])
def test_the_criterion_in_single_precision(error, fault):
    # The risk is 1/4 + 1/4 over four points, and each of two segments pays 1/2.
    answer = oracle.Answer([2, 4], criterion=0.5 * (1 + error))
    asked = {"x": [-1, 0, 1, 2], "kernel": "linear", "breakpoints": answer, "penalty": 0.5}
    assert oracle.verify(**asked, precision="single").fault == fault
    assert oracle.verify(**asked).fault == "wrong_criterion"


def test_the_tolerance_in_single_precision_is_that_of_the_docs():
    # [2, 5] and [3, 5] differ in four segments, with L = 2, 3, 3, 2 and T = 2, 51, 3, 50.
    verdict = oracle.verify([1, 1, 1, 5, 5], "linear", [2, 5], penalty=1, precision="single")
    in_costs = sum((4 + 3 * length + 20) * t for length, t in [(2, 2), (3, 51), (3, 3), (2, 50)])
    assert 5 * verdict.tolerance == pytest.approx((in_costs + 3 * 4 * 2) / 2**24)


def test_a_failure_keeps_its_cap_and_its_precision_as_it_shrinks(capsys):
    asked = {"families": ["max_size"], "kernels": ["precomputed"], "precision": "single"}
    failure = oracle.check(KTS["as_copied"], **asked).failures[0]
    assert failure.problem.n <= 5 and failure.problem.x.dtype == np.float32
    exec(failure.snippet, {"solver": KTS["as_copied"]})
    assert capsys.readouterr().out.startswith(failure.reason)


@pytest.mark.parametrize("precision", ["double", "single"])
def test_the_vectors_hold_the_new_fields(tmp_path, precision):
    asked = {"kernels": ["laplace"], "precision": precision}
    listed = catalogue.problems("column_scales", **asked)[:3]
    listed += catalogue.problems("max_size", kernels=["precomputed"], precision=precision)[:3]
    document = oracle.vectors(families=["edges"], **asked)
    for case, p in zip(document["cases"], listed, strict=False):
        case["problem"] = p.to_dict()
    (path := tmp_path / "vectors.json").write_text(json.dumps(document))
    jsonschema.validate(json.loads(path.read_text()), oracle.vectors_schema())
    assert [repr(v.problem) for v in oracle.read_vectors(path)[:6]] == list(map(repr, listed))
    assert (min(case["tolerance"] for case in document["cases"]) > 1e-8) == (precision == "single")


def test_a_vector_with_a_cap_has_an_optimum_within_it():
    for case in oracle.vectors(families=["max_size"], kernels=["delta"])["cases"][:40]:
        p, ends = oracle.Problem.from_dict(case["problem"]), case["optima"][0]
        assert np.diff([0, *ends]).max() <= p.max_size
        criterion = kcp.criterion(
            p.x, p.kernel, [0, *CAREFUL["distances"](p).breakpoints], p.penalty or 0
        )
        assert criterion == pytest.approx(case["criterion"])
