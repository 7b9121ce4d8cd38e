"""Changeover tables, matched to the jobs and the machines."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pfsp_cli.errors import InputError, about, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.numbers import Numbers, parse
from pfsp_cli.formats.roles.fields import Field, Role, column, line, with_role
from pfsp_cli.formats.roles.owners import tables_by_machine
from pfsp_cli.formats.roles.time_units import plain_unit
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.problem import check_size


@dataclass(frozen=True)
class Setups:
    tables: list[Numbers]
    """One for all machines, or one for each."""
    names: list[str]
    """Of the families."""
    families: list[int]
    field: Field | None
    """The one that gives the families."""


def read_setups(
    tables: list[Changeovers], fields: Sequence[Field], clock: int, titles: Sequence[str]
) -> Setups | None:
    """Match changeover tables to the machines and the jobs. Return None if no machine has one."""
    by_machine = tables_by_machine(tables, fields)
    if not any(by_machine):
        return None
    names = next(filter(None, by_machine)).names
    jobs = len(fields[0].cells)
    count = len(names) or jobs
    check_size(jobs, len(with_role(fields, Role.MACHINE)), count)
    # Names match in any letter case, unless two differ in nothing else.
    key = str.casefold if len({*map(str.casefold, names)}) == len({*names}) else str
    parsed = []
    for table in by_machine:
        if table is None:
            parsed.append(Numbers(np.zeros((count, count), np.int64), 0))
            continue
        with about(table.source):
            unit = plain_unit(table.titles, with_role(fields, Role.MACHINE), clock, titles)
            if table.to_column is not None:
                lines = _from_list(table, table.to_column, names)
            else:
                lines = _in_order(table, names, key) if names else _by_position(table, jobs)
            parsed.append(parse(lines, "changeover time", clock, unit=unit))
    if not names:
        if with_role(fields, Role.FAMILY):
            raise InputError("the changeover table has no names; head it with the families")
        own = [cell for each in with_role(fields, Role.JOB) for cell in each.cells]
        numbers = [str(k + 1) for k in range(jobs)]
        return Setups(
            parsed, own if len({*own} - {""}) == jobs else numbers, list(range(jobs)), None
        )
    rows = {key(name): k for k, name in enumerate(names)}
    field = _family_field(fields, jobs, lambda cell: key(cell) in rows)
    return Setups(parsed, names, [rows[key(cell)] for cell in field.cells], field)


def _from_list(table: Changeovers, to_column: int, names: list[str]) -> list[Field]:
    """Return a field for each family that a change is from, with a cell for each of `names`."""
    (time_column,) = table.time_columns
    listed: dict[tuple[str, str], Row] = {}
    for row in table.rows:
        change = row.cell(table.from_column).casefold(), row.cell(to_column).casefold()
        first = listed.setdefault(change, row)
        if first.cell(time_column) != row.cell(time_column):
            raise InputError(f"{row}: {first} has another time for this change; keep one")
    no_change = Row(0, ["0"] * (time_column + 1))
    fields = []
    for before in names:
        listed.setdefault((before.casefold(), before.casefold()), no_change)
        rows = []
        for after in names:
            if (before.casefold(), after.casefold()) not in listed:
                raise InputError(
                    f"{table.header}: the list has no change from {excerpt(before)} to "
                    f"{excerpt(after)}; add a row for it, with 0 if it takes no time"
                )
            rows.append(listed[before.casefold(), after.casefold()])
        fields.append(column(rows, time_column))
    return fields


def _by_position(table: Changeovers, jobs: int) -> list[Field]:
    if table.header or len(table.rows) != jobs:
        raise InputError(
            f"{table.rows[0]}: a changeover table with no names needs a row and a column for each "
            f"of the {jobs} jobs; or head all tables with job or family names"
        )
    return [line(row, range(jobs)) for row in table.rows]


def _in_order(table: Changeovers, names: list[str], key: Callable[[str], str]) -> list[Field]:
    """A field for each family that a change is from, with its cells in the order of `names`."""
    header = table.header or table.rows[0]
    corner, *above = map(labels.words, table.titles)
    if corner in (["to"], ["to", "from"]) or ["from"] in above:
        raise InputError(f"{header}: a changeover is read from the row to the column; transpose it")
    row_names = [row.cell(table.from_column) or row.first for row in table.rows]
    for edge, listed in ("column", table.names), ("row", row_names):
        wanted, present = Counter({*map(key, names)}), Counter(map(key, listed))
        for fault, odd in ("has no", wanted - present), ("has a surplus", present - wanted):
            if odd:
                name = next(each for each in [*listed, *names] if key(each) in odd)
                raise InputError(
                    f"{header}: the changeover table {fault} {edge} for {excerpt(name)}; it must "
                    "be square, with each name once along both edges"
                )
    rows = dict(zip(map(key, row_names), table.rows, strict=True))
    places = dict(zip(map(key, table.names), table.time_columns, strict=True))
    columns = [places[key(name)] for name in names]
    for row in table.rows:
        if any(map(is_number, row.cells[max(len(header.cells), table.from_column + 1) :])):
            raise InputError(f"{row} is longer than its header; a changeover table must be square")
    return [line(_with_zero(rows[key(name)], places[key(name)]), columns) for name in names]


def _with_zero(row: Row, diagonal: int) -> Row:
    """People leave the change from a family to itself empty, or cross it out."""
    if is_number(row.cell(diagonal)) or len(row.cell(diagonal)) > 3:
        return row
    return row._replace(cells=[*map(row.cell, range(diagonal)), "0", *row.cells[diagonal + 1 :]])


def _family_field(fields: Sequence[Field], jobs: int, is_listed: Callable[[str], bool]) -> Field:
    """The one that is named, or else the only one whose cells are all in the table."""
    numbers = column([Row(k, [str(k)], "job") for k in range(1, jobs + 1)], 0)
    others = [*(with_role(fields, Role.JOB) or [numbers]), *with_role(fields, Role.LEFT_OUT)]
    candidates = with_role(fields, Role.FAMILY) or others
    best = max(candidates, key=lambda each: sum(map(is_listed, each.cells)))
    if best.fault:
        raise InputError(best.fault)
    if not best.stated and not any(map(is_listed, best.cells)):
        raise InputError(
            "no column holds the names of the changeover table; name one with --family"
        )
    for job, cell in enumerate(best.cells):
        if not is_listed(cell):
            raise InputError(
                f"{best.place_of(job)}: the changeover table lacks {excerpt(cell)}; add a row and a "
                "column for it"
            )
    for other in candidates:
        if other.cells != best.cells and all(map(is_listed, other.cells)):
            raise InputError(
                f"both {best} and {other} fit the changeover table; choose with --family"
            )
    if not best.stated and best.role == Role.LEFT_OUT and all(map(is_number, best.cells)):
        note(f"took {best} for the families; if it is not, pass --family")
    return best
