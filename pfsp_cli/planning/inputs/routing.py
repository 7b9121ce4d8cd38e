"""The routing: how long each product takes on each machine.

Its table has either a column for each machine, or a row for each operation. Only the second form
has `source.time`. A route is one product's work on each machine, and a folded name is one without
regard to letter case and spacing.
"""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from pfsp_cli.errors import Fault, excerpt, nearest, note
from pfsp_cli.formats.cells.amounts import BLANKS, NumberStyle
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.spelling import split_words
from pfsp_cli.formats.words.unit_words import units_named_in
from pfsp_cli.formats.words.vocabulary import NAME, STEP
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import LineFile, RoutingSource
from pfsp_cli.planning.inputs.machine_work import (
    NO_WORK,
    Route,
    TimeColumns,
    Work,
    cell_seconds,
    joined_route,
)
from pfsp_cli.planning.inputs.named_tables import NamedTable, TableFile, by_name, find_name, folded
from pfsp_cli.planning.inputs.skipped_rows import without_skipped
from pfsp_cli.planning.inputs.unit_signs import check_units

EVERY_PRODUCT = ""
"""This is the one product of a routing that has no column of products."""
OTHER_SHAPES = (
    "; under times, give a machine's heading as `columns: {MACHINE: HEADING}`, or if each "
    "operation has a row, add `machine: HEADING, time: HEADING`"
)
NAME_THE_PRODUCT = "if the products differ, name their column as `product: HEADING` under times"
SEPARATORS = "|;,/+"
"""A cell that lists several products probably has one of these between them."""


@dataclass(frozen=True)
class Routing:
    """The routes of the ordered products.

    Attributes:
        routes: The route of each folded product, or None if its rows are bad.
        listed: The cells of the routing's column of products, or None if it has no such column.
        families: The family of each folded product, if the routing has a column of those.
    """

    routes: dict[str, Route | None]
    listed: list[str] | None
    families: dict[str, str]

    def route_of(self, product: str, other_cure: str) -> Route | None:
        """Return a product's route, or raise a Fault whose cure ends with `other_cure`."""
        if self.listed is None:
            return self.routes[EVERY_PRODUCT]
        if not product:
            raise Fault("the order has no product", f"fill it in, {other_cure}")
        if folded(product) not in self.routes:
            cure = f"add it to the table of times, {other_cure}{self._advice(product, self.listed)}"
            raise Fault(f"the product {excerpt(product)} has no routing", cure)
        return self.routes[folded(product)]

    def _advice(self, product: str, listed: list[str]) -> str:
        """Return a hint for a product that has no routing, or "" if there is none.

        The product may stand with others in one of the `listed` cells, or under a similar name.
        """
        for mark in SEPARATORS:
            if any(
                folded(product) in map(folded, cell.split(mark)) for cell in listed if mark in cell
            ):
                return f'; if a cell there lists several, add `separator: "{mark}"` under times'
        if nearest(product, listed) or any(
            cell and folded(cell) in folded(product) for cell in listed
        ):
            return (
                "; if it has another name there, write `product: {column: HEADING, values: "
                "{NAME HERE: NAME THERE}}` under orders"
            )
        return ""


def read_routing(
    file: TableFile,
    source: RoutingSource,
    line: LineFile,
    products: Collection[str],
    faults: Faults,
) -> Routing:
    """Return the routes of these products. Bad rows add to `faults`; others' rows are ignored."""
    whole, columns = _find_table(file, source, line)
    table = without_skipped(whole, source.skip, "times", _naming_headings(source))
    rows_of = _rows_by_product(table, source, products)
    used = replace(table, rows=[row for rows in rows_of.values() for row in rows])
    of_times = columns.headings if columns else list(filter(None, [source.time, source.setup]))
    _check_units(used, source, line, of_times)
    style = table.style_of(table.cells_under(*of_times), line.decimal, bool(source.rate))
    reader = _RouteReader(table, columns, source, line, style, faults)
    # A product all of whose rows are skipped is gone through too, so that this is reported.
    routes = {
        product: reader.route(rows_of.get(product, []), with_skipped)
        for product, with_skipped in _rows_by_product(whole, source, products).items()
    }
    if not source.product:
        return Routing({EVERY_PRODUCT: [NO_WORK] * len(line.stations.machines)} | routes, None, {})
    families = {product: reader.family(rows) for product, rows in rows_of.items() if source.family}
    return Routing(routes, list(dict.fromkeys(table.cells_under(source.product))), families)


def _naming_headings(source: RoutingSource) -> list[str]:
    return [*filter(None, [source.product, source.family]), *(source.machine or [])]


def _find_table(
    file: TableFile, source: RoutingSource, line: LineFile
) -> tuple[NamedTable, TimeColumns | None]:
    """Return the rows that have something to read, and the machines' columns if they have any."""
    amounts = filter(None, [source.time, source.setup, source.batch, *source.columns.values()])
    named = [*_naming_headings(source), *amounts]
    table = file.find(
        [*named, *source.skip], source.sheet, [] if source.time else line.stations.names
    )
    _note_unnamed_batches(table, named)
    columns = None
    if not source.time:
        columns = TimeColumns.find(table, line.stations, source.columns, OTHER_SHAPES)
        named += columns.headings
    rows = [row for row in table.rows if any(table.text(row, heading) for heading in named)]
    return replace(table, rows=rows), columns


def _check_units(
    table: NamedTable, source: RoutingSource, line: LineFile, of_times: list[str]
) -> None:
    """Point out headings that name another unit than the one in which their times are read.

    Times for a piece have the table's unit. Fixed times, which count once for each lot, have
    `setup_unit`. Both default to the line's unit.
    """
    heading_of = {folded(name): heading for name, heading in source.columns.items()}
    of_fixed = [heading_of.get(folded(name), name) for name in source.fixed]
    of_fixed += filter(None, [source.setup])
    of_pieces = [each for each in of_times if folded(each) not in map(folded, of_fixed)]
    check_units(table, of_pieces, source.unit or line.unit, source.rate)
    unit = source.setup_unit or line.unit
    for heading in of_fixed:
        for other in units_named_in(heading) - {unit}:
            note(
                f"{table.place}: {excerpt(heading)} is read in {unit}; if that is wrong, add "
                f"`setup_unit: {other}` under times"
            )


def _rows_by_product(
    table: NamedTable, source: RoutingSource, products: Collection[str]
) -> dict[str, list[Row]]:
    """Return the rows of each of these products that has any, by its folded name.

    With a separator, a cell such as "A;B" gives its row to both products.
    """
    if not source.product:
        return {EVERY_PRODUCT: table.rows} if table.rows else {}
    keys = by_name((product, folded(product)) for product in products)
    rows_of = defaultdict(list)
    for row in table.rows:
        cell = table.text(row, source.product)
        is_list = source.separator and source.separator in cell
        names = cell.split(source.separator) if is_list else [cell]
        for product in dict.fromkeys(find_name(name, keys) for name in names):
            if product:
                rows_of[product].append(row)
    return rows_of


def _note_unnamed_batches(table: NamedTable, named: list[str]) -> None:
    """Point out a column "Batch size" that the line file does not use."""
    for heading in table.header.cells:
        if split_words(heading) == ("batch", "size") and folded(heading) not in map(folded, named):
            note(
                f"{table.place}: if a time is for a whole batch, add `batch: {heading}` under times"
            )


@dataclass(frozen=True)
class _RouteReader:
    """The routing's table, with all that is needed to read one product's rows in it."""

    table: NamedTable
    columns: TimeColumns | None
    source: RoutingSource
    line: LineFile
    style: NumberStyle
    faults: Faults

    def route(self, rows: list[Row], with_skipped: list[Row]) -> Route | None:
        """Return a product's route from its rows, given also those that `skip` has left out."""
        if len(rows) < len(with_skipped) and self._has_lost_a_step(rows, with_skipped):
            return None
        return (
            self._from_columns(rows, self.columns) if self.columns else self._from_operations(rows)
        )

    def family(self, rows: list[Row]) -> str:
        """Return the family that a product's rows give it. Some of them may leave it empty."""
        cells = ((self.table.text(row, self.source.family), row) for row in rows)
        (family, first), *others = [each for each in cells if each[0]] or [("", rows[0])]
        for other, row in others:
            if folded(other) != folded(family):
                cause = f"{self._product(row)} has another family in {first}"
                self.faults.add(self.table.place, row, Fault(cause, "give a product one family"))
        return family

    def _has_lost_a_step(self, rows: list[Row], with_skipped: list[Row]) -> bool:
        """Return whether `skip` has taken all of a product's rows, or all those of one step.

        The product would then skip that step unnoticed, so each such row is reported as a fault.
        """
        kept_steps = {self._step_name(row) for row in rows}
        if rows:
            kept_steps.add("")  # A skipped row may be of a machine that is on another line.
        lost = [row for row in with_skipped if self._step_name(row) not in kept_steps]
        for row in lost:
            at_step = f" at {excerpt(self._step_name(row))}" if self._step_name(row) else ""
            cause = f"skip leaves {self._product(row)} no machine{at_step}"
            self.faults.add(
                self.table.place, row, Fault(cause, "keep one of these rows, or delete them all")
            )
        return bool(lost)

    def _from_columns(self, rows: list[Row], columns: TimeColumns) -> Route | None:
        """Return a product's route from its one row, which has a column for each machine."""
        first, *others = rows
        cure = "give each product one row" if self.source.product else NAME_THE_PRODUCT
        for row in others:
            self.faults.add(
                self.table.place, row, Fault(f"{self._product(row)} is on {first} too", cure)
            )
        with self.faults.at(self.table.place, first):
            return columns.route(first, self._work_in_column)
        return None

    def _work_in_column(self, cell: str, station: str) -> Work:
        find = self.line.stations.find
        # A step under `fixed` stands for all its machines, but a machine not for its step.
        is_fixed = any(set(find(station)) <= set(find(name)) for name in self.source.fixed)
        if is_fixed:
            return Work(per_lot=self._fixed_seconds(cell))
        return Work(per_piece=self._seconds_for_a_piece(cell))

    def _seconds_for_a_piece(self, cell: str) -> Fraction:
        return cell_seconds(
            cell, self.style, self.source.unit or self.line.unit, bool(self.source.rate)
        )

    def _fixed_seconds(self, cell: str) -> Fraction:
        return cell_seconds(cell, self.style, self.source.setup_unit or self.line.unit)

    def _from_operations(self, rows: list[Row]) -> Route | None:
        """Return a product's route from its rows, or None if they are bad.

        A row names a step or a single machine. A machine's row overrules its step's, and a 0 or a
        dash there forbids the machine. A machine's row without any time is ignored.
        """
        stations = self.line.stations
        of_steps = [NO_WORK] * len(stations.steps)
        own: dict[int, Work] = {}
        row_of: dict[tuple[range, bool], Row] = {}
        steps_with_work = []
        for row in rows:
            with self.faults.at(self.table.place, row):
                name = self._station(row)
                machines, is_own = stations.find(name), stations.is_machine(name)
                if (machines, is_own) in row_of:
                    raise self._repeated(name, row_of[machines, is_own])
                work = self._work(row)
                row_of[machines, is_own] = row
                if not is_own:
                    of_steps[stations.step_of[machines[0]]] = work
                elif any(work) or self.table.cell(row, self.source.time):
                    own[machines[0]] = work
                if any(work):
                    steps_with_work.append((stations.step_of[machines[0]], row))
        are_all_good = len(row_of) == len(rows)
        if are_all_good:
            self._check_steps(sorted(steps_with_work, key=lambda pair: pair[0]))
            with self.faults.at(self.table.place, rows[0]):
                return joined_route(stations, of_steps, own)
        return None

    def _station(self, row: Row) -> str:
        name = self.table.joined(row, self.source.machine or [])
        if not self.line.stations.find(name):
            cure = "add it to machines in the line file, or correct or delete the row"
            raise Fault(f"the line has no machine {excerpt(name)}", cure)
        return name

    def _step_name(self, row: Row) -> str:
        machines = self.line.stations.find(self.table.joined(row, self.source.machine or []))
        return self.line.stations.step_names[machines[0]] if machines else ""

    def _product(self, row: Row) -> str:
        return (
            excerpt(self.table.text(row, self.source.product))
            if self.source.product
            else "the product"
        )

    def _repeated(self, station: str, first: Row) -> Fault:
        headings = ", ".join(self.source.machine or [])
        cure = (
            "give a product one row for each machine" if self.source.product else NAME_THE_PRODUCT
        )
        cure += f"; if a second column tells machines apart, write `machine: [{headings}, HEADING]`"
        return Fault(f"this product is on {excerpt(station)} in {first} too", cure)

    def _work(self, row: Row) -> Work:
        source, cell = self.source, self.table.cell
        per_piece = self._seconds_for_a_piece(cell(row, source.time))
        per_lot = self._fixed_seconds(cell(row, source.setup))
        if not per_piece or cell(row, source.batch) in BLANKS:
            return Work(per_piece, per_lot)
        if not (batch := self._batch_style.fraction(cell(row, source.batch), "batch size")):
            raise Fault("a batch of 0 holds nothing", "leave the cell empty for single pieces")
        return Work(per_piece, per_lot, batch)

    @cached_property
    def _batch_style(self) -> NumberStyle:
        cells = self.table.cells_under(self.source.batch)
        return self.table.style_of(cells, self.line.decimal, are_counts=True)

    def _check_steps(self, rows: list[tuple[int, Row]]) -> None:
        """If a column numbers a product's steps, refuse numbers that do not rise along the line.

        `rows` has each row with the index of its step in the line. The column is one with a heading
        such as Step or Op no., and is ignored unless all these rows have a whole number in it.
        """
        table, source = self.table, self.source
        named = {
            folded(each or "") for each in (source.product, source.time, *(source.machine or []))
        }
        others = [each for each in table.header.cells if folded(each) not in named]
        heading = next((each for each in others if Label(each).has_only_words_in(STEP, NAME)), None)
        if not all(re.fullmatch(r"\d{1,9}", table.text(row, heading)) for _, row in rows):
            return
        numbered = [(step, int(table.text(row, heading)), row) for step, row in rows]
        numbered.sort(key=lambda entry: entry[:2])
        for (earlier_step, earlier_number, before), (step, number, row) in pairwise(numbered):
            first, second = self._station(before), self._station(row)
            if step != earlier_step and number == earlier_number:
                cause = f"{excerpt(first)} and {excerpt(second)} are two machines at one step"
                cure = (
                    f"list them as one step under machines, as in `{{STEP: [{first}, {second}]}}`"
                )
                self.faults.add(table.place, row, Fault(cause, cure))
            elif number < earlier_number:
                cause = f"{excerpt(second)} comes before {excerpt(first)}"
                cure = "every product must pass the machines in the order of the line file"
                self.faults.add(table.place, row, Fault(cause, cure))
