"""A plan as a workbook: a summary, the orders, a list for each station, and all operations.

A record is one row of a sheet, as a mapping from heading to value. A sheet has a title on its tab,
which Excel restricts, and a full name that is printed on its pages.
"""

import io
import re
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import chain
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from pfsp_cli.display.escape import one_line
from pfsp_cli.export.sheet_cells import write_cell
from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs import phrases, plan_tables
from pfsp_cli.planning.outputs.machine_time import Loads, loads_of, spans_of
from pfsp_cli.planning.outputs.plan_records import Plan, PlannedOperation, PlannedOrder

LONGEST_TITLE = 31
RESERVED_TITLES = "summary", "orders", "history"
"""No station's sheet may have one of these titles. Excel keeps the last one for itself."""
DATE_WIDTH = 16
WIDEST_COLUMN = 40
LONGEST_UNWRAPPED = WIDEST_COLUMN - 3
"""A longer text wraps into several lines."""
LINE_POINTS = 15
LONGEST_PAGE_TITLE = 80
REMARK_WIDTH = 110
CELL = {"align": "left", "valign": "top", "bottom": 1, "bottom_color": "#BBBBBB"}
STYLES = {
    "heading": {"bold": True, "bottom": 2, "text_wrap": True},
    "cell": CELL,
    "long": CELL | {"text_wrap": True},
    "whole": CELL | {"num_format": "0"},
    "hours": CELL | {"num_format": "0.00"},
    "share": CELL | {"num_format": "0%"},
    "moment": CELL | {"num_format": "ddd d mmm hh:mm"},
    "date": CELL | {"num_format": "ddd d mmm yyyy"},
}
HEADER_POINTS = 46
"""The header is this high, so that a heading may take three lines."""
A4 = 9
"""This is Excel's code for that size of paper."""


@dataclass(frozen=True)
class _Book:
    """A workbook that is being written, with its styles, its pages' stamp and its taken titles."""

    workbook: Any
    styles: dict[str, Any]
    stamp: str
    titles: list[str]


class Styled(NamedTuple):
    """A number that keeps its exact value, and is shown in one of the `STYLES`."""

    value: float
    style: str


def workbook_bytes(plan: Plan, workload: Workload) -> bytes:
    """Return the workbook of a plan that was made from this workload."""
    content = io.BytesIO()
    loads = loads_of(plan, workload, spans_of(plan, workload))
    with Workbook(content, {"in_memory": True}) as workbook:
        styles = {name: workbook.add_format(style) for name, style in STYLES.items()}
        stamp = f"Plan from {phrases.moment(plan.start, with_year=True)}"
        book = _Book(workbook, styles, stamp, list(RESERVED_TITLES))
        _add_summary(book, plan, workload.name, loads)
        margin = workload.margin_in_unit
        orders = [_order_record(plan, k, order, margin) for k, order in enumerate(plan.orders, 1)]
        _add_records(book, "Orders", "Orders", orders)
        lists = plan_tables.stations(plan)
        for machine, work in lists.items():
            _add_named(book, machine, [_station_record(plan, *each) for each in work])
        everything = sorted(chain(*lists.values()), key=lambda pair: pair[0].start)
        _add_named(book, "Operations", [_operation_record(plan, *each) for each in everything])
        _add_named(book, "Loads", _load_records(plan, loads))
        if plan.down:
            _add_named(
                book,
                "Downtime",
                [
                    {"Machine": each.machine, "Start": each.start, "End": each.end}
                    for each in plan.down
                ],
            )
        if plan.changes:
            _add_named(book, "Changes", _change_records(plan))
    return content.getvalue()


def _add_summary(book: _Book, plan: Plan, name: str, loads: Loads) -> None:
    figures = plan_tables.compared_figures(plan).items()
    rows = [[label, *pair] for label, pair in figures]
    sheet = _add_sheet(book, "Summary", "Summary", plan_tables.comparison(plan).header, rows)
    remarks = f"Plan for {name}", *phrases.opening(plan), phrases.bottleneck(plan, loads)
    lines = [line for remark in remarks for line in textwrap.wrap(one_line(remark), REMARK_WIDTH)]
    for row, line in enumerate(lines, len(rows) + 2):
        write_cell(sheet, row, 0, line)


def _order_record(plan: Plan, position: int, order: PlannedOrder, margin: float) -> dict[str, Any]:
    is_at_risk = plan_tables.is_at_risk(order, margin)
    record = {
        "No.": position,
        **_about(order, order.quantity),
        "Start": order.start,
        "End": order.end,
        "Due": order.due,
        "How late": phrases.how_late(order),
        f"Lateness (working {plan.unit})": _time(order.lateness, plan.unit),
        "Why late": phrases.why_late(order),
        "At risk": f"{phrases.whole_minutes(order.spare or 0, plan.unit)} to spare" * is_at_risk,
    }
    return _with_shown(record, order.shown)


def _work(plan: Plan, operation: PlannedOperation, order: PlannedOrder) -> dict[str, Any]:
    return {
        **_about(order, operation.quantity, phrases.lot_of(operation, order)),
        "Change over from": operation.changeover_from,
        "Changeover starts": operation.changeover_start,
        f"Changeover ({plan.unit})": _time(operation.changeover, plan.unit),
        "Start": operation.start,
        "End": operation.end,
        f"Work ({plan.unit})": _time(operation.duration, plan.unit),
        "Under way": "yes" * operation.under_way,
        "Due": order.due,
        "How late": phrases.how_late(order),
    }


def _station_record(plan: Plan, operation: PlannedOperation, order: PlannedOrder) -> dict[str, Any]:
    return _with_shown(_work(plan, operation, order) | {"Done": "\N{BALLOT BOX}"}, order.shown)


def _operation_record(
    plan: Plan, operation: PlannedOperation, order: PlannedOrder
) -> dict[str, Any]:
    step = operation.step if len(plan.steps) < len(plan.machines) else ""
    place = {"Day": operation.start.date(), "Step": step, "Machine": operation.machine}
    return _with_shown(place | _work(plan, operation, order), order.shown)


def _load_records(plan: Plan, loads: Loads) -> list[dict[str, Any]]:
    records = []
    for row, machine in enumerate(plan.machines):
        tables = loads.available, loads.work, loads.changeover
        times = ((each[row] / SECONDS_IN[plan.unit]).tolist() for each in tables)
        records += [
            {
                "Machine": machine,
                "Day": day,
                f"Open ({plan.unit})": _time(available, plan.unit),
                f"Work ({plan.unit})": _time(work, plan.unit),
                f"Changeovers ({plan.unit})": _time(changeover, plan.unit),
                "Load": Styled((work + changeover) / available, "share"),
            }
            for day, available, work, changeover in zip(loads.days, *times, strict=True)
            if available
        ]
    return records


def _change_records(plan: Plan) -> list[dict[str, Any]]:
    cells_of = {order.order: order.shown for order in plan.orders}
    no_cells = dict.fromkeys(plan_tables.shown_headings(plan), "")
    return [
        _with_shown(
            {
                "Order": change.order,
                "Change": plan_tables.CHANGE_WORDS[change.change],
                "Was to end": change.end_before,
                "Ends now": change.end,
            },
            cells_of.get(change.order, no_cells),
        )
        for change in plan.changes
    ]


def _about(order: PlannedOrder, quantity: float | None, lot: str = "") -> dict[str, Any]:
    return {
        "Order": order.order,
        "Lot": lot,
        "Product": order.product,
        "Family": order.family,
        "Quantity": quantity,
        "Priority": order.priority,
    }


def _with_shown(record: dict[str, Any], shown: dict[str, str]) -> dict[str, Any]:
    """Return the record followed by the cells that are carried over from the export.

    A heading that the record has already gets "(export)" behind it.
    """
    return record | {
        f"{key} (export)" if key in record else key: cell for key, cell in shown.items()
    }


def _time(value: float, unit: str) -> Styled | None:
    """Return a time with the style of its unit, or None to leave the cell of a 0 empty."""
    return Styled(value, "hours" if unit == "h" else "whole") if value else None


def _add_named(book: _Book, name: str, records: list[dict[str, Any]]) -> None:
    """Add a sheet of records, under a free title that is made from its name."""
    book.titles.append(_sheet_title(name, book.titles))
    _add_records(book, book.titles[-1], name, records)


def _add_records(book: _Book, title: str, name: str, records: list[dict[str, Any]]) -> None:
    """Add a sheet with a row for each record, without the columns that would say nothing."""
    if not records:
        _add_sheet(book, title, name, ["Order"], [["No order uses this station."]])
        return
    header = [heading for heading in records[0] if any(record[heading] for record in records)]
    if "Family" in header and all(each["Family"] == each.get("Product") for each in records):
        header.remove("Family")
    rows = [[record[heading] for heading in header] for record in records]
    _add_sheet(book, title, name, header, rows).autofilter(0, 0, len(rows), len(header) - 1)


def _add_sheet(
    book: _Book, title: str, name: str, header: Sequence[str], rows: list[list[Any]]
) -> Any:
    """Add a sheet with this table, whose columns and rows are sized to fit their cells."""
    sheet = book.workbook.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, HEADER_POINTS)
    _set_up_printing(sheet, name, book.stamp)
    for column, (heading, *values) in enumerate(zip(header, *rows, strict=True)):
        widths = [*map(len, heading.split()), *map(_width, values)]  # A heading may wrap.
        sheet.set_column(column, column, min(WIDEST_COLUMN, max(widths, default=0) + 3))
        write_cell(sheet, 0, column, heading, book.styles["heading"])
        for row, value in enumerate(values, 1):
            content, style = value if isinstance(value, Styled) else (value, _style_for(value))
            rounded = round(content, 4) if isinstance(content, float) else content
            write_cell(sheet, row, column, rounded, book.styles[style])
    for row, values in enumerate(rows, 1):
        # Not every spreadsheet makes a row higher by itself. A line breaks between words, so it is
        # taken to hold 7 characters fewer than would fit.
        if (longest := max(map(_width, values))) > LONGEST_UNWRAPPED:
            sheet.set_row(row, LINE_POINTS * (1 + longest // (LONGEST_UNWRAPPED - 7)))
    return sheet


def _set_up_printing(sheet: Any, name: str, stamp: str) -> None:
    """Make a sheet print one page wide, with its name, the stamp and its header on every page."""
    sheet.repeat_rows(0)
    sheet.set_paper(A4)
    sheet.set_landscape()
    sheet.set_margins(left=0.5, right=0.5, top=1)
    sheet.fit_to_pages(1, 0)
    # &L and &R begin the left and the right part, &18 is a size in points, and && is a plain &.
    page_title = one_line(name)[:LONGEST_PAGE_TITLE].replace("&", "&&")
    sheet.set_header(f"&L&18 {page_title}&R{stamp}")
    sheet.set_footer("&RPage &P of &N")


def _width(value: object) -> int:
    if isinstance(value, date):
        return DATE_WIDTH
    number = value.value if isinstance(value, Styled) else value
    return len(phrases.number(number) if isinstance(number, float) else str(number or ""))


def _style_for(value: object) -> str:
    if isinstance(value, date):
        return "moment" if isinstance(value, datetime) else "date"
    return "long" if _width(value) > LONGEST_UNWRAPPED else "cell"


def _sheet_title(machine: str, taken: Collection[str]) -> str:
    """Return a title that Excel allows and that is not taken, as near to the name as can be."""
    allowed = re.sub(r"[\\/*?:\[\]]", "-", one_line(machine))
    title = _shortened(allowed, LONGEST_TITLE).strip("' ") or "Station"
    used = {each.casefold() for each in taken}
    # The stem leaves room for an ending of up to 6 characters, such as " (123)".
    stem, count = _shortened(title, LONGEST_TITLE - 6), 1
    while title.casefold() in used:
        count += 1
        title = f"{stem} ({count})"
    return title


def _shortened(text: str, length: int) -> str:
    """Return the start of a text, measured as Excel does, for which an emoji counts twice."""
    return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore")
