"""The list of criteria by which timetables are compared.

Each criterion only settles the ties of those before it. The first one is the aim.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from pfsp_cli.line import measures
from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.measures import Amount, Measure
from pfsp_cli.line.model import Line

SECONDS_WORTH_A_MOVE = 15 * 60
"""Moving an order of a previous plan must gain this much time, or 1 if the sum is a count."""
DEFAULT_THEN = (
    (measures.MARGIN, measures.CHANGEOVERS),
    (measures.MAKESPAN,),
    (measures.FLOWTIME,),
)


@dataclass(frozen=True)
class Criterion:
    """A sum of measures.

    Attributes:
        terms: The measures that are added.
        price_of_moved_order: What is added for each order that has moved since a previous plan.
        floor: All sums below this count as equal to it.
    """

    terms: tuple[Measure, ...]
    price_of_moved_order: int = 0
    floor: Amount = 0

    def of(self, timetable: Timetable) -> Amount:
        """Return the criterion's value for a timetable."""
        total = sum(measure.of(timetable) for measure in self.terms)
        if self.price_of_moved_order:
            total += self.price_of_moved_order * measures.MOVED.of(timetable)
        return max(total, self.floor)

    def with_price_for_moved_orders(self) -> "Criterion":
        """Return this sum plus a price for each order that has moved since a previous plan.

        The price is the least gain for which it is worth changing that plan. The result has no
        `floor`, as that was a bound on the sum alone.
        """
        return Criterion(self.terms, SECONDS_WORTH_A_MOVE if self.terms[0].is_time else 1)


Goal: TypeAlias = tuple[Criterion, ...]


def make_goal(line: Line, aim: Sequence[Measure], then: Sequence[Sequence[Measure]] | None) -> Goal:
    """Return the aim, followed by those later criteria that can tell two timetables apart.

    To save a changeover, a machine could stand still for days until an order of its family is
    released. So such waiting becomes a criterion of its own, in front of the changeovers.

    Args:
        line: The line.
        aim: The measures whose sum is the aim.
        then: The sums that settle its ties, or None for the default.
    """
    if then is None:
        then = DEFAULT_THEN if aim[0].is_time else ((measures.TARDINESS,), *DEFAULT_THEN)
    sums = [tuple(aim)]
    for terms in then:
        # A measure that is an earlier criterion by itself is equal in all ties that are left.
        already_least = {each[0] for each in sums if len(each) == 1}
        useful = tuple(
            each for each in terms if each not in already_least and _can_vary(line, each)
        )
        could_cause_waiting = measures.CHANGEOVERS in useful and _has_late_releases(line)
        if could_cause_waiting and measures.WAITING not in already_least:
            sums.append((measures.WAITING,))
        if useful and set(useful) not in map(set, sums):
            sums.append(useful)
    return tuple(map(Criterion, sums))


def goal_for_replanning(goal: Goal, reached: Amount) -> Goal:
    """Return the criteria that hold after a previous plan, once the aim has `reached` its value.

    They are, in this order:

    1. The aim, which must not rise. To lower it is no longer a reason to move an order.
    2. The next criterion, plus a price for each moved order, so that moving an order must pay.
    3. That criterion alone, so that an order is moved if that gains exactly its price.
    4. The number of moved orders, so that the remaining criteria place only the new ones.
    """
    aim, *later = goal
    next_criteria = [later[0].with_price_for_moved_orders(), later[0]] if later else []
    return replace(aim, floor=reached), *next_criteria, Criterion((measures.MOVED,)), *later[1:]


def is_better(goal: Goal, timetable: Timetable, other: Timetable) -> bool:
    """Return whether the first criterion on which the two differ is in favour of `timetable`."""
    for criterion in goal:
        if difference := criterion.of(timetable) - criterion.of(other):
            return difference < 0
    return False


def _can_vary(line: Line, measure: Measure) -> bool:
    if measure is measures.CHANGEOVERS:
        return any(machine.changeovers is not None for machine in line.machines)
    if measure is measures.MARGIN and not line.margin:
        return False
    return not measure.needs_due_dates or any(order.due is not None for order in line.orders)


def _has_late_releases(line: Line) -> bool:
    """Return whether an order is released a working day or more after the start."""
    return any(order.release >= line.working_day for order in line.orders)


def name_of(terms: Sequence[Measure]) -> str:
    """Return a sum of measures as a line file writes it."""
    return " + ".join(measure.name for measure in terms)
