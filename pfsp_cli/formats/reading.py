"""The last step: from a table's fields to an instance, with the account of how."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, note, some
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.numbers import (
    BLANKS,
    Numbers,
    check_one_unit,
    clock_unit,
    of_one_kind,
    parse,
    plain_unit,
    unit_labels,
)
from pfsp_cli.formats.roles.doubts import doubt
from pfsp_cli.formats.roles.families import Setups, read_setups
from pfsp_cli.formats.roles.fields import Field, Role, as_flagged, with_role
from pfsp_cli.formats.roles.long import long_fields
from pfsp_cli.formats.roles.long_columns import long_columns
from pfsp_cli.formats.roles.matrix import matrix_fields
from pfsp_cli.formats.roles.owners import meant_as_setups
from pfsp_cli.formats.roles.rates import refuse_rates, refuse_table_of_rates
from pfsp_cli.formats.roles.routes import refuse_column_of_routes
from pfsp_cli.formats.roles.sections import Sections, check_accounted_for, read_sections
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import Instance, check_size
from pfsp_cli.problem.checks import FLOAT_DECIMALS
from pfsp_cli.problem.job_columns import JOB_COLUMNS

CODED_DATE = re.compile(r"20\d\d[01]\d[0-3]\d|4[3-9]\d{3}")
"""As 20270131, or as a spreadsheet counts the days."""
COLUMN_OF_ROLE = {column.flag: column for column in JOB_COLUMNS}


@dataclass(frozen=True)
class Reading:
    """What `pfsp show` shows."""

    instance: Instance
    rows: str
    """What the table's rows are: jobs, machines or operations."""
    fields: list[Field]
    left_out: list[Table]
    """The sections that have no role."""


def read_table(table: Table, flags: Flags, given: list[Changeovers]) -> Reading:
    """`given` are the changeover tables of --setups, which replace the table's own."""
    if not flags.route and not tags.declare(table.header):
        refuse_table_of_rates(table)
    rows, fields, sections = _fields(table, flags)
    if tags.declare(table.header):
        fields = [
            _unguarded(each) if each.role in (Role.JOB, Role.FAMILY) else each for each in fields
        ]
    machines = with_role(fields, Role.MACHINE)
    if not tags.declare(table.header):
        refuse_rates(unit_labels(machines))
        check_one_unit(unit_labels(machines))
    for field in with_role(fields, Role.LEFT_OUT):
        if all(field.cells) and not flags.route:
            refuse_column_of_routes(field, [machine.heading for machine in machines])
    clock = clock_unit(machines)
    times = parse(machines, "time", clock)
    fields, numbers = _with_numbers(fields, times, clock, table.titles)
    tables = given
    if not (given or flags.refuse_setups):
        tables = meant_as_setups(table.changeovers, fields) or sections.changeovers
    setups = read_setups(tables, fields, clock, table.titles) if tables else None
    if setups:
        family = setups.field if setups.field and setups.field.role != Role.JOB else None
        fields = [each.stated_as(Role.FAMILY) if each is family else each for each in fields]
    elif with_role(fields, Role.FAMILY) and not (tables or flags.refuse_setups):
        raise InputError("families need a changeover table; give it with --setups FILE")
    _note_left_out(fields)
    if not tags.declare(table.header):
        _note_empty_dates(fields)
    doubt(fields, times.ticks.T, sized=table.size is not None)
    instance = _instance(fields, times, numbers, setups)
    return Reading(instance, rows, fields, sections.left_out)


def _fields(table: Table, flags: Flags) -> tuple[str, list[Field], Sections]:
    columns = long_columns(table, flags)
    rows, fields = (
        ("operations", long_fields(table, columns, flags))
        if columns
        else matrix_fields(table, flags)
    )
    if not fields or not (jobs := len(fields[0].cells)):
        raise InputError(f"{table.rows[0]}: no job has times; give a number for each machine")
    unflagged = with_role(fields, Role.MACHINE)
    sections = read_sections(table, jobs, len(unflagged))
    fields = fields + sections.fields if columns else as_flagged(fields + sections.fields, flags)
    fields = _with_names(of_one_kind(fields), flags)
    route = with_role(fields, Role.MACHINE)
    if not (machines := len(route)):
        raise InputError(
            f"{table.rows[0]}: the table holds no processing times; add a column of times for each "
            "machine, or name them with --machines"
        )
    if len(sections.changeovers) > 1 and not columns:  # they are in the order of the file
        by_place = dict(zip((each.place for each in unflagged), sections.changeovers, strict=True))
        sections = replace(
            sections, changeovers=[by_place[each.place] for each in route if each.place in by_place]
        )
    check_size(jobs, machines)
    if (size := table.size) and not size.admits((jobs, machines)) and not flags.route:
        raise size.contradicted_by(table.rows, jobs if rows == "machines" else machines)
    if not (flags.route or flags.refuse_setups):
        check_accounted_for(table, sections.left_out)
    return rows, fields, sections


def _with_names(fields: list[Field], flags: Flags) -> list[Field]:
    """Where nothing else names the jobs, a first column that is left out may: an order number."""
    first = fields[0]
    is_spare = first.role == Role.LEFT_OUT and not labels.is_other(first.heading)
    if with_role(fields, Role.JOB) or not is_spare or flags.ids is False or "" in first.cells:
        return fields
    are_unique = len(set(first.cells)) == len(first.cells)
    return [replace(first, role=Role.JOB), *fields[1:]] if are_unique and first.heading else fields


def _unguarded(field: Field) -> Field:
    rows = [row._replace(cells=list(map(tags.unguarded, row.cells))) for row in field.rows]
    return replace(field, rows=rows)


def _with_numbers(
    fields: list[Field], times: Numbers, clock: int, titles: list[str]
) -> tuple[list[Field], dict[str, Numbers]]:
    """Those of the other roles. A field whose role is a guess is left out if it does not parse."""
    numbers, kept = {}, []
    for field in fields:
        try:
            if field.role in COLUMN_OF_ROLE or field.role == Role.QUANTITY:
                numbers[field.role] = _per_job(field, fields, times, clock, titles)
            kept.append(field)
        except InputError as error:
            if field.stated:
                raise
            kept.append(field.left_out(str(error)))
    return kept, numbers


def _per_job(
    field: Field, fields: list[Field], times: Numbers, clock: int, titles: list[str]
) -> Numbers:
    column = COLUMN_OF_ROLE.get(field.role)
    what = column.noun if column else "quantity"
    if len(with_role(fields, field.role)) > 1:
        raise InputError(f"several columns could give the {what}; choose one with --{field.role}")
    if not any(field.cells) and not field.stated:
        raise InputError("it is empty")
    if column is None:
        return parse([field], what)
    blank, signed = column.if_empty is not None, column.may_be_negative
    if not column.is_time:
        return parse([field], what, blank=blank, signed=signed)
    if field.is_calendar or _are_coded_dates(field, times):
        raise InputError(
            f"{field if field.stated else 'it'} holds calendar dates; give each {what} as the "
            "working time from the start of the plan, in the unit of the times"
        )
    unit = plain_unit(unit_labels([field]), with_role(fields, Role.MACHINE), clock, titles)
    dates = parse([field], what, clock, blank=blank, signed=signed, unit=unit)
    if not field.stated and dates.decimals > max(times.decimals, FLOAT_DECIMALS):
        raise InputError(f"it has more than {FLOAT_DECIMALS} decimals; round it")
    return dates


def _are_coded_dates(field: Field, times: Numbers) -> bool:
    cells = [cell for cell in field.cells if cell]
    if not cells or not all(map(CODED_DATE.fullmatch, cells)):
        return False
    return bool(min(map(int, cells)) * 10**times.decimals > times.ticks.sum(dtype=float))


def _note_empty_dates(fields: list[Field]) -> None:
    """Say what an empty date was taken for. It may be what is left of a merged cell."""
    for column in JOB_COLUMNS:
        for field in with_role(fields, column.flag):
            if field.heading and (count := field.cells.count("")):
                note(
                    f"{field} is empty for {count} of the jobs, so they {column.empty_means}; "
                    "fill it in, or write - where that is meant"
                )


def _note_left_out(fields: list[Field]) -> None:
    by_reason = defaultdict(list)
    for field in with_role(fields, Role.LEFT_OUT):
        if not field.is_plain_text:
            by_reason[field.reason].append(field)
    for reason, alike in by_reason.items():
        if reason:
            note(f"left out {some(alike)}: {reason}")


def _instance(
    fields: list[Field],
    times: Numbers,
    numbers: dict[str, Numbers],
    setups: Setups | None,
) -> Instance:
    """Times, dates and setups get the decimals of the finest."""
    if Role.QUANTITY in numbers:
        times = _product(times, numbers[Role.QUANTITY])
    dates = [numbers[each.flag] for each in JOB_COLUMNS if each.is_time and each.flag in numbers]
    jobs = [cell for field in with_role(fields, Role.JOB) for cell in field.cells]
    tables = setups.tables if setups else []
    decimals = max(each.decimals for each in [times, *dates, *tables])
    extras: dict[str, Any] = {}
    for column in JOB_COLUMNS:
        for field in with_role(fields, column.flag):
            own = numbers[column.flag]
            if not column.is_time:
                extras[column.decimals_field] = own.decimals
            ticks = own.scaled(decimals if column.is_time else own.decimals)[0].tolist()
            pairs = zip(field.cells, ticks, strict=True)
            extras[column.field] = [
                column.if_empty if cell in BLANKS else each for cell, each in pairs
            ]
    if setups:
        extras["setups"] = np.array([each.scaled(decimals) for each in tables])
        extras |= {"families": setups.families, "family_names": tuple(setups.names)}
    return Instance(
        times.scaled(decimals).T,
        job_names=_filled(jobs),
        machine_names=_filled([each.heading for each in with_role(fields, Role.MACHINE)]),
        decimals=decimals,
        **extras,
    )


def _product(times: Numbers, quantities: Numbers) -> Numbers:
    ticks, decimals = (
        times.ticks.astype(object) * quantities.ticks,
        times.decimals + quantities.decimals,
    )
    while decimals and not (ticks % 10).any():
        ticks, decimals = ticks // 10, decimals - 1
    return Numbers(ticks, decimals)


def _filled(names: list[str]) -> tuple[str, ...]:
    """With a number for each one that is missing, unless all are."""
    return tuple(name or str(k) for k, name in enumerate(names, 1)) if any(names) else ()
