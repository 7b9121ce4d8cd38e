"""Finding where the tables among a sheet's rows start and end."""

from dataclasses import replace
from itertools import takewhile

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import tags
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number
from pfsp_cli.formats.tables import headers
from pfsp_cli.formats.tables.size_lines import first_size, later_size, size_at
from pfsp_cli.formats.tables.sizes import TAILLARD_FORM, Size
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label

DUE_DATE_FACTOR = 2
"""A surplus first row holds due dates if it reaches over this many times the greatest time."""


def find_tables(sheet: Sheet) -> list[Table]:
    """Return a table for each instance on a sheet.

    The first block of numbers is an instance, and so is each later block of the same kind. Any
    other block becomes a section of the instance above it.

    Raises:
        InputError: A size line has no times below it, or text interrupts a table.
    """
    for index, row in enumerate(sheet.rows[: headers.HEADER_REACH]):
        if tags.has_tags(row.cells):
            below = sheet.rows[index + 1 :]
            return [Table(below, row.cells)] if below else []
    tables: list[Table] = []
    end = 0
    while end < len(sheet.rows):
        start = end
        table, end = _next_table(sheet, start, tables[0] if tables else None)
        if table.rows and (not tables or _is_another_instance(table, tables[0])):
            tables.append(_split_off_surplus_rows(table))
        elif table.rows:
            tables[-1].sections.extend(_as_sections(table, sheet.rows[start:end]))
        elif tables and not tables[0].size:
            row = sheet.rows[start]
            note(f"left out the rest from {row} on ({excerpt(row.text)}): it is unlike the table")
    return tables


def _next_table(sheet: Sheet, start: int, first_table: Table | None) -> tuple[Table, int]:
    """Return the next table from the row at `start` on, and the index of the row after it.

    The table has no rows if only text is left.
    """
    rows = sheet.rows
    above, size, index = _read_preamble(sheet, start, first_table)
    if index == len(rows):
        if size:
            raise InputError(f"{size.row}: no times follow this size line; add them or delete it")
        return Table([]), index
    sections = []
    if size:
        if size.has_due_dates_at(rows, index):
            sections.append(_take_for_due_dates(rows[index]))
            index += 1
        size.check_start_of_times(rows, index)
    below_size = [row for row in above if not size or row.number > size.row.number]
    header = headers.choose_header(sheet, below_size, rows[index])
    has_full_header = header and header.filled >= rows[index].filled
    if headers.is_numeric_header(sheet, index) and not has_full_header:
        header = rows[index]
        index += 1
    headings = []
    jobs_without_times = []
    if header:
        joined = headers.join_two_rows(sheet, below_size, header)
        headings = headers.align_headings(sheet, joined, rows[index])
        # Under a header, a row with no number in it is a job whose times are missing.
        below_header = [row for row in above if row.number > joined.number]
        jobs_without_times = [row for row in below_header if not headers.is_row_of_units(row)]
    end = _find_end(sheet, index, header, size)
    table = Table(
        rows=jobs_without_times + rows[index:end],
        header=headings,
        titles=[row.text for row in above if row is not header],
        size=size,
        by_machine=sheet.taillard or bool(size and size.form == TAILLARD_FORM),
        sections=sections,
    )
    return table, end


def _read_preamble(
    sheet: Sheet, start: int, first_table: Table | None
) -> tuple[list[Row], Size | None, int]:
    """Return the rows of text from `start` on, the size among them, and the index after them."""
    text_rows: list[Row] = []
    size = None
    index = start
    while index < len(sheet.rows):
        if not size:
            if first_table:
                size = later_size(sheet.rows, index, first_table.size)
            else:
                size = first_size(sheet, index)
            if size:
                index += len(size.form)
                continue
        if not headers.is_text_above_table(sheet, index, text_rows):
            break
        text_rows.append(sheet.rows[index])
        index += 1
    return text_rows, size, index


def _as_sections(table: Table, rows: list[Row]) -> list[Table]:
    """Return a block of numbers that is no instance as sections of the instance above it.

    `rows` are the block's rows with those above it. One of those, such as "Due,9,8,7", may have
    passed for a title. If it has over two numbers, it becomes a section of its own.
    """
    above = takewhile(lambda row: row != table.rows[0], rows)
    return [*(Table([row]) for row in above if sum(map(is_number, row.cells)) > 2), table]


def _take_for_due_dates(row: Row) -> Table:
    note(f"took {row} for due dates, as it has one number for each job")
    return Table([row], titles=["Due dates"])


def _split_off_surplus_rows(table: Table) -> Table:
    """Return the table with the rows beyond its stated size as a section of setups or due dates.

    With a row for each machine, the times are as wide as those rows, so all were read as one block.
    """
    rows = table.rows
    if not table.size or rows[0].labelled:
        return table
    jobs, machines = table.size.first, table.size.second
    if not machines or len(rows[0].cells) != jobs or len(rows) == jobs:
        return table
    if len(rows) == machines + jobs * machines:  # A square of setups follows for each machine.
        return replace(table, rows=rows[:machines], sections=[Table(rows[machines:])])
    if len(rows) == machines + 1 and _greatest(rows[:1]) > DUE_DATE_FACTOR * _greatest(rows[1:]):
        return replace(table, rows=rows[1:], sections=[_take_for_due_dates(rows[0])])
    return table


def _greatest(rows: list[Row]) -> int:
    """Return the greatest whole number in the rows, or 0. A huge one is cut to 20 digits."""
    numbers = (int(cell[:20]) for row in rows for cell in row.cells if cell.isdecimal())
    return max(numbers, default=0)


def _find_end(sheet: Sheet, start: int, header: Row | None, size: Size | None) -> int:
    """Return the index after the last row of the table whose times begin at `start`.

    A table ends where the rows change after its stated size, where its header comes again, at text
    that is no job, or at a footer. A damaged row stays in, so that it is refused and not lost.
    """
    rows = sheet.rows
    first = rows[start]
    width = len(first.cells)
    has_names = first.labelled
    stated_count = size.row_count(first) if size else 0
    for index in range(start + 1, len(rows)):
        row = rows[index]
        next_row = rows[min(index + 1, len(rows) - 1)]
        has_times = sheet.has_times(row)
        is_as_wide = len(row.cells) == width
        starts_alike = row.labelled == has_names
        if size and index - start >= stated_count:
            is_alike = has_times and is_as_wide and starts_alike
            could_be_next_size = size.form[0] == width and size_at(rows, index)
            if not is_alike or could_be_next_size:
                return index
        elif header and header.cells in (row.cells, next_row.cells):
            # This row is the next table's header, or else it may be that table's title.
            if row.cells == header.cells or not (has_times and is_as_wide):
                return index
        elif not has_times or (row.labelled and not starts_alike and not is_as_wide):
            # Text, or a named row among plain ones, stays in only if it may be a damaged job.
            could_be_job = is_as_wide or (has_names and not has_times and _could_be_a_name(row))
            if not could_be_job or not row.adjoins(rows[index - 1]):
                return index
            if not has_names and Label(row.text).is_other_data:
                return index
        elif header and _is_footer(row, rows[max(start, index - 2) : index], first):
            return index
    return len(rows)


def _could_be_a_name(row: Row) -> bool:
    """Return whether a row of text could be the name of a job that lacks its times."""
    is_short = ":" not in row.text and len(row.text.split()) < 3
    return is_short or bool(Label(row.cells[0]).series)


def _is_footer(row: Row, above: list[Row], first: Row) -> bool:
    """Return whether a row is a label and a number, such as "Shifts, 2", set off from a table.

    `above` are the two rows above it, and `first` is the table's first row.
    """
    is_set_off = above[-1].adjoins(above[0]) and not row.adjoins(above[-1])
    if not is_set_off or not row.labelled:
        return False
    return row.filled == 2 and first.filled > 2 and not row.label.series


def _is_another_instance(table: Table, first: Table) -> bool:
    """Return whether a later table is of the first one's kind, by its size line, header or title.

    Raises:
        InputError: It seems to be the rest of the first table, below a line of text.
    """
    if first.size or table.size:
        return bool(table.size)
    if any(Label(title).is_other_data for title in table.titles):
        return False
    if table.header and first.header:
        return table.header == first.header
    first_word = Label(table.title).words[:1]
    if first_word and first_word == Label(first.title).words[:1]:
        return True
    if len(table.rows[0].cells) == len(first.rows[0].cells):
        raise InputError(
            f"{table.rows[0]}: the text above it interrupts the table; delete that text, or start "
            "it with #"
        )
    return False
