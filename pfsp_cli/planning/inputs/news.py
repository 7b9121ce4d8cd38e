"""Whether anything has happened since the previous plan that a search could act on."""

from pfsp_cli.line.goals import name_of
from pfsp_cli.planning.inputs.carry_over import CarryOver
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.workload import Workload


def has_news(workload: Workload) -> bool:
    """Return whether there is no previous plan, or its line, aims, orders or times have changed."""
    carried = workload.floor.carried
    if carried is None:
        return True
    plan, line_file = carried.plan, workload.line_file
    then = None if line_file.then is None else list(map(name_of, line_file.then))
    return not (
        list(map(folded, plan.machines)) == list(map(folded, line_file.stations.machines))
        and (plan.objective, plan.then) == (name_of(line_file.aim), then)
        and plan.safety_margin in (None, workload.margin_in_unit)
        and _has_same_urgency(workload, carried)
        and _has_same_times(workload, carried)
    )


def _has_same_urgency(workload: Workload, carried: CarryOver) -> bool:
    """Return whether the previous plan had each order, with its due date, priority and weight.

    An old plan that saved no weights is not compared in those.
    """
    previous = {folded(order.order): order for order in carried.plan.orders}
    for row, order in zip(workload.orders, workload.line.orders, strict=True):
        old = previous.get(folded(row.name))
        if old is None or (old.due, old.priority) != (row.due, row.priority):
            return False
        if old.weight not in (None, float(order.weight)):
            return False
    return True


def _has_same_times(workload: Workload, carried: CarryOver) -> bool:
    """Return whether the previous plan, timed again with today's data, comes out the same.

    The baseline is that timing. It must have exactly the operations that were still open, each on
    its old machine and with its old end.
    """
    line = workload.line
    now = {
        (folded(workload.orders[lot.order].name), label.number, slot.machine, slot.end)
        for lot, label, route in zip(
            line.lots, workload.labels, workload.baseline.of_lot, strict=True
        )
        for slot in route
    }
    before = {
        (*key, operation.place.machine, operation.end)
        for key, route in carried.open_work.items()
        for operation in route.values()
    }
    return now == before
