"""Dates and times as numbers that sort, read by the standard library and by dateutil."""

import re
import warnings
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cache

import numpy as np

from kcp_ref.inputs.cells import MISSING, ZONE
from kcp_ref.inputs.types import Floats

_EPOCH = datetime(2000, 1, 1)
_PERIOD = re.compile(r"(?P<year>\d{4})[- ]?[qwm](\d{1,2})|q([1-4])[- ]?(?P<last>\d{4})", re.I)
_DAY_OR_MONTH = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.]\d{2,4}")
_MONTH_AND_TWO_DIGITS = re.compile(r"[^\W\d]+\.?[- /]?\d\d")
_GERMAN = {"mär": "mar", "märz": "mar", "mai": "may", "okt": "oct", "dez": "dec"}
_CJK = str.maketrans("年년月월時时分（）", "----:::()", "日号일秒份")
_CLOCK_AND_ZONE = re.compile(rf"(?P<clock>[\d:.,]*\d(?:\s*[ap]\.?m\.?)?){ZONE}", re.IGNORECASE)
_HOURS_EAST = {"BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3}
_HOURS_EAST |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8}
_HOURS_EAST |= {"PDT": -7, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
"""Zones that change with the season. Any other name shifts every row alike, and keeps the order."""


def ticks_in_a_second(values: Floats, earliest: float = 1e9) -> int | None:
    """1, 1,000 and so on, if the values could count time since 1970: from ``earliest`` to 2039."""
    values = values[~np.isnan(values)]
    for ticks in (1, 10**3, 10**6, 10**9) if len(values) else ():
        if earliest * ticks <= values.min() and values.max() < 2.2e9 * ticks:
            # 2023010512 is noon on 5 January.
            days = values // 10 ** (len(str(int(values[0]))) - 8)
            is_date = (days > 19e6) & (days // 100 % 100 <= 12) & (days % 100 <= 31)
            return None if is_date.all() and days.max() < 2.1e7 else ticks
    return None


def as_dates(values: Floats, ticks: int) -> list[str]:
    """Times since 1970 as dates in UTC, to the coarsest unit that loses nothing."""
    times = np.round(values * (1e6 / ticks)).astype("datetime64[us]")
    known = times[~np.isnat(times)]
    types = ("M8[D]", "M8[s]", "M8[ms]", "M8[us]")
    coarsest = next(each for each in types if (known.astype(each) == known).all())
    texts = np.datetime_as_string(times.astype(coarsest)).tolist()
    return ["" if text == "NaT" else text.replace("T", " ") for text in texts]


def readings_of(cells: Sequence[str], day_first: bool | None) -> dict[str, Floats]:
    """Each way to read the cells as times, by its name. A missing one is NaN.

    There is none if they are not all times, and two if the day and the month could be either.
    """
    if (seconds := _in_iso_form(cells)) is not None:
        return {"": seconds}
    if not cells[0].isascii():
        cells = [re.sub(r"\(\w\)|\B日", " ", cell).translate(_CJK).rstrip("-: ") for cell in cells]
    days, clocks = _days_and_clocks(cells)
    within_days = _each(clocks, _clock)
    readings = {}
    for name, read_day in _ways(set(days), day_first).items():
        if within_days is not None and (starts := _each(days, read_day)) is not None:
            readings[name] = starts + within_days
    return readings


def _in_iso_form(cells: Sequence[str]) -> Floats | None:
    """The usual case, at the speed of C."""
    try:
        times = list(map(datetime.fromisoformat, cells))
        epoch = _EPOCH.replace(tzinfo=UTC) if times[0].tzinfo else _EPOCH
        return np.array([(time - epoch).total_seconds() for time in times])
    except (ValueError, TypeError):
        return None


def _days_and_clocks(cells: Sequence[str]) -> tuple[list[str], list[str]]:
    """A long log has few distinct days and clock times, so each is read only once."""
    # As git and ctime write it, the year follows the clock; in a web server's log, a colon.
    if re.search(r":\d\d( [A-Z]+)? \d{4}\b|/\d{4}:", cells[0]):
        cells = [re.sub(r"(\d\d:[\d:]+(?: [A-Z]+)?) (\d{4})", r"\2 \1", cell) for cell in cells]
        cells = [re.sub(r"(/\d{4}):", r"\1 ", cell) for cell in cells]
    days, clocks = [], []
    for cell in cells:
        colon = cell.find(":")
        start = len(cell) if colon < 0 else max(colon - 2, 0)
        days.append(cell[:start] if start or colon < 0 else str(_EPOCH.date()))
        clocks.append(cell[start:])
    return days, clocks


def _each(texts: list[str], read: Callable[[str], float]) -> Floats | None:
    try:
        values = {text: read(text) for text in set(texts)}
    except (ValueError, OverflowError):
        return None
    return np.array([values[text] for text in texts])


def _ways(days: set[str], day_first: bool | None) -> dict[str, Callable[[str], float]]:
    if all(_MONTH_AND_TWO_DIGITS.fullmatch(day.strip()) for day in days):
        return {"the two digits are a year": lambda day: _day(f"1 {day}"), "they are a day": _day}
    pairs = [(int(m[1]), int(m[2])) for day in days if (m := _DAY_OR_MONTH.match(day))]
    ways: dict[str, Callable[[str], float]] = {}
    if day_first is not True and all(first <= 12 for first, _ in pairs):
        ways["the month comes first"] = _day
    if pairs and day_first is not False and all(second <= 12 for _, second in pairs):
        ways["the day comes first"] = lambda day: _day(day, day_first=True)
    return ways or ({} if pairs else {"": _day})


def _day(text: str, day_first: bool = False) -> float:
    text = text.strip().rstrip(",").removesuffix("T")
    if text.lower() in MISSING:
        return np.nan
    if period := _PERIOD.fullmatch(text):
        return int(period["year"] or period["last"]) * 100 + int(period[2] or period[3])
    text = re.sub(r"[^\W\d]+", lambda word: _GERMAN.get(word[0].lower(), word[0]), text)
    time = _parse(text, day_first)
    if not re.search(r"\d{4}", text) and time.year > datetime.now().year:
        # A year of two digits is in the past.
        time = time.replace(year=time.year - 100)
    return _seconds(time)


def _clock(text: str) -> float:
    if not text:
        return 0.0
    if not (match := _CLOCK_AND_ZONE.fullmatch(text.lstrip(" T"))):
        raise ValueError(text)
    offset = re.sub(r"[^-+:\d]", "", match["offset"] or "")
    if offset:
        hours, minutes = divmod(int(offset[1:].replace(":", "")), 100 if len(offset) > 3 else 1)
        east = (hours + minutes / 60) * (-1 if offset[0] == "-" else 1)
    else:
        east = _HOURS_EAST.get(match["zone"], 0)
    try:
        time = datetime.fromisoformat(f"{_EPOCH.date()} {match['clock']}")
    except ValueError:
        time = _parse(match["clock"], False)
    return _seconds(time) - 3600 * east


def _parse(text: str, day_first: bool) -> datetime:
    # dateutil warns of the name of a time zone that it does not know.
    with warnings.catch_warnings(action="ignore"):
        return _dateutil_parse()(text[:100], default=_EPOCH, dayfirst=day_first)


@cache
def _dateutil_parse() -> Callable[..., datetime]:
    from dateutil.parser import parse

    return parse


def _seconds(time: datetime) -> float:
    return (time - (_EPOCH.replace(tzinfo=UTC) if time.tzinfo else _EPOCH)).total_seconds()


def month_numbers(cells: list[str]) -> Floats | None:
    """Names of months as 1 to 12, or None if they are not all such names."""
    return _each(cells, lambda name: _parse(_GERMAN.get(name.lower(), name), False).month)
