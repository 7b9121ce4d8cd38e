"""Opening a file as a workbook, as JSON or as text, by its content and not by its extension."""

import os
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from pfsp_cli.errors import InputError, about, note
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats.cells import json_text, text
from pfsp_cli.formats.cells.rows import MAX_BYTES, Row, Sheet, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.tables import frames
from pfsp_cli.formats.tables.changeover_finder import require_changeovers, split_off_changeovers
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.documents import find_json_tables
from pfsp_cli.formats.tables.finder import find_tables
from pfsp_cli.formats.tables.json_changeovers import changeover_sheets
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.vocabulary import CHANGEOVER_MARKS

ZIP_SIGNATURE = b"PK\x03\x04"
"""An .xlsx workbook is a zip archive, which starts with these bytes."""


@dataclass(frozen=True)
class Page:
    """A sheet of a workbook, or a whole file of another kind.

    Attributes:
        find_tables: A function that returns the page's tables. It is called late, so that an error
            in one sheet need not end the reading of the others.
        name: The sheet's name, or "" outside a workbook.
        notes: What the user should be told if the page holds an instance.
        rows: The page's rows without its changeover tables. JSON has none.
    """

    find_tables: Callable[[], list[Table]]
    name: str = ""
    notes: tuple[str, ...] = ()
    rows: Sequence[Row] = ()

    @property
    def place(self) -> str:
        """The sheet's name for messages, or "" outside a workbook."""
        return f"sheet {self.name!r}" if self.name else ""


def open_pages(data: bytes) -> list[Page]:
    """Return the pages of a file of jobs.

    A changeover table belongs to the instance above it. On a sheet of its own it belongs to all.

    Raises:
        InputError: The file cannot be opened, or holds only a changeover table.
    """
    sheets, document = _open(data)
    if document is not None:
        return [Page(partial(find_json_tables, document))]
    parts = [split_off_changeovers(sheet) for sheet in sheets]
    setups_only = [(tables, rest) for tables, rest in parts if tables and not _has_times(rest)]
    shared = [table for tables, _ in setups_only for table in tables]
    if shared and not any(_has_times(rest) for _, rest in parts):
        if not all(map(is_number, shared[0].names)):
            raise InputError(
                "this is a changeover table; pass it with --setups, beside a file of jobs"
            )
        # With numbers for names, it is a square of times that only looked like changeovers.
        return [_as_page(sheet, own=[], shared=[]) for sheet in sheets]
    _give_notes_of([rest for _, rest in setups_only])
    return [_as_page(rest, own, shared) for own, rest in parts]


def changeovers(flags: Flags) -> list[Changeovers]:
    """Return the changeover tables in the files or DataFrames that --setups gives, if any.

    Raises:
        InputError: One of those sources is missing, or holds no changeover table.
    """
    if flags.setups is None or flags.refuse_setups:
        return []
    sources = flags.setups if isinstance(flags.setups, list | tuple) else [flags.setups]
    return [table for source in sources for table in _read_changeovers(source)]


def _open(data: bytes) -> tuple[list[Sheet], Any]:
    """Return a file's sheets and None, or else no sheets and its JSON document."""
    if len(data) > MAX_BYTES:
        raise InputError("the file is over the limit of 100 MB; split it")
    if data.startswith(ZIP_SIGNATURE):
        from pfsp_cli.formats.cells import workbook  # openpyxl is slow to import.

        return workbook.read_sheets(data), None
    content = text.decode(data)
    document = json_text.parse(content)
    if document is not None:
        return [], document
    return [text.split(content)], None


def _as_page(sheet: Sheet, own: list[Changeovers], shared: list[Changeovers]) -> Page:
    find = partial(_find_tables_with_changeovers, sheet, own, shared)
    return Page(find, sheet.name, sheet.notes, sheet.rows)


def _give_notes_of(sheets: list[Sheet]) -> None:
    for sheet in sheets:
        for message in sheet.notes:
            note(f"sheet {sheet.name!r}: {message}")


def _has_times(sheet: Sheet) -> bool:
    return any(map(sheet.has_times, sheet.rows))


def _find_tables_with_changeovers(
    sheet: Sheet, own: list[Changeovers], shared: list[Changeovers]
) -> list[Table]:
    """Return a sheet's tables of times, each with the changeover tables that belong to it.

    Args:
        sheet: The sheet, without its changeover tables.
        own: The changeover tables that stood on this sheet.
        shared: The changeover tables that have sheets of their own.
    """
    tables = find_tables(sheet)
    if not tables:
        return []
    starts = [table.rows[0].number for table in tables]
    # Group 0 stands above all tables of times, and group k stands below the k-th of them.
    groups: list[list[Changeovers]] = [[] for _ in range(len(tables) + 1)]
    for square in own:
        groups[bisect(starts, square.rows[0].number)].append(_drop_sheet_title(square, sheet))
    above_all, *below_each = groups
    if not any(below_each[:-1]):  # Those at the very end are for all instances.
        below_each = [below_each[-1]] * len(tables)
    return [
        replace(table, changeovers=shared + above_all + below)
        for table, below in zip(tables, below_each, strict=True)
    ]


def _drop_sheet_title(table: Changeovers, sheet: Sheet) -> Changeovers:
    """Return a changeover table without its sheet's name among its titles.

    A title may say which machine a table is for, but a sheet of times is named for its instance.
    The name stays if it speaks of changeovers, or if the table is known to hold them.
    """
    is_titled_by_sheet = sheet.name and table.titles[-1] == sheet.name
    if table.stated or not is_titled_by_sheet or Label(sheet.name).has_word_in(CHANGEOVER_MARKS):
        return table
    return replace(table, titles=table.titles[:-1])


def _read_changeovers(source: Any) -> list[Changeovers]:
    """Return the changeover tables in one file or DataFrame, and refuse it if it has none."""
    if frames.is_frame(source):
        with about("setups"):
            tables = require_changeovers([frames.frame_sheet(source)])
        return [replace(table, source="setups") for table in tables]
    if not isinstance(source, str | os.PathLike):
        raise InputError("setups is a file or a DataFrame; Instance() takes an array of them")
    path = Path(source)
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a name that is too long.
        raise no_such_file(path, [])
    with about(path):
        sheets, document = _open(read_limited(path, MAX_BYTES))
        if document is not None:
            sheets = changeover_sheets(document)
        tables = require_changeovers(sheets)
        _give_notes_of(sheets)
    return [replace(each, source=f"{path}: {each.source}".removesuffix(": ")) for each in tables]
