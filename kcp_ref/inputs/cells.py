"""What one cell of text looks like: empty, a number, a date or time, or a word."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, TypeAlias, TypeVar

Kind: TypeAlias = Literal["missing", "number", "time", "text"]

_Item = TypeVar("_Item")

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "nat", "null", "none", "missing"}
    | {"-", "--", "---", "…", "–", "—", ".", "..", "?"}
    | {"#n/a", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#null!", "#name?"}
)

_SPACES = "' \u00a0\u2009\u202f\u2019"
_EXPONENT = r"(?:[eE][+-]?\d+)?"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    # The lakh form, 12,34,567, is the second alternative.
    grouped = (
        rf"[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    )
    body = rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[+-]?(?:{body}{_EXPONENT}|(?i:inf|infinity))", re.ASCII)


NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
"""A number, by its decimal mark."""

PLAIN = {".": str.maketrans("", "", "," + _SPACES), ",": str.maketrans(",", ".", "." + _SPACES)}
"""From a number with that decimal mark to one that ``float`` reads."""

CURRENCY = re.compile("[$€£¥₹]")
_UNIT = re.compile(rf"\s*(?:{CURRENCY.pattern}|%)\s*")
_MONTH = r"(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
ZONE = (
    r"\s*(?P<offset>(?:utc|gmt)?\s*[+-]\d\d?(?::?\d\d)?)?"
    r"\s*[(\[]?(?P<zone>z|[a-z]{1,4}[tkz]|utc|(?:[a-z]+[/_ ])+[a-z]+)?[)\]]?(?: m=[+-][\d.]+)?"
)
"""What may follow a clock time: an offset, a zone's name, or both, as in ``+0000 UTC``."""

_CLOCK = r"\d{1,2}[:時时]\d\d(?:[:分]\d\d(?:[.,]\d+)?)?[分秒]?\s*(?:[ap]\.?m\.?)?"
_DATE = "|".join(
    [
        r"\d{4}[-/]\d{1,2}(?:[-/]\d{1,2})?",
        r"\d{4}\.\d{1,2}\.\d{1,2}",
        r"\d{4}[年년] ?(?:\d{1,2}[月월]份? ?(?:\d{1,2}[日号일])?)?(?: ?[(（]\w[)）])?",
        r"\d{1,2}[-/.]\d{1,2}[-/.](?:\d{4}|\d\d)",
        r"\d{1,2}[-/]\d{4}",
        r"\d{4}[- ]?[qwm]\d{1,2}|q[1-4][- ]?\d{4}",
        rf"(?:[a-z]+,? )?(?:\d{{1,4}}(?:st|nd|rd|th|\.)?[- /]?)?{_MONTH}[- /]{{0,2}}\d{{1,4}}"
        r"(?:(?:st|nd|rd|th)?,?[- /]\d{2,4})?",
        rf"\d{{1,4}}[- ]{_MONTH}",
    ]
)
TIME = re.compile(
    rf"(?:{_DATE})|\d{{8}}t\d{{4,6}}z?"
    rf"|(?:(?:{_DATE}),?[t:\s]*)?{_CLOCK}(?: \d{{4}})?{ZONE}(?: \d{{4}})?",
    re.IGNORECASE,
)


def bare(cell: str) -> str:
    """The cell with a plain minus, and no currency sign, per cent sign or accounting brackets."""
    cell = _UNIT.sub("", cell.replace("−", "-"))
    return f"-{cell[1:-1]}" if cell[:1] == "(" and cell[-1:] == ")" else cell


def kind_of(cell: str) -> Kind:
    """The kind of one trimmed cell."""
    if cell.lower() in MISSING:
        return "missing"
    if any(pattern.fullmatch(bare(cell)) for pattern in NUMBER.values()):
        return "number"
    return "time" if len(cell) < 100 and TIME.fullmatch(cell) else "text"


def spread_out(items: Sequence[_Item], count: int = 400) -> Sequence[_Item]:
    """About ``count`` of the items, from all over the sequence."""
    return items[:: max(1, len(items) // count)]


def kind_of_column(cells: Sequence[str]) -> Kind:
    """The commonest kind among the cells that are not missing; a tie goes against text."""
    sample = spread_out(cells)
    if 2 * sum(cell.lower() in MISSING for cell in sample) > len(sample):
        sample = spread_out([cell for cell in cells if cell and cell.lower() not in MISSING])
    kinds = Counter(map(kind_of, sample))
    order: tuple[Kind, ...] = ("number", "time", "text")
    commonest = max(order, key=lambda kind: kinds[kind])
    return commonest if kinds[commonest] else "missing"
