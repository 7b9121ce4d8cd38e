"""Recognising a long table, which has a row for each operation, and finding its columns.

Its rows are like "A,Saw,4". Its columns of jobs and of machines are crossed, which means that each
job stands beside each machine in exactly one row.
"""

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import tags
from pfsp_cli.formats.cells.rows import counts_up, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.fields import column
from pfsp_cli.formats.roles.flagged import find_field
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label, common_series
from pfsp_cli.formats.words.vocabulary import BESIDE_NAME, JOB, MACHINE, NAME, STEP, TIME

TIMING = {"run", "std", "standard", "planned", "cycle", "per", "unit", "in", "de"}
BESIDE_TIME = TIMING | STEP | MACHINE | JOB
"""These words may stand beside "time" in the heading of the processing times."""
NAMING = NAME | BESIDE_NAME
"""These words may stand beside "job", "machine" or "step" in the heading of such a column."""
NO_CHANCE = 6
"""From this many rows on, two columns of a matrix are hardly ever crossed by chance."""
LEADING_COLUMNS = 6
"""Under unknown headings, the job and the machine are looked for among this many columns."""


class LongColumns(NamedTuple):
    """The columns of a long table, each as an index from 0.

    Attributes:
        job: The column of the jobs' names.
        machine: The column of the machines' names.
        time: The column of the processing times.
        step: The column that numbers each job's operations, if there is one.
        is_flagged: Whether --machines names the column of the machines, and not the machines.
    """

    job: int
    machine: int
    time: int
    step: int | None = None
    is_flagged: bool = False


def find_long_columns(table: Table, flags: Flags) -> LongColumns | None:
    """Return the columns of a long table, or None if the table is a matrix.

    Raises:
        InputError: The table is long, but has quantities or the like in place of times.
    """
    if tags.has_tags(table.header):
        return None
    columns = _find_by_headings(table, flags)
    if not columns and not flags.rows and not flags.route:
        columns = _find_by_shape(table)
        if not columns:
            _note_crossed_columns(table)
    if columns and table.label_of(columns.time).heads_job_data:
        heading = excerpt(table.header[columns.time])
        raise InputError(
            f"{table.rows[0]}: the table holds no processing times, as {heading} is not taken for "
            "them; add a column of times, and head it Time, or use `pfsp plan` with a routing"
        )
    return columns


def _find_by_headings(table: Table, flags: Flags) -> LongColumns | None:
    """Return the columns that the flags and the headings point to, or None if some are missing."""
    everywhere = range(table.width)
    time = _find_heading(table, TIME, BESIDE_TIME, everywhere)
    flagged_machine = _find_flagged_machine_column(table, flags)
    is_flagged = flagged_machine is not None
    machine = flagged_machine if is_flagged else _find_heading(table, MACHINE, NAMING, everywhere)
    if machine is None:
        # Under "Job,Operation,Time", the operations stand for the machines.
        machine = _find_heading(table, STEP, NAMING, everywhere)
    if machine is None:
        return None
    if flags.jobs is not None and (is_flagged or time is not None):
        job: int | None = _find_flagged_column(table, flags.jobs, "jobs")
    else:
        job = _find_job_column(table, machine)
    rest = [k for k in everywhere if k not in (job, machine, time)]
    first = table.rows[0]
    numeric = [k for k in rest if is_number(first.cell(k)) and not table.label_of(k).is_other_data]
    step = _find_heading(table, STEP, NAMING, numeric)
    if step is None:
        # Beside the jobs' own column, one headed "Order" numbers the steps.
        step = _find_heading(table, {"order"}, STEP | MACHINE, numeric)
    # One unknown heading is no obstacle where the jobs and the machines are crossed.
    if job is None and time is not None:
        job = next((k for k in rest if k != step and _are_crossed(table, k, machine)), None)
    elif time is None and job is not None and (is_flagged or _are_crossed(table, job, machine)):
        time = _likeliest_time_column(table, [k for k in numeric if k != step], job, machine)
    if job is None or time is None:
        return None
    return LongColumns(job, machine, time, step, is_flagged)


def _find_heading(
    table: Table, vocabulary: set[str], filler: set[str], columns: Iterable[int]
) -> int | None:
    """Return the first of the columns whose heading means a word of the vocabulary, or None."""
    return next(
        (k for k in columns if table.label_of(k).has_only_words_in(vocabulary, filler)), None
    )


def _find_flagged_column(table: Table, name: str, flag: str) -> int:
    columns = [column(table.rows[:1], k, table.label_of(k)) for k in range(table.width)]
    return find_field(columns, name, flag).first_column


def _find_flagged_machine_column(table: Table, flags: Flags) -> int | None:
    """Return the column of machines' names, as in `--jobs Order --machines Site`, or None."""
    if flags.jobs is None or len(flags.route) != 1 or flags.rows:
        return None
    try:
        job = _find_flagged_column(table, flags.jobs, "jobs")
        machine = _find_flagged_column(table, flags.route[0], "machines")
    except InputError:  # The name may be that of a machine, and not of a column.
        return None
    is_text = not is_number(table.rows[0].cell(machine))
    return machine if is_text or _are_crossed(table, job, machine) else None


def _find_job_column(table: Table, machine: int) -> int | None:
    """Return the column that is headed like jobs, or None.

    Among several, such as "Product" and "Order", it is the one that has each machine once.
    """
    headed = [k for k, label in enumerate(table.labels) if label.has_only_words_in(JOB, NAMING)]
    if len(headed) > 1:
        for k in headed:
            if _are_crossed(table, k, machine):
                return k
    return headed[0] if headed else None


def _likeliest_time_column(table: Table, columns: list[int], job: int, machine: int) -> int | None:
    """Return that one of the columns which most likely holds times, or None if there are none.

    Times vary with both the job and the machine, unlike a quantity or a step.
    """
    varied = [
        k
        for k in columns
        if not _is_determined_by(table, k, job) and not _is_determined_by(table, k, machine)
    ]
    return min(varied or columns, key=lambda k: table.label_of(k).heads_job_data, default=None)


def _find_by_shape(table: Table) -> LongColumns | None:
    """Return the columns of a table of three, if the first two look like jobs and machines.

    The second must repeat names, as in "A,Saw,4" and "B,Saw,3", or count 1, 2, ... for each job.
    """
    rows = table.rows
    if table.size or common_series(table.labels) or any(len(row.cells) != 3 for row in rows):
        return None
    firsts = list(dict.fromkeys(row.cells[0] for row in rows))
    seconds = list(dict.fromkeys(row.cells[1] for row in rows))
    are_named = not any(map(is_number, seconds)) and len(seconds) < len(rows)
    are_numbered = len(rows) >= NO_CHANCE and counts_up(seconds) and _are_crossed(table, 0, 1)
    if not (are_named or are_numbered):
        return None
    first_series = common_series(map(Label, firsts))
    if first_series == "machines" or common_series(map(Label, seconds)) == "jobs":
        return LongColumns(job=1, machine=0, time=2)
    note("read the columns as job, machine and time; if the table is a matrix, pass --rows jobs")
    return LongColumns(job=0, machine=1, time=2)


def _note_crossed_columns(table: Table) -> None:
    """Note a matrix that may be a long table under unknown headings."""
    if len(table.rows) < NO_CHANCE or len(table.header) < 3 or common_series(table.labels):
        return
    pairs = combinations(range(min(len(table.header), LEADING_COLUMNS)), 2)
    if any(_are_crossed(table, *pair) for pair in pairs):
        note(
            "read as a matrix; if each row is an operation, name the column of its job with "
            "--jobs, and that of its machine with --machines"
        )


def _are_crossed(table: Table, first: int, second: int) -> bool:
    """Return whether two columns have several values each, and hold every pairing of them once."""
    pairs = _distinct_pairs(table, first, second)
    left, right = (len(set(values)) for values in zip(*pairs, strict=True))
    return len(table.rows) == len(pairs) == left * right and min(left, right) > 1


def _is_determined_by(table: Table, dependent: int, key: int) -> bool:
    """Return whether rows that agree in the column `key` always agree in the column `dependent`."""
    keys = {row.cell(key) for row in table.rows}
    return len(_distinct_pairs(table, dependent, key)) == len(keys)


def _distinct_pairs(table: Table, first: int, second: int) -> set[tuple[str, str]]:
    return {(row.cell(first), row.cell(second)) for row in table.rows}
