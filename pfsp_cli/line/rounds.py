"""The order of the passes: first the aim, and then each later criterion in turn.

A pass on a large line takes its share of the effort. One on a small line ends sooner. The passes
are then repeated in rounds, until several rounds have found nothing.

A pass is one run of annealing from hot to cold, and a move is one random step in it. The incumbent
is the best timetable so far, and the aim is the first criterion of its goal.
"""

import threading

from pfsp_cli.line import measures
from pfsp_cli.line.annealer import QueueAnnealer
from pfsp_cli.line.effort import Effort
from pfsp_cli.line.first_come import FirstComeAnnealer
from pfsp_cli.line.goals import Criterion, Goal, goal_for_replanning
from pfsp_cli.line.incumbent import Incumbent
from pfsp_cli.line.line_arrays import arrays_of
from pfsp_cli.line.model import LAST_TURN
from pfsp_cli.line.passes import Passes
from pfsp_cli.line.two_way import TwoWayAnnealer, has_equal_machines
from pfsp_cli.runtime.clock import Clock
from pfsp_cli.runtime.compiler import watch_compiler
from pfsp_cli.runtime.supervisor import supervise
from pfsp_cli.runtime.threads import ThreadPool

AIM_PART = 0.9
"""The aim may take this part of the effort."""
LATER_PART = 0.6
"""Each later criterion may take this part of what is left."""
FIRST_COME_PART = 0.3
"""For the makespan, each direction of the first-come search may take this part of the effort."""
TWO_WAY_UNTIL = 0.9
"""On equal machines, the two-way search then goes on until this part of the effort."""
FRUITLESS_ROUNDS = 6
"""The search gives up after this many rounds in a row without a gain."""
FEWEST_MOVES = 3000
MOVES_PER_CUBE = 4
"""A pass has at most `FEWEST_MOVES`, plus this many times the cube of the number of operations."""


def anneal(best: Incumbent, effort: Effort, clock: Clock, has_good_aim: bool) -> None:
    """Improve the incumbent, in a thread of its own so that Ctrl-C can stop the search.

    `has_good_aim` says that an earlier search has worked on the aim, so the effort goes to the
    later criteria.
    """
    watch_compiler()
    interrupted = threading.Event()
    with ThreadPool(effort.threads - 1, interrupted) as pool:
        rounds = _Rounds(best, Passes(effort, clock, pool, interrupted))
        supervise(
            search=lambda: rounds.run(has_good_aim),
            watch=lambda: None,
            interrupted=interrupted,
            stop=lambda: None,
        )


class _Rounds:
    """The passes of one search, each of which starts from the incumbent and may improve it."""

    def __init__(self, best: Incumbent, passes: Passes) -> None:
        self._best = best
        self._passes = passes
        self._line = best.baseline.line
        self._arrays = arrays_of(self._line)
        self._most_moves = FEWEST_MOVES + MOVES_PER_CUBE * len(self._arrays.movable) ** 3

    def run(self, has_good_aim: bool) -> None:
        """Improve the aim, and then the criteria that settle its ties.

        `has_good_aim` skips the passes on the aim alone. It does not apply after a previous plan:
        there the aim is always annealed, with a price for each order that leaves its old place.

        DISORDER is added as the very last criterion. Among plans that are otherwise equally good,
        it prefers the one whose orders end as the user listed them, so that ties do not look
        random.
        """
        goal = self._best.goal
        aim = goal[0]
        if self._line.has_previous:
            self._improve_aim((aim.with_price_for_moved_orders(), aim))
            goal = goal_for_replanning(goal, reached=aim.of(self._best.timetable))
        elif not has_good_aim:
            self._find_start_for_makespan(aim)
            self._improve_aim((aim,))
        self._improve_rest((*goal, Criterion((measures.DISORDER,))))

    def _find_start_for_makespan(self, aim: Criterion) -> None:
        """Search one sequence of the lots first, which finds a short plan sooner than queues do.

        That needs several steps, a choice of machines, and no work that must come first.
        """
        line, best = self._line, self._best
        has_choices = line.allows_overtaking and len(line.machines) > len(line.steps) > 1
        is_free = all(turn == LAST_TURN for lot in line.lots for turn in lot.turns)
        if not (aim.terms == (measures.MAKESPAN,) and has_choices and is_free):
            return
        start, most_moves = best.timetable, FEWEST_MOVES + MOVES_PER_CUBE * len(line.lots) ** 3
        for is_inverse in False, True:
            annealer = FirstComeAnnealer(self._arrays, start, is_inverse)
            best.offer(self._passes.run(annealer, self._passes.used + FIRST_COME_PART, most_moves))
        if has_equal_machines(line):
            best.offer(self._passes.run(TwoWayAnnealer(best.timetable), TWO_WAY_UNTIL, most_moves))

    def _improve_aim(self, goal: Goal) -> None:
        """Anneal the first criterion again and again, until that gains nothing or time is up."""
        goal = tuple(map(self._best.with_bound, goal))
        fruitless = 0
        while fruitless < FRUITLESS_ROUNDS and self._passes.used < AIM_PART:
            has_gained = self._run_pass(goal, focus=0, until=AIM_PART, is_strict=True)
            fruitless = 0 if has_gained else fruitless + 1

    def _improve_rest(self, goal: Goal) -> None:
        """Anneal each criterion behind the aim in turn, in rounds.

        In a strict round, the earlier criteria never get worse. Every other round lets them get
        worse for a while, and includes the aim, to reach equally good queues that are far away.
        """
        goal = tuple(map(self._best.with_bound, goal))
        fruitless, is_strict = 0, True
        while fruitless < FRUITLESS_ROUNDS and self._passes.used < 1:
            fruitless += 1
            for focus in range(1 if is_strict else 0, len(goal)):
                is_last = focus == len(goal) - 1
                until = self._passes.part_of_rest(1 if is_last else LATER_PART)
                if self._run_pass(goal, focus, until, is_strict):
                    fruitless = 0
            is_strict = not is_strict

    def _run_pass(self, goal: Goal, focus: int, until: float, is_strict: bool) -> bool:
        """Anneal `goal[focus]` from the incumbent, and return whether the incumbent has improved.

        The pass ends when the part `until` of the whole effort is used. It is skipped if the
        criterion is at its floor, which no queues can beat.
        """
        start = self._best.timetable
        if self._passes.used >= until or goal[focus].of(start) <= goal[focus].floor:
            return False
        annealer = QueueAnnealer(self._arrays, start, goal, focus, is_strict)
        return self._best.offer(self._passes.run(annealer, until, self._most_moves), by=goal)
