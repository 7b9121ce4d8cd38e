"""Reading and checking all of a plan's input, and stating it as a problem in working seconds."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, about, choose, excerpt, unknown
from pfsp_cli.planning.date_cells import end_of, parse_date, start_of
from pfsp_cli.planning.faults import Faults
from pfsp_cli.planning.hours import parse_closed, parse_hours
from pfsp_cli.planning.line_file import Line, TableSource, load_line
from pfsp_cli.planning.line_setups import setup_fields
from pfsp_cli.planning.named_tables import TableFile, folded, open_table_file
from pfsp_cli.planning.order_rows import Order, OrderReader, find_orders, parse_weights
from pfsp_cli.planning.routing import read_routing
from pfsp_cli.planning.timing import time_sequence
from pfsp_cli.planning.working_time import YEARS, Calendar, make_calendar
from pfsp_cli.problem import Instance, Problem

START_YEARS = range(1950, 2200)
"""A plan starts in one of these years."""


@dataclass(frozen=True)
class Situation:
    """How the line stands when a plan starts. A moment is text, a date or a datetime.

    Attributes:
        start: When the plan starts, or None for now.
        busy: Pairs of a machine and the moment before which it is not free.
        last: What ran last: a family for all machines, and MACHINE=FAMILY for single ones.
        first: The names of the orders that go first, in this order, or one text with commas.
    """

    start: str | date | None = None
    busy: Sequence[tuple[str, str | date]] = ()
    last: Sequence[str] = ()
    first: str | Sequence[str] = ()


@dataclass(frozen=True)
class Workload:
    """All that a plan is made from. It has been checked, so no bad input can follow.

    Attributes:
        problem: The orders as jobs, in the order of the sheet, with times in working seconds.
        orders: The same orders as the export has them.
        first: The indices of the orders that go first.
        unit: The unit of the results: "s", "min" or "h".
        calendar: The line's calendar.
        busy: When each machine that is not free at the start will be.
        last: The family that each machine ran last, where that is known.
        skipped_rows: How many rows the line file has left out.
        inputs: The files that were read.
    """

    problem: Problem
    orders: list[Order]
    first: list[int]
    unit: str
    calendar: Calendar
    busy: dict[str, datetime]
    last: dict[str, str]
    skipped_rows: int
    inputs: list[Path]

    @property
    def others(self) -> list[int]:
        """The indices of the orders that do not go first, in the order of the sheet."""
        return sorted(set(range(len(self.orders))) - set(self.first))


@dataclass(frozen=True)
class _Files:
    """The files of one plan, each of which is read once."""

    orders: Path
    line: Path
    opened: dict[Path, TableFile] = field(default_factory=dict)

    def open(self, source: TableSource | None = None) -> TableFile:
        """Return the file of a table in the line file, or by default that of the orders."""
        path = self.orders
        if source and source.file:
            path = self.line.parent / os.path.expanduser(source.file)  # noqa: PTH111
        if path not in self.opened:
            self.opened[path] = open_table_file(path)
        return self.opened[path]


def read_workload(orders_path: Path, line_path: Path, situation: Situation) -> Workload:
    """Read the orders, the line file and the tables that it names.

    Raises:
        InputError: A file, a row or the situation is bad, or is over a limit.
    """
    with about(line_path):
        if not os.path.exists(line_path):  # noqa: PTH110 - Path.exists raises on a long name.
            raise InputError("no such line file; `pfsp plan ORDERS --init` writes a draft")
        line = load_line(line_path)
        with about("orders.weight"):
            weights = parse_weights(line)
    calendar = _calendar(line, line_path, situation.start)
    busy = _busy_until(line, calendar, situation.busy)
    last = _last_families(line, situation.last)
    files = _Files(orders_path, line_path)
    table, skipped_rows = find_orders(files.open(), line)

    faults = Faults()
    routes = None
    if line.times:
        products = {folded(table.text(row, line.orders.product)) for row in table.rows}
        routes = read_routing(files.open(line.times), line.times, line, products, faults)
    orders = OrderReader(table, line, calendar, routes, weights).read(faults)
    changeovers = setup_fields(line, files.open, orders, table.place, last, faults)
    faults.raise_if_any()

    ready = [calendar.working_time(busy.get(each, calendar.start)) for each in line.machines]
    instance = replace(_instance(orders, line, calendar), ready=np.array(ready), **changeovers)
    workload = Workload(
        problem=Problem.of(
            replace(instance, name=orders_path.name), line.shop, line.objective_name
        ),
        orders=orders,
        first=_indices_of(situation.first, instance.job_names),
        unit=line.unit,
        calendar=calendar,
        busy=busy,
        last=last,
        skipped_rows=skipped_rows,
        inputs=[line_path, *files.opened],
    )
    if time_sequence(workload.problem, workload.first + workload.others).end > calendar.capacity:
        raise InputError(
            f"{table.place}: the orders take longer than the limit of {YEARS} years; check the "
            "quantities, the times, their unit and the hours"
        )
    return workload


def _calendar(line: Line, line_path: Path, start: str | date | None) -> Calendar:
    if start is None:
        moment = datetime.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
    else:
        with about("--from"):
            moment = _moment(start, line)
            if moment.year not in START_YEARS:
                raise InputError(f"a plan cannot start in the year {moment.year}; correct it")
    with about(f"{line_path}: hours"):
        shifts = parse_hours(line.hours)
    with about(f"{line_path}: closed"):
        return make_calendar(moment, shifts, parse_closed(line.closed, line.dates))


def _moment(when: str | date, line: Line) -> datetime:
    """Return a moment in whole seconds. A date without a time means the start of that day."""
    return start_of(parse_date(str(when), line.dates))


def _busy_until(
    line: Line, calendar: Calendar, busy: Sequence[tuple[str, str | date]]
) -> dict[str, datetime]:
    """Return when each busy machine is free. A time without a date is on the day of the start."""
    free: dict[str, datetime] = {}
    with about("--busy"):
        for name, until in busy:
            machine = choose("machine", name, line.machines)
            if machine in free:
                raise InputError(f"{excerpt(machine)} is given twice; give its later time only")
            is_time_of_day = re.fullmatch(r"\s*\d\d?:\d\d\s*", str(until))
            moment = _moment(f"{calendar.start.date()} {until}" if is_time_of_day else until, line)
            if is_time_of_day and moment < calendar.start:
                raise InputError(f"{excerpt(until)} is before the start; give its date too")
            if moment > calendar.start and not calendar.covers(moment):
                raise InputError(f"{excerpt(until)} is over the limit of {YEARS} years; correct it")
            free[machine] = moment
    return {machine: moment for machine, moment in free.items() if moment > calendar.start}


def _instance(orders: list[Order], line: Line, calendar: Calendar) -> Instance:
    """Return the orders as an instance in working seconds, on a line that is free and clean."""
    due: Any = [order.due and calendar.working_time(end_of(order.due)) for order in orders]
    releases = [start_of(order.release or calendar.start) for order in orders]
    weights: Any = [round(Decimal(float(order.weight)), 6) for order in orders]
    return Instance(
        np.array([order.seconds for order in orders]),
        job_names=tuple(order.name for order in orders),
        machine_names=tuple(line.machines),
        due=due if line.orders.due else None,
        weights=weights,
        release=np.array([max(0, calendar.working_time(each)) for each in releases]),
    )


def _last_families(line: Line, last: Sequence[str]) -> dict[str, str]:
    """Return the family that each machine ran last. MACHINE=FAMILY overrules a plain family."""
    for_all, of_machine = [], {}
    with about("--last"):
        for text in last:
            name, equals, family = (part.strip() for part in text.rpartition("="))
            if not family:
                raise InputError(f"{excerpt(text)} names no family; give FAMILY or MACHINE=FAMILY")
            if not equals:
                for_all.append(family)
            elif (machine := choose("machine", name, line.machines)) in of_machine:
                raise InputError(f"{excerpt(machine)} is given twice; give its last family only")
            else:
                of_machine[machine] = family
        if len(for_all) > 1:
            raise InputError("give one family for all machines, or MACHINE=FAMILY for each")
    return {machine: family for family in for_all for machine in line.machines} | of_machine


def _indices_of(first: str | Sequence[str], names: tuple[str, ...]) -> list[int]:
    """Return the indices of the orders that go first. A name may be in another letter case."""
    if isinstance(first, str):
        first = [first] if first in names else [each for each in first.split(",") if each.strip()]
    index_of = {folded(name): index for index, name in enumerate(names)}
    indices: dict[int, None] = {}
    with about("--first"):
        for name in map(str, first):
            if (index := index_of.get(folded(name))) is None:
                raise unknown("order", name.strip(), names)
            if index in indices:
                raise InputError(f"{excerpt(name)} is given twice; name each order once")
            indices[index] = None
    return list(indices)
