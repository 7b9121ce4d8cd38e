"""How the terminal, the page and the workbook put a plan into a planner's words."""

import math
from collections.abc import Callable
from datetime import date, datetime, timedelta

from pfsp_cli.display.grids import Grid
from pfsp_cli.display.wording import pluralise
from pfsp_cli.formats.cells.dates import MONTHS
from pfsp_cli.planning.inputs.hours import DAY_NAMES
from pfsp_cli.planning.outputs.timetable import Figures, Plan, PlannedOperation, PlannedOrder

AIMS = {
    "makespan": "the earliest end",
    "flowtime": "the least time until orders are finished",
    "weighted-flowtime": "the least time until orders are finished, weighted by priority",
    "tardiness": "the least lateness",
    "weighted-tardiness": "the least lateness, weighted by priority",
}
_VALUE_LABELS = {
    "flowtime": "Time until finished",
    "weighted-flowtime": "Weighted time until finished",
    "weighted-tardiness": "Weighted lateness",
}
"""These objectives get a row of their own in the comparison. The others are in it anyway."""
LATE_ORDERS = "Late orders"
HALF_A_YEAR = 183
MINUTE = timedelta(minutes=1)


def number(value: float) -> str:
    """Return a number with at most two decimals."""
    return f"{value:.2f}".rstrip("0").rstrip(".")


def working_time(value: float, unit: str) -> str:
    """Return a working time, rounded up to whole seconds or minutes, or to tenths of an hour."""
    return (
        f"{math.ceil(round(10 * value, 6)) / 10:,.1f}" if unit == "h" else f"{math.ceil(value):,}"
    )


def day(when: date) -> str:
    """Return a day as "Fri 5 Mar"."""
    return f"{DAY_NAMES[when.weekday()][:3]} {when.day} {MONTHS.split()[when.month - 1][:3]}"


def moment(when: date | None, with_year: bool = False) -> str:
    """Return a moment as "Fri 5 Mar 08:00", a date without a time, and None as ""."""
    if when is None:
        return ""
    text = f"{day(when)} {when.year}" if with_year else day(when)
    return f"{text} {when:%H:%M}" if isinstance(when, datetime) else text


def due_date(order: PlannedOrder) -> str:
    """Return an order's due date, with the year if it is over half a year from the order's end."""
    is_far = order.due and abs(order.due.toordinal() - order.end.toordinal()) > HALF_A_YEAR
    return moment(order.due, with_year=bool(is_far))


def how_late(order: PlannedOrder) -> str:
    """Return how late an order is by the calendar, such as "1 day late", or "" if it is not."""
    if not order.lateness or order.due is None:
        return ""
    if isinstance(order.due, datetime):
        hours, minutes = divmod(-((order.due - order.end) // MINUTE), 60)
        if hours < 24:
            parts = [f"{hours} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes)
            return f"{' '.join(parts)} late"
        days = round(hours / 24)
    else:  # An order that ends at midnight has not touched the new day.
        days = ((order.end - timedelta(seconds=1)).date() - order.due).days
    return f"{days} {pluralise('day', days)} late"


def standing(plan: Plan) -> str:
    """Return two sentences on what the plan aims at, and whether it is known to be the best."""
    aim = AIMS.get(plan.objective, f"the least {plan.objective}")
    verdict = "No other sequence does better" if plan.optimal else "It is the best that was found"
    if "tardiness" in plan.objective and not plan.late_orders:
        verdict = "No order is late"
    return f"The plan aims at {aim}. {verdict}."


def scope(plan: Plan) -> str:
    """Return sentences on how many orders are planned from when, and how the line then stands."""
    orders, skipped = len(plan.orders), plan.skipped_rows
    sentences = [
        f"{orders} {pluralise('order', orders)} from {moment(plan.start, with_year=True)}."
    ]
    if skipped:
        sentences.append(f"The line file skips {skipped} {pluralise('row', skipped)}.")
    sentences += [f"{machine} is busy until {moment(each)}." for machine, each in plan.busy.items()]
    return " ".join(sentences)


def has_due_dates(plan: Plan) -> bool:
    """Return whether any order has a due date."""
    return any(order.due for order in plan.orders)


def compared_figures(plan: Plan) -> dict[str, tuple[float | datetime, float | datetime]]:
    """Return each figure of the plan and of the sheet's order, by its label."""
    figures: dict[str, Callable[[Figures], float | datetime]] = {}
    if has_due_dates(plan):
        figures[LATE_ORDERS] = lambda each: each.late_orders
        figures[f"Lateness (working {plan.unit})"] = lambda each: each.tardiness
    if label := _VALUE_LABELS.get(plan.objective):
        figures[f"{label} (working {plan.unit})"] = lambda each: each.value
    figures[f"Changeovers ({plan.unit})"] = lambda each: each.changeover
    figures["All finished"] = lambda each: each.end
    return {label: (figure(plan), figure(plan.as_listed)) for label, figure in figures.items()}


def comparison(plan: Plan) -> Grid:
    """Return the table of the plan beside the order of the sheet."""

    def text(label: str, figure: float | datetime) -> str:
        if isinstance(figure, datetime):
            return moment(figure)
        return str(figure) if label == LATE_ORDERS else working_time(figure, plan.unit)

    figures = compared_figures(plan).items()
    rows = [[label, *(text(label, each) for each in pair)] for label, pair in figures]
    return Grid("", ["", "This plan", "As listed"], rows)


def late_orders(plan: Plan) -> Grid:
    """Return the table of the late orders, in the sequence."""
    rows = [
        [
            order.order,
            due_date(order),
            moment(order.end),
            how_late(order),
            working_time(order.lateness, plan.unit),
        ]
        for order in plan.orders
        if order.lateness
    ]
    header = ["Order", "Due", "Finished", "How late", f"Late by (working {plan.unit})"]
    return Grid(LATE_ORDERS, header, rows, labels=4)


def stations(plan: Plan) -> dict[str, list[tuple[PlannedOperation, PlannedOrder]]]:
    """Return each machine's operations in their order, each with its order."""
    order_named = {order.order: order for order in plan.orders}
    lists: dict[str, list[tuple[PlannedOperation, PlannedOrder]]] = {
        machine: [] for machine in plan.machines
    }
    for operation in plan.operations:
        lists[operation.machine].append((operation, order_named[operation.order]))
    return lists


def details(plan: Plan) -> dict[str, str]:
    """Return the heading and the field of each detail of an order that tells the reader more."""
    is_shown = {
        "product": any(order.product for order in plan.orders),
        "family": any(order.family not in ("", order.product) for order in plan.orders),
        "quantity": any(order.quantity for order in plan.orders),
        "priority": len({order.priority for order in plan.orders}) > 1,
    }
    return {name.title(): name for name, shown in is_shown.items() if shown}
