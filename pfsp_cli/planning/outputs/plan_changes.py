"""What differs between a plan and the previous one."""

from datetime import date, datetime, timedelta

from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.moved_orders import moved_orders
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs.plan_records import Change, PlannedOrder

KINDS = "new", "gone", "moved", "another day", "finished"


def changes_in(
    workload: Workload, timetable: Timetable, orders: list[PlannedOrder]
) -> list[Change]:
    """Return the changes kind by kind, given the planned orders as listed."""
    if not (carried := workload.floor.carried):
        return []
    previous = {folded(order.order): order for order in carried.plan.orders}
    moved = moved_orders(timetable)
    changes = []
    for index, order in enumerate(orders):
        old = previous.pop(folded(order.order), None)
        if old is None:
            changes.append(Change(order.order, "new", None, order.end))
            continue
        if index in moved:
            changes.append(Change(order.order, "moved", old.end, order.end))
        if _last_day(old.end) != _last_day(order.end):
            changes.append(Change(order.order, "another day", old.end, order.end))
    unfinished = {name for (name, _), route in carried.open_work.items() if route}
    for name, old in previous.items():  # Only the orders that today's plan lacks are left.
        changes.append(
            Change(old.order, "gone" if name in unfinished else "finished", old.end, None)
        )
    return sorted(changes, key=lambda change: KINDS.index(change.change))


def _last_day(end: datetime) -> date:
    """Return the day of an order's last work. One that ends at midnight has none on the new day."""
    return (end - timedelta(seconds=1)).date()
