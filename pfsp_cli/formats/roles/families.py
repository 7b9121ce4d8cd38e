"""Changeover tables, matched to the jobs and the machines."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pfsp_cli.errors import InputError, about, excerpt, note, some
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.numbers import Numbers, check_one_unit, parse, unit_labels
from pfsp_cli.formats.roles.fields import Field, Role, column, line, with_role
from pfsp_cli.formats.tables.changeovers import MARKS, Changeovers
from pfsp_cli.problem import check_size

NOT_TIMES = {"cost", "costs", "price", "km", "distance", "distances"}


@dataclass(frozen=True)
class Setups:
    tables: list[Numbers]
    """One for all machines, or one for each."""
    names: list[str]
    """Of the families."""
    families: list[int]
    field: Field | None
    """The one that gives the families."""


def meant_as_setups(tables: list[Changeovers], fields: Sequence[Field]) -> list[Changeovers]:
    """Of a file's own square tables. One may as well hold distances or costs, so it must say."""
    machines, meant = _machine_names(fields), []
    for table in tables:
        is_marked = labels.says(table.titles, MARKS) or _machines_named(table, machines)
        if table.stated or (is_marked and not labels.says(table.titles, NOT_TIMES)):
            meant.append(table)
        else:
            note(
                f"left out the square table at {_place(table)}; if it holds changeover times, "
                "title it Changeovers, or pass its file with --setups"
            )
    return meant


def read_setups(tables: list[Changeovers], fields: Sequence[Field], clock: int) -> Setups:
    machines, names = _machine_names(fields), tables[0].names
    jobs = len(fields[0].cells)
    check_size(jobs, len(machines), len(names) or jobs)
    # Names match in any letter case, unless two differ in nothing else.
    key = str.casefold if len({*map(str.casefold, names)}) == len({*names}) else str
    parsed = []
    for table in _by_machine(tables, machines):
        with about(table.source):
            beside = [*table.titles, *unit_labels(with_role(fields, Role.MACHINE))]
            check_one_unit(beside)
            lines = _in_order(table, names, key) if names else _by_position(table, jobs)
            parsed.append(parse(lines, "changeover time", clock, beside=beside))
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


def _machine_names(fields: Sequence[Field]) -> list[str]:
    return [each.heading or f"M{k}" for k, each in enumerate(with_role(fields, Role.MACHINE), 1)]


def _by_machine(tables: list[Changeovers], machines: list[str]) -> list[Changeovers]:
    named = [_machines_named(table, machines) for table in tables]
    if len(tables) == 1:
        if named[0] and len(machines) > 1:
            note(
                f"used the changeovers of {excerpt(machines[min(named[0])])} on every "
                "machine; to keep them to one, give the others tables of zeros"
            )
        return tables
    if all(named.count({k}) == 1 for k in range(len(machines))):
        return [tables[named.index({k})] for k in range(len(machines))]
    if len(tables) != len(machines):
        raise InputError(
            f"there are {len(tables)} changeover tables for {len(machines)} machines, the last at "
            f"{_place(tables[-1])}; give one for all, or one for each, with zeros where "
            "there are none"
        )
    if all(k in each or not each for k, each in enumerate(named)):
        if any(any(each.titles) for each in tables) and not all(named):
            note("gave the changeover tables to the machines in order; titles would settle it")
        return tables
    unclear = next(
        t for t, each in zip(tables, named, strict=True) if len(each) != 1 or named.count(each) > 1
    )
    raise InputError(
        f"{_place(unclear)}: it is unclear which machine this changeover table is for; "
        f"title each with one of {some(machines)}"
    )


def _place(table: Changeovers) -> str:
    return f"{table.source}, {table.header or table.rows[0]}".removeprefix(", ")


def _machines_named(table: Changeovers, machines: list[str]) -> set[int]:
    """Those with the longest name in the first title that has any."""
    phrases = [f" {' '.join(labels.words(name))} " for name in machines]
    for title in table.titles:
        said = f" {' '.join(labels.words(title.replace('(', ' ')))} "
        if found := [each for each in phrases if each.strip() and each in said]:
            return {k for k, each in enumerate(phrases) if each == max(found, key=len)}
    return set()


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
    for edge, listed in ("column", table.names), ("row", [row.first for row in table.rows]):
        wanted, present = Counter({*map(key, names)}), Counter(map(key, listed))
        for fault, odd in ("has no", wanted - present), ("has a surplus", present - wanted):
            if odd:
                name = next(each for each in [*listed, *names] if key(each) in odd)
                raise InputError(
                    f"{header}: the changeover table {fault} {edge} for {excerpt(name)}; it must "
                    "be square, with each name once along both edges"
                )
    rows = {key(row.first): row for row in table.rows}
    places = {key(name): k for k, name in enumerate(table.names, table.start)}
    columns = [places[key(name)] for name in names]
    for row in table.rows:
        if len(row.cells) > len(header.cells):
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
                f"{best.spot(job)}: the changeover table lacks {excerpt(cell)}; add a row and a "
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
