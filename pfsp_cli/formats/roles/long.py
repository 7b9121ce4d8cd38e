"""Reading a long table, which has a row for each operation, as fields."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from pfsp_cli.errors import InputError, choose, excerpt, note
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.numbers import MEANING_OF_0, parse
from pfsp_cli.formats.roles.fields import Field, Role, column
from pfsp_cli.formats.roles.flagged import apply_flags
from pfsp_cli.formats.roles.guesses import guess_other_role
from pfsp_cli.formats.roles.long_columns import LongColumns
from pfsp_cli.formats.roles.parallel import is_constant_within_jobs, refuse_shared_steps
from pfsp_cli.formats.roles.rates import check_no_rates
from pfsp_cli.formats.roles.routes import job_shop_error
from pfsp_cli.formats.roles.time_units import check_one_unit
from pfsp_cli.formats.tables.sizes import ONE_MACHINE_A_STAGE
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.spelling import split_words
from pfsp_cli.problem import check_size

Visits: TypeAlias = dict[str, Row]
"""This maps each machine's name to one job's row for that machine."""


def long_fields(table: Table, columns: LongColumns, flags: Flags) -> list[Field]:
    """Return a field for each column that tells of whole jobs, and then one for each machine.

    The flags are applied, and the machines are in the order of the route.

    Raises:
        InputError: The jobs do not all visit the same machines, once each and in one order.
    """
    visits_of_job = _group_by_job(table.rows, columns)
    jobs = list(visits_of_job.values())
    visit_counts = Counter(machine for visits in jobs for machine in visits)
    check_size(len(jobs), len(visit_counts))
    names = [] if columns.is_flagged else flags.route  # The flag may name a column, not a route.
    route = list(dict.fromkeys(choose("machine", name, visit_counts) for name in names))
    if not route:
        _check_steps(table, columns, visits_of_job)
    # If all jobs visit the machine with the fewest visits, they visit every machine.
    rarest = min(route or visit_counts, key=lambda machine: visit_counts[machine])
    _check_all_jobs_visit(rarest, visits_of_job)
    times = []
    for machine in route or _find_route(jobs, columns.step):
        field = column([visits[machine] for visits in jobs], columns.time, Label(machine))
        times.append(replace(field, stated=True, caption=table.label_of(columns.time)))
    return _fields_of_whole_jobs(table, columns, jobs, flags) + times


def _group_by_job(rows: list[Row], columns: LongColumns) -> dict[str, Visits]:
    """Return each job's rows by machine, and refuse a row that is unnamed or repeats a pair."""
    visits_of_job: dict[str, Visits] = defaultdict(dict)
    machine_of = _unify_spellings(rows, columns)
    job = ""
    for row in rows:
        job = row.cell(columns.job) or job  # A job may be named in its first row only.
        machine = machine_of[row.cell(columns.machine)]
        if not machine and row.label.is_other_data:
            note(f"left out {row} ({excerpt(row.first)}): not taken for an operation")
        elif not job or not machine:
            raise InputError(f"{row}: the job or the machine is missing; name both in every row")
        elif machine in visits_of_job[job]:
            raise InputError(
                f"{row}: job {excerpt(job)} is on machine {excerpt(machine)} a second time; "
                "keep one row for each job and machine, as pfsp has no parallel machines and no "
                "second visits"
            )
        else:
            visits_of_job[job][machine] = row
    return visits_of_job


def _unify_spellings(rows: list[Row], columns: LongColumns) -> dict[str, str]:
    """Return each spelling's machine. Saw and SAW are one machine, unless all jobs visit both."""
    job_count = len({row.cell(columns.job) for row in rows} - {""})
    first_spellings: dict[str, str] = {}
    machine_of = {}
    for name, count in Counter(row.cell(columns.machine) for row in rows).items():
        if count >= job_count:
            machine_of[name] = name
        else:
            machine_of[name] = first_spellings.setdefault(name.casefold(), name)
    return machine_of


def _check_steps(table: Table, columns: LongColumns, visits_of_job: dict[str, Visits]) -> None:
    """Refuse parallel machines that any column of steps shows."""
    for index, label in enumerate(table.labels):
        is_step = index == columns.step or label.may_head_steps
        if is_step and index not in (columns.job, columns.machine, columns.time):
            refuse_shared_steps(visits_of_job, index, label)


def _check_all_jobs_visit(machine: str, visits_of_job: dict[str, Visits]) -> None:
    visitor = next(visits for visits in visits_of_job.values() if machine in visits)
    for job, visits in visits_of_job.items():
        if machine in visits:
            continue
        message = (
            f"{visitor[machine]} names the machine {excerpt(machine)}, but job {excerpt(job)} has "
            f"no row for it; check the spelling, or add one, and {MEANING_OF_0}"
        )
        if instead := [other for other in visits if other not in visitor]:
            message += f"; if it and {excerpt(instead[0])} work in parallel, {ONE_MACHINE_A_STAGE}"
        raise InputError(message)


def _fields_of_whole_jobs(
    table: Table, columns: LongColumns, jobs: list[Visits], flags: Flags
) -> list[Field]:
    """Return a field for the jobs' names and for each other headed column, such as a due date."""
    reason = f"the times come from {excerpt(table.label_of(columns.time).text)}"
    if columns.step is None:
        reason += ", and the machines' order from the rows"
    fields = []
    for index in range(table.width):
        field = _one_cell_for_each_job(jobs, index, table.label_of(index))
        if field.label.heads_units:
            units = sorted({row.cell(index) for row in table.rows})
            check_no_rates(Label(f"({unit})") for unit in units)
            check_one_unit(map(Label, units))
        if index == columns.job:
            fields.append(field.guessed_as(Role.JOB))
        else:
            fields.append(guess_other_role(field, reason))
    fields = apply_flags(fields, replace(flags, machines=None))
    of_operations = [k for k in (columns.machine, columns.time, columns.step) if k is not None]
    for field in (fields[k] for k in of_operations):
        if field.stated:
            raise InputError(
                f"{field} describes operations, so it cannot be the jobs' {field.role}"
            )
    return [
        field
        for index, field in enumerate(fields)
        if index not in of_operations and (field.heading or index == columns.job)
    ]


def _one_cell_for_each_job(jobs: list[Visits], index: int, label: Label) -> Field:
    """Return the field of each job's first filled cell in the column at that index.

    The field has a fault if a job has two different values there.
    """
    chosen_rows = []
    fault = ""
    for visits in jobs:
        rows = list(visits.values())
        first, *others = [row for row in rows if row.cell(index)] or rows
        chosen_rows.append(first)
        for row in others:
            if not fault and row.cell(index) != first.cell(index):
                fault = (
                    f"{row}, column {index + 1}: the job has another value in {first}; give it "
                    "only one"
                )
    return replace(column(chosen_rows, index, label), fault=fault)


def _find_route(jobs: list[Visits], step: int | None) -> list[str]:
    """Return the machines' order: by the steps, or as all jobs list them, or by their numbers.

    Raises:
        InputError: The jobs have different routes, as in a job shop.
    """
    if step is not None and _gives_order(jobs, step):
        routes = _sort_by_step(jobs, step)
        by_number = None
    else:
        routes = [list(visits) for visits in jobs]
        by_number = _sort_by_number(jobs[0])
    for visits, route in zip(jobs, routes, strict=True):
        if route == routes[0]:
            continue
        if not by_number:
            error = job_shop_error(visits[route[0]])
            raise InputError(f"{error}: give it by the rows, a column Step or --machines")
        note("the jobs list their machines in different orders; took them by their numbers")
        return by_number
    if by_number and by_number != routes[0]:
        note("took the machines in the order listed, not by number; a column Step would settle it")
    return routes[0]


def _gives_order(jobs: list[Visits], step: int) -> bool:
    """Return whether the column `step` holds numbers that differ within a job."""
    is_numeric = all(is_number(row.cell(step)) for row in jobs[0].values())
    return is_numeric and not is_constant_within_jobs(jobs, step)


def _sort_by_step(jobs: list[Visits], step: int) -> list[list[str]]:
    """Return each job's machines in the order of the numbers in the column `step`."""
    rows = [row for visits in jobs for row in visits.values()]
    steps = parse([column(rows, step)], "step").ticks.reshape(len(jobs), -1)
    orders = np.argsort(steps, axis=1, kind="stable").tolist()
    listed = map(list, jobs)
    return [[machines[k] for k in order] for machines, order in zip(listed, orders, strict=True)]


def _sort_by_number(machines: Iterable[str]) -> list[str] | None:
    """Return names such as M1, M2, ... in rising order, or None for any other names."""
    words_of = {name: split_words(name) for name in machines}
    if not all(words and words[-1].isdecimal() for words in words_of.values()):
        return None
    if len({words[:-1] for words in words_of.values()}) > 1:
        return None
    return sorted(words_of, key=lambda name: int(words_of[name][-1]))
