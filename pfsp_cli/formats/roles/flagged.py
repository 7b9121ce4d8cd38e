"""Giving the fields the roles that the user's flags state."""

from collections.abc import Sequence

from pfsp_cli.errors import InputError, excerpt, unknown
from pfsp_cli.formats.flags import Flags, index_from_number
from pfsp_cli.formats.roles.fields import Field, Role
from pfsp_cli.formats.words.spelling import split_words


def apply_flags(fields: Sequence[Field], flags: Flags) -> list[Field]:
    """Return the fields with the roles that the flags state, and the machines in the stated order.

    A field that had such a role by a guess is left out, without a note.

    Raises:
        InputError: A flag names no field, or two flags name the same one.
    """
    route = [find_field(fields, name, "machines") for name in flags.route]
    role_of: dict[Field, str] = dict.fromkeys(route, Role.MACHINE)
    if len(role_of) < len(route):
        raise InputError("--machines names a machine twice; a job visits each machine once")
    for flag, name in flags.columns.items():
        field = find_field(fields, name, flag)
        role = Role.JOB if flag == "jobs" else flag
        if field not in role_of:
            role_of[field] = role
        elif (role_of[field], role) != (Role.JOB, Role.FAMILY):  # A job may be its own family.
            raise InputError(f"--{flag} names {field}, which another flag names too")
    machines_in_order = iter(route)
    flagged = []
    for field in fields:
        if field in route:  # The named machines fill these places in the order of the flag.
            flagged.append(next(machines_in_order).stated_as(Role.MACHINE))
        elif field in role_of:
            flagged.append(field.stated_as(role_of[field]))
        elif field.role in role_of.values() or (route and field.role == Role.LEFT_OUT):
            # A flag has given its role to another field, or --machines has made its note needless.
            flagged.append(field.left_out())
        else:
            flagged.append(field)
    return flagged


def find_field(fields: Sequence[Field], name: str, flag: str) -> Field:
    """Return the field that a flag names by its heading, or else by its number from 1.

    An exact heading wins over one in another letter case, and that over one with the same words.

    Raises:
        InputError: The name fits no field, or several. The message starts with the flag.
    """
    for normalise in (str, str.casefold, split_words):
        wanted = normalise(name)
        found = [field for field in fields if wanted and normalise(field.heading) == wanted]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"--{flag}: {found[0]} and {found[1]} share that heading; give a number"
            )
    headings = [field.heading for field in fields if field.heading]
    if flag == "machines" and any(heading.startswith(f"{name},") for heading in headings):
        raise InputError("--machines: the headings hold commas, so give the columns' numbers")
    if not name.isdecimal() and headings:
        raise InputError(f"--{flag}: {unknown('heading', name, headings)}")
    index = index_from_number(name, len(fields))
    if index is None:
        raise InputError(
            f"--{flag}: {excerpt(name)} is no heading, nor a number from 1 to {len(fields)}"
        )
    return fields[index]
