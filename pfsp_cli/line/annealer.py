"""An annealer on the queues of a line, as the state of one thread during one pass.

A pass is one run from hot to cold, and a move is one random change of the queues. The totals are a
vector with the value of each measure, so a criterion is a row of factors for them. The energy is
the sum that is annealed in place of a criterion, as `cooling.py` explains.
"""

import copy
from typing import Self

import numpy as np

from pfsp_cli.line.compiled import layout
from pfsp_cli.line.compiled.layout import FreeQueues, LineArrays, NoBuffers, OneSequence, Scoring
from pfsp_cli.line.compiled.walk_loop import TOLERANCE, try_moves
from pfsp_cli.line.cooling import OVERRUN_DEPTH, boldness_for, cooling_for, factors_of
from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.goals import Goal
from pfsp_cli.line.line_arrays import queues_in, walk_from
from pfsp_cli.line.model import Queues


class QueueAnnealer:
    """An annealer that works on one criterion, and keeps the best queues by all of them.

    Args:
        arrays: The line.
        start: The timetable to start from.
        goal: The criteria. A floor that is reached ends the pass.
        focus: The index of the criterion that is annealed.
        is_strict: Whether the criteria before that one must never get worse. Otherwise they only
            weigh more, so that the annealer can reach equally good queues that are far apart.
    """

    def __init__(
        self, arrays: LineArrays, start: Timetable, goal: Goal, focus: int, is_strict: bool = True
    ) -> None:
        self._arrays = arrays
        self._focus = focus
        self._rng = np.random.default_rng(0)
        self._walk = walk_from(start, arrays, len(goal))
        self._space = _space_of(start, arrays)
        criteria = np.array([factors_of(criterion) for criterion in goal])
        floors = np.array([float(criterion.floor) for criterion in goal])
        self._walk.best_values[:] = np.maximum(criteria @ self._walk.totals, floors)
        self._mean_time = self._walk.totals[layout.WORK] / len(arrays.movable)
        # A strict pass refuses moves that harm earlier criteria, so its energy leaves those out.
        annealed = criteria[focus : focus + 1] if is_strict else criteria[: focus + 1]
        self._cooling = cooling_for(annealed, arrays, self._mean_time)
        self._scoring = Scoring(
            criteria,
            floors,
            guarded=focus if is_strict else 0,
            energy=self._cooling.energy,
            is_counted=criteria.sum(axis=0) > 0,
            target=0,
        )
        self._least_makespan = self._walk.totals[layout.MAKESPAN]
        self._moves_until_sorting = 0

    @property
    def best_values(self) -> tuple[float, ...]:
        """The value of the best queues so far by each criterion."""
        return tuple(self._walk.best_values.tolist())

    @property
    def is_done(self) -> bool:
        """Whether the annealed criterion has reached its floor."""
        return bool(self.best_values[self._focus] <= self._scoring.floors[self._focus] + TOLERANCE)

    def fork(self, rng: np.random.Generator) -> Self:
        """Return a copy that goes its own way with these random numbers."""
        twin = copy.copy(self)
        twin._walk, twin._space = copy.deepcopy((self._walk, self._space))
        twin._rng = rng
        return twin

    def best_queues(self) -> Queues:
        """Return the best queues so far."""
        sequence = self._space.best.tolist() if isinstance(self._space, OneSequence) else None
        return Queues(queues_in(self._walk.best_previous, self._arrays), sequence)

    def advance(self, moves: int, progress: float, planned_moves: float) -> None:
        """Try moves, when the part `progress` of a pass of about `planned_moves` is over.

        The more moves the pass has for each operation, the bolder it is: it can then afford larger
        moves, and moves that add more work or changeovers.
        """
        arrays, walk = self._arrays, self._walk
        boldness = boldness_for(planned_moves / len(arrays.movable))
        if isinstance(self._space, FreeQueues):
            self._space = self._space._replace(boldness=boldness)
            self._keep_neighbours_sorted(self._space, moves)
        if self._scoring.energy[layout.OVERRUN]:
            self._aim_below_least_makespan()
        late_orders = np.count_nonzero(walk.finishes["end"] > arrays.orders["due"])
        temperature = self._cooling.temperature(progress, boldness, int(late_orders))
        waste = self._cooling.tolerated_waste(boldness)
        try_moves(self._space, arrays, walk, self._scoring, self._rng, moves, temperature, waste)

    def _aim_below_least_makespan(self) -> None:
        """Set the target beyond which the machines' ends count as overrun, and count that anew.

        The makespan itself changes only with the last machine. The overrun rewards every machine
        that comes back toward the target.
        """
        operations, totals = self._walk.operations, self._walk.totals
        self._least_makespan = min(self._least_makespan, totals[layout.MAKESPAN])
        target = int(self._least_makespan - 1 - OVERRUN_DEPTH * self._mean_time)
        machines = len(self._arrays.machines)
        # Each queue is a ring whose head is the record with its machine's index. Before the head
        # comes the machine's last operation, or the head itself if the queue is empty.
        before_heads = operations["previous"][:machines]
        last_operations = before_heads[before_heads >= machines]
        ends = operations["end"][last_operations]
        totals[layout.OVERRUN] = (ends - target).clip(0).sum()
        self._scoring = self._scoring._replace(target=target)

    def _keep_neighbours_sorted(self, space: FreeQueues, moves: int) -> None:
        """Refresh the two sorted lists in which a move looks for a partner near its operation.

        Row 0 has the operations by step and end, and row 1 by step, family and end. Sorting is
        dear, so it is done again only after as many moves as there are operations.
        """
        records, facts = self._arrays.movable, self._arrays.facts
        if self._moves_until_sorting <= 0:
            self._moves_until_sorting = len(records)
            by_end = records[np.argsort(self._walk.operations["end"][records], kind="stable")]
            steps, families = facts["step"][by_end], facts["family"][by_end]
            for row, keys in enumerate([[steps], [families, steps]]):
                space.neighbours[row] = by_end[np.lexsort(keys)]
                space.positions[row, space.neighbours[row]] = np.arange(len(records))
        self._moves_until_sorting -= moves


def _space_of(start: Timetable, arrays: LineArrays) -> FreeQueues | OneSequence:
    """Return the state that the moves need, whose type selects the compiled moves and timing.

    That is `FreeQueues` if lots may overtake, and otherwise the one sequence that all queues
    follow.
    """
    line = start.line
    if start.queues.sequence is None:
        neighbours = np.zeros((2, len(arrays.movable)), int)
        return FreeQueues(neighbours, np.zeros((2, len(arrays.facts)), int), boldness=0.0)
    sequence = np.array(start.queues.sequence)
    kind = OneSequence if line.shop.has_buffers else NoBuffers
    return kind(
        sequence=sequence,
        trial=sequence.copy(),
        best=sequence.copy(),
        turns=np.array([lot.turns[0] for lot in line.lots]),
        span=np.zeros(2, int),
        free_at=np.zeros(len(line.machines), int),
    )
