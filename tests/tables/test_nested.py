"""The long array is found wherever it lies, in JSON and in Parquet."""

import io
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import kcp_ref as kcp
from kcp_ref.errors import InputError
from tests.tables.samples import DATES, EPOCH, HOURS, NOISE, RISE, N

TIMES = list(map(str, HOURS))


def pairs(first, second):
    return [list(pair) for pair in zip(first, second, strict=False)]


def records(values):
    return [{"Timestamp": time, "Average": value} for time, value in pairs(TIMES, values)]


def prometheus(series):
    result = [
        {"metric": {"app": "shop", "job": name}, "values": pairs(EPOCH, map(str, values))}
        for name, values in series.items()
    ]
    return {"status": "success", "data": {"resultType": "matrix", "result": result}}


def graphite(series):
    return [{"target": name, "datapoints": pairs(values, EPOCH)} for name, values in series.items()]


def cloudwatch(series):
    results = [{"Id": k, "Timestamps": TIMES[: len(v)], "Values": v} for k, v in series.items()]
    return {"MetricDataResults": results, "Messages": []}


def influx(series):
    tables = [
        {"name": name, "columns": ["time", "mean"], "values": pairs(TIMES, values)}
        for name, values in series.items()
    ]
    return {"results": [{"statement_id": 0, "series": tables}]}


def by_name(series):
    return {"ok": True, "hosts": {name: records(values) for name, values in series.items()}}


SERVICES = {prometheus: "metric.job", graphite: "target", cloudwatch: "Id", influx: "name"}


@pytest.mark.parametrize(
    "reply",
    [
        *(service({"web": RISE}) for service in (*SERVICES, by_name)),
        {"Label": "CPU", "Datapoints": records(RISE)},
        {"attributes": {"times": [1000 * time for time in EPOCH], "values": [RISE]}},
        [{"page": 1, "pages": 1}, records(RISE)],
        {"box": [1, 2, 3, 4], "tags": ["a", ["b"]], "x": {"y": [{"z": records(RISE)}]}},
        {"result": [{"meta": {"ranges": ["1d", "5d"]}, "t": EPOCH, "quote": [{"close": RISE}]}]},
        {"about": {"zone": "UTC"}, "series": {t: {"v": v} for t, v in pairs(TIMES, RISE)}},
    ],
    ids=lambda reply: json.dumps(reply)[:30],
)
def test_one_long_array(read, reply):
    table = read(json.dumps(reply))
    assert (list(table.labels), table.values.T.tolist()) == (TIMES, [RISE])


@pytest.mark.parametrize("more", [0, 50])
@pytest.mark.parametrize(("service", "by"), [*SERVICES.items(), (by_name, "series")])
def test_several_arrays_are_groups(read, service, by, more):
    series = {"web": RISE, "db": NOISE[:30]} | {f"host {i}": NOISE for i in range(more)}
    text = json.dumps(service(series))
    assert f"--by {by} for" in read(text).notes[-1]
    groups = read(text, by=by.rpartition(".")[2])
    assert {name: table.values[:, 0].tolist() for name, table in groups.items()} == series
    assert not any("--by" in note for note in groups["web"].notes)


def test_series_with_no_times_or_with_numbers_for_names(read):
    text = json.dumps([{"lat": 51.5, "data": RISE}, {"lat": 48.1, "data": NOISE}])
    assert read(text).columns == ("data",) and "--by lat " in read(text).notes[-1]
    assert read(json.dumps([{"v": RISE}, {"v": NOISE}]), by="series")["2"].values.T.tolist() == [
        NOISE
    ]


@pytest.mark.parametrize("n", [11, 60])
def test_vectors_within_records_are_columns(read, n):
    vectors = np.random.default_rng(0).normal(size=(n, 100)).tolist()
    table = read(json.dumps([{"embedding": vector} for vector in vectors]))
    assert table.values.tolist() == vectors and table.columns[0] == "embedding.1"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps([{f"k{i}": i} for i in range(20_000)]), "20,000 different fields"),
        ('{"a":' * 400 + json.dumps(RISE) + "}" * 400, "nested too deeply"),
        ("[" * 400 + json.dumps(RISE) + "]" * 400, "nested too deeply"),
        (json.dumps({"time": TIMES, "v": RISE[1:]}), "'v' has 39"),
    ],
    ids=["keys", "objects", "arrays", "lengths"],
)
def test_what_is_no_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_sparse_records_and_deep_replies_within_reason_are_read(read):
    sparse = json.dumps([{"v": 1, f"k{i % 150}": 2} for i in range(20_000)])
    assert read(sparse, columns=["v"]).values.shape == (20_000, 1)
    assert read('{"a":' * 30 + json.dumps(RISE) + "}" * 30).values[:, 0].tolist() == RISE


def parquet(table):
    stream = io.BytesIO()
    table.to_parquet(stream) if isinstance(table, pd.DataFrame) else pq.write_table(table, stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        ([{"a": a, "in": {"b": b}} for a, b in pairs(RISE, NOISE)], ("m.a", "m.in.b")),
        (pairs(RISE, NOISE), ("m.1", "m.2")),
    ],
)
def test_structs_and_lists_are_columns_in_both_formats(read, cells, names):
    rows = [{"date": date, "m": cell} for date, cell in pairs(DATES, [None, *cells[1:]])]
    for content in (json.dumps(rows), parquet(pa.Table.from_pylist(rows))):
        table = read(content, missing="drop")
        assert (table.columns, table.unused, list(table.labels)) == (names, (), DATES)
        assert table.values[1:].tolist() == pairs(RISE, NOISE)[1:]


def test_columns_that_are_named_by_numbers(read):
    frame = pd.DataFrame({"0": RISE, "1": NOISE})
    for content in (parquet(frame), frame.to_json(), json.dumps(frame.to_dict("list"))):
        assert read(content).values.T.tolist() == [RISE, NOISE]


def test_a_column_called_index_and_the_numbers_of_filtered_rows(read):
    frame = pd.DataFrame({"year": range(1980, 2020), "index": RISE, "v": NOISE}).drop([3, 7])
    for content in (parquet(frame), frame.to_json(orient="split"), frame.to_json()):
        assert read(content).values.tolist() == frame[["index", "v"]].to_numpy().tolist()
    assert read(parquet(frame)).label_column == "year"
    assert read(frame[["v"]][:1].to_json(orient="table")).values.tolist() == [NOISE[:1]]


def test_wide_rows_with_a_gap_in_the_first(read):
    rows = [[date, *NOISE] for date in DATES]
    rows[0][1] = None
    assert read(json.dumps(rows), missing="drop").values[1:].tolist() == [NOISE] * (N - 1)


def test_parquet_keeps_its_rows_however_few_and_wide(read):
    vectors = np.random.default_rng(0).normal(size=(8, 30)).tolist()
    assert read(parquet(pa.table({"e": vectors}))).values.tolist() == vectors


def test_a_long_array_within_parquet(read):
    table = read(parquet(pa.Table.from_pylist([{"site": "a", "rows": records(RISE)}])))
    assert (list(table.labels), table.values.T.tolist()) == (TIMES, [RISE])


@pytest.mark.parametrize(
    "index",
    [
        *(pd.period_range("1969-11", periods=N, freq=unit) for unit in ("Y", "Q", "M", "D")),
        pd.RangeIndex(1980, 2020),
        pd.RangeIndex(0, 80, 2, name="depth"),
        pd.Index(NOISE, name="mass"),
        pd.Index(["a", "b"] * 20),
    ],
    ids=lambda index: str(index[0]),
)
def test_a_stored_pandas_index_gives_the_labels(read, index):
    table = read(parquet(pd.DataFrame({"v": RISE}, index)))
    assert (table.columns, table.labels) == (("v",), tuple(map(str, index)))


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1980, 2020),
        pd.Index(np.arange(1, N + 1) / 2),
        pd.period_range("2020", periods=N, freq="W"),
        pd.timedelta_range(0, periods=N, freq="s"),
    ],
    ids=lambda index: str(index[0]),
)
def test_a_falling_index_is_newest_first(read, index):
    falling = pd.DataFrame({"v": RISE}, index)[::-1]
    assert (
        kcp.detect(falling).change_labels == kcp.detect(falling["v"]).change_labels == (index[25],)
    )
    assert read(parquet(falling)).newest_first


def test_the_numbers_of_rows_that_were_turned_are_no_times(read):
    turned = pd.DataFrame({"v": RISE})[::-1]
    assert kcp.detect(turned).notes == () and not read(parquet(turned)).newest_first
