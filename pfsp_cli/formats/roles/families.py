"""Parsing changeover tables, and matching their families to the jobs."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pfsp_cli.errors import InputError, about, excerpt, note
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.cells.typed import as_shown, spellings
from pfsp_cli.formats.numbers import Numbers, parse
from pfsp_cli.formats.roles.fields import NO_LABEL, Field, Role, column, line, with_role
from pfsp_cli.formats.roles.owners import tables_by_machine
from pfsp_cli.formats.roles.time_units import TimeScale
from pfsp_cli.formats.tables.changeovers import NO_ROW, Changeovers
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.problem import check_size

Normalise: TypeAlias = Callable[[str], str]
"""Such a function turns a family's name into the form in which names are compared."""


@dataclass(frozen=True)
class Setups:
    """An instance's setup times.

    Attributes:
        tables: One square of times for all machines, or one for each. A row is the family before.
        names: The families' names, in the order of the squares' rows and columns.
        families: The index of each job's family.
        field: The field that names each job's family. None if the tables have no names.
    """

    tables: list[Numbers]
    names: list[str]
    families: list[int]
    field: Field | None


def read_setups(
    tables: list[Changeovers], fields: Sequence[Field], scale: TimeScale
) -> Setups | None:
    """Return the setups that changeover tables give the jobs, or None if no machine has a table.

    Args:
        tables: The changeover tables.
        fields: All fields of the instance's table, with their roles.
        scale: How the processing times are written.

    Raises:
        InputError: A table is incomplete, or does not fit the machines or the jobs.
    """
    by_machine = tables_by_machine(tables, fields)
    used = [table for table in by_machine if table]
    if not used:
        return None
    names = used[0].names
    jobs = len(fields[0].cells)
    family_count = len(names) or jobs
    check_size(jobs, len(with_role(fields, Role.MACHINE)), family_count)
    # Names match in any letter case, unless two differ in nothing else.
    needs_case = len({name.casefold() for name in names}) < len(set(names))
    normalise: Normalise = str if needs_case else str.casefold
    no_setups = Numbers(np.zeros((family_count, family_count), np.int64), 0)
    squares = [
        _parse_table(table, names, normalise, jobs, scale) if table else no_setups
        for table in by_machine
    ]
    if not names:
        return _setups_between_jobs(squares, fields, jobs)
    index_of = {normalise(name): k for k, name in enumerate(names)}
    # A family also goes by the name that a spreadsheet shows, such as 007 for the number 7.
    index_of = {normalise(as_shown(name)): k for k, name in enumerate(names)} | index_of

    def indices(cell: str) -> list[int]:
        return [index_of[key] for key in map(normalise, spellings(cell)) if key in index_of]

    field = _find_family_field(fields, jobs, lambda cell: bool(indices(cell)))
    return Setups(squares, names, [indices(cell)[0] for cell in field.cells], field)


def _parse_table(
    table: Changeovers, names: list[str], normalise: Normalise, jobs: int, scale: TimeScale
) -> Numbers:
    """Return a table's times as a square in the order of `names`, or of the jobs if it has none."""
    with about(table.source):
        unit = scale.unit_of(map(Label, table.titles))
        if names:
            rows = _rows_by_name(table, names, normalise)
        else:
            rows = _rows_of_nameless_square(table, jobs)
        return parse(rows, "changeover time", clock=scale.clock, unit=unit)


def _setups_between_jobs(squares: list[Numbers], fields: Sequence[Field], jobs: int) -> Setups:
    """Return the setups of nameless squares, in which each job is a family of its own."""
    if with_role(fields, Role.FAMILY):
        raise InputError("the changeover table has no names; head it with the families")
    names = [cell for field in with_role(fields, Role.JOB) for cell in field.cells]
    if len(set(names) - {""}) != jobs:
        names = [str(number) for number in range(1, jobs + 1)]
    return Setups(squares, names, list(range(jobs)), None)


def _rows_by_name(table: Changeovers, names: list[str], normalise: Normalise) -> list[Field]:
    """Return a field for each family that a change is from, with a cell for each of `names`."""
    number_of = {normalise(name): number for number, name in enumerate(names)}
    changes = table.changes(lambda name: number_of.get(normalise(name)), len(names))
    if table.to_column is None:
        _check_square(table, names, normalise)
    for before, (rows, _) in zip(names, changes, strict=True):
        if NO_ROW in rows:
            raise InputError(
                f"{table.header}: the list has no change from {excerpt(before)} to "
                f"{excerpt(names[rows.index(NO_ROW)])}; add it, with 0 if it takes no time"
            )
    return [Field(table.place, NO_LABEL, *each) for each in changes]


def _rows_of_nameless_square(table: Changeovers, jobs: int) -> list[Field]:
    """Return a field for each row of a square that has a row and a column for each job."""
    if table.header or len(table.rows) != jobs:
        raise InputError(
            f"{table.rows[0]}: a changeover table with no names needs a row and a column for each "
            f"of the {jobs} jobs; or head all tables with job or family names"
        )
    return [line(row, range(jobs)) for row in table.rows]


def _check_square(table: Changeovers, names: list[str], normalise: Normalise) -> None:
    """Refuse a square unless it has a row and a column for each of `names`, and nothing else."""
    header = table.header or table.rows[0]
    row_names = [row.cell(table.from_column) or row.first for row in table.rows]
    _check_edge(header, "column", table.names, names, normalise)
    _check_edge(header, "row", row_names, names, normalise)
    width = max(len(header.cells), table.from_column + 1)
    for row in table.rows:
        if any(map(is_number, row.cells[width:])):
            raise InputError(f"{row} is longer than its header; a changeover table must be square")


def _check_edge(
    header: Row, edge: str, listed: list[str], names: list[str], normalise: Normalise
) -> None:
    """Refuse a square unless the names `listed` along one edge are each of `names` once."""
    wanted = Counter(set(map(normalise, names)))
    present = Counter(map(normalise, listed))
    for fault, odd in ("has no", wanted - present), ("has a surplus", present - wanted):
        for name in [*listed, *names]:
            if normalise(name) in odd:
                raise InputError(
                    f"{header}: the changeover table {fault} {edge} for {excerpt(name)}; it must "
                    "be square, with each name once along both edges"
                )


def _find_family_field(
    fields: Sequence[Field], jobs: int, is_family: Callable[[str], bool]
) -> Field:
    """Return the field that --family names, or else the only one whose cells are all families.

    Where the jobs have no names, their numbers from 1 may be the families.
    """
    job_numbers = column([Row(k, [str(k)], "job") for k in range(1, jobs + 1)], 0)
    job_names = with_role(fields, Role.JOB) or [job_numbers]
    candidates = with_role(fields, Role.FAMILY) or job_names + with_role(fields, Role.LEFT_OUT)
    best = max(candidates, key=lambda field: sum(map(is_family, field.cells)))
    if best.fault:
        raise InputError(best.fault)
    if not best.stated and not any(map(is_family, best.cells)):
        raise InputError(
            "no column holds the names of the changeover table; name one with --family"
        )
    for job, cell in enumerate(best.cells):
        if not is_family(cell):
            raise InputError(
                f"{best.place_of(job)}: the changeover table lacks {excerpt(cell)}; add a row and "
                "a column for it"
            )
    for other in candidates:
        if other.cells != best.cells and all(map(is_family, other.cells)):
            raise InputError(
                f"both {best} and {other} fit the changeover table; choose with --family"
            )
    if not best.stated and best.role == Role.LEFT_OUT and all(map(is_number, best.cells)):
        note(f"took {best} for the families; if it is not, pass --family")
    return best
