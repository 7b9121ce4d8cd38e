"""The best timetable that a search has found so far."""

from dataclasses import replace
from functools import cached_property

from pfsp_cli.line.empty_line import each_lot_alone, lower_bound
from pfsp_cli.line.equal_orders import with_equals_as_listed
from pfsp_cli.line.exact_timing import Timetable, time_queues
from pfsp_cli.line.flow_shop import is_exact
from pfsp_cli.line.goals import Criterion, Goal, is_better
from pfsp_cli.line.measures import Amount
from pfsp_cli.line.model import LAST_TURN, Queues


class Incumbent:
    """The best timetable so far, which begins as the one to beat.

    Args:
        baseline: The timetable to beat.
        goal: The criteria, as the user has given them.
    """

    def __init__(self, baseline: Timetable, goal: Goal) -> None:
        self.baseline = baseline
        self.timetable = baseline
        self.goal = goal
        self.has_had_offers = False
        self._proven_aim: Amount = 0

    def offer(self, queues: Queues, by: Goal | None = None, is_proven: bool = False) -> bool:
        """Keep the queues if they are better, and return whether they are.

        Args:
            queues: The queues.
            by: The criteria of the comparison. By default they are those of the goal.
            is_proven: Whether no queues have a lower aim than these.
        """
        line = self.baseline.line
        self.has_had_offers = True
        is_new = queues != self.timetable.queues
        offered = time_queues(line, queues) if is_new else self.timetable
        if is_proven:
            self._proven_aim = self.goal[0].of(offered)
        if (
            is_new
            and offered.end <= line.capacity
            and is_better(by or self.goal, offered, self.timetable)
        ):
            self.timetable = offered
            return True
        return False

    def with_bound(self, criterion: Criterion) -> Criterion:
        """Return the criterion with its floor raised to a value that no queues beat."""
        bound = lower_bound(criterion, self.alone)
        if criterion.terms == self.goal[0].terms:
            bound = max(bound, self._proven_aim)
        return replace(criterion, floor=bound)

    @cached_property
    def alone(self) -> Timetable:
        """When each lot would run if it had the line to itself."""
        return each_lot_alone(self.baseline.line)

    def is_least(self, timetable: Timetable) -> bool:
        """Return whether it is proven that no queues have a lower aim than this timetable.

        That holds if its aim has reached a bound, or if the line allows only one plan: each step
        has one machine, and at most one lot is free to take any place in the sequence.
        """
        line, aim = self.baseline.line, self.goal[0]
        has_no_choice = (
            len(line.machines) == len(line.steps)
            and is_exact(line)
            and not line.has_previous
            and sum(lot.turns[0] == LAST_TURN for lot in line.lots) < 2
        )
        return has_no_choice or aim.of(timetable) <= self.with_bound(aim).floor

    def result(self) -> Timetable:
        """Return the baseline if nothing beats it, or else the best with equal orders as listed."""
        if not is_better(self.goal, self.timetable, self.baseline):
            return self.baseline
        return time_queues(self.baseline.line, with_equals_as_listed(self.timetable))
