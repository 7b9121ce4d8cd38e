"""Writing a cell of a workbook, so that a user's text stays text."""

from typing import Any

from pfsp_cli.display.escape import one_line


def write_cell(sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
    """Write a value into a sheet of XlsxWriter. No text becomes a formula, a link or markup."""
    if not isinstance(value, str) or not value:
        sheet.write(row, column, value, style)
        return
    text = one_line(value)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its XML.
        text += " "
    sheet.write_string(row, column, text, style)
