"""What a table's rows and columns mean."""

from dataclasses import dataclass, replace

import numpy as np

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import counts_up, parse_times
from pfsp_cli.formats.roles.columns import Body, body_of, check_one_unit
from pfsp_cli.formats.roles.pairs import machine_route
from pfsp_cli.formats.tables.finder import Table
from pfsp_cli.library.benchmarks import is_benchmark
from pfsp_cli.problem import Instance, Ints, check_size
from pfsp_cli.problem.limits import MAX_CELLS, MAX_JOBS

OPPOSITE = {"jobs": "machines", "machines": "jobs"}


@dataclass(frozen=True)
class Reading:
    """What the user says of a file; None leaves it to the file."""

    rows: str | None = None
    """Whether the rows are `jobs` or `machines`."""
    ids: bool | None = None
    """Whether a first column of numbers names the rows."""


def matrix_instance(table: Table, reading: Reading) -> Instance:
    _check_extent(table)
    body, rows = body_of(table), reading.rows
    if route := machine_route(body, table.size, reading.rows):
        body, rows = replace(body, columns=body.columns[1::2], header=route), rows or "jobs"
    else:
        body = _with_ids(body, table, reading)
    times, decimals = parse_times(body.rows, body.columns)
    if table.size and not table.size.admits(times.shape):
        size = table.size
        raise InputError(
            f"{size.row} gives the size {size.first} x {size.second}, but {len(times)} rows of "
            f"{times.shape[1]} times follow; correct the size line or the times"
        )
    _warn_of_strays(times, body, reading)
    rows = (
        rows
        or _by_labels(body)
        or _by_header(table, times)
        or _by_content(times)
        or _by_size(table, times)
    )
    names, header = _filled(body.names), _filled(body.header)
    if rows == "machines":
        times, names, header = times.T, header, names
    check_one_unit(label for label in header if len(label) > 1)
    return Instance(times, job_names=names, machine_names=header, decimals=decimals)


def _check_extent(table: Table) -> None:
    """Refuse at once what is too large even with labels and machine numbers among the cells."""
    short, long = sorted((len(table.rows), len(table.rows[0].cells)))
    if long > MAX_JOBS + 100 or short * long > 2 * MAX_CELLS + 10 * MAX_JOBS:
        check_size(long, short)


def _with_ids(body: Body, table: Table, reading: Reading) -> Body:
    """Take a first column of numbers for the rows' names, where it is that."""
    if body.names or len(body.columns) < 2 or reading.ids is False:
        return body
    first = [row.cell(body.columns[0]) for row in body.rows]
    named = Body(body.rows, body.columns[1:], body.header[1:], first)
    if reading.ids:
        return named
    if table.size:
        fits = table.size.admits((len(first), len(named.columns)))
        return named if fits and counts_up(first) else body
    if body.header and labels.member(body.header[0]):
        return body
    top = [body.rows[0].cell(column) for column in body.columns]
    if not body.header and len(top) > 2 and len(first) > 1 and counts_up(top):
        if reading.rows == "machines":
            note(f"took {body.rows[0]} for job numbers; if it holds times, pass --no-ids")
            return Body(body.rows[1:], body.columns, top, [])
        _doubt_first_row(body)
    if not counts_up(first):
        if labels.series(named.header) and len(set(first)) == len(first) > 1:
            note(f"took the column {body.header[0]!r} for times; if it names the rows, pass --ids")
        return body
    if labels.series(named.header) or (body.header and not body.header[0]):
        return named
    if len(first) > 2:
        note("took the first column for job numbers; if it holds times, pass --no-ids")
        return named
    if len(first) == 2:
        note("took the first column for times; if it holds job numbers, pass --ids")
    return body


def _doubt_first_row(body: Body) -> None:
    note(f"took {body.rows[0]} for times; if it is a header, write M1, M2, ... in it")


def _warn_of_strays(times: Ints, body: Body, reading: Reading) -> None:
    """What was taken for times, but may be a header, an order number, a total or the like."""
    if body.names and not body.header and len(times[0]) > 2 and counts_up(body.rows[0].cells[1:]):
        _doubt_first_row(body)
    for edge in (body.header, body.names):
        if len(edge) > 2 and labels.series(edge) and not labels.member(edge[-1]):
            note(f"took {excerpt(edge[-1])} for processing times; if it is none, delete it")
    if reading.ids is None and not body.names and min(times.shape) > 1:
        first = times[:, 0].tolist()
        if len(set(first)) == len(first) and min(first) > 20 * int(times[:, 1:].max()) > 0:
            note("took the first column for times, though far larger; if it names rows, pass --ids")
    for what, lines, names in (("row", times, body.names), ("column", times.T, body.header)):
        is_sum = min(lines.shape) > 2 and (lines[:-1].sum(axis=0) == lines[-1]).all()
        if is_sum and lines[-1].all() and not (names and labels.member(names[-1])):
            note(f"the last {what} is the sum of the others; if it is a total, label it Total")


def _by_labels(body: Body) -> str | None:
    """A series such as M1, M2, ... along either edge outweighs the word in the corner."""
    across, down = labels.series(body.header), labels.series(body.names)
    by_corner = labels.corner(body.corner)
    if across and across != down:
        return OPPOSITE[across]
    # Beside 1, 2, 3, ... the corner may as well be the label of its own row.
    numeric = bool(body.header) and all(map(str.isdecimal, body.header))
    if down and not across:
        rows, doubtful = down, by_corner == OPPOSITE[down] and not numeric
    elif by_corner:
        rows, doubtful = by_corner, numeric and len(labels.words(body.corner)) == 1
    else:
        return None
    if doubtful:
        _assumed(rows, "the labels allow both readings")
    return rows


def _by_header(table: Table, times: Ints) -> str | None:
    """Taillard's files have a row per machine, unless their own size line says otherwise."""
    size = table.size
    return "machines" if table.taillard and (not size or len(times) == size.second) else None


def _by_content(times: Ints) -> str | None:
    return "jobs" if is_benchmark(times) else "machines" if is_benchmark(times.T) else None


def _by_size(table: Table, times: Ints) -> str:
    size = table.size
    rows = "machines" if size and len(times) != size.first else "jobs"
    jobs, machines = times.shape if rows == "jobs" else times.T.shape
    if jobs == machines and not np.array_equal(times, times.T):
        _assumed(rows, "the matrix is square")
    elif jobs < machines and not (size and size.worded):
        _assumed(rows, f"that gives fewer jobs ({jobs}) than machines ({machines})")
    return rows


def _assumed(rows: str, doubt: str) -> None:
    note(f"assumed that the rows are {rows}, but {doubt}; if not, pass --rows {OPPOSITE[rows]}")


def _filled(names: list[str]) -> tuple[str, ...]:
    return tuple(name or str(k) for k, name in enumerate(names, 1))
