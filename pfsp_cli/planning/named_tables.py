"""Finding a table in a CSV file or a workbook by the headings that the line file names.

The headings tell which separator a text has, which sheet holds the table, and where its title ends.
"""

import csv
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pfsp_cli.errors import Fault, InputError, about, excerpt, look_up, nearest, note, some
from pfsp_cli.files import read_limited
from pfsp_cli.formats.cells import text
from pfsp_cli.formats.cells.rows import UNCALCULATED, Row, Sheet
from pfsp_cli.formats.containers import ZIP_SIGNATURE
from pfsp_cli.planning.faults import Faults
from pfsp_cli.planning.plan_cells import split_rows, workbook_text

MAX_BYTES = 20 * 2**20
SEPARATORS = ",;\t|"
HEADER_ROWS = 100
"""The headings are sought in this many first rows."""
MOST_HEADINGS = 20
"""A message lists at most this many headings."""


def folded(name: str) -> str:
    """Return a name as it is compared with others: in any letter case, and however it is spaced."""
    return " ".join(name.split()).casefold()


@dataclass(frozen=True)
class NamedTable:
    """The rows under a row of headings.

    Attributes:
        place: The file, and in a workbook the sheet, as messages name them.
        header: The row of headings.
        rows: The rows under it.
        separator: The separator of a text, or "" in a workbook.
    """

    place: str
    header: Row
    rows: list[Row]
    separator: str

    @property
    def is_workbook(self) -> bool:
        """Whether the cells were numbers and dates, and not only text."""
        return not self.separator

    @cached_property
    def columns(self) -> dict[str, int]:
        """The column of each folded heading, from 0."""
        return {folded(heading): k for k, heading in enumerate(self.header.cells)}

    def cell(self, row: Row, heading: str | None) -> str:
        """Return a row's cell under a heading, or "" if the heading is None.

        Raises:
            Fault: The cell has a formula whose value was never saved.
        """
        cell = self.text(row, heading)
        if cell == UNCALCULATED:
            cure = "open the file in a spreadsheet and save it"
            raise Fault(f"the formula under {excerpt(heading)} has no saved value", cure)
        return cell

    def text(self, row: Row, heading: str | None) -> str:
        """Return a row's cell under a heading without any check, or "" if the heading is None."""
        return "" if heading is None else row.cell(self.columns[folded(heading)])


@dataclass(frozen=True)
class TableFile:
    """A file that holds tables.

    Attributes:
        path: Where it is.
        sheets: The sheets of a workbook, or None if it is text.
        content: The text, or "" if it is a workbook.
    """

    path: Path
    sheets: list[Sheet] | None
    content: str

    def find(self, headings: Collection[str], sheet: str | None) -> NamedTable:
        """Return the table that has all these headings, on the sheet of that name if one is given.

        Raises:
            InputError: There is no such table, or there are several.
        """
        table = self.find_likeliest(headings, sheet)
        if missing := [each for each in headings if folded(each) not in table.columns]:
            raise _missing_columns(table, missing)
        return table

    def find_likeliest(self, headings: Collection[str], sheet: str | None) -> NamedTable:
        """Return the table that has the most of these headings. It may lack some or all.

        Raises:
            InputError: The file is empty, several sheets fit, or one of the headings stands twice.
        """
        wanted = set(map(folded, headings))
        with about(self.path):
            if self.sheets is None:
                separator = self._separator(wanted, sheet)
                all_rows, widths = split_rows(self.content, separator)
                found = Sheet(all_rows)
            else:
                found, separator, widths = _choose_sheet(self.sheets, wanted, sheet), "", {}
            if not found.rows:
                raise InputError("the table is empty; it needs a row of headings and rows of data")
        place = f"{self.path}, sheet {found.name!r}" if found.name else str(self.path)
        for message in found.notes:
            note(f"{place}: {message}")
        header = max(found.rows[:HEADER_ROWS], key=lambda row: _fit(row.cells, wanted))
        # A long export may repeat its headings at the top of each page.
        rows = [r for r in found.rows if r.number > header.number and r.cells != header.cells]
        table = NamedTable(place, header, rows, separator)
        _check_shape(table, wanted, widths)
        return table

    def _separator(self, wanted: set[str], sheet: str | None) -> str:
        """Return the separator under which the most headings are found."""
        if sheet:
            raise InputError(f"this is no workbook, so it has no sheet {excerpt(sheet)}")
        lines = self.content.split("\n", HEADER_ROWS)[:HEADER_ROWS]

        def best_fit(separator: str) -> tuple[int, int]:
            fits = [(0, 0)]
            with suppress(csv.Error):  # The whole text is split later, which reports it.
                for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
                    fits.append(_fit(cells, wanted))
            return max(fits)

        return max(SEPARATORS, key=best_fit)


def open_table_file(path: Path) -> TableFile:
    """Read a CSV file or a workbook, or raise InputError."""
    with about(path):
        if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a name that is too long.
            raise InputError("no such file; correct its name or its folder")
        data = read_limited(path, MAX_BYTES)
        if len(data) > MAX_BYTES:
            raise InputError("the file is over the limit of 20 MB; export only what is planned")
        if data.startswith(ZIP_SIGNATURE):
            from pfsp_cli.formats.cells import workbook  # openpyxl is slow to import.

            return TableFile(path, workbook.read_sheets(data, workbook_text), "")
        content = text.decode(data)
        text.check_text_size(content)
        return TableFile(path, None, content)


def _fit(cells: Iterable[str], wanted: set[str]) -> tuple[int, int]:
    """Rate a row as a header: by its wanted headings, or if it has none by its number of words."""
    names = set(map(folded, cells))
    matches = len(names & wanted)
    return matches, 0 if matches else sum(name[:1].isalpha() for name in names)


def _choose_sheet(sheets: list[Sheet], wanted: set[str], name: str | None) -> Sheet:
    if name or not sheets:
        return look_up("sheet", name or "", {sheet.name: sheet for sheet in sheets})
    fits = [
        max((_fit(row.cells, wanted) for row in sheet.rows[:HEADER_ROWS]), default=(0, 0))
        for sheet in sheets
    ]
    best = [sheet for sheet, fit in zip(sheets, fits, strict=True) if fit == max(fits)]
    matches, _ = max(fits)
    if len(best) > 1 and matches:
        names = some([excerpt(sheet.name) for sheet in best])
        raise InputError(f"the sheets {names} fit alike; name one with sheet in the line file")
    return best[0]


def _check_shape(table: NamedTable, wanted: set[str], widths: dict[int, int]) -> None:
    """Refuse a heading that is wanted and stands twice, and a text's row that has spilled over.

    `widths` says by row number how many cells a text's row has, with the empty ones at its end.
    """
    header = table.header
    for k, heading in enumerate(header.cells):
        if folded(heading) in wanted and table.columns[folded(heading)] != k:
            raise InputError(
                f"{table.place}: {header}: two columns are headed {excerpt(heading)}; rename one"
            )
    if table.is_workbook or not wanted <= set(table.columns):
        return
    faults = Faults()
    cure = f"put a cell that holds {table.separator!r} in quotes, and give each column a heading"
    # Some programs end every row but the header with a separator.
    usual_width = max(widths[header.number], min((widths[r.number] for r in table.rows), default=0))
    for row in table.rows:
        if len(row.cells) > len(header.cells) or widths[row.number] > usual_width:
            faults.add(table.place, row, Fault("there are more cells than headings", cure))
    faults.raise_if_any()


def _missing_columns(table: NamedTable, missing: list[str]) -> InputError:
    headings = [heading for heading in table.header.cells if heading]
    match = nearest(missing[0], headings)
    hint = f"did you mean {excerpt(match)}? " if match else ""
    listed = some([excerpt(heading) for heading in headings], MOST_HEADINGS)
    return InputError(
        f"{table.place}: {table.header}: no column is headed {some(list(map(excerpt, missing)))}; "
        f"{hint}in the line file, choose from {listed}"
    )
