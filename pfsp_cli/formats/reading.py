"""The last step: from a table's fields to an instance, with the account of how."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, note, some
from pfsp_cli.formats import tags
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.numbers import BLANKS, Numbers, parse
from pfsp_cli.formats.roles.assignment import _fields, _unguarded
from pfsp_cli.formats.roles.doubts import doubt
from pfsp_cli.formats.roles.families import Setups, read_setups
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.job_data import _note_empty_dates, _with_numbers
from pfsp_cli.formats.roles.owners import meant_as_setups
from pfsp_cli.formats.roles.rates import refuse_rates, refuse_table_of_rates
from pfsp_cli.formats.roles.routes import refuse_column_of_routes
from pfsp_cli.formats.roles.time_units import check_one_unit, clock_unit, unit_labels
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import Instance
from pfsp_cli.problem.job_columns import JOB_COLUMNS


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
    if not flags.route and not tags.has_tags(table.header):
        refuse_table_of_rates(table)
    rows, fields, sections = _fields(table, flags)
    if tags.has_tags(table.header):
        fields = [
            _unguarded(each) if each.role in (Role.JOB, Role.FAMILY) else each for each in fields
        ]
    machines = with_role(fields, Role.MACHINE)
    if not tags.has_tags(table.header):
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
    if not tags.has_tags(table.header):
        _note_empty_dates(fields)
    doubt(fields, times.ticks.T, sized=table.size is not None)
    instance = _instance(fields, times, numbers, setups)
    return Reading(instance, rows, fields, sections.left_out)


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
