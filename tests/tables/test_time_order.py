"""Times in any spelling, and rows that are out of their order."""

from datetime import datetime, timedelta

import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError
from tests.tables.days import NOISE, RISE, spelled

MONTHS = [datetime(1998 + i // 12, 1 + i % 12, 1) for i in range(40)]
SPELLINGS = [
    *map(spelled, ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y%m%d"]),
    *map(spelled, ["%b %d, %Y", "%d-%b-%y", "%A, %d %B %Y", "%a %b %d %H:%M:%S %Y +0100"]),
    *(
        spelled(layout, timedelta(minutes=95))
        for layout in [
            "%Y-%m-%dT%H:%M:%SZ",
            "%m/%d/%Y %I:%M %p",
            "%d.%m.%Y %H:%M",
            "%Y-%m-%d %H:%M",
        ]
    ),
    *map(spelled, ["%Y年%m月%d日", "%Y年%m月%d日(月)", "%Y년 %m월 %d일"]),
    *(
        spelled(layout, timedelta(minutes=95))
        for layout in [
            "%Y年%m月%d日 %H時%M分",
            "%Y年%m月%d日%H:%M:%S",
            "%Y-%m-%d %H:%M:%S CET",
            "%Y-%m-%d %H:%M:%S.123456789 +0000 UTC",
            "%Y-%m-%dT%H:%M:%S+01:00[Europe/Paris]",
            "%m/%d/%Y %I:%M %p America/New_York",
            "%a %b %d %H:%M:%S PST %Y",
            "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)",
            "%d/%b/%Y:%H:%M:%S -0700",
            "%Y%m%dT%H%M%SZ",
        ]
    ),
    *(
        [m.strftime(layout) for m in MONTHS]
        for layout in ["%Y-%m", "%b %Y", "%b-%y", "%YM%m", "%Y年%m月"]
    ),
    [f"{1990 + i // 4}Q{1 + i % 4}" for i in range(40)],
]


@pytest.mark.parametrize("dates", SPELLINGS, ids=lambda dates: dates[-1])
def test_time_is_told_forwards_however_the_rows_run(table, dates):
    rows = list(zip(dates, RISE, strict=True))
    forwards, backwards = table("x\tv", rows), table("x\tv", rows[::-1])
    assert (forwards.notes, forwards.newest_first) == ((), False)
    assert backwards.newest_first and "newest row comes first" in backwards.notes[0]
    found = kcp.detect(backwards)
    assert (found.change_points, found.change_labels) == ((15,), (dates[25],))
    assert f"After {dates[24]}." in str(found) and found.changes[0].label == dates[25]
    assert str(found).index("15:40") < str(found).index("0:15")

    rows[3], rows[30] = rows[30], rows[3]
    assert "not in time's order, from line 6 on" in table("date\tv", rows).notes[0]
    in_order = table("date\tv", rows, sort=True)
    assert (in_order.labels, in_order.values[:, 0].tolist()) == (tuple(dates), RISE.tolist())


def test_a_newest_first_plot_runs_forwards(table):
    found = kcp.detect(table("year\tv", zip(range(2020, 1980, -1), RISE[::-1], strict=True)))
    assert found.plot().axes[0].get_xlim() == (39.5, -0.5)


def test_seconds_since_1970_under_any_name(table):
    assert table("ts\tv", [(1_700_000_000 - 61 * i, RISE[i]) for i in range(40)]).newest_first


def test_times_that_cannot_be_read_are_said_to_be_unchecked(table):
    assert "unchecked" in table("d\tv", [(f"2023-02-{day}", 1) for day in (27, 28, 31)]).notes[0]
    assert "unchecked" in table("d\tv", [(f"{d} janv. de 2023", 1) for d in (3, 2, 1)]).notes[0]


def test_offsets_and_midnights_are_no_disorder(table):
    stamps = ["2023-10-29T02:30+02:00", "2023-10-29T02:00+01:00", "2023-10-29T02:30+01:00"]
    zones = [f"2023-10-29 02:{clock}" for clock in ("30 CEST", "00 CET", "30 CET")]
    offsets = ["2023-10-29 05:45 +0530 IST", "2023-10-29 00:20 UTC", "2023-10-28 19:30 UTC-5"]
    for labels in (stamps, zones, offsets, ["23:58", "23:59", "00:00"]):
        assert table("when\tv", zip(labels, [1, 2, 4], strict=True)).notes == ()


def test_day_and_month_are_queried_only_where_it_matters(table):
    def dated(*dates, **options):
        return table("date\tv", [(f"{d}/2023", NOISE[i]) for i, d in enumerate(dates)], **options)

    assert dated("01/01", "02/01", "03/01").notes == ()
    assert "as if the day comes first" in dated("11/01", "12/01", "01/02").notes[0]
    assert "not in time's order" in dated("11/01", "12/01", "01/02", day_first=False).notes[0]
    mixed = ("03/02", "01/03", "04/01", "02/02")
    with pytest.raises(InputError, match="--day-first"):
        dated(*mixed, sort=True)
    assert dated(*mixed, sort=True, day_first=True).labels[0] == "04/01/2023"
    assert dated(*mixed, sort=True, day_first=False).labels[0] == "01/03/2023"


def test_sorting_needs_times(table):
    with pytest.raises(InputError, match="no column holds dates"):
        table("v", [[1], [3], [2]], sort=True)
    with pytest.raises(InputError, match="line 3 has no time"):
        table("date\tv", [("2023-01-02", 1), ("", 2), ("2023-01-01", 3)], sort=True)


def test_sorting_clock_times_warns_of_midnight(table):
    clocks = spelled("%H:%M", timedelta(minutes=5), datetime(2021, 1, 1, 23))
    notes = table("time\tvalue", zip(clocks, RISE, strict=True), sort=True).notes
    assert any("midnight" in note for note in notes)
