import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from kcp_ref import oracle
from kcp_ref.kernels import Linear

PROBLEM = oracle.Problem([0, 0, 1], Linear(), n_segments=1)
READ = "import json, os, sys, time; p = json.loads(input()); "
ANSWER = "print(json.dumps({'id': p['id'], 'breakpoints': [len(p['x'])]}), flush=True); "


def python(code, timeout=60):
    return oracle.CommandSolver([sys.executable, "-c", code], timeout=timeout)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_c_program(tmp_path):
    program = tmp_path / "my solver"
    source = Path(__file__).with_name("solver.c")
    subprocess.run(["cc", "-O2", source, "-o", program, "-lm"], check=True)
    with oracle.CommandSolver(f"'{program}'", timeout=60) as solver:
        report = oracle.check(solver, kernels=["linear"])
    assert report.passed, report
    assert report.judged > 500
    assert report.skipped > 100
    with oracle.CommandSolver([program, "faulty"], timeout=60) as solver:
        assert oracle.check(solver, families=["edges"]).failures[0].fault == "segment_too_short"


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (READ + "sys.exit('out of cheese')", "crashed.*status 1.*out of cheese"),
        (READ + "os.abort()", "crashed.*(signal 6|status)"),
        ("pass", "status 0, unanswered"),
        (READ + "print('Starting up')", "protocol.*Starting up"),
        (READ + "print('[3]')", "protocol"),
        (READ + "print(json.dumps({'id': 7, 'breakpoints': [3]}))", "protocol"),
        (READ + "os.write(1, bytes(range(255, 0, -1)))", "protocol"),
        (READ + "print('[' * 10**6)", "protocol"),
        ("while True: print('x' * 9999, end='')", "protocol"),
        (READ + "print(json.dumps({'id': p['id'], 'error': 'too big'}))", "reported.*too big"),
    ],
)
def test_a_misbehaving_program(code, message):
    with python(code) as solver, pytest.raises(RuntimeError, match=message):
        solver(PROBLEM)


def test_a_program_may_answer_once_and_may_log_a_lot():
    with python(READ + "print('log' * 10**6, file=sys.stderr); " + ANSWER) as solver:
        assert [solver(PROBLEM) for _ in range(3)] == [[3]] * 3


@pytest.mark.slow
def test_a_program_that_never_reads_a_long_request():
    with python("import time; time.sleep(600)", 0.2) as solver:
        with pytest.raises(RuntimeError, match="hung"):
            solver(oracle.Problem(np.arange(1e5), Linear(), penalty=1))
        report = oracle.check(solver)
    assert [failure.fault for failure in report.failures] == ["timeout"] * 3
    assert (report.passed, report.families[-1].status) == (False, "not run")


@pytest.mark.parametrize("command", ["", "./no-such-solver", "'unclosed"])
def test_a_command_that_cannot_run(command):
    with pytest.raises(ValueError, match="cannot"):
        oracle.CommandSolver(command)


def test_no_shell_is_used(tmp_path):
    command = f"'{sys.executable}' -c \"{READ + ANSWER}\" > '{tmp_path / 'out'}'"
    with oracle.CommandSolver(command, timeout=60) as solver:
        assert solver(PROBLEM) == [3]
    assert list(tmp_path.iterdir()) == []
