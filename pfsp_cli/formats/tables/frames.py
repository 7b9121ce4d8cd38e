"""Turning arrays and DataFrames into tables."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from pfsp_cli.arrays import Array
from pfsp_cli.errors import InputError, note, some
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number
from pfsp_cli.formats.cells.typed import as_text, rows_of
from pfsp_cli.formats.flags import Flags, index_from_number
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.problem import Instance, check_size


def is_frame(source: Any) -> bool:
    """Return whether a source is a DataFrame, without importing pandas."""
    return hasattr(source, "columns")


def as_matrix(values: Any) -> Array:
    """Return an array or nested lists as an array, and refuse it unless it is a matrix."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(
            "the rows differ in length; give every job a time on every machine"
        ) from None
    if array.ndim != 2:
        Instance(array)  # This raises the error that says what is wrong.
    check_size(max(array.shape), min(array.shape))
    return array


def array_rows(array: Iterable[Iterable[object]]) -> list[Row]:
    """Return a matrix as rows of text, numbered from 1. Empty rows and cells are kept."""
    return [Row(number, list(map(as_text, row)), "row") for number, row in enumerate(array, 1)]


def frame_table(frame: Any, flags: Flags) -> Table:
    """Return a DataFrame of jobs as a table. An index of labels becomes its first column.

    Raises:
        InputError: The DataFrame is empty.
    """
    header = _frame_header(frame, flags)
    values = _frame_values(frame)
    if frame.index.name or not _has_default_index(frame):
        header = [str(frame.index.name or "id"), *header]
        values = [[name, *row] for name, row in zip(frame.index, values, strict=True)]
    rows = rows_of(values)
    if not rows:
        raise InputError("the DataFrame is empty; give a row of times for each job")
    if empty := sorted(set(range(1, len(values) + 1)) - {row.number for row in rows}):
        note(f"left out the DataFrame's empty row {some(empty)}")
    return Table(rows, header)


def with_columns_by_heading(frame: Any, flags: Flags) -> Flags:
    """Return the flags with each column's number replaced by its heading in the DataFrame.

    A number thus counts the frame's own columns, whether or not its index is read too.
    """
    if flags.rows == "machines":
        return flags
    header = _frame_header(frame, flags)

    def heading_for(name: str) -> str:
        index = index_from_number(name, len(header))
        return name if index is None or name in header else header[index]

    columns = {flag: heading_for(name) for flag, name in flags.columns.items()}
    return replace(flags, machines=[heading_for(name) for name in flags.route], columns=columns)


def frame_sheet(frame: Any) -> Sheet:
    """Return a DataFrame of changeovers as a sheet, with its labels along the edges.

    Labels that only count from 0 along both edges are left out, and so is the index of a frame
    that has a column of names.
    """
    header = list(frame.columns)
    values = _frame_values(frame)
    if _has_default_index(frame):
        if header == list(range(len(frame))):
            return Sheet(rows_of(values))
        if len(header) == len(frame) + 1:
            return Sheet(rows_of([header, *values]))
    corner = frame.index.name if isinstance(frame.index.name, str) else ""
    named_rows = [[name, *row] for name, row in zip(frame.index, values, strict=True)]
    return Sheet(rows_of([[corner, *header], *named_rows]))


def _has_default_index(frame: Any) -> bool:
    return bool(frame.index.tolist() == list(range(len(frame))))


def _frame_header(frame: Any, flags: Flags) -> list[str]:
    """Return a DataFrame's headings. Columns that only count from 0 become M1, M2, ..."""
    header = [str(heading) for heading in frame.columns]
    if header != [str(k) for k in range(len(header))]:
        return header
    letter = "J" if flags.rows == "machines" else "M"
    numbered = [f"{letter}{k}" for k in range(1, len(header) + 1)]
    starts_with_names = frame.size and not is_number(as_text(frame.iloc[0, 0]) or "0")
    return ["id", *numbered[:-1]] if starts_with_names else numbered


def _frame_values(frame: Any) -> list[list[object]]:
    """Return a DataFrame's rows as lists, with None for each missing value."""
    values: list[list[object]] = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return values
