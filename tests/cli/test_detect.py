import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

NOISE = np.random.default_rng(0).normal(size=(60, 2)).round(3)
DATA = "year,a,b\n" + "".join(
    f"{1900 + i},{a + 9 * (i >= 25) + 5:.3f},{100 * b + 500:.1f}\n"
    for i, (a, b) in enumerate(NOISE)
)
COMMAND = [sys.executable, "-m", "kcp_ref"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")


def test_demo(run):
    result = run("demo")
    assert (result.status, result.err) == (0, "")
    assert "1 change point in 100 rows: 28\nAfter 1898." in result.out
    assert "Cobb 1978" in result.out


def test_the_table_has_the_labels_and_names_the_columns(run):
    out = run("detect", "data.csv", data=DATA).out
    assert ["2", "25:60", "35", "1925", "1959"] in [line.split()[:5] for line in out.splitlines()]
    assert "Columns: a, b\nLabels:  year\n" in out


def test_json_format_1(run):
    result = run(
        "detect", "data.csv", "--json", "--kernel", "linear", "--penalty", 1, data="v\n0\n0\n4\n5"
    )
    assert json.loads(result.out) == {
        "format_version": 1, "n": 4, "n_segments": 2, "change_points": [2], "breakpoints": [2, 4],
        "change_labels": None, "risk": 0.125, "criterion": 0.625, "kernel": {"name": "linear"},
        "penalty": 1.0, "rule": None, "min_size": 1, "columns": ["v"], "label_column": None,
        "max_size": None, "transform": None,
        "dropped": [], "unused_columns": [], "notes": [], "newest_first": False, "held_back": 0,
        "changes": [
            {"position": 2, "label": None, "strength": 4.5**2, "interval": [2, 2],
             "columns": {"v": "level"}},
        ],
    }  # fmt: skip


@pytest.mark.parametrize(
    "options",
    [
        "--columns a",
        "--columns a --penalty permutation --level 0.1",
        "--penalty slope",
        "--penalty dimension_jump",
        "--segments 3 --min-size 4",
        "--columns a --max-size 7",
        "--bandwidth 90",
        "--kernel polynomial --degree 3",
        "--kernel chi-squared",
        "--kernel delta",
        "--kernel spectrum",
    ],
)
def test_the_printed_options_repeat_the_result(run, options):
    reading = ["--columns", "A"] if "spec" in options or "--columns" in options else []
    first = run("detect", "data.csv", *options.split(), *reading, data=DATA)
    again = run("detect", "data.csv", *first.out.split("Repeat:")[1].split(), *reading)
    assert again.out.splitlines() == [s for s in first.out.splitlines() if "chosen by" not in s]


@pytest.mark.parametrize("name", ["a", "it's $(a), b"])
def test_the_repeat_line_names_the_columns_that_are_kept(run, name):
    data = DATA.replace("year,a,", f'year,"{name}",')
    repeat = shlex.split(run("detect", "data.csv", data=data).out.split("Repeat:")[1])
    first, again = (json.loads(run("detect", "data.csv", "--json", *r).out) for r in ([], repeat))
    assert (first["columns"], again["columns"]) == ([name, "b"], [name])
    assert first["change_points"] == again["change_points"] == [25]
    assert again["criterion"] == pytest.approx(first["criterion"], rel=1e-12)


def test_the_repeat_line_keeps_a_muted_column_whose_gap_dropped_a_row(run):
    data = DATA + "1960,14.0,\n"
    out = run("detect", "data.csv", "--missing", "drop", data=data).out
    again = run("detect", "data.csv", "--json", *shlex.split(out.split("Repeat:")[1]))
    assert json.loads(again.out)["dropped"] == [60]


def test_a_gram_matrix(run):
    x = np.arange(1, 13)
    data = "\n".join(" ".join(map(str, row)) for row in np.outer(x, x))
    out = run(
        "detect", "data.csv", "--kernel", "precomputed", "--segments", 2, "--json", data=data
    ).out
    assert json.loads(out)["change_points"] == [6]


def test_missing_drop_reports_the_original_rows(run):
    data = "t,v\n1,0\n2,\n3,0\n4,0\n5,NA\n6,7\n7,7\n8,7\n"
    assert run("detect", "data.csv", data=data).status == 2
    record = json.loads(run("detect", "data.csv", "--missing", "drop", "--json").out)
    assert (record["n"], record["change_points"], record["change_labels"]) == (8, [5], ["6"])
    assert run("detect", "data.csv", "--missing", "drop", "--plot", "p.png").status == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere.csv", "cannot read nowhere.csv"),
        (".", "cannot read ."),
        ("data.csv --segments 2 --penalty 1", "--segments and --penalty"),
        ("data.csv --penalty -1", "zero or more"),
        ("data.csv --penalty 1,5", "with a point"),
        ("data.csv --kernel rbf", "choose from gaussian"),
        ("data.csv --kernel linear --bandwidth 1", "has no bandwidth"),
        ("data.csv --plot data.csv", "must end in"),
        ("data.csv --plot nowhere/p.png", "no folder"),
    ],
)
def test_bad_input(run, arguments, message):
    result = run("detect", *arguments.split(), data=DATA)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_users_text_stays_text(run, tmp_path):
    data = "name,$x_{ $\x1b[2J\n" + "".join(f"$\\frac{{{i}$,{i // 5}\n" for i in range(10))
    result = run("detect", "data.csv", "--plot", "p.svg", data=data)
    assert result.status == 0
    assert "Columns: $x_{ $\\x1b[2J" in result.out
    assert "$x_{ $" in (tmp_path / "p.svg").read_text()


def test_a_font_that_lacks_characters_gives_one_note(run):
    result = run(
        "detect", "data.csv", "--plot", "p.png", data=DATA.replace("year,a", "年,\U00013000水")
    )
    assert result.status == 0 and result.err.count("font lacks characters") == 1


def test_without_matplotlib_the_error_names_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert '".[plot]"' in run("demo", "--plot", "p.png").err


def test_standard_input():
    done = subprocess.run(
        [*COMMAND, "detect", "-", "--json"], input=DATA.encode("utf-16"), capture_output=True
    )
    assert json.loads(done.stdout)["change_points"] == [25]


@posix
def test_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "demo"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@posix
def test_a_progress_bar_on_a_terminal_and_a_clean_ctrl_c(tmp_path):
    import pty
    import termios

    np.save(tmp_path / "long.npy", np.random.default_rng(0).normal(size=500_000))
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(
        [*COMMAND, "detect", tmp_path / "long.npy", "--penalty", "99"],
        stderr=terminal,
        # A test run started in the background would pass on "ignore Ctrl-C".
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        try:
            while shown.count(b"%|") < 2:
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            while b"interrupted" not in shown:
                shown += os.read(screen, 1000)
            assert process.wait() == 130
        finally:
            process.kill()
            os.close(screen)
    assert b"Traceback" not in shown


PANEL = "year,site,v\n" + "".join(
    f"{2000 + i},{site},{-999 if site == 'c' else i % 2 + 9 * (site == 'a$' and i >= 12)}\n"
    for i in range(20)
    for site in ("a$", "b", "c")
)
BY_SITE = ("detect", "data.csv", "--by", "site", "--na-values", "-999,-99", "--missing", "drop")


def test_a_result_for_each_group(run):
    text = run(*BY_SITE, "--plot", "out.svg", data=PANEL)
    assert "== site: a$ ==\n1 change point in 20 rows: 12\nAfter 2011." in text.out
    assert "== site: b ==\nNo change point in 20 rows." in text.out
    assert "c: every row has a missing value" in text.err
    picture = Path("out.svg").read_text("utf-8")
    assert "<!-- a$ -->" in picture and "<!-- b -->" in picture

    record = json.loads(run(*BY_SITE, "--json").out)
    assert (record["format_version"], record["by"], record["empty_groups"]) == (1, "site", ["c"])
    found = [(each["group"], each["change_labels"]) for each in record["groups"]]
    assert found == [("a$", ["2012"]), ("b", [])]


def test_a_refusal_names_its_group(run):
    result = run(*BY_SITE, "--segments", 30, data=PANEL)
    assert result.status == 2 and "error: a$: " in result.err


def test_a_note_that_several_groups_have_is_told_once(run):
    steps = {"a": 0, "b": 9, "c": 0}
    rows = [
        f"{g},{i % 3 + step * (i > 20)},{i % 2}" for g, step in steps.items() for i in range(40)
    ]
    data = "\n".join(["group,y,other", *rows])
    done = run("detect", "data.csv", "--by", "group", "--columns", "y", data=data)
    (note,) = [line for line in done.err.splitlines() if "No change" in line]
    assert note.startswith("kcp-ref: note: a; c: ")
