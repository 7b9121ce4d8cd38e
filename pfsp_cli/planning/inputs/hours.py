"""Reading the line file's working hours and closed days."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from itertools import pairwise
from typing import NamedTuple

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.dates import parse_date
from pfsp_cli.line.model import DAY

HALF_A_DAY = DAY // 2
WEEK = 7 * DAY
DAY_NAMES = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
END_OF_NIGHT = 6 * 3600
MAX_SHIFTS = 200
"""A week has at most this many stretches of work."""

_DASH = r"\s*[-\u2013\u2014]\s*"
_CLOCK = r"(\d\d?)[:.]([0-5]\d)"
_SPAN = re.compile(_CLOCK + _DASH + _CLOCK, re.A)


class Shift(NamedTuple):
    """A stretch of work without a break, which comes again every week.

    Attributes:
        weekday: The day to which it belongs, from 0 for Monday.
        start: When it starts, in seconds after that day begins.
        end: When it ends, likewise. A night shift ends after `DAY`.
    """

    weekday: int
    start: int
    end: int

    def __str__(self) -> str:
        # A shift that was written as 26:30-30:00 keeps that form, and 22:00-30:00 ends at 06:00.
        end = self.end % DAY if self.start < DAY else self.end
        return f"{DAY_NAMES[self.weekday]} {_span_text(self.start, end)}"

    @property
    def start_in_week(self) -> int:
        """When it starts, in seconds after Monday begins."""
        return (self.weekday * DAY + self.start) % WEEK


def _span_text(start: int, end: int) -> str:
    return "-".join(f"{each // 3600:02}:{each // 60 % 60:02}" for each in (start, end))


def parse_hours(hours: Mapping[str, Sequence[str] | str] | None) -> list[Shift]:
    """Return a week's shifts in order. With None for the hours, the line never stops.

    Raises:
        InputError: A day or a time is unreadable, two shifts overlap, or there is no shift.
    """
    if hours is None:
        return [Shift(weekday, 0, DAY) for weekday in range(7)]
    shifts = []
    for days, texts in hours.items():
        listed = [texts] if isinstance(texts, str) else texts
        spans = [_parse_span(part) for text in listed for part in text.split(",")]
        _note_doubtful_spans(days, spans)
        shifts += [Shift(weekday, *span) for weekday in _parse_days(days) for span in spans]
        if len(shifts) > MAX_SHIFTS:
            raise InputError(f"a week has more than the limit of {MAX_SHIFTS} shifts; join some")
    if not shifts:
        raise InputError("there is no working time; give some, such as Mon-Fri: [08:00-16:00]")
    shifts.sort(key=lambda shift: shift.start_in_week)
    _check_no_overlap(shifts)
    return shifts


def _parse_days(text: str) -> list[int]:
    """Return the weekdays in a text such as "Mon", "Fri-Mon" or "Mon-Wed, Sat"."""
    weekdays = []
    for part in text.split(","):
        ends = [_parse_weekday(name) for name in re.split(_DASH, part.strip(), maxsplit=1)]
        count = (ends[-1] - ends[0]) % 7 + 1
        weekdays += [(ends[0] + k) % 7 for k in range(count)]
    return weekdays


def _parse_weekday(name: str) -> int:
    for weekday, full_name in enumerate(DAY_NAMES):
        if len(name) > 1 and full_name.lower().startswith(name.lower()):
            return weekday
    raise InputError(f"{excerpt(name)} is no day; write days in English, like Mon, Sat or Mon-Fri")


def _parse_span(text: str) -> tuple[int, int]:
    """Return the start and the end of a span such as 22:00-06:00, in seconds after midnight.

    Both count from the beginning of the shift's day, so that span ends at hour 30. Hours from 24 on
    may be written too, as in 26:30-30:00. A span such as 08:00-4:30 gets a note, as it probably
    ends in the afternoon.
    """
    cure = "write it like 08:00-12:00, 22:00-06:00, or 00:00-24:00 for a whole day"
    if not (span := _SPAN.fullmatch(text.strip())):
        raise InputError(f"{excerpt(text)} is no shift; {cure}")
    start_hour, start_minute, end_hour, end_minute = span.groups()
    start = 3600 * int(start_hour) + 60 * int(start_minute)
    end = 3600 * int(end_hour) + 60 * int(end_minute)
    if start == end:
        raise InputError(f"{excerpt(text)} has no working time; {cure}")
    if end < start < DAY:
        end += DAY
    if not start < end <= min(start + DAY, 2 * DAY):
        raise InputError(f"{excerpt(text)} has no such time of day; {cure}")
    is_like_12_hour_form = start_hour == "12" or len(end_hour) == 1
    if end > DAY and end - start > HALF_A_DAY and is_like_12_hour_form:
        afternoon = _span_text(start, end - HALF_A_DAY)
        note(f"{excerpt(text)} runs through the night; if it ends that day, write {afternoon}")
    return start, end


def _note_doubtful_spans(days: str, spans: list[tuple[int, int]]) -> None:
    """Point out a span that is earlier than the one before it, and so was likely meant later.

    After 22:00-02:00, the span 02:30-06:00 probably means the rest of that night, 26:30-30:00.
    After 08:00-12:00, the span 1:00-5:00 probably means 13:00-17:00.
    """
    for (start, end), (next_start, next_end) in pairwise(spans):
        if end >= DAY and next_end <= start and next_start < END_OF_NIGHT:
            meaning, later = "the rest of that night", DAY
        elif next_start < start and end <= next_start + HALF_A_DAY < DAY:
            meaning, later = "in the afternoon", HALF_A_DAY
        else:
            continue
        note(
            f"under {days}, {_span_text(next_start, next_end)} is early on those same days; if it "
            f"is {meaning}, write {_span_text(next_start + later, next_end + later)}"
        )


def _check_no_overlap(shifts: list[Shift]) -> None:
    """Refuse sorted shifts of which one runs into the next, or the last into next week's first."""
    starts = [shift.start_in_week for shift in shifts]
    next_starts = [*starts[1:], starts[0] + WEEK]
    for k, shift in enumerate(shifts):
        if starts[k] + shift.end - shift.start > next_starts[k]:
            following = shifts[(k + 1) % len(shifts)]
            raise InputError(f"the shifts {shift} and {following} overlap; list each hour once")


def parse_closed(texts: Sequence[str], order: str | None) -> list[tuple[date, date]]:
    """Return the first and the last day of each date, or range such as 2027-12-24..2027-12-31.

    `order` is the line file's order of day and month.
    """
    ranges = []
    for text in texts:
        days = [parse_date(part, order) for part in text.split("..", maxsplit=1)]
        if any(isinstance(day, datetime) for day in days):
            raise InputError(f"{excerpt(text)} has a time of day; only whole days can be closed")
        if days[0] > days[-1]:
            raise InputError(f"{excerpt(text)} ends before it starts; put the earlier date first")
        ranges.append((days[0], days[-1]))
    return ranges
