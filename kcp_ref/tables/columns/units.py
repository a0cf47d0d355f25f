"""Numbers that carry something more: a unit, a magnitude, a footnote mark, or a duration's form."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from kcp_ref.inputs.cells import MISSING, NUMBER, Kind, bare, kind_of_column, spread_out

NEARLY_ALL = 0.9
"""With a smaller share of quantities, such as "0 daily" beside "11+ daily", a column is text."""

FOOTNOTE = re.compile(r"(?<![A-Za-z])(?:\s*(?:[*†‡§#¹²³]+|\[\w{1,2}\]|\([A-Za-z]{1,2}\)))$|\*+$")
_UNIT_AFTER = re.compile(
    r"(.*\d)\s*((?:[kKMG] )?(?:/?[^\W\d_]|[°‰℃])(?:[^\W\d_]|[°/·.]|\^?[23]\b){0,11})"
)
_CURRENCY_BEFORE = re.compile(r"(USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|[A-Z]{1,2}\$)\s*(.*)")

_SECONDS = {"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ms": 1e-3}
for _names, _length in {"s sec second": 1, "m min minute": 60, "h hr hour": 3600}.items():
    _SECONDS |= {name + s: _length for name in _names.split() for s in ("", "s"[: len(name) - 1])}
_SECONDS |= {"d": 86_400, "day": 86_400, "days": 86_400}
_PREFIXES = {"n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "c": 1e-2, "h": 1e2, "": 1.0}
_PREFIXES |= {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
_PREFIXES |= {"Ki": 2.0**10, "Mi": 2.0**20, "Gi": 2.0**30, "Ti": 2.0**40}
_MAGNITUDES = {name: size for name, size in _PREFIXES.items() if size >= 1e3 or not name}
_MAGNITUDES |= {"万": 1e4, "萬": 1e4, "亿": 1e8, "億": 1e8}
_MAGNITUDES |= {"mn": 1e6, "Mil": 1e6, "million": 1e6, "B": 1e9, "bn": 1e9, "billion": 1e9}
FLAGS = {"p", "e", "r", "P", "E", "R"}
"""Statistical offices' footnote marks: provisional, estimated and revised."""

_TERM = re.compile(r"(\d+(?:\.\d+)?)\s*([a-zµμ]+),?\s*")
_DURATION = re.compile(rf"((?:{_TERM.pattern})*)(?P<clock>\d+(?::[0-5]\d){{1,2}}(?:[.,]\d+)?)?")


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """The number as text and its unit, which may be empty; or None, if the cell is no such thing.

    >>> number_and_unit("$1,200.5M*"), number_and_unit("5 %"), number_and_unit("M5")
    (('1,200.5', 'M'), ('5', '%'), None)
    """
    text, unit = FOOTNOTE.sub("", cell[:200]), "%" if "%" in cell else ""
    if before := _CURRENCY_BEFORE.fullmatch(text):
        unit, text = before.groups()
    if after := _UNIT_AFTER.fullmatch(text := bare(text)):
        text, unit = after[1], after[2].replace(" ", "") + unit
    return (text, unit) if any(number.fullmatch(text) for number in NUMBER.values()) else None


def seconds_in(cell: str) -> float | None:
    """The length of a duration. Two parts with a colon are minutes and seconds.

    >>> seconds_in("1 day, 0:02:03"), seconds_in("2m30s"), seconds_in("PT1H"), seconds_in("2:30")
    (86523.0, 150.0, 3600.0, 150.0)
    """
    match = _DURATION.fullmatch(cell[2:].lower() if cell.startswith("PT") else cell)
    if not cell or not match or any(unit not in _SECONDS for _, unit in _TERM.findall(match[1])):
        return None
    clock = 0.0
    for part in (match["clock"] or "0").split(":"):
        clock = 60 * clock + float(part.replace(",", "."))
    return clock + sum(float(count) * _SECONDS[unit] for count, unit in _TERM.findall(match[1]))


def factors_of(units: Collection[str]) -> dict[str, float] | None:
    """What to multiply by, to bring each unit to the first; or None, if one cannot be converted.

    Magnitudes are multiplied out instead, as they have no unit to keep.

    >>> factors_of(["MiB", "GiB"]), factors_of(["K", "M"]), factors_of(["kg", "lb"])
    ({'MiB': 1.0, 'GiB': 1024.0}, {'K': 1000.0, 'M': 1000000.0}, None)
    """
    # Alone, K may be kelvins and B bytes. Beside a magnitude, m is no metre or minute.
    if len(units) == 1 and set(units) - {"k", "M", "mn", "bn", "万", "亿"}:
        return dict.fromkeys(units, 1.0)
    magnitudes = _MAGNITUDES | dict.fromkeys(FLAGS if "" in units else (), 1.0)
    magnitudes |= {"m": 1e6} if {"k", "bn"} & set(units) else {}
    if "B" in units and ("k" in units or set(units) == {"B", "K"}):
        # It may count bytes, as in 802B and 41k.
        del magnitudes["B"]
    if all(unit in magnitudes for unit in units):
        return {unit: magnitudes[unit] for unit in units}
    bases = {max(units, key=len).removeprefix(prefix) for prefix in _PREFIXES} - {""}
    bases |= {""} if {"n", "u"} & set(units) else set()
    families = [
        {prefix + base: size for prefix, size in _PREFIXES.items()} for base in sorted(bases)
    ]
    for sizes in (_SECONDS, *families):
        if all(unit in sizes for unit in units):
            return {unit: sizes[unit] / sizes[next(iter(units))] for unit in units}
    return None


def units_in(cells: Sequence[str]) -> list[str]:
    """The units of a column from the commonest down; or none, if it holds no quantities."""
    sample = [cell for cell in spread_out(cells) if cell.lower() not in MISSING]
    units: Counter[str] = Counter()
    for cell in sample:
        if (parts := number_and_unit(cell)) or seconds_in(cell) is not None:
            # Zero needs no unit.
            units.update([] if cell == "0" else [parts[1] if parts else "s"])
    is_most = units.total() + sample.count("0") >= NEARLY_ALL * len(sample)
    return [unit for unit, _ in units.most_common()] if is_most else []


def kind_with_units(cells: Sequence[str]) -> Kind:
    """The kind of a column, in which quantities that can be brought to one unit are numbers."""
    kind = kind_of_column(cells)
    return "number" if kind == "text" and (u := units_in(cells)) and factors_of(u) else kind
