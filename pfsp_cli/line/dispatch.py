"""Queues that are filled one lot at a time: as listed, as before, or by a quick rule.

A lot's turn at a step says whether it must go first there, as running, frozen and urgent work must.
Its rank is its position in a previous plan. For both, the lower number comes earlier.
"""

from collections.abc import Iterator, Sequence

from pfsp_cli.line.exact_timing import Slot, next_slot
from pfsp_cli.line.model import LAST_TURN, Line, Lot, Queues

THRIFT = 4
"""A quick rule ends a lot this many seconds later to save one second of a machine's time."""
PERIODS = 4, 8, 2, 16, 1, 32
"""The quick rules divide the lots by due date into this many periods, in turn."""


def as_listed(line: Line) -> Queues:
    """Return the queues that take the lots as listed, each to the machine that ends it first."""
    return dispatch(line, range(len(line.lots)))


def as_before(line: Line) -> Queues:
    """Return the queues of the previous plan, with the new lots behind them as listed."""
    return dispatch(line, range(len(line.lots)), keeps_places=True)


def by_quick_rules(line: Line) -> Iterator[Queues]:
    """Yield the queues of several rules, of which the first tends to be good.

    Each rule takes the lots by period of their due dates, and in each period family by family.
    Longer periods save changeovers, and shorter ones keep closer to the dates.
    """
    by_date = sorted(range(len(line.lots)), key=lambda lot: _due_and_release(line, line.lots[lot]))
    if any(machine.changeovers is not None for machine in line.machines):
        for periods in PERIODS:
            yield dispatch(line, _in_batches(line, by_date, periods), THRIFT)
    yield dispatch(line, by_date, THRIFT)
    yield dispatch(line, by_date)
    yield dispatch(line, sorted(by_date, key=lambda lot: line.orders[line.lots[lot].order].release))


def dispatch(
    line: Line, sequence: Sequence[int], thrift: int = 0, keeps_places: bool = False
) -> Queues:
    """Return the queues that arise if each lot in turn joins the end of one queue at each step.

    Args:
        line: The line.
        sequence: All lots. Those with a lower turn at a step come before the others there.
        thrift: A lot takes the first machine with the least sum of its end and of `thrift` times
            its work and its changeover.
        keeps_places: Whether the lots of a previous plan come first, and stay where they were.
    """
    queues: list[list[int]] = [[] for _ in line.machines]
    latest: list[Slot | None] = [None] * len(line.machines)
    arrivals = [line.orders[lot.order].release for lot in line.lots]

    def cost(slot: Slot) -> int:
        return slot.end + thrift * (line.lots[slot.lot].times[slot.machine] + slot.changeover)

    for step in range(len(line.steps)):
        in_turn = _in_turn(line, sequence, step, keeps_places)
        for lot in in_turn:
            machines = line.machines_for(line.lots[lot], step)
            place = line.lots[lot].places[step]
            if keeps_places and place and place.machine in machines:
                machines = [place.machine]
            slots = [next_slot(line, each, latest[each], lot, arrivals[lot]) for each in machines]
            if slots:
                slot = min(slots, key=cost)
                queues[slot.machine].append(lot)
                latest[slot.machine] = slot
                arrivals[lot] = slot.end
    # Without overtaking, `in_turn` is the same at every step, and so is the line's one sequence.
    return Queues(queues, None if line.allows_overtaking else in_turn)


def _in_turn(line: Line, sequence: Sequence[int], step: int, keeps_places: bool) -> list[int]:
    """Return the lots by their turn at the step, and then by their rank in a previous plan.

    Without overtaking, a lot has one rank at all steps, so it has one even at a step that it skips.
    """

    def turn_and_rank(index: int) -> tuple[int, int]:
        lot = line.lots[index]
        places = lot.places[step : step + 1] if line.allows_overtaking else lot.places
        ranks = [place.rank for place in places if place and keeps_places]
        return lot.turns[step], min(ranks, default=LAST_TURN)

    return sorted(sequence, key=turn_and_rank)


def _due_and_release(line: Line, lot: Lot) -> tuple[int, int]:
    """Return the key that sorts the lots by urgency.

    A lot without a due date comes last, and no lot counts as due before its release.
    """
    order = line.orders[lot.order]
    due = line.capacity if order.due is None else order.due
    return max(due, order.release), order.release


def _in_batches(line: Line, by_date: list[int], periods: int) -> list[int]:
    """Cut the lots into `periods` parts of equal size, and sort each part by family.

    Every other part runs backward, as in A B C, C B A, which saves a changeover where two meet.
    """

    def batch_of(position: int) -> tuple[int, int]:
        period = position * periods // len(by_date)
        family = line.lots[by_date[position]].family
        return period, -family if period % 2 else family

    return [by_date[position] for position in sorted(range(len(by_date)), key=batch_of)]
