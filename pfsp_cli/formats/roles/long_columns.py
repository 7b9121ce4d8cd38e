"""Whether a table is a long one, and where it has the job, the machine and the time."""

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import Row, counts_up, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles import fields
from pfsp_cli.formats.roles.flagged import find as find_field
from pfsp_cli.formats.tables.table import Table

TIMING = {"run", "std", "standard", "planned", "cycle", "per", "unit", "in", "de"}
"""Words that may stand beside "time" in the heading of the processing times."""
NO_CHANCE = 6
"""From this many rows on, two columns of a matrix hardly ever pair up."""


class LongColumns(NamedTuple):
    job: int
    machine: int
    time: int
    step: int | None = None
    named: bool = False
    """Whether --machines names the column of the machines, and not the machines."""


def long_columns(table: Table, flags: Flags) -> LongColumns | None:
    if tags.has_tags(table.header):
        return None
    guess = not flags.rows and not flags.route
    found = _by_labels(table, flags) or (_by_shape(table) if guess else None)
    if guess and not found:
        _warn_if_crossed(table)
    if found and labels.heads_job_data(heading := Row(0, table.header).cell(found.time)):
        raise InputError(
            f"{table.rows[0]}: the table holds no processing times, as {excerpt(heading)} is not "
            "taken for them; add a column of times, and head it Time"
        )
    return found


def _named(table: Table, name: str, flag: str) -> int:
    header = Row(0, table.header)
    width = max(len(header.cells), len(table.rows[0].cells))
    columns = [fields.column(table.rows[:1], k, header.cell(k)) for k in range(width)]
    return find_field(columns, name, flag).columns[0]


def _flagged_pair(table: Table, flags: Flags) -> tuple[int, int] | None:
    """--jobs and --machines name one column each, and the two pair up."""
    if flags.jobs is None or len(flags.route) != 1 or flags.rows:
        return None
    try:
        job, machine = _named(table, str(flags.jobs), ""), _named(table, flags.route[0], "")
    except InputError:  # the name may be that of a machine
        return None
    is_text = not is_number(table.rows[0].cell(machine))
    return (job, machine) if is_text or _is_crossed(table, job, machine) else None


def _by_labels(table: Table, flags: Flags) -> LongColumns | None:
    header, first = Row(0, table.header), table.rows[0]

    def find(vocabulary: set[str], filler: set[str], among: Iterable[int]) -> int | None:
        return next((k for k in among if labels.means(header.cell(k), vocabulary, filler)), None)

    every, naming = range(max(len(header.cells), len(first.cells))), labels.NAME | labels.NAMING
    time = find(labels.TIME, TIMING | labels.STEP | labels.MACHINE | labels.JOB, every)
    pair = _flagged_pair(table, flags)
    machine = pair[1] if pair else find(labels.MACHINE, naming, every)
    if machine is None and (machine := find(labels.STEP, naming, every)) is None:
        return None
    jobs = [k for k in every if labels.means(header.cell(k), labels.JOB, naming)]
    if pair or (time is not None and flags.jobs is not None):
        jobs = [_named(table, str(flags.jobs), "jobs")]
    # Of "Product" and "Order", the job is the one that has each machine once.
    crossed = [k for k in jobs if len(jobs) > 1 and _is_crossed(table, k, machine)]
    job = next(iter(crossed or jobs), None)
    rest = [k for k in every if k not in (job, machine, time)]
    numeric = [k for k in rest if is_number(first.cell(k)) and not labels.is_other(header.cell(k))]
    if (step := find(labels.STEP, naming, numeric)) is None:
        step = find({"order"}, labels.STEP | labels.MACHINE, numeric)
    # One unknown heading is no obstacle where the jobs and the machines pair up.
    if job is None and time is not None:
        job = next((k for k in rest if k != step and _is_crossed(table, k, machine)), None)
    elif time is None and job is not None and (pair or _is_crossed(table, job, machine)):
        time = _likeliest_time(table, [k for k in numeric if k != step], job, machine)
    return (
        None if job is None or time is None else LongColumns(job, machine, time, step, bool(pair))
    )


def _likeliest_time(table: Table, columns: list[int], job: int, machine: int) -> int | None:
    """A step is the same for all jobs on one machine, and a quantity for all machines of a job."""
    varied = [k for k in columns if not (_follows(table, k, job) or _follows(table, k, machine))]
    header = Row(0, table.header)
    candidates = sorted(varied or columns, key=lambda k: labels.heads_job_data(header.cell(k)))
    return candidates[0] if candidates else None


def _by_shape(table: Table) -> LongColumns | None:
    """Three columns, of which the first two hold every pairing of their values once."""
    if table.size or labels.series(table.header) or any(len(row.cells) != 3 for row in table.rows):
        return None
    first, second = (list(dict.fromkeys(row.cells[k] for row in table.rows)) for k in (0, 1))
    named = not any(map(is_number, second)) and len(second) < len(table.rows)
    numbered = len(table.rows) >= NO_CHANCE and counts_up(second) and _is_crossed(table, 0, 1)
    if not (named or numbered):
        return None
    if labels.series(first) == "machines" or labels.series(second) == "jobs":
        return LongColumns(job=1, machine=0, time=2)
    note("read the columns as job, machine and time; if the table is a matrix, pass --rows jobs")
    return LongColumns(job=0, machine=1, time=2)


def _warn_if_crossed(table: Table) -> None:
    if len(table.rows) >= NO_CHANCE and len(table.header) > 2 and not labels.series(table.header):
        pairs = combinations(range(min(len(table.header), 6)), 2)
        if any(_is_crossed(table, *pair) for pair in pairs):
            note(
                "read as a matrix; if each row is an operation, name the column of its job with "
                "--jobs, and that of its machine with --machines"
            )


def _pairs(table: Table, first: int, second: int) -> set[tuple[str, str]]:
    return {(row.cell(first), row.cell(second)) for row in table.rows}


def _is_crossed(table: Table, first: int, second: int) -> bool:
    """Whether two columns hold every pairing of their values once."""
    pairs = _pairs(table, first, second)
    left, right = (len(set(values)) for values in zip(*pairs, strict=True))
    return len(table.rows) == len(pairs) == left * right and min(left, right) > 1


def _follows(table: Table, column: int, leader: int) -> bool:
    return len(_pairs(table, column, leader)) == len({row.cell(leader) for row in table.rows})
