"""Nested values as a table, from JSON or Parquet: the long array, wherever it lies, is the rows.

Arrays of one length in an object are columns, side by side. Several long arrays of one form are
series, one after the other, each named by what tells it from the rest. What is nested within a row
gets a dotted name.
"""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TypeAlias

from kcp_ref import limits
from kcp_ref.errors import InputError
from kcp_ref.inputs.cells import kind_of
from kcp_ref.tables.grid import Grid

Value: TypeAlias = "str | bool | list[Value] | dict[str, Value] | None"
"""Numbers stay as their text, so that they pass the checks that a CSV file's do."""

Columns: TypeAlias = dict[str, list[str]]

DEEPEST = 64
"""Replies of real services are nested about ten deep."""

FEW = 10
"""So many items are too few to be the rows, if each of them holds a longer array."""

SPARSEST = 100
"""A large table may have this many cells for each value. Past that, its keys are data."""

INDEX = "__index_level_0__"
"""The name of an object's keys or of an unnamed index, since a field may be called index."""

_TOO_DEEP = "the file is nested too deeply to be a table"
_SURELY_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*[\[{"]|\[\s*(?:-?\d[\d.eE+-]*|null)\s*,)')
_EPOCH = re.compile(r"[12]\d{9}(\d{3})*(\.\d+)?")


@dataclass(frozen=True)
class _Found:
    columns: Columns
    naming: tuple[str, ...] = ()
    """The columns that tell several series apart. The first does so alone."""
    left_out: tuple[str, ...] = ()
    lengths: str = ""
    """Those of its arrays, if they nearly agree. That is refused only if this is the table."""

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    @property
    def form(self) -> dict[str, bool]:
        """The columns, and whether each holds times."""
        firsts = {name: cells[0] for name, cells in self.columns.items()}
        return {
            name: kind_of(c) == "time" or bool(_EPOCH.fullmatch(c)) for name, c in firsts.items()
        }


def json_grid(text: str, name: str, notes: list[str]) -> Grid | None:
    """The table in one JSON document or several; None if the text of this file is not JSON."""
    is_named = re.search(r"\.(nd)?jsonl?(\.gz)?$", name, re.IGNORECASE)
    if not (re.search(r"(?m)^[ \t]*[\[{]", text) if is_named else re.match(r"\s*[\[{]", text)):
        return None
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    documents, position, start = [], 0, re.compile(r"\S")
    try:
        while following := start.search(text, position):
            document, position = decoder.raw_decode(text, following.start())
            documents.append(document)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except json.JSONDecodeError as error:
        if not is_named and not _SURELY_JSON.match(text):
            return None
        raise InputError(f"line {error.lineno}: the file is not valid JSON ({error.msg})") from None
    return nested_grid(documents[0] if len(documents) == 1 else documents, "item", (), notes)


def nested_grid(value: Value, unit: str, indices: Collection[str], notes: list[str]) -> Grid:
    """The table in a value. ``unit`` is the word for a row, and ``indices`` label the rows."""
    if not value:
        raise InputError("the JSON holds no data; give an array of numbers, rows or records")
    found = _table_in(value, 0) or _Found(_columns([value], "", 0))
    if found.lengths:
        raise InputError(f"the arrays differ in length ({found.lengths}); keep only the table's")
    if found.left_out:
        notes.append(f"The file's longest array was read, and not its {', '.join(found.left_out)}.")
    # Only the entries of a row are known by their places.
    own = [name for name in found.columns if name not in (*found.naming, INDEX)]
    if own == [str(place) for place in range(1, len(own) + 1)]:
        found = _renamed(found, [f"column {name}" for name in own])
    grid = Grid.of(
        found.columns.items(), range(1, len(found) + 1), unit, {*indices, *found.naming, INDEX}
    )
    columns = [replace(c, name=c.name.replace(INDEX, "index")) for c in grid.columns]
    return replace(grid, columns=columns, series=found.naming[:1])


def _table_in(value: Value, depth: int) -> _Found | None:
    if not value or not isinstance(value, list | dict):
        return None
    if depth > DEEPEST:
        raise InputError(_TOO_DEEP)
    if isinstance(value, list):
        return _of_items(value, {}, depth)
    if any(kind_of(key) == "text" or isinstance(child, list) for key, child in value.items()):
        tables = {key: t for key, child in value.items() if (t := _table_in(child, depth + 1))}
        if tables:
            return _of_fields(tables, list(value))
        if len(value) <= FEW or not all(isinstance(child, dict) for child in value.values()):
            return None
    return _of_items(list(value.values()), {INDEX: list(value)}, depth)


def _of_items(items: list[Value], keys: Columns, depth: int) -> _Found:
    """The tables within the items, if those are the long ones; otherwise the items are the rows."""
    first, last = items[0], items[-1]
    if (
        isinstance(first, list)
        and isinstance(last, list)
        and not {list, dict} & set(map(type, first))
    ):
        # A first row of words above numbers names the columns.
        names, lowest = list(map(str, first)), {kind_of(str(cell)) for cell in last}
        if set(map(kind_of, names)) == {"text"} != lowest and len(set(names)) == len(names):
            return _renamed(_Found(_columns(items[1:], "", depth)), names)
    elif len(items) <= limits.MAX_GROUPS:
        inner = {i: t for i, item in enumerate(items) if (t := _table_in(item, depth + 1))}
        is_long = sum(map(len, inner.values())) > len(items) * min(len(items), FEW)
        if is_long and (len(items) <= FEW or any(next(iter(inner.values())).form.values())):
            if keys:
                return _of_fields({keys[INDEX][i]: table for i, table in inner.items()}, [])
            fields = _columns([items[i] for i in inner], "", depth, with_arrays=False)
            return _stacked(list(inner.values()), fields)
    return _Found(keys | _columns(items, "", depth))


def _of_fields(tables: dict[str, _Found], keys: list[str]) -> _Found:
    """The tables of an object: side by side, one after the other, or the longest alone."""
    for key in {"columns", "column_names"} & tables.keys():
        names = tables[key].columns.get("", [])
        if any(str(len(names)) in table.columns for table in tables.values()):
            tables = {k: _renamed(table, names) for k, table in tables.items() if k != key}
            tables = {INDEX if k == "index" else k: table for k, table in tables.items()}
            keys = [k for k in keys if k not in (key, "index")]
    # A schema lists the columns, which may outnumber the rows.
    longest = max(tables.items(), key=lambda each: (each[0] != "schema", len(each[1])))[1]
    for key, table in tables.items():
        if len(table) <= FEW < len(table.columns) == len(longest) and "1" in table.columns:
            # A few arrays within one, each as long as the longest, are columns too.
            arrays = enumerate(zip(*table.columns.values(), strict=True), start=1)
            tables[key] = _Found({str(place): list(cells) for place, cells in arrays})
    index, form = longest.columns.get(INDEX), longest.form
    as_long = {k: t for k, t in tables.items() if len(t) == len(longest)}
    used = {k: t for k, t in as_long.items() if t.columns.get(INDEX) == index}
    alike = {k: t for k, t in tables.items() if len(t) > FEW and t.form == form}
    plain = {k: len(t) for k, t in tables.items() if "" in t.columns or k == INDEX}
    if alike.keys() - used.keys():
        found, used = _stacked(list(alike.values()), {"series": list(alike)}), alike
    elif any(len(longest) / 2 <= size < len(longest) for size in plain.values()):
        sizes = ", ".join(f"{key!r} has {len(t)}" for key, t in list(tables.items())[:FEW])
        found = replace(longest, lengths=sizes)
    else:
        columns, is_alone = {}, len(used.keys() - {INDEX}) == 1
        for key, table in used.items():
            for name, cells in table.columns.items():
                is_clear = name == INDEX or (name and is_alone and key != INDEX)
                columns[name if is_clear else f"{key}.{name}".rstrip(".")] = cells
        found = replace(longest, columns=columns)
    return replace(found, left_out=(*(k for k in keys if k not in used), *found.left_out)[:FEW])


def _renamed(table: _Found, names: list[str]) -> _Found:
    """The table with names for the entries of its rows."""
    places = {str(place): name for place, name in enumerate(names, start=1)}
    return replace(table, columns={places.get(n, n): cells for n, cells in table.columns.items()})


def _stacked(tables: list[_Found], fields: Columns) -> _Found:
    """Several series as one table. Their ``fields`` that differ become columns, for ``--by``."""
    if len(tables) == 1:
        return tables[0]
    fields = {name: cells for name, cells in fields.items() if len(set(cells)) > 1}
    by = next((name for name, cells in fields.items() if len(set(cells) - {""}) == len(tables)), "")
    if not by:
        by, fields = "series", fields | {"series": [str(i + 1) for i in range(len(tables))]}
    columns = {
        name: [cell for cell, table in zip(cells, tables, strict=True) for _ in range(len(table))]
        for name, cells in fields.items()
    }
    for name in dict.fromkeys(name for table in tables for name in table.columns):
        columns[name] = [cell for t in tables for cell in t.columns.get(name) or [""] * len(t)]
    left_out = tuple(key for key in tables[0].left_out if key not in fields)
    return _Found(
        columns, (by, *fields, *tables[0].naming), left_out, max(table.lengths for table in tables)
    )


def _columns(items: list[Value], name: str, depth: int, with_arrays: bool = True) -> Columns:
    """One item for each row, as columns."""
    if depth > DEEPEST:
        raise InputError(_TOO_DEEP)
    records = [
        {str(place): entry for place, entry in enumerate(item, start=1) if with_arrays}
        if isinstance(item, list)
        else item
        if isinstance(item, dict)
        else {}
        for item in (items if {list, dict} & set(map(type, items)) else [])
    ]
    keys = dict.fromkeys(key for record in records for key in record)
    if len(keys) * len(items) > SPARSEST * max(sum(map(len, records)), 10_000):
        raise InputError(
            f"the {len(items):,} records have {len(keys):,} different fields, so they make no "
            "table; give each record the same fields"
        )
    cells = [str(item).strip() if isinstance(item, (str, bool)) else "" for item in items]
    columns = {name: cells} if any(cells) or not keys else {}
    for key in keys:
        entries = [record.get(key) for record in records]
        columns |= _columns(entries, f"{name}.{key}" if name else key, depth + 1, with_arrays)
    return columns
