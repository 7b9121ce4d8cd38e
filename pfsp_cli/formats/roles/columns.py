"""The columns of a matrix: which hold times, and which names the rows."""

from collections import Counter
from dataclasses import replace

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import Row, counts_up, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.fields import Field, Role, column, with_role
from pfsp_cli.formats.roles.guesses import guessed, restore_inner_machines
from pfsp_cli.formats.tables.sizes import Size


def columns_of(rows: list[Row], headings: list[str]) -> list[Field]:
    """With the roles that they have if the rows are jobs."""
    header = Row(0, headings)
    if not headings:
        _check_widths(rows)
    fields: list[Field] = []
    machines, beyond = 0, ""
    for k in range(max(len(row.cells) for row in [header, *rows])):
        field = column(rows, k, header.cell(k))
        if not field.heading and not any(field.cells):
            if machines > 1 and not beyond and not _continues(header, k):
                if not headings:
                    raise InputError(f"{field} is empty; write 0 if the jobs skip that machine")
                beyond = f"to the right of the empty {field}"
            field = field.left_out("it is empty" if machines and not headings else "")
        elif beyond:
            field = field.left_out(beyond)
        elif _could_name(field, machines) and not tags.has_tags(headings):
            field = replace(field, role=Role.JOB)
        else:
            field = guessed(field)
        if field.role == Role.MACHINE and tags.has_tags(headings) and not field.stated:
            field = field.left_out("unlike the machines, its heading has no tag")
        machines += field.role == Role.MACHINE
        fields.append(field)
    return restore_inner_machines(_with_one_name(fields))


def _could_name(field: Field, machines_before: int) -> bool:
    if labels.is_other(field.heading) or not any(field.cells):
        return False
    if labels.counts_machines(field.heading) and field.columns[0] and not field.is_text:
        return False
    return labels.heads_names(field.heading) or (not machines_before and field.is_text)


def _check_widths(rows: list[Row]) -> None:
    widths = Counter(len(row.cells) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    for row in rows:
        if len(row.cells) != usual:
            raise InputError(
                f"{row} has {len(row.cells)} cells where the other rows have {usual}; give every "
                "job a time on every machine, with 0 if it skips one, and delete what is no job"
            )


def _continues(header: Row, gap: int) -> bool:
    """Whether the machines go on behind an empty column, and no table of its own stands there."""
    following = next(filter(None, header.cells[gap:]), "")
    kind = labels.member(following)
    is_new = following not in header.cells[:gap]
    return is_new and kind is not None and kind == labels.member(header.cell(gap - 1))


def _with_one_name(fields: list[Field]) -> list[Field]:
    """Of the columns that could name the rows: one labelled so, and text before numbers."""
    named, times = with_role(fields, Role.JOB), with_role(fields, Role.MACHINE)
    if not named:
        return fields
    names = min(
        named,
        key=lambda each: (
            not labels.heads_names(each.heading),
            each.is_calendar,
            is_number(each.cells[0]),
        ),
    )
    reasons = {
        each: "it holds text" if each.is_text else f"the rows are named in {names.place}"
        for each in named
        if each is not names
    }
    # An index such as pandas writes stands before the names, and has no heading or counts the rows.
    for each in times:
        is_before = each.columns[0] < names.columns[0] < times[-1].columns[0]
        is_index = not each.heading or (len(each.cells) > 2 and counts_up(each.cells))
        if not (is_before and is_index) or each.stated or labels.member(each.heading):
            break
        reasons[each] = "it stands before the names"
    return [each.left_out(reasons[each]) if each in reasons else each for each in fields]


def with_ids(fields: list[Field], size: Size | None, flags: Flags) -> list[Field]:
    """Take a first column of numbers for the rows' names, where it is that."""
    times = with_role(fields, Role.MACHINE)
    if with_role(fields, Role.JOB) or len(times) < 2 or flags.ids is False or times[0].stated:
        return fields
    if flags.ids or (flags.jobs is None and not flags.route and _are_ids(times, size)):
        return [replace(each, role=Role.JOB) if each is times[0] else each for each in fields]
    return fields


def _are_ids(times: list[Field], size: Size | None) -> bool:
    first, *others = times
    count, in_series = len(first.cells), labels.series([each.heading for each in others])
    if size:
        return size.admits((count, len(others))) and counts_up(first.cells)
    if labels.member(first.heading):
        return False
    if not counts_up(first.cells):
        if in_series and len(set(first.cells)) == count > 1:
            note(f"took {excerpt(first.heading)} for times; if it names the rows, pass --ids")
        return False
    if in_series or (others[0].heading and not first.heading):
        return True
    if count > 2:
        note("took the first column for job numbers; if it holds times, pass --no-ids")
    elif count == 2:
        note("took the first column for times; if it holds job numbers, pass --ids")
    return count > 2
