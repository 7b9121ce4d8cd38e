"""Merged cells of a worksheet, whose value stands only in their top left corner."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from openpyxl.worksheet.cell_range import CellRange

from pfsp_cli.formats.cells.rows import Row, is_number


def spread_merged(rows: list[Row], merged: Sequence[CellRange]) -> list[str]:
    """Copy each merged cell's value, in place, into the other cells that it covers.

    Titles, headers and cells that are merged only to be wider or higher stay as they are.

    Returns:
        A note for each number that was copied along a row, as that may also be a sum.
    """
    if not merged:
        return []
    row_numbers = [row.number for row in rows]
    used_columns = sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})
    has_data = [any(map(is_number, row.cells)) for row in rows]
    has_name = [row.indent == used_columns[0] for row in rows]
    notes = []
    for area in merged:
        top = bisect_left(row_numbers, area.min_row)
        left = area.min_col - 1
        if top == len(rows) or row_numbers[top] != area.min_row:
            continue
        value = rows[top].cell(left)
        if not value:
            continue
        columns = [k for k in used_columns if left <= k < area.max_col]
        if len(columns) == 1 or not _holds_for_each_column(rows, top, columns):
            columns = [left]
        elif is_number(value):
            notes.append(f"read the merged cell {area.coord} as {value} in each of its columns")
        for index in range(top, bisect_right(row_numbers, area.max_row)):
            # A row with neither a number nor a name is the lower half of a header or of a job.
            if index == top or has_data[index] or (has_name[index] and has_data[top]):
                rows[index].fill(columns, value)
    return notes


def _holds_for_each_column(rows: list[Row], index: int, columns: list[int]) -> bool:
    """Return whether a cell that is merged along a row is data, as a due date of two jobs is.

    The cell is in `rows[index]`, and covers `columns`. Text is data if the cells above it are
    filled and its row has two more cells. A number is data under filled cells, or above a number.
    """
    row = rows[index]
    if row.indent == columns[0]:  # A merged cell that starts its row is a title or a name.
        return False
    is_under_table = index > 0 and all(map(rows[index - 1].cell, columns))
    if not is_number(row.cell(columns[0])):
        return is_under_table and row.filled > 2
    is_over_numbers = index + 1 < len(rows) and is_number(rows[index + 1].cell(columns[-1]))
    return is_under_table or is_over_numbers
