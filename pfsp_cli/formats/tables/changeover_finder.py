"""Finding changeover tables."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from pfsp_cli.errors import InputError
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number
from pfsp_cli.formats.tables.changeover_layouts import _lists_at, _square_at
from pfsp_cli.formats.tables.changeovers import Changeovers


def require_changeovers(sheets: Sequence[Sheet]) -> list[Changeovers]:
    """Return the tables of a file that is known to hold some, and refuse it if none is found."""
    found = [table for sheet in sheets for table in split_off_changeovers(sheet, sure=True)[0]]
    found = found or [table for sheet in sheets for table in _nameless(sheet)]
    if not found:
        raise InputError(
            "it holds no changeover table; give a square one, from the row to the column, with the "
            "same names above it and to its left, or a list with the columns From, To and Time"
        )
    return [replace(each, stated=True) for each in found]


def _nameless(sheet: Sheet) -> list[Changeovers]:
    """Return a sheet's squares of bare numbers, or none if it holds anything but their titles."""
    found, title = [], ""
    for labelled, group in groupby(sheet.rows, attrgetter("labelled")):
        rows = list(group)
        if labelled:
            title = rows[-1].text
            if rows[-1].filled > 1 and not sheet.spaced:
                return []
        elif squares := cut_into_squares(rows):
            found += [replace(each, titles=("", title, sheet.name)) for each in squares]
        else:
            return []
    return found


def cut_into_squares(rows: list[Row]) -> list[Changeovers]:
    """Cut rows of numbers into squares, or return none if they do not make whole squares."""
    width = len(rows[0].cells) if rows else 1
    if len(rows) % width or any(len(row.cells) != width or not row.cells[0] for row in rows):
        return []
    return [Changeovers(rows[at : at + width], stated=True) for at in range(0, len(rows), width)]


def split_off_changeovers(sheet: Sheet, sure: bool = False) -> tuple[list[Changeovers], Sheet]:
    """Return a sheet's changeover tables, and the sheet without them.

    With `sure`, the sheet is known to hold some, so a table needs no evidence of what it is.
    """
    rows = sheet.rows
    found: list[Changeovers] = []
    rest: list[Row] = []
    at = 0
    while at < len(rows):
        is_tagged = rows[at].cells[0].endswith("[setups]")
        tables = _lists_at(rows, at, sure) or _square_at(rows, at, sure or is_tagged)
        if not tables:
            rest.append(rows[at])
            at += 1
            continue
        above = []
        for distance in (1, 2):
            if rest and rest[-1] is rows[at - distance] and _is_title(rest[-1]):
                above.append(_title_text(rest.pop(), sheet.spaced))
        source = sheet.name and f"sheet {sheet.name!r}"
        for table in tables:
            found.append(replace(table, titles=(*table.titles, *above, sheet.name), source=source))
        at += 1 + len({row.number for table in tables for row in table.rows})
    return [_unguarded(table) for table in found], replace(sheet, rows=rest)


def _is_title(row: Row) -> bool:
    """Return whether the row could be a table's title, such as "Paint" or "Machine, 2"."""
    return _names_a_machine(row) or not any(map(is_number, row.cells))


def _names_a_machine(row: Row) -> bool:
    return row.filled == 2 and labels.means(row.first, labels.MACHINE)


def _title_text(row: Row, is_spaced: bool) -> str:
    """Return a title's text. The two cells "Machine" and "Paint" become "Machine: Paint"."""
    if _names_a_machine(row) and not is_spaced:
        return f"{row.first.rstrip(':')}: {row.cells[-1]}"
    return row.text


def _unguarded(table: Changeovers) -> Changeovers:
    """Undo what `pfsp show --out` did to the names, if the corner has its tag."""
    name, tag = tags.split(table.corner)
    if not (tag and table.header):
        return table
    header, *rows = (
        row._replace(cells=list(map(tags.unguarded, row.cells)))
        for row in [table.header, *table.rows]
    )
    return replace(table, rows=rows, header=header, titles=("", name), stated=True)
