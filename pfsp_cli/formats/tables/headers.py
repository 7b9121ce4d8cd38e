"""Telling titles and headers from rows of times."""

from itertools import zip_longest

from pfsp_cli.errors import excerpt, note
from pfsp_cli.formats.cells.rows import Row, Sheet, counts_up, is_number
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label, common_series

HEADER_REACH = 20
"""A header is looked for among this many rows."""
SPACED_HEADER_REACH = 2
"""Between spaces any sentence looks like a header, so only this many rows above the times count."""


def is_text_above_table(sheet: Sheet, index: int, above: list[Row]) -> bool:
    """Return whether the row at that index is a title or a header of words, and holds no times.

    A row with a number, such as "Week 12", counts if it is unlike the row below it. That is noted.
    `above` are the rows of text that have been found above it.
    """
    rows = sheet.rows
    row = rows[index]
    if not sheet.has_times(row):
        return True
    if not row.labelled or index + 1 == len(rows) or is_numeric_header(sheet, index):
        return False
    has_header = choose_header(sheet, above, row)
    # Below a header that is about wide enough for it, the row is the first one of times.
    if has_header and row.filled > 1 and len(above[-1].cells) >= len(row.cells) - 1:
        return False
    below = rows[index + 1]
    has_one_number = sum(map(is_number, row.cells)) == 1
    if not sheet.has_times(below):  # "Week,12" may stand above the header "Job,M1,M2".
        further_below = rows[min(index + 2, len(rows) - 1)]
        return has_one_number or bool(choose_header(sheet, [below], further_below))
    if below.labelled:  # "Week,12" is a title above "A,4,2", but a job above "A,4".
        is_title = has_one_number and len(below.cells) > len(row.cells)
    else:
        is_title = has_one_number or len(below.cells) != len(row.cells)
    if is_title and "instance" not in Label(row.text).words:
        note(f"took {row} ({excerpt(row.text)}) for a title")
    return is_title


def is_numeric_header(sheet: Sheet, index: int) -> bool:
    """Return whether the row at that index is a header with numbers, as "Job,1,2,3" is.

    Its corner is the cell above the start of the next row, and its headings are those behind that.
    """
    if index + 1 == len(sheet.rows):
        return False
    row, below = sheet.rows[index : index + 2]
    corner = row.cell(below.indent)
    headings = row.cells[below.indent + 1 :]
    if is_number(corner) or len(row.cells) < len(below.cells):
        return False
    if not headings or len(set(headings)) < len(headings):
        return False
    if Label(corner).heads_names:
        return True
    numbers = [heading for heading in headings if not Label(heading).is_other_data]
    is_numbered = len(headings) > 1 and counts_up(numbers)
    if corner:  # Above rows with names, "A,1,2,3" may be the first job.
        return is_numbered and not below.labelled
    return is_numbered or below.labelled  # Above "Cut,4,3", the row ",101,102" names the jobs.


def choose_header(sheet: Sheet, above: list[Row], first: Row) -> Row | None:
    """Return the row of text that best names a table's columns, or None if none could.

    Args:
        sheet: The table's sheet.
        above: The rows of text above the table.
        first: The table's first row of times.
    """
    reach = SPACED_HEADER_REACH if sheet.spaced else HEADER_REACH
    candidates = [row for row in reversed(above[-reach:]) if _could_be_header(sheet, row, first)]

    def merit(row: Row) -> tuple[bool, int, bool]:
        """Rank a row by known headings, then by distinct cells, then by being the upper of two."""
        is_known = Label(row.cells[0]).heads_names or common_series(map(Label, row.cells[1:]))
        is_under_another = any(row.adjoins(other) for other in candidates)
        return bool(is_known), len(set(row.cells)), not is_under_another

    return max(candidates, key=merit, default=None)


def is_row_of_units(row: Row) -> bool:
    """Return whether a row gives one unit of time for all columns, as ",min,min" does."""
    is_uniform = len(set(row.cells[1:])) == 1
    return is_uniform and all(word in vocabulary.UNITS for word in Label(row.cells[-1]).words)


def join_two_rows(sheet: Sheet, above: list[Row], header: Row) -> Row:
    """Return a header of two rows, such as "Order,Minutes," over ",Saw,Drill", as one row.

    Any other header is returned as it is. `above` are the rows of text above the table.
    """
    if len(above) < 2 or header not in above[-2:] or any(map(sheet.has_times, above[-2:])):
        return header
    upper, lower = above[-2:]
    if not lower.adjoins(upper) or upper.filled < 2:
        return header
    if lower.cell(upper.indent) or is_row_of_units(lower):
        return header
    pairs = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
    # A heading such as "Minutes" stands over a group of columns if the cells after it are empty.
    has_groups = any(bottom and not top for top, bottom in pairs)
    headings = []
    group = Label()
    for top, bottom in pairs:
        if top:
            group = Label(top)
        if has_groups and bottom and group.has_rate_unit:
            headings.append(f"{bottom} [{group.text}]")  # The later steps must see this unit.
        elif top and bottom and not has_groups:
            headings.append(f"{top} ({bottom})")
        else:
            headings.append(bottom or top)
    return lower._replace(cells=headings)


def align_headings(sheet: Sheet, header: Row, first: Row) -> list[str]:
    """Return a header's cells, with an empty one added in front if the names have no heading.

    R and pandas may write such a header. `first` is the table's first row of times.
    """
    if len(header.cells) != len(first.cells) - 1:
        return header.cells
    lacks_corner = sheet.spaced or (first.labelled and Label(header.cells[0]).series)
    return ["", *header.cells] if lacks_corner else header.cells


def _could_be_header(sheet: Sheet, row: Row, first: Row) -> bool:
    """Return whether a row is text with enough cells to head the row of times `first`."""
    if sheet.has_times(row) or 2 * row.filled < first.filled:
        return False
    if sheet.spaced and (first.filled - row.filled not in (0, 1) or _reads_as_title(row)):
        return False
    return row.filled > 1 or not row.cells[0] or bool(row.label.series)


def _reads_as_title(row: Row) -> bool:
    """Return whether words between spaces are a sentence, or a title such as "Due dates"."""
    is_prose = any(cell.casefold() in vocabulary.PROSE for cell in row.cells)
    return is_prose or row.cells[-1].endswith((":", "=")) or Label(row.text).is_plainly_due
