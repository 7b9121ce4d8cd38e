"""The reader's last step, which builds an instance from a table's fields."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, note, some
from pfsp_cli.formats import tags
from pfsp_cli.formats.cells.amounts import BLANKS
from pfsp_cli.formats.cells.typed import as_shown
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.numbers import Numbers, parse
from pfsp_cli.formats.roles.assignment import assign_roles
from pfsp_cli.formats.roles.doubts import note_doubts
from pfsp_cli.formats.roles.families import Setups, read_setups
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.job_data import note_empty_cells, parse_job_data
from pfsp_cli.formats.roles.owners import keep_tables_of_setups
from pfsp_cli.formats.roles.rates import check_no_rates, refuse_table_of_rates
from pfsp_cli.formats.roles.routes import refuse_column_of_routes
from pfsp_cli.formats.roles.time_units import check_one_unit, find_time_scale, unit_labels
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import Instance
from pfsp_cli.problem.job_columns import JOB_COLUMNS


@dataclass(frozen=True)
class Reading:
    """An instance, with the account of how it was read that `pfsp show` prints.

    Attributes:
        instance: The instance.
        rows: What the table's rows are: "jobs", "machines" or "operations".
        fields: Every row or column with its role. It is empty for a plain array.
        left_out: The blocks of numbers beside the table that have no role.
    """

    instance: Instance
    rows: str
    fields: list[Field]
    left_out: list[Table]

    def renamed(self, name: str) -> "Reading":
        """Return a copy whose instance has that name."""
        return replace(self, instance=replace(self.instance, name=name))


def read_table(table: Table, flags: Flags, setups_from_flag: list[Changeovers]) -> Reading:
    """Return the instance in a table, and note whatever was assumed or left out.

    Args:
        table: The table, with its sections and its file's changeover tables.
        flags: What the user has said about the file.
        setups_from_flag: The tables that --setups gives. They replace the file's own.

    Raises:
        InputError: The table holds no valid flow shop.
    """
    is_tagged = tags.has_tags(table.header)  # pfsp wrote it, so its headings need no checks.
    if not is_tagged and not flags.route:
        refuse_table_of_rates(table)
    assignment = assign_roles(table, flags)
    machines = with_role(assignment.fields, Role.MACHINE)
    if not is_tagged:
        check_no_rates(unit_labels(machines))
        check_one_unit(unit_labels(machines))
    if not flags.route:
        for field in with_role(assignment.fields, Role.LEFT_OUT):
            refuse_column_of_routes(field, [machine.heading for machine in machines])

    scale = find_time_scale(machines, table.titles)
    times = parse(machines, "time", clock=scale.clock)
    fields, job_data = parse_job_data(assignment.fields, times, scale)

    changeovers = setups_from_flag
    if not changeovers and not flags.refuse_setups:
        changeovers = keep_tables_of_setups(table.changeovers, fields) or assignment.changeovers
        if not changeovers and with_role(fields, Role.FAMILY):
            raise InputError("families need a changeover table; give it with --setups FILE")
    setups = read_setups(changeovers, fields, scale) if changeovers else None
    # The column in which the families were found has that role now, unless it names the jobs.
    if setups and setups.field and setups.field.role != Role.JOB:
        fields = [each.stated_as(Role.FAMILY) if each is setups.field else each for each in fields]

    _note_left_out(fields)
    if not is_tagged:
        note_empty_cells(fields)
    note_doubts(fields, times.ticks.T, has_size=table.size is not None)
    instance = _build_instance(fields, times, job_data, setups)
    return Reading(instance, assignment.rows, fields, assignment.left_out)


def _note_left_out(fields: list[Field]) -> None:
    """Give one note for each reason for which fields were left out. Plain text gets none."""
    fields_by_reason = defaultdict(list)
    for field in with_role(fields, Role.LEFT_OUT):
        if field.reason and not field.is_plain_text:
            fields_by_reason[field.reason].append(field)
    for reason, alike in fields_by_reason.items():
        note(f"left out {some(alike)}: {reason}")


def _build_instance(
    fields: list[Field], times: Numbers, job_data: dict[str, Numbers], setups: Setups | None
) -> Instance:
    """Return the instance, whose times, dates and setups get the decimals of the finest of them."""
    if Role.QUANTITY in job_data:
        times = times.multiplied_by(job_data[Role.QUANTITY])
    dates = [job_data[each.flag] for each in JOB_COLUMNS if each.is_time and each.flag in job_data]
    squares = setups.tables if setups else []
    decimals = max(numbers.decimals for numbers in [times, *dates, *squares])
    arguments = _job_column_arguments(fields, job_data, decimals)
    if setups:
        arguments["setups"] = np.array([square.scaled(decimals) for square in squares])
        arguments["families"] = setups.families
        arguments["family_names"] = tuple(setups.names)
    job_names = [as_shown(cell) for field in with_role(fields, Role.JOB) for cell in field.cells]
    machine_names = [field.heading for field in with_role(fields, Role.MACHINE)]
    return Instance(
        times.scaled(decimals).T,
        job_names=_number_missing_names(job_names),
        machine_names=_number_missing_names(machine_names),
        decimals=decimals,
        **arguments,
    )


def _job_column_arguments(
    fields: list[Field], job_data: dict[str, Numbers], time_decimals: int
) -> dict[str, Any]:
    """Return the keyword arguments of `Instance` for those of `JOB_COLUMNS` that a table has."""
    arguments: dict[str, Any] = {}
    for column in JOB_COLUMNS:
        for field in with_role(fields, column.flag):
            numbers = job_data[column.flag]
            if column.is_time:
                ticks = numbers.scaled(time_decimals)
            else:
                ticks = numbers.ticks
                arguments[column.decimals_field] = numbers.decimals
            arguments[column.field] = [
                column.if_empty if cell in BLANKS else value
                for cell, value in zip(field.cells, ticks[0].tolist(), strict=True)
            ]
    return arguments


def _number_missing_names(names: list[str]) -> tuple[str, ...]:
    """Return the names with each empty one replaced by its position from 1, or () if all are."""
    if not any(names):
        return ()
    return tuple(name or str(position) for position, name in enumerate(names, 1))
