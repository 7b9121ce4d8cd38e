"""Deciding which columns of a matrix hold times, and which one names the rows."""

from collections import Counter

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import tags
from pfsp_cli.formats.cells.rows import Row, counts_up, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.numbers import MEANING_OF_0
from pfsp_cli.formats.roles.fields import Field, Role, column, with_role
from pfsp_cli.formats.roles.guesses import guess_role, restore_inner_machines
from pfsp_cli.formats.tables.sizes import Size
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import common_series

SHORTEST_COUNT = 3
"""From this length on, 1, 2, 3, ... is taken for numbering and not for times."""


def guess_columns(table: Table, rows: list[Row]) -> list[Field]:
    """Return a field for each column of a matrix, with the role that it has if the rows are jobs.

    `rows` are those of the table's rows that hold times.

    Raises:
        InputError: The table has no header, and its rows differ in length or skip a column.
    """
    if not table.header:
        _check_equal_widths(rows)
    is_tagged = tags.has_tags(table.header)
    fields = []
    machine_count = 0
    gap = None  # Whatever stands behind this empty column is another table.
    for index in range(max(len(table.header), *(len(row.cells) for row in rows))):
        field = column(rows, index, table.label_of(index))
        if not field.heading and not any(field.cells):
            if machine_count > 1 and not gap and not _machines_go_on(table, index):
                if not table.header:
                    raise InputError(f"{field} is empty; {MEANING_OF_0}")
                gap = field
            field = field.left_out("it is empty" if machine_count and not table.header else "")
        elif gap:
            field = field.left_out(f"to the right of the empty {gap}")
        elif not is_tagged and _could_name_rows(field, is_after_machine=machine_count > 0):
            field = field.guessed_as(Role.JOB)
        else:
            field = guess_role(field)
        if is_tagged and field.role == Role.MACHINE and not field.stated:
            field = field.left_out("unlike the machines, its heading has no tag")
        if field.role == Role.MACHINE:
            machine_count += 1
        fields.append(field)
    return restore_inner_machines(_keep_one_column_of_names(fields))


def mark_row_numbers(fields: list[Field], size: Size | None, flags: Flags) -> list[Field]:
    """Return the fields with the first column of numbers as the rows' names, if it numbers them.

    --ids and --no-ids settle that. Otherwise the column must count 1, 2, 3, ...
    """
    times = with_role(fields, Role.MACHINE)
    if with_role(fields, Role.JOB) or len(times) < 2 or flags.ids is False or times[0].stated:
        return fields
    may_guess = flags.jobs is None and not flags.route
    if flags.ids or (may_guess and _first_column_numbers_rows(times, size)):
        return [field.guessed_as(Role.JOB) if field is times[0] else field for field in fields]
    return fields


def _check_equal_widths(rows: list[Row]) -> None:
    widths = Counter(len(row.cells) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], width))
    for row in rows:
        if len(row.cells) != usual:
            raise InputError(
                f"{row} has {len(row.cells)} cells where the other rows have {usual}; give every "
                "job a time on every machine, even if it is 0, and delete what is no job"
            )


def _machines_go_on(table: Table, gap: int) -> bool:
    """Return whether a series such as M1, M2 goes on behind the empty column at index `gap`."""
    behind = [label for label in table.labels[gap:] if label.text]
    if not behind or not behind[0].series or behind[0].text in table.header[:gap]:
        return False
    return behind[0].series == table.label_of(gap - 1).series


def _could_name_rows(field: Field, is_after_machine: bool) -> bool:
    """Return whether a column is headed like names, or holds text and stands before the times.

    "Machines" is such a heading, but not over numbers behind the first column. In
    "Stage,Machines,J1" above "Cut,2,4", it counts the parallel machines of each stage.
    """
    if field.label.is_other_data or not any(field.cells):
        return False
    if field.label.counts_machines and field.first_column > 0 and not field.is_text:
        return False
    return field.label.heads_names or (not is_after_machine and field.is_text)


def _keep_one_column_of_names(fields: list[Field]) -> list[Field]:
    """Return the fields with only the likeliest column of names, and no row numbers before it.

    A column that is headed like names is preferred, and then one of text over dates and numbers. In
    ",Job,M1" above "0,A,4", the first column is an index from pandas, and is left out too.
    """
    candidates = with_role(fields, Role.JOB)
    if not candidates:
        return fields

    def drawbacks(field: Field) -> tuple[bool, bool, bool]:
        return not field.label.heads_names, field.is_calendar, is_number(field.cells[0])

    names = min(candidates, key=drawbacks)
    reasons = {
        field: "it holds text" if field.is_text else f"the rows are named in {names.place}"
        for field in candidates
        if field is not names
    }
    times = with_role(fields, Role.MACHINE)
    for field in times:
        is_before_names = field.first_column < names.first_column < times[-1].first_column
        if not is_before_names or not _is_index(field):
            break
        reasons[field] = "it stands before the names"
    return [field.left_out(reasons[field]) if field in reasons else field for field in fields]


def _is_index(field: Field) -> bool:
    """Return whether a column has no heading or counts the rows, as an index from pandas does."""
    if field.stated or field.label.series:
        return False
    return not field.heading or (len(field.cells) >= SHORTEST_COUNT and counts_up(field.cells))


def _first_column_numbers_rows(times: list[Field], size: Size | None) -> bool:
    """Return whether the first of the numeric columns numbers the rows, and note a close call."""
    first, *others = times
    row_count = len(first.cells)
    if size:
        return size.admits((row_count, len(others))) and counts_up(first.cells)
    if first.label.series:
        return False
    others_are_series = common_series(field.label for field in others)
    if not counts_up(first.cells):
        if others_are_series and len(set(first.cells)) == row_count > 1:
            note(f"took {excerpt(first.heading)} for times; if it names the rows, pass --ids")
        return False
    # The header is like "X,M1,M2" or ",Cut,Sew".
    if others_are_series or (others[0].heading and not first.heading):
        return True
    if row_count >= SHORTEST_COUNT:
        note("took the first column for job numbers; if it holds times, pass --no-ids")
        return True
    if row_count > 1:
        note("took the first column for times; if it holds job numbers, pass --ids")
    return False
