"""Parsing the numbers that each job has beside its times, such as its due date or its quantity."""

import re

from pfsp_cli.errors import InputError, note
from pfsp_cli.formats.numbers import Numbers, parse
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.time_units import TimeScale, unit_labels
from pfsp_cli.problem.checks import FLOAT_DECIMALS
from pfsp_cli.problem.job_columns import JOB_COLUMNS, JobColumn

CODED_DATE = re.compile(r"20\d\d[01]\d[0-3]\d|4[3-9]\d{3}")
"""This matches a calendar date written as 20270131, or as a spreadsheet counts the days."""
COLUMN_OF_ROLE = {column.flag: column for column in JOB_COLUMNS}


def parse_job_data(
    fields: list[Field], times: Numbers, scale: TimeScale
) -> tuple[list[Field], dict[str, Numbers]]:
    """Parse the fields of quantities and of each of `JOB_COLUMNS`.

    Args:
        fields: All fields of a table.
        times: The table's processing times.
        scale: How those times are written.

    Returns:
        All fields, and the numbers by role. A field whose role was a guess is now left out if it
        does not parse.

    Raises:
        InputError: A field whose role is stated does not parse.
    """
    checked = list(fields)
    numbers = {}
    for index, field in enumerate(fields):
        if field.role not in COLUMN_OF_ROLE and field.role != Role.QUANTITY:
            continue
        try:
            numbers[field.role] = _parse_field(field, fields, times, scale)
        except InputError as error:
            if field.stated:
                raise
            checked[index] = field.left_out(str(error))
    return checked, numbers


def note_empty_cells(fields: list[Field]) -> None:
    """Note what the empty cells of a job column were taken for. They may once have been merged."""
    for column in JOB_COLUMNS:
        for field in with_role(fields, column.flag):
            if field.heading and (count := field.cells.count("")):
                note(
                    f"{field} is empty for {count} of the jobs, so they {column.empty_means}; "
                    "fill it in, or write - where that is meant"
                )


def _parse_field(field: Field, fields: list[Field], times: Numbers, scale: TimeScale) -> Numbers:
    """Return one field's numbers, and refuse it if another of `fields` has the same role."""
    column = COLUMN_OF_ROLE.get(field.role)
    noun = column.noun if column else "quantity"
    if len(with_role(fields, field.role)) > 1:
        raise InputError(f"several columns could give the {noun}; choose one with --{field.role}")
    if not any(field.cells) and not field.stated:
        raise InputError("it is empty")
    if column is None:
        return parse([field], noun)
    if column.is_time:
        return _parse_dates(field, column, times, scale)
    may_be_blank = column.if_empty is not None
    return parse([field], noun, may_be_blank=may_be_blank, may_be_negative=column.may_be_negative)


def _parse_dates(field: Field, column: JobColumn, times: Numbers, scale: TimeScale) -> Numbers:
    """Return a field's numbers in the unit of the processing times, and refuse calendar dates."""
    if field.is_calendar or _holds_coded_dates(field, times):
        raise InputError(
            f"{field if field.stated else 'it'} holds calendar dates; give each {column.noun} as "
            "the working time from the start of the plan, in the unit of the times, or use "
            "`pfsp plan`, which takes dates"
        )
    dates = parse(
        [field],
        column.noun,
        clock=scale.clock,
        unit=scale.unit_of(unit_labels([field])),
        may_be_blank=column.if_empty is not None,
        may_be_negative=column.may_be_negative,
    )
    if not field.stated and dates.decimals > max(times.decimals, FLOAT_DECIMALS):
        raise InputError(f"it has more than {FLOAT_DECIMALS} decimals; round it")
    return dates


def _holds_coded_dates(field: Field, times: Numbers) -> bool:
    """Return whether all of a field's numbers look like dates, and exceed the sum of all times."""
    cells = [cell for cell in field.cells if cell]
    if not cells or not all(map(CODED_DATE.fullmatch, cells)):
        return False
    return bool(min(map(int, cells)) * 10**times.decimals > times.ticks.sum(dtype=float))
