"""An .xlsx workbook to cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable

import openpyxl

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import MAX_BYTES, Row, Sheet, as_text, trimmed
from pfsp_cli.problem.limits import MAX_CELLS

MAX_SHEET_CELLS = MAX_CELLS + 200_000
"""The largest instance with its labels."""
UNSAVED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')
"""A formula with no value. One that gave the empty text has the type "str"."""


def sheets(data: bytes) -> list[Sheet]:
    """The visible sheets, with the values that formulas had when the file was saved."""
    try:
        _check_parts(data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            found = []
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    # Some programs state a wrong extent, and openpyxl would stop there.
                    sheet.reset_dimensions()
                    found.append(Sheet(_rows(sheet.iter_rows(values_only=True)), sheet.title))
            return found
    except InputError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each raise many kinds
        raise InputError(
            "this is no readable .xlsx workbook; save it again as .xlsx or CSV"
        ) from None


def unsaved_formula(data: bytes) -> bool:
    """Whether a formula has no value, as when a program and no spreadsheet wrote the file."""
    return any(b"</f>" in part and UNSAVED.search(part) for part in _sheet_parts(data))


def _sheet_parts(data: bytes) -> Iterable[bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise InputError("unpacked, it is over the limit of 100 MB; split it, or save as CSV")
        yield from (archive.read(name) for name in archive.namelist() if "worksheets/" in name)


def _check_parts(data: bytes) -> None:
    """Count the values in the raw XML, which takes a moment where parsing it takes minutes."""
    for part in _sheet_parts(data):
        _check_count(part.count(b"<v>") + part.count(b"<is>"))


def _check_count(cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise InputError(f"a sheet is over the limit of {MAX_CELLS:,} cells; split it")


def _rows(values: Iterable[tuple[object, ...]]) -> list[Row]:
    rows, count = [], 0
    for number, row in enumerate(values, 1):
        count += len(row) + 1
        _check_count(count // 4)  # empty cells count too, but for less
        if cells := trimmed([as_text(value) for value in row]):
            rows.append(Row(number, cells, "row"))
    return rows
