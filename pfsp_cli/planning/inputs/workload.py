"""Reading and checking all of a plan's input, and stating it as a line in working seconds."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from pfsp_cli.errors import InputError, about, excerpt, note, some
from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.formats.cells.dates import end_of, start_of
from pfsp_cli.line.dispatch import as_before, as_listed
from pfsp_cli.line.exact_timing import Timetable, time_queues
from pfsp_cli.line.goals import Goal, make_goal
from pfsp_cli.line.model import DAY, LAST_TURN, Line, Lot, Machine, WorkOrder
from pfsp_cli.planning.inputs.carry_over import CarryOver
from pfsp_cli.planning.inputs.date_cells import origin_of
from pfsp_cli.planning.inputs.downtime import (
    available_times,
    listed_outages,
)
from pfsp_cli.planning.inputs.durations import parse_duration
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.floor import Floor, read_floor
from pfsp_cli.planning.inputs.line_file import LineFile, TableSource, load_line
from pfsp_cli.planning.inputs.line_setups import LineSetups, read_setups
from pfsp_cli.planning.inputs.lots import FIRST_TURN, LotLabel, LotMaker, in_one_sequence
from pfsp_cli.planning.inputs.named_tables import TableFile, folded, open_table_file
from pfsp_cli.planning.inputs.order_rows import (
    OrderReader,
    OrderRow,
    find_orders,
    parse_lot_size,
    parse_weights,
    products_in,
)
from pfsp_cli.planning.inputs.routing import read_routing
from pfsp_cli.planning.inputs.situation import (
    Situation,
    first_indices,
    start_moment,
)
from pfsp_cli.planning.inputs.working_time import YEARS, Calendar, make_calendar
from pfsp_cli.problem.shops import SHOPS

WEIGHT_DECIMALS = 6
"""A weight is rounded to this many decimals, so that weighted sums stay within their integers."""
MAX_LOTS_TIMES_MACHINES = 10_000_000


@dataclass(frozen=True)
class Workload:
    """All that a plan is made from. It has been checked, so no bad input can follow.

    Attributes:
        name: The name of the export's file.
        line_file: The line file.
        calendar: The calendar.
        floor: How the machines stand at the start.
        line: The machines and the lots, with times in line seconds.
        goal: The criteria of the search.
        orders: The line's orders as the export has them.
        finished: The export's orders that the previous plan has finished.
        labels: The number and the quantity of each of the line's lots.
        families: The name of each of the line's families.
        listed: The timetable of the sheet's own order, behind the work that must come first.
        before: That of the previous plan with the new orders behind it, if there is such a plan.
        skipped_rows: How many rows the line file has left out.
        inputs: The files that were read, except the previous plan, which may be overwritten.
    """

    name: str
    line_file: LineFile
    calendar: Calendar
    floor: Floor
    line: Line
    goal: Goal
    orders: list[OrderRow]
    finished: list[OrderRow]
    labels: list[LotLabel]
    families: list[str]
    listed: Timetable
    before: Timetable | None
    skipped_rows: int
    inputs: list[Path]

    @property
    def baseline(self) -> Timetable:
        """The timetable to beat."""
        return self.before or self.listed

    @property
    def margin_in_unit(self) -> float:
        """The safety margin before a due date, in the line file's unit."""
        return self.line.margin / SECONDS_IN[self.line_file.unit]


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
        line_file = load_line(line_path)
        origin_of(line_file)  # This checks the origin.
        with about("orders.weight"):
            weights = parse_weights(line_file)
        with about("lot"):
            lot_size = parse_lot_size(line_file)
        with about("margin"):
            margin = parse_duration(line_file.margin, line_file)
    start = start_moment(line_file, situation.start)
    with about(line_path):
        calendar = make_calendar(line_file, start)
    files, faults = _Files(orders_path, line_path), Faults()
    floor = read_floor(
        line_file, calendar, situation, listed_outages(line_file, files.open, faults)
    )

    table, skipped_rows = find_orders(files.open(), line_file)
    routing = None
    if source := line_file.times:
        products = products_in(table, line_file.orders)
        routing = read_routing(files.open(source), source, line_file, products, faults)
    rows = OrderReader(table, line_file, calendar, routing, weights, lot_size).read(faults)
    _check_size(rows, line_file, table.place)
    setups = read_setups(line_file, files.open, rows, table.place, floor.last, faults)
    faults.raise_if_any()

    if floor.carried:
        _note_changed_quantities(rows, floor.carried)
    machines = _machines(line_file, calendar, floor, setups)
    maker = LotMaker(line_file.stations, machines, calendar.capacity, floor)
    orders, finished, labels, lots = _split(rows, maker, setups, situation.first, table.place)
    line = Line(
        steps=line_file.stations.ranges,
        machines=machines,
        orders=tuple(_work_order(order, calendar) for order in orders),
        lots=tuple(lots if line_file.allows_overtaking else in_one_sequence(lots)),
        allows_overtaking=line_file.allows_overtaking,
        shop=SHOPS[line_file.shop],
        clock=calendar.clock,
        margin=margin,
        working_day=calendar.working_day,
        capacity=calendar.capacity,
    )
    before = time_queues(line, as_before(line)) if floor.carried else None
    return Workload(
        name=orders_path.name,
        line_file=line_file,
        calendar=calendar,
        floor=floor,
        line=line,
        goal=make_goal(line, line_file.aim, line_file.then),
        orders=orders,
        finished=finished,
        labels=labels,
        families=list(setups.names.values()),
        listed=_within_calendar(time_queues(line, as_listed(line)), table.place),
        before=before and _within_calendar(before, table.place),
        skipped_rows=skipped_rows,
        inputs=[line_path, *files.opened],
    )


def _check_size(rows: list[OrderRow], line_file: LineFile, place: str) -> None:
    lots = sum(order.lot_count for order in rows)
    if lots * len(line_file.stations.machines) > MAX_LOTS_TIMES_MACHINES:
        raise InputError(
            f"{place}: lots x machines is over the limit of {MAX_LOTS_TIMES_MACHINES:,}; make the "
            "lots larger, or plan fewer orders"
        )


def _note_changed_quantities(rows: list[OrderRow], carried: CarryOver) -> None:
    """Name the orders that have begun with fewer pieces than they now have."""
    before = {folded(order.order): order.quantity for order in carried.plan.orders}
    grown = [
        excerpt(row.name)
        for row in rows
        if folded(row.name) in carried.begun
        and not row.has_next
        and float(row.quantity or 0) > (before[folded(row.name)] or 0)
    ]
    if grown:
        note(
            f"{some(grown)} had begun with fewer pieces, and work that is done is not planned "
            "again; give the added pieces an order of their own"
        )


def _machines(
    line_file: LineFile, calendar: Calendar, floor: Floor, setups: LineSetups
) -> tuple[Machine, ...]:
    unbroken = line_file.stations.spread((name, True) for name in line_file.unbroken)
    hours = available_times(calendar, [])
    available = available_times(calendar, floor.outages, unbroken)
    return tuple(
        Machine(
            hours=hours[each],
            available=available[each],
            is_unbroken=each in unbroken,
            free_at=calendar.working_time(floor.busy.get(each, calendar.start)),
            changeovers=setups.of_machine.get(each),
            last_family=setups.numbers[folded(floor.last[each].name)]
            if each in floor.last
            else None,
        )
        for each in range(len(hours))
    )


def _split(
    rows: list[OrderRow],
    maker: LotMaker,
    setups: LineSetups,
    first: str | Sequence[str],
    place: str,
) -> tuple[list[OrderRow], list[OrderRow], list[LotLabel], list[Lot]]:
    """Split the orders into lots, and set aside those that a previous plan has finished.

    The orders named in `first` get early turns, which put them in front in every queue.

    Returns:
        The orders that have lots left, the finished orders, each lot's label, and the lots.
    """
    urgent = first_indices(first, [order.name for order in rows])
    turns = {index: FIRST_TURN + turn for turn, index in enumerate(urgent)}
    orders: list[OrderRow] = []
    finished: list[OrderRow] = []
    labels: list[LotLabel] = []
    lots: list[Lot] = []
    faults = Faults()
    for index, order in enumerate(rows):
        with faults.at(place, order.row):
            family = setups.numbers[folded(order.family)]
            its_lots = maker.lots_of(order, len(orders), family, turns.get(index, LAST_TURN))
            (orders if its_lots else finished).append(order)
            labels += its_lots.keys()
            lots += its_lots.values()
    faults.raise_if_any()
    names = ", ".join(excerpt(order.name) for order in finished)
    if not orders:
        raise InputError(f"{place}: by --followed, every order is finished: {names}; add new ones")
    if finished:
        note(f"by --followed, these orders are finished, and are left out: {names}")
    return orders, finished, labels, lots


def _work_order(order: OrderRow, calendar: Calendar) -> WorkOrder:
    release = max(0, calendar.working_time(start_of(order.release or calendar.start)))
    weight = round(order.weight, WEIGHT_DECIMALS)
    if order.due is None:
        return WorkOrder(release, None, weight)
    # The days of lateness are the whole days from `days_from` to the order's end. For a due time,
    # starting half a day early rounds them to the nearest. For a due date, starting one second into
    # that day counts calendar days, and keeps an end at midnight on the day before.
    offset = -DAY // 2 if isinstance(order.due, datetime) else 1
    days_from = calendar.clock_seconds(start_of(order.due)) + offset
    return WorkOrder(release, calendar.working_time(end_of(order.due)), weight, days_from)


def _within_calendar(timetable: Timetable, place: str) -> Timetable:
    if timetable.end > timetable.line.capacity:
        raise InputError(
            f"{place}: the orders take longer than the limit of {YEARS} years; check the "
            "quantities, the times, their unit and the hours"
        )
    return timetable
