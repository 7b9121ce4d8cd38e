"""Reading and checking all of a plan's input, and stating it as a problem in working seconds."""

import os
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, about
from pfsp_cli.planning.date_cells import end_of, start_of
from pfsp_cli.planning.faults import Faults
from pfsp_cli.planning.line_file import Line, TableSource, load_line
from pfsp_cli.planning.line_setups import setup_fields
from pfsp_cli.planning.named_tables import TableFile, folded, open_table_file
from pfsp_cli.planning.order_rows import Order, OrderReader, find_orders, parse_weights
from pfsp_cli.planning.routing import read_routing
from pfsp_cli.planning.situation import (
    Situation,
    busy_until,
    calendar_from,
    first_indices,
    last_families,
)
from pfsp_cli.planning.timing import time_sequence
from pfsp_cli.planning.working_time import YEARS, Calendar
from pfsp_cli.problem import Instance, Problem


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
    calendar = calendar_from(line, line_path, situation.start)
    busy = busy_until(line, calendar, situation.busy)
    last = last_families(line, situation.last)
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
        first=first_indices(situation.first, instance.job_names),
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
