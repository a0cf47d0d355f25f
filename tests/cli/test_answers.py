"""A file of problems, a file of answers to it, and JSON as R writes it."""

import json
import sys
from pathlib import Path

import pytest

import kcp_ref as kcp
from kcp_ref import oracle

SUITE = ("--families", "ties,offsets", "--kernels", "linear,precomputed", "--seed", 3)
FILES = ("check", "--problems", "problems.jsonl", "--answers", "answers.jsonl")


def reply_to(record, key):
    p = oracle.Problem.from_dict(record)
    return {
        "id": key,
        "breakpoints": kcp.detect(p.x, p.kernel, **p.arguments).segmentation.breakpoints,
    }


def save(replies):
    Path("answers.jsonl").write_text("".join(json.dumps(reply) + "\n" for reply in replies))


def answered(run, *options):
    assert run("problems", *options, "--out", "problems.jsonl").status == 0
    records = map(json.loads, Path("problems.jsonl").read_text().splitlines())
    return [reply_to(record, record["id"]) for record in records]


@pytest.mark.slow
@pytest.mark.parametrize("options", [(), ("--precision", "single")])
def test_right_answers_pass_in_any_order_with_or_without_the_problems(run, options):
    save(replies := answered(run, *SUITE, *options)[::-1])
    for arguments in (FILES, ("check", "--answers", "answers.jsonl", *SUITE, *options)):
        report = json.loads(run(*arguments, "--json").out)
        assert report["passed"] and report["precision"] == ("single" if options else "double")
        assert [family["name"] for family in report["families"]] == ["ties", "offsets"]
        assert sum(family["passed"] for family in report["families"]) == len(replies)


@pytest.mark.slow
def test_answers_to_the_vectors_as_one_array(run):
    run("vectors", *SUITE, "--out", "problems.jsonl")
    cases = json.loads(Path("problems.jsonl").read_text())["cases"]
    replies = [reply_to(case["problem"], case["id"]) for case in cases]
    Path("answers.jsonl").write_text(json.dumps(replies, indent=1), "utf-16")
    assert run(*FILES).status == run("check", "--answers", "answers.jsonl", *SUITE).status == 0


@pytest.mark.parametrize(
    ("edit", "status", "message"),
    [
        (lambda r: r[:-1], 1, "no answer with the id"),
        (lambda r: [{"id": 1, "breakpoints": [1]}, *r[1:]], 1, "Not a segmentation"),
        (lambda r: [{"id": 1, "error": "no GPU"}, *r[1:]], 1, "no GPU"),
        (lambda r: [{"id": 1, "skip": "too hard"}, *r[1:]], 0, "Skipped: 1, too hard"),
        (lambda r: [{"breakpoints": each["breakpoints"]} for each in r], 0, "PASSED"),
        (lambda r: [{"id": "1", "breakpoints": [1], "skip": ""}, *r[1:]], 1, "Not a segmentation"),
        (lambda r: [each | {"skip": [None], "error": [False]} for each in r], 0, " 0 skipped"),
        (lambda r: [*r, r[0]], 2, "id 1 has two answers"),
        (lambda r: [*r, {"id": 9999, "skip": ""}], 2, "id 9999 has no problem"),
        (lambda r: [{"id": 1, "cuts": [3]}], 2, "line 1: an answer needs breakpoints"),
        (lambda r: [], 2, "holds no answer"),
    ],
)
def test_other_files_of_answers(run, edit, status, message):
    save(edit(answered(run, "--families", "ties", "--kernels", "linear")))
    result = run(*FILES)
    assert result.status == status and message in result.out + result.err


@pytest.mark.slow
def test_options_beside_the_files(run):
    save(answered(run, *SUITE))
    assert "offsets" not in run(*FILES, "--families", "ties").out
    assert "settled the kernels and the precision" in run(*FILES, "--precision", "single").err
    assert "pass --problems" in run("check", "--answers", "answers.jsonl", *SUITE[:4]).err
    assert "no problem" in run("problems", "--families", "gram", "--kernels", "cosine").err


ONE_SEGMENT = oracle.Problem([0, 0, 3], "linear", penalty=9)
TWO_SEGMENTS = oracle.Problem([0, 0, 3], "linear", penalty=1.5)


@pytest.mark.parametrize(
    ("problem", "reply", "fault"),
    [
        (ONE_SEGMENT, '"id": 1, "breakpoints": 3', None),
        (ONE_SEGMENT, '"id": [1], "breakpoints": [3], "criterion": [5], "path": {}', None),
        (TWO_SEGMENTS, '"id": 1.0, "breakpoints": [2.0, 3e0], "path": [3, [2, 3.0]]', None),
        (TWO_SEGMENTS, '"id": [1], "breakpoints": [2, 3], "path": [[2], [0]]', None),
        (TWO_SEGMENTS, '"id": [1], "breakpoints": [2, 3], "path": {"1": [3], "2": [2, 3]}', None),
        (TWO_SEGMENTS, '"id": 1, "breakpoints": [2.5, 3]', "not_a_segmentation"),
        (TWO_SEGMENTS, '"id": 1, "breakpoints": 3', "not_optimal"),
        (TWO_SEGMENTS, '"id": 1, "breakpoints": [2, 3], "path": [[1], [0]]', "wrong_path"),
        (ONE_SEGMENT, '"id": 1, "breakpoints": true', "not_a_segmentation"),
    ],
)
def test_json_as_r_writes_it(run, problem, reply, fault):
    code = f"input(); print('{{{reply}}}')"
    with oracle.CommandSolver([sys.executable, "-S", "-c", code], timeout=60) as solver:
        assert (
            oracle.verify(problem.x, "linear", solver(problem), **problem.arguments).fault == fault
        )
    Path("problems.jsonl").write_text(json.dumps(problem.to_dict()))
    Path("answers.jsonl").write_text(f"{{{reply}}}")
    failures = json.loads(run(*FILES, "--json").out)["failures"]
    assert [failure["fault"] for failure in failures] == [fault] * bool(fault)


def test_a_criterion_that_r_has_rounded_says_so():
    verdict = oracle.verify([0, 0, 1], "linear", oracle.Answer([3], 0.2222), n_segments=1)
    assert "digits = NA" in verdict.reason
