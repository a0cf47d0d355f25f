import io

import numpy as np
import pytest

from kcp_ref import limits, tables
from kcp_ref.errors import KCPError


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "options", "values"),
    [
        ("5", {}, [5]),
        ('A report\n""\nv\n1\n2\n', {}, [1, 2]),
        ("Details,Values\nyear,v\n1871,4\n1872,1\n", {}, [4, 1]),
        ("e\u0301\n\u00e9\n\u00e9\n", {"header": False}, ["\u00e9"] * 3),
        (
            "km,date\n" + "".join(f"{i * i},2020-01-{i + 1}\n" for i in range(12)),
            {},
            [i * i for i in range(12)],
        ),
        ("x\n1,5\n2\n-3,25\n", {}, [1.5, 2, -3.25]),
        ("1,5\n7,2\n3,4\n", {"decimal": ","}, [1.5, 7.2, 3.4]),
        ("1,5\n7,2\n3,4\n", {"delimiter": ","}, [1, 5, 7, 2, 3, 4]),
        ("1871,1120\n1872,963\n1873,5\n", {}, [1120, 963, 5]),
        ('year,v\n1871,"1,121"\n1872,963\n', {}, [1121, 963]),
        ("year;v\n1871;1.120\n1872;963\n", {}, [1120, 963]),
        ("year;v\n1871;1.121\n1872;963\n", {"decimal": "."}, [1.121, 963]),
        ("v\n1 234,5\n987,25\n", {}, [1234.5, 987.25]),
        ("v\n−1.5\n(2)\n$3\n1'000\n", {}, [-1.5, -2, 3, 1000]),
        ("sep=;\na;b\n1;5\n0;2\n", {}, [1, 5, 0, 2]),
        ("A title,,\n,,\nyear,a,b\n2001,4,1\n2002,3,9\n", {}, [4, 1, 3, 9]),
        ("a,b\n1,5,\n0,2,\n", {}, [1, 5, 0, 2]),
        (' a , "b" \n 1 , "5" \n 0 , "2" \n', {}, [1, 5, 0, 2]),
        (",0,1\n0,2.5,3\n1,1.5,8\n2,4,1\n", {}, [2.5, 3, 1.5, 8, 4, 1]),
        ("#,v\n1,9\n2,4\n3,7\n", {"columns": ["v"]}, [9, 4, 7]),
        ("# a b\n1 5\n0 2\n", {"columns": ["B"]}, [5, 2]),
        ("0\n1\n2\n3\n", {}, [0, 1, 2, 3]),
        ("time,v\n1,1\n2,2\n3,3\n", {}, [1, 2, 3]),
        ("time,v\n0.9,1\n0.2,5\n0.7,3\n", {}, [0.9, 1, 0.2, 5, 0.7, 3]),
        ("Year,Month,v\n2001,11,4\n2001,12,3\n2002,1,9\n", {}, [4, 3, 9]),
        ("id,chr,pos,v\n7,1,10,4\n2,1,25,3\n5,2,31,9\n", {}, [4, 3, 9]),
        ("a,b\n1,x\n5,2\n3,4\n", {"columns": [1]}, [1, 5, 3]),
        ("n,v\n1,9\n2,4\n3,7\n", {"label": False}, [1, 9, 2, 4, 3, 7]),
        ("Report\nv\n1\n2\n", {"skip": 1}, [1, 2]),
        ("2019,2020\n1.5,4\n0,3\n", {"header": True}, [1.5, 4, 0, 3]),
        ("sequence\nACGT\nGGTA\nTTAC\n", {}, ["ACGT", "GGTA", "TTAC"]),
        ("v\n1\n2\nX\n1\n", {"as_text": True}, ["1", "2", "X", "1"]),
        ("поток\n1\n2\n".encode("cp1251"), {"encoding": "cp1251", "columns": ["поток"]}, [1, 2]),
    ],
)
def test_reads(read, content, options, values):
    assert read(content, **options).values.ravel().tolist() == values


@pytest.mark.parametrize("gap", ["NA", "nan", "#N/A", '""', "null", "-"])
@pytest.mark.parametrize("layout", ["v\n{}\n1\n2\n", "v,w\n{},1\n1,5\n2,3\n"])
def test_a_missing_value_names_its_place_and_can_be_dropped(read, layout, gap):
    with pytest.raises(ValueError, match=r"line 2, column 'v'.*--missing drop"):
        read(layout.format(gap))
    np.testing.assert_equal(read(layout.format(gap), missing="drop").values[:, 0], [np.nan, 1, 2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no data"),
        ("# nothing\n\n", "no data"),
        ("v\n1\noops\n3\n", "line 3, column 'v': 'oops' is not a number"),
        ("v\noops\n1\n3\n", "line 2: 'oops' is not a number"),
        ("t,v\n1,oops\n2,1\n3,5\n", "line 2, column 'v': 'oops'"),
        ("name,v\nab,oops\ncd,7\nef,2\n", "line 2"),
        ("year,volume\n", "header but no data"),
        ("12x\n1\n3\n", "line 1"),
        ("v\n1\n1_000\n", "line 3"),
        ("v\n1\ninf\n", "line 3.*infinite"),
        ("v\n1\n1e999\n", "line 3.*overflows"),
        ("v\n1\n1e-999\n", "line 3.*underflows"),
        ("v\n1\n9007199254740993\n", "line 3.*lose digits"),
        ("v\n5%\n0.5\n", "line 3.*unit"),
        ("a,b\n1,2\n3\n4,5\n", "line 3 has 1 fields"),
        ("a;b\n1,5;2,5\n3.5;4,5\n", "line 3.*--decimal"),
        ("year,v\n2001,1\n2002,5\n2003,2\nlater,8\n", "line 5.*'later'"),
        ("1,5\n7,2\n3,4\n", "--delimiter.*--decimal"),
        ("a;b\n1.121;4\n963;5\n", "--decimal"),
        ("0,1\n0.5,2.5\n1.5,0.1\n", "--header"),
        ("ACGT\nGGTA\nTTAC\n", "--header"),
        ("red\n#f00\nred\nred\n", "line 2.*comment or a value"),
        ('a,b\n1,"2\n3,4\n', "line 2.*quotation"),
        (b"PK\x03\x04rest", "xlsx"),
        (bytes(range(256)), "binary"),
        (npy(np.array([{}, {}])), "pickled"),
        (npy(np.zeros(99))[: -8 * 50], "too short"),
        (npy(np.zeros((2, 2, 2))), "shape"),
        (npy(np.array([1, np.nan])), "row 1.*--missing drop"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(KCPError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("columns", "message"),
    [(["c"], "the file has 'a'"), (["b"], "both named"), ([1, "A"], "twice")],
)
def test_choosing_columns(read, columns, message):
    with pytest.raises(ValueError, match=message):
        read("a,b,b\n1,2,3\n", columns=columns)


def test_an_oversized_file(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    with pytest.raises(ValueError, match="12 bytes is past the limit"):
        read("1\n" * 6)


def test_what_was_passed_over_is_said(read):
    table = read("My data\nname,v,kind\nab,1,x\n\ncd,5,x\nef,2,x\n")
    assert (table.columns, table.label_column, table.unused) == (("v",), "name", ("kind",))
    assert "line 1" in table.notes[0]
    assert "line 4" in table.notes[1]
    assert "'kind'" in table.notes[2]


def test_near_twins_among_categories_are_pointed_out(read):
    assert "'sun' and 'Sun.'" in read("sun\nsun\nSun.\nfog\n").notes[0]


def test_an_array_names_its_labels_and_unused_columns_too(read):
    table = read(npy(np.array([[1.0, 9, 4], [2, 3, 8], [3, 7, 5]])), columns=[3])
    assert (table.labels, table.unused) == (("1", "2", "3"), ("column 2",))


def test_the_nile():
    table = tables.nile()
    assert (table.labels[0], table.labels[-1], table.values.mean()) == ("1871", "1970", 919.35)
