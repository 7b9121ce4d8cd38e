"""Finding the tables among a sheet's rows."""

from dataclasses import replace
from itertools import takewhile

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number
from pfsp_cli.formats.tables import headers
from pfsp_cli.formats.tables.size_lines import as_size, first_size, later_size
from pfsp_cli.formats.tables.sizes import TAILLARD_FORM, Size
from pfsp_cli.formats.tables.table import Table


def find_tables(sheet: Sheet) -> list[Table]:
    """The first table, and the later ones of its kind. Each has the others below it as sections."""
    for at, row in enumerate(sheet.rows[:20]):
        if tags.has_tags(row.cells):
            return [Table(sheet.rows[at + 1 :], row.cells)] if sheet.rows[at + 1 :] else []
    tables: list[Table] = []
    at = 0
    while at < len(sheet.rows):
        start = at
        table, at = _next_table(sheet, start, tables[0] if tables else None)
        if table.rows and (not tables or _is_sibling(table, tables[0])):
            tables.append(_with_surplus_apart(table))
        elif table.rows:
            # A line of numbers above it, such as a total, is no mere title.
            above = takewhile(table.rows[0].__ne__, sheet.rows[start:at])
            lost = [row for row in above if sum(map(is_number, row.cells)) > 2]
            tables[-1].sections.extend([*(Table([row]) for row in lost), table])
        elif tables and not tables[0].size:
            row = sheet.rows[start]
            note(f"left out the rest from {row} on ({excerpt(row.text)}): it is unlike the table")
    return tables


def _next_table(sheet: Sheet, at: int, first: Table | None) -> tuple[Table, int]:
    """The table that starts at or below a row, and where it ends."""
    rows, size = sheet.rows, None
    above: list[Row] = []
    while at < len(rows):
        if not size and (
            size := later_size(rows, at, first.size) if first else first_size(sheet, at)
        ):
            at += len(size.form)
        elif headers.is_title(sheet, at, above):
            above.append(rows[at])
            at += 1
        else:
            break
    if at == len(rows):
        if size:
            raise InputError(f"{size.row}: no times follow this size line; add them or delete it")
        return Table([]), at
    dates = [_as_due_dates(rows[at])] if size and size.has_dates_at(rows, at) else []
    at += len(dates)
    if size:
        size.check_start(rows, at)
    below_size = [row for row in above if not size or row.number > size.row.number]
    header = headers.header_among(sheet, below_size, rows[at])
    if headers.is_numeric_header(sheet, at) and not (header and header.filled >= rows[at].filled):
        header, at = rows[at], at + 1
    heading = header and headers.stacked(sheet, below_size, header)
    # Under a header, a row with no number in it is a job whose times are missing.
    timeless = [
        row
        for row in above
        if heading and row.number > heading.number and not headers.is_units(row)
    ]
    end = _table_end(sheet, at, header, size)
    return Table(
        timeless + rows[at:end],
        headers.aligned(sheet, heading, rows[at]) if heading else [],
        [row.text for row in above if row is not header],
        size,
        sheet.taillard or bool(size and size.form == TAILLARD_FORM),
        dates,
    ), end


def _as_due_dates(row: Row) -> Table:
    note(f"took {row} for due dates, as it has one number for each job")
    return Table([row], titles=["Due dates"])


def _with_surplus_apart(table: Table) -> Table:
    """Due dates and setups run on into the times where those too have a column for each job."""
    rows, size = table.rows, table.size
    if not size or len(rows[0].cells) != size.first or len(rows) == size.first or rows[0].labelled:
        return table
    jobs, machines = size.first, size.second
    if not machines:
        return table
    if len(rows) == machines + jobs * machines:
        return replace(table, rows=rows[:machines], sections=[Table(rows[machines:])])
    if len(rows) == machines + 1 and _largest(rows[:1]) > 2 * _largest(rows[1:]):
        return replace(table, rows=rows[1:], sections=[_as_due_dates(rows[0])])
    return table


def _largest(rows: list[Row]) -> int:
    return max(
        (int(cell[:20]) for row in rows for cell in row.cells if cell.isdecimal()), default=0
    )


def _table_end(sheet: Sheet, start: int, header: Row | None, size: Size | None) -> int:
    """Where the times end. A damaged row stays in the table, to be refused there."""
    rows, first = sheet.rows, sheet.rows[start]
    width, labelled = len(first.cells), first.labelled
    count = size.rows_for(first) if size else 0
    for at in range(start + 1, len(rows)):
        row = rows[at]
        timed, wide = sheet.has_times(row), len(row.cells) == width
        alike = row.labelled == labelled
        if size and at - start >= count:
            if not (timed and wide and alike) or (size.form[0] == width and as_size(rows, at)):
                return at
        elif header and header.cells in (row.cells, rows[min(at + 1, len(rows) - 1)].cells):
            if row.cells == header.cells or not (timed and wide):  # the next table, or its title
                return at
        elif not timed or (row.labelled and not alike and not wide):
            damaged = wide or (labelled and not timed and _is_a_name(row))
            if not (damaged and row.adjoins(rows[at - 1])) or (
                not labelled and labels.is_other(row.text)
            ):
                return at
        elif header and _is_a_footer(rows[max(start, at - 2) : at + 1], first):
            return at
    return len(rows)


def _is_a_name(row: Row) -> bool:
    """Whether a row with no times is a job that lacks them, and no footer."""
    short = ":" not in row.text and len(row.text.split()) < 3
    return short or bool(labels.member(row.cells[0]))


def _is_a_footer(rows: list[Row], first: Row) -> bool:
    """Whether the last is a label and a number, such as "Shifts, 2", set off from longer rows."""
    *above, row = rows
    set_off = above[-1].adjoins(above[0]) and not row.adjoins(above[-1])
    return (
        set_off and row.labelled and row.filled == 2 < first.filled and not labels.member(row.first)
    )


def _is_sibling(table: Table, first: Table) -> bool:
    """Whether a later table is another instance."""
    if first.size or table.size:
        return bool(table.size)
    if any(map(labels.is_other, table.titles)):
        return False
    if table.header and first.header:
        return table.header == first.header
    own, others = (labels.words(" ".join(each.titles[-1:]))[:1] for each in (table, first))
    if own and own == others:
        return True
    if len(table.rows[0].cells) == len(first.rows[0].cells):
        cure = "delete that text, or start it with #"
        raise InputError(f"{table.rows[0]}: the text above it interrupts the table; {cure}")
    return False
