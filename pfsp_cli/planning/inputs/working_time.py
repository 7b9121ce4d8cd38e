"""The calendar, which turns clock time into the line's working time and back.

The line's time runs while the hours of any machine are open. Each machine's own hours and its
downtime are then stretches of that time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import InputError, about
from pfsp_cli.formats.cells.dates import start_of
from pfsp_cli.line.model import DAY
from pfsp_cli.line.open_times import ALWAYS, OpenTimes
from pfsp_cli.planning.inputs.hours import Shift, parse_closed, parse_hours
from pfsp_cli.planning.inputs.line_file import LineFile

YEARS = 10
"""The calendar reaches this many years before and after the plan's start."""
REACH = timedelta(days=366 * YEARS)
SECOND = timedelta(seconds=1)
HORIZON = REACH // SECOND + 3 * DAY
"""Every shift has ended this many seconds after the start."""

Week = tuple[Shift, ...]


@dataclass(frozen=True)
class Calendar:
    """When the line and each of its machines are open.

    Attributes:
        start: When the plan starts. Clock seconds and line seconds both count from here.
        clock: When any machine's hours are open, in clock seconds.
        weeks: The shifts of each machine.
        spans: For each of those weeks, the rows (opens, closes) in clock seconds.
    """

    start: datetime
    clock: OpenTimes
    weeks: list[Week]
    spans: dict[Week, Ints]

    @property
    def capacity(self) -> int:
        """The line seconds from the start to the calendar's end."""
        return self.clock.worked[-1]

    @property
    def working_day(self) -> int:
        """The shortest working day of any machine, as the mean over the days on which it works."""
        return min(
            sum(shift.end - shift.start for shift in week) // len({shift.weekday for shift in week})
            for week in self.spans
        )

    def covers(self, moment: datetime) -> bool:
        """Return whether the moment is within `YEARS` of the start."""
        return abs(moment - self.start) <= REACH

    def clock_seconds(self, moment: datetime) -> int:
        """Return the seconds by the clock from the start to a moment."""
        return (moment - self.start) // SECOND

    def working_time(self, moment: datetime) -> int:
        """Return the line seconds from the start to a moment. Before it, they are negative."""
        return min(self.clock.worked_by(self.clock_seconds(moment)), self.capacity)

    def starting_at(self, seconds: int) -> datetime:
        """Return when work starts at this line time, which is never a closing time."""
        return self.start + self.clock.starting_at(seconds) * SECOND

    def ending_at(self, seconds: int) -> datetime:
        """Return when work ends at this line time, which is never an opening time."""
        return self.start + self.clock.ending_at(seconds) * SECOND

    def stretches(self, end: datetime) -> list[tuple[datetime, datetime]]:
        """Return when each stretch of the line's time begins and ends, from the start to `end`."""
        parts = self.clock.between(0, self.clock_seconds(end))
        return [
            (self.start + opens * SECOND, self.start + closes * SECOND) for opens, closes in parts
        ]

    def open_times(
        self, week: Week, down: Sequence[tuple[datetime, datetime]] = (), is_unbroken: bool = False
    ) -> OpenTimes:
        """Return when a machine with these hours and this downtime can work, in line seconds.

        A machine that works whenever the line does gets `ALWAYS`, unless its work `is_unbroken`.
        That work needs to know the line's breaks, though they take no line time.
        """
        spans = self.spans[week]
        if down:
            moments = [[self.clock_seconds(each) for each in pair] for pair in down]
            spans = _without(spans, _merged(np.array(moments)))
        # A span lies within one stretch of the line, so it shifts by the time closed before that.
        opens, worked = np.array(self.clock.opens), np.array(self.clock.worked)
        stretch = np.searchsorted(opens, spans[:, 0], side="right") - 1
        in_line_time = spans + (worked - opens)[stretch, None]
        fills_line_time = (spans[:, 1] - spans[:, 0]).sum() == worked[-1] - worked[0]
        if fills_line_time and not is_unbroken:
            return ALWAYS
        return OpenTimes.of(in_line_time, self.capacity)


def make_calendar(line: LineFile, start: datetime) -> Calendar:
    """Return the calendar around a start that is in whole seconds.

    Raises:
        InputError: The hours or the closed days are bad, or no working time follows the start.
    """
    with about("hours"):
        weeks = _weeks(line)
    with about("closed"):
        closed = parse_closed(line.closed, line.dates)
        spans = {week: _spans(week, start, closed) for week in dict.fromkeys(weeks)}
    clock = OpenTimes.of(_merged(np.concatenate(list(spans.values()))), HORIZON)
    return Calendar(start, clock, weeks, spans)


def _weeks(line: LineFile) -> list[Week]:
    """Return each machine's shifts: its own if it has any, or else those of the whole line."""
    own = []
    for name, days in line.own_hours.items():
        with about(name):
            own.append((name, tuple(parse_hours(days))))
    shared = {key: each for key, each in (line.hours or {}).items() if not isinstance(each, dict)}
    # If only some machines have hours of their own, and no days are shared, the others never stop.
    never_stops = line.hours is None or (own and not shared)
    usual = tuple(parse_hours(None if never_stops else shared))
    own_weeks = line.stations.spread(own)
    return [own_weeks.get(machine, usual) for machine in range(len(line.stations.machines))]


def _spans(week: Week, start: datetime, closed: Sequence[tuple[date, date]]) -> Ints:
    """Return rows (opens, closes) for a week's shifts throughout the calendar, in clock seconds.

    No shift starts on a closed day, but a night shift may run into one.
    """
    first_day = (start - REACH).date()
    is_open = np.ones(2 * REACH.days + 1, bool)
    for first, last in closed:
        is_open[max(0, (first - first_day).days) : max(0, (last - first_day).days + 1)] = False
    days = np.flatnonzero(is_open)
    midnights = (start_of(first_day) - start) // SECOND + days * DAY
    weekdays = (first_day.weekday() + days) % 7
    spans: Array = np.concatenate(
        [midnights[weekdays == shift.weekday, None] + [shift.start, shift.end] for shift in week]
    )
    if not (spans[:, 1] > 0).any():
        raise InputError(f"there is no working time within {YEARS} years; close fewer days")
    return _merged(spans)


def _merged(spans: Ints) -> Ints:
    """Return the rows (opens, closes) in order, with those that touch or overlap joined."""
    # The openings and the closings are sorted separately. If the k-th closing comes before opening
    # k + 1, all k spans that have opened have also closed, so there is a gap.
    opens, closes = np.sort(spans, axis=0).T
    has_gap = opens[1:] > closes[:-1]
    return np.column_stack([opens[np.append(True, has_gap)], closes[np.append(has_gap, True)]])


def _without(spans: Ints, holes: Ints) -> Ints:
    """Return the parts of the merged spans that lie in none of the merged holes.

    Time is cut at every edge of a span or a hole, so each part is wholly inside or outside each. It
    is inside if an odd number of their edges lie at or before its start.
    """
    edges = np.unique(np.concatenate([spans, holes], axis=None))
    parts = np.column_stack([edges[:-1], edges[1:]])

    def lies_in(others: Ints) -> Array:
        edges_passed = np.searchsorted(others.ravel(), parts[:, 0], side="right")
        return np.asarray(edges_passed % 2, bool)

    return parts[lies_in(spans) & ~lies_in(holes)]
