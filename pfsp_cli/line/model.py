"""A line with its work, and a queue for each machine as a solution.

Machines, orders, lots and families are known by their indices, which follow the user's own lists.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pfsp_cli.arrays import Ints
from pfsp_cli.line.open_times import ALWAYS, FOREVER, OpenTimes
from pfsp_cli.problem.shops import BUFFERED, Shop

DAY = 24 * 3600
LAST_TURN = 2**30
"""This is the turn of all work that the search may put in any order."""


@dataclass(frozen=True, eq=False)
class Machine:
    """One machine of a step.

    Attributes:
        hours: When its hours are open.
        available: When it can work, which is its hours without its downtime.
        is_unbroken: Whether an operation must fit into one stretch of `available`.
        free_at: When it has finished what it was doing before the plan.
        changeovers: The time from each family to each other, or None if it needs none.
        last_family: The family that it is set up for at the start, or None if that is unknown.
    """

    hours: OpenTimes = ALWAYS
    available: OpenTimes = ALWAYS
    is_unbroken: bool = False
    free_at: int = 0
    changeovers: Ints | None = None
    last_family: int | None = None

    def changeover(self, before: int | None, after: int) -> int:
        """Return the time that it takes to change from one family to another."""
        if self.changeovers is None or before is None:
            return 0
        return int(self.changeovers.item(before, after))


@dataclass(frozen=True)
class WorkOrder:
    """An order, which is finished when the last of its lots is.

    Attributes:
        release: When its lots may start.
        due: When it should be finished, or None if it has no due date.
        weight: The factor of its part in a weighted measure.
        days_from: The moment by the clock from which whole days of lateness are counted.
    """

    release: int = 0
    due: int | None = None
    weight: Fraction = Fraction(1)
    days_from: int = 0


class Place(NamedTuple):
    """Where a previous plan had an operation. In one queue, a lower rank came earlier."""

    machine: int
    rank: int


@dataclass(frozen=True)
class Lot:
    """A part of an order that goes through the line by itself.

    Attributes:
        order: The order that it belongs to.
        family: Its family.
        times: Its time on each machine, or 0 where it cannot run. It skips a step at which all its
            times are 0.
        turns: Its turn at each step. Every queue is sorted by turn, so running, frozen and urgent
            work has low ones. Without overtaking, a lot has the same turn at all steps.
        places: Where a previous plan had it at each step, or None where that plan did not.
        running_at: The step at which it is running at the start, or None. There it needs no
            changeover, and it goes on even if it cannot end without a pause.
        changeovers_left: For each step that is changing over to it at the start, the step and the
            time that this still takes.
    """

    order: int
    family: int
    times: tuple[int, ...]
    turns: tuple[int, ...]
    places: tuple[Place | None, ...]
    running_at: int | None = None
    changeovers_left: tuple[tuple[int, int], ...] = ()

    def known_changeover(self, step: int) -> int | None:
        """Return the seconds of changeover left at a step that is under way at the plan's start.

        That is 0 if the work itself is running. It is None if nothing has begun at the step, so
        that the machine's table decides.
        """
        if step == self.running_at:
            return 0
        return dict(self.changeovers_left).get(step) if self.changeovers_left else None


@dataclass(frozen=True, eq=False)
class Line:
    """The machines, and the work that they have to do.

    Attributes:
        steps: The machines of each step, in the order of the route.
        machines: All machines, step by step.
        orders: The orders as listed. Each has at least one lot.
        lots: All lots, order by order. Each has a time on at least one machine.
        allows_overtaking: Whether each machine has a queue of its own. If not, all queues follow
            one sequence of the lots.
        shop: The kind of shop. One without buffers has one machine at each step, no overtaking,
            and machines that are always available.
        clock: When any machine's hours are open, in seconds by the clock. Its working time is the
            line's time.
        margin: How long before its due date an order should be finished. 0 turns that off.
        working_day: The length of a working day.
        capacity: The end of the calendar, which no plan may pass.
    """

    steps: tuple[range, ...]
    machines: tuple[Machine, ...]
    orders: tuple[WorkOrder, ...]
    lots: tuple[Lot, ...]
    allows_overtaking: bool = True
    shop: Shop = BUFFERED
    clock: OpenTimes = ALWAYS
    margin: int = 0
    working_day: int = DAY
    capacity: int = FOREVER

    @cached_property
    def step_of(self) -> list[int]:
        """The step of each machine."""
        return [step for step, machines in enumerate(self.steps) for _ in machines]

    @cached_property
    def has_previous(self) -> bool:
        """Whether a previous plan had any of the work."""
        return any(any(lot.places) for lot in self.lots)

    def machines_for(self, lot: Lot, step: int) -> list[int]:
        """Return the machines of the step on which the lot can run."""
        return [machine for machine in self.steps[step] if lot.times[machine]]


@dataclass(frozen=True)
class Queues:
    """A solution. A lot is in one queue of each step that it does not skip.

    Attributes:
        of_machine: The lots of each machine, in their turn.
        sequence: The sequence of all lots that each queue follows, or None if lots may overtake.
    """

    of_machine: list[list[int]]
    sequence: list[int] | None = None
