"""A product's work on each machine, and how a row with a column for each machine gives it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self, TypeAlias

from pfsp_cli.errors import Fault, excerpt
from pfsp_cli.formats.cells.amounts import BLANKS, SECONDS_IN, NumberStyle, clock_seconds
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.planning.inputs.named_tables import NamedTable, folded, missing_columns
from pfsp_cli.planning.inputs.stations import Stations


class Work(NamedTuple):
    """A product's work on one machine. With no field above 0, it cannot run there.

    Attributes:
        per_piece: The seconds for each piece, or for each begun batch.
        per_lot: The seconds that count once for each lot.
        batch: The pieces that are worked on together, or 0 if they go one by one.
    """

    per_piece: Fraction | int = 0
    per_lot: Fraction | int = 0
    batch: Fraction | int = 0

    def seconds(self, quantity: Fraction | int) -> int:
        """Return the whole seconds for a lot of that quantity."""
        count = math.ceil(Fraction(quantity, self.batch)) if self.batch else quantity
        return math.ceil(self.per_lot + count * self.per_piece) if any(self) else 0


NO_WORK = Work()
Route: TypeAlias = list[Work]
"""A product's work on each machine of the line."""


def cell_seconds(text: str, style: NumberStyle, unit: str, is_rate: bool = False) -> Fraction:
    """Return the seconds in a cell with a time or a rate. An empty cell or a dash gives 0."""
    if text in BLANKS:
        return Fraction(0)
    if not is_rate:
        return style.seconds(text, unit)
    if clock_seconds(text) is not None:
        cure = "if its column has a time for each order, add `fixed: [MACHINE]` under times"
        raise Fault(f"{excerpt(text)} is a time and no rate", cure)
    if not (rate := style.fraction(text, "rate")):
        raise Fault("a rate of 0 never finishes", "leave the cell empty to skip the machine")
    return SECONDS_IN[unit] / rate


def joined_route(stations: Stations, of_steps: Sequence[Work], own: Mapping[int, Work]) -> Route:
    """Return a route from each step's work, and from that of the machines that have their own.

    A machine's own work overrules its step's, and own work of 0 forbids the machine.

    Raises:
        Fault: A step has a time, but each of its machines is forbidden.
    """
    route = [own.get(machine, of_steps[step]) for machine, step in enumerate(stations.step_of)]
    for name, work, machines in zip(stations.steps, of_steps, stations.ranges, strict=True):
        if any(work) and not any(any(route[machine]) for machine in machines):
            cure = "allow one, or take the step's time away if it is skipped"
            raise Fault(f"no machine of {excerpt(name)} can make it", cure)
    return route


@dataclass(frozen=True)
class TimeColumns:
    """The columns of a table that hold the times of the steps and the machines.

    Attributes:
        table: The table.
        stations: The steps and the machines.
        of_steps: The heading of each step, or None if it has no column.
        own: The heading of each machine that has a column of its own.
    """

    table: NamedTable
    stations: Stations
    of_steps: list[str | None]
    own: dict[int, str]

    @classmethod
    def find(
        cls, table: NamedTable, stations: Stations, renamed: Mapping[str, str], advice: str
    ) -> Self:
        """Return the columns that bear the stations' names, or the headings in `renamed`.

        Raises:
            InputError: A machine has no column, and its step has none. It ends with the `advice`.
        """
        headings = {folded(name): name for name in stations.names if table.has(name)}
        headings |= {folded(name): heading for name, heading in renamed.items()}
        # A step that bears its machine's name has no column besides that machine's own.
        of_steps = [
            None if stations.is_machine(step) else headings.get(folded(step))
            for step in stations.steps
        ]
        names = map(folded, stations.machines)
        own = {machine: headings[name] for machine, name in enumerate(names) if name in headings}
        missing = []
        for step, heading, machines in zip(stations.steps, of_steps, stations.ranges, strict=True):
            lacking = [
                stations.machines[each] for each in machines if not heading and each not in own
            ]
            # If no machine of a step has a column, the message asks for one for the whole step.
            missing += [step] if len(lacking) == len(machines) else lacking
        if missing:
            raise missing_columns(table, missing, advice.replace("MACHINE", missing[0]))
        return cls(table, stations, of_steps, own)

    @property
    def headings(self) -> list[str]:
        """The headings of all these columns."""
        return [*filter(None, self.of_steps), *self.own.values()]

    def route(self, row: Row, work_in: Callable[[str, str], Work]) -> Route:
        """Return the route in a row. A machine's empty cell takes its step's time.

        Args:
            row: The row.
            work_in: Given a cell and the name of its step or machine, this returns the work.
        """
        cell, names = self.table.cell, self.stations.machines
        steps = zip(self.stations.steps, self.of_steps, strict=True)
        of_steps = [work_in(cell(row, heading), step) for step, heading in steps]
        own = {
            machine: work_in(cell(row, heading), names[machine])
            for machine, heading in self.own.items()
            if cell(row, heading)
        }
        return joined_route(self.stations, of_steps, own)
