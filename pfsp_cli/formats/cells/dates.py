"""Reading dates and times of day as people write them. One that could mean two days is refused."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from pfsp_cli.errors import Fault, excerpt

LONGEST_DATE = 60
_TIME_OF_DAY = re.compile(
    r"(?P<day>.*\d)(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_IN_EITHER_ORDER = re.compile(r"\d\d?([-/])\d\d?\1(\d\d|\d{4})")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\. ?\d+\.?")
_PLAIN_FORMATS = {
    re.compile(r"\d{4}([-/.])\d\d?\1\d\d?"): ["%Y %m %d"],
    re.compile(r"\d{8}"): ["%Y%m%d"],
    _DOTTED: ["%d %m %Y", "%d %m %y"],
    re.compile(r".*[a-z].*"): ["%d #%m %Y", "#%m %d %Y", "%Y #%m %d", "%d #%m %y", "#%m %d %y"],
}
"""These spellings have one meaning each. A format fits a date whose marks have become spaces, and
whose month's name has become its number behind a #."""
MONTHS = "January February March April May June July August September October November December"
_NUMBER_OF_MONTH = {
    name.lower()[:letters]: f"#{number}"
    for number, name in enumerate(MONTHS.split(), 1)
    for letters in (3, 4, len(name))
}
"""The months' own names are needed, as those of `strptime` change with the locale."""


@lru_cache(maxsize=10_000)
def parse_date(text: str, order: str | None) -> date:
    """Return the date in a text, or a datetime if it has a time of day.

    Args:
        text: The date, such as "2027-03-24", "24.03.2027 14:30" or "Mar 24, 2027".
        order: "day-first" or "month-first" for a date such as 03/04/2027, or None if unknown.

    Raises:
        Fault: The text is no date, could mean two days, or has a time zone.
    """
    spelling = _WEEKDAY.sub("", " ".join(text.lower().split()))
    if len(spelling) > LONGEST_DATE:
        raise _no_date(text)
    timed = _TIME_OF_DAY.fullmatch(spelling)
    if not timed:
        return _parse_day(spelling, order, text)
    if timed["zone"]:
        raise Fault(f"{excerpt(text)} has a time zone", "give the line's own clock time without it")
    day = _parse_day(timed["day"], order, text)
    hour, minute, second = (int(timed[part] or 0) for part in ("hour", "minute", "second"))
    if timed["half"] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if timed["half"] == "pm" else 0)
    elif timed["half"]:
        raise _no_date(text)
    try:
        if (hour, minute, second) == (24, 0, 0):
            return start_of(day + timedelta(days=1))
        return datetime.combine(day, time(hour, minute, second))
    except (ValueError, OverflowError):
        raise _no_date(text) from None


def check_one_order(texts: Iterable[str]) -> None:
    """Refuse a column in which some dates can only be day-first, and others only month-first."""
    examples = {}  # The key says whether the day comes first.
    for text in texts:
        if numbers := re.search(r"(?<![-/\d])(\d\d?)([-/])(\d\d?)\2\d\d", text):
            first, second = int(numbers[1]), int(numbers[3])
            if (first > 12) != (second > 12):
                examples[first > 12] = excerpt(text)
    if len(examples) > 1:
        cause = f"{examples[True]} has the day first, but {examples[False]} the month"
        raise Fault(cause, "write all dates of a column in one way")


def start_of(when: date) -> datetime:
    """Return the first moment of a date. A datetime is returned as it is."""
    return when if isinstance(when, datetime) else datetime.combine(when, time.min)


def end_of(when: date) -> datetime:
    """Return the midnight at which a date ends. A datetime is returned as it is."""
    if isinstance(when, datetime):
        return when
    return datetime.max if when == date.max else start_of(when + timedelta(days=1))


def _parse_day(spelling: str, order: str | None, text: str) -> date:
    """Return the day in `spelling`, which is the tidied date of `text`. Messages quote `text`."""
    if numbers := _IN_EITHER_ORDER.fullmatch(spelling):
        return _parse_in_order(spelling, len(numbers[2]), order, text)
    for pattern, formats in _PLAIN_FORMATS.items():
        if pattern.fullmatch(spelling) and (days := _readings(spelling, formats)):
            _check_no_conflict(spelling, days[0], order, text)
            return days[0]
    raise _no_date(text)


def _check_no_conflict(spelling: str, day: date, order: str | None, text: str) -> None:
    """Refuse a date such as 03.04.2027 under "month-first", since dots put the day first."""
    if order != "month-first" or not _DOTTED.fullmatch(spelling):
        return
    # A date such as 24.03.2027 passes, as it can only be one day.
    if set(_readings(spelling, ["%m %d %Y", "%m %d %y"])) - {day}:
        cause = f"the date {excerpt(text)} could be read in two ways"
        raise Fault(cause, "dots put the day first, but the line file says month-first")


def _parse_in_order(spelling: str, year_digits: int, order: str | None, text: str) -> date:
    """Return a date such as 03/04/2027, whose day may come first or second."""
    year = "%Y" if year_digits == 4 else "%y"
    formats = {"day-first": f"%d %m {year}", "month-first": f"%m %d {year}"}
    if order:
        if days := _readings(spelling, [formats[order]]):
            return days[0]
        raise Fault(f"{excerpt(text)} is no {order} date", "correct it, or dates in the line file")
    year_first = ["%y %m %d"] if year_digits == 2 else []
    days = _readings(spelling, [*formats.values(), *year_first])
    if len(set(days)) > 1:
        cure = "put `dates: day-first` or `dates: month-first` in the line file"
        raise Fault(f"the date {excerpt(text)} could be read in two ways", cure)
    if not days:
        raise _no_date(text)
    return days[0]


def _readings(spelling: str, formats: list[str]) -> list[date]:
    """Return the day that the text means under each of the formats that it fits."""
    parts = re.findall(r"[^-/., ]+", _ORDINAL.sub("", spelling))
    words = " ".join(_NUMBER_OF_MONTH.get(part, part) for part in parts)  # "mar 24" gives "#3 24".
    days = []
    for layout in formats:
        with suppress(ValueError):
            days.append(datetime.strptime(words, layout).date())
    return days


def _no_date(text: str) -> Fault:
    return Fault(f"{excerpt(text)} is no date", "write it like 2027-03-24 or 2027-03-24 14:30")
