"""Turning a line and a timetable into the arrays of `compiled/layout.py`, and links into queues.

The compiled search keeps one array of records. It begins with a head for each machine, at which its
queue is linked into a ring. Then each lot has a gate, whose end is its release, and a record for
each of its operations. With two machines, and a second lot that skips step 0:

    head 0, head 1, gate, lot 0 at step 0, lot 0 at step 1, gate, lot 1 at step 1

`record_at[lot, step]` is an operation's record, or the record before it if the step is skipped. So
`record_at[lot, -1]` is always the lot's last operation.
"""

from itertools import pairwise

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.line import measures
from pfsp_cli.line.compiled import layout
from pfsp_cli.line.compiled.layout import NEVER, NONE, LineArrays, Walk
from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.model import Line
from pfsp_cli.line.moved_orders import displaced_lots
from pfsp_cli.line.open_times import OpenTimes

PLACE_IN_TOTALS = {
    measures.MAKESPAN: layout.MAKESPAN,
    measures.FLOWTIME: layout.FLOWTIME,
    measures.TARDINESS: layout.TARDINESS,
    measures.WEIGHTED_FLOWTIME: layout.WEIGHTED_FLOWTIME,
    measures.WEIGHTED_TARDINESS: layout.WEIGHTED_TARDINESS,
    measures.LATE_ORDERS: layout.LATE_ORDERS,
    measures.DAYS_LATE: layout.DAYS_LATE,
    measures.MARGIN: layout.MARGIN,
    measures.CHANGEOVERS: layout.CHANGEOVERS,
    measures.WAITING: layout.WAITING,
    measures.MOVED: layout.MOVED,
    measures.DISORDER: layout.DISORDER,
}
LONGEST_TIME = 2**31 - 1
"""A longer time is cut to this. Either way, a plan that uses it would pass the calendar's end."""


def arrays_of(line: Line) -> LineArrays:
    """Return the line as the compiled search reads it."""
    times = np.array([lot.times for lot in line.lots]).clip(max=LONGEST_TIME).astype(np.int32)
    first_machines = np.array([0, *(step.stop for step in line.steps)])
    uses_step = np.maximum.reduceat(times, first_machines[:-1], axis=1) > 0
    records_of_lot = 1 + uses_step.sum(axis=1)
    gates = len(line.machines) + records_of_lot.cumsum() - records_of_lot
    record_at = (gates[:, None] + uses_step.cumsum(axis=1)).astype(np.int32)
    changeovers, tables = _changeover_tables(line)
    stretches, ranges = _stretches(line)
    machines = [
        (table, *ranges[each.available], *ranges[each.hours], each.is_unbroken)
        for each, table in zip(line.machines, tables, strict=True)
    ]
    return LineArrays(
        facts=_facts(line, record_at, uses_step, unknown_family=changeovers.shape[1] - 1),
        machines=np.array(machines, layout.MACHINE),
        orders=_orders(line),
        stretches=stretches,
        clock_stretches=len(line.clock.opens),
        times=times,
        changeovers=changeovers,
        record_at=record_at,
        first_machines=first_machines,
        movable=record_at[uses_step],
        margin=line.margin,
        working_day=line.working_day,
        has_previous=line.has_previous,
        forbids_waiting=line.shop.forbids_waiting,
    )


def _changeover_tables(line: Line) -> tuple[Array, list[int]]:
    """Return the distinct tables of changeovers in one array, and each machine's index in it.

    Each table gets one more family, which stands for an unknown one and needs no changeover. The
    machines without changeovers share a table of zeros.
    """
    given = {id(each.changeovers): each.changeovers for each in line.machines}
    families = max((len(table) for table in given.values() if table is not None), default=0)
    tables = np.zeros((len(given), families + 1, families + 1), np.int32)
    for index, table in enumerate(given.values()):
        if table is not None:
            tables[index, :families, :families] = table.clip(max=LONGEST_TIME)
    return tables, [list(given).index(id(each.changeovers)) for each in line.machines]


def _stretches(line: Line) -> tuple[Array, dict[OpenTimes, tuple[int, int]]]:
    """Return the stretches of all open times in one array, and the first and last row of each.

    Those of the clock come first. Machines that share their open times share the rows.
    """
    of_machines = [times for each in line.machines for times in (each.available, each.hours)]
    rows: list[tuple[int, int, int]] = []
    ranges = {}
    for times in dict.fromkeys([line.clock, *of_machines]):
        ranges[times] = len(rows), len(rows) + len(times.opens) - 1
        rows += zip(times.opens, times.closes, times.worked, strict=True)
    return np.array(rows, layout.STRETCH), ranges


def _facts(line: Line, record_at: Ints, uses_step: Array, unknown_family: int) -> Array:
    """Return what never changes about each record, such as its lot, its step and its family.

    On a line without changeovers, `unknown_family` is 0, and every family is mapped to it.
    """

    def family_or_unknown(family: int | None) -> int:
        return unknown_family if family is None else min(family, unknown_family)

    facts = np.zeros(record_at[-1, -1] + 1, layout.FACTS)
    for name in "lot", "step", "turn", "home", "rank":
        facts[name] = NONE
    heads = facts[: len(line.machines)]
    heads["step"] = line.step_of
    heads["family"] = [family_or_unknown(each.last_family) for each in line.machines]
    uses = [(index, line.lots[index], step) for index, step in np.argwhere(uses_step).tolist()]
    facts[record_at[uses_step]] = [
        (
            index,
            step,
            family_or_unknown(lot.family),
            lot.turns[step],
            *(lot.places[step] or (NONE, NONE)),  # These fill the fields home and rank.
            NONE if (known := lot.known_changeover(step)) is None else known,
            lot.running_at == step,
        )
        for index, lot, step in uses
    ]
    return facts


def _orders(line: Line) -> Array:
    """Return a record of `layout.ORDER` for each order, with its first and its last lot.

    The lots are sorted by order, so a binary search finds where each order's lots begin. They end
    just before those of the next order.
    """
    first_lots = np.searchsorted([lot.order for lot in line.lots], range(len(line.orders) + 1))
    rows = [
        (
            order.release,
            NEVER if order.due is None else order.due,
            order.days_from,
            float(order.weight),
            first_lot,
            following_lot - 1,
        )
        for order, (first_lot, following_lot) in zip(line.orders, pairwise(first_lots), strict=True)
    ]
    return np.array(rows, layout.ORDER)


def walk_from(timetable: Timetable, arrays: LineArrays, criteria: int) -> Walk:
    """Return an annealer's state at this timetable. Its `best_values` are yet to be filled in."""
    line = timetable.line
    operations = _operations(timetable, arrays)
    is_moved, moved_counts = _moved_operations(timetable, arrays)
    totals = np.zeros(layout.TOTALS)
    for measure, place in PLACE_IN_TOTALS.items():
        totals[place] = measure.of(timetable)
    totals[layout.WORK] = operations["time"].sum()
    finishes = [(last.end, last.machine, order) for order, last in enumerate(timetable.last_slots)]
    return Walk(
        operations=operations,
        is_moved=is_moved,
        moved_counts=moved_counts,
        finishes=np.array(finishes, layout.FINISH),
        totals=totals,
        trial=totals.copy(),
        # The fields from here to `is_touched` are scratch space for the move that is being tried.
        stale=np.array([(NEVER, 0, 0)] * len(line.machines), layout.STALE),
        # Each of the two pieces of an exchange may hold every operation.
        relinks=np.zeros(2 * len(operations), layout.RELINK),
        old_ends=np.zeros(3 * len(operations), layout.OLD_END),
        new_finishes=np.zeros(len(line.orders), layout.FINISH),
        is_touched=np.zeros(len(line.orders), bool),
        best_previous=operations["previous"].copy(),
        best_values=np.zeros(criteria),
    )


def _moved_operations(timetable: Timetable, arrays: LineArrays) -> tuple[Array, Array]:
    """Return which records have left their place in a previous plan, and how many in each order."""
    line = timetable.line
    is_moved = np.zeros(len(arrays.facts), bool)
    moved_counts = np.zeros(len(line.orders), np.int32)
    for machine, lots in enumerate(displaced_lots(timetable) if line.has_previous else []):
        for lot in lots:
            is_moved[arrays.record_at[lot, line.step_of[machine]]] = True
            moved_counts[line.lots[lot].order] += 1
    return is_moved, moved_counts


def _operations(timetable: Timetable, arrays: LineArrays) -> Array:
    """Return the records of `layout.OPERATION`, with each queue linked into a ring at its head."""
    line = timetable.line
    operations = np.zeros(len(arrays.facts), layout.OPERATION)
    operations["machine"] = len(line.machines)  # A gate is on no machine.
    operations["finishes"] = NONE
    last_records = arrays.record_at[:, -1]
    operations["finishes"][last_records] = [lot.order for lot in line.lots]
    # The first gate follows the heads, and each other one follows the lot before it.
    gates = np.append(len(line.machines), last_records[:-1] + 1)
    operations["end"][gates] = [line.orders[lot.order].release for lot in line.lots]
    for machine, slots in enumerate(timetable.of_machine):
        lots = timetable.queues.of_machine[machine]
        ring = np.append(machine, arrays.record_at[lots, line.step_of[machine]])
        operations["machine"][ring] = machine
        operations["previous"][ring] = np.append(ring[-1], ring[:-1])
        operations["next"][ring] = np.append(ring[1:], machine)
        operations["end"][ring] = [line.machines[machine].free_at, *(slot.end for slot in slots)]
        operations["time"][ring[1:]] = arrays.times[lots, machine]
        operations["changeover"][ring] = [0, *(slot.changeover for slot in slots)]
    return operations


def queues_in(previous: Array, arrays: LineArrays) -> list[list[int]]:
    """Return the lots of each machine, given each record's link to its predecessor."""
    links, lots = previous.tolist(), arrays.facts["lot"].tolist()
    queues = []
    for head in range(len(arrays.machines)):
        backward = []
        record = links[head]
        while record != head:
            backward.append(lots[record])
            record = links[record]
        queues.append(backward[::-1])
    return queues
