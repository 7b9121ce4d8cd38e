"""A plan as a workbook: a summary, the orders, and for each station a list to print."""

import io
import re
from collections.abc import Collection, Sequence
from datetime import date, datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, Side
from openpyxl.utils import get_column_letter

from pfsp_cli.display.escape import one_line
from pfsp_cli.export.sheet_cells import sheet_cell
from pfsp_cli.planning import phrases
from pfsp_cli.planning.timetable import Plan, PlannedOperation, PlannedOrder
from pfsp_cli.planning.workload import Workload

LONGEST_TITLE = 31
RESERVED_TITLES = "summary", "orders", "history"
"""No station's sheet may have one of these titles. Excel keeps the last one for itself."""
DATE_WIDTH, WIDEST_COLUMN = 16, 40
NUMBER_FORMATS = {
    "cell": "General",
    "moment": "ddd d mmm hh:mm",
    "date": "ddd d mmm yyyy",
}


def workbook_bytes(plan: Plan, workload: Workload) -> bytes:
    """Return the workbook of a plan that was made from this workload."""
    book = Workbook(write_only=True)
    _add_styles(book)
    stamp = f"Plan from {phrases.moment(plan.start, with_year=True)}"
    remarks = f"Plan for {workload.problem.instance.name}", phrases.scope(plan)
    rows = [[label, *pair] for label, pair in phrases.compared_figures(plan).items()]
    summary = _add_sheet(book, "Summary", phrases.comparison(plan).header, rows, stamp)
    for remark in "", *remarks, phrases.standing(plan):
        summary.append([sheet_cell(summary, remark)])

    records = [_order_record(plan, k, order) for k, order in enumerate(plan.orders, 1)]
    _add_records(book, "Orders", records, stamp)
    titles = list(RESERVED_TITLES)
    for machine, work in phrases.stations(plan).items():
        titles.append(_sheet_title(machine, titles))
        records = [_station_record(plan, *each) for each in work]
        _add_records(book, titles[-1], records, stamp)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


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


def _add_records(book: Workbook, title: str, records: list[dict[str, Any]], stamp: str) -> None:
    """Add a sheet with a row for each record, without the columns that would say nothing."""
    if not records:
        _add_sheet(book, title, ["Order"], [["No order uses this station."]], stamp)
        return
    header = [heading for heading in records[0] if any(record[heading] for record in records)]
    if "Family" in header and all(each["Family"] == each["Product"] for each in records):
        header.remove("Family")
    rows = [[record[heading] for heading in header] for record in records]
    _add_sheet(book, title, header, rows, stamp)


def _add_sheet(
    book: Workbook, title: str, header: Sequence[str], rows: list[list[Any]], stamp: str
) -> Any:
    """Add a table that prints one page wide, with its title and its header on every page."""
    sheet = book.create_sheet(title)
    for k, (heading, *values) in enumerate(zip(header, *rows, strict=True), 1):
        sheet.column_dimensions[get_column_letter(k)].width = _column_width(heading, values)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.oddHeader.left.text = "&A"  # This code stands for the sheet's title.
    sheet.oddHeader.left.size = 18
    sheet.oddHeader.right.text = stamp
    sheet.oddFooter.right.text = "Page &P of &N"
    sheet.append([_styled(sheet, heading, "heading") for heading in header])
    for row in rows:
        sheet.append([_styled(sheet, value, _style_for(value)) for value in row])
    return sheet


def _column_width(heading: str, values: list[Any]) -> float:
    widths = [len(word) for word in heading.split()]  # A heading may wrap.
    for value in values:
        if isinstance(value, date):
            widths.append(DATE_WIDTH)
        else:
            widths.append(len(phrases.number(value) if isinstance(value, float) else str(value)))
    return min(WIDEST_COLUMN, max(widths) + 3)


def _add_styles(book: Workbook) -> None:
    font = Font(name="Calibri", size=11)
    for name, number_format in NUMBER_FORMATS.items():
        rule = Border(bottom=Side("thin", color="BBBBBB"))
        left = Alignment(horizontal="left")
        book.add_named_style(
            NamedStyle(name, font, border=rule, alignment=left, number_format=number_format)
        )
    bold = Font(name="Calibri", size=11, bold=True)
    wrapped = Alignment(wrap_text=True)
    rule = Border(bottom=Side("medium"))
    book.add_named_style(NamedStyle("heading", bold, border=rule, alignment=wrapped))


def _style_for(value: object) -> str:
    if isinstance(value, date):
        return "moment" if isinstance(value, datetime) else "date"
    return "cell"


def _styled(sheet: Any, value: Any, style: str) -> Any:
    if isinstance(value, float):
        value = round(value, 4)
    cell = sheet_cell(sheet, None if value == "" else value)
    cell.style = style
    return cell


def _sheet_title(machine: str, taken: Collection[str]) -> str:
    """Return a title that Excel allows and that is not taken, as near to the name as can be."""
    allowed = re.sub(r"[\\/*?:\[\]]", "-", one_line(machine))
    title = allowed[:LONGEST_TITLE].strip("' ") or "Station"
    used = {each.casefold() for each in taken}
    stem, count = title[: LONGEST_TITLE - 6], 1
    while title.casefold() in used:
        count += 1
        title = f"{stem} ({count})"
    return title
