"""Reading the orders: each row of the export becomes an `Order`, with its time on each machine."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from pfsp_cli.errors import Fault, InputError, about, excerpt, note, some
from pfsp_cli.formats.cells.amounts import BLANKS, NumberStyle, readings
from pfsp_cli.formats.cells.dates import check_one_order, end_of, parse_date, start_of
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import Line, OrderColumns
from pfsp_cli.planning.inputs.named_tables import NamedTable, TableFile, find_name, folded
from pfsp_cli.planning.inputs.routing import Route, Work, cell_seconds
from pfsp_cli.planning.inputs.unit_signs import check_units, unit_columns
from pfsp_cli.planning.inputs.working_time import YEARS, Calendar

MAX_ORDERS = 10_000
MAX_WEIGHT = 10**6
SUMS = "total", "totals", "sum", "subtotal", "grand total"
"""A row with one of these names adds up the others, and is no order."""
SKIP_IT = "or leave the row out with orders.skip in the line file"


@dataclass(frozen=True)
class Order:
    """An order as the export has it. What the line file names no column for is "" or None.

    Attributes:
        row: Its row in the export.
        name: Its name.
        product: Its product.
        family: Its family, which decides the changeovers. By default that is the product.
        quantity: Its number of pieces.
        weight: Its weight, which is 1 by default.
        priority: The cell that gives its weight, as it is written.
        due: Its due date. A date without a time means the end of that day.
        release: Its earliest start. A date without a time means the start of that day.
        seconds: Its time on each machine, which is 0 where it skips the machine or has passed it.
    """

    row: Row
    name: str
    product: str
    family: str
    quantity: Fraction | None
    weight: Fraction
    priority: str
    due: date | None
    release: date | None
    seconds: tuple[int, ...]


def find_orders(file: TableFile, line: Line) -> tuple[NamedTable, int]:
    """Return the table of the orders to plan, and how many rows the line file has left out of it.

    Raises:
        InputError: A column is missing, or there are no orders or too many.
    """
    columns = line.orders
    weight = columns.weight.column if columns.weight else None
    named = [columns.product, columns.quantity, columns.due, columns.release, columns.family]
    named += [weight, columns.next]
    headings = [columns.name, *filter(None, named), *([] if line.times else line.machines)]
    table = file.find([*headings, *columns.skip], columns.sheet)
    filled = [row for row in table.rows if any(table.text(row, each) for each in headings)]
    rows = filled
    for heading in columns.skip:
        rows = _without_skipped(replace(table, rows=rows), heading, columns)
    if not rows:
        cause = "orders.skip leaves out every row" if filled else "no row is under the headings"
        raise InputError(f"{table.place}: there are no orders to plan, as {cause}")
    if len(rows) > MAX_ORDERS:
        raise InputError(
            f"{table.place}: {len(rows):,} orders is over the limit of {MAX_ORDERS:,}; plan the "
            "nearest ones first"
        )
    table = replace(table, rows=rows)
    if not line.times:
        check_units(replace(table, below_headings=[]), line.machines, line.unit, is_rate=None)
    _note_mixed_units(table, columns)
    for heading in [] if line.dates else filter(None, [columns.due, columns.release]):
        with about(table.place):
            check_one_order(table.cells_under(heading))
    return table, len(filled) - len(rows)


def _without_skipped(table: NamedTable, heading: str, columns: OrderColumns) -> list[Row]:
    """Return the rows that have none of the values which `orders.skip` gives for this heading."""
    values = columns.skip[heading]
    if isinstance(values, str):
        is_one_value = folded(values) in map(folded, table.cells_under(heading))
        values = [values] if is_one_value else values.split(",")
        if len(values) > 1:
            note(f"orders.skip leaves out each of {some(values)}; write a list in [ ] to be sure")
    words = dict.fromkeys(map(folded, values), True)
    naming = {folded(each or "") for each in (columns.name, columns.product, columns.family)}
    numbers = [] if folded(heading) in naming else [_numbers_in(value) for value in values]
    faults = Faults()
    rows = []
    for row in table.rows:
        with faults.at(table.place, row):
            cell = table.cell(row, heading)
            if not (find_name(cell, words) or (readings(cell) and _numbers_in(cell) in numbers)):
                rows.append(row)
    faults.raise_if_any()
    return rows


def _numbers_in(cell: str) -> set[Decimal]:
    return set(readings(cell).values())


def _note_mixed_units(table: NamedTable, columns: OrderColumns) -> None:
    """Note a column such as UoM in which the quantities of one product have several units."""
    for heading in unit_columns(table) if columns.quantity else []:
        units_of = defaultdict(set)
        for row in table.rows:
            if (unit := folded(table.text(row, heading))) and not readings(unit):
                units_of[folded(table.text(row, columns.product))].add(unit)
        if units := next((sorted(each) for each in units_of.values() if len(each) > 1), None):
            note(f"{table.place}: quantities in {some(units)} all count as pieces; use one unit")


def parse_weights(line: Line) -> dict[str, Fraction] | None:
    """Return the weight of each folded word in the line file, or None if it has no words."""
    if not line.orders.weight or line.orders.weight.values is None:
        return None
    style = NumberStyle(line.decimal, trusted_marks=("point",))
    words = line.orders.weight.values.items()
    return {folded(word): _checked_weight(style.fraction(text, "weight")) for word, text in words}


def _checked_weight(weight: Fraction) -> Fraction:
    if weight > MAX_WEIGHT:
        raise Fault(f"a weight is over the limit of {MAX_WEIGHT:,}", "use smaller weights")
    return weight


@dataclass(frozen=True)
class OrderReader:
    """The table of the orders, with all that is needed to read its rows.

    Attributes:
        table: The rows to plan.
        line: The line file.
        calendar: The calendar, within which the dates must be.
        routes: Each folded product's route, or None if the orders have their own times.
        weights: The weight of each folded word, or None if the weights are numbers.
    """

    table: NamedTable
    line: Line
    calendar: Calendar
    routes: Mapping[str, Route | None] | None
    weights: Mapping[str, Fraction] | None

    def read(self, faults: Faults) -> list[Order]:
        """Return the orders of the good rows. Each bad row adds to `faults`."""
        orders = []
        row_of: dict[str, Row] = {}
        for row in self.table.rows:
            name = self.table.text(row, self.line.orders.name)
            if name and row_of.setdefault(folded(name), row) is not row:
                cause = f"the order {excerpt(name)} is repeated from {row_of[folded(name)]}"
                faults.add(self.table.place, row, Fault(cause, "give each row a name of its own"))
            with faults.at(self.table.place, row):
                orders.append(self._order(row))
        return orders

    def _order(self, row: Row) -> Order:
        table, columns = self.table, self.line.orders
        name = table.cell(row, columns.name)
        if not name:
            raise Fault("the order has no name", f"fill it in, {SKIP_IT}")
        if folded(name).rstrip(":") in SUMS:
            raise Fault(f"{excerpt(name)} looks like a sum of orders", f"rename it, {SKIP_IT}")
        quantity = self._quantity(row)
        return Order(
            row=row,
            name=name,
            product=table.cell(row, columns.product),
            family=table.cell(row, columns.family or columns.product),
            quantity=quantity,
            weight=self._weight(row),
            priority=table.cell(row, columns.weight.column if columns.weight else None),
            due=self._due(row),
            release=self._release(row),
            seconds=self._seconds(row, quantity or 1),
        )

    def _quantity(self, row: Row) -> Fraction | None:
        if not (heading := self.line.orders.quantity):
            return None
        quantity = self._styles["quantity"].fraction(self.table.cell(row, heading), "quantity")
        if not quantity:
            raise Fault("the quantity is 0", f"correct it, {SKIP_IT}")
        return quantity

    def _weight(self, row: Row) -> Fraction:
        if not self.line.orders.weight:
            return Fraction(1)
        text = self.table.cell(row, self.line.orders.weight.column)
        if self.weights is None:
            return _checked_weight(self._styles["weight"].fraction(text, "weight"))
        if (weight := find_name(text, self.weights)) is None:
            cure = 'add it to orders.weight.values in the line file, where "" is an empty cell'
            raise Fault(f"{excerpt(text)} has no weight", cure)
        return weight

    def _due(self, row: Row) -> date | None:
        if not (text := self._date_text(row, self.line.orders.due)):
            return None
        due = parse_date(text, self.line.dates)
        if self._is_at_midnight(text) and self._has_bare_due_dates:
            due = start_of(due).date()
        if not self.calendar.covers(end_of(due)):
            if end_of(due) < self.calendar.start:
                raise _out_of_reach(text)
            note(f"the due date {excerpt(text)} is over {YEARS} years away, so it is never missed")
        return due

    def _release(self, row: Row) -> date | None:
        if not (text := self._date_text(row, self.line.orders.release)):
            return None
        release = parse_date(text, self.line.dates)
        if start_of(release) > self.calendar.start and not self.calendar.covers(start_of(release)):
            raise _out_of_reach(text)
        return release

    def _date_text(self, row: Row, heading: str | None) -> str:
        text = self.table.cell(row, heading)
        return "" if text in BLANKS else text

    def _seconds(self, row: Row, quantity: Fraction | int) -> tuple[int, ...]:
        route = self._route(row)
        if route is None:  # The routing's own fault has been reported.
            return ()
        passed = self._machines_passed(row)
        seconds = (0,) * passed + tuple(work.seconds(quantity) for work in route[passed:])
        if not any(seconds):
            raise Fault("the order has no time on any machine", f"give it one, {SKIP_IT}")
        if sum(seconds) > self.calendar.capacity:
            cause = f"the order takes longer than the limit of {YEARS} years"
            raise Fault(cause, "check its quantity, the times and their unit")
        return seconds

    def _machines_passed(self, row: Row) -> int:
        """Return how many machines lie before the one at which the order goes on."""
        if (machine := self.table.cell(row, self.line.orders.next)) in BLANKS:
            return 0
        machines = [folded(each) for each in self.line.machines]
        if folded(machine) not in machines:
            cure = "name the order's next machine, or leave the cell empty if it has not begun"
            raise Fault(f"the line has no machine {excerpt(machine)}", cure)
        return machines.index(folded(machine))

    def _route(self, row: Row) -> Route | None:
        table, line = self.table, self.line
        if self.routes is None:
            cells = [table.cell(row, machine) for machine in line.machines]
            return [Work(cell_seconds(each, self._styles["time"], line.unit)) for each in cells]
        product = table.cell(row, line.orders.product)
        if not product:
            raise Fault("the order has no product", f"fill it in, {SKIP_IT}")
        if folded(product) not in self.routes:
            cause = f"the product {excerpt(product)} has no routing"
            raise Fault(cause, f"add it to the table of times, {SKIP_IT}")
        return self.routes[folded(product)]

    @cached_property
    def _styles(self) -> dict[str, NumberStyle]:
        """How the quantities, the weights and the times are written."""
        table, line, columns = self.table, self.line, self.line.orders
        headings = {
            "quantity": [columns.quantity] if columns.quantity else [],
            "weight": [columns.weight.column] if columns.weight else [],
            "time": [] if line.times else line.machines,
        }
        return {
            noun: table.style_of(table.cells_under(*each), line.decimal, noun == "quantity")
            for noun, each in headings.items()
        }

    def _is_at_midnight(self, text: str) -> bool:
        """Return whether a date has the time of day at which it starts, in any spelling."""
        with suppress(Fault):
            when = parse_date(text, self.line.dates)
            return isinstance(when, datetime) and when.time() == time.min and "24:" not in text
        return False

    @cached_property
    def _has_bare_due_dates(self) -> bool:
        """Whether a due date at midnight is only a date, as databases write them."""
        texts = set(self.table.cells_under(self.line.orders.due)) - set(BLANKS)
        if all(map(self._is_at_midnight, texts)):
            note("every due date has the time 00:00, so each is read as the end of its day")
            return True
        note(
            "a due date with the time 00:00 is the start of its day; without a time, it is the end"
        )
        return False


def _out_of_reach(text: str) -> Fault:
    cause = f"{excerpt(text)} is over the limit of {YEARS} years from the plan's start"
    return Fault(cause, "correct it, or leave the cell empty")
