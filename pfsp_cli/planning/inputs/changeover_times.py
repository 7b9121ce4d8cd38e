"""The changeovers: how long each machine takes to change from one family to another.

A table is a square, from the family in the row to that in the column, or a list with a row for each
change. Only a list has `source.time`. A folded name ignores letter case and spacing.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import Fault, about, excerpt, some
from pfsp_cli.formats.cells.amounts import BLANKS
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import ChangeoverSource, LineFile
from pfsp_cli.planning.inputs.named_tables import (
    NamedTable,
    TableFile,
    by_name,
    find_name,
    folded,
    missing_columns,
)
from pfsp_cli.planning.inputs.skipped_rows import without_skipped
from pfsp_cli.planning.inputs.unit_signs import check_units
from pfsp_cli.planning.inputs.working_time import REACH, SECOND, YEARS

MISSING = -1


class Family(NamedTuple):
    """A family that a machine meets.

    Attributes:
        number: Its row and its column in the machine's result.
        name: Its name as it is first spelled.
        place: The file in which it first stands, or the flag.
        row: Its first row there.
        is_ordered: Whether an order of it uses the machine, and not only the one that ran last.
    """

    number: int
    name: str
    place: str
    row: str
    is_ordered: bool = True


def read_changeovers(
    table: NamedTable,
    source: ChangeoverSource,
    line: LineFile,
    families: Mapping[str, Family],
    count: int,
    faults: Faults,
) -> Ints:
    """Return one machine's changeovers in seconds, as (family before, family after).

    Args:
        table: The table, with this machine's rows.
        source: Its entry in the line file.
        line: The line file.
        families: The families that this machine meets, by their folded names.
        count: How many families the whole line meets, which is the size of the result.
        faults: Each bad cell and each missing changeover adds to these.
    """
    numbers = by_name((family.name, family.number) for family in families.values())
    layout = _as_list(table, source) if source.time else _as_square(table, numbers)
    with about(table.place):
        changes = layout.changes(lambda name: find_name(name, numbers), count)
    # `cells[before][after]` is the text of that change, or "" if the table lacks it.
    cells = [list(map(Row.cell, rows, columns)) for rows, columns in changes]
    style = table.style_of(chain(*cells), line.decimal)
    unit = source.unit or line.unit
    check_units(table, [source.time or layout.corner], unit, is_rate=False)
    seconds = np.full((count, count), MISSING)
    for before, (rows, _) in enumerate(changes):
        for after, (row, cell) in enumerate(zip(rows, cells[before], strict=True)):
            if cell not in BLANKS:
                seconds[before, after] = 0  # A bad cell is not reported as a missing one too.
                with faults.at(table.place, row):
                    seconds[before, after] = _whole_seconds(style.seconds(cell, unit))
    in_table = {find_name(name, numbers) for name in layout.names} - {None}
    if unknown := [family for family in families.values() if family.number not in in_table]:
        # A supposed square that has no family along its top may really be a list.
        _report_unknown(table, unknown, faults, may_be_list=not source.time and not in_table)
    else:
        _report_missing_pairs(table, seconds, list(families.values()), faults)
    # The pairs that are still missing never occur on this machine. But the flow shop search, BEST,
    # lets every order pass every machine. So each gets the longest changeover to its second family,
    # or a family that never comes here would look like a cheap way between two that do.
    return np.where(seconds == MISSING, seconds.max(axis=0), seconds)


def _whole_seconds(seconds: Fraction) -> int:
    if seconds > REACH // SECOND:
        raise Fault(f"a changeover is over the limit of {YEARS} years", "check its unit")
    return math.ceil(seconds)


def find_changeovers(
    file: TableFile, source: ChangeoverSource, families: Collection[str]
) -> NamedTable:
    """Return the table that the line file names. A square is found by the names of the families."""
    known = by_name((name, folded(name)) for name in families)
    if source.time:
        named = filter(None, [source.before, source.after, source.time, source.machine])
        table = without_skipped(
            file.find([*named, *source.skip], source.sheet), source.skip, "changeovers"
        )
        return _between_families(table, source, known)
    table = file.find_likeliest(known, source.sheet)
    if missing := [heading for heading in source.skip if not table.has(heading)]:
        raise missing_columns(table, missing)
    return without_skipped(table, source.skip, "changeovers")


def _between_families(
    table: NamedTable, source: ChangeoverSource, known: Mapping[str, str]
) -> NamedTable:
    """Return the list cut down to the changes between the plan's families, which are `known`.

    This saves time, as each machine goes through the list again. Of a family's changes to and from
    other families, one each way is kept for each machine, so that it is not reported as unknown.
    """
    rows = []
    seen = set()
    for row in table.rows:
        before, after = (
            find_name(table.text(row, each), known) for each in (source.before, source.after)
        )
        change = before, after, table.text(row, source.machine)
        if (before and after) or change not in seen:
            rows.append(row)
            seen.add(change)
    return replace(table, rows=rows)


def rows_of_machine(
    table: NamedTable, source: ChangeoverSource, machine: str, step: str
) -> NamedTable:
    """Return a list's rows for the machine, and those for its step that these do not overrule."""

    def change(row: Row) -> tuple[str, str]:
        return folded(table.text(row, source.before)), folded(table.text(row, source.after))

    rows_of = defaultdict(list)
    for row in table.rows:
        rows_of[folded(table.text(row, source.machine))].append(row)
    own = rows_of[folded(machine)]
    if folded(step) == folded(machine):
        return replace(table, rows=own)
    given = {change(row) for row in own if table.text(row, source.time)}
    return replace(
        table, rows=own + [row for row in rows_of[folded(step)] if change(row) not in given]
    )


def _as_list(table: NamedTable, source: ChangeoverSource) -> Changeovers:
    headings = filter(None, [source.before, source.after, source.time])
    before, after, time = (table.columns[folded(heading)] for heading in headings)
    return Changeovers(table.rows, table.header, before, after, (time,))


def _as_square(table: NamedTable, numbers: Mapping[str, int]) -> Changeovers:
    """Return the table as a square, given the number of each family by its name.

    The columns that a family heads hold the times. The first other column that has a family names
    the rows. The corner and the title above the times are passed on, as labels such as From and To
    there show whether the square is turned the wrong way.
    """
    width = max((len(row.cells) for row in table.rows), default=0)

    def has_a_family(column: int) -> bool:
        return any(find_name(row.cell(column), numbers) is not None for row in table.rows)

    time_columns = [
        k for k, each in enumerate(table.header.cells) if find_name(each, numbers) is not None
    ]
    name_column = next((k for k in range(width) if k not in time_columns and has_a_family(k)), 0)
    above = table.titles[-1].cells if table.titles else []
    corner = table.header.cell(name_column) or " ".join(above[: name_column + 1])
    over_columns = " ".join(dict.fromkeys(above[name_column + 1 :]))
    return Changeovers(
        table.rows, table.header, name_column, None, tuple(time_columns), (corner, over_columns)
    )


def _report_unknown(
    table: NamedTable, unknown: list[Family], faults: Faults, may_be_list: bool
) -> None:
    cure = f"add it to {table.place}"
    if may_be_list:
        cure += ", or if that is a list, name its columns from, to and time in the line file"
        cure += "; if it is between groups, name those with `family` or `by`"
    for family in unknown:
        cause = f"the family {excerpt(family.name)} has no changeover"
        # With a misspelled machine, all of `--last MACHINE=FAMILY` is taken for a family.
        if not family.is_ordered and "=" in family.name:
            cause += f", and {excerpt(family.name.partition('=')[0])} is an unknown machine"
        faults.add(family.place, family.row, Fault(cause, cure))


def _report_missing_pairs(
    table: NamedTable, seconds: Ints, families: list[Family], faults: Faults
) -> None:
    """Add a fault for each family that lacks a changeover to an ordered one.

    A family that only ran last needs changeovers from it, but none to it.
    """
    ordered = [family for family in families if family.is_ordered]
    for before in families:
        is_missing = (seconds[before.number] == MISSING).tolist()
        if names := [excerpt(after.name) for after in ordered if is_missing[after.number]]:
            cause = f"{excerpt(before.name)} has no changeover to {some(names)}"
            cure = f"add it to {table.place}, with 0 if it takes no time"
            faults.add(before.place, before.row, Fault(cause, cure))
