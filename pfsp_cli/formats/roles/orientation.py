"""Deciding whether a matrix's rows are jobs or machines.

A transposed matrix gives a plausible schedule too, so a close call gets a note. Each function
named `_decide_by_...` weighs one kind of evidence, and returns "jobs", "machines" or None.
"""

import numpy as np

from pfsp_cli.errors import note
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.flags import OPPOSITE, Flags
from pfsp_cli.formats.roles.fields import NO_LABEL, Field, Role, with_role
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label, common_series
from pfsp_cli.library.benchmarks import is_benchmark

LARGEST_BENCHMARK = 800 * 60
"""No benchmark instance has more times than this."""
TEXT_SAMPLE = 50
"""A row of text is looked for among this many rows."""


def decide_what_rows_are(
    table: Table, columns: list[Field], other_rows: list[Row], flags: Flags
) -> str:
    """Return whether a matrix's rows are "jobs" or "machines", by the strongest evidence there is.

    Args:
        table: The matrix.
        columns: Its columns, with the roles that they have if the rows are jobs.
        other_rows: The rows whose names say that they hold no times.
        flags: What the user has said. --rows settles the question.
    """
    times = with_role(columns, Role.MACHINE)
    if flags.rows or not times or times[0].stated:
        return flags.rows or "jobs"
    header = [field.label for field in times] if table.header else []
    return (
        _decide_by_job_data(table, header, other_rows, flags)
        or _decide_by_labels(header, with_role(columns, Role.JOB))
        or _decide_by_text(columns, times)
        or _decide_by_kind_of_file(table, row_count=len(times[0].cells))
        or _decide_by_benchmark(times)
        or _decide_by_size(table, times, flags)
    )


def _decide_by_job_data(
    table: Table, header: list[Label], other_rows: list[Row], flags: Flags
) -> str | None:
    """Return "machines" if a flag names a row, or a row holds due dates or releases."""
    if common_series(header) == "machines":
        return None
    names = [*flags.route, *flags.columns.values()]
    flagged = {name.casefold() for name in names if not name.isdecimal()}
    flagged -= {heading.casefold() for heading in table.header}
    if flagged and any(row.first.casefold() in flagged for row in table.rows):
        return "machines"
    labels = [row.label for row in other_rows]
    has_row_of_dates = any(label.is_plainly_due or label.flag == "release" for label in labels)
    if has_row_of_dates and not any(label.flag for label in table.labels):
        return "machines"
    return None


def _decide_by_labels(header: list[Label], name_columns: list[Field]) -> str | None:
    """Return what the rows are by a series such as M1, M2 along an edge, or else by the corner.

    The corner is the heading of the column of names, such as "Job". A series is "jobs" for J1, J2
    and "machines" for M1, M2. It runs `across` the header or `down` the names.
    """
    corner = name_columns[0].label if name_columns else NO_LABEL
    across = common_series(header)
    names = name_columns[0].cells if name_columns else []
    down = common_series(map(Label, names))
    if across and across != down:
        return OPPOSITE[across]
    # In the header "Job,1,2,3", the corner may label its own row and not the column below it.
    is_header_numeric = bool(header) and all(label.text.isdecimal() for label in header)
    if down and not across:
        rows = down
        is_doubtful = corner.whose_names == OPPOSITE[down] and not is_header_numeric
    elif corner.whose_names == "machines" and len(set(names)) < len(names):
        return None  # A column such as Station then says something about each job.
    elif corner.whose_names:
        rows = corner.whose_names
        is_doubtful = is_header_numeric and len(corner.words) == 1
    else:
        return None
    if is_doubtful:
        _note_assumption(rows, "the labels allow both readings")
    return rows


def _decide_by_text(columns: list[Field], times: list[Field]) -> str | None:
    """Return "jobs" if a column holds text such as customers, or "machines" if a row does."""
    if any(field.heading and field.is_text for field in with_role(columns, Role.LEFT_OUT)):
        return "jobs"
    rows = zip(*(field.cells[:TEXT_SAMPLE] for field in times), strict=True)
    has_row_of_text = any(all(cell and not is_number(cell) for cell in row) for row in rows)
    if has_row_of_text and len(times) > 2 and times[0].heading:
        _note_assumption("machines", "the only sign of that is a row of text")
        return "machines"
    return None


def _decide_by_kind_of_file(table: Table, row_count: int) -> str | None:
    """Return "machines" for a file like Taillard's, unless its own size line says otherwise."""
    does_size_agree = not table.size or row_count == table.size.second
    return "machines" if table.by_machine and does_size_agree else None


def _decide_by_benchmark(times: list[Field]) -> str | None:
    """Return what the rows are if the times are a benchmark instance one way round."""
    if len(times) * len(times[0].cells) > LARGEST_BENCHMARK:
        return None
    try:
        matrix = np.array([[int(float(cell)) for cell in field.cells] for field in times]).T
    except (ValueError, OverflowError):
        return None
    if is_benchmark(matrix):
        return "jobs"
    return "machines" if is_benchmark(matrix.T) else None


def _decide_by_size(table: Table, times: list[Field], flags: Flags) -> str:
    """Return what the rows are by the size line, or else "jobs". Note a doubtful shape."""
    size = table.size
    columns = [tuple(field.cells) for field in times]
    row_count = len(columns[0])
    if size and row_count == size.second and row_count != size.first:
        rows = "machines"
        jobs = len(columns)
        machines = row_count
    else:
        rows = "jobs"
        jobs = row_count
        machines = len(columns)
    if flags.name_any:
        return rows  # Whoever names a column has said what the columns are.
    if size and not size.admits((jobs, machines)):
        return rows  # The table will be refused for its size.
    # A symmetric matrix is the same either way round, and needs no note.
    if jobs == machines and columns != list(zip(*columns, strict=True)):
        _note_assumption(rows, "the matrix is square")
    elif jobs < machines and not (size and size.is_worded):
        _note_assumption(rows, f"that gives fewer jobs ({jobs}) than machines ({machines})")
    return rows


def _note_assumption(rows: str, doubt: str) -> None:
    note(f"assumed that the rows are {rows}, but {doubt}; if not, pass --rows {OPPOSITE[rows]}")
