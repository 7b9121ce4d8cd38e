"""What a previous plan says about today: where each lot was, and how far it has come.

Line seconds are the line's working time from today's start, so the past is negative. A folded name
is one without regard to letter case and spacing.
"""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.line.model import Place
from pfsp_cli.line.open_times import OpenTimes
from pfsp_cli.planning.inputs.downtime import Outage, available_times
from pfsp_cli.planning.inputs.line_file import LineFile
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.previous_plan import PreviousOperation, PreviousPlan
from pfsp_cli.planning.inputs.stations import MAX_STEPS, Stations
from pfsp_cli.planning.inputs.working_time import Calendar

LotKey = tuple[str, int]
"""A lot is known by its order's folded name and its number."""


class Carried(NamedTuple):
    """An operation of the previous plan that is not finished.

    Attributes:
        place: Its machine and its rank.
        start: When it was to start, in today's line seconds.
        end: When it was to end, likewise.
        work_left: The seconds that it still takes if it is running, or else None.
        changeover_left: The seconds that its changeover still takes if that has begun, or None.
    """

    place: Place
    start: int
    end: int
    work_left: int | None = None
    changeover_left: int | None = None


@dataclass(frozen=True)
class CarryOver:
    """A previous plan as it bears on today's.

    Attributes:
        plan: That plan.
        is_followed: Whether the floor has followed it up to today's start.
        open_work: For each lot that is not finished, its open operations by their steps.
        first_steps: If it was followed, the first step that each lot has not finished.
        begun: If it was followed, the folded names of the orders on which work has begun.
        last: If it was followed, the family that each machine ran last.
        busy: If it was followed, until when its busy machines still are.
    """

    plan: PreviousPlan
    is_followed: bool
    open_work: dict[LotKey, dict[int, Carried]] = field(default_factory=dict)
    first_steps: dict[LotKey, int] = field(default_factory=dict)
    begun: set[str] = field(default_factory=set)
    last: dict[int, str] = field(default_factory=dict)
    busy: dict[int, datetime] = field(default_factory=dict)

    def first_step(self, key: LotKey) -> int:
        """Return the first step that a lot has not finished, or `MAX_STEPS` if it has none left.

        An order that the previous plan already listed as finished stays finished.
        """
        if self.is_followed and key[0] in self._finished_before:
            return MAX_STEPS
        return self.first_steps.get(key, 0)

    @cached_property
    def _finished_before(self) -> set[str]:
        return set(map(folded, self.plan.finished))


def carry_over(
    plan: PreviousPlan, line: LineFile, calendar: Calendar, outages: list[Outage], is_followed: bool
) -> CarryOver:
    """Return what is left of a plan at today's start.

    If the floor has not followed it, all its operations are open. If it has, the plan is played
    forward to today, held up by today's `outages` and by the downtime that it knew itself.
    """
    stations = line.stations
    carried = CarryOver(plan, is_followed)
    ranks = _ranks(plan, line.allows_overtaking)
    for operation, rank in zip(plan.operations, ranks, strict=True):
        machine = stations.named(operation.machine)[0]
        start, end = map(calendar.working_time, (operation.start, operation.end))
        route = carried.open_work.setdefault(_key(operation), {})
        route[stations.step_of[machine]] = Carried(Place(machine, rank), start, end)
    if is_followed:
        earlier = [
            Outage(stations.named(each.machine)[0], each.start, each.end) for each in plan.down
        ]
        _follow(carried, stations, available_times(calendar, outages + earlier))
        for name, until in plan.busy.items():
            carried.busy[stations.named(name)[0]] = until
    return carried


def _key(operation: PreviousOperation) -> LotKey:
    return folded(operation.order), operation.lot


def _ranks(plan: PreviousPlan, allows_overtaking: bool) -> list[int]:
    """Return a number for each operation that puts every queue into the plan's order.

    With overtaking, it is the position of the operation's start among all starts. Without, it is
    the position of its lot in the one sequence, and so is the same at all steps.
    """
    if allows_overtaking:
        starts = sorted(each.start for each in plan.operations)
        rank_of = {start: rank for rank, start in enumerate(starts)}
        return [rank_of[each.start] for each in plan.operations]
    positions = {key: rank for rank, key in enumerate(dict.fromkeys(map(_key, plan.operations)))}
    return [positions[_key(each)] for each in plan.operations]


def _follow(carried: CarryOver, stations: Stations, available: list[OpenTimes]) -> None:
    """Take out of `carried` what is finished by today's start, and mark what is under way.

    Today's start is time 0. An operation is finished if it ends by then, running if it starts
    before then, and changing over if less time is left until its start than its changeover takes.
    What was `under_way` when the previous plan began has at least begun.
    """
    plan = carried.plan
    family_of = {folded(order.order): order.family for order in plan.orders}
    carried.last.update(_families_at_old_start(plan, stations))
    for operation, start, work, changeover in _replay(carried, stations, available):
        key = _key(operation)
        name, _ = key
        route, step = carried.open_work[key], stations.step_with(operation.machine)
        has_begun = start < 0 or (operation.under_way and not changeover)
        if has_begun:
            carried.begun.add(name)
            carried.last[route[step].place.machine] = family_of[name]
        if start + work <= 0:
            del route[step]
        elif has_begun:
            route[step] = route[step]._replace(work_left=min(work, start + work))
        elif start < changeover or operation.under_way:
            route[step] = route[step]._replace(changeover_left=min(start, changeover))

    for order in plan.orders:
        for number in range(1, order.lots + 1):
            key = folded(order.order), number
            carried.first_steps[key] = min(carried.open_work.get(key, {}), default=MAX_STEPS)


def _families_at_old_start(plan: PreviousPlan, stations: Stations) -> dict[int, str]:
    """Return the family that each machine was set up for when the previous plan began."""
    families = {stations.named(name)[0]: family for name, family in plan.last.items()}
    # A plan of version 1.2 says what ran last only in each machine's first changeover.
    latest_first = sorted(plan.operations, key=lambda each: each.start, reverse=True)
    first_operations = {each.machine: each for each in latest_first}
    for name, operation in first_operations.items():
        if operation.changeover_from:
            families[stations.named(name)[0]] = operation.changeover_from
    return families


class _Replayed(NamedTuple):
    """An operation in its machine's own working seconds, which count from today's start."""

    operation: PreviousOperation
    start: int
    work: int
    changeover: int


def _replay(carried: CarryOver, stations: Stations, available: list[OpenTimes]) -> list[_Replayed]:
    """Return the plan's operations by their starts, as the floor could have followed them.

    No operation is earlier than it was planned. Downtime that the plan did not know makes one
    later, and with it all that waits for it.
    """
    unit = SECONDS_IN[carried.plan.unit]
    free_at: dict[int, int] = {}
    arrivals: dict[LotKey, int] = {}
    replayed = []
    for operation in sorted(carried.plan.operations, key=lambda each: each.start):
        key = _key(operation)
        planned = carried.open_work[key][stations.step_with(operation.machine)]
        machine = planned.place.machine
        work, changeover = round(operation.duration * unit), round(operation.changeover * unit)
        start = available[machine].worked_by(max(planned.start, arrivals.get(key, planned.start)))
        if machine in free_at:
            start = max(start, free_at[machine] + changeover)
        free_at[machine] = start + work
        arrivals[key] = available[machine].ending_at(start + work)
        replayed.append(_Replayed(operation, start, work, changeover))
    return replayed
