"""JSON as a table: an array, rows, records, an object of columns, or one value on each line."""

import json
import re
from typing import TypeAlias

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.cells import kind_of
from kcp_ref.tables.grid import Grid

Value: TypeAlias = "str | bool | list[Value] | dict[str, Value] | None"
"""Numbers stay as their text, so that they pass the checks that a CSV file's do."""

_SURELY_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*[\[{"]|\[\s*(?:-?\d[\d.eE+-]*|null)\s*,)')


def json_grid(text: str, name: str, notes: list[str]) -> Grid | None:
    """The table in a text, or None if it is not JSON. ``name`` is that of the file."""
    is_named = re.search(r"\.(nd)?jsonl?(\.gz)?$", name, re.IGNORECASE)
    if not (re.search(r"(?m)^[ \t]*[\[{]", text) if is_named else re.match(r"\s*[\[{]", text)):
        return None
    try:
        return _grid(_parse(text), notes)
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a table") from None
    except json.JSONDecodeError as error:
        if is_named or _SURELY_JSON.match(text):
            raise InputError(
                f"line {error.lineno}: the file is not valid JSON ({error.msg})"
            ) from None
        return None


def _parse(text: str) -> Value:
    """One document; or, if there are several, the list of them."""
    decoder, documents = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str), []
    start = re.compile(r"\S")
    position = 0
    while following := start.search(text, position):
        document, position = decoder.raw_decode(text, following.start())
        documents.append(document)
    return documents[0] if len(documents) == 1 else documents


def _grid(value: Value, notes: list[str]) -> Grid:
    if isinstance(value, dict):
        value = _items_of(value, notes)
    if not isinstance(value, list) or not value:
        raise InputError("the JSON holds no data; give an array of numbers, rows or records")
    if all(isinstance(item, list) for item in value):
        value = _rows_as_records(value)
    if len({isinstance(item, list | dict) for item in value if item is not None}) > 1:
        raise InputError("the JSON array mixes single values with rows or records")
    records = [_flat(item, "") for item in value]
    names = list(dict.fromkeys(name for record in records for name in record))
    within_limit(len(names) * len(records), "MAX_FILE_BYTES", "cells", "keep fewer fields")
    columns = ((name, [record.get(name, "") for record in records]) for name in names or [""])
    return Grid.of(columns, range(1, len(records) + 1), "item")


def _rows_as_records(rows: list[Value]) -> list[Value]:
    """A first row of words above numbers names the columns."""
    table = [row for row in rows if isinstance(row, list)]
    for number, row in enumerate(table, start=1):
        if len(row) != len(table[0]):
            raise InputError(f"item {number} has {len(row)} values, but item 1 has {len(table[0])}")
    first, last = ({kind_of(str(cell)) for cell in row} for row in (table[0], table[-1]))
    if first == {"text"} != last and len(set(map(str, table[0]))) == len(table[0]):
        names, table = list(map(str, table[0])), table[1:]
    else:
        names = [f"column {c + 1}" for c in range(len(table[0]))]
    return [dict(zip(names, row, strict=True)) for row in table]


def _items_of(fields: dict[str, Value], notes: list[str]) -> Value:
    """The rows of an object: its columns side by side, its one array, or its values by key."""
    arrays = {name: value for name, value in fields.items() if isinstance(value, list)}
    objects = {name: value for name, value in fields.items() if isinstance(value, dict)}
    if {"columns", "data"} <= set(arrays):
        # pandas' "split" form.
        rows = _rows_as_records([arrays["columns"], *arrays["data"]])
        return _with_keys(arrays["index"], rows) if "index" in arrays else rows
    if arrays and len({len(array) for array in arrays.values()}) == 1:
        if others := [name for name in fields if name not in arrays]:
            notes.append(
                f"The data are the JSON's {', '.join(arrays)}, not its {', '.join(others)}."
            )
        first, *more = arrays.values()
        if not more and any(isinstance(item, list | dict) for item in first):
            return first
        return [dict(zip(arrays, row, strict=True)) for row in zip(*arrays.values(), strict=True)]
    if arrays:
        sizes = ", ".join(f"{name!r} has {len(array)}" for name, array in arrays.items())
        raise InputError(f"the JSON's arrays differ in length ({sizes}); keep only the table's")
    if all(kind_of(key) != "text" for key in fields):
        return _with_keys(list(fields), list(fields.values()))
    if len(objects) == len(fields) and len({tuple(each) for each in objects.values()}) == 1:
        keys = list(next(iter(objects.values())))
        if all(kind_of(key) != "text" for key in keys):
            # pandas' default form: each column is an object, by the rows' keys.
            return _with_keys([*keys], [{n: c[key] for n, c in objects.items()} for key in keys])
    if objects:
        name = max(objects, key=lambda name: len(json.dumps(objects[name])))
        notes.append(f"The data are taken from the JSON's {name}.")
        return _items_of(objects[name], notes)
    return [fields]


def _with_keys(keys: list[Value], rows: list[Value]) -> list[Value]:
    if len(keys) != len(rows):
        raise InputError(f"the JSON has {len(keys)} labels for {len(rows)} rows")
    records = (row if isinstance(row, dict) else {"value": row} for row in rows)
    return [{"index": key, **record} for key, record in zip(keys, records, strict=True)]


def _flat(value: Value, name: str) -> dict[str, str]:
    """The cells of one record. What is nested gets a dotted name."""
    if isinstance(value, list):
        value = {str(i): item for i, item in enumerate(value, start=1)}
    if not isinstance(value, dict):
        cell = json.dumps(value) if isinstance(value, bool) else value
        return {} if cell is None and not name else {name: (cell or "").strip()}
    cells: dict[str, str] = {}
    for key, item in value.items():
        cells |= _flat(item, f"{name}.{key}" if name else key)
    return cells
