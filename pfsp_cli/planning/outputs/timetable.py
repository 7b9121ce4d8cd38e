"""A plan as people and programs get it: on the calendar, and in the line file's unit."""

from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.sequencing import Found
from pfsp_cli.planning.timing import Timing, time_sequence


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


@dataclass(frozen=True)
class PlannedOperation:
    """The work on one order at one machine.

    Attributes:
        order: The order's name.
        machine: The machine's name.
        start: When the work starts.
        end: When it ends.
        duration: The working time between the two.
        changeover: The working time of the changeover just before it.
        changeover_start: When that changeover starts, or None if there is none.
        changeover_from: The family from which it changes, or None if there is none.
    """

    order: str
    machine: str
    start: datetime
    end: datetime
    duration: float
    changeover: float
    changeover_start: datetime | None
    changeover_from: str | None


@dataclass(frozen=True)
class Figures:
    """What a sequence of the orders achieves. Working times are in the line file's unit.

    Attributes:
        value: The objective's value.
        sequence: The orders' names.
        end: When the last order is finished.
        late_orders: How many orders miss their due dates.
        tardiness: The sum of the working times by which they miss them.
        changeover: The sum of the changeover times of all machines.
    """

    value: float
    sequence: list[str]
    end: datetime
    late_orders: int
    tardiness: float
    changeover: float


@dataclass(frozen=True, repr=False)
class Plan(Figures):
    """A timetable for each machine, with the `Figures` of its sequence.

    Attributes:
        objective: The name of the objective.
        optimal: Whether no other sequence behind the first orders can have a lower value.
        unit: The unit of all working times: "s", "min" or "h".
        start: When the plan starts.
        machines: The machines' names, in the order of the route.
        busy: When each machine that is not free at the start will be.
        skipped_rows: How many rows of the export the line file has left out.
        as_listed: The figures of the sheet's own order, behind the orders that go first.
        orders: The orders, in the sequence.
        operations: Each order's operations in turn, without the machines that it skips.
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

    def __repr__(self) -> str:
        return f"Plan(orders={len(self.orders)}, {self.objective}={self.value}, end='{self.end}')"


def make_plan(workload: Workload, found: Found) -> Plan:
    """Return the plan of the sequence that was found, or of the sheet's order if that is better."""
    problem, listed = workload.problem, workload.listed
    best = time_sequence(problem, found.sequence)
    is_proven = found.is_proven
    if (listed.cost, listed.end) < (best.cost, best.end):
        best = listed
    elif best.end > workload.calendar.capacity:  # The sheet's order is known to fit.
        best, is_proven = listed, False
    return Plan(
        **vars(_figures(workload, best)),
        objective=problem.objective.name,
        optimal=is_proven,
        unit=workload.unit,
        start=workload.calendar.start,
        machines=list(problem.instance.machine_names),
        busy=workload.busy,
        skipped_rows=workload.skipped_rows,
        as_listed=_figures(workload, listed),
        orders=_orders(workload, best),
        operations=_operations(workload, best),
    )


def as_json_fields(record: object) -> dict[str, Any]:
    """Return the fields of a plan or of a part of it, with each date in ISO 8601."""
    return {name: _as_json_value(value) for name, value in vars(record).items()}


def _as_json_value(value: object) -> object:
    if isinstance(value, list):
        return [_as_json_value(each) for each in value]
    if isinstance(value, dict):
        return {key: _as_json_value(each) for key, each in value.items()}
    if isinstance(value, Figures | PlannedOrder | PlannedOperation):
        return as_json_fields(value)
    return value.isoformat() if isinstance(value, date) else value


def _figures(workload: Workload, timing: Timing) -> Figures:
    problem, unit = workload.problem, workload.unit
    lateness = _lateness(workload, timing)
    return Figures(
        value=_in_unit(Fraction(problem.value_in_units(timing.cost)), unit),
        sequence=[str(workload.orders[job].name) for job in timing.sequence],
        end=workload.calendar.ending_at(timing.end),
        late_orders=sum(map(bool, lateness)),
        tardiness=_in_unit(sum(lateness), unit),
        changeover=_in_unit(int(timing.changeovers.sum()), unit),
    )


def _lateness(workload: Workload, timing: Timing) -> list[int]:
    """Return the working seconds by which the order at each position is late, or 0."""
    due = workload.problem.instance.due
    if due is None:
        return [0] * len(timing.sequence)
    seconds: list[int] = (timing.ends.max(axis=1) - due[timing.sequence]).clip(0).tolist()
    return seconds


def _orders(workload: Workload, timing: Timing) -> list[PlannedOrder]:
    calendar = workload.calendar
    lateness = _lateness(workload, timing)
    planned = []
    for position, job in enumerate(timing.sequence):
        order, ends = workload.orders[job], timing.ends[position]
        planned.append(
            PlannedOrder(
                order=str(order.name),
                product=str(order.product),
                family=str(order.family),
                quantity=None if order.quantity is None else _as_number(order.quantity),
                priority=str(order.priority),
                start=calendar.starting_at(int(timing.starts[position][ends > 0][0])),
                end=calendar.ending_at(int(ends.max())),
                due=order.due,
                lateness=_in_unit(lateness[position], workload.unit),
            )
        )
    return planned


def _operations(workload: Workload, timing: Timing) -> list[PlannedOperation]:
    calendar, instance = workload.calendar, workload.problem.instance
    tables = timing.starts, timing.ends, timing.changeovers, timing.families_before

    def name_of(family: int, machine: str) -> str:
        is_start = family == instance.last_family
        return workload.last[machine] if is_start else instance.family_names[family]

    operations = []
    for position, job in enumerate(timing.sequence):
        rows = zip(
            instance.machine_names, *(each[position].tolist() for each in tables), strict=True
        )
        operations += [
            PlannedOperation(
                order=instance.job_names[job],
                machine=machine,
                start=calendar.starting_at(start),
                end=calendar.ending_at(end),
                duration=_in_unit(end - start, workload.unit),
                changeover=_in_unit(changeover, workload.unit),
                changeover_start=calendar.starting_at(start - changeover) if changeover else None,
                changeover_from=name_of(family, machine) if changeover else None,
            )
            for machine, start, end, changeover, family in rows
            if end
        ]
    return operations


def _in_unit(seconds: Fraction | int, unit: str) -> float:
    return _as_number(Fraction(seconds, SECONDS_IN[unit]))


def _as_number(value: Fraction) -> float:
    """Return a whole number as an int, so that no output shows it with a decimal point."""
    return value.numerator if value.denominator == 1 else float(value)
