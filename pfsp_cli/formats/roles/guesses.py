"""Guessing a field's role from its heading and its cells."""

from dataclasses import replace

from pfsp_cli.formats import tags
from pfsp_cli.formats.flags import quote_for_shell
from pfsp_cli.formats.roles.fields import Field, Role
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.problem.job_columns import DUE, JOB_COLUMNS, WEIGHT

WHEN_TO_USE = {
    **{column.flag: column.when_to_use for column in JOB_COLUMNS},
    "quantity": "if the times are for one piece",
    "family": "with a changeover table",
}
"""This gives the condition under which a note advises each flag."""


def guess_role(field: Field, is_between_machines: bool = False) -> Field:
    """Return a field with the role that its tag, its heading or its cells suggest.

    It stays a machine unless something speaks against that. Between two machines, one word such
    as "price" in a longer heading is not enough.
    """
    name, tag = tags.split(field.heading)
    if tag and tag != "setups":
        return replace(field, label=Label(name)).stated_as(tag)
    label = field.label
    if label.counts_machines and not field.is_text:
        return field.left_out()
    if label.is_other_data or label.mentions_setups:
        return guess_other_role(field)
    if field.is_calendar:
        return field.left_out("it holds calendar dates")
    if label.has_decisive_data_word and not is_between_machines:
        return guess_other_role(field)
    if field.heading and not label.series:
        if not any(field.cells):
            return field.left_out("it is empty")
        if field.is_text and not any(cell[:1].isdecimal() for cell in field.cells):
            return field.left_out("it holds text")
    return field


def guess_other_role(field: Field, default_reason: str = "not taken for processing times") -> Field:
    """Return a field that holds no processing times as due dates, as weights, or as left out.

    Due dates and weights change no schedule unasked, so a plain heading is enough for them. For
    another known heading, the reason for leaving it out names the flag that would use it.
    """
    label = field.label
    if label.is_plainly_due:
        return field.guessed_as(DUE.flag)
    if label.is_plainly_weight:
        return field.guessed_as(WEIGHT.flag)
    if label.mentions_setups:
        return field.left_out("add setups into the times, if they do not depend on the job before")
    if label.flag:
        argument = quote_for_shell(field.heading)
        return field.left_out(f"{WHEN_TO_USE[label.flag]}, pass --{label.flag} {argument}")
    return field.left_out(default_reason)


def restore_inner_machines(fields: list[Field]) -> list[Field]:
    """Return the fields with those like "Quantity check" as machines, if between two machines.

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
        if roles[k] == Role.LEFT_OUT and fields[k].label.has_decisive_data_word:
            as_machine = replace(fields[k], role=Role.MACHINE, reason="")
            guess = guess_role(as_machine, is_between_machines=True)
            if guess.role == Role.MACHINE and not guess.is_text:
                restored[k] = guess
    return restored
