"""Seasons and trends: what is fitted, against what the series was made from."""

import numpy as np
import pandas as pd
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError
from kcp_ref.inputs.series import as_series
from kcp_ref.transforms import Deseason, Detrend
from kcp_ref.transforms.choice import on_backgrounds
from kcp_ref.transforms.periods import periods_of
from tests.benchmarks.transforms import season, wave
from tests.selection.test_auto import is_plausible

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


@pytest.mark.parametrize("far", [50, 1e6, -999_999_999, 9.97e36, 1e300])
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


@pytest.mark.parametrize("transform", ["deseason", "auto"])
def test_two_years_of_days_with_a_step(transform):
    days = np.arange(730)
    for x in 10 * np.sin(2 * np.pi * days / 365.25) + 3 * (days >= 438) + 2 * noise(4, 730):
        found = kcp.detect(pd.Series(x, pd.date_range("2019", periods=730)), transform=transform)
        assert found.transform.period == (365.25,)
        assert found.change_points == pytest.approx((438,), abs=10)


@pytest.mark.parametrize("has_dates", [True, False])
def test_a_weekend_is_part_of_a_week(has_dates):
    hours = np.arange(6 * 168)
    x = 6 * np.sin(2 * np.pi * hours / 24) - 5 * (hours % 168 >= 120) + 3 * (hours >= 560)
    index = pd.date_range("2024", periods=len(x), freq="h") if has_dates else None
    found = kcp.detect(pd.Series(x + noise(len(x)), index), transform="auto")
    assert found.transform.period == (24, 168)
    assert found.change_points == pytest.approx((560,), abs=2)


def test_three_years_of_months_with_a_peak_in_december():
    months = pd.date_range("2015", periods=36, freq="MS")
    year = [0, -5, 0, 2, 3, 1, 0, 0, 2, 5, 12, 30]
    for x in np.resize(year, 36) + 12 * (np.arange(36) >= 21) + 2 * noise(4, 36):
        assert kcp.detect(pd.Series(x, months), transform="deseason").change_points == (21,)


def test_a_short_period_gets_a_mean_for_each_phase_and_a_long_one_only_what_shows():
    fitted = Deseason((12, 30)).fit(np.cos(2 * np.pi * T / 30) + noise(360) / 10)
    assert [len(table) for table in fitted.coefficients] == [2 * 6, 2 * 1]


def test_a_slope_that_autocorrelation_could_give_is_not_named():
    whole, t = kcp.Segmentation([0, 200]), np.arange(200) / 200
    named = [
        sum(bool(on_backgrounds(as_series(x), whole)) for x in rise * t + noise(20, 200))
        for rise in (1, 6)
    ]
    assert named[0] <= 2 and named[1] >= 18


def test_the_slowest_wave_of_a_walk_is_no_cycle():
    walks = noise(400, 200).cumsum(axis=1)
    cycles = [periods_of(as_series(x), kcp.Segmentation([0, 200]), is_expected=True) for x in walks]
    assert is_plausible(sum(map(bool, cycles)), 400, 0.01)


def test_a_staircase_has_no_slope():
    found = kcp.detect(3 * (np.arange(700) // 70) + noise(700), transform="detrend")
    assert found.change_points == pytest.approx(range(70, 700, 70), abs=2)


def test_a_small_step_on_a_ramp_gets_no_cuts_from_a_wrong_slope():
    for x in np.arange(300) / 3 + 2 * (np.arange(300) >= 150) + noise(30, 300):
        # The true slope's standard error is 0.0013, and a line alone is 0.01 too steep.
        assert Detrend().fit(x).slopes == pytest.approx((1 / 3,), abs=0.006)


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("n", [24, 200])
def test_noise_walks_and_curves_are_seldom_named(n, dated):
    index = pd.date_range("2000", periods=n, freq="MS") if dated else None
    whole, t = kcp.Segmentation([0, n]), np.linspace(-1, 1, n)
    for each in (noise(100, n), noise(100, n).cumsum(axis=1)):
        notes = [on_backgrounds(as_series(pd.Series(x, index)), whole) for x in each]
        assert is_plausible(sum(map(bool, notes)), 100, 0.05)
    for curve in (np.tanh(4 * t), np.exp(-30 * t**2), np.abs(t), t**3):
        assert "cycle" not in str(on_backgrounds(as_series(curve), whole))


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
        (
            lambda: kcp.detect(T % 7, "chi_squared", transform=Detrend([1])),
            "as it was transformed",
        ),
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
