"""The changeovers: how long each machine takes to change from one family to another."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import Fault, InputError, excerpt, some
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.formats.numbers import BLANKS
from pfsp_cli.formats.words.spelling import split_words
from pfsp_cli.planning.faults import Faults
from pfsp_cli.planning.line_file import Line
from pfsp_cli.planning.named_tables import NamedTable, TableFile, folded
from pfsp_cli.planning.number_cells import note_other_unit, style_of
from pfsp_cli.planning.working_time import REACH, SECOND, YEARS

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


class _Entry(NamedTuple):
    """A cell of a changeover table, with the folded families that it is between."""

    before: str
    after: str
    row: Row
    heading: str


def read_changeovers(
    file: TableFile,
    machine: str,
    line: Line,
    families: Mapping[str, Family],
    count: int,
    faults: Faults,
) -> Ints:
    """Return one machine's changeovers in seconds, as (family before, family after).

    Args:
        file: The file that has the table.
        machine: The machine's key under `changeovers`.
        line: The line file.
        families: The families that this machine meets, by their folded names.
        count: How many families the whole line meets, which is the size of the result.
        faults: Each bad cell and each missing changeover adds to these.
    """
    source = line.changeovers[machine]
    if source.before and source.after and source.time:
        headings = source.before, source.after, source.time
        table = file.find([*headings, *filter(None, [source.machine])], source.sheet)
        if source.machine:
            rows = [
                r for r in table.rows if folded(table.text(r, source.machine)) == folded(machine)
            ]
            table = replace(table, rows=rows)
        entries = list(_listed_entries(table, *headings))
    else:
        table = file.find_likeliest(families, source.sheet)
        entries = list(_square_entries(table, families))
    style = style_of(table, {entry.heading for entry in entries}, line.decimal)
    unit = source.unit or line.unit
    note_other_unit(table, source.time, unit)
    seconds = np.full((count, count), MISSING)
    for before, after, row, heading in entries:
        if before not in families or after not in families or table.text(row, heading) in BLANKS:
            continue
        pair = families[before].number, families[after].number
        known = seconds[pair]
        seconds[pair] = max(known, 0)  # A bad cell is not reported as a missing one too.
        with faults.at(table.place, row):
            time = math.ceil(style.seconds(table.cell(row, heading), unit))
            if time > REACH // SECOND:
                raise Fault(f"a changeover is over the limit of {YEARS} years", "check its unit")
            if known not in (MISSING, time):
                cure = "give each once, or name the column of machines as machine in the line file"
                raise Fault("this changeover has another time above", cure)
            seconds[pair] = time
    np.fill_diagonal(seconds, seconds.diagonal().clip(0))
    known = {family for entry in entries for family in (entry.before, entry.after)}
    if unknown := [family for key, family in families.items() if key not in known]:
        _report_unknown(table, unknown, faults, may_be_list=not entries and not source.time)
    else:
        _report_missing_pairs(table, seconds, list(families.values()), faults)
    # Only the search meets the pairs that are left, as it lets every order pass every machine.
    # A family that never uses this machine must not look like a cheap way between two that do.
    return np.where(seconds == MISSING, seconds.max(axis=0), seconds)


def _listed_entries(table: NamedTable, before: str, after: str, time: str) -> Iterator[_Entry]:
    for row in table.rows:
        yield _Entry(folded(table.text(row, before)), folded(table.text(row, after)), row, time)


def _square_entries(table: NamedTable, families: Mapping[str, Family]) -> Iterator[_Entry]:
    """Yield the cells of a square, whose rows are the family before and whose columns the next."""
    of_names = _column_of_names(table, families)
    corner = table.header.cell(of_names)
    if split_words(corner)[:2] == ("to", "from"):
        raise InputError(
            f"{table.place}: {table.header}: {excerpt(corner)} says that the rows are the next "
            "family; turn the table so that the rows are from and the columns are to"
        )
    headings = [each for each in families if table.columns.get(each, of_names) != of_names]
    for row in table.rows:
        if (before := folded(row.cell(of_names))) in families:
            yield from (_Entry(before, after, row, after) for after in headings)


def _column_of_names(table: NamedTable, families: Mapping[str, Family]) -> int:
    """Return the column that names a square's rows: the first, or else the last if it has words."""
    first = min((row.indent for row in table.rows), default=0)
    if any(folded(row.cell(first)) in families for row in table.rows):
        return first
    last = max((len(row.cells) - 1 for row in table.rows), default=0)
    has_names = any(row.cell(last)[:1].isalpha() for row in table.rows)
    return last if has_names else first


def _report_unknown(
    table: NamedTable, unknown: list[Family], faults: Faults, may_be_list: bool
) -> None:
    cure = f"add it to {table.place}"
    if may_be_list:
        cure += ", or if that is a list, name its columns from, to and time in the line file"
    for family in unknown:
        cause = f"the family {excerpt(family.name)} has no changeover"
        faults.add(family.place, family.row, Fault(cause, cure))


def _report_missing_pairs(
    table: NamedTable, seconds: Ints, families: list[Family], faults: Faults
) -> None:
    ordered = [family for family in families if family.is_ordered]
    for before in families:
        is_missing = (seconds[before.number] == MISSING).tolist()
        if names := [excerpt(after.name) for after in ordered if is_missing[after.number]]:
            cause = f"{excerpt(before.name)} has no changeover to {some(names)}"
            cure = f"add it to {table.place}, with 0 if it takes no time"
            faults.add(before.place, before.row, Fault(cause, cure))
