"""Giving each row or column of a table its role."""

from dataclasses import replace

from pfsp_cli.errors import InputError
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.flagged import as_flagged
from pfsp_cli.formats.roles.long import long_fields
from pfsp_cli.formats.roles.long_columns import long_columns
from pfsp_cli.formats.roles.matrix import matrix_fields
from pfsp_cli.formats.roles.sections import Sections, check_accounted_for, read_sections
from pfsp_cli.formats.roles.time_units import of_one_kind
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import check_size


def _fields(table: Table, flags: Flags) -> tuple[str, list[Field], Sections]:
    columns = long_columns(table, flags)
    rows, fields = (
        ("operations", long_fields(table, columns, flags))
        if columns
        else matrix_fields(table, flags)
    )
    if not fields or not (jobs := len(fields[0].cells)):
        raise InputError(f"{table.rows[0]}: no job has times; give a number for each machine")
    unflagged = with_role(fields, Role.MACHINE)
    sections = read_sections(table, jobs, len(unflagged))
    fields = fields + sections.fields if columns else as_flagged(fields + sections.fields, flags)
    fields = _with_names(of_one_kind(fields), flags)
    route = with_role(fields, Role.MACHINE)
    if not (machines := len(route)):
        raise InputError(
            f"{table.rows[0]}: the table holds no processing times; add a column of times for each "
            "machine, or name them with --machines"
        )
    if len(sections.changeovers) > 1 and not columns:  # they are in the order of the file
        by_place = dict(zip((each.place for each in unflagged), sections.changeovers, strict=True))
        sections = replace(
            sections, changeovers=[by_place[each.place] for each in route if each.place in by_place]
        )
    check_size(jobs, machines)
    if (size := table.size) and not size.admits((jobs, machines)) and not flags.route:
        raise size.mismatch_error(table.rows, jobs if rows == "machines" else machines)
    if not (flags.route or flags.refuse_setups):
        check_accounted_for(table, sections.left_out)
    return rows, fields, sections


def _with_names(fields: list[Field], flags: Flags) -> list[Field]:
    """Where nothing else names the jobs, a first column that is left out may: an order number."""
    first = fields[0]
    is_spare = first.role == Role.LEFT_OUT and not labels.is_other(first.heading)
    if with_role(fields, Role.JOB) or not is_spare or flags.ids is False or "" in first.cells:
        return fields
    are_unique = len(set(first.cells)) == len(first.cells)
    return [replace(first, role=Role.JOB), *fields[1:]] if are_unique and first.heading else fields


def _unguarded(field: Field) -> Field:
    rows = [row._replace(cells=list(map(tags.unguarded, row.cells))) for row in field.rows]
    return replace(field, rows=rows)
