"""A plan as people and programs get it: on the calendar, and in the line file's unit."""

from dataclasses import dataclass, is_dataclass
from datetime import date, datetime
from typing import Any, Literal


@dataclass(frozen=True)
class PlannedOrder:
    """An order in a plan. What the line file names no column for is "" or None.

    Attributes:
        order: Its name.
        product: Its product.
        family: Its family.
        quantity: Its number of pieces.
        priority: The cell that gives its weight.
        start: When its first operation starts.
        end: When its last operation ends.
        due: Its due date, which is a datetime only if it has a time of day.
        lateness: The working time by which it misses its due date; 0 if it does not.
        days_late: The calendar days by which it does so. A late order has at least 1.
        spare: The working time from its end to its due date, in the hours of its last machine. It
            is negative if the order is late, and None if it has no due date.
        earliest_end: When it would end at the earliest, with no other work on the line.
        waited_at: The step before which its last lot waits longest, or None if that never waits.
        weight: How much its lateness counts.
        lots: The number of its lots, with those that are finished.
        colour: The colour of its bars on the page.
        shown: Its cell in each column that the line file carries into the lists.
    """

    order: str
    product: str
    family: str
    quantity: float | None
    priority: str
    start: datetime
    end: datetime
    due: date | None
    lateness: float
    days_late: int
    spare: float | None
    earliest_end: datetime
    waited_at: str | None
    weight: float
    lots: int
    colour: str
    shown: dict[str, str]


@dataclass(frozen=True)
class PlannedOperation:
    """The work on one lot of an order at one machine.

    Attributes:
        order: The order's name.
        machine: The machine's name.
        start: When the work starts.
        end: When it ends.
        duration: The working time between the two.
        changeover: The working time of the changeover just before it.
        changeover_start: When that changeover starts, or None if there is none.
        changeover_from: The family from which it changes, or None if there is none.
        step: The name of the machine's step.
        lot: The lot's number in its order, from 1.
        quantity: The lot's number of pieces, or None if the orders have no quantities.
        under_way: Whether the work or its changeover has begun before the plan. `duration` and
            `changeover` are then what is left of them.
    """

    order: str
    machine: str
    start: datetime
    end: datetime
    duration: float
    changeover: float
    changeover_start: datetime | None
    changeover_from: str | None
    step: str
    lot: int
    quantity: float | None
    under_way: bool


@dataclass(frozen=True)
class Downtime:
    """A time in which a machine is down."""

    machine: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Change:
    """One way in which an order differs from the previous plan. An order may have two.

    Attributes:
        order: The order's name.
        change: It is "new" in the export or "gone" from it, has been "finished" by following that
            plan, has "moved" to another machine or past other orders, or ends on "another day".
        end_before: When it ended in the previous plan, or None if it is new.
        end: When it ends now, or None if it is gone or finished.
    """

    order: str
    change: Literal["new", "gone", "finished", "moved", "another day"]
    end_before: datetime | None
    end: datetime | None


@dataclass(frozen=True)
class Figures:
    """What a timetable achieves. Working times are in the line file's unit.

    Attributes:
        value: The objective's value.
        sequence: The orders' names. If they may overtake, they are sorted by their starts.
        end: When the last order is finished.
        late_orders: How many orders miss their due dates.
        tardiness: The sum of the working times by which they miss them.
        changeover: The sum of the changeover times of all machines.
        makespan: The working time from the start to `end`.
        flowtime: The sum of the working times from each order's release to its end.
        weighted_flowtime: That sum with each order's part times its weight.
        weighted_tardiness: The `tardiness` with each order's part times its weight.
        weighted_late_orders: The sum of the late orders' weights.
        days_late: The sum of each order's calendar days of lateness times its weight.
        margin: The sum of the working times by which the orders lack their safety margin.
    """

    value: float
    sequence: list[str]
    end: datetime
    late_orders: int
    tardiness: float
    changeover: float
    makespan: float
    flowtime: float
    weighted_flowtime: float
    weighted_tardiness: float
    weighted_late_orders: float
    days_late: float
    margin: float


@dataclass(frozen=True, repr=False)
class Plan(Figures):
    """A timetable for each machine, with its `Figures`.

    Attributes:
        objective: The name of the objective.
        optimal: Whether no plan can have a lower value, given the work that must come first.
        unit: The unit of all working times: "s", "min" or "h".
        start: When the plan starts.
        machines: The machines' names, in the order of the route.
        busy: When each machine that is not free at the start will be.
        skipped_rows: How many rows of the export the line file has left out.
        as_listed: The figures of the sheet's own order, behind the orders that go first.
        orders: The orders, in the sequence.
        operations: Each lot's operations in turn, without the steps that it skips.
        steps: The names of each step's machines.
        overtaking: Whether each machine has a queue of its own.
        then: The measures that settle ties as the line file lists them, or None for the default.
        safety_margin: How long before its due date an order should be finished.
        last: The family that each machine is set up for at the start, where that is known.
        down: The downtime that lies within the plan.
        as_before: The figures of the previous plan with the new orders behind it, or None.
        followed: Whether the floor is taken to have followed that plan up to the start.
        finished: The export's orders that are left out, as following it has finished them.
        changes: What differs from that plan.
        frozen_until: What that plan starts before this moment is frozen. It is None if nothing is.
    """

    objective: str
    optimal: bool
    unit: str
    start: datetime
    machines: list[str]
    busy: dict[str, datetime]
    skipped_rows: int
    as_listed: Figures
    orders: list[PlannedOrder]
    operations: list[PlannedOperation]
    steps: dict[str, list[str]]
    overtaking: bool
    then: list[str] | None
    safety_margin: float
    last: dict[str, str]
    down: list[Downtime]
    as_before: Figures | None
    followed: bool
    finished: list[str]
    changes: list[Change]
    frozen_until: datetime | None

    def __repr__(self) -> str:
        return f"Plan(orders={len(self.orders)}, {self.objective}={self.value}, end='{self.end}')"


def as_json_fields(record: object) -> dict[str, Any]:
    """Return the fields of a plan or of a part of it, with each date in ISO 8601."""
    return {name: _as_json_value(value) for name, value in vars(record).items()}


def _as_json_value(value: object) -> object:
    if isinstance(value, list):
        return [_as_json_value(each) for each in value]
    if isinstance(value, dict):
        return {key: _as_json_value(each) for key, each in value.items()}
    if is_dataclass(value):
        return as_json_fields(value)
    return value.isoformat() if isinstance(value, date) else value
