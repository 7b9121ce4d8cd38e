"""The layouts of changeover tables."""

from collections import defaultdict
from dataclasses import replace
from itertools import takewhile

from pfsp_cli.errors import InputError
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.tables.changeovers import MARKS, REMARK, Changeovers


def _lists_at(rows: list[Row], at: int, sure: bool) -> list[Changeovers]:
    """Return the list whose header is that row, as a table for each machine that it names."""
    header = rows[at]
    if is_number(header.cells[-1]):
        return []
    said = [set(labels.words(cell)) for cell in header.cells]
    froms = [k for k, words in enumerate(said) if words & {"from", "to"} == {"from"}]
    tos = [k for k, words in enumerate(said) if words & {"from", "to"} == {"to"}]
    if len(froms) != 1 or len(tos) != 1:
        return []
    others = [k for k, words in enumerate(said) if words and k not in froms + tos]
    if not sure and any(labels.means(header.cell(k), labels.JOB) for k in others):
        return []  # It lists orders that go from one place to another.
    machine_column = next((k for k in others if labels.means(header.cell(k), labels.MACHINE)), None)

    def is_change(row: Row) -> bool:
        return bool(row.cell(froms[0]) and row.cell(tos[0])) and row.cells != header.cells

    body = list(takewhile(is_change, rows[at + 1 :]))
    others = [k for k in others if k != machine_column]
    time_columns = _time_columns(header, body, others, sure)
    if sure and body and not time_columns:
        raise InputError(f"{header}: the list of changeovers has no times; add a column Time")
    by_machine = defaultdict(list)
    for row in body:
        by_machine["" if machine_column is None else row.cell(machine_column)].append(row)
    tables = []
    for machine, own_rows in by_machine.items():
        for k in time_columns:
            name = machine or (header.cell(k) if len(time_columns) > 1 else "")
            table = Changeovers(own_rows, header, froms[0], tos[0], (k,), (header.cell(k),))
            tables.append(replace(table, stated=True, machine=name))
    return tables


def _time_columns(header: Row, body: list[Row], columns: list[int], sure: bool) -> list[int]:
    """Return a list's column of times, or else its columns of numbers, one for each machine."""
    numeric = [k for k in columns if any(is_number(row.cell(k)) for row in body)]
    timed = [k for k in numeric if labels.means(header.cell(k), labels.TIME | labels.SETUP)]
    if timed or not sure:
        return timed
    return [k for k in numeric if not labels.is_other(header.cell(k))]


def _square_at(rows: list[Row], at: int, sure: bool) -> list[Changeovers]:
    """Return the square table whose header is that row, in a list, or else an empty list."""
    header, below = rows[at], rows[at + 1 : at + 4]
    if not below or not (header.labelled or not header.cells[0]):
        return []
    first = below[0]
    if _could_be_a_change(header) and _could_be_a_change(first):
        return []  # These are rows of a list whose headings are not known.
    # Under a header of numbers, only a diagonal of zeros tells it from jobs by machines.
    starts_with_zero = first.cell(first.indent + 1) in ("", "0", "-")
    if is_number(header.cells[-1]) and not (sure or starts_with_zero):
        return []
    if header.cells[0] == first.first and len(header.cells) == len(first.cells) - 1:
        header = header._replace(cells=["", *header.cells])  # It has no corner.
    from_column = _column_of_names(header, first)
    start = first.indent + (from_column == first.indent)
    columns = [k for k in range(start, len(header.cells)) if k != from_column]
    unseen = {header.cell(k).casefold() for k in columns}
    if not any(_name_in(row, from_column) in unseen for row in below):
        return []
    end = at + 1
    # A column of machines may stack a square for each machine under one header.
    is_stacked = any(labels.means(header.cell(k), labels.MACHINE, set()) for k in columns)
    while end < len(rows) and (is_stacked or end - at <= len(columns) + 1):
        if not _goes_on(rows, end, header, from_column, unseen):
            break
        unseen.discard(_name_in(rows[end], from_column))
        end += 1
    body = rows[at + 1 : end]
    time_columns = [
        k
        for k in columns
        if header.cell(k).casefold() not in unseen or not _holds_remarks(header, body, k)
    ]
    table = Changeovers(body, header, from_column, None, tuple(time_columns))
    table = replace(table, titles=(table.corner,))
    has_times = any(is_number(row.cell(k)) for row in body for k in time_columns)
    return [table] if has_times and (sure or _is_evident(table)) else []


def _could_be_a_change(row: Row) -> bool:
    """Return whether a row ends in two names and a number, as "white, black, 4" does."""
    names = [cell for cell in row.cells[-3:-1] if cell[:1].isalpha() and not is_number(cell)]
    return len(names) == 2 and is_number(row.cells[-1])


def _name_in(row: Row, column: int) -> str:
    return (row.cell(column) or row.first).casefold()


def _column_of_names(header: Row, first: Row) -> int:
    """Return the column that names the rows: the first, unless a later one repeats a heading."""
    headings = [cell.casefold() for cell in header.cells]
    for k, cell in enumerate(first.cells):
        if cell and not is_number(cell) and cell.casefold() in headings[:k] + headings[k + 1 :]:
            return k
    return first.indent


def _holds_remarks(header: Row, body: list[Row], column: int) -> bool:
    """Return whether a column whose heading names no row holds remarks, and so no times."""
    has_numbers = any(is_number(row.cell(column)) for row in body)
    return not has_numbers or labels.says([header.cell(column)], REMARK)


def _goes_on(rows: list[Row], at: int, header: Row, from_column: int, unseen: set[str]) -> bool:
    """Return whether a row belongs to the table. One with a wrong name does, to be refused."""
    row = rows[at]
    if row.cells[1:] == header.cells[1:] and not is_number(row.first):
        return False
    has_numbers = any(map(is_number, row.cells[1:]))
    return _name_in(row, from_column) in unseen or (has_numbers and row.adjoins(rows[at - 1]))


def _is_evident(table: Changeovers) -> bool:
    """Return whether its corner or its diagonal tells it from jobs A, B, C on machines A, B, C."""
    columns = dict(zip(map(str.casefold, table.names), table.time_columns, strict=True))
    by_name = {_name_in(row, table.from_column): row for row in table.rows}
    diagonal = [row.cell(columns[name]) for name, row in by_name.items() if name in columns]
    if labels.says([table.corner], MARKS):
        return len(diagonal) > 1
    is_square = len(diagonal) == len(table.names) == len(table.rows) > 1
    return is_square and not any(is_number(cell) and cell.strip("0.,") for cell in diagonal)
