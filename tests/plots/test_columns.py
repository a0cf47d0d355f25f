import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import kcp_ref as kcp

DAYS = pd.date_range("2024-01-01", periods=40, name="day")
STEP = np.repeat([0.0, 1.0], 20)


def texts(labels):
    return [label.get_text() for label in labels]


def test_a_few_columns_get_a_named_panel_each_from_the_function_and_from_the_result():
    frame = pd.DataFrame({"$rain_{": STEP, "wind": 1000 - STEP}, DAYS)
    found = kcp.detect(frame, n_segments=2)
    for figure in (kcp.plots.series(frame, found, ax=Figure().subplots()).figure, found.plot()):
        figure.draw_without_rendering()
        top, bottom = sorted(figure.axes, key=lambda ax: -ax.get_position().y0)
        assert (top.get_ylabel(), bottom.get_ylabel()) == ("$rain_{", "wind")
        assert top.get_position().y0 > bottom.get_position().y1
        assert (bottom.get_xlabel(), texts(bottom.get_xticklabels())[0]) == ("day", "2024-01-01")
        assert [line[0, 1] for line in bottom.collections[0].get_segments()] == [1000, 999]


def test_many_columns_make_a_sharp_map_with_each_named_and_on_its_own_scale():
    frame = pd.DataFrame({f"sensor {c}": STEP * 10.0**c + c for c in range(8)})
    ax = kcp.plots.series(frame, [0, 20, 40], ax=Figure().subplots())
    (image,) = ax.images
    assert image.get_interpolation() == "nearest"
    assert image.get_array().tolist() == [STEP.tolist()] * 8
    assert texts(ax.get_yticklabels()) == list(frame)


def test_a_long_map_averages_its_rows_rather_than_dropping_some():
    x = np.tile(np.arange(1001.0)[:, None] % 3 == 0, 7)
    (image,) = kcp.plots.series(x, [0, 1001], ax=Figure().subplots()).images
    assert set(image.get_array()[:, :-1].ravel()) == {1 / 3}
