"""Reading and checking all of a plan's input, and stating it as a problem in working seconds."""

import os
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, about
from pfsp_cli.formats.cells.dates import end_of, start_of
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import Line, TableSource, load_line
from pfsp_cli.planning.inputs.line_setups import setup_fields
from pfsp_cli.planning.inputs.named_tables import TableFile, open_table_file
from pfsp_cli.planning.inputs.order_rows import Order, OrderReader, find_orders, parse_weights
from pfsp_cli.planning.inputs.routing import read_routing
from pfsp_cli.planning.inputs.situation import (
    Situation,
    busy_until,
    calendar_from,
    first_indices,
    last_families,
)
from pfsp_cli.planning.inputs.working_time import YEARS, Calendar
from pfsp_cli.planning.timing import Timing, time_sequence
from pfsp_cli.problem import Instance, Problem

WEIGHT_DECIMALS = 6
"""A weight is rounded to this many decimals, so that weighted sums stay within their integers."""


@dataclass(frozen=True)
class Workload:
    """All that a plan is made from. It has been checked, so no bad input can follow.

    Attributes:
        problem: The orders as jobs, in the order of the sheet, with times in working seconds.
        orders: The same orders as the export has them.
        first: The indices of the orders that go first.
        listed: The times of the sheet's own order, behind the orders that go first.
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
    listed: Timing
    unit: str
    calendar: Calendar
    busy: dict[str, datetime]
    last: dict[str, str]
    skipped_rows: int
    inputs: list[Path]

    @property
    def others(self) -> list[int]:
        """The indices of the orders that do not go first, in the order of the sheet."""
        return self.listed.sequence[len(self.first) :]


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
        products = table.cells_under(line.orders.product)
        routes = read_routing(files.open(line.times), line.times, line, products, faults)
    orders = OrderReader(table, line, calendar, routes, weights).read(faults)
    changeovers = setup_fields(line, files.open, orders, table.place, last, faults)
    faults.raise_if_any()

    instance = _instance(orders_path.name, orders, line, calendar, busy, changeovers)
    problem = Problem.of(instance, line.shop, line.objective_name)
    first = first_indices(situation.first, [order.name for order in orders])
    others = sorted(set(range(len(orders))) - set(first))
    listed = time_sequence(problem, first + others)
    if listed.end > calendar.capacity:
        raise InputError(
            f"{table.place}: the orders take longer than the limit of {YEARS} years; check the "
            "quantities, the times, their unit and the hours"
        )
    return Workload(
        problem=problem,
        orders=orders,
        first=first,
        listed=listed,
        unit=line.unit,
        calendar=calendar,
        busy=busy,
        last=last,
        skipped_rows=skipped_rows,
        inputs=[line_path, *files.opened],
    )


def _instance(
    name: str,
    orders: list[Order],
    line: Line,
    calendar: Calendar,
    busy: dict[str, datetime],
    changeovers: dict[str, Any],
) -> Instance:
    """Return the orders as an instance in working seconds, with `changeovers` as further fields."""
    ready = [calendar.working_time(busy.get(each, calendar.start)) for each in line.machines]
    due: Any = [order.due and calendar.working_time(end_of(order.due)) for order in orders]
    releases = [start_of(order.release or calendar.start) for order in orders]
    weights: Any = [round(Decimal(float(order.weight)), WEIGHT_DECIMALS) for order in orders]
    return Instance(
        np.array([order.seconds for order in orders]),
        name=name,
        job_names=tuple(order.name for order in orders),
        machine_names=tuple(line.machines),
        due=due if line.orders.due else None,
        weights=weights,
        release=np.array([max(0, calendar.working_time(each)) for each in releases]),
        ready=np.array(ready),
        **changeovers,
    )
