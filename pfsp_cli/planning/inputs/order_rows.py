"""Reading the orders: each row of the export becomes an `OrderRow`, with its route and its lots.

A route is an order's work on each machine. It comes from the routing, which is the table under
`times` in the line file, or without one from the export's own columns. A folded name is one without
regard to letter case and spacing.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property

from pfsp_cli.errors import Fault, InputError, about, excerpt, note, some
from pfsp_cli.formats.cells.amounts import BLANKS, NumberStyle, readings
from pfsp_cli.formats.cells.dates import check_one_order, end_of, start_of
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.planning.inputs.date_cells import DateColumn
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import LineFile, OrderColumns
from pfsp_cli.planning.inputs.machine_work import NO_WORK, Route, TimeColumns, Work, cell_seconds
from pfsp_cli.planning.inputs.named_tables import (
    NamedTable,
    TableFile,
    by_name,
    find_name,
    folded,
    missing_columns,
)
from pfsp_cli.planning.inputs.routing import Routing
from pfsp_cli.planning.inputs.skipped_rows import without_skipped
from pfsp_cli.planning.inputs.unit_signs import check_units, unit_columns
from pfsp_cli.planning.inputs.working_time import YEARS, Calendar

MAX_ORDERS = 10_000
MAX_LOTS = 50_000
MAX_WEIGHT = 10**6
SUMS = "total", "totals", "sum", "subtotal", "grand total"
"""A row with one of these names adds up the others, and is no order."""
SEPARATE_ROUTING = (
    "; if the times are in another table, add `times: {file: FILE, product: HEADING}`"
)
FAMILY_IN_ROUTING = "; if the table of times has that column, move `family` under times"
SKIP_IT = "or leave the row out with orders.skip in the line file"


@dataclass(frozen=True)
class OrderRow:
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
        shown: Its cell in each of the columns that are carried into the lists.
        route: Its work on each machine, which is none where it cannot run or has passed.
        has_next: Whether the export says at which station it goes on.
        lot_size: The most pieces in one of its lots, or None if it is not split.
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
    shown: dict[str, str]
    route: Route
    has_next: bool
    lot_size: Fraction | None

    @property
    def lot_count(self) -> int:
        """The number of its lots."""
        return math.ceil(self.quantity / self.lot_size) if self.quantity and self.lot_size else 1

    @property
    def lots(self) -> list[Fraction | None]:
        """The quantity of each lot, with the rest in the last."""
        if not (self.quantity and self.lot_size):
            return [self.quantity]
        full_lots = self.lot_count - 1
        return [*[self.lot_size] * full_lots, self.quantity - full_lots * self.lot_size]


def find_orders(file: TableFile, line: LineFile) -> tuple[NamedTable, int]:
    """Return the table of the orders to plan, and how many rows the line file has left out of it.

    Raises:
        InputError: A column is missing, or there are no orders or too many.
    """
    columns = line.orders
    naming = [*columns.name, *filter(None, [columns.product_heading, columns.family])]
    others = [columns.quantity, columns.due, columns.release, columns.weight_heading]
    headings = [*naming, *filter(None, [*others, columns.next, columns.lot])]
    time_headings = [] if line.times else line.stations.names
    required = [*headings, *columns.show, *columns.skip]
    table = file.find_likeliest(required, columns.sheet, time_headings)
    if missing := [heading for heading in required if not table.has(heading)]:
        lacks_only_family = line.times and missing == [columns.family]
        raise missing_columns(table, missing, FAMILY_IN_ROUTING if lacks_only_family else "")
    if not line.times:
        time_headings = TimeColumns.find(table, line.stations, {}, SEPARATE_ROUTING).headings
    filled = [
        row for row in table.rows if any(table.text(row, each) for each in headings + time_headings)
    ]
    table = without_skipped(replace(table, rows=filled), columns.skip, "orders", naming)
    if not table.rows:
        cause = "orders.skip leaves out every row" if filled else "no row is under the headings"
        raise InputError(f"{table.place}: there are no orders to plan, as {cause}")
    if len(table.rows) > MAX_ORDERS:
        raise InputError(
            f"{table.place}: {len(table.rows):,} orders is over the limit of {MAX_ORDERS:,}; plan "
            "the nearest ones first"
        )
    if not line.times:
        # The row under the headings is an order here, so it is not searched for units.
        check_units(replace(table, below_headings=[]), time_headings, line.unit, is_rate=None)
    _note_mixed_units(table, columns)
    if not line.dates:  # Day and month must then have the same order throughout a column.
        for heading in filter(None, [columns.due, columns.release]):
            with about(table.place):
                check_one_order(table.cells_under(heading))
    return table, len(filled) - len(table.rows)


def _note_mixed_units(table: NamedTable, columns: OrderColumns) -> None:
    """Note a column such as UoM in which the quantities of one product have several units."""
    for heading in unit_columns(table) if columns.quantity else []:
        units_of = defaultdict(set)
        for row in table.rows:
            if (unit := folded(table.text(row, heading))) and not readings(unit):
                units_of[folded(table.text(row, columns.product_heading))].add(unit)
        if units := next((sorted(each) for each in units_of.values() if len(each) > 1), None):
            note(f"{table.place}: quantities in {some(units)} all count as pieces; use one unit")


def parse_weights(line: LineFile) -> dict[str, Fraction] | None:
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


def parse_lot_size(line: LineFile) -> Fraction | None:
    """Return the line file's own size of a lot, if it has one."""
    if line.lot is None:
        return None
    return _lot_size(line.lot, NumberStyle(line.decimal))


def _lot_size(text: str, style: NumberStyle) -> Fraction:
    if not (size := style.fraction(text, "lot size")):
        raise Fault("a lot of 0 holds nothing", "give its pieces, or leave it out for no lots")
    return size


def products_in(table: NamedTable, columns: OrderColumns) -> list[str]:
    """Return the product of each row, under the name that the line file gives it."""
    renamed = by_name((columns.product.values or {}).items() if columns.product else [])
    cells = table.cells_under(columns.product_heading)
    return [find_name(cell, renamed) or cell for cell in cells]


@dataclass(frozen=True)
class OrderReader:
    """The table of the orders, with all that is needed to read its rows.

    Attributes:
        table: The rows to plan.
        line: The line file.
        calendar: The calendar, within which the dates must be.
        routing: The products' routes, or None if the orders have their own times.
        weights: The weight of each folded word, or None if the weights are numbers.
        lot_size: The size of a lot where an order has none of its own.
    """

    table: NamedTable
    line: LineFile
    calendar: Calendar
    routing: Routing | None
    weights: Mapping[str, Fraction] | None
    lot_size: Fraction | None

    def read(self, faults: Faults) -> list[OrderRow]:
        """Return the orders of the good rows. Each bad row adds to `faults`.

        Raises:
            InputError: There are too many lots.
        """
        table, orders = self.table, []
        row_of: dict[str, Row] = {}
        for row, product in zip(table.rows, products_in(table, self.line.orders), strict=True):
            with faults.at(table.place, row):
                name = table.joined(row, self.line.orders.name)
                if name and row_of.setdefault(folded(name), row) is not row:
                    faults.add(table.place, row, self._repeated(name, row_of[folded(name)]))
                orders.append(self._order(row, name, product))
        if (lots := sum(order.lot_count for order in orders)) > MAX_LOTS:
            raise InputError(
                f"{table.place}: {lots:,} lots is over the limit of {MAX_LOTS:,}; make the lots "
                "larger, or plan fewer orders"
            )
        return orders

    def _repeated(self, name: str, first: Row) -> Fault:
        headings = ", ".join(self.line.orders.name)
        return Fault(
            f"the order {excerpt(name)} is repeated from {first}",
            f"give each row a name of its own, or join columns with `name: [{headings}, HEADING]`",
        )

    def _order(self, row: Row, name: str, product: str) -> OrderRow:
        table, columns = self.table, self.line.orders
        if not name:
            raise Fault("the order has no name", f"fill it in, {SKIP_IT}")
        if folded(name).rstrip(":") in SUMS:
            raise Fault(f"{excerpt(name)} looks like a sum of orders", f"rename it, {SKIP_IT}")
        table.cell(row, columns.product_heading)  # This refuses a formula without a value.
        quantity = self._quantity(row)
        lot_size = table.cell(row, columns.lot)
        return OrderRow(
            row=row,
            name=name,
            product=product,
            family=self._family(row, product),
            quantity=quantity,
            weight=self._weight(row),
            priority=table.cell(row, columns.weight_heading),
            due=self._due(row),
            release=self._release(row),
            shown={heading: str(table.cell(row, heading)) for heading in columns.show},
            route=self._route_ahead(row, product),
            has_next=table.cell(row, columns.next) not in BLANKS,
            lot_size=self.lot_size
            if lot_size in BLANKS
            else _lot_size(lot_size, self._styles["quantity"]),
        )

    def _family(self, row: Row, product: str) -> str:
        if self.line.orders.family:
            return self.table.cell(row, self.line.orders.family)
        return self.routing.families.get(folded(product), product) if self.routing else product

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
        """Return an order's due date, or None if it has none.

        A date beyond the calendar's end only gets a note, as it is never missed. One before the
        calendar's beginning is refused.
        """
        if (text := self.table.cell(row, self.line.orders.due)) in BLANKS:
            return None
        due = self._due_dates.parse(text)
        if self._due_dates.is_at_midnight(text) and self._has_bare_due_dates:
            due = start_of(due).date()
        if self.line.orders.due_time is not None and not isinstance(due, datetime):
            due = datetime.combine(due, self.line.orders.due_time)
        if not self.calendar.covers(end_of(due)):
            if end_of(due) < self.calendar.start:
                raise _out_of_reach(text)
            note(f"the due date {excerpt(text)} is over {YEARS} years away, so it is never missed")
        return due

    def _release(self, row: Row) -> date | None:
        if (text := self.table.cell(row, self.line.orders.release)) in BLANKS:
            return None
        release = self._releases.parse(text)
        if start_of(release) > self.calendar.start and not self.calendar.covers(start_of(release)):
            raise _out_of_reach(text)
        return release

    def _route_ahead(self, row: Row, product: str) -> Route:
        """Return the work that an order has left, by the column that names its next station."""
        route = self._route(row, product)
        if route is None:  # The routing's own fault has been reported.
            return []
        name = self.table.cell(row, self.line.orders.next)
        if name not in BLANKS:
            route = self._from_station(route, name)
        if not any(map(any, route)):
            raise Fault("the order has no time on any machine", f"give it one, {SKIP_IT}")
        return route

    def _from_station(self, route: Route, name: str) -> Route:
        """Return the route without the steps before the named step or machine.

        If a machine is named, the other machines of its step are taken out too.
        """
        stations = self.line.stations
        if not (named := stations.find(name)):
            cure = "name the order's next machine, or leave the cell empty if it has not begun"
            raise Fault(f"the line has no machine {excerpt(name)}", cure)
        step = stations.ranges[stations.step_of[named[0]]]
        if any(any(route[each]) for each in step) and not any(any(route[each]) for each in named):
            raise Fault(f"the order cannot run on {excerpt(name)}", "name its step as the next")
        return [
            work if each >= step.stop or each in named else NO_WORK
            for each, work in enumerate(route)
        ]

    def _route(self, row: Row, product: str) -> Route | None:
        if self.routing is None:
            style, unit = self._styles["time"], self.line.unit
            return self._time_columns.route(
                row, lambda cell, _: Work(cell_seconds(cell, style, unit))
            )
        return self.routing.route_of(product, SKIP_IT)

    @cached_property
    def _time_columns(self) -> TimeColumns:
        return TimeColumns.find(self.table, self.line.stations, {}, SEPARATE_ROUTING)

    @cached_property
    def _due_dates(self) -> DateColumn:
        return DateColumn.under(self.table, self.line.orders.due, self.line)

    @cached_property
    def _releases(self) -> DateColumn:
        return DateColumn.under(self.table, self.line.orders.release, self.line)

    @cached_property
    def _styles(self) -> dict[str, NumberStyle]:
        """How the quantities, the weights and the times are written."""
        table, line, columns = self.table, self.line, self.line.orders
        headings: dict[str, Sequence[str | None]] = {
            "quantity": [columns.quantity, columns.lot],
            "weight": [columns.weight_heading],
            "time": [] if line.times else self._time_columns.headings,
        }
        return {
            noun: table.style_of(table.cells_under(*each), line.decimal, noun == "quantity")
            for noun, each in headings.items()
        }

    @cached_property
    def _has_bare_due_dates(self) -> bool:
        """Whether all due dates are at 00:00, and so are mere dates as databases write them.

        This is only asked once such a date is met, and it tells the user how those are read.
        """
        texts = set(self.table.cells_under(self.line.orders.due)) - set(BLANKS)
        if all(map(self._due_dates.is_at_midnight, texts)):
            note("every due date has the time 00:00, so each is read as the end of its day")
            return True
        note(
            "a due date with the time 00:00 is the start of its day; without a time, it is the end"
        )
        return False


def _out_of_reach(text: str) -> Fault:
    cause = f"{excerpt(text)} is over the limit of {YEARS} years from the plan's start"
    return Fault(cause, "correct it, or leave the cell empty")
