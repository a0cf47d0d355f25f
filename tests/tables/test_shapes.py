"""Files whose shape could mislead: panels, time across, calendars and markers."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError, LimitError
from tests.tables.days import DAYS, NOISE, RISE, spelled


@pytest.mark.parametrize("stacked", [False, True])
@pytest.mark.parametrize(
    ("header", "times", "names"),
    [
        ("date\tsite", spelled("%d/%m/%Y"), ["a", "b"]),
        ("year\tstation_id", range(1980, 2020), [7, 12]),
        ("t\tsensor", np.arange(40) / 2, ["a", "b"]),
    ],
)
def test_a_panel_is_named_and_split(table, header, times, names, stacked):
    rows = [
        (time, name, values[i])
        for i, time in enumerate(times)
        for name, values in zip(names, [RISE, 50 + NOISE[40:80]], strict=True)
    ]
    rows, by = sorted(rows, key=lambda row: row[1]) if stacked else rows, header.split()[1]
    assert f"--by {by} " in table(f"{header}\tv", rows).notes[-1]
    groups = table(f"{header}\tv", rows, by=by)
    found = {name: kcp.detect(each).change_points for name, each in groups.items()}
    assert found == {str(names[0]): (25,), str(names[1]): ()}
    assert [(each.columns, each.notes) for each in groups.values()] == [(("v",), ())] * 2


def test_a_panel_by_two_columns_and_the_limit_on_groups(table, monkeypatch):
    rows = [(2000 + i, c, k, NOISE[i]) for c in "ab" for k in "xy" for i in range(12)]
    assert "--by land,item " in table("year\tland\titem\tv", rows).notes[-1]
    groups = table("year\tland\titem\tv", rows, by=["land", "item"])
    assert "--by land,item " in table("year\tland\titem\tv", rows, by="land")["a"].notes[-1]
    assert list(groups) == ["a, x", "a, y", "b, x", "b, y"]
    monkeypatch.setattr(kcp.limits, "MAX_GROUPS", 1)
    with pytest.raises(LimitError, match="MAX_GROUPS"):
        table("year\tland\titem\tv", rows, by="land")


def test_events_with_a_category_are_no_panel(table):
    rows = [(DAYS[i // 10].date(), "ab"[i % 3 == 0], NOISE[i]) for i in range(100)]
    assert not any("--by" in note for note in table("date\tkind\tv", rows).notes)


@pytest.mark.parametrize(
    "times",
    [range(1980, 2020), [f"{y} [YR{y}]" for y in range(1980, 2020)], spelled("%m/%d/%y")],
    ids=["years", "decorated years", "dates"],
)
def test_time_across_the_columns(table, times):
    rows = [("Title",), ("Code", "Unit", "Name", *times, "")]
    rows += [("x", "kg", "North", *RISE, ""), ("x", "kg", "South", *NOISE[:40], "")]
    with pytest.raises(InputError, match=r"line 2 .* --transpose"):
        table("", rows)
    turned = table("", rows, transpose=True)
    assert turned.columns == ("North", "South") and len(turned.labels) == 40
    assert turned.values.T.tolist() == [RISE.tolist(), NOISE[:40].tolist()]


@pytest.mark.parametrize("row", [list(RISE), ["load", *RISE]])
def test_one_line_of_numbers(table, row):
    assert "--transpose" in kcp.detect(table("", [row])).notes[0]
    assert table("", [row], transpose=True).values[:, 0].tolist() == RISE.tolist()


def test_dropping_most_rows_is_said(table):
    rows = [(NOISE[i], "" if i > 3 else 1 + i % 2) for i in range(40)]
    found = kcp.detect(table("a\tb", rows, missing="drop"), missing="drop")
    assert "only 4 of 40 remain" in found.notes[0] and "'b' lacks 36" in found.notes[0]


def test_gaps_that_leave_no_row_are_traced_to_their_columns(table):
    rows = [(NOISE[i], *([1, ""] if i < 15 else ["", 2])) for i in range(40)]
    with pytest.raises(InputError, match=r"'old' lacks 25, 'new' lacks 15$"):
        kcp.detect(table("a\told\tnew", rows, missing="drop"), missing="drop")


HOURS = [datetime(2022, 12, 20) + timedelta(hours=7 * i) for i in range(200)]


@pytest.mark.parametrize(
    ("header", "layout", "first"),
    [
        ("YEAR\tMO\tDY\tHR", "%Y %m %d %H", "2022-12-20 hour 00"),
        ("Day\tMonth\tYear\tHour\tMinute", "%d %m %Y %H %M", "2022-12-20 00:00"),
        ("year\tDayOfYear", "%Y %j", "2022 day 354"),
        ("year\tday of year", "%Y %j", "2022 day 354"),
        ("Year\tMonth", "%Y %b", "2022 Dec"),
        ("Date\tTime", "%d/%m/%Y %H:%M", "20/12/2022 00:00"),
        ("year\tweek\tday of week\tmonth\tday\tdoy", "%Y %V %u %m %d %j", "2022-12-20"),
        ("", "%Y %m %d", "2022-12-20"),
        ("", "%Y %j", "2022 day 354"),
    ],
)
def test_calendar_columns_make_one_label(table, header, layout, first):
    rows = [(*time.strftime(layout).split(), NOISE[i]) for i, time in enumerate(HOURS)]
    for newest_first in (False, True):
        read = table(header and f"{header}\tv", rows[:: -1 if newest_first else 1])
        assert (read.values.shape[1], read.newest_first) == (1, newest_first)
        assert read.labels[-newest_first] == first


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("decimal date", [2001 + (i + 0.5) / 12 for i in range(40)]),
        ("build", np.cumsum(1 + np.arange(40) % 7)),
        ("BuildNumber", 900 + np.cumsum(np.arange(40) % 3)),
        ("doy", [(350 + i) % 365 + 1 for i in range(40)]),
    ],
)
def test_counters_are_not_signals(table, name, values):
    rows = zip(spelled("%Y-%m-%d"), RISE, values, strict=True)
    assert table(f"date\tv\t{name}", rows).columns == ("v",)


@pytest.mark.parametrize("name", ["build_time", "number of cases", "days", "sample"])
def test_measurements_with_such_names_stay(table, name):
    values = 1900 + (NOISE[:40] * 10).round().astype(int)
    rows = zip(spelled("%Y-%m-%d"), RISE, values, strict=True)
    assert table(f"date\tv\t{name}", rows).columns == ("v", name)


@pytest.mark.parametrize(("marker", "count"), [(-999, 12), (-99.99, 3), (9999, 1), (-77, 4)])
def test_a_marker_gets_a_note_and_can_be_declared(table, marker, count):
    rows = [[f"{marker:.2f}" if 5 <= i < 5 + count else NOISE[i]] for i in range(40)]
    assert f"--na-values {marker} --missing drop" in table("v", rows).notes[0]
    assert "--missing" not in table("v", rows, missing="drop").notes[0]
    declared = table("v", rows, na_values=[marker], missing="drop")
    assert declared.notes == ()
    assert np.flatnonzero(np.isnan(declared.values)).tolist() == list(range(5, 5 + count))


@pytest.mark.parametrize(
    "values",
    [[0] * 20 + [500] * 20, [0] * 20 + [*np.abs(NOISE[:20])], [*NOISE[:39], 70], [99, 98, 97] * 9],
)
def test_ordinary_data_have_no_marker(table, values):
    assert table("v", [[value] for value in values]).notes == ()


@pytest.mark.parametrize("word", ["***", "<1", "M"])
@pytest.mark.parametrize("row", [0, 9])
def test_a_stray_word_names_the_option_unless_it_was_given(table, word, row):
    rows = [(2000 + i, word if i == row else NOISE[i]) for i in range(20)]
    with pytest.raises(InputError, match="--na-values") as caught:
        table("year\tv", rows, header=True)
    assert "--header" not in str(caught.value)
    with pytest.raises(InputError, match="add it to the markers") as caught:
        table("year\tv", rows, na_values=["x"])
    assert "--na-values" not in str(caught.value)
    assert np.isnan(table("year\tv", rows, na_values=[word], missing="drop").values[row, 0])


@pytest.mark.parametrize(
    ("rows", "option", "value"),
    [
        ([(1, 2), (3, 4), (5, 6, 7), (8, 9)], "delimiter", "tab"),
        ([(1.5,), (2.5,), ("3,5",), (4.5,)], "decimal", "."),
    ],
)
def test_no_refusal_advises_what_was_given(table, rows, option, value):
    with pytest.raises(InputError, match=f"--{option}"):
        table("", rows)
    with pytest.raises(InputError) as caught:
        table("", rows, **{option: value})
    assert f"--{option}" not in str(caught.value)


def test_true_and_false_beside_numbers_are_one_and_zero(table):
    found = table("value\tok", zip(RISE, RISE > 5, strict=True), columns=["value", "ok"])
    assert found.values[:, 1].tolist() == [0] * 25 + [1] * 15


def test_a_rising_measurement_that_is_taken_as_the_labels_gets_a_note(table):
    prices = 100.5 + np.arange(40) + 50 * (np.arange(40) >= 25)
    (note,) = table("price\tvolume", zip(prices, NOISE, strict=False)).notes
    assert "'price'" in note and "--label none" in note
    assert table("depth\tvolume", zip(np.arange(40) / 2, NOISE, strict=False)).notes == ()


def test_transposed_rows_are_named_by_as_many_words_as_tell_them_apart(table):
    header = "\t".join(["country", "indicator", *map(str, range(1980, 2020))])
    rows = [(country, what, *RISE) for country in ("Chad", "Peru") for what in ("GDP", "Pop")]
    names = ("Chad: GDP", "Chad: Pop", "Peru: GDP", "Peru: Pop")
    assert table(header, rows, transpose=True).columns == names


def test_two_columns_of_one_name_both_show_in_the_evidence(table):
    (change,) = kcp.detect(table("a\ta", zip(RISE, -RISE, strict=True)), n_segments=2).changes
    assert change.columns == {"a (1)": "level", "a (2)": "level"}
