"""Finding the tables among a sheet's rows."""

import re
from dataclasses import dataclass, field

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, Sheet
from pfsp_cli.formats.tables import headers
from pfsp_cli.formats.tables.sizes import TAILLARD_FORM, Size, as_size, first_size


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    header: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    size: Size | None = None
    taillard: bool = False

    @property
    def name(self) -> str | None:
        """From a title of a word or two, such as "instance car1" or "data.000:"."""
        for title in self.titles:
            match = re.fullmatch(r"(?:instance\W+(?=[^\W\d]))?(\S+( \w+)?)", title, re.I)
            if match and not labels.means(title, labels.TIME):
                return match[1].rstrip(":")
        return None


def find_tables(sheet: Sheet) -> list[Table]:
    """The first table, and the later ones of its kind. Other material is left out with a note."""
    tables: list[Table] = []
    left_out: list[Row] = []
    at = 0
    while at < len(sheet.rows):
        start = at
        table, at = _next_table(sheet, start, tables[0] if tables else None)
        if table.rows and (not tables or _is_sibling(table, tables[0])):
            tables.append(table)
        elif table.rows:
            left_out.append(table.rows[0])
        elif tables and not tables[0].size:
            row = sheet.rows[start]
            note(f"left out the text from {row} on ({excerpt(row.text)}): it has no times")
    if left_out:
        more = f", and {len(left_out) - 1} more" if len(left_out) > 1 else ""
        note(f"left out the section at {left_out[0]}{more}: not taken for processing times")
    return tables


def _next_table(sheet: Sheet, at: int, first: Table | None) -> tuple[Table, int]:
    """The table that starts at or below a row, and where it ends."""
    rows, size = sheet.rows, None
    above: list[Row] = []
    while at < len(rows):
        if not size and (size := _later_size(sheet, at, first) if first else first_size(sheet, at)):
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
    ), end


def _later_size(sheet: Sheet, at: int, first: Table) -> Size | None:
    size = as_size(sheet.rows, at)
    return size if size and first.size and size.form == first.size.form else None


def _table_end(sheet: Sheet, start: int, header: Row | None, size: Size | None) -> int:
    """Where the times end. A damaged row stays in the table, to be refused there."""
    rows, first = sheet.rows, sheet.rows[start]
    width, labelled = len(first.cells), first.labelled
    for at in range(start + 1, len(rows)):
        row = rows[at]
        timed, wide = sheet.has_times(row), len(row.cells) == width
        alike = row.labelled == labelled
        if size and at - start >= size.rows_for(width):
            if not (timed and wide and alike) or (size.form[0] == width and as_size(rows, at)):
                return at
        elif header and header.cells in (row.cells, rows[min(at + 1, len(rows) - 1)].cells):
            if row.cells == header.cells or not (timed and wide):  # the next table, or its title
                return at
        elif not timed or (row.labelled and not alike and not wide):
            adjoins = row.number == rows[at - 1].number + 1
            if not (adjoins and (wide or (labelled and not timed and _is_a_name(row)))):
                return at
    return len(rows)


def _is_a_name(row: Row) -> bool:
    """Whether a row with no times is a job that lacks them, and no footer."""
    short = ":" not in row.text and len(row.text.split()) < 3
    return short or bool(labels.member(row.cells[0]))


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
