"""Finding changeover tables: square ones, with the same names along both edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pfsp_cli.errors import InputError
from pfsp_cli.formats import tags
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number


@dataclass(frozen=True)
class Changeovers:
    """The times from the row to the column."""

    rows: list[Row]
    header: Row | None = None
    """Its cells stand over the rows'. With none, the rows and columns are the jobs in order."""
    titles: tuple[str, ...] = ()
    """What may name its machine."""
    source: str = ""
    """Its file and sheet, if those are not the instance's."""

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
    found = found or bare([row for sheet in sheets for row in sheet.rows if not row.labelled])
    is_list = any(
        {"from", "to"} <= set(map(str.lower, row.cells)) for each in sheets for row in each.rows[:1]
    )
    if is_list or not found:
        raise InputError(
            "it holds no changeover table; give a square one, from the row to the column, "
            "with the same job or family names above it and to its left"
        )
    return found


def bare(rows: list[Row]) -> list[Changeovers]:
    """The squares that the rows make up, if they do."""
    width = len(rows[0].cells) if rows else 1
    if len(rows) % width or any(len(row.cells) != width or not row.cells[0] for row in rows):
        return []
    return [Changeovers(rows[at : at + width]) for at in range(0, len(rows), width)]


def split_off(sheet: Sheet, sure: bool = False) -> tuple[list[Changeovers], Sheet]:
    """The sheet's changeover tables, and the rest of it."""
    rows, found, rest, at = sheet.rows, [], list[Row](), 0
    while at < len(rows):
        table = _table_at(rows, at, sure or rows[at].cells[0].endswith("[setups]"))
        if not table:
            rest.append(rows[at])
            at += 1
            continue
        titled = rest and rest[-1] is rows[at - 1] and rest[-1].filled == 1
        titles = rows[at].cell(table.start - 1), rest.pop().text if titled else "", sheet.name
        source = sheet.name and f"sheet {sheet.name!r}"
        found.append(replace(table, titles=titles, source=source))
        at += 1 + len(table.rows)
    return [_unguarded(table) for table in found], replace(sheet, rows=rest)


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
    diagonal = [row.cell(table.start + k) for k, row in enumerate(table.rows)]
    if all(map(is_number, table.names)) and any(cell not in ("", "0", "-") for cell in diagonal):
        return False
    return matches > 1 and 2 * matches > max(len(table.names), len(table.rows))


def _unguarded(table: Changeovers) -> Changeovers:
    name, tag = tags.split(table.titles[0])
    if not (tag and table.header):
        return table
    header, *rows = (
        row._replace(cells=list(map(tags.unguarded, row.cells)))
        for row in [table.header, *table.rows]
    )
    return Changeovers(rows, header, (name,), table.source)
