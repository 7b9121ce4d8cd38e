"""An .xlsx workbook to cells."""

import io
import re
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter

from pfsp_cli.errors import InputError, excerpt, some
from pfsp_cli.formats.cells.rows import MAX_BYTES, UNCALCULATED, Row, Sheet, as_text, trimmed
from pfsp_cli.problem.limits import MAX_CELLS

MAX_SHEET_CELLS = MAX_CELLS + 200_000
"""The largest instance with its labels."""
UNSAVED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')
"""A formula with no value. One that gave the empty text has the type "str"."""
CALCULATED = re.compile(rb"</f><v>(?!0<)")
HIDDEN = re.compile(rb'<(row|col) ([^<>]*hidden="(?:1|true)"[^<>]*)>')


def sheets(data: bytes) -> list[Sheet]:
    """The visible sheets, with the values that formulas had when the file was saved."""
    try:
        parts = _parts(data)
        stale = _is_uncalculated(parts)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not stale)
            return [
                _sheet(each, parts) for each in book.worksheets if each.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each raise many kinds
        raise InputError(
            "this is no readable .xlsx workbook; save it again as .xlsx or CSV"
        ) from None


def _parts(data: bytes) -> dict[str, bytes]:
    """The raw XML, in which a count takes a moment where parsing takes minutes."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise InputError("unpacked, it is over the limit of 100 MB; split it, or save as CSV")
        parts = {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}
    for part in parts.values():
        _check_count(part.count(b"<v>") + part.count(b"<is>"))
    return parts


def _is_uncalculated(parts: dict[str, bytes]) -> bool:
    """A program that writes formulas gives them no value, or 0 and a request to calculate."""
    with_formulas = [part for part in parts.values() if b"</f>" in part]
    asked = re.search(rb'fullCalcOnLoad="(1|true)"', parts.get("xl/workbook.xml", b""))
    all_zero = asked and with_formulas and not any(map(CALCULATED.search, with_formulas))
    return bool(all_zero or any(map(UNSAVED.search, with_formulas)))


def _check_count(cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise InputError(f"a sheet is over the limit of {MAX_CELLS:,} cells; split it")


def _sheet(sheet: Any, parts: dict[str, bytes]) -> Sheet:
    sheet.reset_dimensions()  # some programs state a wrong extent, and openpyxl would stop there
    rows, count = [], 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        count += len(row) + 1
        _check_count(count // 4)  # empty cells count too, but for less
        texts = [UNCALCULATED if cell.data_type == "f" else as_text(cell.value) for cell in row]
        if cells := trimmed(texts):
            rows.append(Row(number, cells, "row"))
    return Sheet(rows, sheet.title, hidden=some(_hidden(parts[sheet._worksheet_path], rows)))


def _hidden(part: bytes, rows: list[Row]) -> list[str]:
    """Those that hold something. A read-only sheet does not know them, so its XML must say."""
    by_number, names = {row.number: row for row in rows}, []
    width = max((len(row.cells) for row in rows), default=0)
    for kind, attributes in HIDDEN.findall(part):
        numbers = {key: int(value) for key, value in re.findall(rb'(\w+)="(\d+)"', attributes)}
        if kind == b"row" and (row := by_number.get(numbers.get(b"r", 0))):
            names.append(f"{row} ({excerpt(row.first)})")
        for column in range(numbers.get(b"min", 1), min(width, numbers.get(b"max", 0)) + 1):
            if top := next(filter(None, (row.cell(column - 1) for row in rows)), None):
                names.append(f"column {get_column_letter(column)} ({excerpt(top)})")
    return names
