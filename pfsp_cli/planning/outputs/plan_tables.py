"""The tables of a plan that the terminal, the page and the workbook share.

Carried or shown columns are those of the export that the line file lists under `orders.show`.
"""

from collections.abc import Callable
from datetime import datetime

from pfsp_cli.display.grids import Grid
from pfsp_cli.planning.outputs import phrases
from pfsp_cli.planning.outputs.plan_records import Figures, Plan, PlannedOperation, PlannedOrder

LATE_ORDERS = "Late orders"
COUNTS = LATE_ORDERS, "Late orders, weighted", "Days late", "Days late, weighted"
TIME_LABELS = {
    "flowtime": "Time until finished",
    "weighted-flowtime": "Weighted time until finished",
    "weighted-tardiness": "Weighted lateness",
    "margin": "Lack of margin",
}
"""These aims get a row of their own in the comparison."""
CHANGE_WORDS = {
    "new": "new",
    "gone": "gone from the export",
    "moved": "moved",
    "another day": "ends on another day",
    "finished": "finished",
}


def has_due_dates(plan: Plan) -> bool:
    """Return whether any order has a due date."""
    return any(order.due for order in plan.orders)


def compared_figures(plan: Plan) -> dict[str, tuple[float | datetime, float | datetime]]:
    """Return each figure of the plan and of the one that it had to beat, by its label."""
    figures: dict[str, Callable[[Figures], float | datetime]] = {}
    if has_due_dates(plan):
        figures[LATE_ORDERS] = lambda each: each.late_orders
        figures[f"Lateness (working {plan.unit})"] = lambda each: each.tardiness
    if label := _label_of_aim(plan):
        figures[label] = lambda each: each.value
    figures[f"Changeovers ({plan.unit})"] = lambda each: each.changeover
    figures["All finished"] = lambda each: each.end
    other = plan.as_before or plan.as_listed
    return {label: (figure(plan), figure(other)) for label, figure in figures.items()}


def _label_of_aim(plan: Plan) -> str | None:
    """Return the label of the aim's own row, or None if another row shows the aim."""
    weighted = ", weighted" if any(order.weight != 1 for order in plan.orders) else ""
    if plan.objective in ("late-orders", "days-late"):
        return {"late-orders": LATE_ORDERS, "days-late": "Days late"}[plan.objective] + weighted
    label = (
        plan.objective.capitalize() if "+" in plan.objective else TIME_LABELS.get(plan.objective)
    )
    return label and f"{label} (working {plan.unit})"


def comparison(plan: Plan) -> Grid:
    """Return the table of the plan beside the order of the sheet, or beside the previous plan."""

    def text(label: str, figure: float | datetime) -> str:
        if isinstance(figure, datetime):
            return phrases.moment(figure)
        return (
            phrases.number(figure) if label in COUNTS else phrases.working_time(figure, plan.unit)
        )

    figures = compared_figures(plan).items()
    rows = [[label, *(text(label, each) for each in pair)] for label, pair in figures]
    return Grid("", ["", "This plan", "As before" if plan.as_before else "As listed"], rows)


def late_orders(plan: Plan, is_wide: bool = False) -> Grid:
    """Return the table of the late orders. A wide one has the reasons and the carried columns."""
    shown = shown_headings(plan) if is_wide else []
    header = ["Order", *shown, "Due", "Finished", "How late", *(["Why"] if is_wide else [])]
    rows = [
        [
            *_name_and_dates(order, shown),
            phrases.how_late(order),
            *([phrases.why_late(order)] if is_wide else []),
            phrases.working_time(order.lateness, plan.unit),
        ]
        for order in plan.orders
        if order.lateness
    ]
    return Grid(LATE_ORDERS, [*header, f"Late by (working {plan.unit})"], rows, labels=len(header))


def is_at_risk(order: PlannedOrder, margin: float) -> bool:
    """Return whether an order is on time, but has less to spare than the margin."""
    return not order.lateness and order.spare is not None and order.spare < margin


def orders_at_risk(plan: Plan, margin: float) -> Grid:
    """Return the table of the orders that are on time but inside the margin, the closest first."""
    shown = shown_headings(plan)
    at_risk = sorted(
        (each for each in plan.orders if is_at_risk(each, margin)), key=lambda each: each.spare or 0
    )
    rows = [
        [*_name_and_dates(order, shown), phrases.whole_minutes(order.spare or 0, plan.unit)]
        for order in at_risk
    ]
    header = ["Order", *shown, "Due", "Finished", "Working time to spare"]
    return Grid("Orders at risk", header, rows, labels=len(header) - 1)


def _name_and_dates(order: PlannedOrder, shown: list[str]) -> list[str]:
    cells = [order.shown[heading] for heading in shown]
    return [order.order, *cells, phrases.due_date(order), phrases.moment(order.end)]


def changes(plan: Plan, is_wide: bool = False) -> Grid:
    """Return the table of what differs from the previous plan, with one row for each order.

    An order may have two changes, whose words are joined. A wide table has the carried columns.
    """
    shown = shown_headings(plan) if is_wide else []
    cells_of = {order.order: order.shown for order in plan.orders}
    words: dict[str, list[str]] = {}
    latest = {}
    for change in plan.changes:
        words.setdefault(change.order, []).append(CHANGE_WORDS[change.change])
        latest[change.order] = change
    rows = [
        [
            name,
            *(cells_of.get(name, {}).get(heading, "") for heading in shown),
            ", ".join(words[name]),
            phrases.moment(change.end_before),
            phrases.moment(change.end),
        ]
        for name, change in latest.items()
    ]
    header = ["Order", *shown, "Change", "Was to end", "Ends now"]
    return Grid("Changes since the previous plan", header, rows, labels=len(header))


def stations(plan: Plan) -> dict[str, list[tuple[PlannedOperation, PlannedOrder]]]:
    """Return each machine's operations in their order, each with its order."""
    order_named = {order.order: order for order in plan.orders}
    lists: dict[str, list[tuple[PlannedOperation, PlannedOrder]]] = {
        machine: [] for machine in plan.machines
    }
    for operation in sorted(plan.operations, key=lambda each: each.start):
        lists[operation.machine].append((operation, order_named[operation.order]))
    return lists


def shown_headings(plan: Plan) -> list[str]:
    """Return the headings of the columns that are carried from the export."""
    return list(plan.orders[0].shown)


def details(plan: Plan) -> list[str]:
    """Return the headings of the optional columns that are worth showing for this plan.

    For example, Family is left out if it only repeats the product.
    """
    is_shown = {
        "Lot": any(order.lots > 1 for order in plan.orders),
        "Product": any(order.product for order in plan.orders),
        "Family": any(order.family not in ("", order.product) for order in plan.orders),
        "Quantity": any(order.quantity for order in plan.orders),
        "Priority": len({order.priority for order in plan.orders}) > 1,
    }
    return [heading for heading, shown in is_shown.items() if shown]
