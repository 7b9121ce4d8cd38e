"""Splitting the orders into the lots that are left to plan, each with its times and its turns.

Every queue is sorted by turn. Work that has begun comes first, then frozen work, then the orders
that go first, and then the rest. Frozen work is what a previous plan starts too soon to be changed,
and a rank is a position in that plan. A time of 0 means that a lot cannot run on that machine.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, TypeVar

from pfsp_cli.errors import Fault, excerpt, note
from pfsp_cli.line.model import LAST_TURN, Lot, Machine
from pfsp_cli.planning.inputs.carry_over import Carried
from pfsp_cli.planning.inputs.floor import Floor
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.order_rows import OrderRow
from pfsp_cli.planning.inputs.stations import Stations
from pfsp_cli.planning.inputs.working_time import YEARS

T = TypeVar("T")

BEGUN_TURN = 0
"""Work that has begun has this turn. Frozen work has 1 more than its rank."""
FIRST_TURN = LAST_TURN // 2
"""The orders that go first have turns from here on."""


class LotLabel(NamedTuple):
    """A lot's number in its order, from 1, and its pieces."""

    number: int
    quantity: Fraction | None


@dataclass(frozen=True)
class LotMaker:
    """All that decides an order's lots besides its own row.

    Attributes:
        stations: The steps and the machines.
        machines: The machines' open times.
        capacity: The line seconds up to the calendar's end.
        floor: The previous plan, and what is frozen of it.
    """

    stations: Stations
    machines: Sequence[Machine]
    capacity: int
    floor: Floor

    def lots_of(self, order: OrderRow, index: int, family: int, turn: int) -> dict[LotLabel, Lot]:
        """Return the lots of an order that are not finished.

        Args:
            order: The order.
            index: Its index in the line.
            family: The index of its family.
            turn: Its turn wherever it is neither running nor frozen.

        Raises:
            Fault: An operation is too long for the calendar, or for every shift.
        """
        steps = len(self.stations.steps)
        sizes = order.lots
        fresh_of_size = {
            size: Lot(
                index, family, self._times(order, size or 1), (turn,) * steps, (None,) * steps
            )
            for size in dict.fromkeys(sizes)
        }
        lots = {}
        for number, size in enumerate(sizes, 1):
            lot = self._carried_over(fresh_of_size[size], order, number)
            if any(lot.times):
                lots[LotLabel(number, size)] = self._where_it_fits(lot)
        return lots

    def _times(self, order: OrderRow, quantity: Fraction | int) -> tuple[int, ...]:
        """Return a lot's seconds on each machine, with 0 where it alone would outlast the calendar.

        Raises:
            Fault: Even on the quickest machine of each step, the lot outlasts the calendar.
        """
        seconds = {work: work.seconds(quantity) for work in set(order.route)}
        times = tuple(seconds[work] for work in order.route)
        quickest = (
            min(filter(None, times[step.start : step.stop]), default=0)
            for step in self.stations.ranges
        )
        if sum(quickest) > self.capacity:
            cause = f"the order takes longer than the limit of {YEARS} years"
            raise Fault(cause, "check its quantity, the times and their unit")
        return tuple(time if time <= self.capacity else 0 for time in times)

    def _carried_over(self, lot: Lot, order: OrderRow, number: int) -> Lot:
        """Return the lot with its old places, and without the steps that it has finished.

        The export's own word on an order's next station overrules how far the plan had it come.
        """
        if not (carried := self.floor.carried):
            return lot
        key = folded(order.name), number
        first_step = 0 if order.has_next else carried.first_step(key)
        times_left = tuple(
            time if self.stations.step_of[machine] >= first_step else 0
            for machine, time in enumerate(lot.times)
        )
        lot = replace(lot, times=times_left)
        for step, operation in carried.open_work.get(key, {}).items():
            # If `--last` says what a machine ran last, it has begun no changeover.
            is_corrected = operation.place.machine in self.floor.corrected
            if order.has_next or (is_corrected and operation.work_left is None):
                operation = operation._replace(work_left=None, changeover_left=None)
            lot = self._with_operation(lot, step, operation, order.name)
        return lot

    def _with_operation(self, lot: Lot, step: int, operation: Carried, name: str) -> Lot:
        """Return the lot with the previous plan's place at the step, unless it now skips the step.

        An operation that has begun or is frozen can run only on that machine, and gets a low turn.
        """
        machine, rank = operation.place
        machines = self.stations.ranges[step]
        time = operation.work_left or lot.times[machine]
        if not (time or any(lot.times[each] for each in machines)):
            return lot
        lot = replace(lot, places=_with(lot.places, step, operation.place))
        has_begun = operation.work_left is not None or operation.changeover_left is not None
        is_frozen = self.floor.freeze is not None and operation.start < self.floor.freeze
        if not (has_begun or is_frozen):
            return lot
        if not time:
            machine_name = excerpt(self.stations.machines[machine])
            note(f"{excerpt(name)} can no longer run on {machine_name}, so it does not stay there")
            return lot
        if operation.work_left is not None:
            lot = replace(lot, running_at=step)
        if operation.changeover_left is not None:
            lot = replace(
                lot, changeovers_left=(*lot.changeovers_left, (step, operation.changeover_left))
            )
        at_other_steps = tuple(0 if each in machines else old for each, old in enumerate(lot.times))
        turn = BEGUN_TURN if has_begun else 1 + rank
        return replace(
            lot, times=_with(at_other_steps, machine, time), turns=_with(lot.turns, step, turn)
        )

    def _where_it_fits(self, lot: Lot) -> Lot:
        """Return the lot without the machines whose open stretches are all too short for it.

        This only concerns unbroken machines, whose work cannot pause. Work that is running goes on.

        Raises:
            Fault: That leaves the lot no machine at some step.
        """
        for step, (name, machines) in enumerate(
            zip(self.stations.steps, self.stations.ranges, strict=True)
        ):
            too_long = [
                each
                for each in machines
                if self.machines[each].is_unbroken
                and lot.times[each] > self.machines[each].available.longest
            ]
            if not too_long or step == lot.running_at:
                continue
            lot = replace(
                lot,
                times=tuple(0 if each in too_long else time for each, time in enumerate(lot.times)),
            )
            if not any(lot.times[each] for each in machines):
                cause = f"its work at {excerpt(name)} is unbroken, and fits into no open stretch"
                raise Fault(cause, "split it with `lot: PIECES`, or lengthen the hours")
        return lot


def in_one_sequence(lots: list[Lot]) -> list[Lot]:
    """Return the lots with one turn at all steps, as a line without overtaking needs.

    A lot that has begun or is frozen keeps its place in the sequence, and so must all before it.
    """

    def rank_of(lot: Lot) -> int:
        return min((place.rank for place in lot.places if place), default=LAST_TURN)

    last_fixed = max((rank_of(lot) for lot in lots if min(lot.turns) < FIRST_TURN), default=-1)
    return [
        replace(lot, turns=(rank_of(lot),) * len(lot.turns)) if rank_of(lot) <= last_fixed else lot
        for lot in lots
    ]


def _with(values: tuple[T, ...], index: int, value: T) -> tuple[T, ...]:
    return (*values[:index], value, *values[index + 1 :])
