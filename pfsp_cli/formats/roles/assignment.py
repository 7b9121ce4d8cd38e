"""Giving each row or column of a table, and each section beside it, its role."""

from dataclasses import dataclass, replace

from pfsp_cli.errors import InputError
from pfsp_cli.formats import tags
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.flagged import apply_flags
from pfsp_cli.formats.roles.long import long_fields
from pfsp_cli.formats.roles.long_columns import find_long_columns
from pfsp_cli.formats.roles.matrix import matrix_fields
from pfsp_cli.formats.roles.sections import check_little_is_left_out, read_sections
from pfsp_cli.formats.roles.time_units import leave_out_odd_notation
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import check_size


@dataclass(frozen=True)
class Assignment:
    """What each part of a table is, before any cell is parsed as a number.

    Attributes:
        rows: What the table's rows are: "jobs", "machines" or "operations".
        fields: Every field with its role. The machines are in the order of the route.
        changeovers: The nameless squares of setups below the times, in the order of the route.
        left_out: The sections that have no role.
    """

    rows: str
    fields: list[Field]
    changeovers: list[Changeovers]
    left_out: list[Table]


def assign_roles(table: Table, flags: Flags) -> Assignment:
    """Return the roles of a table's parts, as the flags state them or else as they are guessed.

    Raises:
        InputError: The table holds no flow shop's times, or contradicts its size line or a flag.
    """
    long_columns = find_long_columns(table, flags)
    if long_columns:
        rows = "operations"
        fields = long_fields(table, long_columns, flags)
    else:
        rows, fields = matrix_fields(table, flags)
    if not fields or not fields[0].cells:
        raise InputError(f"{table.rows[0]}: no job has times; give a number for each machine")
    jobs = len(fields[0].cells)
    machines_in_file = with_role(fields, Role.MACHINE)
    sections = read_sections(table, jobs, len(machines_in_file))
    fields += sections.fields
    if not long_columns:  # A long table has applied the flags to its own columns.
        fields = apply_flags(fields, flags)
    fields = _fall_back_on_first_column(leave_out_odd_notation(fields), flags)
    route = with_role(fields, Role.MACHINE)
    _check_shape(table, flags, rows, jobs, len(route))
    if not (flags.route or flags.refuse_setups):
        check_little_is_left_out(table, sections.left_out)
    changeovers = sections.changeovers
    # Each square of setups stays with its machine, also if --machines has reordered the route.
    if len(changeovers) > 1 and not long_columns:
        places = [machine.place for machine in machines_in_file]
        square_at = dict(zip(places, changeovers, strict=True))
        changeovers = [square_at[machine.place] for machine in route if machine.place in square_at]
    if tags.has_tags(table.header):
        fields = [_unguard_names(field) for field in fields]
    return Assignment(rows, fields, changeovers, sections.left_out)


def _check_shape(table: Table, flags: Flags, rows: str, jobs: int, machines: int) -> None:
    """Refuse a table that has no machine, is over the limits, or contradicts its size line."""
    if not machines:
        raise InputError(
            f"{table.rows[0]}: the table holds no processing times; add a column of times for each "
            "machine, or name them with --machines; for orders with a routing, use `pfsp plan`"
        )
    check_size(jobs, machines)
    if table.size and not table.size.admits((jobs, machines)) and not flags.route:
        raise table.size.mismatch_error(table.rows, jobs if rows == "machines" else machines)


def _fall_back_on_first_column(fields: list[Field], flags: Flags) -> list[Field]:
    """Let an unused first column, such as an order number, name the jobs if nothing else does."""
    first = fields[0]
    if with_role(fields, Role.JOB) or flags.ids is False:
        return fields
    if first.role != Role.LEFT_OUT or not first.heading or first.label.is_other_data:
        return fields
    are_distinct = all(first.cells) and len(set(first.cells)) == len(first.cells)
    return [first.guessed_as(Role.JOB), *fields[1:]] if are_distinct else fields


def _unguard_names(field: Field) -> Field:
    """Return a field of names without the apostrophes that `pfsp show --out` put before them."""
    if field.role not in (Role.JOB, Role.FAMILY):
        return field
    rows = [row._replace(cells=list(map(tags.unguarded, row.cells))) for row in field.rows]
    return replace(field, rows=rows)
