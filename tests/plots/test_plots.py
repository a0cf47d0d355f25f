"""What each picture shows. The expected values are worked out by hand.

Cut into 1, 2, 3 and 4 segments at best, X = [0, 2, 5, 7] has sums of squares of 29, 4, 2 and 0.
"""

import sys

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref import plots, theory
from tests.plots.reading import NOT_MATHS, blank_axes, legend, segments, spans, texts, ticks

S, LINEAR = kcp.Segmentation, kcp.kernels.Linear()
X, TAU = [0, 2, 5, 7], S([0, 2, 4])
PATH = kcp.risk_path(X, LINEAR, 4)
SPLIT = theory.decompose(theory.Model.of_means([1, 1, 6, 6]), X)
PSI = r"$\psi = A + 2L - Q$"

PICTURES = {
    "numbers": lambda ax: plots.series(X, TAU, labels="abcd", ax=ax),
    "gaps": lambda ax: plots.series([None, None, 1, 2], TAU, ax=ax),
    "vectors": lambda ax: plots.series(np.eye(4), TAU, ax=ax),
    "categories": lambda ax: plots.series(["$x_{", "$", "$a_{$", "b"], TAU, ylabel="$y_{$", ax=ax),
    "one point": lambda ax: plots.series([1], S([0, 1]), labels=["x"], ax=ax),
    "strips": lambda ax: plots.strips({"$a_{$": TAU, "b": S([0, 4]), "c": TAU}, ax=ax),
    "gram": lambda ax: plots.gram(X, LINEAR, TAU, ax=ax),
    "risk path": lambda ax: plots.risk_path(PATH, ax=ax),
    "jump": lambda ax: plots.dimension_jump(PATH, ax=ax),
    "flat jump": lambda ax: plots.dimension_jump(kcp.risk_path([1, 1], LINEAR, 2), ax=ax),
    "terms": lambda ax: plots.terms(SPLIT, ax=ax),
}

AXIS_LABELS = {
    "numbers": ("index", "value"),
    "gaps": ("index", "value"),
    "vectors": ("index", "column 4"),
    "categories": ("index", "$y_{$"),
    "one point": ("index", "value"),
    "strips": ("position", ""),
    "gram": ("$j$", "$i$"),
    "risk path": ("number of segments $D$", "empirical risk"),
    "jump": ("penalty", "selected $D$"),
    "flat jump": ("penalty", "selected $D$"),
    "terms": (r"position of $\tau_{1}$", "value"),
}


def drawn(name):
    ax = PICTURES[name](blank_axes())
    ax.figure.draw_without_rendering()
    return ax


def curves(ax):
    return {line.get_label(): line.get_xydata().T.tolist() for line in ax.lines}


@pytest.mark.parametrize("name", PICTURES)
def test_each_draws_on_the_given_axes_and_names_them(name):
    ax = blank_axes()
    assert PICTURES[name](ax) is ax
    ax.figure.draw_without_rendering()
    assert (ax.get_xlabel(), ax.get_ylabel()) == AXIS_LABELS[name]


@pytest.mark.parametrize("name", PICTURES)
def test_without_matplotlib_the_error_names_the_extra(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="'plot' extra"):
        PICTURES[name](None)


def test_the_series_has_its_means_and_its_cut():
    ax = drawn("numbers")
    (points,), (means, cuts) = ax.lines, ax.collections
    assert points.get_xydata().tolist() == [[0, 0], [1, 2], [2, 5], [3, 7]]
    assert segments(means) == [[[-0.5, 1], [1.5, 1]], [[1.5, 6], [3.5, 6]]]
    assert segments(cuts) == [[[1.5, 0], [1.5, 1]]]
    assert spans(ax) == [(1.5, 3.5)]
    assert ticks(ax.xaxis) == {0: "a", 1: "b", 2: "c", 3: "d"}


def test_a_segment_with_no_values_is_blank_and_has_no_mean():
    ax = drawn("gaps")
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), [np.nan, np.nan, 1, 2])
    assert segments(ax.collections[0]) == [[[1.5, 1.5], [3.5, 1.5]]]
    assert ax.get_xlim() == (-0.5, 3.5)


def test_a_gap_breaks_the_line_and_does_not_count_in_the_mean():
    ax = plots.series([1, None, 5], [0, 3], ax=blank_axes())
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), [1, np.nan, 5])
    assert segments(ax.collections[0]) == [[[-0.5, 3], [2.5, 3]]]


def test_each_coordinate_has_a_panel_with_its_means_and_the_cut():
    panels = sorted(drawn("vectors").figure.axes, key=lambda ax: -ax.get_position().y0)
    assert [ax.get_ylabel() for ax in panels] == ["column 1", "column 2", "column 3", "column 4"]
    assert [ax.lines[0].get_ydata().tolist() for ax in panels] == np.eye(4).tolist()
    means = [[start[1] for start, _ in segments(ax.collections[0])] for ax in panels]
    assert means == [[0.5, 0], [0.5, 0], [0, 0.5], [0, 0.5]]
    assert [segments(ax.collections[1]) for ax in panels] == [[[[1.5, 0], [1.5, 1]]]] * 4


def test_each_category_is_marked_beside_its_own_name():
    ax = drawn("categories")
    names = ticks(ax.yaxis)
    marks = {position: names[height] for position, height in ax.lines[0].get_xydata()}
    assert marks == {0: "$x_{", 1: "$", 2: "$a_{$", 3: "b"}


def test_a_missing_category_gets_no_mark():
    ax = plots.series(["b", None, "a", "b"], TAU, ax=blank_axes())
    assert ax.lines[0].get_xydata().tolist() == [[0, 1], [2, 0], [3, 1]]
    assert ticks(ax.yaxis) == {0: "a", 1: "b"}


def test_one_point_is_a_dot_with_its_label_and_no_cut():
    ax = drawn("one point")
    (point,), (_, cuts) = ax.lines, ax.collections
    assert (point.get_xydata().tolist(), point.get_marker()) == ([[0, 1]], "o")
    assert (segments(cuts), ticks(ax.xaxis)) == ([], {0: "x"})


def test_the_users_labels_are_not_read_as_mathematics():
    words = {"labels": [NOT_MATHS] * 4, "xlabel": NOT_MATHS, "ylabel": NOT_MATHS}
    ax = plots.series(X, TAU, **words, ax=blank_axes())
    ax.figure.draw_without_rendering()
    assert [ax.get_xlabel(), ax.get_ylabel(), *ticks(ax.xaxis).values()] == [NOT_MATHS] * 6


def test_each_strip_has_a_box_for_each_segment_beside_its_name():
    ax = drawn("strips")
    names = ticks(ax.yaxis)
    assert [names[height] for height in sorted(names, reverse=True)] == ["$a_{$", "b", "c"]
    expected = [[(0, 2), (2, 4)], [(0, 4)], [(0, 2), (2, 4)]]
    for height, strip, ends in zip(names, ax.collections[:3], expected, strict=True):
        boxes = [path.get_extents() for path in strip.get_paths()]
        assert [(box.x0, box.x1) for box in boxes] == ends
        assert all(box.y0 < height < box.y1 for box in boxes)
    assert [list(dots.get_xdata()) for dots in ax.lines] == [[0.5, 1.5, 2.5, 3.5]] * 3


def test_the_strips_mark_figure_3s_losses():
    ax = plots.strips({"a": S([0, 8, 17, 19]), "b": S([0, 7, 14, 19])}, ax=blank_axes())
    labels = [text.get_text() for text in ax.texts if text.get_text()]
    assert labels == ["d∞⁽¹⁾(a, b) = 3", "d∞⁽²⁾(a, b) = 2", "d∞⁽¹⁾(b, a) = 3", "d∞⁽²⁾(b, a) = 3"]
    # Only d∞⁽²⁾ may measure to an end of the series, as from 17 to 19.
    arrows = [text for text in ax.texts if text.arrow_patch]
    assert [(a.xyann[0], a.xy[0]) for a in arrows] == [(17, 14), (17, 19), (14, 17), (14, 17)]
    top, bottom = ticks(ax.yaxis)
    assert all(a.xy[1] > top for a in arrows[:2]) and all(a.xy[1] < bottom for a in arrows[2:])


def test_the_strips_can_do_without_the_losses():
    ax = plots.strips({"a": TAU, "b": S([0, 1, 4])}, losses=False, ax=blank_axes())
    assert (texts(ax.texts), texts(ax.get_yticklabels())) == ([], ["a", "b"])


def test_the_gram_matrix_has_the_products_and_a_square_around_each_segment():
    ax = drawn("gram")
    (image,) = ax.images
    products = [[0, 0, 0, 0], [0, 4, 10, 14], [0, 10, 25, 35], [0, 14, 35, 49]]
    assert image.get_array().tolist() == products
    # The first row is at the top, as a matrix is written.
    assert (list(image.get_extent()), ax.get_ylim()) == ([0, 4, 4, 0], (4, 0))
    assert (image.get_clim(), image.colorbar.ax.get_ylabel()) == ((0, 49), "$k(X_i, X_j)$")
    assert [line.get_xydata().tolist() for line in ax.lines] == [
        [[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]],
        [[2, 2], [4, 2], [4, 4], [2, 4], [2, 2]],
    ]


def test_the_risk_path_marks_the_corners_of_its_hull():
    ax = drawn("risk path")
    assert legend(ax) == ["least risk", "selected by some penalty"]
    assert curves(ax)["least risk"] == [[1, 2, 3, 4], pytest.approx([29 / 4, 1, 1 / 2, 0])]
    # Three segments lie on the line from two to four, so they never win alone.
    assert curves(ax)["selected by some penalty"] == [[1, 2, 4], pytest.approx([29 / 4, 1, 0])]


def test_the_jump_steps_down_at_the_gains():
    ax = drawn("jump")
    counts, edges, _ = ax.patches[0].get_data()
    assert (counts.tolist(), edges[1:-1].tolist()) == ([4, 2, 1], [2, 25])
    assert ax.get_xscale() == "log"


def test_each_form_of_the_jump_is_marked_at_twice_its_penalty():
    """D falls by one at each of 1²/2, 4²/2 and 11.5².

    It is first below n/log n = 2.9 at 8. The drops tie, so the last one counts as the largest.
    """
    ax = plots.dimension_jump(kcp.risk_path([0, 1, 10, 14], LINEAR, 4), ax=blank_axes())
    assert [line.get_xdata()[0] for line in ax.lines] == pytest.approx([16, 264.5])
    assert legend(ax) == [
        r"$2\hat\kappa$, threshold: $D$ = 2",
        r"$2\hat\kappa$, largest drop: $D$ = 1",
    ]


def test_a_constant_series_has_one_segment_at_every_penalty_and_no_jump():
    ax = drawn("flat jump")
    assert ax.patches[0].get_data().values.tolist() == [1]
    assert (list(ax.lines), ax.get_legend()) == ([], None)


def test_the_terms_at_three_places():
    """μ* = (1, 1, 6, 6) and ε = (−1, 1, −1, 1).

    With the cut at 1, μ* − Πμ* = (0, −10, 5, 5)/3 and Πε = (−3, 1, 1, 1)/3. At 3 it is the mirror.
    """
    ax = drawn("terms")
    assert legend(ax) == ["$A$", "$2L$", "$-Q$", PSI, "true change"]
    shown = curves(ax)
    assert shown["$A$"] == [[1, 2, 3], pytest.approx([50 / 3, 0, 50 / 3])]
    assert shown["$2L$"] == [[1, 2, 3], pytest.approx([-20 / 3, 0, -20 / 3])]
    assert shown["$-Q$"] == [[1, 2, 3], pytest.approx([-4 / 3, 0, -4 / 3])]
    assert shown[PSI] == [[1, 2, 3], pytest.approx([26 / 3, 0, 26 / 3])]
    assert shown["true change"][0] == [2, 2]


def test_a_later_cut_moves_between_its_neighbours():
    """ψ is the sum of squares less ‖ε‖² = 4: that of (5, 7) is 2, and that of (2, 5) is 4.5."""
    ax = plots.terms(SPLIT, [0, 1, 3, 4], moving=2, ax=blank_axes())
    assert curves(ax)[PSI] == [[2, 3], pytest.approx([-2, 0.5])]
    assert ax.get_xlabel() == r"position of $\tau_{2}$"
