"""Arrays and DataFrames as tables."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from pfsp_cli.arrays import Array
from pfsp_cli.errors import InputError, note, some
from pfsp_cli.formats.cells.rows import Row, Sheet, as_text, is_number, rows_of
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import Instance, check_size


def is_frame(source: Any) -> bool:
    return hasattr(source, "columns")


def as_matrix(values: Any) -> Array:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(
            "the rows differ in length; give every job a time on every machine"
        ) from None
    if array.ndim != 2:
        Instance(array)  # which says what is wrong
    check_size(*sorted(array.shape, reverse=True))
    return array


def array_rows(array: Iterable[Iterable[object]]) -> list[Row]:
    return [Row(k, list(map(as_text, row)), "row") for k, row in enumerate(array, 1)]


def frame_header(frame: Any, flags: Flags) -> list[str]:
    """Columns that are only numbered from 0 get names."""
    header = [str(label) for label in frame.columns]
    if header != [str(k) for k in range(len(header))]:
        return header
    first = 0 if frame.size and not is_number(as_text(frame.iloc[0, 0]) or "0") else 1
    letter = "J" if flags.rows == "machines" else "M"
    return [f"{letter}{k}" if k else "id" for k in range(first, first + len(header))]


def frame_table(frame: Any, flags: Flags) -> Table:
    """Headed by its columns. An index of labels is its first column."""
    header = frame_header(frame, flags)
    values = _values(frame)
    if frame.index.name or frame.index.tolist() != list(range(len(frame))):
        header = [str(frame.index.name or "id"), *header]
        values = [[label, *row] for label, row in zip(frame.index, values, strict=True)]
    if not (rows := rows_of(values)):
        raise InputError("the DataFrame is empty; give a row of times for each job")
    if empty := sorted(set(range(1, len(values) + 1)) - {row.number for row in rows}):
        note(f"left out the DataFrame's empty row {some(empty)}")
    return Table(rows, header)


def with_columns_by_heading(frame: Any, flags: Flags) -> Flags:
    """A flag's number counts the frame's own columns, whether or not its index is read too."""
    header = frame_header(frame, flags)
    if flags.rows == "machines":
        return flags

    def heading(name: str) -> str:
        counts = name.isdecimal() and name not in header and len(name) < 9
        return header[int(name) - 1] if counts and 1 <= int(name) <= len(header) else name

    columns = {flag: heading(name) for flag, name in flags.columns.items()}
    return replace(flags, machines=list(map(heading, flags.route)), columns=columns)


def frame_sheet(frame: Any) -> Sheet:
    """With its columns as the first row, and its index as the first column unless it has one."""
    values = [list(frame.columns), *_values(frame)]
    counted = list(range(len(frame)))
    if frame.index.tolist() == counted == values[0]:
        values = values[1:]
    elif len(frame.columns) != len(frame) + 1 or frame.index.tolist() != counted:
        corner = frame.index.name if isinstance(frame.index.name, str) else ""
        values = [[name, *row] for name, row in zip([corner, *frame.index], values, strict=True)]
    return Sheet(rows_of(values))


def _values(frame: Any) -> list[list[object]]:
    values: list[list[object]] = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return values
