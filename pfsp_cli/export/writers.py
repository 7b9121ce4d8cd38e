"""Schedules as the bytes of a CSV, xlsx or JSON file."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from string import ascii_uppercase
from typing import Any

from pfsp_cli.display import escape
from pfsp_cli.export.records import Machine, Operation, machines, operations, plain, summary
from pfsp_cli.problem import Schedule

XLSX_ROWS = 1_048_575


def to_json(value: object) -> str:
    """JSON on one line. The json module would round a Decimal to a float, or refuse it."""
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{json.dumps(key)}: {to_json(each)}" for key, each in value.items())
            + "}"
        )
    if isinstance(value, list):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return plain(value) if isinstance(value, Decimal) else json.dumps(value)


def _json_file(schedules: Sequence[Schedule]) -> bytes:
    def details(rows: Iterator[Operation] | Iterator[Machine]) -> list[dict[str, Any]]:
        return [dict(zip(row._fields[1:], row[1:], strict=True)) for row in rows]

    objects = [
        summary(each)
        | {"operations": details(operations(each)), "machine_loads": details(machines(each))}
        for each in schedules
    ]
    return (to_json(objects if len(objects) > 1 else objects[0]) + "\n").encode()


def _csv_file(schedules: Sequence[Schedule]) -> bytes:
    rows = (
        [escape.spreadsheet(cell) if isinstance(cell, str) else cell for cell in row]
        for each in schedules
        for row in operations(each)
    )
    return csv_bytes(chain([Operation._fields], rows))


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        (plain(cell) if isinstance(cell, Decimal) else cell for cell in row) for row in rows
    )
    content = text.getvalue()
    # Excel reads UTF-8 only behind a byte-order mark.
    return content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace")


def _xlsx_file(schedules: Sequence[Schedule]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, escape.one_line(value))
        text.data_type = "s"  # else openpyxl takes "=1+1" for a formula
        return text

    for title, fields, rows in (
        ("operations", Operation._fields, operations),
        ("machines", Machine._fields, machines),
    ):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for letter in ascii_uppercase[: len(fields)]:
            sheet.column_dimensions[letter].width = 14
        sheet.append(fields)
        for schedule in schedules:
            for row in rows(schedule):
                sheet.append([cell(value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


WRITERS: dict[str, Callable[[Sequence[Schedule]], bytes]] = {
    ".csv": _csv_file,
    ".xlsx": _xlsx_file,
    ".json": _json_file,
}
