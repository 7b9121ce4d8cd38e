"""The routing: how long each product takes on each machine."""

import math
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from pfsp_cli.errors import Fault, excerpt
from pfsp_cli.formats.cells.amounts import BLANKS, SECONDS_IN, NumberStyle
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.vocabulary import NAME, STEP
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import Line, RoutingSource
from pfsp_cli.planning.inputs.named_tables import NamedTable, TableFile, by_name, find_name, folded
from pfsp_cli.planning.inputs.unit_signs import check_units


class Work(NamedTuple):
    """A product's seconds on one machine: for each piece, and once for each order."""

    per_piece: Fraction = Fraction(0)
    per_order: Fraction = Fraction(0)

    def seconds(self, quantity: Fraction | int) -> int:
        """Return the whole seconds for an order of that quantity. With 0, it skips the machine."""
        return math.ceil(self.per_order + quantity * self.per_piece)


Route: TypeAlias = list[Work]
"""A product's work on each machine of the line."""


def read_routing(
    file: TableFile, source: RoutingSource, line: Line, products: Collection[str], faults: Faults
) -> dict[str, Route | None]:
    """Return the route of each of these products that the routing has, by its folded name.

    A product whose rows are bad gets None, and adds to `faults`. Other products' rows are ignored.
    """
    of_times = list(filter(None, [source.time, source.setup])) or line.machines
    table = file.find([*filter(None, [source.product, source.machine]), *of_times], source.sheet)
    style = table.style_of(table.cells_under(*of_times), line.decimal, bool(source.rate))
    keys = by_name((product, folded(product)) for product in products)
    rows_of = defaultdict(list)
    for row in table.rows:
        if product := find_name(table.text(row, source.product), keys):
            rows_of[product].append(row)
    used = replace(table, rows=[row for rows in rows_of.values() for row in rows])
    headings = [source.time] if source.time else line.machines
    check_units(used, headings, source.unit or line.unit, source.rate)
    reader = _RouteReader(table, source, line, style, faults)
    read = reader.from_operations if source.machine else reader.from_columns
    return {product: read(rows) for product, rows in rows_of.items()}


def cell_seconds(text: str, style: NumberStyle, unit: str, is_rate: bool = False) -> Fraction:
    """Return the seconds in a cell with a time or a rate. An empty cell or a dash gives 0."""
    if text in BLANKS:
        return Fraction(0)
    if not is_rate:
        return style.seconds(text, unit)
    if not (rate := style.fraction(text, "rate")):
        raise Fault("a rate of 0 never finishes", "leave the cell empty to skip the machine")
    return SECONDS_IN[unit] / rate


@dataclass(frozen=True)
class _RouteReader:
    """The routing's table, with all that is needed to read one product's rows in it."""

    table: NamedTable
    source: RoutingSource
    line: Line
    style: NumberStyle
    faults: Faults

    def from_columns(self, rows: list[Row]) -> Route | None:
        """Return a product's route from its row, which has a column for each machine."""
        table = self.table
        first, *others = rows
        for row in others:
            cause = f"{excerpt(table.text(row, self.source.product))} is on {first} too"
            self.faults.add(table.place, row, Fault(cause, "give each product one row"))
        with self.faults.at(table.place, first):
            return [self._work(first, machine) for machine in self.line.machines]
        return None

    def from_operations(self, rows: list[Row]) -> Route | None:
        """Return a product's route from its rows, one for each operation."""
        index_of = {folded(machine): i for i, machine in enumerate(self.line.machines)}
        route = [Work()] * len(index_of)
        row_of: dict[int, Row] = {}
        for row in rows:
            with self.faults.at(self.table.place, row):
                machine = self.table.cell(row, self.source.machine)
                if (i := index_of.get(folded(machine))) is None:
                    cure = "add it to machines in the line file, or correct or delete the row"
                    raise Fault(f"the line has no machine {excerpt(machine)}", cure)
                if i in row_of:
                    cause = f"this product is on {excerpt(machine)} in {row_of[i]} too"
                    raise Fault(cause, "give a product one row for each machine")
                route[i] = self._work(row, self.source.time)
                row_of[i] = row
        if len(row_of) < len(rows):
            return None
        self._check_steps([row_of[i] for i in sorted(row_of) if any(route[i])])
        return route

    def _work(self, row: Row, heading: str | None) -> Work:
        cell, unit = self.table.cell, self.source.unit or self.line.unit
        return Work(
            per_piece=cell_seconds(cell(row, heading), self.style, unit, bool(self.source.rate)),
            per_order=cell_seconds(cell(row, self.source.setup), self.style, self.line.unit),
        )

    def _check_steps(self, rows: list[Row]) -> None:
        """If a column numbers a product's steps, refuse steps that do not rise along the line."""
        table, source = self.table, self.source
        named = {folded(each or "") for each in (source.product, source.machine, source.time)}
        others = [each for each in table.header.cells if folded(each) not in named]
        heading = next((each for each in others if Label(each).has_only_words_in(STEP, NAME)), None)
        steps = [table.text(row, heading) for row in rows]
        if not all(re.fullmatch(r"\d{1,9}", step) for step in steps):
            return
        for (before, earlier_step), (row, step) in pairwise(zip(rows, steps, strict=True)):
            first, second = (excerpt(table.text(each, source.machine)) for each in (before, row))
            if int(step) == int(earlier_step):
                cause = f"{first} and {second} are two machines at one step"
                cure = "a line has one machine at each step, so keep the row of the one in use"
                self.faults.add(table.place, row, Fault(cause, cure))
            elif int(step) < int(earlier_step):
                cure = "every product must pass the machines in the order of the line file"
                self.faults.add(table.place, row, Fault(f"{second} comes before {first}", cure))
