"""Whether a matrix's rows are jobs or machines. A transposed one gives a plausible schedule too."""

import numpy as np

from pfsp_cli.errors import note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.flags import OPPOSITE, Flags
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.library.benchmarks import is_benchmark

LARGEST_BENCHMARK = 800 * 60


def rows_are(table: Table, columns: list[Field], others: list[Row], flags: Flags) -> str:
    """`others` are the rows whose labels say that they hold no times."""
    times, names = with_role(columns, Role.MACHINE), with_role(columns, Role.JOB)
    if flags.rows or not times or times[0].stated:
        return flags.rows or "jobs"
    header = [each.heading for each in times if table.header]
    return (
        _by_facts_of_jobs(table, header, others, flags)
        or _by_labels(header, names[0] if names else None)
        or _by_text(columns, times)
        or _by_kind_of_file(table, len(times[0].cells))
        or _by_content(times)
        or _by_size(table, times, quiet=flags.name_any)
    )


def _by_facts_of_jobs(
    table: Table, header: list[str], others: list[Row], flags: Flags
) -> str | None:
    """A row of due dates or the like, or one that a flag names, has a cell for each job."""
    if labels.series(header) == "machines":
        return None
    named = {
        name.casefold() for name in [*flags.route, *flags.columns.values()] if not name.isdecimal()
    }
    named -= {heading.casefold() for heading in table.header}
    plain = (
        labels.is_plainly_due(row.first) or labels.flag_for(row.first) == "release"
        for row in others
    )
    is_flagged = named and any(row.first.casefold() in named for row in table.rows)
    return (
        "machines"
        if is_flagged or (any(plain) and not any(map(labels.flag_for, table.header)))
        else None
    )


def _by_text(columns: list[Field], times: list[Field]) -> str | None:
    """Customers and the like stand beside the jobs."""
    if any(each.heading and each.is_text for each in with_role(columns, Role.LEFT_OUT)):
        return "jobs"
    tops = zip(*(each.cells[:50] for each in times), strict=True)
    words = any(all(cell and not is_number(cell) for cell in row) for row in tops)
    if words and len(times) > 2 and times[0].heading:
        _assumed("machines", "only as a row holds text")
        return "machines"
    return None


def _by_labels(header: list[str], names: Field | None) -> str | None:
    """A series such as M1, M2, ... along either edge outweighs the word in the corner."""
    corner = names.heading if names else ""
    across, down = labels.series(header), labels.series(names.cells if names else [])
    by_corner = labels.corner(corner)
    if across and across != down:
        return OPPOSITE[across]
    # Beside 1, 2, 3, ... the corner may as well be the label of its own row.
    numeric = bool(header) and all(map(str.isdecimal, header))
    if down and not across:
        rows, doubtful = down, by_corner == OPPOSITE[down] and not numeric
    elif by_corner:
        rows, doubtful = by_corner, numeric and len(labels.words(corner)) == 1
    else:
        return None
    if doubtful:
        _assumed(rows, "the labels allow both readings")
    return rows


def _by_kind_of_file(table: Table, rows: int) -> str | None:
    """Unless its own size line says otherwise."""
    agrees = not table.size or rows == table.size.second
    return "machines" if table.by_machine and agrees else None


def _by_content(times: list[Field]) -> str | None:
    if len(times) * len(times[0].cells) > LARGEST_BENCHMARK:
        return None
    try:
        matrix = np.array([[int(float(cell)) for cell in each.cells] for each in times]).T
    except (ValueError, OverflowError):
        return None
    return "jobs" if is_benchmark(matrix) else "machines" if is_benchmark(matrix.T) else None


def _by_size(table: Table, times: list[Field], quiet: bool) -> str:
    """Whoever names a column has said what the columns are."""
    size, cells = table.size, [tuple(each.cells) for each in times]
    rows = "machines" if size and size.first != len(cells[0]) == size.second else "jobs"
    jobs, machines = len(cells[0]), len(cells)
    if rows == "machines":
        jobs, machines = machines, jobs
    if quiet or (size and not size.admits((jobs, machines))):
        return rows
    if jobs == machines and cells != list(zip(*cells, strict=True)):
        _assumed(rows, "the matrix is square")
    elif jobs < machines and not (size and size.is_worded):
        _assumed(rows, f"that gives fewer jobs ({jobs}) than machines ({machines})")
    return rows


def _assumed(rows: str, doubt: str) -> None:
    note(f"assumed that the rows are {rows}, but {doubt}; if not, pass --rows {OPPOSITE[rows]}")
