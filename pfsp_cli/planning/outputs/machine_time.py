"""How each machine spends its time: as the spans of the chart, and as its load by day.

Line seconds count from the plan's start, and run only while some machine's hours are open.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import compress, pairwise
from typing import Literal, NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.formats.cells.dates import start_of
from pfsp_cli.line.open_times import OpenTimes
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs.plan_records import Plan

Activity = Literal["work", "changeover", "busy", "down", "closed"]


class Span(NamedTuple):
    """A time in which a machine does one thing, in line seconds.

    Attributes:
        machine: The machine's index.
        activity: What it does. "busy" is work from before the plan, and "closed" is a time in which
            other machines are open.
        start: When that starts.
        end: When it ends.
        operation: For work and changeovers, the index of the operation in the plan.
    """

    machine: int
    activity: Activity
    start: int
    end: int
    operation: int = -1


def spans_of(plan: Plan, workload: Workload) -> list[Span]:
    """Return all spans up to the plan's end. Work that pauses has a span for each part."""
    machines, line_time = workload.line.machines, workload.calendar.working_time
    end = line_time(plan.end)
    spans = []
    for index, machine in enumerate(machines):
        open_hours = _parts(machine.hours, 0, end)
        spans += [Span(index, "closed", *gap) for gap in _gaps(open_hours, 0, end)]
        for hours in open_hours:  # Within its hours, a machine is down unless it is available.
            spans += [
                Span(index, "down", *gap)
                for gap in _gaps(_parts(machine.available, *hours), *hours)
            ]
        spans += [
            Span(index, "busy", *part)
            for part in _parts(machine.available, 0, min(end, machine.free_at))
        ]
    index_of = {name: index for index, name in enumerate(plan.machines)}
    for number, operation in enumerate(plan.operations):
        index, start = index_of[operation.machine], line_time(operation.start)
        available = machines[index].available
        if operation.changeover_start:
            parts = _parts(available, line_time(operation.changeover_start), start)
            spans += [Span(index, "changeover", *part, number) for part in parts]
        spans += [
            Span(index, "work", *part, number)
            for part in _parts(available, start, line_time(operation.end))
        ]
    return spans


def _parts(times: OpenTimes, start: int, end: int) -> list[tuple[int, int]]:
    """Return the open parts of a time, with those that touch joined."""
    parts: list[tuple[int, int]] = []
    for opens, closes in times.between(start, end) if start < end else []:
        if parts and parts[-1][1] == opens:
            parts[-1] = parts[-1][0], closes
        else:
            parts.append((opens, closes))
    return parts


def _gaps(parts: list[tuple[int, int]], start: int, end: int) -> Iterator[tuple[int, int]]:
    """Yield the times from `start` to `end` that these sorted parts leave uncovered."""
    for (_, closes), (opens, _) in pairwise([(start, start), *parts, (end, end)]):
        if closes < opens:
            yield closes, opens


@dataclass(frozen=True)
class Loads:
    """Seconds of each machine on each day. A table has a row for each machine.

    Attributes:
        days: The days of the plan on which any machine is open.
        available: The time in which the machine can work, from the plan's start to its end.
        work: The time in which it works, on the plan's orders or on earlier ones.
        changeover: The time in which it changes over.
    """

    days: list[date]
    available: Ints
    work: Ints
    changeover: Ints

    @property
    def shares(self) -> list[float]:
        """The part of its available time that each machine works or changes over."""
        taken = (self.work + self.changeover).sum(axis=1)
        shares: list[float] = (taken / self.available.sum(axis=1).clip(1)).tolist()
        return shares

    @property
    def bottleneck(self) -> int:
        """The first of the machines with the greatest share."""
        return int(np.argmax(self.shares))


def loads_of(plan: Plan, workload: Workload, spans: list[Span]) -> Loads:
    """Return the loads by day, given the plan's spans."""
    calendar = workload.calendar
    days = [
        plan.start.date() + timedelta(count)
        for count in range((plan.end.date() - plan.start.date()).days + 1)
    ]
    midnights = [calendar.working_time(start_of(day)) for day in days[1:]]
    edges = np.array([0, *midnights, calendar.working_time(plan.end)])
    is_open = np.diff(edges) > 0
    times = defaultdict(list)
    for span in spans:
        times[span.activity, span.machine].append((span.start, span.end))

    def by_day(*activities: Activity) -> Ints:
        """Return the seconds that each machine spends on these activities on each open day."""
        machines = range(len(plan.machines))
        rows = [
            [pair for each in activities for pair in times[each, machine]] for machine in machines
        ]
        return np.array([np.diff(_covered_by(pairs, edges))[is_open] for pairs in rows])

    return Loads(
        days=list(compress(days, is_open)),
        available=np.diff(edges)[is_open] - by_day("closed", "down"),
        work=by_day("work", "busy"),
        changeover=by_day("changeover"),
    )


def _covered_by(spans: list[tuple[int, int]], moments: Ints) -> Ints:
    """Return how much of these separate spans lies before each moment.

    That is the length of all spans that have begun by the moment, less what the latest of them has
    left. An empty span at 0 makes sure that one has always begun.
    """
    starts, ends = np.array(sorted([(0, 0), *spans])).T
    latest = np.searchsorted(starts, moments, side="right") - 1
    covered: Ints = (ends - starts).cumsum()[latest] - (ends[latest] - moments).clip(0)
    return covered
