"""The cells of a workbook that is being written."""

import re
from typing import Any

from openpyxl.cell import WriteOnlyCell

from pfsp_cli.display.escape import one_line

_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
"""A spreadsheet would read the text _x0041_ as the letter A, unless its start is escaped."""


def sheet_cell(sheet: Any, value: Any) -> Any:
    """Return a cell with that value for a write-only sheet. No text in it can run as a formula."""
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", one_line(value)))
    cell.data_type = "s"  # Otherwise openpyxl takes "=1+1" for a formula.
    return cell
