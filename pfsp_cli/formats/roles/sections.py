"""The numbers beside a table: lists with one for each job, setups, and what is left out."""

import re
from dataclasses import dataclass, field

from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import is_number, is_route
from pfsp_cli.formats.roles.fields import Field, column, line, refuse_parallel
from pfsp_cli.formats.roles.guesses import beside_the_times
from pfsp_cli.formats.roles.routes import job_shop
from pfsp_cli.formats.tables.changeover_finder import cut_into_squares
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.sizes import ONE_MACHINE_A_STAGE
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem.job_columns import DUE, RELEASE, WEIGHT

FACTORIES = re.compile(r"\W*\w*( ?of)? ?factories\W+(?!1$)\d+", re.I)


@dataclass(frozen=True)
class Sections:
    fields: list[Field] = field(default_factory=list)
    changeovers: list[Changeovers] = field(default_factory=list)
    left_out: list[Table] = field(default_factory=list)


def read_sections(table: Table, jobs: int, machines: int) -> Sections:
    for text in [*table.titles, *(each.rows[0].text for each in table.sections)]:
        if FACTORIES.fullmatch(text[:100]):
            raise InputError(
                f"{excerpt(text)} counts factories; pfsp schedules one line of machines"
            )
    squares = [each for each in table.sections if _could_be_setups(each, jobs)]
    setups = cut_into_squares([row for each in squares for row in each.rows])
    if not _are_setups(setups, squares, machines):
        setups, squares = [], []
    found = Sections(changeovers=setups)
    for section in table.sections:
        if not any(section is each for each in squares):
            _refuse_other_shops(section, jobs, machines)
            fields = _reldue(section, jobs) or _lists(section, jobs)
            found.fields.extend(fields)
            found.left_out.extend([] if fields else [section])
    return found


def check_accounted_for(table: Table, left_out: list[Table]) -> None:
    """Where more is left out than is used, for no known reason, the wrong table was taken."""
    unknown = [each for each in left_out if not _has_a_reason(each, table)]
    if unknown and sum(map(_numbers, unknown)) > _numbers(table):
        raise InputError(
            f"{max(unknown, key=_numbers).rows[0]}: these numbers fit no layout, and outnumber the "
            f"times from {table.rows[0]} on; keep one table, and label what stays beside it"
        )


def _numbers(table: Table) -> int:
    return sum(sum(map(is_number, row.cells)) for row in table.rows)


def _has_a_reason(section: Table, table: Table) -> bool:
    """Any title is one, once a size line has settled the times. But setups should have fitted."""
    is_known = section.titles if table.size else labels.says(section.titles, labels.OTHER)
    return bool(is_known) and not labels.says(section.titles, labels.SETUP)


def _could_be_setups(section: Table, jobs: int) -> bool:
    rows = section.rows
    is_square = len(rows) % jobs == 0 and all(len(row.cells) == jobs for row in rows)
    return jobs > 1 and is_square and not rows[0].labelled


def _are_setups(squares: list[Changeovers], sections: list[Table], machines: int) -> bool:
    """One for each machine. A single one needs its title and a diagonal of zeros to say so."""
    titles = [title for section in sections for title in section.titles]
    if labels.says(titles, labels.OTHER - labels.SETUP):
        return False
    if len(squares) != 1:
        return len(squares) == machines
    zeros = all(row.cells[k] == "0" for k, row in enumerate(squares[0].rows))
    return zeros and (machines == 1 or labels.says(titles, labels.SETUP))


def _refuse_other_shops(section: Table, jobs: int, machines: int) -> None:
    rows = section.rows
    if len(rows) == 1 and rows[0].labelled and labels.counts_machines(rows[0].first):
        refuse_parallel(str(rows[0]), rows[0].cells[1:])
    if labels.counts_machines_per_stage(section.title) and set(rows[0].cells) != {"1"}:
        raise InputError(
            f"{excerpt(section.title)} counts parallel machines; {ONE_MACHINE_A_STAGE}"
        )
    routes = [tuple(row.cells) for row in rows]
    is_labelled = machines > 2 or labels.means(section.title, labels.MACHINE | labels.STEP)
    if (
        is_labelled
        and len(rows) == jobs
        and all(len(each) == machines and is_route(each) for each in routes)
    ):
        for row, route in zip(rows, routes, strict=True):
            if route != routes[0]:
                raise job_shop(row)


def _reldue(section: Table, jobs: int) -> list[Field]:
    """Each row is a release, a due date, a number that is not used, and a weight; -1 is none."""
    rows = [
        row._replace(cells=["" if cell == "-1" else cell for cell in row.cells])
        for row in section.rows
        if not row.labelled
    ]
    if section.title.casefold() != "reldue" or [len(row.cells) for row in rows] != [4] * jobs:
        return []
    roles = (0, RELEASE.flag), (1, DUE.flag), (3, WEIGHT.flag)
    fields = [
        Field(f"Reldue column {k + 1}", "", rows, [k] * jobs, role, stated=True)
        for k, role in roles
    ]
    return [each for each in fields if any(each.cells)]


def _lists(section: Table, jobs: int) -> list[Field]:
    """A titled row or column with a cell for each job; or rows that each begin with a label."""
    rows, widths = section.rows, {len(row.cells) for row in section.rows}
    if section.header and jobs > 1:  # it may list the jobs in another order
        return []
    if section.title and (len(rows), widths) == (1, {jobs}):
        fields = [line(rows[0], range(jobs), section.title)]
    elif section.title and (len(rows), widths) == (jobs, {1}):
        fields = [column(rows, 0, section.title)]
    elif widths == {jobs + 1} and all(row.labelled for row in rows):
        fields = [line(row, range(1, jobs + 1), row.first) for row in rows]
    else:
        return []
    return list(map(beside_the_times, fields))
