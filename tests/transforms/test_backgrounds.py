"""Seasons and trends: what is fitted, against what the series was made from."""

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError
from kcp_ref.transforms import Deseason, Detrend
from tests.benchmarks.transforms import season, wave

T = np.arange(360)
CYCLE = 4 * np.cos(2 * np.pi * T / 12) + 2 * np.sin(2 * np.pi * T / 4)
STEP = 7.0 * (T >= 127)


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


@pytest.mark.parametrize("given", [None, 12])
def test_a_step_does_not_bend_the_season(given):
    fitted = Deseason(given).fit(CYCLE + STEP)
    assert fitted.period == (12,)
    assert fitted.at(T)[:, 0] == pytest.approx(CYCLE, abs=1e-9)


def test_steps_do_not_bend_the_slopes():
    x = np.column_stack([0.25 * T - 9 * STEP, -3 * T + STEP, 0 * T])
    assert Detrend().fit(x).slopes == pytest.approx((0.25, -3, 0), abs=1e-12)


@pytest.mark.parametrize(
    ("transform", "background"),
    [("deseason", CYCLE), ("detrend", T / 3), ("auto", CYCLE), ("auto", CYCLE + T / 3)],
)
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-150, 0), (1e150, 0), (1, 1e6)])
@pytest.mark.parametrize("sigma", [0, 1])
def test_any_unit_and_no_noise(transform, background, scale, offset, sigma):
    x = scale * (background + STEP + sigma * noise(360)) + offset
    assert kcp.detect(x, transform=transform).change_points == (127,)


@pytest.mark.parametrize("transform", ["deseason", "detrend", "auto"])
def test_a_constant_series_has_no_change(transform):
    assert kcp.detect([2.5] * 60, transform=transform).change_points == ()


@pytest.mark.parametrize("far", [50, 1e6, -999_999_999])
def test_an_outlier_bends_nothing(far):
    x = CYCLE + T / 10 + STEP + noise(360) / 10
    x[200] = far
    fitted = kcp.detect(x, transform="auto").transform
    assert np.ptp(fitted.at(T)[:, 0] - CYCLE - T / 10) < 0.3


def test_dropped_rows_keep_their_time():
    x = np.column_stack([CYCLE + STEP, T / 3, 0 * T]) + noise(360, 3)
    x[np.random.default_rng(1).random(360) < 0.2, 0] = np.nan
    x[200:217], x[127] = np.nan, [CYCLE[127] + 7, 127 / 3, 0]
    found = kcp.detect(x, transform="auto", missing="drop")
    assert (found.change_points, found.transform.period) == ((127,), (12,))
    assert found.transform.trend.slopes == pytest.approx((0, 1 / 3, 0), abs=0.005)
    assert found.changes[0].columns == {"column 1": "level"}


@pytest.mark.parametrize(
    ("cycles", "periods"),
    [
        ([(24, 5), (168, 3)], (24, 168)),
        ([(7, 2), (30, 4)], (7, 30)),
        ([(37.3, 20)], (37.3,)),
        ([(2, 3)], (2,)),
        # The third harmonic is the strongest.
        ([(4, 3), (6, 2.5), (12, 2.5)], (12,)),
    ],
)
def test_the_periods_are_found(cycles, periods):
    x, _ = season(1000, cycles, [400], 3)(np.random.default_rng(0))
    found = kcp.detect(x, transform="deseason")
    assert found.transform.period == pytest.approx(periods, abs=0.01)
    assert found.change_points == pytest.approx((400,), abs=2)


def test_regular_spikes_are_a_cycle_and_not_outliers():
    x = 30.0 * (np.arange(1200) % 60 == 7) + noise(1200)
    assert np.abs(Deseason().apply(x) - Deseason().apply(x).mean()).max() < 5


def test_dates_suggest_a_year_of_which_there_are_only_two():
    days = pd.date_range("2020-01-01", periods=800)
    x = wave(np.random.default_rng(0), 800, 365.25, 8) + noise(800)
    assert Deseason().fit(pd.Series(x, days)).period == (365.25,)
    frame = pd.DataFrame({"day": days.astype(str), "load": x})
    assert kcp.detect(frame, transform="deseason").transform.period == (365.25,)
    found = kcp.detect(x, transform="deseason")
    assert (found.transform, found.notes[0][:30]) == (None, "The data were left as they are")


def test_equal_steps_are_a_cycle_only_where_one_is_expected():
    x = noise(600) + 3 * (np.arange(600) // 50 % 2)
    assert kcp.detect(x, transform="auto").transform is None
    assert kcp.detect(x, transform="deseason").transform.period == pytest.approx((100,), abs=0.5)
    beside_a_cycle = kcp.detect(x + np.resize(CYCLE, 600), transform="deseason")
    assert (beside_a_cycle.transform.period, len(beside_a_cycle.change_points)) == ((12,), 11)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (CYCLE, "a cycle of 12 rows, which can hide changes or pass for them. To take it off, pass "
         "transform='deseason' (--transform deseason)."),
        (T / 30, "a trend, which can hide changes or pass for them. To take it off, pass "
         "transform='detrend' (--transform detrend)."),
        (CYCLE + T / 30, "a cycle of 12 rows, and a trend, which can hide changes or pass for "
         "them. To take both off, pass transform='auto' (--transform auto)."),
    ],
)  # fmt: skip
def test_the_default_names_what_it_leaves_alone(x, words):
    found = kcp.detect(x + noise(360))
    assert (found.transform, found.notes[-1]) == (None, f"The data have {words}")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Deseason(200).fit(CYCLE), "too few cycles: 360 rows hold 1.8 of the period 200"),
        (lambda: Deseason().fit(CYCLE[:15]), "15 rows are too few cycles"),
        (lambda: Deseason().fit(noise(100)), "no cycle stands out"),
        (lambda: Deseason(1.5), "from 2 up"),
        (lambda: Deseason([7, 7]), "two different"),
        (lambda: Deseason([7, 8, 9]), "one or two"),
        (lambda: Deseason(np.nan), "must be finite"),
        (lambda: Deseason(coefficients=[[[1], [2]]]), "a table for each period"),
        (lambda: Deseason(12).at(T), "call its fit first"),
        (lambda: Detrend().at(T), "call its fit first"),
        (lambda: Detrend().fit([1, 2, 3]), "needs 4 rows"),
        (lambda: Detrend([1, 2]).apply(CYCLE), "fitted to 2 columns, but x has 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
