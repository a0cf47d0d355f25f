import numpy as np
import pandas as pd

import kcp_ref as kcp
from tests.plots.reading import NOT_MATHS, blank_axes, segments, spans, texts, ticks

DAYS = pd.date_range("2024-01-01", periods=40, name="day")
STEP = np.repeat([0.0, 1.0], 20)


def test_a_few_columns_get_a_named_panel_each_from_the_function_and_from_the_result():
    frame = pd.DataFrame({"$rain_{": STEP, "wind": 1000 - STEP}, DAYS)
    found = kcp.detect(frame, n_segments=2)
    for figure in (kcp.plots.series(frame, found, ax=blank_axes()).figure, found.plot()):
        figure.draw_without_rendering()
        top, bottom = sorted(figure.axes, key=lambda ax: -ax.get_position().y0)
        assert (top.get_ylabel(), bottom.get_ylabel()) == ("$rain_{", "wind")
        assert top.get_position().y0 > bottom.get_position().y1
        assert (bottom.get_xlabel(), texts(bottom.get_xticklabels())[0]) == ("day", "2024-01-01")
        assert [line[0, 1] for line in bottom.collections[0].get_segments()] == [1000, 999]


def test_many_columns_make_a_sharp_map_with_each_named_and_on_its_own_scale():
    frame = pd.DataFrame({f"sensor {c}": STEP * 10.0**c + c for c in range(8)})
    ax = kcp.plots.series(frame, [0, 20, 40], ax=blank_axes())
    (image,) = ax.images
    assert image.get_interpolation() == "nearest"
    assert image.get_array().tolist() == [STEP.tolist()] * 8
    assert texts(ax.get_yticklabels()) == list(frame)
    assert (list(ticks(ax.yaxis)), ax.get_ylim()) == ([1, 2, 3, 4, 5, 6, 7, 8], (8.5, 0.5))
    assert ticks(image.colorbar.ax.yaxis) == {0: "low", 1: "high"}
    assert segments(ax.collections[-1]) == [[[19.5, 0], [19.5, 1]]]


def test_a_long_map_averages_its_rows_rather_than_dropping_some():
    x = np.tile(np.arange(1001.0)[:, None] % 3 == 0, 7)
    (image,) = kcp.plots.series(x, [0, 1001], ax=blank_axes()).images
    assert set(image.get_array()[:, :-1].ravel()) == {1 / 3}


def test_a_map_leaves_a_gap_blank_and_its_names_literal():
    frame = pd.DataFrame({f"{NOT_MATHS} {c}": [0, np.nan, 0, 1, 1] for c in range(7)})
    ax = kcp.plots.series(frame, [0, 3, 5], ax=blank_axes())
    ax.figure.draw_without_rendering()
    assert ax.images[0].get_array().tolist() == [[0, None, 0, 1, 1]] * 7
    assert texts(ax.get_yticklabels()) == list(frame)


def test_a_result_shows_its_evidence_on_the_column_that_changed():
    """The cut saves 40·(1/2)² = 10, which is 5 penalties. With no noise, its place is certain."""
    frame = pd.DataFrame({"steady": np.ones(40), "step": STEP})
    figure = kcp.detect(frame, "linear", penalty=2).plot()
    figure.draw_without_rendering()
    top, bottom = sorted(figure.axes, key=lambda ax: -ax.get_position().y0)
    assert [(text.get_text(), text.xy[0]) for text in top.texts] == [("strength 5", 19.5)]
    assert [(text.get_text(), text.xy[0]) for text in bottom.texts] == [("level", 19.5)]
    shading, interval = (19.5, 39.5), (19, 20)
    assert spans(top) == spans(bottom) == [shading, interval]
    assert texts(figure.legends[0].get_texts()) == ["segment mean", "change point", "95% interval"]


def test_a_result_with_no_change_has_none_in_its_legend():
    figure = kcp.detect(STEP, "linear", penalty=11).plot()
    assert texts(figure.legends[0].get_texts()) == ["segment mean"]


def test_a_map_has_a_dot_on_each_row_that_changed():
    x = np.zeros((40, 7))
    x[:, 1] = x[:, 4] = STEP
    ax = kcp.detect(x, "linear", penalty=2).plot().axes[0]
    names = ticks(ax.yaxis)
    dots = [(position, names[row]) for position, row in ax.collections[-1].get_offsets()]
    assert dots == [(19.5, "column 2"), (19.5, "column 5")]
