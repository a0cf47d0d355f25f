"""The library agrees with the command on frames and arrays."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from scipy import sparse

import kcp_ref as kcp
from kcp_ref.errors import InputTypeError, KCPError

NOISE = np.random.default_rng(0).normal(size=40)
RISE = NOISE + 10 * (np.arange(40) >= 25)
DAYS = pd.date_range("2023-01-01", periods=40)

every_frame = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])


@every_frame
@pytest.mark.parametrize(
    "dates", [list(DAYS.to_pydatetime()), list(DAYS.date), list(DAYS.strftime("%d/%m/%Y"))]
)
def test_a_column_of_dates_gives_the_labels(frame, dates):
    x = frame({"v": RISE, "when": dates})
    found = kcp.detect(x)
    assert (found.change_points, found.change_labels, found.notes) == ((25,), (dates[25],), ())
    assert found.changes[0].columns == {"v": "level"}
    assert kcp.detect(x, found.kernel, penalty=found.penalty).risk == found.risk

    backwards = kcp.detect(frame({"when": dates[::-1], "v": RISE[::-1].copy()}))
    assert (backwards.change_points, backwards.change_labels) == ((15,), (dates[25],))
    assert "newest row" in backwards.notes[0]


def test_an_index_of_dates_is_checked_too():
    assert kcp.detect(pd.Series(RISE, DAYS)[::-1]).change_labels == (DAYS[25],)
    assert "from row 2 on" in kcp.detect(pd.Series(RISE, DAYS).iloc[[0, 2, 1, 3, 4]]).notes[0]
    assert "several series" in kcp.detect(pd.concat([pd.Series(RISE, DAYS)] * 2)).notes[0]


@every_frame
def test_no_other_function_takes_dates_as_numbers(frame):
    with pytest.raises(InputTypeError, match="not a number"):
        kcp.risk_path(frame({"when": list(DAYS.date), "v": RISE}), "linear", 2)


def test_a_custom_kernel_still_gets_the_dates():
    kernel = kcp.kernels.Custom(lambda a, b: a[0].month * b[0].month)
    x = pd.DataFrame({"when": DAYS, "v": RISE})
    assert kcp.detect(x, kernel, n_segments=2).change_points == (31,)


@every_frame
def test_a_numeric_label_is_named_and_kept(frame):
    x = frame({"year": np.arange(1980, 2020), "v": RISE})
    found = kcp.detect(x)
    assert "'year' may only label the rows" in found.notes[0]
    again = kcp.detect(x, found.kernel, penalty=found.penalty)
    assert (again.segmentation, again.notes) == (found.segmentation, ())


@pytest.mark.parametrize("layout", ["${:.2f}", "{:.0f},19", "{:.1f}%", "1,{:03.0f}.5", "€ {:.0f}"])
def test_numbers_as_text_are_refused(layout):
    texts = [layout.format(20 + value) for value in RISE]
    for x in (pd.Series(texts), pl.Series(texts), pd.DataFrame({"a": RISE, "b": texts})):
        with pytest.raises(InputTypeError, match="numbers as text"):
            kcp.detect(x)


def test_a_marker_in_an_array_gets_a_note():
    assert "-999 lies far" in kcp.detect(np.where(NOISE > 1, -999, NOISE)).notes[0]


@pytest.mark.parametrize("x", [RISE[None], np.vstack([RISE] * 3)])
def test_a_row_where_a_column_was_meant(x):
    assert "transpose" in kcp.detect(x).notes[0]


@pytest.mark.parametrize("axis", ["time", "valid"])
def test_an_xarray_whose_time_is_not_first(axis):
    x = xr.DataArray(np.tile(RISE, (30, 1)), {axis: DAYS}, ("site", axis))
    assert f"x.transpose({axis!r}, ...)" in kcp.detect(x).notes[0]
    found = kcp.detect(x.transpose(axis, ...))
    assert found.change_points == (25,) and not any("ranspose" in note for note in found.notes)


def test_a_frame_whose_columns_are_numbered():
    found = kcp.detect(pd.DataFrame({0: DAYS.strftime("%Y-%m-%d"), 1: RISE}))
    assert found.change_labels == ("2023-01-26",)


@every_frame
@pytest.mark.parametrize("dates", [{}, {"when": list(DAYS.date)}])
def test_a_column_of_times_is_not_left_out_in_silence(frame, dates):
    took = [f"00:{round(10 + value):02}:00" for value in RISE]
    assert "Not searched: 'took'" in kcp.detect(frame(dates | {"took": took, "v": NOISE})).notes[0]


@pytest.mark.parametrize(
    ("value", "kernel"), [(np.nan, None), (np.inf, "linear"), ("oops", None), (-1, "chi_squared")]
)
def test_an_error_names_the_column(value, kernel):
    x = pd.DataFrame({"a": 20 + RISE, "b": [1.0] * 39 + [value]})
    with pytest.raises(KCPError, match=r"x\[39\]\[1\].*column 1 is 'b'"):
        kcp.detect(x, kernel, n_segments=2)


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array, sparse.dok_array])
def test_a_sparse_matrix_is_told_what_to_do(kind):
    with pytest.raises(InputTypeError, match=r"sparse.*x.toarray\(\)"):
        kcp.detect(kind(np.eye(5)))
