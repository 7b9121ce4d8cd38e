"""Which orders have moved since a previous plan: to another machine, or past other orders.

An operation's place is its machine and its rank in that plan. In one queue, a lower rank came
earlier, so a queue is unchanged if its ranks rise.
"""

from bisect import bisect_left

from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.model import LAST_TURN


def moved_orders(timetable: Timetable) -> set[int]:
    """Return few orders without which every queue is as the previous plan had it.

    If one order passes ten others, that one has moved, and the ten have not. A new order has not
    moved, and neither has an order that only runs later because of it.
    """
    line = timetable.line
    moved = set()
    stayed: list[list[tuple[int, int]]] = [[] for _ in line.machines]
    for machine, queue in enumerate(timetable.queues.of_machine):
        for lot in (line.lots[index] for index in queue):
            place = lot.places[line.step_of[machine]]
            if place and place.machine != machine:
                moved.add(lot.order)
            elif place:
                stayed[machine].append((lot.order, place.rank))
    # The longest queues come first, as they show best which order has passed which.
    for entries in sorted(stayed, key=len, reverse=True):
        unmoved = [(order, rank) for order, rank in entries if order not in moved]
        in_order = _longest_rising([rank for _, rank in unmoved])
        moved.update(order for order, rank in unmoved if rank not in in_order)
    return moved


def _longest_rising(ranks: list[int]) -> set[int]:
    """Return a longest rising subsequence of these distinct ranks, by patience sorting.

    Of two neighbours that have changed places, it leaves out the one that has come forward. So [1,
    3, 2, 4] gives {1, 2, 4}.
    """
    # `lowest_ends[k]` is the lowest rank that ends a rising run of k + 1 of the ranks seen so far.
    lowest_ends: list[int] = []
    before: dict[int, int | None] = {}
    for rank in ranks:
        length = bisect_left(lowest_ends, rank)
        before[rank] = lowest_ends[length - 1] if length else None
        lowest_ends[length : length + 1] = [rank]
    rising = set()
    last = lowest_ends[-1] if lowest_ends else None
    while last is not None:
        rising.add(last)
        last = before[last]
    return rising


def displaced_lots(timetable: Timetable) -> list[set[int]]:
    """Return for each machine the lots of moved orders that are out of place in its queue.

    An order that has moved on one machine may still be in its place on the others. Its lot is in
    place if it is on its old machine, and its rank lies between that of the last lot in place
    before it and that of the next lot of an unmoved order.
    """
    line, moved = timetable.line, moved_orders(timetable)
    displaced: list[set[int]] = [set() for _ in line.machines]
    for machine, queue in enumerate(timetable.queues.of_machine if moved else []):
        step = line.step_of[machine]
        places = {lot: place for lot in queue if (place := line.lots[lot].places[step])}
        unmoved_ranks = [
            each.rank for lot, each in places.items() if line.lots[lot].order not in moved
        ]
        # This is a stack, whose top is the rank of the next order that has not moved.
        ranks_ahead = [LAST_TURN, *reversed(unmoved_ranks)]
        latest_rank = -1
        for lot, place in places.items():
            if line.lots[lot].order not in moved:
                latest_rank = ranks_ahead.pop()
            elif place.machine == machine and latest_rank < place.rank < ranks_ahead[-1]:
                latest_rank = place.rank
            else:
                displaced[machine].add(lot)
    return displaced
