"""Reading the blocks of numbers beside a table: lists with a number for each job, and setups."""

import re
from dataclasses import dataclass

from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.formats.cells.rows import is_number, is_route
from pfsp_cli.formats.roles.fields import NO_LABEL, Field, column, line
from pfsp_cli.formats.roles.guesses import guess_other_role
from pfsp_cli.formats.roles.parallel import refuse_machine_counts
from pfsp_cli.formats.roles.routes import refuse_different_routes
from pfsp_cli.formats.tables.changeover_finder import cut_into_squares
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.sizes import ONE_MACHINE_A_STAGE
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label, any_says
from pfsp_cli.formats.words.vocabulary import MACHINE, OTHER_DATA, SETUP, STEP
from pfsp_cli.problem.job_columns import DUE, RELEASE, WEIGHT

SEVERAL_FACTORIES = re.compile(r"\W*\w*( ?of)? ?factories\W+(?!1$)\d+", re.I)
LONGEST_COUNT = 100
"""A count of factories is looked for in this many characters of a line."""
RELDUE_ROLES = RELEASE.flag, DUE.flag, None, WEIGHT.flag
"""These are the columns of a benchmark's block titled Reldue. The third one is not used."""


@dataclass(frozen=True)
class Sections:
    """What the blocks of numbers beside a table turned out to be.

    Attributes:
        fields: The lists that have a number for each job.
        changeovers: The nameless squares of setups: one for all machines, or one for each.
        left_out: The blocks that are neither.
    """

    fields: list[Field]
    changeovers: list[Changeovers]
    left_out: list[Table]


def read_sections(table: Table, jobs: int, machines: int) -> Sections:
    """Return what each section of a table is, given the numbers of its jobs and machines.

    Raises:
        InputError: A title or a section shows several factories, parallel machines or a job shop.
    """
    _refuse_factories(table)
    squares = [section for section in table.sections if _has_shape_of_setups(section, jobs)]
    changeovers = _as_setups(squares, machines)
    fields = []
    left_out = []
    for section in table.sections:
        if changeovers and _has_shape_of_setups(section, jobs):
            continue
        _refuse_other_shops(section, jobs, machines)
        if own_fields := _reldue_fields(section, jobs) or _list_fields(section, jobs):
            fields += own_fields
        else:
            left_out.append(section)
    return Sections(fields, changeovers, left_out)


def check_little_is_left_out(table: Table, left_out: list[Table]) -> None:
    """Refuse a table if the unexplained sections beside it hold more numbers than it does.

    The wrong block was then probably taken for the times.
    """
    unexplained = [section for section in left_out if not _is_explained(section, table)]
    if unexplained and sum(map(_count_numbers, unexplained)) > _count_numbers(table):
        largest = max(unexplained, key=_count_numbers)
        raise InputError(
            f"{largest.rows[0]}: these numbers fit no layout, and outnumber the times from "
            f"{table.rows[0]} on; keep one table, and label what stays beside it"
        )


def _count_numbers(table: Table) -> int:
    return sum(sum(map(is_number, row.cells)) for row in table.rows)


def _is_explained(section: Table, table: Table) -> bool:
    """Return whether a section's title is a reason to leave it out of the table's instance."""
    if any_says(section.titles, SETUP):
        return False  # Setups should have fitted the table.
    if table.size:
        return bool(section.titles)  # The size line has settled which numbers are the times.
    return any_says(section.titles, OTHER_DATA)


def _has_shape_of_setups(section: Table, jobs: int) -> bool:
    """Return whether a section is one or more squares of numbers, with a row for each job."""
    rows = section.rows
    are_squares = len(rows) % jobs == 0 and all(len(row.cells) == jobs for row in rows)
    return jobs > 1 and are_squares and not rows[0].labelled


def _as_setups(sections: list[Table], machines: int) -> list[Changeovers]:
    """Return the squares in the sections if they are setups, or else none.

    There must be one for each machine. A single one needs a diagonal of zeros, and a title that
    says so unless there is only one machine.
    """
    squares = cut_into_squares([row for section in sections for row in section.rows])
    titles = [title for section in sections for title in section.titles]
    if any_says(titles, OTHER_DATA - SETUP):
        return []
    if len(squares) != 1:
        return squares if len(squares) == machines else []
    has_zero_diagonal = all(row.cells[k] == "0" for k, row in enumerate(squares[0].rows))
    return squares if has_zero_diagonal and (machines == 1 or any_says(titles, SETUP)) else []


def _refuse_factories(table: Table) -> None:
    """Refuse a table whose title or section counts more than one factory."""
    for text in [*table.titles, *(section.rows[0].text for section in table.sections)]:
        if SEVERAL_FACTORIES.fullmatch(text[:LONGEST_COUNT]):
            raise InputError(
                f"{excerpt(text)} counts factories; pfsp schedules one line of machines"
            )


def _refuse_other_shops(section: Table, jobs: int, machines: int) -> None:
    """Refuse a section that counts parallel machines, or gives the jobs different routes."""
    rows = section.rows
    title = Label(section.title)
    if len(rows) == 1 and rows[0].labelled and rows[0].label.counts_machines:
        refuse_machine_counts(str(rows[0]), rows[0].cells[1:])
    if title.counts_machines_per_stage and set(rows[0].cells) != {"1"}:
        raise InputError(f"{excerpt(title.text)} counts parallel machines; {ONE_MACHINE_A_STAGE}")
    routes = [row.cells for row in rows]
    # With two machines, rows of 1 and 2 may be anything, so the title must speak of routes.
    could_be_routes = len(rows) == jobs and (
        machines > 2 or title.has_only_words_in(MACHINE | STEP)
    )
    if could_be_routes and all(len(route) == machines and is_route(route) for route in routes):
        refuse_different_routes(rows, routes)


def _reldue_fields(section: Table, jobs: int) -> list[Field]:
    """Return the releases, due dates and weights of a block titled Reldue, or none for another.

    In such a block, -1 stands for no value.
    """
    if section.title.casefold() != "reldue":
        return []
    rows = [
        row._replace(cells=["" if cell == "-1" else cell for cell in row.cells])
        for row in section.rows
        if not row.labelled
    ]
    if len(rows) != jobs or any(len(row.cells) != len(RELDUE_ROLES) for row in rows):
        return []
    fields = [
        Field(f"Reldue column {k + 1}", NO_LABEL, rows, [k] * jobs, role, stated=True)
        for k, role in enumerate(RELDUE_ROLES)
        if role
    ]
    return [field for field in fields if any(field.cells)]


def _list_fields(section: Table, jobs: int) -> list[Field]:
    """Return the fields of a section that has a cell for each job, or none for another.

    Such a section is one row or column under a title, or rows that each begin with a label.
    """
    if section.header and jobs > 1:
        return []  # It may list the jobs in another order.
    rows = section.rows
    widths = {len(row.cells) for row in rows}
    if section.title and len(rows) == 1 and widths == {jobs}:
        fields = [line(rows[0], range(jobs), Label(section.title))]
    elif section.title and len(rows) == jobs and widths == {1}:
        fields = [column(rows, 0, Label(section.title))]
    elif widths == {jobs + 1} and all(row.labelled for row in rows):
        fields = [line(row, range(1, jobs + 1), row.label) for row in rows]
    else:
        return []
    return [guess_other_role(field) for field in fields]
