import json
import shlex
import sys

import pytest

VERIFY = [
    "verify",
    "data.csv",
    "--kernel",
    "linear",
    "--penalty",
    1,
    "--min-size",
    2,
    "--breakpoints",
]
SOLVER = """import kcp_ref as kcp
def right(p):
    print('chatter')
    return kcp.search.by_pruning(p.x, p.kernel, **p.arguments)
def wrong(p):
    return [p.n]
"""


@pytest.mark.parametrize(
    ("answer", "status"), [(["5"], 0), (["2", "5"], 1), (["[2, 5]"], 1), (["[]"], 1), (["2.5"], 2)]
)
def test_verify(run, answer, status):
    assert run(*VERIFY, *answer, data="3\n0\n0\n0\n3\n").status == status


def test_verify_does_not_offer_to_drop_rows(run):
    error = run(*VERIFY, 3, data="v\n1\nNA\n2\n").err
    assert error.endswith("the value is missing; give verify the rows that the solver saw\n")


def test_verify_json_format_1(run):
    record = json.loads(run(*VERIFY, "2,5", "--json", data="3\n0\n0\n0\n3\n").out)
    expected = {"format_version": 1, "optimal": False, "optimum": [5], "fault": "not_optimal"}
    assert record.items() >= expected.items()
    numbers = [record[name] for name in ("gap", "candidate_criterion", "optimal_criterion")]
    assert numbers == pytest.approx([0.14, 2.5, 2.36])
    assert json.loads(run(*VERIFY, "2", "--json").out)["gap"] is None


def test_check_a_function(run, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path[:])
    (tmp_path / "my_solver.py").write_text(SOLVER)
    right = run("check", "my_solver:right", "--families", "ties", "--json")
    assert (right.status, json.loads(right.out)["families"][0]["passed"]) == (0, 30)
    wrong = run("check", "my_solver.py:wrong", "--families", "ties")
    assert (wrong.status, "p = Problem(" in wrong.out) == (1, True)
    failure = json.loads(run("check", "my_solver:wrong", "--families", "ties", "--json").out)[
        "failures"
    ][0]
    assert failure.keys() >= {
        "family",
        "fault",
        "reason",
        "problem",
        "answer",
        "verdict",
        "snippet",
    }
    assert run("check", "my_solver:wrong", "--families", "ties", "--accept", "ties").status == 0


def test_check_a_program(run):
    result = run(
        "check",
        "--command",
        shlex.join([sys.executable, "-S", "-c", "print(1)"]),
        "--families",
        "ties",
    )
    assert (result.status, "broke the protocol" in result.out) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check", "give one solver"),
        ("check solver", "module:function"),
        ("check nowhere:solve", "No module named"),
        ("check math:pi", "must be a function"),
        ("check math:exp --families tie", "no family named 'tie'"),
        ("check rustures", "'peers' extra"),
        ("verify data.csv --breakpoints 5", "--kernel"),
    ],
)
def test_bad_input(run, arguments, message, monkeypatch):
    monkeypatch.setitem(sys.modules, "rustures", None)
    result = run(*arguments.split())
    assert result.status == 2
    assert message in result.err


def test_vectors(run, tmp_path):
    assert run("vectors", "--families", "ties", "--out", "v.json").status == 0
    assert len(json.loads((tmp_path / "v.json").read_text())["cases"]) == 30
    assert "$schema" in json.loads(run("vectors", "--schema").out)
