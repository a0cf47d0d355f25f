"""Verdicts beside huge values, and on what an `Answer` claims."""

from fractions import Fraction

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref import oracle
from kcp_ref.oracle import Answer, verify
from tests.oracle import hostile_long
from tests.oracle.hostile import trial
from tests.oracle.solvers import FAULTY
from tests.oracle.subtle import right

X, ASKED = [0, 0, 0, 0, 5, 5, 5, 6, 6, 6], {"penalty": 1}


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("huge", [1e9, 1e25, 1e140])
def test_a_shared_huge_cost_adds_nothing_to_the_tolerance(huge, strict):
    x, asked = [huge] + [0] * 9 + [1] * 10, {"penalty": 1, "min_size": 2, "strict": strict}
    verdict = verify(x, "linear", [2, 20], **asked)
    assert (verdict.fault, verdict.optimum.breakpoints) == ("not_optimal", (2, 10, 20))
    assert verdict.gap == float((Fraction(8 * 10, 18) - 1) / 20)
    assert verdict.tolerance < 1e-14
    best = verify(x, "linear", [2, 10, 20], **asked)
    assert (best.reason, best.exact) == ("Optimal.", True)


def test_nine_missed_steps_among_ten_thousand_points():
    x = np.random.default_rng(0).normal(size=10_000) + np.arange(10_000) // 1000 % 2 * 3
    x[0], asked = 999_999_999, {"penalty": 20, "min_size": 2}
    verdict = verify(x, "linear", [2, 10_000], **asked)
    assert (verdict.fault, verdict.optimum.n_segments) == ("not_optimal", 11)
    assert verify(x, "linear", verdict.optimum, **asked).reason == "Optimal."


def test_our_own_answer_is_rechecked_exactly():
    # Doubles cannot see that 1e25 is nearer to 1 than to 0.
    x, asked = [0.0] * 5 + [1e25] + [1.0] * 5, {"penalty": 1, "min_size": 2}
    verdicts = [verify(x, "linear", b, **asked) for b in ([4, 6, 11], [5, 7, 11])]
    assert [(v.optimal, v.exact) for v in verdicts] == [(False, True), (True, True)]
    assert kcp.detect(x, "linear", **asked).change_points == (4, 6)


def test_where_the_oracle_cannot_decide_it_says_so_and_still_sees_a_plain_miss():
    x, asked = [0.0] * 500 + [1e25] + [1.0] * 499 + [9.0] * 500, {"penalty": 1, "min_size": 2}
    for start in (499, 500):
        verdict = verify(x, "linear", [start, start + 2, 1000, 1500], **asked)
        assert (verdict.optimal, verdict.fault, verdict.hints) == (False, "undecided", ())
        assert "optimal" not in verdict.reason.lower()
        missed = verify(x, "linear", [start, start + 2, 1500], **asked)
        assert (missed.fault, missed.optimum.change_points[-1]) == ("not_optimal", 1000)


def test_sixty_digits_are_not_taken_for_all_of_them():
    x = [-1e9, 1e70, 1e70, -1e9 - 2]
    assert verify(x, "energy", [2, 4], penalty=4, min_size=2).fault == "undecided"
    assert (
        verify([2, 2, 1e70, 0, 0], "energy", [2, 5], n_segments=2, min_size=2).fault == "undecided"
    )


def test_a_rational_kernel_has_no_tie_threshold():
    x = [0, 1, 2 + Fraction(1, 10**80)]
    best = kcp.search.by_enumeration(x, "linear", n_segments=2)
    assert best.segmentations == (kcp.Segmentation([0, 2, 3]),)
    assert [bool(verify(x, "linear", [b, 3], n_segments=2, strict=True)) for b in (1, 2)] == [
        False,
        True,
    ]


def test_a_sample_of_the_hostile_campaign():
    assert {trial(seed) for seed in range(300)} >= {"settled", "detect noted a doubt"}


@pytest.mark.slow
def test_a_sample_of_its_long_tier():
    taken = set().union(*(hostile_long.trial(seed, longest=3000) for seed in range(30)))
    assert taken >= {"pairs", "features", "table on pairs", "D from penalties", "several words"}


@pytest.mark.parametrize(
    ("claims", "fault", "words"),
    [
        ({"criterion": 0.3}, None, "Optimal"),
        ({"criterion": np.float64(0.3), "path": [[10], np.array([4, 10]), 0]}, None, "Optimal"),
        ({"path": kcp.risk_path(X, "linear", 5)}, None, "Optimal"),
        ({"path": {2: 0.15}}, None, "Optimal"),
        ({"criterion": 0.3000001}, "wrong_criterion", "not 0.3000001"),
        ({"criterion": 3}, "wrong_criterion", "which is n times the criterion"),
        ({"criterion": 0.2}, "wrong_criterion", "a penalty for each change"),
        ({"criterion": float("nan")}, "wrong_criterion", "not nan"),
        ({"criterion": "0.3"}, "wrong_criterion", "not a number"),
        ({"path": [[10], [5, 10]]}, "wrong_path", "D = 2 it has [5, 10], where [4, 10] is best"),
        ({"path": [[4, 10]]}, "wrong_path", "wrong_count"),
        ({"path": {2: 0.16}}, "wrong_path", "not 0.16"),
        ({"path": {2: 0.14}}, "wrong_path", "not 0.14"),
        ({"path": {11: 0}}, "wrong_path", "allows 1 to 10"),
        ({"path": []}, "wrong_path", "expected an entry"),
        ({"path": 3}, "wrong_path", "expected an entry"),
    ],
)
def test_what_an_answer_claims_is_judged(claims, fault, words):
    verdict = verify(X, "linear", Answer([4, 7, 10], **claims), **ASKED)
    assert (verdict.fault, verdict.optimal) == (fault, fault is None)
    assert words in verdict.reason


@pytest.mark.parametrize(("factor", "fault"), [(1, None), (1 + 1e-6, "wrong_criterion")])
def test_the_kit_judges_the_criterion(factor, fault):
    def solver(p):
        found = kcp.detect(p.x, p.kernel, **p.arguments)
        path = kcp.risk_path(p.x, p.kernel, min(3, p.n // p.min_size), min_size=p.min_size)
        return Answer(found, found.criterion * factor, path)

    report = oracle.check(solver, families=["ties", "offsets", "constant"])
    assert {failure.fault for failure in report.failures} == {fault} - {None}


def test_an_approximate_solver_gets_a_relative_gap():
    # The best cut of these costs 2 and the other 8, so the other's gap is 3.
    problems = [oracle.Problem([0, 2, 6], "linear", 2), oracle.Problem([0, 4, 6], "linear", 2)]
    reports = [
        oracle.check(lambda p: [1, p.n], families=[], problems=problems, max_gap=gap)
        for gap in (3.01, 2.99, None)
    ]
    assert [report.passed for report in reports] == [True, False, False]
    assert reports[0].families[0].gaps == (3, 0)
    assert ["own", "2", "0", "0", "50%", "1.5", "3", "ok"] in map(
        str.split, str(reports[0]).splitlines()
    )
    assert not oracle.check(lambda p: [p.n], families=[], problems=problems, max_gap=99)


def test_an_authors_own_problem_is_judged_at_full_accuracy():
    problem = oracle.Problem([1e9] + [0] * 99 + [1] * 100, "linear", penalty=1, min_size=2)
    assert oracle.check(right, families=["ties"], problems=[problem]).families[-1].passed == 1
    assert not oracle.check(lambda p: [2, p.n], families=[], problems=[problem])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"size": "huge"}, "'default' or 'large'"),
        ({"max_gap": -1}, "zero or more"),
        ({"problems": [[0, 1]]}, "oracle.Problem"),
        ({"problems": [oracle.Problem([[0, 0]], "cosine", 1)]}, "zero vector"),
        ({"accept": ["ties:slow"]}, "no fault named 'slow'"),
        ({"families": []}, "no family"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(kcp.errors.KCPError, match=message):
        oracle.check(right, **arguments)


def test_the_report_says_what_was_judged_and_why_the_rest_was_not():
    def solver(p):
        if p.kernel.name != "linear":
            raise NotImplementedError("least squares only")
        if p.penalty is None:
            raise NotImplementedError
        return right(p)

    report = oracle.check(solver, families=["ties"])
    judged = [p for p in oracle.problems("ties") if p.kernel.name == "linear" and p.penalty]
    assert report.coverage.sizes == {p.n for p in judged}
    assert list(report.skip_reasons) == ["least squares only", "no reason given (linear, fixed D)"]
    assert "; penalised; linear\nSkipped: " in str(report)


@pytest.mark.parametrize(
    ("offers", "families", "cautions"),
    [
        (lambda p: True, ["ties"], ()),
        (lambda p: p.penalty is not None and p.n <= 40, ["small", "ties", "min_size"], ()),
        (
            lambda p: p.n == 5 and p.min_size == 2 and p.penalty,
            ["small"],
            ("only 16 answers", "only min_size 2"),
        ),
        (lambda p: p.n <= 300, ["counts", "blocks"], ("no series of more than 300 points",)),
        (lambda p: p.x.shape[1] == 1, ["near_ties"], ("only one column",)),
    ],
)
def test_too_little_was_judged_only_if_the_solver_declined_much(offers, families, cautions):
    def solver(p):
        if not offers(p):
            raise NotImplementedError
        return right(p)

    report = oracle.check(solver, families=families, kernels=["linear"])
    assert report.cautions == cautions
    assert ("too little was judged" in repr(report)) == bool(cautions)


def test_one_exception_everywhere_is_reported_once():
    def solver(p):
        raise ValueError(f"cannot take {p.n} points")

    report = oracle.check(solver, families=["ties", "edges", "counts"])
    assert (len(report.failures), str(report).count("Raised ValueError")) == (1, 1)
    assert "The same in: edges, counts" in str(report)
    assert [family.status for family in report.families] == ["FAILED"] * 3


def test_an_accepted_kind_of_fault_hides_no_other():
    weak, calls = FAULTY["Gram sums"], iter(range(10**6))

    def crashing_late(p):
        return weak(p) if next(calls) < 50 else 1 / 0

    options = {"families": ["offsets"], "accept": ["offsets:not_optimal"]}
    assert oracle.check(weak, **options).families[0].status == "accepted"
    assert [failure.fault for failure in oracle.check(crashing_late, **options).failures] == [
        "exception"
    ]


@pytest.mark.parametrize("run", [10, 500])
def test_with_a_fixed_count_a_miss_is_seen_beside_tied_sentinels(run):
    x = [0] * run + [1e9] + [0] * run + [1e9] + [0] * run + [1] * run
    for shift in (0, -1):
        around = [cut + shift for cut in (run, run + 2, 2 * run + 1, 2 * run + 3)]
        answer = [2, *around, len(x)]
        assert verify(x, "linear", answer, n_segments=6, min_size=2).fault == "not_optimal"


def test_a_doubt_is_seen_where_every_step_is_huge_and_in_a_path():
    x = [0] * 500 + [1e25] + [1] * 500
    assert "cannot settle" in kcp.detect(x, "linear", n_segments=3, min_size=2).notes[0]
    answer = Answer([1001], path={3: [499, 501, 1001]})
    assert verify(x, "linear", answer, n_segments=1, min_size=2).fault == "undecided"


def test_a_tie_to_45_digits_is_called_that():
    x = [1e70, 2.0**40, 1e70, 1e70, -1e5]
    reasons = [verify(x, "energy", [b, 5], n_segments=2, min_size=2).reason for b in (2, 3)]
    assert reasons == ["Tied with the optimum to 45 digits.", "Optimal."]
