"""From a path, an array or a DataFrame to instances."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, about, choose, note
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats.cells import text
from pfsp_cli.formats.cells.rows import (
    MAX_BYTES,
    Row,
    Sheet,
    as_text,
    is_number,
    parse_times,
    trimmed,
)
from pfsp_cli.formats.roles.long import long_instance
from pfsp_cli.formats.roles.matrix import OPPOSITE, Reading, matrix_instance
from pfsp_cli.formats.tables.finder import Table, find_tables
from pfsp_cli.library import taillard
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.problem import Instance, check_size


def read_all(source: Any, *, rows: str | None = None, ids: bool | None = None) -> list[Instance]:
    """Every instance in `source`: a path, a built-in name, "-" for stdin, an array or a DataFrame.

    `rows` says whether a matrix's rows are "jobs" or "machines", and `ids` whether its first
    column numbers them. Left out, both are worked out, with a warning where that takes a guess.
    """
    reading = Reading(rows and choose("value of rows", rows, OPPOSITE), ids)
    if isinstance(source, Instance):
        return [source]
    if not isinstance(source, str | os.PathLike):
        return [
            _from_frame(source, reading)
            if hasattr(source, "columns")
            else _from_array(source, reading)
        ]
    if source == "-":
        with about("stdin"):
            return _from_bytes(sys.stdin.buffer.read(MAX_BYTES + 1), "stdin", reading)
    path = Path(source)
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a name that is too long
        if not (names := taillard.named(str(source))):
            raise no_such_file(path, [*taillard.recipes(), *taillard.sets()])
        return [taillard.instance(name) for name in names]
    with about(path):
        return _from_bytes(read_limited(path, MAX_BYTES), path.stem, reading)


def read(
    source: Any,
    *,
    instance: str | int | None = None,
    rows: str | None = None,
    ids: bool | None = None,
) -> Instance:
    """The one instance in `source`, or the one that `instance` names or counts to from 1.

    The other arguments are those of `read_all`.
    """
    found = read_all(source, rows=rows, ids=ids)
    if instance is None and len(found) == 1:
        return found[0]
    names = {each.name: each for each in found}
    aliases = {known.name: each for each in found if (known := recognise(each))}
    wanted = str(instance)
    if instance is None or (wanted.isdecimal() and wanted not in names):
        if instance is None or len(wanted) > 9 or not 1 <= int(wanted) <= len(found):
            raise InputError(
                f"{source} holds {len(found)} instance{'s' * (len(found) > 1)}; pick one by name, "
                f"such as {found[0].name!r}, or by position from 1 to {len(found)}"
            )
        return found[int(wanted) - 1]
    return (aliases | names)[choose("instance", wanted, aliases | names)]


def _from_bytes(data: bytes, stem: str, reading: Reading) -> list[Instance]:
    if len(data) > MAX_BYTES:
        raise InputError("the file is over the limit of 100 MB; split it")
    if data.startswith(b"PK\x03\x04"):
        found = _from_workbook(data, reading)
    else:
        found = _from_sheet(text.split(text.decode(data)), reading)
    if not found:
        raise InputError(
            "the file is empty or holds no times; give each job a row of plain numbers, like 7.5"
        )
    if len(found) == 1:
        return [replace(found[0][1], name=stem)]
    instances, taken = [], set()
    for position, (name, instance) in enumerate(found, 1):
        name = name or (known.name if (known := recognise(instance)) else None)
        name = name if name and name not in taken else f"{stem}#{position}"
        taken.add(name)
        instances.append(replace(instance, name=name))
    return instances


def _from_workbook(data: bytes, reading: Reading) -> list[tuple[str | None, Instance]]:
    """The first sheet with times must be right. A later one that is not is left out."""
    from pfsp_cli.formats.cells import workbook

    found: list[tuple[str | None, Instance]] = []
    for sheet in workbook.sheets(data):
        try:
            with about(f"sheet {sheet.name!r}"):
                found += _from_sheet(sheet, reading)
        except InputError as error:
            if found:
                note(f"left out {error}")
            elif not workbook.unsaved_formula(data):
                raise
            else:
                break
    if workbook.unsaved_formula(data):
        problem = "some formulas have no saved values; open it in a spreadsheet and save it"
        if not found:
            raise InputError(problem)
        note(problem)
    return found


def _from_sheet(sheet: Sheet, reading: Reading) -> list[tuple[str | None, Instance]]:
    tables = find_tables(sheet)
    return [
        (table.name if len(tables) > 1 else sheet.name, _from_table(table, reading))
        for table in tables
    ]


def _from_table(table: Table, reading: Reading) -> Instance:
    return long_instance(table, guess=not reading.rows) or matrix_instance(table, reading)


def _from_array(values: Any, reading: Reading) -> Instance:
    """An array's rows are jobs unless the caller says otherwise, and all its cells are times."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(
            "the rows differ in length; give every job a time on every machine"
        ) from None
    array = array[:, 1:] if reading.ids and array.ndim == 2 else array
    array = array.T if reading.rows == "machines" else array
    if array.ndim != 2 or array.dtype.kind in "iu":
        return Instance(array)
    check_size(*array.shape)
    rows = [Row(k, [as_text(value) for value in row], "row") for k, row in enumerate(array, 1)]
    times, decimals = parse_times(rows, range(array.shape[1]))
    return Instance(times, decimals=decimals)


def _from_frame(frame: Any, reading: Reading) -> Instance:
    """A DataFrame is a table headed by its columns; an index of labels is its first column."""
    header = [str(label) for label in frame.columns]
    if header == [str(k) for k in range(len(header))]:
        first = 0 if frame.size and not is_number(as_text(frame.iloc[0, 0]) or "0") else 1
        letter = "J" if reading.rows == "machines" else "M"
        header = [f"{letter}{k}" if k else "id" for k in range(first, first + len(header))]
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if frame.index.name or frame.index.tolist() != list(range(len(frame))):
        header = [str(frame.index.name or "id"), *header]
        values = [[label, *row] for label, row in zip(frame.index, values, strict=True)]
    rows = [
        Row(k, trimmed([as_text(value) for value in row]), "row") for k, row in enumerate(values, 1)
    ]
    if not (rows := [row for row in rows if row.cells]):
        raise InputError("the DataFrame is empty; give a row of times for each job")
    return _from_table(Table(rows, header), reading)
