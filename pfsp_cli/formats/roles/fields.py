"""A field is a column or a row that has a cell for each job. Its role says what they are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from pfsp_cli.errors import InputError, excerpt, unknown
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import CALENDAR, Row, counts_up, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.problem.job_columns import DUE, JOB_COLUMNS, WEIGHT

PLACEHOLDER = re.compile(r"n/?a|tb[cd]|none|null|x|(ca|about|approx)\b.*", re.I)
"""People write these in place of a time."""
USES = {
    **{column.flag: column.when_to_use for column in JOB_COLUMNS},
    "quantity": "if the times are for one piece",
    "family": "with a changeover table",
}


class Role(StrEnum):
    """What a field says of the jobs. The flag of each of `JOB_COLUMNS` is a role too."""

    JOB = "job"
    MACHINE = "machine"
    QUANTITY = "quantity"
    FAMILY = "family"
    LEFT_OUT = "left out"


@dataclass(frozen=True, eq=False)
class Field:
    place: str
    heading: str
    rows: Sequence[Row]
    columns: Sequence[int]
    """With `rows`: where each job's cell is."""
    role: str = Role.MACHINE
    reason: str = ""
    """Why it is left out, where the user should be told."""
    stated: bool = False
    """Whether a flag or a tag gives the role, so that it is no guess."""
    fault: str = ""
    """Why its cells cannot be used, if that is known already."""
    caption: str = ""
    """In a long table, the heading of the column that a machine's times come from."""

    def __str__(self) -> str:
        return f"{self.place} ({excerpt(self.heading)})" if self.heading else self.place

    @cached_property
    def cells(self) -> list[str]:
        return list(map(Row.cell, self.rows, self.columns))

    def spot(self, job: int) -> str:
        return f"{self.rows[job]}, column {self.columns[job] + 1}"

    def left_out(self, reason: str = "") -> "Field":
        return replace(self, role=Role.LEFT_OUT, reason=reason)

    def stated_as(self, role: str) -> "Field":
        return replace(self, role=role, reason="", stated=True)

    @property
    def is_text(self) -> bool:
        numbers, filled = sum(map(is_number, self.cells)), sum(map(bool, self.cells))
        return 2 * numbers < filled and not labels.member(self.heading)

    @property
    def is_plain_text(self) -> bool:
        """Whether it holds words alone, such as customers, so that no result can depend on it."""
        filled = [cell for cell in self.cells if cell]
        are_words = all(cell[0].isalpha() and not is_number(cell) for cell in filled)
        is_wanted = labels.flag_for(self.heading) not in (None, "family")
        return are_words and not is_wanted and not all(map(PLACEHOLDER.fullmatch, filled))

    @property
    def is_calendar(self) -> bool:
        return any(self.cells) and all(CALENDAR.fullmatch(cell) for cell in self.cells if cell)


def column(rows: Sequence[Row], k: int, heading: str = "") -> Field:
    return Field(f"column {k + 1}", heading, rows, [k] * len(rows))


def line(row: Row, columns: Sequence[int], heading: str = "") -> Field:
    return Field(str(row), heading, [row] * len(columns), columns)


def with_role(fields: Sequence[Field], role: str) -> list[Field]:
    return [field for field in fields if field.role == role]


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


def refuse_parallel(place: str, counts: Sequence[str]) -> None:
    """One number alone is that of the stages, and 1, 2, 3, ... names them."""
    if len(counts) > 1 and not set(counts) <= {"", "1"} and not counts_up(counts):
        raise InputError(
            f"{place} counts parallel machines; pfsp schedules one machine a stage, so delete it "
            "if that is what you want"
        )


def quoted(argument: str) -> str:
    """As it would be typed in a shell."""
    return argument if re.fullmatch(r"[\w.,-]+", argument) else f'"{argument}"'


def as_flagged(fields: Sequence[Field], flags: Flags) -> list[Field]:
    """With the roles that the flags give. The named machines take their places in order."""
    route = [find(fields, name, "machines") for name in flags.route]
    roles: dict[Field, str] = dict.fromkeys(route, Role.MACHINE)
    if len(roles) < len(route):
        raise InputError("--machines names one twice; a job visits each machine once")
    for flag, name in flags.columns.items():
        field, role = find(fields, name, flag), Role.JOB if flag == "jobs" else flag
        if field in roles and (roles[field], role) != (Role.JOB, Role.FAMILY):
            raise InputError(f"--{flag} names {field}, which another flag names too")
        roles.setdefault(field, role)
    next_machine, flagged = iter(route), []
    for field in fields:
        if field in roles:
            field = (next(next_machine) if field in route else field).stated_as(roles[field])
        elif field.role in roles.values() or (route and field.role == Role.LEFT_OUT):
            field = field.left_out()
        flagged.append(field)
    return flagged


def find(fields: Sequence[Field], name: str, flag: str) -> Field:
    """By its heading in any letter case; else by its words, less a unit; else by its number."""
    for key in (str, str.casefold, labels.words):
        found = [each for each in fields if key(name) and key(each.heading) == key(name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"--{flag}: {found[0]} and {found[1]} share that heading; give a number"
            )
    headings = [each.heading for each in fields if each.heading]
    if flag == "machines" and any(each.startswith(f"{name},") for each in headings):
        raise InputError("--machines: the headings hold commas, so give the columns' numbers")
    if not name.isdecimal() and headings:
        raise InputError(f"--{flag}: {unknown('heading', name, headings)}")
    if not (name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(fields)):
        raise InputError(
            f"--{flag}: {excerpt(name)} is no heading, nor a number from 1 to {len(fields)}"
        )
    return fields[int(name) - 1]
