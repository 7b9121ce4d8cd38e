"""A plan as a workbook: a summary, the orders, and for each station a list to print."""

import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from pfsp_cli.display.escape import one_line
from pfsp_cli.export.sheet_cells import write_cell
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs import phrases
from pfsp_cli.planning.outputs.timetable import Plan, PlannedOperation, PlannedOrder

LONGEST_TITLE = 31
RESERVED_TITLES = "summary", "orders", "history"
"""No station's sheet may have one of these titles. Excel keeps the last one for itself."""
DATE_WIDTH, WIDEST_COLUMN = 16, 40
CELL = {"align": "left", "bottom": 1, "bottom_color": "#BBBBBB"}
STYLES = {
    "heading": {"bold": True, "bottom": 2, "text_wrap": True},
    "cell": CELL,
    "moment": CELL | {"num_format": "ddd d mmm hh:mm"},
    "date": CELL | {"num_format": "ddd d mmm yyyy"},
}
HEADER_POINTS = 46
"""The header is this high, so that a heading may take three lines."""
A4 = 9
"""This is Excel's code for that size of paper."""


@dataclass(frozen=True)
class _Book:
    """A workbook that is being written, with its styles and the words at the top of each page."""

    workbook: Any
    styles: dict[str, Any]
    stamp: str


def workbook_bytes(plan: Plan, workload: Workload) -> bytes:
    """Return the workbook of a plan that was made from this workload."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        styles = {name: workbook.add_format(style) for name, style in STYLES.items()}
        book = _Book(workbook, styles, f"Plan from {phrases.moment(plan.start, with_year=True)}")
        _add_summary(book, plan, workload.problem.instance.name)
        records = [_order_record(plan, k, order) for k, order in enumerate(plan.orders, 1)]
        _add_records(book, "Orders", records)
        titles = list(RESERVED_TITLES)
        for machine, work in phrases.stations(plan).items():
            titles.append(_sheet_title(machine, titles))
            _add_records(book, titles[-1], [_station_record(plan, *each) for each in work])
    return content.getvalue()


def _add_summary(book: _Book, plan: Plan, name: str) -> None:
    rows = [[label, *pair] for label, pair in phrases.compared_figures(plan).items()]
    sheet = _add_sheet(book, "Summary", phrases.comparison(plan).header, rows)
    remarks = f"Plan for {name}", phrases.scope(plan), phrases.standing(plan)
    for row, remark in enumerate(remarks, len(rows) + 2):
        write_cell(sheet, row, 0, remark)


def _order_record(plan: Plan, position: int, order: PlannedOrder) -> dict[str, Any]:
    return {
        "No.": position,
        **_about(order),
        "Start": order.start,
        "End": order.end,
        "Due": order.due,
        "How late": phrases.how_late(order),
        f"Lateness (working {plan.unit})": order.lateness or None,
    }


def _station_record(plan: Plan, operation: PlannedOperation, order: PlannedOrder) -> dict[str, Any]:
    return {
        **_about(order),
        "Change over from": operation.changeover_from,
        "Changeover starts": operation.changeover_start,
        f"Changeover ({plan.unit})": operation.changeover or None,
        "Start": operation.start,
        "End": operation.end,
        f"Work ({plan.unit})": operation.duration,
        "Due": order.due,
        "How late": phrases.how_late(order),
        "Done": "\N{BALLOT BOX}",
    }


def _about(order: PlannedOrder) -> dict[str, Any]:
    return {
        "Order": order.order,
        "Product": order.product,
        "Family": order.family,
        "Quantity": order.quantity,
        "Priority": order.priority,
    }


def _add_records(book: _Book, title: str, records: list[dict[str, Any]]) -> None:
    """Add a sheet with a row for each record, without the columns that would say nothing."""
    if not records:
        _add_sheet(book, title, ["Order"], [["No order uses this station."]])
        return
    header = [heading for heading in records[0] if any(record[heading] for record in records)]
    if "Family" in header and all(each["Family"] == each["Product"] for each in records):
        header.remove("Family")
    rows = [[record[heading] for heading in header] for record in records]
    _add_sheet(book, title, header, rows)


def _add_sheet(book: _Book, title: str, header: Sequence[str], rows: list[list[Any]]) -> Any:
    """Add a table that prints one page wide, with its title and its header on every page."""
    sheet = book.workbook.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_paper(A4)
    sheet.set_landscape()
    sheet.set_margins(left=0.5, right=0.5, top=1)
    sheet.set_row(0, HEADER_POINTS)
    sheet.fit_to_pages(1, 0)
    sheet.set_header(f"&L&18&A&R{book.stamp}")  # That is the title at the left, in 18 points.
    sheet.set_footer("&RPage &P of &N")
    for column, (heading, *values) in enumerate(zip(header, *rows, strict=True)):
        sheet.set_column(column, column, _column_width(heading, values))
        write_cell(sheet, 0, column, heading, book.styles["heading"])
        for row, value in enumerate(values, 1):
            rounded = round(value, 4) if isinstance(value, float) else value
            write_cell(sheet, row, column, rounded, book.styles[_style_for(value)])
    return sheet


def _column_width(heading: str, values: list[Any]) -> float:
    widths = [len(word) for word in heading.split()]  # A heading may wrap.
    for value in values:
        if isinstance(value, date):
            widths.append(DATE_WIDTH)
        else:
            widths.append(len(phrases.number(value) if isinstance(value, float) else str(value)))
    return min(WIDEST_COLUMN, max(widths) + 3)


def _style_for(value: object) -> str:
    if isinstance(value, date):
        return "moment" if isinstance(value, datetime) else "date"
    return "cell"


def _sheet_title(machine: str, taken: Collection[str]) -> str:
    """Return a title that Excel allows and that is not taken, as near to the name as can be."""
    allowed = re.sub(r"[\\/*?:\[\]]", "-", one_line(machine))
    title = _shortened(allowed, LONGEST_TITLE).strip("' ") or "Station"
    used = {each.casefold() for each in taken}
    stem, count = _shortened(title, LONGEST_TITLE - 6), 1
    while title.casefold() in used:
        count += 1
        title = f"{stem} ({count})"
    return title


def _shortened(text: str, length: int) -> str:
    """Return the start of a text, measured as Excel does, for which an emoji counts twice."""
    return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore")
