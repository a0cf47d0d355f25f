"""Values decide what a column is, and every column is accounted for."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.errors import InputError
from kcp_ref.tables.time.timeline import advances
from tests.tables.samples import DATES, EPOCH, HOURS, NOISE, RISE, N, column, lines

WHOLE = [round(value) for value in RISE]
SECONDS = [round(60 * value) for value in RISE]
DURATIONS = [f"00:{s // 60:02}:{s % 60:02}" for s in SECONDS]


@pytest.mark.parametrize("values", [RISE, WHOLE], ids=["fractions", "whole"])
@pytest.mark.parametrize(
    "name", ["2 Yr", "year", "hour", "Day", "week", "time", "t", "index", "spot", "position", "run"]
)
def test_a_measurement_is_a_signal_whatever_it_is_called(read, name, values):
    table = read(f"date,v,{name}\n" + lines(DATES, NOISE, values))
    assert (table.columns, column(table, name)) == (("v", name), values)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("hour", [time.hour for time in HOURS]),
        ("hour", [12 * (i % 2) for i in range(N)]),
        ("quarter", [1 + i // 3 % 4 for i in range(N)]),
        ("weekday", [i % 5 for i in range(N)]),
        ("t", [i % 10 / 4 for i in range(N)]),
    ],
)
def test_a_calendar_that_starts_again_is_no_signal(read, name, values):
    table = read(f"date,v,{name}\n" + lines(DATES, NOISE, values))
    assert table.columns == ("v",) and repr(name) in table.notes[0]


def test_noise_on_a_slope_does_not_advance_as_time_does():
    assert not advances(np.arange(N) + np.array(NOISE))
    assert not advances(np.tile([0.0, 1, 2], N) + np.array(NOISE * 3) / 1000)
    assert advances(np.tile([0.0, 1, 2, 3], N) + np.array(NOISE * 4) / 1000)


def test_shuffled_rows_keep_their_calendar(read):
    order = np.random.default_rng(0).permutation(N)
    table = read("year,month,v\n" + lines(2000 + order // 12, 1 + order % 12, order), sort=True)
    assert (table.labels[13], column(table, "v")) == ("2001-02", list(range(N)))


def test_categories_under_the_name_of_a_time_are_a_signal(read):
    words = ["fast" if value < 10 else "slow" for value in NOISE]
    assert read("date,response time\n" + lines(DATES, words)).values[:, 0].tolist() == words


@pytest.mark.parametrize("ticks", [1, 10**3, 10**6, 10**9])
@pytest.mark.parametrize("header", ["ts,v", "x,v", "v,x", "v,created"])
def test_times_since_1970_are_shown_as_dates(read, header, ticks):
    columns = [[time * ticks for time in EPOCH], RISE][:: 1 if header[0] != "v" else -1]
    table = read(f"{header}\n" + lines(*columns))
    assert (table.columns, table.labels) == (("v",), tuple(map(str, HOURS)))
    uneven = read(f"{header}\n" + lines(*([c[0], *c[5:]] for c in columns)))
    assert any("'x' was taken for the labels" in note for note in uneven.notes) == ("x" in header)


def test_fractions_of_a_second_and_whole_days(read):
    table = read("ts,v\n" + lines([1_672_531_200_250 + i for i in range(N)], RISE))
    assert table.labels[1] == "2023-01-01 00:00:00.251"
    table = read("timestamp,v\n" + lines([946_684_800 + 86_400 * i for i in range(N)], RISE))
    assert table.labels[1] == "2000-01-02"


def test_other_large_numbers_are_not_times_since_1970(read):
    people = [1_000_000_000 + 9_000_000 * i + i**2 for i in range(N)]
    assert read("year,people,v\n" + lines(range(1980, 2020), people, RISE)).columns[0] == "people"
    used = np.cumsum([1_600_000_000] + [10**5] * 24 + [10**6] * 15)
    assert read("date,used,v\n" + lines(DATES, used, RISE)).columns[0] == "used"
    hours = [f"{time:%Y%m%d%H}" for time in HOURS]
    assert read("date,v\n" + lines(hours, RISE)).labels == tuple(hours)
    nanoseconds = [round(1e8 * value) + 500_000_000 for value in NOISE]
    assert read("date,sales to date,v\n" + lines(DATES, nanoseconds, RISE)).unused == ()
    assert read("date,time,v\n" + lines(DATES, nanoseconds, RISE)).columns == ("time", "v")


@pytest.mark.parametrize("name", ["duration", "time", "x"])
@pytest.mark.parametrize("dates", [DATES, sorted(DATES[:10] * 4), range(N)])
def test_a_duration_is_no_time_of_day(read, name, dates):
    table = read(f"when,{name},v\n" + lines(dates, DURATIONS, NOISE))
    assert (table.label_column, column(table, name)) == ("when", SECONDS)


def test_a_time_of_day_is_no_duration(read):
    days, clocks = zip(*(str(time).split() for time in HOURS), strict=True)
    table = read("a,b,v\n" + lines(days, clocks, RISE))
    assert (table.labels, table.notes) == (tuple(map(str, HOURS)), ())
    assert read("b,v\n" + lines(clocks, RISE)).labels == clocks

    mornings = "date,time,v\n" + lines(DATES, [f"07:{w:02}:00" for w in WHOLE], NOISE)
    assert read(mornings).labels[0] == f"{DATES[0]} 07:{WHOLE[0]:02}:00"
    assert "'time' was taken for the labels" in read(mornings).notes[0]
    assert read(mornings, columns=["time"]).values[0, 0] == 7 * 3600 + 60 * WHOLE[0]


@pytest.mark.parametrize(
    ("cells", "values", "note"),
    [
        ("10.5 ms|9 ms|0|12.25 ms", [10.5, 9, 0, 12.25], "in ms"),
        ("21,5 °C|−3 °C|0,25 °C", [21.5, -3, 0.25], "in °C"),
        ("300 K|301 K|299 K", [300, 301, 299], "in K"),
        ("4 mg/m3|0.00 mg/m3|1 mg/m3", [4, 0, 1], "in mg/m3"),
        ("4 m³/s|2 m³/s|1 m³/s", [4, 2, 1], "in m³/s"),
        ("USD 4|USD 2.5|USD 1", [4, 2.5, 1], "in USD"),
        ("900 ms|1.5 s|950 ms|250 µs", [900, 1500, 950, 0.25], "1 s as 1,000"),
        ("900 MiB|1.5 GiB|1000 MiB", [900, 1536, 1000], "1 GiB as 1,024"),
        ("900 B|2 kB|10 B", [900, 2000, 10], "1 kB as 1,000"),
        ("900 m|2 km|10 m", [900, 2000, 10], "1 km as 1,000"),
        ("900u|2000000n|500u", [900, 2000, 500], "1 n as 0.001"),
        ("802 req/s|1.5K req/s|7 req/s", [802, 1500, 7], "1 Kreq/s as 1,000"),
        ("8150万|1.5亿|900万", [8.15e7, 1.5e8, 9e6], "1 万 as 10,000"),
        ("5m|1h 5m|7m", [300, 3900, 420], "1 m as 60"),
        ("50s|2m|10s", [50, 120, 10], "1 m as 60"),
        ("12M|950K|800|1.5B", [12e6, 950e3, 800, 1.5e9], "1 M as 1,000,000"),
        ("$12M|$9.5M|($1M)", [12e6, 9.5e6, -1e6], "1 M as 1,000,000"),
        ("£950k|£1.5m|£2bn", [950e3, 1.5e6, 2e9], "1 m as 1,000,000"),
        ("2m30s|1h 5m|1 day, 0:00:03|PT1M", [150, 3900, 86403, 60], "in seconds"),
        ("59:30|1:02:03|25:00|10:01.5|0:07", [3570, 3723, 1500, 601.5, 7], "in seconds"),
        ("9.5*|9|8[a]|7 (p)|6†", [9.5, 9, 8, 7, 6], "footnote mark in 4"),
        ("9.5 p|9|8 e|7|1", [9.5, 9, 8, 7, 1], "footnote mark in 2"),
    ],
)
@pytest.mark.parametrize("header", ["", "when;v\n"])
def test_units_magnitudes_durations_and_marks(read, header, cells, values, note):
    cells = cells.split("|")
    table = read(header + lines(DATES[: len(cells)], cells, delimiter=";"))
    assert table.values[:, 0].tolist() == pytest.approx(values, rel=1e-15)
    assert any(note in each for each in table.notes)
    assert read("v\n" + lines(cells)).values.tolist() == table.values.tolist()


@pytest.mark.parametrize(
    "units", [(" kg", " lb"), (" °C", " °F"), ("", "m"), ("", " kg"), ("B", "k")]
)
def test_mixed_units_are_named_and_never_stripped(read, units):
    cells = [f"{value}{units[i >= 15]}" for i, value in enumerate(NOISE)]
    text = "date,w,v\n" + lines(DATES, cells, NOISE)
    assert f"'w' (units that cannot be converted: {units[1].strip()!r}" in read(text).notes[0]
    for options in ({"columns": ["w"]}, {"columns": ["w", "v"]}):
        with pytest.raises(InputError, match=f"'w'.*mixes units.*{units[1].strip()}"):
            read(text, **options)


def test_one_odd_unit_or_currency_is_refused_at_its_line(read):
    with pytest.raises(InputError, match=r"line 42, column 'v': '3 lb' mixes units"):
        read("v\n" + lines([*(f"{value} kg" for value in NOISE), "3 lb"] + ["1 kg"] * 900))
    with pytest.raises(InputError, match=r"line 4.*'\$' and '€'"):
        read("v\n$1\n$2\n€0\n")


def test_a_kernel_for_text_still_gets_the_text(read):
    networks = ["3G"] * 20 + ["4G"] * 20
    assert read("net,v\n" + lines(networks, NOISE), as_text=True).values[:, 0].tolist() == networks


COLUMNS = [
    NOISE,
    RISE,
    WHOLE,
    DATES,
    EPOCH,
    DURATIONS,
    list(range(N)),
    list(range(1980, 2020)),
    [1 + i % 12 for i in range(N)],
    [f"{time:%H:%M}" for time in HOURS],
    [f"{value} ms" for value in RISE],
    [f"{value} {'kg' if value > 10 else 'lb'}" for value in NOISE],
    [f"~{value}" for value in RISE],
    ["up" if value > 10 else "down" for value in NOISE],
    [value > 14 for value in RISE],
    ["same"] * N,
    [""] * N,
]
NAMES = [
    "date",
    "time",
    "year",
    "month",
    "hour",
    "10 Yr",
    "id",
    "pos",
    "run",
    "ts",
    "v",
    "w",
    "p99",
]


@settings(max_examples=settings().max_examples * 4)
@given(st.dictionaries(st.sampled_from(NAMES), st.sampled_from(COLUMNS), min_size=1, max_size=5))
def test_each_column_is_used_or_labels_the_rows_or_is_named_in_a_note(read, columns):
    columns = columns | {"signal": NOISE}
    table = read(",".join(columns) + "\n" + lines(*columns.values()))
    assert len(table.values) == N and column(table, "signal") == NOISE
    for name in columns:
        is_a_label = name in (table.label_column or "").split(", ")
        is_noted = any(repr(name) in note for note in table.notes if note.startswith("Left out"))
        assert [name in table.columns, is_a_label, is_noted].count(True) == 1


def test_no_change_does_not_stand_alone_beside_a_column_that_was_left_out(read):
    states = ["up"] * 25 + ["down"] * 15
    assert "says nothing of 'state'" in str(kcp.detect(read("v,state\n" + lines(NOISE, states))))
    assert kcp.detect(read("v,state\n" + lines(RISE, states))).notes == ()


def test_numbers_that_pass_for_categories_get_a_note(read):
    cells = [f"about {value}" for value in RISE]
    for x in (cells, read("v\n" + lines(cells), header=True, delimiter="none")):
        assert "most of them differ" in kcp.detect(x).notes[0]


def test_a_calendar_under_any_names(read):
    minutes = range(N, 0, -1)
    table = read("YY MM DD hh mm v\n" + "".join(f"2023 3 1 10 {m} {RISE[-m]}\n" for m in minutes))
    assert (table.columns, table.labels[0], table.newest_first) == (
        ("v",),
        "2023-03-01 10:40",
        True,
    )
    table = read("Jahr,v\n" + lines([2018 + i // 12 for i in range(N)], RISE))
    assert (table.columns, table.label_column) == (("v",), "Jahr")


def test_a_last_row_with_no_time_gets_a_note(read):
    assert "line 42, has no time" in read("date,v\n" + lines(DATES, RISE) + ",520\n").notes[0]


def test_a_footnote_mark_on_a_date(read):
    assert read("date,v\n" + lines(["Mar 2023 (p)", "Feb 2023", "Jan 2023"], "172")).newest_first


def test_columns_of_quantities_between_blanks(read):
    table = read("pod cpu\n" + "".join(f"api {value}Mi\n" for value in WHOLE))
    assert column(table, "cpu") == WHOLE


def test_positions_out_of_order_get_a_note_and_can_be_sorted(tmp_path):
    positions = np.random.default_rng(0).permutation(40) * 1000
    (file := tmp_path / "probes.csv").write_text(
        "position,ratio\n" + "".join(f"{p},{p / 1000 + 0.5}\n" for p in positions)
    )
    assert "not in the order of 'position'" in kcp.tables.read(file, label="position").notes[0]
    ordered = kcp.tables.read(file, label="position", sort=True)
    assert ordered.values.ravel().tolist() == [i + 0.5 for i in range(40)]
    assert ordered.labels == tuple(str(1000 * i) for i in range(40))


@pytest.mark.parametrize(("name", "has_note"), [("position", True), ("id", False)])
def test_positions_that_start_again_get_a_note_and_identifiers_none(tmp_path, name, has_note):
    rows = "".join(f"{label},0.5\n" for label in [*range(20), *range(20)])
    (file := tmp_path / "rows.csv").write_text(f"{name},y\n{rows}")
    notes = " ".join(kcp.tables.read(file, label=name).notes)
    assert ("from line 22 on" in notes and "--by" in notes) == has_note


def test_a_word_among_numbers_may_mean_that_the_column_is_no_signal(tmp_path):
    rows = [f"{name},{value}.5" for value, name in enumerate([3, 1, 2, 4, "Y", 1, 2, 3, 4, 1])]
    (path := tmp_path / "probes.csv").write_text("\n".join(["chromosome,ratio", *rows]))
    with pytest.raises(InputError, match=r"'Y' is not a number.*with --columns"):
        kcp.tables.read(path)
    assert kcp.tables.read(path, columns=["ratio"]).columns == ("ratio",)
