"""A long table: a row for each operation, with its job, machine and time."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from pfsp_cli.errors import InputError, choose, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.numbers import parse
from pfsp_cli.formats.roles.fields import Field, Role, column
from pfsp_cli.formats.roles.flagged import as_flagged
from pfsp_cli.formats.roles.guesses import beside_the_times
from pfsp_cli.formats.roles.long_columns import LongColumns
from pfsp_cli.formats.roles.parallel import is_constant_within_jobs, refuse_shared_steps
from pfsp_cli.formats.roles.rates import refuse_rates
from pfsp_cli.formats.roles.routes import job_shop
from pfsp_cli.formats.roles.time_units import check_one_unit
from pfsp_cli.formats.tables.sizes import ONE_MACHINE_A_STAGE
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import check_size

Visits: TypeAlias = dict[str, Row]
"""A job's row for each machine."""


def long_fields(table: Table, columns: LongColumns, flags: Flags) -> list[Field]:
    """One for each column that tells of whole jobs, and one for each machine."""
    operations = _operations(table.rows, columns)
    jobs = list(operations.values())
    machines = Counter(name for visits in jobs for name in visits)
    check_size(len(jobs), len(machines))
    named = (
        []
        if columns.named
        else [*dict.fromkeys(choose("machine", name, machines) for name in flags.route)]
    )
    if not named:
        _check_steps(table.header, columns, operations)
    _check_whole(operations, sorted(named or machines, key=machines.__getitem__)[0])
    step = columns.step
    if step is not None and is_constant_within_jobs(jobs, step):
        step = None
    route = named or _route(jobs, step)
    times = [
        replace(
            column([visits[name] for visits in jobs], columns.time, name),
            stated=True,
            caption=Row(0, table.header).cell(columns.time),
        )
        for name in route
    ]
    return _of_whole_jobs(table, columns, jobs, flags) + times


def _operations(rows: list[Row], columns: LongColumns) -> dict[str, Visits]:
    operations: dict[str, Visits] = defaultdict(dict)
    spellings, job = _spellings(rows, columns), ""
    for row in rows:
        job = row.cell(columns.job) or job  # merged cells name a job in its first row only
        machine = spellings[row.cell(columns.machine)]
        if not machine and labels.is_other(row.first):
            note(f"left out {row} ({excerpt(row.first)}): not taken for an operation")
        elif not job or not machine:
            raise InputError(f"{row}: the job or the machine is missing; name both in every row")
        elif operations[job].setdefault(machine, row) is not row:
            raise InputError(
                f"{row}: job {excerpt(job)} is on machine {excerpt(machine)} a second time; "
                "keep one row for each job and machine, as pfsp has no parallel machines and no "
                "second visits"
            )
    return operations


def _spellings(rows: list[Row], columns: LongColumns) -> dict[str, str]:
    """Saw and SAW are one machine, unless every job visits both."""
    counts, firsts = Counter(row.cell(columns.machine) for row in rows), dict[str, str]()
    jobs = len({row.cell(columns.job) for row in rows} - {""})
    return {
        name: name if count >= jobs else firsts.setdefault(name.casefold(), name)
        for name, count in counts.items()
    }


def _check_steps(header: list[str], columns: LongColumns, operations: dict[str, Visits]) -> None:
    """Refuse parallel machines that any column of steps shows."""
    headed = [k for k, heading in enumerate(header) if labels.heads_steps(heading)]
    steps = {columns.step, *headed} - {columns.job, columns.machine, columns.time}
    for step in sorted(step for step in steps if step is not None):
        refuse_shared_steps(operations, step, header[step])


def _check_whole(operations: dict[str, Visits], rarest: str) -> None:
    visitor = next(visits for visits in operations.values() if rarest in visits)
    for job, visits in operations.items():
        if rarest in visits:
            continue
        message = (
            f"{visitor[rarest]} names the machine {excerpt(rarest)}, but job {excerpt(job)} has no "
            "row for it; check the spelling, or add one and write 0 if the job skips it"
        )
        if instead := [machine for machine in visits if machine not in visitor]:
            message += f"; if it and {excerpt(instead[0])} work in parallel, {ONE_MACHINE_A_STAGE}"
        raise InputError(message)


def _of_whole_jobs(
    table: Table, columns: LongColumns, jobs: list[Visits], flags: Flags
) -> list[Field]:
    header, fields = Row(0, table.header), []
    otherwise = f"the times are those of {excerpt(header.cell(columns.time))}"
    otherwise += "" if columns.step is not None else ", and the machines' order that of the rows"
    for k in range(max(len(table.header), len(table.rows[0].cells))):
        field = _once_a_job(jobs, k, header.cell(k))
        if labels.means(field.heading, {"unit", "units", "uom"}):
            units = {row.cell(k) for row in table.rows}
            refuse_rates(sorted(f"({unit})" for unit in units))
            check_one_unit(units, cells=True)
        fields.append(
            replace(field, role=Role.JOB)
            if k == columns.job
            else beside_the_times(field, otherwise)
        )
    used = columns.machine, columns.time, columns.step
    fields = as_flagged(fields, replace(flags, machines=None))
    for k in (each for each in used if each is not None):
        if fields[k].stated:
            raise InputError(
                f"{fields[k]} tells of operations, so it cannot be the jobs' {fields[k].role}"
            )
    return [
        each
        for k, each in enumerate(fields)
        if k not in used and (each.heading or k == columns.job)
    ]


def _once_a_job(jobs: list[Visits], k: int, heading: str) -> Field:
    """Each job's first filled cell. The others must be empty or the same."""
    filled = [[row for row in visits.values() if row.cell(k)] for visits in jobs]
    firsts = [
        next(iter(rows or visits.values())) for rows, visits in zip(filled, jobs, strict=True)
    ]
    faults = (
        f"{row}, column {k + 1}: the job has another value in {rows[0]}; give it only one"
        for rows in filled
        for row in rows
        if row.cell(k) != rows[0].cell(k)
    )
    return replace(column(firsts, k, heading), fault=next(faults, ""))


def _route(jobs: list[Visits], step: int | None) -> list[str]:
    """The machines in order: by the step column, else as every job lists them, else by number."""
    routes, numbered = [list(visits) for visits in jobs], _by_number(jobs[0])
    if step is not None and all(is_number(row.cell(step)) for row in jobs[0].values()):
        steps = parse([column([row for visits in jobs for row in visits.values()], step)], "step")
        orders = np.argsort(steps.ticks.reshape(len(jobs), -1), axis=1, kind="stable").tolist()
        routes = [[route[k] for k in order] for route, order in zip(routes, orders, strict=True)]
        numbered = None
    for visits, route in zip(jobs, routes, strict=True):
        if route != routes[0] and numbered:
            note("the jobs list their machines in different orders; took them by their numbers")
            return numbered
        if route != routes[0]:
            raise InputError(f"{job_shop(visits[route[0]])}, by rows, a column Step or --machines")
    if numbered and numbered != routes[0]:
        note("took the machines in the order listed, not by number; a column Step would settle it")
    return routes[0]


def _by_number(machines: Iterable[str]) -> list[str] | None:
    """Names like M1, M2, ... in rising order; None for other names."""
    parts = {name: labels.words(name) for name in machines}
    numbered = all(said and said[-1].isdecimal() for said in parts.values())
    if not numbered or len({tuple(said[:-1]) for said in parts.values()}) > 1:
        return None
    return sorted(parts, key=lambda name: int(parts[name][-1]))
