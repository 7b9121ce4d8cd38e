"""Opening a file by its content: a workbook, JSON or text."""

import os
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from pfsp_cli.errors import InputError, about, note
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells import json_text, text
from pfsp_cli.formats.cells.rows import MAX_BYTES, Row, Sheet, is_number
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.tables import documents, frames
from pfsp_cli.formats.tables.changeover_finder import require_changeovers, split_off_changeovers
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.finder import find_tables
from pfsp_cli.formats.tables.json_changeovers import changeover_sheets
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.vocabulary import CHANGEOVER_MARKS as MARKS


@dataclass(frozen=True)
class Page:
    """A sheet of a workbook, or a whole file of another kind."""

    find_tables: Callable[[], list[Table]]
    name: str = ""
    notes: tuple[str, ...] = ()
    rows: Sequence[Row] = ()

    @property
    def place(self) -> str:
        return self.name and f"sheet {self.name!r}"


def open_pages(data: bytes) -> list[Page]:
    """A changeover table belongs to the instance above it; on a sheet of its own, to all."""
    sheets, document = _opened(data)
    if document is not None:
        return [Page(partial(documents.find_json_tables, document))]
    parts = [split_off_changeovers(sheet) for sheet in sheets]
    shared = [table for own, rest in parts if not _has_times(rest) for table in own]
    setup_sheets = [rest for own, rest in parts if own and not _has_times(rest)]
    if shared and not any(_has_times(rest) for _, rest in parts):
        if not all(map(is_number, shared[0].names)):
            raise InputError(
                "this is a changeover table; pass it with --setups, beside a file of jobs"
            )
        parts, shared, setup_sheets = [([], sheet) for sheet in sheets], [], []
    _tell_notes(setup_sheets)
    return [
        Page(partial(_tables, rest, own, shared), rest.name, rest.notes, rest.rows)
        for own, rest in parts
    ]


def _tell_notes(sheets: list[Sheet]) -> None:
    for sheet in sheets:
        for message in sheet.notes:
            note(f"sheet {sheet.name!r}: {message}")


def _has_times(sheet: Sheet) -> bool:
    return any(map(sheet.has_times, sheet.rows))


def _tables(sheet: Sheet, own: list[Changeovers], shared: list[Changeovers]) -> list[Table]:
    tables = find_tables(sheet)
    own = [_without_sheet_name(table, sheet) for table in own]
    starts = [table.rows[0].number for table in tables]
    below: list[list[Changeovers]] = [[] for _ in range(len(tables) + 1)]
    for each in own:
        below[bisect(starts, each.rows[0].number)].append(each)
    # Where only the last instance has any below it, they are for all.
    for_all = below[0] + (below[-1] if not any(below[1:-1]) and tables else [])
    return [
        replace(table, changeovers=shared + (below[0] + mine if mine else for_all))
        for table, mine in zip(tables, below[1:], strict=True)
    ]


def _without_sheet_name(table: Changeovers, sheet: Sheet) -> Changeovers:
    """Drop the title that a table has from its instance's sheet, which names no machine of it."""
    if sheet.name and table.titles[-1] == sheet.name and not labels.says([sheet.name], MARKS):
        return replace(table, titles=table.titles[:-1]) if not table.stated else table
    return table


def changeovers(flags: Flags) -> list[Changeovers]:
    """Those that --setups gives."""
    if flags.setups is None or flags.refuse_setups:
        return []
    sources = flags.setups if isinstance(flags.setups, list | tuple) else [flags.setups]
    return [table for source in sources for table in _changeovers_in(source)]


def _changeovers_in(source: Any) -> list[Changeovers]:
    if frames.is_frame(source):
        with about("setups"):
            return [
                replace(each, source="setups")
                for each in require_changeovers([frames.frame_sheet(source)])
            ]
    if not isinstance(source, str | os.PathLike):
        raise InputError("setups is a file or a DataFrame; Instance() takes an array of them")
    if not os.path.exists(path := Path(source)):  # noqa: PTH110 - Path.exists may raise
        raise no_such_file(path, [])
    with about(path):
        sheets, document = _opened(read_limited(path, MAX_BYTES))
        if document is not None:
            sheets = changeover_sheets(document)
        found = require_changeovers(sheets)
        _tell_notes(sheets)
    return [replace(each, source=f"{path}: {each.source}".removesuffix(": ")) for each in found]


def _opened(data: bytes) -> tuple[list[Sheet], Any]:
    """The sheets, or else the JSON document."""
    if len(data) > MAX_BYTES:
        raise InputError("the file is over the limit of 100 MB; split it")
    if data.startswith(b"PK\x03\x04"):
        from pfsp_cli.formats.cells import workbook

        return workbook.read_sheets(data), None
    content = text.decode(data)
    document = json_text.parse(content)
    return [text.split(content)] if document is None else [], document
