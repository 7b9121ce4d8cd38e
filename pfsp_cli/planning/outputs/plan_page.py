"""A plan as one HTML page that needs no network. `plan_page.html` is its template."""

from importlib.resources import files
from itertools import cycle

import jinja2

from pfsp_cli.display.colours import PALETTE, family_colours
from pfsp_cli.display.escape import one_line
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs import phrases
from pfsp_cli.planning.outputs.chart_layout import lay_out
from pfsp_cli.planning.outputs.timetable import Plan, PlannedOperation, PlannedOrder


def page_bytes(plan: Plan, workload: Workload) -> bytes:
    """Return the page of a plan that was made from this workload."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string((files(__package__) / "plan_page.html").read_text("utf-8"))
    calendar = workload.calendar
    order_named = {order.order: order for order in plan.orders}
    colours, legend = _colours(plan.orders)
    page = template.render(
        name=workload.problem.instance.name,
        plan=plan,
        phrases=phrases,
        strips=lay_out(plan, calendar.stretches(calendar.working_time(plan.end))),
        order_named=order_named,
        tips=[_tip(each, order_named[each.order], plan.unit) for each in plan.operations],
        colours=colours,
        legend=legend,
    )
    return page.encode(errors="replace")


def _colours(orders: list[PlannedOrder]) -> tuple[dict[str, str], dict[str, str]]:
    """Return each order's colour, and that of each family if each has one of its own.

    Families get their colours in the order of their names, so two plans agree if they have the same
    families.
    """
    families = {folded(order.family): order.family for order in reversed(orders)}
    if len(families) == 1:
        return dict(zip(sorted(order.order for order in orders), cycle(PALETTE))), {}
    keys = sorted(families)
    colour_of = dict(zip(keys, family_colours(keys), strict=True))
    legend = {families[key]: colour for key, colour in colour_of.items() if key}
    colours = {order.order: colour_of[folded(order.family)] for order in orders}
    return colours, legend if len(set(legend.values())) == len(legend) else {}


def _tip(operation: PlannedOperation, order: PlannedOrder, unit: str) -> str:
    """Return the lines that appear when the pointer rests on an operation."""
    pieces = f"{phrases.number(order.quantity)} \N{MULTIPLICATION SIGN} " if order.quantity else ""
    what = ", ".join(dict.fromkeys(filter(None, [order.product, order.family])))
    lines = [
        f"{order.order} on {operation.machine}",
        pieces + what if what else "",
        f"{phrases.moment(operation.start)} to {phrases.moment(operation.end)}",
        f"Work: {phrases.number(operation.duration)} {unit}",
    ]
    if operation.changeover:
        time = phrases.number(operation.changeover)
        lines.append(f"Changeover from {operation.changeover_from}: {time} {unit}")
    if order.due:
        lines.append(f"Due {phrases.due_date(order)}: {phrases.how_late(order) or 'on time'}")
    return "\n".join(map(one_line, filter(None, lines)))
