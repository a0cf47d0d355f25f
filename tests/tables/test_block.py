"""The delimiter is the one that gives a table, and the table is the regular block of the file."""

import pytest

from kcp_ref.errors import InputError
from tests.tables.samples import DATES, HOURS, NOISE, RISE, N, column, lines

BODY = lines(DATES, RISE, NOISE)
COUNTS = [round(10 * value) for value in RISE]


@pytest.mark.parametrize("header", ["", "when,n\n"])
@pytest.mark.parametrize("layout", ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M"])
def test_a_comma_between_a_time_and_a_number_is_a_delimiter(read, header, layout):
    times = tuple(time.strftime(layout) for time in HOURS)
    table = read(header + lines(times, COUNTS))
    assert (table.labels, table.values[:, 0].tolist()) == (times, COUNTS)


@pytest.mark.parametrize("header", ["", "date,tags,v\n"])
@pytest.mark.parametrize("tags", ["a;b", "a|b|c", "a\tb"])
def test_another_delimiter_within_a_column(read, header, tags):
    assert read(header + lines(DATES, [tags] * N, RISE)).values[:, 0].tolist() == RISE


def test_commas_within_a_column(read):
    table = read("tags;v\n" + lines(["a,11,22,33,44,b"] * N, COUNTS, delimiter=";"))
    assert column(table, "v") == COUNTS
    stamps = [f"{time},250" for time in HOURS]
    assert read(lines(stamps, COUNTS, delimiter=";")).labels == tuple(stamps)


@pytest.mark.parametrize("unit", ["", " ms"])
def test_decimal_commas_in_one_column_above_a_footer(read, unit):
    cells = [f"{value}{unit}".replace(".", ",") for value in RISE]
    assert column(read("v\n" + lines(cells) + "\nSource: our lab\n"), "v") == RISE


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("date,gold,tin\n,($/oz),($/t)\n", "date gold tin"),
        ("date,gold,tin\nyyyy-mm-dd,kg,m/s\n", "date gold tin"),
        ("date,gold,tin\n,-,-\n", "date gold tin"),
        ("time,gold,tin\nUTC,ounces,tonnes\n", "time gold tin"),
        ("when,gold,tin\n20d,14n,14n\n", "when gold tin"),
        ("Logger,7,v2\nwhen,gold,tin\nTS,°C,%\n,Avg,Avg\n", "when gold tin"),
        ("Price,Close,Volume\nTicker,ABC,ABC\nDate,,\n", "Date Close Volume"),
        ("Prices,,\n2023-05-01,,\n,,\ndate,gold,tin\n", "date gold tin"),
        ("Station,1234,5\nHeight,56,m\ndate,gold,tin\n", "date gold tin"),
        ("A,B,C\n\ndate,kg,mm\n", "date kg mm"),
        ("A,B,\ndate,kg,mm\n", "date kg mm"),
        (
            "Made by, and for, us\n" + "A line of remarks\n" * 30 + "date,gold,tin\n",
            "date gold tin",
        ),
    ],
)
def test_the_names_come_from_the_row_that_has_names(read, top, names):
    table = read(top + BODY)
    assert [table.label_column, *table.columns] == names.split()
    assert table.values.T.tolist() == [RISE, NOISE] and "kipped" in table.notes[0]


def test_names_that_are_numbers(read):
    assert read("date,10,20\n" + BODY).columns == ("10", "20")
    assert read("1M,3M\n" + lines(NOISE, RISE)).columns == ("1M", "3M")


def test_a_header_of_several_rows_tells_repeated_names_apart(read):
    table = read(",North,,South,\ndate,heat,rain,heat,rain\n" + lines(DATES, *[RISE] * 4))
    assert table.columns == ("heat North", "rain North", "heat South", "rain South")


def test_a_name_that_was_asked_for_settles_the_header(read):
    assert column(read("x,gold,tin\ny,ounces,tonnes\n" + BODY, columns=["gold"]), "gold") == RISE


def test_units_below_a_declared_or_a_lone_header(read):
    assert read("date,gold,tin\n,kg,kg\n" + BODY, header=True).columns == ("gold", "tin")
    assert column(read("delay\n(ms)\n" + lines(RISE)), "delay") == RISE


def test_many_full_rows_are_not_taken_for_titles(read):
    with pytest.raises(InputError, match="--skip"):
        read("a,b\n" + "low,high\n" * 25 + lines(RISE * 2, NOISE * 2))


@pytest.mark.parametrize(
    "footer",
    [
        "\nSource: our lab\n",
        "Source,our lab,\n",
        "END\n",
        "(40 rows)\n",
        "Total,500,400\n",
        "Mean,13,10\nMax,20,12\n",
        ",,\nNotes:,,\n1) provisional,,\n2023 is estimated,,\n",
        "\nRows,40,\nMade,2023-05-01,\n",
        "Remarks follow\n" * 30,
    ],
)
@pytest.mark.parametrize("labels", [DATES, range(1980, 2020)], ids=["dates", "years"])
def test_a_footer_is_set_aside_with_a_note(read, labels, footer):
    table = read("when,a,b\n" + lines(labels, RISE, NOISE) + footer)
    assert table.values.T.tolist() == [RISE, NOISE] and "footer" in table.notes[0]


@pytest.mark.parametrize(
    ("labels", "last"),
    [
        (DATES, "2023-02-10,oops,oops"),
        (DATES, "2023-02-10"),
        (DATES, "today,1,2"),
        (DATES, "\n2023-02-10,,"),
        (DATES, ",1,oops"),
        (range(N), ",oops,"),
        (NOISE, "oops,1,2"),
        ([f"site {i}" for i in range(N)], "New York,,"),
        ([f"site {i}" for i in range(N)], "York,oops,oops"),
        ([f"site {i}" for i in range(N)], "York"),
    ],
)
def test_a_damaged_row_of_data_is_no_footer(read, labels, last):
    with pytest.raises(InputError, match=r"line 4[23]"):
        read("when,a,b\n" + lines(labels, RISE, NOISE) + last)


def test_rows_of_data_at_either_end_stay(read):
    assert len(read("when,a,b\n" + BODY + "\n2023-02-10,1,2\n").values) == N + 1
    assert read("when,a,b\n" + BODY + "2023-02-1x,1,2").labels[-1] == "2023-02-1x"
    assert len(read("name,v\nAda,\nBo,1\nCy,5\nMax,2\n", missing="drop").values) == 4
    assert len(read("at,v\nchr1:5,2\nchr1:7,1\nchr1:9,5\nchr2:1,NA", missing="drop").values) == 4
    assert len(read("grade,v\nAverage,2\nGood,1\nGood,5\nAverage,3").values) == 4
    assert len(read("when,a,b\n2022-12-31,,\n" + BODY + ",NA,", missing="drop").values) == N + 2
    with pytest.raises(InputError, match="line 42"):
        read("v\n" + lines(RISE) + "oops\n")
