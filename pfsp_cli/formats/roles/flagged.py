"""The roles that flags give."""

from collections.abc import Sequence

from pfsp_cli.errors import InputError, excerpt, unknown
from pfsp_cli.formats import labels
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.fields import Field, Role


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
