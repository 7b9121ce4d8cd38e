"""Finding changeover tables: square ones, with the same names along both edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter

from pfsp_cli.errors import InputError
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number

MARKS = labels.SETUP | {"from"}
"""Words by which a title or a corner says what the table is."""


@dataclass(frozen=True)
class Changeovers:
    """The times from the row to the column."""

    rows: list[Row]
    header: Row | None = None
    """Its cells stand over the rows'. With none, the rows and columns are the jobs in order."""
    titles: tuple[str, ...] = ()
    """Its corner, the lines above it and its sheet: what may name its machine."""
    source: str = ""
    """Its file and sheet, if those are not the instance's."""
    stated: bool = False
    """Whether a flag, a tag or the file's layout says that it holds changeovers."""

    @property
    def start(self) -> int:
        """The column of the first time."""
        return self.rows[0].indent + 1 if self.header else 0

    @property
    def names(self) -> list[str]:
        return self.header.cells[self.start :] if self.header else []


def given(sheets: Sequence[Sheet]) -> list[Changeovers]:
    """The tables of a file that is known to hold some."""
    found = [table for sheet in sheets for table in split_off(sheet, sure=True)[0]]
    found = found or [table for sheet in sheets for table in _nameless(sheet)]
    tops = (set(map(str.lower, row.cells)) for sheet in sheets for row in sheet.rows[:1])
    if not found or any({"from", "to"} <= top for top in tops):
        raise InputError(
            "it holds no changeover table; give a square one, from the row to the column, "
            "with the same job or family names above it and to its left"
        )
    return [replace(each, stated=True) for each in found]


def _nameless(sheet: Sheet) -> list[Changeovers]:
    """Squares of numbers, each perhaps under a title. Names along one edge only are not enough."""
    found, title = [], ""
    for labelled, group in groupby(sheet.rows, attrgetter("labelled")):
        rows = list(group)
        if labelled:
            title = rows[-1].text
            if rows[-1].filled > 1 and not sheet.spaced:
                return []
        elif squares := bare(rows):
            found += [replace(each, titles=("", title, sheet.name)) for each in squares]
        else:
            return []
    return found


def bare(rows: list[Row]) -> list[Changeovers]:
    """The squares that the rows make up, if they do."""
    width = len(rows[0].cells) if rows else 1
    if len(rows) % width or any(len(row.cells) != width or not row.cells[0] for row in rows):
        return []
    return [Changeovers(rows[at : at + width], stated=True) for at in range(0, len(rows), width)]


def split_off(sheet: Sheet, sure: bool = False) -> tuple[list[Changeovers], Sheet]:
    """The sheet's changeover tables, and the rest of it."""
    rows, found, rest, at = sheet.rows, [], list[Row](), 0
    while at < len(rows):
        table = _table_at(rows, at, sure or rows[at].cells[0].endswith("[setups]"))
        if not table:
            rest.append(rows[at])
            at += 1
            continue
        above = [
            rest.pop() for k in (1, 2) if rest and rest[-1] is rows[at - k] and _is_title(rest[-1])
        ]
        titles = rows[at].cell(table.start - 1), *(row.text for row in above), sheet.name
        source = sheet.name and f"sheet {sheet.name!r}"
        found.append(replace(table, titles=titles, source=source))
        at += 1 + len(table.rows)
    return [_unguarded(table) for table in found], replace(sheet, rows=rest)


def _is_title(row: Row) -> bool:
    """Such as "Paint", or "Machine, 2"."""
    of_a_machine = row.filled == 2 and labels.means(row.first, labels.MACHINE)
    return of_a_machine or not any(map(is_number, row.cells))


def _table_at(rows: list[Row], at: int, sure: bool) -> Changeovers | None:
    header, below = rows[at], rows[at + 1 : at + 4]
    if not below or not (header.labelled or not header.cells[0]):
        return None
    first, start = below[0], below[0].indent + 1
    if len(header.cells) == len(first.cells) - 1 and header.cells[0] == first.first:
        header = header._replace(cells=["", *header.cells])  # it has no corner
    # Under numbers, only a diagonal of zeros tells it from jobs by machines.
    if is_number(header.cells[-1]) and not (sure or first.cell(start) in ("", "0", "-")):
        return None
    unseen = {name.casefold() for name in header.cells[start:]}
    count, end = len(unseen), at + 1
    if not any(row.first.casefold() in unseen for row in below):
        return None
    while end < len(rows) and end - at <= count + 1 and _goes_on(rows, end, header, unseen):
        unseen.discard(rows[end].first.casefold())
        end += 1
    table = Changeovers(rows[at + 1 : end], header)
    return table if table.rows and (sure or _is_evident(table, count - len(unseen))) else None


def _goes_on(rows: list[Row], at: int, header: Row, unseen: set[str]) -> bool:
    """A row with a wrong name stays in the table, to be refused there."""
    row = rows[at]
    if row.cells[1:] == header.cells[1:] and not is_number(row.first):
        return False
    has_numbers = any(map(is_number, row.cells[1:]))
    return row.first.casefold() in unseen or (has_numbers and row.adjoins(rows[at - 1]))


def _is_evident(table: Changeovers, matches: int) -> bool:
    """Jobs A, B, C on machines A, B, C are none, so its corner or its diagonal must say so."""
    names, rows = table.names, table.rows
    corner = table.header.cell(table.start - 1) if table.header else ""
    if labels.says([corner], MARKS):
        return matches > 1
    columns = {name.casefold(): k for k, name in enumerate(names, table.start)}
    diagonal = [row.cell(columns[key]) for row in rows if (key := row.first.casefold()) in columns]
    is_square = matches == len(names) == len(rows) > 1
    return is_square and not any(is_number(cell) and cell.strip("0.,") for cell in diagonal)


def _unguarded(table: Changeovers) -> Changeovers:
    name, tag = tags.split(table.titles[0])
    if not (tag and table.header):
        return table
    header, *rows = (
        row._replace(cells=list(map(tags.unguarded, row.cells)))
        for row in [table.header, *table.rows]
    )
    return Changeovers(rows, header, ("", name), table.source, stated=True)
