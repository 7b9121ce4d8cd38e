"""The routing: how long one piece of each product takes on each machine."""

import re
from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from pfsp_cli.errors import excerpt
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.formats.numbers import BLANKS, SECONDS_IN
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.vocabulary import NAME, STEP
from pfsp_cli.planning.faults import Fault, Faults
from pfsp_cli.planning.line_file import Line, RoutingSource
from pfsp_cli.planning.named_tables import NamedTable, TableFile, folded
from pfsp_cli.planning.number_cells import NumberStyle, style_of

Route: TypeAlias = list[Fraction]
"""The seconds for one piece on each machine. They are 0 where the product skips the machine."""


def read_routing(
    file: TableFile, source: RoutingSource, line: Line, products: Collection[str], faults: Faults
) -> dict[str, Route | None]:
    """Return the route of each of these folded products that the routing has.

    A product whose rows are bad gets None, and adds to `faults`. Other products' rows are ignored.
    """
    if source.machine and source.time:
        headings, of_times = [source.machine, source.time], [source.time]
    else:
        headings = of_times = line.machines
    table = file.find([source.product, *headings], source.sheet)
    style = style_of(table, of_times, line.decimal, are_counts=source.rate)
    rows_of = defaultdict(list)
    for row in table.rows:
        if (product := folded(table.text(row, source.product))) in products:
            rows_of[product].append(row)
    read = _route_from_operations if source.machine else _route_from_columns
    return {
        product: read(table, rows, source, line, style, faults) for product, rows in rows_of.items()
    }


def piece_time(text: str, style: NumberStyle, unit: str, is_rate: bool) -> Fraction:
    """Return the seconds for one piece, from a time or a rate. An empty cell or a dash gives 0."""
    if text in BLANKS:
        return Fraction(0)
    if not is_rate:
        return style.seconds(text, unit)
    if not (rate := style.number(text, "rate")):
        raise Fault("a rate of 0 never finishes", "leave the cell empty to skip the machine")
    return SECONDS_IN[unit] / rate


def _route_from_columns(
    table: NamedTable,
    rows: list[Row],
    source: RoutingSource,
    line: Line,
    style: NumberStyle,
    faults: Faults,
) -> Route | None:
    """Return a product's route from its row, which has a column for each machine."""
    first, *others = rows
    for row in others:
        cause = f"{excerpt(table.text(row, source.product))} is on {first} too"
        faults.add(table.place, row, Fault(cause, "give each product one row"))
    with faults.at(table.place, first):
        cells = [table.cell(first, machine) for machine in line.machines]
        return [piece_time(cell, style, line.unit, source.rate) for cell in cells]
    return None


def _route_from_operations(
    table: NamedTable,
    rows: list[Row],
    source: RoutingSource,
    line: Line,
    style: NumberStyle,
    faults: Faults,
) -> Route | None:
    """Return a product's route from its rows, one for each operation."""
    index_of = {folded(machine): i for i, machine in enumerate(line.machines)}
    route = [Fraction(0)] * len(line.machines)
    row_of: dict[int, Row] = {}
    for row in rows:
        with faults.at(table.place, row):
            machine = table.cell(row, source.machine)
            if (i := index_of.get(folded(machine))) is None:
                cure = "add it to machines in the line file, or correct or delete the row"
                raise Fault(f"the line has no machine {excerpt(machine)}", cure)
            if i in row_of:
                cause = f"this product is on {excerpt(machine)} in {row_of[i]} too"
                raise Fault(cause, "give a product one row for each machine")
            route[i] = piece_time(table.cell(row, source.time), style, line.unit, source.rate)
            row_of[i] = row
    if len(row_of) < len(rows):
        return None
    _check_steps(table, [row_of[i] for i in sorted(row_of) if route[i]], source, faults)
    return route


def _check_steps(table: NamedTable, rows: list[Row], source: RoutingSource, faults: Faults) -> None:
    """If a column numbers a product's steps, refuse steps that do not rise along the line."""
    named = {folded(each or "") for each in (source.product, source.machine, source.time)}
    headings = [each for each in table.header.cells if folded(each) not in named]
    heading = next((each for each in headings if Label(each).has_only_words_in(STEP, NAME)), None)
    steps = [table.text(row, heading) for row in rows]
    if not all(re.fullmatch(r"\d{1,9}", step) for step in steps):
        return
    for (before, earlier_step), (row, step) in pairwise(zip(rows, steps, strict=True)):
        first, second = (excerpt(table.text(each, source.machine)) for each in (before, row))
        if int(step) == int(earlier_step):
            cause = f"{first} and {second} are two machines at one step"
            cure = "a line has one machine at each step, so keep the row of the one that is used"
            faults.add(table.place, row, Fault(cause, cure))
        elif int(step) < int(earlier_step):
            cure = "every product must pass the machines in the order of the line file"
            faults.add(table.place, row, Fault(f"{second} comes before {first}", cure))
