"""Finding the changeover tables among a sheet's rows, with their titles."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from pfsp_cli.errors import InputError
from pfsp_cli.formats import tags
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number
from pfsp_cli.formats.tables.changeover_layouts import lists_at, square_at
from pfsp_cli.formats.tables.changeovers import Changeovers

MOST_TITLES = 2
"""This many rows of text above a changeover table are its titles."""


def require_changeovers(sheets: Sequence[Sheet]) -> list[Changeovers]:
    """Return the tables of a file that is known to hold some, and refuse it if none is found."""
    tables = []
    for sheet in sheets:
        own_tables, _ = split_off_changeovers(sheet, is_expected=True)
        tables += own_tables
    tables = tables or [table for sheet in sheets for table in _nameless_squares(sheet)]
    if not tables:
        raise InputError(
            "it holds no changeover table; give a square one, from the row to the column, with the "
            "same names above it and to its left, or a list with the columns From, To and Time"
        )
    return [replace(table, stated=True) for table in tables]


def split_off_changeovers(
    sheet: Sheet, is_expected: bool = False
) -> tuple[list[Changeovers], Sheet]:
    """Return a sheet's changeover tables that have a header, and the sheet without them.

    With `is_expected`, the sheet is known to hold some, so a table needs no evidence of what it is.
    """
    rows = sheet.rows
    source = f"sheet {sheet.name!r}" if sheet.name else ""
    found = []
    rest: list[Row] = []
    index = 0
    while index < len(rows):
        tables = _tables_at(rows, index, is_expected)
        if not tables:
            rest.append(rows[index])
            index += 1
            continue
        titles = []
        # The rows of text just above become titles, unless an earlier table has taken them.
        for distance in range(1, MOST_TITLES + 1):
            if rest and rest[-1] is rows[index - distance] and _is_title(rest[-1]):
                titles.append(_title_text(rest.pop(), sheet.spaced))
        for table in tables:
            titled = replace(table, titles=(*table.titles, *titles, sheet.name), source=source)
            found.append(_undo_tagging(titled))
        # This skips the header and the rows below it, which the tables of one list may share.
        index += 1 + len({row.number for table in tables for row in table.rows})
    return found, replace(sheet, rows=rest)


def cut_into_squares(rows: list[Row]) -> list[Changeovers]:
    """Cut rows of numbers into square tables, or return none if they make no whole squares."""
    width = len(rows[0].cells) if rows else 1
    if len(rows) % width or any(len(row.cells) != width or not row.cells[0] for row in rows):
        return []
    starts = range(0, len(rows), width)
    return [Changeovers(rows[start : start + width], stated=True) for start in starts]


def _tables_at(rows: list[Row], index: int, is_expected: bool) -> list[Changeovers]:
    """Return the changeover tables that the row at that index heads, in either layout."""
    if lists := lists_at(rows, index, is_expected):
        return lists
    is_tagged = rows[index].cells[0].endswith("[setups]")
    square = square_at(rows, index, is_expected or is_tagged)
    return [square] if square else []


def _nameless_squares(sheet: Sheet) -> list[Changeovers]:
    """Return a sheet's squares of plain numbers, or none if it holds anything but their titles."""
    tables = []
    title = ""
    for is_text, group in groupby(sheet.rows, attrgetter("labelled")):
        rows = list(group)
        if is_text:
            title = rows[-1].text
            if rows[-1].filled > 1 and not sheet.spaced:  # Several cells make no title.
                return []
        elif squares := cut_into_squares(rows):
            tables += [replace(square, titles=("", title, sheet.name)) for square in squares]
        else:
            return []
    return tables


def _is_title(row: Row) -> bool:
    """Return whether the row could be a table's title, such as "Paint" or "Machine, 2"."""
    return _names_a_machine(row) or not any(map(is_number, row.cells))


def _names_a_machine(row: Row) -> bool:
    return row.filled == 2 and row.label.means_machine


def _title_text(row: Row, is_spaced: bool) -> str:
    """Return a title's text. The two cells "Machine" and "Paint" become "Machine: Paint"."""
    if _names_a_machine(row) and not is_spaced:
        return f"{row.first.rstrip(':')}: {row.cells[-1]}"
    return row.text


def _undo_tagging(table: Changeovers) -> Changeovers:
    """Return the table without the marks that `pfsp show --out` adds, if it has them.

    The corner "Paint [setups]" becomes the title "Paint", and a name loses its leading apostrophe.
    """
    machine, tag = tags.split(table.corner)
    if not (tag and table.header):
        return table
    header, *rows = (
        row._replace(cells=list(map(tags.unguarded, row.cells)))
        for row in [table.header, *table.rows]
    )
    return replace(table, rows=rows, header=header, titles=("", machine), stated=True)
