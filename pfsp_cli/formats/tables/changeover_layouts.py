"""Recognising a changeover table by its header: a list of changes, or a square with names.

A list has a header like "From,To,Time", and rows like "white,black,4". A square has a header like
",white,black", and rows like "white,0,4".
"""

from collections import defaultdict
from itertools import takewhile

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label

LOOKAHEAD = 3
"""One of this many rows below a square's header must be named like one of its columns."""


def lists_at(rows: list[Row], index: int, is_expected: bool) -> list[Changeovers]:
    """Return the list of changes that the row at that index heads, as a table for each machine.

    The result is empty if the row heads no such list. With `is_expected`, the rows are known to
    hold changeovers, so the times need no heading that says so.

    Raises:
        InputError: An expected list has no column of times.
    """
    header = rows[index]
    if is_number(header.cells[-1]):
        return []
    labels = [Label(heading) for heading in header.cells]
    from_column = _only_column_saying(labels, "from", but_not="to")
    to_column = _only_column_saying(labels, "to", but_not="from")
    if from_column is None or to_column is None:
        return []
    others = {k: label for k, label in enumerate(labels) if label.words}
    del others[from_column], others[to_column]
    if not is_expected and any(
        label.has_only_words_in(vocabulary.JOB) for label in others.values()
    ):
        return []  # It lists orders that go from one place to another.
    machine_column = next((k for k, label in others.items() if label.means_machine), None)
    if machine_column is not None:
        del others[machine_column]

    def is_change(row: Row) -> bool:
        return bool(row.cell(from_column) and row.cell(to_column)) and row.cells != header.cells

    body = list(takewhile(is_change, rows[index + 1 :]))
    time_columns = _time_columns_of_list(body, others, is_expected)
    if is_expected and body and not time_columns:
        raise InputError(f"{header}: the list of changeovers has no times; add a column Time")
    rows_of_machine = defaultdict(list)
    for row in body:
        rows_of_machine["" if machine_column is None else row.cell(machine_column)].append(row)
    return [
        Changeovers(
            rows=own_rows,
            header=header,
            from_column=from_column,
            to_column=to_column,
            time_columns=(column,),
            titles=(header.cell(column),),
            stated=True,
            # Under "From,To,Cut,Paint", each column of times is headed by its machine.
            machine=machine or (header.cell(column) if len(time_columns) > 1 else ""),
        )
        for machine, own_rows in rows_of_machine.items()
        for column in time_columns
    ]


def square_at(rows: list[Row], index: int, is_expected: bool) -> Changeovers | None:
    """Return the square table that the row at that index heads, or None if it heads none.

    With `is_expected`, the rows are known to hold changeovers, so the table need not show that.
    """
    header = rows[index]
    below = rows[index + 1 : index + 1 + LOOKAHEAD]
    if not below or not _could_head_square(header, below[0], is_expected):
        return None
    first = below[0]
    if header.cells[0] == first.first and len(header.cells) == len(first.cells) - 1:
        header = header._replace(cells=["", *header.cells])  # It has no corner.
    from_column = _column_of_names(header, first)
    columns = [k for k in range(first.indent, len(header.cells)) if k != from_column]
    headings = {header.cell(k).casefold() for k in columns}
    if not any(_name_in(row, from_column) in headings for row in below):
        return None
    body = _body_of_square(rows, index, header, from_column, columns)
    row_names = {_name_in(row, from_column) for row in body}
    time_columns = tuple(
        k
        for k in columns
        if header.cell(k).casefold() in row_names or not _holds_remarks(header, body, k)
    )
    if not any(is_number(row.cell(k)) for row in body for k in time_columns):
        return None
    corner = header.cell(from_column)
    table = Changeovers(body, header, from_column, time_columns=time_columns, titles=(corner,))
    return table if is_expected or _is_evident(table) else None


def _only_column_saying(labels: list[Label], word: str, but_not: str) -> int | None:
    columns = [
        k for k, label in enumerate(labels) if word in label.words and but_not not in label.words
    ]
    return columns[0] if len(columns) == 1 else None


def _time_columns_of_list(
    body: list[Row], labels: dict[int, Label], is_expected: bool
) -> list[int]:
    """Return a list's column of times, or else its columns of numbers, one for each machine."""
    numeric = [k for k in labels if any(is_number(row.cell(k)) for row in body)]
    timed = [k for k in numeric if labels[k].has_only_words_in(vocabulary.TIME | vocabulary.SETUP)]
    if timed or not is_expected:
        return timed
    return [k for k in numeric if not labels[k].is_other_data]


def _could_head_square(header: Row, first: Row, is_expected: bool) -> bool:
    """Return whether a row could be the header of a square table whose first row is `first`."""
    if header.cells[0] and not header.labelled:  # A row that starts with a number holds times.
        return False
    # Under a header like ",1,2", only a diagonal of zeros tells a square from jobs by machines.
    starts_with_zero = first.cell(first.indent + 1) in ("", "0", "-")
    if is_number(header.cells[-1]) and not (is_expected or starts_with_zero):
        return False
    # If both rows are like "white,black,4", they are the body of a list with unknown headings.
    return not (_could_be_a_change(header) and _could_be_a_change(first))


def _could_be_a_change(row: Row) -> bool:
    """Return whether a row ends in two names and a number, as "white, black, 4" does."""
    names = [cell for cell in row.cells[-3:-1] if cell[:1].isalpha() and not is_number(cell)]
    return len(names) == 2 and is_number(row.cells[-1])


def _name_in(row: Row, column: int) -> str:
    """Return a row's name in lower case, from that column or else from its first filled cell."""
    return (row.cell(column) or row.first).casefold()


def _column_of_names(header: Row, first: Row) -> int:
    """Return the column that names the rows: the first, unless a later one repeats a heading.

    In "Machine,From,white,black" above "Cut,white,0,4", it is the second.
    """
    headings = [cell.casefold() for cell in header.cells]
    for k, cell in enumerate(first.cells):
        if cell and not is_number(cell) and cell.casefold() in headings[:k] + headings[k + 1 :]:
            return k
    return first.indent


def _body_of_square(
    rows: list[Row], header_index: int, header: Row, from_column: int, columns: list[int]
) -> list[Row]:
    """Return the rows of a square table, whose headings are in `columns`.

    A row belongs to it if it is named like a heading that has no row yet. One with numbers that
    follows directly is kept too, so that a surplus or misnamed row is refused later and not lost.
    """
    # A column of machines may stack a square for each machine under one header.
    is_stacked = any(
        Label(header.cell(k)).has_only_words_in(vocabulary.MACHINE, set()) for k in columns
    )
    most_rows = len(rows) if is_stacked else len(columns) + 1
    awaited = {header.cell(k).casefold() for k in columns}
    body = []
    above = rows[header_index]
    for row in rows[header_index + 1 : header_index + 1 + most_rows]:
        if row.cells[1:] == header.cells[1:] and row.labelled:
            break  # This is the next table's header.
        name = _name_in(row, from_column)
        goes_on = row.adjoins(above) and any(map(is_number, row.cells[1:]))
        if name not in awaited and not goes_on:
            break
        awaited.discard(name)
        body.append(row)
        above = row
    return body


def _holds_remarks(header: Row, body: list[Row], column: int) -> bool:
    """Return whether a column whose heading names no row holds remarks, and so no times."""
    has_numbers = any(is_number(row.cell(column)) for row in body)
    return not has_numbers or Label(header.cell(column)).has_word_in(vocabulary.REMARK)


def _is_evident(table: Changeovers) -> bool:
    """Return whether this square table is surely one of changeovers.

    Jobs A and B on machines A and B would have the same shape. So it needs a corner such as
    From/To, or zeros on its diagonal.
    """
    column_of = dict(zip(map(str.casefold, table.names), table.time_columns, strict=True))
    row_of = {_name_in(row, table.from_column): row for row in table.rows}
    diagonal = [row.cell(column_of[name]) for name, row in row_of.items() if name in column_of]
    if len(diagonal) < 2:
        return False
    if Label(table.corner).has_word_in(vocabulary.CHANGEOVER_MARKS):
        return True
    is_square = len(diagonal) == len(table.names) == len(table.rows)
    return is_square and not any(is_number(cell) and cell.strip("0.,") for cell in diagonal)
