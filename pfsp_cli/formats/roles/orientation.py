"""Whether a matrix's rows are jobs or machines. A transposed one gives a plausible schedule too."""

import numpy as np

from pfsp_cli.errors import note
from pfsp_cli.formats import labels
from pfsp_cli.formats.flags import OPPOSITE, Flags
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.library.benchmarks import is_benchmark

LARGEST_BENCHMARK = 800 * 60


def rows_are(table: Table, columns: list[Field], flags: Flags) -> str:
    times, names = with_role(columns, Role.MACHINE), with_role(columns, Role.JOB)
    if flags.rows or not times or times[0].stated:
        return flags.rows or "jobs"
    return (
        _by_labels([each.heading for each in times if table.header], names[0] if names else None)
        or _by_kind_of_file(table, len(times[0].cells))
        or _by_content(times)
        or _by_size(table, times, quiet=flags.name_any)
    )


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
    jobs, machines = (len(cells[0]), len(cells))[:: 1 if rows == "jobs" else -1]
    if quiet or (size and not size.admits((jobs, machines))):
        return rows
    if jobs == machines and cells != list(zip(*cells, strict=True)):
        _assumed(rows, "the matrix is square")
    elif jobs < machines and not (size and size.worded):
        _assumed(rows, f"that gives fewer jobs ({jobs}) than machines ({machines})")
    return rows


def _assumed(rows: str, doubt: str) -> None:
    note(f"assumed that the rows are {rows}, but {doubt}; if not, pass --rows {OPPOSITE[rows]}")
