"""Dates and times as numbers that sort, read by the standard library and by dateutil."""

import re
import warnings
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cache

import numpy as np

from kcp_ref.inputs.cells import MISSING
from kcp_ref.inputs.types import Floats

_EPOCH = datetime(2000, 1, 1)
_PERIOD = re.compile(r"(?P<year>\d{4})[- ]?[qwm](\d{1,2})|q([1-4])[- ]?(?P<last>\d{4})", re.I)
_DAY_OR_MONTH = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.]\d{2,4}")
_MONTH_AND_TWO_DIGITS = re.compile(r"[^\W\d]+\.?[- /]?\d\d")
_GERMAN = {"mär": "mar", "märz": "mar", "mai": "may", "okt": "oct", "dez": "dec"}


def readings_of(cells: Sequence[str], day_first: bool | None) -> dict[str, Floats]:
    """Each way to read the cells as times, by its name. A missing one is NaN.

    There is none if they are not all times, and two if the day and the month could be either.
    """
    if (seconds := _in_iso_form(cells)) is not None:
        return {"": seconds}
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
    days, clocks = [], []
    for cell in cells:
        colon = cell.find(":")
        start = len(cell) if colon < 0 else max(colon - 2, 0)
        days.append(cell[:start])
        clocks.append(cell[start:])
    # In the form that git and ctime write, the year follows the clock.
    if any(re.search(r"\s\d{4}\b", clock) for clock in clocks[:10]):
        return list(cells), [""] * len(cells)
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
    text = text.lstrip(" T")
    if not text:
        return 0.0
    try:
        return _seconds(datetime.fromisoformat(f"{_EPOCH.date()} {text}"))
    except ValueError:
        return _seconds(_parse(text, False))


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
