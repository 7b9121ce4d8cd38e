"""Telling titles and headers from rows of times."""

from itertools import zip_longest

from pfsp_cli.errors import excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, Sheet, counts_up, is_number


def is_title(sheet: Sheet, at: int, above: list[Row]) -> bool:
    """Words; or words and a number, such as "Week 12", unlike the row below them."""
    row = sheet.rows[at]
    if not sheet.has_times(row):
        return True
    if not row.labelled or at + 1 == len(sheet.rows) or is_numeric_header(sheet, at):
        return False
    if (
        header_among(sheet, above, row)
        and row.filled > 1
        and len(above[-1].cells) >= len(row.cells) - 1
    ):
        return False
    below, one_number = sheet.rows[at + 1], sum(map(is_number, row.cells)) == 1
    if not sheet.has_times(below):
        return (
            bool(header_among(sheet, [below], sheet.rows[min(at + 2, len(sheet.rows) - 1)]))
            or one_number
        )
    if below.labelled:
        unlike = one_number and len(below.cells) > len(row.cells)
    else:
        unlike = one_number or len(below.cells) != len(row.cells)
    if unlike and "instance" not in labels.words(row.text):
        note(f"took {row} ({excerpt(row.text)}) for a title")
    return unlike


def is_numeric_header(sheet: Sheet, at: int) -> bool:
    """As in "Job,1,2,3" or ",0,1,2"."""
    if at + 1 == len(sheet.rows):
        return False
    row, below = sheet.rows[at : at + 2]
    corner, cells = row.cell(below.indent), row.cells[below.indent + 1 :]
    if (
        is_number(corner)
        or len(row.cells) < len(below.cells)
        or not 0 < len(cells) == len(set(cells))
    ):
        return False
    if labels.heads_names(corner):
        return True
    numbered = len(cells) > 1 and counts_up([cell for cell in cells if not labels.is_other(cell)])
    if corner:  # over other names, "A,1,2,3" may be the first job
        return numbered and not below.labelled
    return numbered or below.labelled


def header_among(sheet: Sheet, above: list[Row], first: Row) -> Row | None:
    """Of the rows of words above the first row of times, the one that names the most columns."""

    def could_head(row: Row) -> bool:
        if sheet.has_times(row) or 2 * row.filled < first.filled:
            return False
        is_a_title = labels.is_prose(row.cells) or labels.is_plainly_due(row.text)
        if sheet.spaced and (first.filled - row.filled not in (0, 1) or is_a_title):
            return False
        return row.filled > 1 or not row.cells[0] or bool(labels.member(row.cells[0]))

    def merit(row: Row) -> tuple[bool, int, bool]:
        known = labels.heads_names(row.cells[0]) or bool(labels.series(row.cells[1:]))
        under_another = any(row.adjoins(each) for each in candidates)
        return known, len(set(row.cells)), not under_another

    candidates = list(filter(could_head, reversed(above[-2 if sheet.spaced else -20 :])))
    return max(candidates, key=merit, default=None)


def is_units(row: Row) -> bool:
    """As in ",min,min" under a header."""
    return len(set(row.cells[1:])) == 1 and set(labels.words(row.cells[-1])) <= set(labels.UNITS)


def stacked(sheet: Sheet, above: list[Row], header: Row) -> Row:
    """A header of two rows as one, as in "Order,Minutes," over ",Saw,Drill"."""
    if len(above) < 2 or header not in above[-2:] or any(map(sheet.has_times, above[-2:])):
        return header
    upper, lower = above[-2:]
    if not lower.adjoins(upper) or upper.filled < 2 or lower.cell(upper.indent) or is_units(lower):
        return header
    pairs = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
    spans = any(low and not up for up, low in pairs)
    cells = [f"{up} ({low})" if up and low and not spans else low or up for up, low in pairs]
    group = ""
    for k, (up, low) in enumerate(pairs):
        group = up or group
        if spans and low and labels.ends_in_rate(group):  # The later steps must see this unit.
            cells[k] = f"{low} [{group}]"
    return lower._replace(cells=cells)


def aligned(sheet: Sheet, header: Row, first: Row) -> list[str]:
    """A label for each column. R and pandas may leave out the one above the names."""
    lacks_one = len(header.cells) == len(first.cells) - 1
    shifted = lacks_one and (sheet.spaced or (first.labelled and labels.member(header.cells[0])))
    return ["", *header.cells] if shifted else header.cells
