"""The numbers that each job has beside its times."""

import re

from pfsp_cli.errors import InputError, note
from pfsp_cli.formats.numbers import Numbers, parse
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.time_units import plain_unit, unit_labels
from pfsp_cli.problem.checks import FLOAT_DECIMALS
from pfsp_cli.problem.job_columns import JOB_COLUMNS

CODED_DATE = re.compile(r"20\d\d[01]\d[0-3]\d|4[3-9]\d{3}")
"""As 20270131, or as a spreadsheet counts the days."""


COLUMN_OF_ROLE = {column.flag: column for column in JOB_COLUMNS}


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
