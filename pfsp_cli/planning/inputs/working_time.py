"""The line's calendar, which turns clock time into working time and back.

Working time stands still while the line is closed. So one working second can be two moments on the
clock: a closing time, at which work ends, and the next opening, at which work starts.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.dates import start_of
from pfsp_cli.planning.inputs.hours import DAY, Shift

YEARS = 10
"""The calendar reaches this many years before and after the plan's start."""
REACH = timedelta(days=366 * YEARS)
SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Calendar:
    """The stretches in which the line is open, in order.

    Attributes:
        start: When the plan starts. Clock seconds and working seconds both count from here.
        opens: When each stretch begins, in clock seconds.
        worked: When each stretch begins in working seconds, and then when the last one ends.
    """

    start: datetime
    opens: list[int]
    worked: list[int]

    @property
    def capacity(self) -> int:
        """The working seconds from the start to the calendar's end."""
        return self.worked[-1]

    def covers(self, moment: datetime) -> bool:
        """Return whether the moment is within `YEARS` of the start."""
        return abs(moment - self.start) <= REACH

    def working_time(self, moment: datetime) -> int:
        """Return the working seconds from the start to a moment. Before it, they are negative."""
        clock = (moment - self.start) // SECOND
        k = max(0, bisect_right(self.opens, clock) - 1)
        return min(self.worked[k] + max(0, clock - self.opens[k]), self.worked[k + 1])

    def starting_at(self, seconds: int) -> datetime:
        """Return when work starts after so many working seconds, which is never a closing time."""
        return self._moment(bisect_right(self.worked, seconds) - 1, seconds)

    def ending_at(self, seconds: int) -> datetime:
        """Return when work ends after so many working seconds, which is never an opening time."""
        return self._moment(bisect_left(self.worked, seconds) - 1, seconds)

    def stretches(self, seconds: int) -> list[tuple[datetime, datetime]]:
        """Return when each stretch of the first so many working seconds begins and ends."""
        indices = range(bisect_right(self.worked, 0) - 1, bisect_left(self.worked, seconds))
        return [
            (
                self._moment(k, max(0, self.worked[k])),
                self._moment(k, min(seconds, self.worked[k + 1])),
            )
            for k in indices
        ]

    def _moment(self, stretch: int, seconds: int) -> datetime:
        return self.start + (self.opens[stretch] + seconds - self.worked[stretch]) * SECOND


def make_calendar(
    start: datetime, shifts: Sequence[Shift], closed: Sequence[tuple[date, date]]
) -> Calendar:
    """Return the calendar around a start.

    Args:
        start: When the plan starts, in whole seconds.
        shifts: A week's shifts, which do not overlap.
        closed: The first and the last day of each period in which no shift starts.

    Raises:
        InputError: No working time follows the start.
    """
    first_day = (start - REACH).date()
    is_open = np.ones(2 * REACH.days + 1, bool)
    for first, last in closed:
        is_open[max(0, (first - first_day).days) : max(0, (last - first_day).days + 1)] = False
    days = np.flatnonzero(is_open)
    midnights = (start_of(first_day) - start) // SECOND + days * DAY
    weekdays = (first_day.weekday() + days) % 7
    spans = np.concatenate(
        [midnights[weekdays == shift.weekday, None] + [shift.start, shift.end] for shift in shifts]
    )
    opens, closes = np.sort(spans, axis=0).T
    if not (closes > 0).any():
        raise InputError(f"there is no working time within {YEARS} years; close fewer days")
    before_start = (closes.clip(max=0) - opens.clip(max=0)).sum()
    worked = np.concatenate([[0], np.cumsum(closes - opens)]) - before_start
    return Calendar(start, opens.tolist(), worked.tolist())
