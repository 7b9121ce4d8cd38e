"""Finding a table in a CSV file or a workbook by the headings that the line file names.

The headings tell which separator a text has, which sheet holds the table, and where its title ends.
"""

import csv
import os
from bisect import bisect_left
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from pfsp_cli.errors import Fault, InputError, about, excerpt, look_up, nearest, note, some
from pfsp_cli.files import read_limited
from pfsp_cli.formats.cells import text
from pfsp_cli.formats.cells.amounts import NumberStyle, decimal_marks, uncalculated_fault
from pfsp_cli.formats.cells.lines import DECORATION, csv_rows
from pfsp_cli.formats.cells.rows import UNCALCULATED, Row, Sheet, trimmed
from pfsp_cli.formats.cells.typed import as_shown, spellings
from pfsp_cli.formats.containers import ZIP_SIGNATURE
from pfsp_cli.formats.yaml_text import SINGLE_QUOTES
from pfsp_cli.planning.inputs.faults import Faults

T = TypeVar("T")

MAX_BYTES = 20 * 2**20
SEPARATORS = ",;\t|"
HEADER_ROWS = 100
"""The headings are sought in this many first rows."""
MOST_HEADINGS = 20
"""A message lists at most this many headings."""


def folded(name: str) -> str:
    """Return a name as it is compared with others: in any letter case, and however it is spaced."""
    return " ".join(name.split()).casefold()


def find_name(name: str, by_folded_name: Mapping[str, T]) -> T | None:
    """Return the entry for a name, or None.

    A workbook's number 123 that is shown as 00123 matches in either spelling.
    """
    keys = [key for key in map(folded, spellings(name)) if key in by_folded_name]
    return by_folded_name[keys[0]] if keys else None


def by_name(entries: Iterable[tuple[str, T]]) -> dict[str, T]:
    """Return these pairs of a name and a value as a mapping for `find_name`.

    A workbook's number is entered both plainly and as it is shown, such as 123 and 00123. If two
    names then collide, the one that is shown that way wins.
    """
    pairs = list(entries)
    plain = {folded(spellings(name)[-1]): value for name, value in pairs}
    return plain | {folded(as_shown(name)): value for name, value in pairs}


@dataclass(frozen=True)
class NamedTable:
    """The rows under a row of headings.

    Attributes:
        place: The file, and in a workbook the sheet, as messages name them.
        header: The row of headings.
        rows: The rows under it.
        separator: The separator of a text, or "" in a workbook.
        titles: The rows above the headings.
        below_headings: The row right under them, if any, even once `rows` is a selection.
    """

    place: str
    header: Row
    rows: list[Row]
    separator: str
    titles: list[Row]
    below_headings: list[Row]

    @cached_property
    def columns(self) -> dict[str, int]:
        """The column of each folded heading, from 0."""
        return by_name((heading, k) for k, heading in enumerate(self.header.cells))

    def cell(self, row: Row, heading: str | None) -> str:
        """Return a row's cell under a heading, or "" if the heading is None.

        Raises:
            Fault: The cell has a formula whose value was never saved.
        """
        cell = self.text(row, heading)
        if cell == UNCALCULATED:
            raise uncalculated_fault()
        return cell

    def text(self, row: Row, heading: str | None) -> str:
        """Return a row's cell under a heading without any check, or "" if the heading is None."""
        return "" if heading is None else as_shown(row.cell(self.columns[folded(heading)]))

    def joined(self, row: Row, headings: Sequence[str]) -> str:
        """Return a row's cells under these headings, with a space between two that are filled."""
        cells = [cell for heading in headings if (cell := self.text(row, heading))]
        if UNCALCULATED in cells:
            raise uncalculated_fault()
        return cells[0] if len(cells) == 1 else " ".join(cells)

    def has(self, heading: str) -> bool:
        """Return whether a column has this heading."""
        return folded(heading) in self.columns

    def style_of(
        self, cells: Iterable[str], stated: str | None, are_counts: bool = False
    ) -> NumberStyle:
        """Return how to read the numbers in some cells, given the decimal mark that is `stated`.

        A number such as 1,200 can be read only if the cells and the line file agree on one mark. If
        neither shows a mark, commas between the cells speak for decimal points. That is too little
        proof where the numbers `are_counts`, as quantities often run into the thousands.
        """
        marks = decimal_marks(cells) | ({stated} if stated else set())
        if self.separator == "," and not are_counts and not marks:
            return NumberStyle(trusted_marks=("point",))
        return NumberStyle(marks.pop() if len(marks) == 1 else None)

    def cells_under(self, *headings: str | None) -> list[str]:
        """Return all cells under these headings, unchecked."""
        return [self.text(row, heading) for heading in headings for row in self.rows]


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

    def find(
        self, headings: Collection[str], sheet: str | None, optional: Collection[str] = ()
    ) -> NamedTable:
        """Return the table that has all these headings, on the sheet of that name if one is given.

        It may also have the `optional` headings.

        Raises:
            InputError: There is no such table, or there are several.
        """
        table = self.find_likeliest(headings, sheet, optional)
        if missing := [each for each in headings if not table.has(each)]:
            raise missing_columns(table, missing)
        return table

    def find_likeliest(
        self, headings: Collection[str], sheet: str | None, optional: Collection[str] = ()
    ) -> NamedTable:
        """Return the table that has the most of these headings. It may lack some or all.

        Raises:
            InputError: The file is empty, several sheets fit, or one of the headings stands twice.
        """
        wanted = set(map(folded, [*headings, *optional]))
        with about(self.path):
            if self.sheets is None:
                separator = self._separator(wanted, sheet)
                all_rows, widths = _split_rows(self.content, separator)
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
        titles = [row for row in found.rows if row.number < header.number]
        table = NamedTable(place, header, rows, separator, titles, rows[:1])
        _fill_merged(table, wanted, found.merged)
        _check_shape(table, wanted, widths, is_found=all(map(table.has, headings)))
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
            cure = "correct its name or its folder" if str(path).isprintable() else SINGLE_QUOTES
            raise InputError(f"no such file; {cure}")
        data = read_limited(path, MAX_BYTES)
        if len(data) > MAX_BYTES:
            raise InputError("the file is over the limit of 20 MB; export only what is planned")
        if data.startswith(ZIP_SIGNATURE):
            from pfsp_cli.formats.cells import workbook  # openpyxl is slow to import.

            return TableFile(path, workbook.read_sheets(data, with_hidden=True), "")
        content = text.decode(data)
        text.check_text_size(content)
        return TableFile(path, None, content)


def _split_rows(content: str, separator: str) -> tuple[list[Row], dict[int, int]]:
    """Return a text's rows, and by row number how many cells each has with its empty ones."""
    rows, widths = [], {}
    for row in csv_rows(content, separator):
        is_comment = len(row.cells) == 1 and row.cells[0].startswith("#")
        cells = trimmed(row.cells)
        if "".join(cells).strip(DECORATION) and not is_comment:
            rows.append(Row(row.number, cells))
            widths[row.number] = len(row.cells)
    return rows, widths


def _fill_merged(table: NamedTable, wanted: set[str], merged: Iterable[tuple[range, int]]) -> None:
    """Copy each merged cell's value from its top row into the rows below.

    `merged` has the row numbers and the column of each such cell. A row with nothing under the
    `wanted` headings is left empty, so that it does not turn into a row of data.
    """
    row_numbers = [row.number for row in table.rows]
    columns = [table.columns[heading] for heading in wanted if heading in table.columns]
    for numbers, column in merged:
        first, end = (bisect_left(row_numbers, each) for each in (numbers.start, numbers.stop))
        has_top_in_table = first < end and row_numbers[first] == numbers.start
        if has_top_in_table:
            top, *below = table.rows[first:end]
            for row in below:
                if top.cell(column) and any(map(row.cell, columns)):
                    row.fill([column], top.cell(column))


def _fit(cells: Iterable[str], wanted: set[str]) -> tuple[int, int]:
    """Rate a row as a header: by its wanted headings, or if it has none by its number of words."""
    names = set(map(folded, cells))
    matches = len(names & wanted)
    return matches, 0 if matches else sum(name[:1].isalpha() for name in names)


def _choose_sheet(sheets: list[Sheet], wanted: set[str], name: str | None) -> Sheet:
    """Return the sheet of that name, or else the visible one with the best row of headings."""
    if name:
        return look_up("sheet", name, {sheet.name: sheet for sheet in sheets})
    sheets = [sheet for sheet in sheets if not sheet.is_hidden]
    if not sheets:
        raise InputError("it has no visible sheet; name one with sheet in the line file")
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


def _check_shape(
    table: NamedTable, wanted: set[str], widths: dict[int, int], is_found: bool
) -> None:
    """Refuse a heading that is wanted and stands twice, and a text's row that is too long.

    A row that is too short gets a note. `widths` says by row number how many cells a row has.
    The rows are only checked if the table `is_found`, as a missing heading is the better message.
    """
    header = table.header
    for k, heading in enumerate(header.cells):
        # `columns` keeps the last column of each heading, so an earlier twin differs from it.
        if folded(heading) in wanted and table.columns[folded(heading)] != k:
            raise InputError(
                f"{table.place}: {header}: two columns are headed {excerpt(heading)}; rename one"
            )
    if not (table.separator and is_found):
        return
    faults = Faults()
    cure = f"put a cell that holds {table.separator!r} in quotes, and give each column a heading"
    # Some programs end every row but the header with a separator.
    usual_width = max(widths[header.number], min((widths[r.number] for r in table.rows), default=0))
    for row in table.rows:
        if len(row.cells) > len(header.cells) or widths[row.number] > usual_width:
            faults.add(table.place, row, Fault("there are more cells than headings", cure))
    faults.raise_if_any()
    if short := [row for row in table.rows if widths[row.number] < len(header.cells)]:
        note(
            f"{table.place}: {some(short)}: there are fewer cells than headings, so the last count "
            f"as empty; check that the file is whole, or fill the row up with {table.separator!r}"
        )


def missing_columns(table: NamedTable, missing: list[str], advice: str = "") -> InputError:
    """Return the error for headings that the table lacks. It ends with the `advice`."""
    headings = [heading for heading in table.header.cells if heading]
    match = nearest(missing[0], headings)
    hint = f"did you mean {excerpt(match)}? " if match else ""
    if match and "#" in match:
        hint += f'in YAML, # starts a comment, so write it in quotes: "{match}"; '
    listed = some([excerpt(heading) for heading in headings], MOST_HEADINGS)
    return InputError(
        f"{table.place}: {table.header}: no column is headed {some(list(map(excerpt, missing)))}; "
        f"{hint}in the line file, choose from {listed}{advice}"
    )
