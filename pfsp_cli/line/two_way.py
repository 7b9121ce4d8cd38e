"""Shortening the makespan of a line of equal machines, by sweeps in both directions of time.

A move shifts one lot. The plan is then pushed toward its end and pulled back toward its start,
which closes the gaps that the shift has left.
"""

import copy
from typing import Self

import numpy as np

from pfsp_cli.line.compiled.two_way_loop import Sweeps, try_shifts
from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.model import Line, Queues

HOT = 0.04
"""A pass begins at this temperature, in mean times of an operation, and cools evenly to 0."""


def has_equal_machines(line: Line) -> bool:
    """Return whether the machines of each step take the same times, and have no changeovers."""
    return all(machine.changeovers is None for machine in line.machines) and all(
        len({lot.times[machine] for machine in step}) == 1
        for lot in line.lots
        for step in line.steps
    )


class TwoWayAnnealer:
    """The state of one thread, on a line that `has_equal_machines`. It knows no calendar."""

    is_done = False

    def __init__(self, start: Timetable) -> None:
        line = start.line
        self._rng = np.random.default_rng(0)
        self._steps = line.steps
        times = np.array([[lot.times[step.start] for lot in line.lots] for step in line.steps])
        self._mean_time = float(times[times > 0].mean())
        ends = np.zeros_like(times)
        # Each end also fills the later steps, so a skipped step keeps the end of the one before it.
        for slot in (slot for route in start.of_lot for slot in route):
            ends[line.step_of[slot.machine] :, slot.lot] = slot.end
        latest_first = np.argsort(-ends, axis=1, kind="stable")
        self._state = Sweeps(
            times=times,
            machines=np.array([len(step) for step in line.steps]),
            releases=np.array([line.orders[lot.order].release for lot in line.lots]),
            ends=ends,
            order=latest_first,
            trial_ends=ends.copy(),
            trial_order=latest_first.copy(),
            best_ends=ends.copy(),
            values=np.full(2, np.inf),
            arrivals=np.zeros(len(line.lots), int),
            free_at=np.zeros(len(line.machines), int),
        )

    @property
    def best_values(self) -> tuple[float, ...]:
        """The least makespan so far, on a line that never closes."""
        return (float(self._state.values[1]),)

    def fork(self, rng: np.random.Generator) -> Self:
        """Return a copy that goes its own way with these random numbers."""
        twin = copy.deepcopy(self)
        twin._rng = rng
        return twin

    def advance(self, moves: int, progress: float, planned_moves: float) -> None:
        """Try moves at the temperature that is due when the part `progress` of the pass is over."""
        temperature = self._mean_time * HOT * (1 - progress)
        try_shifts(self._state, self._rng, moves, temperature, self._mean_time)

    def best_queues(self) -> Queues:
        """Return the best queues so far.

        The search keeps only the lots' ends, as the machines of a step are equal. So the lots are
        taken by their starts, and each goes to the machine that is free first.
        """
        queues: list[list[int]] = []
        for step, ends, times in zip(
            self._steps, self._state.best_ends, self._state.times, strict=True
        ):
            of_step: list[list[int]] = [[] for _ in step]
            free_at = [0] * len(step)
            for lot in np.argsort(ends - times, kind="stable").tolist():
                if times[lot]:
                    machine = free_at.index(min(free_at))
                    of_step[machine].append(lot)
                    free_at[machine] = ends[lot]
            queues += of_step
        return Queues(queues)
