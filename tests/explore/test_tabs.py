"""What the page shows, with no browser."""

import json
import warnings

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref import cli
from kcp_ref.cli.explore import plan
from kcp_ref.errors import InputError, LimitError
from kcp_ref.explore import theory
from kcp_ref.explore.series import DOUBLINGS, MOST_ROWS, Start, UnderKernel, scenario


@pytest.fixture
def two_columns(tmp_path):
    """The change is in a column that the other, on its own scale, would drown."""
    rng, t = np.random.default_rng(0), np.arange(120)
    small = rng.normal(8 * (t >= 70) + 3 * np.sin(2 * np.pi * t / 12))
    x = np.column_stack([small, rng.normal(0, 1e7, 120)])
    np.savetxt(path := tmp_path / "two.csv", x, delimiter=",", header="small,large", comments="")
    return str(path)


@pytest.mark.parametrize(
    "options",
    ["", "--kernel energy", "--period 12 --max-size 50", "--segments 3", "--penalty slope",
     "--transform dynamics", "--penalty 0", "--kernel delta"],
)  # fmt: skip
def test_it_opens_on_the_commands_answer(two_columns, options, capsys):
    assert cli.main(["detect", two_columns, "--json", *options.split()]) == 0
    printed = json.loads(capsys.readouterr().out)
    start = Start.of(plan(two_columns, options))
    found = start.moved(start.kernel_at(0), 0)
    assert list(found.change_points) == printed["change_points"]
    assert [*start.table.notes, *found.notes] == printed["notes"]
    # The least move of both sliders is a new search, which must keep the other options.
    kernel = start.kernel_at(1e-9)
    assert start.moved(kernel, 1e-9).change_points == found.change_points
    path = UnderKernel(start, start.kernel_at(0)).path
    if (count := found.segmentation.n_segments) <= path.max_segments:
        assert path.risk(count) == pytest.approx(printed["risk"])


def test_the_columns_are_scaled(two_columns):
    assert Start.of(plan(two_columns, "")).found.change_points == (70,)


@pytest.mark.parametrize("options", ["--json", "--min-size x", "'open", "-h"])
def test_a_mistake_in_the_options_is_a_refusal_and_no_exit(two_columns, options):
    with pytest.raises(InputError):
        plan(two_columns, options)


@pytest.mark.parametrize("sizes", [{}, {"min_size": 3}, {"max_size": 20}])
def test_the_penalties_of_each_count_are_those_of_the_whole_path(two_columns, sizes):
    options = " ".join(f"--{name.replace('_', '-')} {size}" for name, size in sizes.items())
    start = Start.of(plan(two_columns, options))
    under = UnderKernel(start, start.found.kernel)
    most = 120 // sizes.get("min_size", 1)
    whole = kcp.risk_path(start.table, under.kernel, most, **sizes).penalty_intervals()
    beyond, reach = under.path.max_segments + 1, 2 ** (DOUBLINGS + 0.5)
    expected = {
        d: np.minimum(ends, start.penalty * reach) for d, ends in whole.items() if d < beyond
    }
    edge = max(high for d, (_, high) in whole.items() if d >= beyond)
    expected[beyond] = start.penalty / reach, edge
    assert under.intervals.keys() == expected.keys()
    assert all(under.intervals[d] == pytest.approx(tuple(expected[d])) for d in expected)


@pytest.mark.parametrize("doublings", [-8, -2, -1.5, 0, 8])
def test_the_plot_marks_the_count_that_the_text_gives(doublings):
    start = Start.of(plan(scenario("Changes of mean"), ""))
    found = start.moved(start.found.kernel, doublings)
    left, right = UnderKernel(start, found.kernel).draw_path(found).axes
    count = found.segmentation.n_segments
    assert f"{right.get_title()}," in start.in_words(found)
    *bars, _, dot = right.lines
    ((penalty, row),) = dot.get_xydata()
    assert (10**penalty, row) == (pytest.approx(found.penalty), min(count, 16))
    crossed = [bar for bar in bars if bar.get_xdata()[0] < penalty < bar.get_xdata()[1]]
    assert [bar.get_ydata()[0] for bar in crossed] == [row]
    assert (left.get_yticks()[-1], left.get_yticklabels()[-1].get_text()) == (16, "over 15")


@pytest.mark.parametrize(("segments", "length"), [(2, 15), (12, 24), (50, 60)])
def test_the_path_reaches_past_the_answer_while_it_is_legible(two_columns, segments, length):
    start = Start.of(plan(two_columns, f"--segments {segments}"))
    assert UnderKernel(start, start.found.kernel).path.max_segments == length


def assert_nothing_is_cut_off(figure):
    with warnings.catch_warnings(action="error"):
        figure.draw_without_rendering()
    drawn, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
    assert 0 <= drawn.x0 < drawn.x1 <= width and 0 <= drawn.y0 < drawn.y1 <= height
    # The box above leaves out the length of an axis's label.
    for ax in figure.axes:
        for label in [axis.label for axis in (ax.xaxis, ax.yaxis) if axis.label.get_text()]:
            box = label.get_window_extent()
            assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), label


@pytest.mark.parametrize("options", ["", "--kernel linear", "--kernel polynomial"])
def test_no_label_is_cut_off_and_nothing_warns(two_columns, options):
    start = Start.of(plan(two_columns, options))
    under = UnderKernel(start, start.found.kernel)
    assert_nothing_is_cut_off(under.draw_gram())
    assert_nothing_is_cut_off(under.draw_path(start.found))


def test_no_label_of_the_theory_is_cut_off():
    assert_nothing_is_cut_off(theory.draw_terms(120))
    assert_nothing_is_cut_off(theory.Window.of(500, 1.6).draw())


def test_a_long_file_is_refused(tmp_path):
    np.save(path := tmp_path / "long.npy", np.zeros(MOST_ROWS + 1))
    with pytest.raises(LimitError, match="the page's limit"):
        Start.of(plan(str(path), ""))


@pytest.mark.parametrize("jump", [0.2, 0.8, 1.6])
def test_the_penalties_that_work_are_those_of_the_whole_path(jump):
    up = (1 + jump / 2) / 2
    coins = [kcp.theory.Finite([-1, 1], [p, 1 - p]) for p in (up, 1 - up)]
    x = kcp.theory.Model.asymptotic("linear", coins, [0.5], 200).sample(seed=0)
    expected = kcp.risk_path(x, "linear", 200).penalty_intervals().get(2)
    assert theory.Window.of(200, jump).working == (expected and pytest.approx(expected))
