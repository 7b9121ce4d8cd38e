"""A plan as one HTML page that needs no network. `plan_page.html` is its template."""

from pfsp_cli.display.escape import one_line
from pfsp_cli.display.pages import render_page
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs import phrases, plan_tables
from pfsp_cli.planning.outputs.chart_layout import lay_out
from pfsp_cli.planning.outputs.machine_time import loads_of, spans_of
from pfsp_cli.planning.outputs.overview import overview_of
from pfsp_cli.planning.outputs.plan_records import Plan, PlannedOperation, PlannedOrder

LETTER_PIXELS = 7
LABEL_PIXELS = range(60, 260)
"""The column of the machines' names is this wide. A name that needs more takes two lines."""


def page_bytes(plan: Plan, workload: Workload) -> bytes:
    """Return the page of a plan that was made from this workload."""
    order_named = {order.order: order for order in plan.orders}
    orders = [order_named[operation.order] for operation in plan.operations]
    spans = spans_of(plan, workload)
    loads = loads_of(plan, workload, spans)
    label_width = LETTER_PIXELS * max(map(len, plan.machines)) + 12
    return render_page(
        __package__,
        "plan_page.html",
        name=workload.name,
        plan=plan,
        phrases=phrases,
        tables=plan_tables,
        margin=workload.margin_in_unit,
        loads=loads,
        bottleneck=phrases.bottleneck(plan, loads),
        activities={span.activity for span in spans},
        overview=overview_of(plan, workload.calendar, spans, orders),
        strips=lay_out(plan, workload.calendar, spans),
        label_width=min(max(label_width, LABEL_PIXELS.start), LABEL_PIXELS.stop),
        orders=orders,
        tips=[_tip(*each, plan.unit) for each in zip(plan.operations, orders, strict=True)],
        legend=_legend(plan.orders),
    )


def _legend(orders: list[PlannedOrder]) -> dict[str, str]:
    """Return each family's colour, or nothing if there is one family or two share a colour.

    A family is spelled as in its first order, and one without a name is left out.
    """
    first_of = {folded(order.family): order for order in reversed(orders)}
    legend = {first_of[key].family: first_of[key].colour for key in sorted(first_of) if key}
    return legend if len(first_of) > 1 and len(set(legend.values())) == len(legend) else {}


def _tip(operation: PlannedOperation, order: PlannedOrder, unit: str) -> str:
    """Return the lines that appear when the pointer rests on an operation."""
    pieces = (
        f"{phrases.number(operation.quantity)} \N{MULTIPLICATION SIGN} "
        if operation.quantity
        else ""
    )
    what = ", ".join(dict.fromkeys(filter(None, [order.product, order.family])))
    lot = f", lot {phrases.lot_of(operation, order)}," if order.lots > 1 else ""
    work = "Work left" if operation.under_way else "Work"
    lines = [
        f"{order.order}{lot} on {operation.machine}",
        pieces + what if what else "",
        *(f"{heading}: {cell}" for heading, cell in order.shown.items() if cell),
        f"{phrases.moment(operation.start)} to {phrases.moment(operation.end)}",
        f"{work}: {phrases.number(operation.duration)} {unit}",
    ]
    if operation.changeover:
        time = phrases.number(operation.changeover)
        lines.append(f"Changeover from {operation.changeover_from}: {time} {unit}")
    if order.due:
        lines.append(f"Due {phrases.due_date(order)}: {phrases.how_late(order) or 'on time'}")
    return "\n".join(map(one_line, filter(None, lines)))
