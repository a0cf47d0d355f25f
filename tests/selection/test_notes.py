"""What the default says of dependence, and of what it held back or left out."""

import json
import re

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref import cli
from tests.benchmarks.scenarios import (
    autoregressive,
    ramp,
    steps,
)


def test_dependence_and_trends_are_pointed_out():
    rng = np.random.default_rng(0)
    for x in (autoregressive(rng, 500), np.arange(300.0), np.cumsum(rng.normal(size=400))):
        assert "dependent or trending" in kcp.detect(x).notes[0]
    assert kcp.detect(steps(rng, 500, 4, 3)).notes == ()


@pytest.mark.parametrize("sample", [ramp, lambda rng, n: autoregressive(rng, n, 0.9)])
def test_what_was_held_back_comes_first_and_the_note_says_how_to_see_it(sample, tmp_path, capsys):
    x = sample(np.random.default_rng(0), 300)
    found = kcp.detect(x)
    # The wide kernel has half of the level.
    count = len(kcp.detect(x, found.kernel, penalty="permutation", level=0.025).change_points)
    assert (found.change_points, found.held_back) == ((), count) and count > 0
    assert "penalty='permutation'" in found.notes[0]
    first_line = f"No change point in 300 rows, with {count} held back"
    assert str(found).startswith(first_line)
    assert f"<p>{first_line}" in found._repr_html_().splitlines()[1]
    assert found.plot().axes[0].get_title("left").startswith(first_line)
    np.save(tmp_path / "x.npy", x)
    cli.main(["detect", str(tmp_path / "x.npy"), "--json"])
    assert json.loads(capsys.readouterr().out)["held_back"] == count


def test_the_permutation_rule_holds_nothing_back_and_says_what_it_assumes():
    x = ramp(np.random.default_rng(0), 300)
    found = kcp.detect(x, penalty="permutation", level=0.01)
    assert (found.rule, found.held_back) == ("permutation", 0)
    assert "dependent or trending" in found.notes[0]
    assert found.penalty > kcp.detect(x, penalty="permutation", level=0.5).penalty


def test_a_jump_that_a_drift_outweighs_is_named_with_its_row_as_given():
    x = np.random.default_rng(0).normal(np.arange(300) / 3 - 15 * (np.arange(300) >= 90))
    found = kcp.detect(np.append([np.nan] * 5, x), missing="drop")
    assert found.change_points == () and "stands out at row 95," in found.notes[1]


@pytest.mark.parametrize("n", [12, 40, 1000])
def test_a_far_last_value_is_found_or_named(n):
    x = np.random.default_rng(0).normal(100, 1, n)
    assert kcp.detect(x).notes == ()
    x[-1] += 10
    found = kcp.detect(x)
    assert found.change_points == (n - 1,) or f"last value, at row {n - 1}," in found.notes[0]


@pytest.mark.parametrize("length", [2, 3, 5])
def test_a_burst_is_found_or_named_with_the_kernel_that_finds_it(length):
    x = np.random.default_rng(0).standard_t(5, 400)
    x[150 : 150 + length] += 50
    found = kcp.detect(x)
    if not found.change_points:
        assert re.search(f"rows 150, {150 + length},.* linear kernel", found.notes[0])
        found = kcp.detect(x, "linear")
    assert found.change_points == (150, 150 + length)


def test_a_sentinel_does_not_upset_the_rule():
    x = steps(np.random.default_rng(0), 300, 3, 3)
    x[[20, 170]] = -1e30
    assert kcp.detect(x).change_points == pytest.approx((100, 200), abs=1)


def test_a_flag_that_flips_beside_noise_is_not_called_dependent():
    noise = np.random.default_rng(0).normal(size=40).round(2)
    found = kcp.detect(np.column_stack([noise, np.arange(40) >= 25]))
    assert found.change_points == (25,)
    assert not any("dependent" in note for note in found.notes)
