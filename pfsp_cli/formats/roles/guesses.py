"""The roles that headings and cells suggest."""

import re
from dataclasses import replace

from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.roles.fields import (
    Field,
    Role,
)
from pfsp_cli.problem.job_columns import DUE, JOB_COLUMNS, WEIGHT

USES = {
    **{column.flag: column.when_to_use for column in JOB_COLUMNS},
    "quantity": "if the times are for one piece",
    "family": "with a changeover table",
}


def guessed(field: Field, is_between_machines: bool = False) -> Field:
    """By its heading and its cells. What shows no sign of being something else is a machine."""
    name, tag = tags.split(field.heading)
    if tag and tag != "setups":
        return replace(field, heading=name).stated_as(tag)
    if labels.counts_machines(field.heading) and not field.is_text:
        return field.left_out()
    if labels.is_other(field.heading) or labels.says([field.heading], labels.SETUP):
        return beside_the_times(field)
    if field.is_calendar:
        return field.left_out("it holds calendar dates")
    if _has_known_word(field) and not is_between_machines:
        return beside_the_times(field)
    if field.heading and not labels.member(field.heading):
        if not any(field.cells):
            return field.left_out("it is empty")
        if field.is_text and not any(cell[:1].isdecimal() for cell in field.cells):
            return field.left_out("it holds text")
    return field


def _has_known_word(field: Field) -> bool:
    return labels.surely_heads_no_times(field.heading) and not labels.is_rate(field.heading)


def restore_inner_machines(fields: list[Field]) -> list[Field]:
    """Take back the machines, such as "Quantity check", that stand between two others.

    They were left out for one word in their headings, which their place outweighs.
    """
    roles = [field.role for field in fields]
    machines = [k for k, role in enumerate(roles) if role == Role.MACHINE]
    if Role.JOB in roles:  # A column before the names is too doubtful to count.
        machines = [k for k in machines if k > roles.index(Role.JOB)] or machines
    if not machines or fields[machines[0]].stated:
        return fields
    restored = list(fields)
    for k in range(machines[0], machines[-1]):
        if roles[k] == Role.LEFT_OUT and _has_known_word(fields[k]):
            again = guessed(replace(fields[k], role=Role.MACHINE, reason=""), True)
            if again.role == Role.MACHINE and not again.is_text:
                restored[k] = again
    return restored


def beside_the_times(field: Field, otherwise: str = "not taken for processing times") -> Field:
    """Due dates and weights change no schedule unasked, so a plain heading is enough for them."""
    heading = field.heading
    if labels.is_plainly_due(heading):
        return replace(field, role=DUE.flag)
    if labels.is_plainly_weight(heading):
        return replace(field, role=WEIGHT.flag)
    if labels.says([heading], labels.SETUP):
        return field.left_out("add setups into the times, if they do not depend on the job before")
    if flag := labels.flag_for(heading):
        return field.left_out(f"{USES[flag]}, pass --{flag} {quoted(heading)}")
    return field.left_out(otherwise)


def quoted(argument: str) -> str:
    """As it would be typed in a shell."""
    return argument if re.fullmatch(r"[\w.,-]+", argument) else f'"{argument}"'
