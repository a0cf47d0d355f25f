"""JSON, gzip, workbooks and Parquet give what the same table gives as CSV."""

import gzip
import json
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError, LimitError

DATES = [f"2023-01-{day:02}" for day in range(1, 13)]
VALUES = [0.1, -2.0, 3e-7, 1.234, 4.0, 5.5, 1e20, 7.25, 8.0, 9.0, 0.3, 1 / 3]
FRAME = pd.DataFrame({"date": DATES, "v": VALUES})
RECORDS = FRAME.to_dict("records")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data"


def is_the_table(table):
    return (table.labels, table.values.T.tolist()) == (tuple(DATES), [VALUES])


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS, indent=1),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps(FRAME.to_dict("list")),
        json.dumps(FRAME.to_dict("split")),
        json.dumps(FRAME.to_dict()),
        json.dumps(FRAME.set_index("date").to_dict()),
        json.dumps(dict(zip(DATES, VALUES, strict=True))),
        json.dumps([["date", "v"], *FRAME.to_numpy().tolist()]),
        json.dumps(FRAME.to_numpy().tolist()),
        json.dumps({"status": "ok", "results": RECORDS}),
        json.dumps({"units": {"v": "mm"}, "daily": FRAME.to_dict("list")}),
        json.dumps([{"date": r["date"], "reading": {"v": r["v"]}} for r in RECORDS]),
    ],
    ids=lambda text: text[:24],
)
@pytest.mark.parametrize("encode", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_json(path, text, encode):
    path.write_bytes(encode(text))
    assert is_the_table(kcp.tables.read(path))


def test_a_json_array_with_a_gap(path):
    path.write_text("[1, null, 2.5, NaN]")
    assert np.array_equal(
        kcp.tables.read(path, missing="drop").values[:, 0], [1, np.nan, 2.5, np.nan], equal_nan=True
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[1, 2,\n 3,]", "line 2: the file is not valid JSON"),
        ("[]", "no data"),
        ("[[1, 2], [3]]", "item 2, column 'column 2': the value is missing"),
        ('[1, {"a": 2}]', "item 1, column 'a': the value is missing"),
        ('{"a": [1, 2], "b": [1]}', "differ in length"),
        ('[{"a": 1}, {"b": 2}]', "item 1, column 'b': the value is missing"),
        ("[1, 9007199254740993]", "lose digits"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_json(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        kcp.tables.read(path)


def test_a_header_in_brackets_is_not_json(path):
    path.write_text("[m],[s]\n1,5\n7,2\n3,3\n")
    assert kcp.tables.read(path).columns == ("[m]", "[s]")


def workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["Exported by hand"])
    sheet = book.create_sheet("Data")
    for row in [["Readings"], [], ["date", "v"], *zip(pd.to_datetime(DATES), VALUES, strict=True)]:
        sheet.append(row)
    other = book.create_sheet("Other")
    for row in [["w"], [1], [5], [2]]:
        other.append(row)
    book.save(path)


def test_a_workbook(path):
    workbook(path)
    table = kcp.tables.read(path)
    assert is_the_table(table) and "'Data' was read" in table.notes[0]
    assert kcp.tables.read(path, sheet="other").values[:, 0].tolist() == [1, 5, 2]
    with pytest.raises(InputError, match="has 'Sheet', 'Data', 'Other'"):
        kcp.tables.read(path, sheet="x")


@pytest.mark.parametrize(("hidden", "name"), [(True, "active"), (False, "first")])
def test_the_active_sheet_comes_before_a_hidden_one(path, hidden, name):
    book = openpyxl.Workbook()
    for title in ("first", "other", "active"):
        sheet = book.create_sheet(title)
        for row in [[title], [1], [5], [2]]:
            sheet.append(row)
    book.active, book["first"].sheet_state = sheet, "hidden" if hidden else "visible"
    book.save(path)
    assert kcp.tables.read(path).columns == (name,)
    assert kcp.tables.read(path, sheet="first").columns == ("first",)


def test_formulas_with_no_saved_values(path):
    book = openpyxl.Workbook()
    for row in [["date", "v", "twice"], *zip(DATES, VALUES, ["=2*B2"] * 12, strict=True)]:
        book.active.append(row)
    book.save(path)
    assert "C2 on, the formulas have no saved values" in kcp.tables.read(path).notes[0]
    with pytest.raises(InputError, match=r"no values in 'twice'.*no saved values"):
        kcp.tables.read(path, columns=["twice"])


@pytest.mark.parametrize("suffix", ["csv", "csv.gz", "parquet"])
def test_too_many_rows_are_refused_before_any_is_read(tmp_path, monkeypatch, suffix):
    frame, path = pd.DataFrame({"v": np.arange(101) % 7}), tmp_path / f"data.{suffix}"
    (frame.to_parquet if suffix == "parquet" else frame.to_csv)(path, index=False)
    monkeypatch.setattr(kcp.limits, "MAX_POINTS", 101)
    assert len(kcp.tables.read(path).values) == 101
    monkeypatch.setattr(kcp.limits, "MAX_POINTS", 100)
    monkeypatch.setattr(kcp.tables.grid.Grid, "__init__", None)
    with pytest.raises(LimitError, match="101 rows"):
        kcp.tables.read(path)


def parquet(path):
    FRAME.assign(date=pd.to_datetime(DATES)).set_index("date").to_parquet(path)


def gzipped(path):
    path.write_bytes(gzip.compress(FRAME.to_csv(index=False).encode()))


@pytest.mark.parametrize("write", [parquet, gzipped, workbook])
def test_a_whole_file_is_read_and_a_damaged_one_refused(path, write):
    write(path)
    assert is_the_table(kcp.tables.read(path))
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 2] + data[-4:])
    with pytest.raises(InputError, match="cannot read"):
        kcp.tables.read(path)


@pytest.mark.parametrize("suffix", ["csv.gz", "xlsx", "parquet"])
def test_the_limit_holds_after_unpacking(tmp_path, monkeypatch, suffix):
    frame, path = pd.DataFrame({"v": ["0" * 100] * 2000}), tmp_path / f"data.{suffix}"
    write = {"csv.gz": frame.to_csv, "xlsx": frame.to_excel, "parquet": frame.to_parquet}[suffix]
    write(path, index=False)
    monkeypatch.setattr(kcp.limits, "MAX_FILE_BYTES", 50_000)
    assert path.stat().st_size < 50_000
    with pytest.raises(LimitError, match="unpacked"):
        kcp.tables.read(path)


@pytest.mark.parametrize(
    ("write", "module"), [(workbook, "openpyxl"), (parquet, "pyarrow.parquet")]
)
def test_a_missing_extra_is_named(path, monkeypatch, write, module):
    write(path)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match="'files' extra"):
        kcp.tables.read(path)


def test_a_marker_is_recognised_in_single_precision(tmp_path):
    values = np.array([1.5, -999.9, np.nan, 0.1], np.float32)
    pd.DataFrame({"heat": values}).to_parquet(tmp_path / "a.parquet")
    np.save(tmp_path / "a.npy", values)
    for name in ("a.parquet", "a.npy"):
        table = kcp.tables.read(tmp_path / name, na_values=[-999.9], missing="drop")
        assert np.isnan(table.values[:, 0]).tolist() == [False, True, True, False]
