"""Schedules as the bytes of a CSV, xlsx or JSON file."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from pfsp_cli.display import escape
from pfsp_cli.display.wording import format_amount
from pfsp_cli.export.records import MachineLoad, Operation, machines, operations, summary
from pfsp_cli.export.sheet_cells import write_cell
from pfsp_cli.problem import Schedule

XLSX_ROWS = 1_048_575
"""A sheet of Excel holds this many rows below its header."""
XLSX_COLUMN_WIDTH = 14


def to_json(value: object) -> str:
    """Return a value as JSON on one line, with each Decimal written exactly.

    The json module would round a Decimal to a float, or refuse it.
    """
    if isinstance(value, dict):
        members = (f"{json.dumps(key)}: {to_json(member)}" for key, member in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return format_amount(value) if isinstance(value, Decimal) else json.dumps(value)


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """Return rows as the bytes of a CSV file that Excel reads rightly. Formulas are not escaped."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow(format_amount(cell) if isinstance(cell, Decimal) else cell for cell in row)
    content = text.getvalue()
    # Excel reads UTF-8 only behind a byte-order mark.
    return content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace")


def _json_file(schedules: Sequence[Schedule]) -> bytes:
    """Return a JSON file with one object for a single schedule, or with a list for several."""
    objects = [_json_object(schedule) for schedule in schedules]
    document = objects if len(objects) > 1 else objects[0]
    return (to_json(document) + "\n").encode()


def _json_object(schedule: Schedule) -> dict[str, Any]:
    """Return a schedule's summary together with its rows of operations and of machines."""
    return summary(schedule) | {
        "operations": [_without_instance(row) for row in operations(schedule)],
        "machine_loads": [_without_instance(row) for row in machines(schedule)],
    }


def _without_instance(row: Operation | MachineLoad) -> dict[str, Any]:
    fields = row._asdict()
    del fields["instance"]
    return fields


def _csv_file(schedules: Sequence[Schedule]) -> bytes:
    """Return a CSV file with a row for each operation of each schedule."""
    rows = (
        [escape.spreadsheet(cell) if isinstance(cell, str) else cell for cell in operation]
        for schedule in schedules
        for operation in operations(schedule)
    )
    return csv_bytes(chain([Operation._fields], rows))


def _xlsx_file(schedules: Sequence[Schedule]) -> bytes:
    """Return a workbook with a sheet of the operations and a sheet of the machines."""
    from xlsxwriter import Workbook

    content = io.BytesIO()
    operation_rows = chain.from_iterable(map(operations, schedules))
    machine_rows = chain.from_iterable(map(machines, schedules))
    with Workbook(content, {"constant_memory": True}) as book:
        _add_sheet(book, "operations", Operation._fields, operation_rows)
        _add_sheet(book, "machines", MachineLoad._fields, machine_rows)
    return content.getvalue()


def _add_sheet(
    book: Any, title: str, header: Sequence[str], rows: Iterable[Iterable[object]]
) -> None:
    """Add a sheet with a frozen header to the workbook."""
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(header) - 1, XLSX_COLUMN_WIDTH)
    for row, values in enumerate(chain([header], rows)):
        for column, value in enumerate(values):
            write_cell(sheet, row, column, value)


WRITERS: dict[str, Callable[[Sequence[Schedule]], bytes]] = {
    ".csv": _csv_file,
    ".xlsx": _xlsx_file,
    ".json": _json_file,
}
"""For each suffix, the function that turns schedules into the bytes of such a file."""
