"""Programs and test runners, each behaving as its own docs have it."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from kcp_ref import oracle
from kcp_ref.oracle.adapters.command_solver import split_command
from tests.oracle.test_command import ANSWER, PROBLEM, READ, python

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and the C library")
CHECK = [sys.executable, "-m", "kcp_ref", "check", "--families", "ties"]


def replying(**fields):
    return python(READ + f"print(json.dumps({{'id': p['id'], **{fields}}}))")


def test_a_null_field_is_absent():
    with replying(breakpoints=[3], error=None, skip=None, criterion=None, path=None) as solver:
        assert solver(PROBLEM) == [3]
    with (
        replying(breakpoints=None, error=None, skip="no") as solver,
        pytest.raises(NotImplementedError),
    ):
        solver(PROBLEM)
    with replying(breakpoints=None) as solver, pytest.raises(RuntimeError, match="protocol"):
        solver(PROBLEM)


def test_a_program_may_give_its_criterion_and_its_path():
    with replying(breakpoints=[3], criterion=0.5, path=[[3]]) as solver:
        assert solver(PROBLEM) == oracle.Answer([3], 0.5, [[3]])
    with replying(breakpoints=[3], path={"1": [3]}) as solver:
        assert solver(PROBLEM).path == {1: [3]}


def test_a_program_sees_the_end_of_its_input_and_may_leave_by_itself(tmp_path):
    farewell = (
        f"sys.stdin.read(); time.sleep(0.2); print('bye'); open({str(tmp_path / 'a')!r}, 'w')"
    )
    with python(READ + ANSWER + farewell) as solver:
        solver(PROBLEM)
    assert (tmp_path / "a").exists()


@pytest.mark.slow
def test_a_program_may_read_to_the_end_of_its_input():
    with python("import json, sys; p = json.load(sys.stdin); " + ANSWER) as solver:
        assert [solver(PROBLEM) for _ in range(3)] == [[3]] * 3


def test_a_slow_start_is_not_taken_for_that():
    code = "import json, sys, time\ntime.sleep(1.5)\nfor count, line in enumerate(sys.stdin):\n"
    code += " print(json.dumps({'id': json.loads(line)['id'], 'breakpoints': [count]}), flush=True)"
    with python(code) as solver:
        assert [solver(PROBLEM) for _ in range(3)] == [[0], [1], [2]]


def test_a_sanitizers_location_survives_its_legend():
    report = "'log\\n' * 999 + '#0 0x1 in solve solver.c:42\\n' + 'shadow bytes\\n' * 70"
    with (
        python(READ + f"sys.exit({report})") as solver,
        pytest.raises(RuntimeError, match=r"solver\.c:42"),
    ):
        solver(PROBLEM)


def test_quoted_paths_on_windows():
    command = r'"C:\Program Files\O' + "'" + r'Neil\solver.exe" --data=C:\x "a b"'
    expected = [r"C:\Program Files\O'Neil\solver.exe", r"--data=C:\x", "a b"]
    assert split_command(command, on_windows=True) == expected


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@pytest.mark.slow
@posix
@pytest.mark.parametrize(("sent", "status"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_no_orphan_is_left(sent, status, tmp_path):
    (tmp_path / "hang.py").write_text(READ + "open(f'{os.getpid()}.pid', 'w'); time.sleep(600)")
    command = [*CHECK, "--command", f"'{sys.executable}' hang.py", "--timeout", "600"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        # The second is the copy that tries whether the program waits for the end of its input.
        assert eventually(lambda: len(list(tmp_path.glob("*.pid"))) == 2)
        process.send_signal(getattr(signal, sent))
    assert process.returncode == status
    assert eventually(lambda: not any(is_running(path.stem) for path in tmp_path.glob("*.pid")))


def check_module(folder, body, *options):
    (folder / "mine.py").write_text(f"import ctypes, os, kcp_ref as kcp\ndef solve(p):\n {body}\n")
    return subprocess.run(
        [*CHECK, "mine:solve", *options], cwd=folder, capture_output=True, text=True
    )


@posix
def test_output_from_c_does_not_corrupt_the_json(tmp_path):
    noise = "os.write(1, b'raw'); ctypes.CDLL(None).printf(b'buffered'); "
    done = check_module(
        tmp_path, noise + "return kcp.detect(p.x, p.kernel, **p.arguments)", "--json"
    )
    assert json.loads(done.stdout)["passed"]
    assert "raw" in done.stderr and "buffered" in done.stderr


@posix
def test_a_crash_inside_the_process_names_the_problem(tmp_path):
    done = check_module(tmp_path, "os.abort()")
    first = oracle.problems("ties")[0]
    assert f"problems('ties', seed=0, kernels=None)[0]: shape {first.x.shape}" in done.stderr


@pytest.mark.slow
def test_an_authors_problems_from_a_file(tmp_path):
    (tmp_path / "mine.jsonl").write_text(json.dumps(PROBLEM.to_dict()) + "\r\n\n", "utf-8-sig")
    done = check_module(
        tmp_path, "return [p.n]", "--problems", "mine.jsonl", "--json", "--max-gap", "0"
    )
    own = json.loads(done.stdout)["families"][-1]
    assert (own["name"], own["passed"], own["largest_gap"]) == ("own", 1, 0)
    (tmp_path / "mine.jsonl").write_text('\n{"x": [1]}')
    done = check_module(tmp_path, "return [p.n]", "--problems", "mine.jsonl")
    assert (done.returncode, "line 2" in done.stderr) == (2, True)


USERS_TESTS = """
import time, pytest, kcp_ref as kcp
suite = lambda solver, **more: kcp.oracle.pytest_suite(solver, families=["ties"], **more)
right = lambda p: kcp.detect(p.x, p.kernel, **p.arguments)
weak = {"ties:not_optimal": "known"}
class TestInside:
    test_class = suite(right)
test_skip = suite(lambda p: pytest.importorskip("no_such_module"))
slow = suite(lambda p: time.sleep(1), expected_failures={"ties": "?"})
test_timeout = pytest.mark.timeout(0.5)(slow)
test_known = suite(lambda p: right(p) if p.n_segments else [p.n], expected_failures=weak)
test_other = suite(lambda p: 1 / 0, expected_failures=weak)
"""


@pytest.mark.slow
def test_inside_pytest(tmp_path):
    Path(tmp_path, "test_mine.py").write_text(USERS_TESTS)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-v"], cwd=tmp_path, capture_output=True, text=True
    )
    outcomes = {
        "class": "PASSED",
        "skip": "SKIPPED",
        "timeout": "FAILED",
        "known": "XFAIL",
        "other": "FAILED",
    }
    for name, outcome in outcomes.items():
        assert f"test_{name}[ties] {outcome}" in done.stdout, done.stdout
    assert "Timeout" in done.stdout and "Raised Failed" not in done.stdout
