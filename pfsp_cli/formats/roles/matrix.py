"""A matrix of jobs by machines, either way round."""

from dataclasses import replace

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, counts_up
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.columns import columns_of, with_ids
from pfsp_cli.formats.roles.fields import Field, Role, line, refuse_parallel, with_role
from pfsp_cli.formats.roles.guesses import guessed, restore_inner_machines
from pfsp_cli.formats.roles.orientation import rows_are
from pfsp_cli.formats.roles.pairs import paired
from pfsp_cli.formats.roles.parallel import refuse_repeated_stages
from pfsp_cli.formats.roles.summaries import is_ambiguous, misnamed_jobs, note_misnamed
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import check_size
from pfsp_cli.problem.limits import MAX_CELLS, MAX_JOBS


def matrix_fields(table: Table, flags: Flags) -> tuple[str, list[Field]]:
    """What the rows are, and the fields."""
    _check_shape(table, flags)
    table = _with_numbers_as_header(table, flags)
    suspects = [k for k, row in enumerate(table.rows) if _is_other(row)]
    names, lines = [row.first for row in table.rows], [row.cells for row in table.rows]
    misnamed = misnamed_jobs(names, lines, suspects)
    others = {table.rows[k].number: table.rows[k] for k in suspects if k not in misnamed}
    if not (rows := [row for row in table.rows if row.number not in others]):
        raise InputError(
            f"{table.rows[0]}: {excerpt(table.rows[0].first)} is not taken for a job or a "
            "machine, and no other row holds times"
        )
    columns = columns_of(rows, table.header)
    if pairs := not table.header and paired(columns, table.size, flags):
        return "jobs", pairs
    columns = with_ids(columns, table.size, flags)
    if not table.header:
        _doubt_first_row(columns, flags)
    for each in with_role(columns, Role.LEFT_OUT):
        if labels.counts_machines(each.heading) and not flags.route:
            refuse_parallel(str(each), each.cells)
    if rows_are(table, columns, list(others.values()), flags) == "machines":
        if not flags.route:
            refuse_repeated_stages(columns)
        return "machines", _turned(table, columns)
    for k in misnamed:
        note_misnamed(names[k])
    for row in others.values():
        note(f"left out {row} ({excerpt(row.first)}): not taken for a job")
    return "jobs", columns


def _is_other(row: Row) -> bool:
    name = row.first
    if name.isdecimal() or name.startswith("'"):
        return False
    if labels.counts_machines(name):
        refuse_parallel(str(row), row.cells[row.indent + 1 :])
    return labels.is_other(name) or labels.counts_machines(name) or is_ambiguous(name)


def _check_shape(table: Table, flags: Flags) -> None:
    """Refuse at once what is too large even with labels and machine numbers among the cells."""
    short, long = sorted((len(table.rows), len(table.rows[0].cells)))
    if long > MAX_JOBS + 100 or short * long > 2 * MAX_CELLS + 10 * MAX_JOBS:
        check_size(long, short)
    if short == 1 and not (table.size or table.header or flags.rows):
        _refuse_one_list(table.rows)


def _refuse_one_list(rows: list[Row]) -> None:
    cells = [cell for row in rows for cell in row.cells]
    size = [int(cell) for cell in cells[:2] if cell.isdecimal() and len(cell) < 9]
    if len(size) == 2 and min(size) > 1 and size[0] * size[1] == len(cells) - 2:
        raise InputError(
            f"{rows[0]}: {size[0]} and {size[1]} look like a size, with all times in one list; "
            "give each job a row of its own, or pass --rows if they are times"
        )


def _with_numbers_as_header(table: Table, flags: Flags) -> Table:
    first, *below = table.rows
    is_bare = not (table.header or table.size) and flags.ids is None
    if (
        is_bare
        and below
        and flags.rows == "machines"
        and len(first.cells) > 2
        and counts_up(first.cells)
    ):
        note(f"took {first} for job numbers; if it holds times, pass --no-ids")
        return replace(table, rows=below, header=first.cells)
    return table


def _doubt_first_row(columns: list[Field], flags: Flags) -> None:
    times = with_role(columns, Role.MACHINE)
    top = [each.cells[0] for each in times]
    if len(top) > 2 and len(times[0].cells) > 1 and counts_up(top) and flags.ids is not False:
        note(f"took {times[0].rows[0]} for times; if it is a header, write M1, M2, ... in it")


def _turned(table: Table, columns: list[Field]) -> list[Field]:
    """A field for each row. The header comes last, so that the rows keep their numbers."""
    places, names = [], None
    for each in _with_misnamed_jobs(columns):
        if each.role == Role.MACHINE:
            places.append(each.columns[0])
        elif each.role == Role.JOB:
            names = each.columns[0]
        elif (each.reason or each.role != Role.LEFT_OUT) and not each.is_plain_text:
            note(f"left out {each}: not taken for a job")
    fields = [
        guessed(line(row, places, "" if names is None else row.cell(names))) for row in table.rows
    ]
    fields = restore_inner_machines(fields)
    if table.header:
        fields.append(replace(line(Row(0, table.header), places), place="header", role=Role.JOB))
    return fields


def _with_misnamed_jobs(columns: list[Field]) -> list[Field]:
    """Where the columns are jobs, take back those that were left out for their headings alone."""
    headed = [each for each in columns if each.role == Role.MACHINE or _is_suspect(each)]
    suspects = [k for k, each in enumerate(headed) if _is_suspect(each)]
    names, lines = [each.heading for each in headed], [each.cells for each in headed]
    jobs = [headed[k] for k in misnamed_jobs(names, lines, suspects)]
    for job in jobs:
        note_misnamed(job.heading)
    summaries = [headed[k] for k in suspects if headed[k].role == Role.MACHINE]
    changed = {each: each.left_out("it sums up the jobs") for each in summaries}
    changed |= {each: replace(each, role=Role.MACHINE) for each in jobs}
    return [changed.get(each, each) for each in columns]


def _is_suspect(column: Field) -> bool:
    if column.role == Role.MACHINE:
        return is_ambiguous(column.heading)
    return column.role == Role.LEFT_OUT and labels.is_other(column.heading)
