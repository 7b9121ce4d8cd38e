"""Turning a planner's CSV text or workbook values into cells, with nothing left to guess later."""

import csv
import io
from datetime import datetime, time

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.lines import DECORATION
from pfsp_cli.formats.cells.rows import Row, trimmed
from pfsp_cli.formats.cells.typed import as_text
from pfsp_cli.formats.numbers import MAY_BE_THOUSANDS


def split_rows(text: str, separator: str) -> tuple[list[Row], dict[int, int]]:
    """Split a CSV text. A line that is one cell and begins with # is a comment.

    Returns:
        The rows that are not empty, and by row number how many cells each has with its empty ones.

    Raises:
        InputError: A quotation mark is not closed.
    """
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, widths = [], {}
    number = 1
    try:
        for all_cells in reader:
            if reader.line_num > number:  # Only a cell in proper quotes may span lines.
                spanned = lines[number - 1 : reader.line_num]
                list(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            cells = trimmed(all_cells)
            is_comment = len(all_cells) == 1 and all_cells[0].startswith("#")
            if "".join(cells).strip(DECORATION) and not is_comment:
                rows.append(Row(number, cells))
                widths[number] = len(all_cells)
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {number}: a quotation mark is not closed; close or delete it"
        ) from None
    return rows, widths


def workbook_text(value: object) -> str:
    """Return the text of a workbook's value, in a spelling that has one meaning.

    A date at midnight has no time of day. The number 1.125 becomes 1.1250, so that it is not
    doubted as the text "1.125" is, which may mean thousands.
    """
    if isinstance(value, datetime) and value.time() == time.min:
        return value.date().isoformat()
    if isinstance(value, float):
        text = f"{value:.15g}"
        return f"{text}0" if MAY_BE_THOUSANDS.fullmatch(text) else text
    return as_text(value)
