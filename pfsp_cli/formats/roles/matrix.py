"""Reading a matrix of jobs by machines, either way round, as fields."""

from dataclasses import replace

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.rows import Row, counts_up
from pfsp_cli.formats.flags import MOST_DIGITS, Flags
from pfsp_cli.formats.roles.columns import SHORTEST_COUNT, guess_columns, mark_row_numbers
from pfsp_cli.formats.roles.fields import NO_LABEL, Field, Role, line, with_role
from pfsp_cli.formats.roles.guesses import guess_role, restore_inner_machines
from pfsp_cli.formats.roles.orientation import decide_what_rows_are
from pfsp_cli.formats.roles.pairs import read_pairs
from pfsp_cli.formats.roles.parallel import refuse_machine_counts, refuse_repeated_stages
from pfsp_cli.formats.roles.summaries import find_misnamed_jobs, note_misnamed
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.problem import check_size
from pfsp_cli.problem.limits import MAX_CELLS, MAX_JOBS

LONGEST_SIDE = MAX_JOBS + 100
"""This leaves room for rows of totals beside the most jobs."""
MOST_CELLS = 2 * MAX_CELLS + 10 * MAX_JOBS
"""This leaves room for a machine's number beside each time, and for columns of other data."""


def matrix_fields(table: Table, flags: Flags) -> tuple[str, list[Field]]:
    """Return whether a matrix's rows are "jobs" or "machines", and its fields with guessed roles.

    Raises:
        InputError: The table is too large, is ragged, or describes another kind of shop.
    """
    _check_shape(table, flags)
    table = _take_job_numbers_for_header(table, flags)
    job_rows, other_rows, misnamed = _sort_rows(table)
    columns = guess_columns(table, job_rows)
    if not table.header and (paired := read_pairs(columns, table.size, flags)):
        return "jobs", paired
    columns = mark_row_numbers(columns, table.size, flags)
    if not table.header:
        _note_counting_first_row(columns, flags)
    for field in with_role(columns, Role.LEFT_OUT):
        if field.label.counts_machines and not flags.route:
            refuse_machine_counts(str(field), field.cells)
    if decide_what_rows_are(table, columns, other_rows, flags) == "machines":
        if not flags.route:
            refuse_repeated_stages(columns)
        return "machines", _fields_of_rows(table, columns)
    for label in misnamed:
        note_misnamed(label)
    for row in other_rows:
        note(f"left out {row} ({excerpt(row.first)}): not taken for a job")
    return "jobs", columns


def _check_shape(table: Table, flags: Flags) -> None:
    """Refuse, before any slow step, a table that is far too large or is all one list."""
    short, long = sorted((len(table.rows), len(table.rows[0].cells)))
    if long > LONGEST_SIDE or short * long > MOST_CELLS:
        check_size(long, short)
    if short == 1 and not (table.size or table.header or flags.rows):
        _refuse_size_and_times_in_one_list(table.rows)


def _refuse_size_and_times_in_one_list(rows: list[Row]) -> None:
    """Refuse one row or column such as "2 3 4 2 7 3 6 1", which is a size and 2 x 3 times."""
    cells = [cell for row in rows for cell in row.cells]
    size = [int(cell) for cell in cells[:2] if cell.isdecimal() and len(cell) <= MOST_DIGITS]
    if len(size) == 2 and min(size) > 1 and size[0] * size[1] == len(cells) - 2:
        raise InputError(
            f"{rows[0]}: {size[0]} and {size[1]} look like a size, with all times in one list; "
            "give each job a row of its own, or pass --rows if they are times"
        )


def _take_job_numbers_for_header(table: Table, flags: Flags) -> Table:
    """Return the table with a first row 1, 2, 3, ... as its header, under --rows machines."""
    if flags.rows != "machines" or flags.ids is not None or table.header or table.size:
        return table
    first, *below = table.rows
    if below and len(first.cells) >= SHORTEST_COUNT and counts_up(first.cells):
        note(f"took {first} for job numbers; if it holds times, pass --no-ids")
        return replace(table, rows=below, header=first.cells)
    return table


def _sort_rows(table: Table) -> tuple[list[Row], list[Row], list[Label]]:
    """Tell the rows of times from those of totals, due dates and the like.

    Returns:
        The rows of times, the other rows, and the names of the rows that were kept as times
        although they are named like something else.
    """
    labels = [row.label for row in table.rows]
    suspects = []
    for index, (row, label) in enumerate(zip(table.rows, labels, strict=True)):
        # pfsp writes a job called Total as 'Total, so an apostrophe marks a true name.
        if label.text.isdecimal() or label.text.startswith("'"):
            continue
        if label.counts_machines:
            refuse_machine_counts(str(row), row.cells[row.indent + 1 :])
        if label.is_other_data or label.counts_machines or label.ambiguous_statistic:
            suspects.append(index)
    misnamed = find_misnamed_jobs(labels, [row.cells for row in table.rows], suspects)
    others = set(suspects) - set(misnamed)
    job_rows = [row for index, row in enumerate(table.rows) if index not in others]
    if not job_rows:
        raise InputError(
            f"{table.rows[0]}: {excerpt(table.rows[0].first)} is not taken for a job or a "
            "machine, and no other row holds times"
        )
    other_rows = [table.rows[index] for index in sorted(others)]
    return job_rows, other_rows, [labels[index] for index in misnamed]


def _note_counting_first_row(columns: list[Field], flags: Flags) -> None:
    """Note a first row of times 1, 2, 3, ..., which may be a header."""
    times = with_role(columns, Role.MACHINE)
    if len(times) < SHORTEST_COUNT or len(times[0].cells) == 1 or flags.ids is False:
        return
    if counts_up([field.cells[0] for field in times]):
        note(f"took {times[0].rows[0]} for times; if it is a header, write M1, M2, ... in it")


def _fields_of_rows(table: Table, columns: list[Field]) -> list[Field]:
    """Return a field for each row of a matrix whose columns are jobs.

    The roles in `columns` were guessed the other way round, so a "machine" there is a job, and the
    "job" column names the machines. The header's field comes last, so that a flag's number counts
    the rows.
    """
    job_columns = []
    name_column = None
    for field in _recheck_columns_as_jobs(columns):
        if field.role == Role.MACHINE:
            job_columns.append(field.first_column)
        elif field.role == Role.JOB:
            name_column = field.first_column
        elif (field.reason or field.role != Role.LEFT_OUT) and not field.is_plain_text:
            note(f"left out {field}: not taken for a job")
    fields = []
    for row in table.rows:
        label = NO_LABEL if name_column is None else Label(row.cell(name_column))
        fields.append(guess_role(line(row, job_columns, label)))
    fields = restore_inner_machines(fields)
    if table.header:
        job_names = line(Row(0, table.header), job_columns)
        fields.append(replace(job_names, place="header", role=Role.JOB))
    return fields


def _recheck_columns_as_jobs(columns: list[Field]) -> list[Field]:
    """Decide for each column with a heading such as "Max" whether it is a job or a statistic.

    This is for a matrix whose columns are jobs. Such a column is left out if its numbers really are
    that statistic of the others. If not, it gets `Role.MACHINE`, as every column of times has here.
    """
    candidates = [field for field in columns if field.role == Role.MACHINE or _is_suspect(field)]
    suspects = [k for k, field in enumerate(candidates) if _is_suspect(field)]
    labels = [field.label for field in candidates]
    misnamed = find_misnamed_jobs(labels, [field.cells for field in candidates], suspects)
    rechecked = {}
    for k in suspects:
        field = candidates[k]
        if k in misnamed:
            note_misnamed(field.label)
            rechecked[field] = field.guessed_as(Role.MACHINE)
        elif field.role == Role.MACHINE:
            rechecked[field] = field.left_out("it sums up the jobs")
    return [rechecked.get(field, field) for field in columns]


def _is_suspect(field: Field) -> bool:
    """Return whether only a column's heading, such as "Max", speaks against its being a job."""
    if field.role == Role.MACHINE:
        return bool(field.label.ambiguous_statistic)
    return field.role == Role.LEFT_OUT and field.label.is_other_data
