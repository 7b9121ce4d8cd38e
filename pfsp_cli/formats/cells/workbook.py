"""Reading an .xlsx workbook into sheets of cells."""

import io
import re
import warnings
import zipfile
from collections import Counter, defaultdict
from datetime import datetime
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import from_excel, to_excel

from pfsp_cli.errors import InputError, excerpt, some
from pfsp_cli.formats.cells.markup import Markup, read_markup
from pfsp_cli.formats.cells.merged import spread_merged
from pfsp_cli.formats.cells.rows import (
    MAX_BYTES,
    UNCALCULATED,
    Row,
    Sheet,
    first_filled,
    without_empty_end,
)
from pfsp_cli.formats.cells.text import tidied
from pfsp_cli.formats.cells.typed import as_text
from pfsp_cli.formats.words.spelling import decode_escapes
from pfsp_cli.problem.limits import MAX_CELLS

MAX_SHEET_CELLS = MAX_CELLS + 200_000
"""A sheet may hold the largest instance together with its labels."""
ASKS_TO_CALCULATE = re.compile(rb"fullCalcOnLoad\s*=\s*.(1|true)")
"""A script that writes formulas gives each the value 0 or none, and leaves this request."""
STRICT_NAMESPACE = b"purl.oclc.org/ooxml/spreadsheetml"
FIRST_CALENDAR_YEAR = 1910
"""A spreadsheet stores a duration as a date soon after 1900 or 1904. A later one is a true date."""
EMPTY_CELLS_PER_CELL = 4
"""This many cells of a sheet's grid, most of which may be empty, count as one against the limit."""
MOST_MERGE_NOTES = 3
ZEROS = "0", "0.0"


def read_sheets(data: bytes, with_hidden: bool = False) -> list[Sheet]:
    """Return the sheets of a workbook, with the values that its formulas last had.

    Raises:
        InputError: The workbook is damaged or too large.
    """
    try:
        parts = _xml_parts(data)
        if STRICT_NAMESPACE in parts.get("xl/workbook.xml", b""):
            raise InputError("this is a Strict Open XML workbook; save it as an Excel Workbook")
        is_scripted = bool(ASKS_TO_CALCULATE.search(parts.get("xl/workbook.xml", b"")))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # It warns of unknown styles.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets: list[Any] = book.worksheets
            return [
                _read_sheet(each, read_markup(parts[each._worksheet_path]), is_scripted)
                for each in sheets
                if with_hidden or each.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each raise many kinds of error.
        raise InputError(
            "this is no readable .xlsx workbook; save it again as .xlsx or CSV"
        ) from None


def _xml_parts(data: bytes) -> dict[str, bytes]:
    """Return the archive's XML files by name, and refuse too many cells before any parsing."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise InputError("unpacked, it is over the limit of 100 MB; split it, or save as CSV")
        parts = {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}
    for part in parts.values():
        _check_sheet_size(part.count(b"<v>") + part.count(b"<is>"))  # These tags hold the values.
    return parts


def _check_sheet_size(cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise InputError(f"a sheet is over the limit of {MAX_CELLS:,} cells; split it")


def _read_sheet(worksheet: Any, markup: Markup, is_scripted: bool) -> Sheet:
    """Return a worksheet's cells. `is_scripted` says that a script wrote the workbook."""
    uncalculated, notes = _find_uncalculated(markup, is_scripted)
    worksheet.reset_dimensions()  # Some programs state a wrong extent, where openpyxl would stop.
    rows = []
    cell_count = 0
    for number, values in enumerate(worksheet.iter_rows(), 1):
        cell_count += len(values) + 1
        _check_sheet_size(cell_count // EMPTY_CELLS_PER_CELL)
        texts = [_as_cell(each, worksheet.parent.epoch) for each in values]
        for column in uncalculated.get(number, ()):
            texts[column - 1] = UNCALCULATED
        if cells := without_empty_end(texts):
            rows.append(Row(number, cells, "row"))
    notes += spread_merged(rows, markup.merged)[:MOST_MERGE_NOTES]
    if hidden := _hidden_places(markup, rows):
        notes.append(f"read the hidden {some(hidden)} like the rest; delete what should not count")
    return Sheet(
        rows,
        tidied(decode_escapes(worksheet.title)),
        notes=tuple(notes),
        merged=[
            (range(each.min_row, each.max_row + 1), each.min_col - 1) for each in markup.merged
        ],
        is_hidden=worksheet.sheet_state != "visible",
    )


def _as_cell(stored: Any, epoch: datetime) -> str:
    """Return one of openpyxl's cells as text. `epoch` is the workbook's day 0."""
    value = stored.value
    if isinstance(value, str):
        return tidied(decode_escapes(value)).strip()
    if isinstance(value, datetime) and value.year < FIRST_CALENDAR_YEAR:
        shows_date = re.search("[dy]", re.sub(r'\[.*?\]|".*?"', "", stored.number_format), re.I)
        if not shows_date:  # This is a duration of a day or more, in a format such as h:mm.
            days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
            value = from_excel(days, timedelta=True)
    return "" if value is None else as_text(value, stored.number_format)


def _find_uncalculated(markup: Markup, is_scripted: bool) -> tuple[dict[int, list[int]], list[str]]:
    """Find the formulas whose value is missing, and those whose 0 may stand for a missing one.

    A spreadsheet that saves a script's workbook may keep its zeros and drop its request to
    calculate. Only a column of mostly zeros, or a whole row of them, hints at that.

    Returns:
        The columns of the formulas without a value, by row, and a note on the doubtful ones.
    """
    formulas = markup.formulas
    nonzero = [place for place, value in formulas.items() if value not in ZEROS]
    rows_with_values = {row for row, _ in nonzero}
    columns_with_values = {column for _, column in nonzero}
    missing = defaultdict(list)
    zeros = defaultdict(list)
    for (row, column), value in formulas.items():
        # In a script's workbook, a column whose formulas are all 0 was never calculated.
        if value is None or (is_scripted and column not in columns_with_values):
            missing[row].append(column)
        elif value in ZEROS:
            zeros[row].append(column)
    formula_count = Counter(column for _, column in formulas)
    value_count = Counter(column for _, column in nonzero)
    doubtful = [
        f"{get_column_letter(column)}{row}"
        for row, columns in zeros.items()
        for column in columns
        if is_scripted
        or 2 * value_count[column] < formula_count[column]
        or (row not in rows_with_values and len(columns) > 1)
    ]
    message = (
        f"the formulas in {some(doubtful)} have the value 0, and may never have been calculated; "
        "if so, recalculate the workbook in a spreadsheet and save it"
    )
    return missing, [message] if doubtful else []


def _hidden_places(markup: Markup, rows: list[Row]) -> list[str]:
    """Return the places of the hidden columns and rows that hold something."""
    places = []
    for column in range(1, max((len(row.cells) for row in rows), default=0) + 1):
        if any(column in columns for columns in markup.hidden_columns):
            cells = (row.cell(column - 1) for row in rows)
            if top := first_filled(cells):
                places.append(f"column {get_column_letter(column)} ({excerpt(top)})")
    hidden_rows = set(markup.hidden_rows)
    return places + [f"{row} ({excerpt(row.first)})" for row in rows if row.number in hidden_rows]
