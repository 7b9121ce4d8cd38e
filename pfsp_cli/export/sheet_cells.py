"""The cells of a workbook that is being written."""

from typing import Any

from openpyxl.cell import WriteOnlyCell

from pfsp_cli.display.escape import one_line


def sheet_cell(sheet: Any, value: Any) -> Any:
    """Return a cell with that value for a write-only sheet. No text in it can run as a formula."""
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    cell = WriteOnlyCell(sheet, one_line(value))
    cell.data_type = "s"  # Otherwise openpyxl takes "=1+1" for a formula.
    return cell
