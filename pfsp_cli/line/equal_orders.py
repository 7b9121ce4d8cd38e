"""Putting orders and lots that cannot be told apart into the order of their list."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.model import Queues


def with_equals_as_listed(timetable: Timetable) -> Queues:
    """Return the queues with equal orders exchanged, so that they end as listed.

    If A and B differ only in their names and the search has B end first, A takes B's slots and B
    takes A's. The equal lots of one order are likewise numbered by their starts. The plan is as
    good as before, and looks less arbitrary.
    """
    line = timetable.line
    lots_of: list[list[int]] = [[] for _ in line.orders]
    for index, each in enumerate(line.lots):
        lots_of[each.order].append(index)
    # Lots of different orders are equal if only that field differs.
    kind_of = [replace(lot, order=0) for lot in line.lots]
    equals: dict[Hashable, list[int]] = defaultdict(list)
    for order, lots in enumerate(lots_of):
        equals[line.orders[order], *(kind_of[lot] for lot in lots)].append(order)

    new_index = {}
    for orders in equals.values():
        by_end = sorted(orders, key=lambda order: timetable.last_slots[order].end)
        for listed, order in zip(orders, by_end, strict=True):
            # The lots of `listed` take over the slots of `order`. Each kind has a stack of them,
            # with the first listed on top.
            unused = defaultdict(list)
            for lot in reversed(lots_of[listed]):
                unused[kind_of[lot]].append(lot)
            for lot in sorted(lots_of[order], key=lambda lot: timetable.of_lot[lot][0].start):
                new_index[lot] = unused[kind_of[lot]].pop()
    queues = timetable.queues
    return Queues(
        [[new_index[lot] for lot in queue] for queue in queues.of_machine],
        queues.sequence and [new_index[lot] for lot in queues.sequence],
    )
