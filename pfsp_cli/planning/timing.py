"""When each operation of a sequence runs, in working seconds, where orders may skip machines.

This is the recurrence of `kernels/evaluation.py`, with two differences on a machine that an order
skips. The order needs no changeover there, and leaves the machine set up as it was. In a shop with
buffers it does not wait for the machine either; without them, it passes through in its turn.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.problem import Problem

NO_FAMILY = -1


@dataclass(frozen=True)
class Timing:
    """The times of a sequence. A table has a row for each position and a column for each machine.

    Attributes:
        sequence: The orders' indices.
        starts: When each operation starts. This means nothing on a machine that is skipped.
        ends: When each operation ends, and 0 on a machine that is skipped.
        changeovers: How long the changeover before each operation takes.
        families_before: The family that each machine was set up for, or `NO_FAMILY`.
        front: When each machine is free behind the last order.
        cost: The objective's value, in the problem's ticks.
    """

    sequence: list[int]
    starts: Ints
    ends: Ints
    changeovers: Ints
    families_before: Ints
    front: Ints
    cost: int

    @property
    def end(self) -> int:
        """When the last operation ends."""
        return int(self.ends.max())


def time_sequence(problem: Problem, sequence: Sequence[int]) -> Timing:
    """Return the times of these orders, at least one, with each operation as early as it can be."""
    data = problem.data
    jobs = list(sequence)
    machines = np.arange(data.machines)
    starts, changeovers, families_before = np.zeros((3, len(jobs), data.machines), np.int64)
    front = data.first_front
    set_up_for = np.full(data.machines, NO_FAMILY if data.last_family is None else data.last_family)
    for position, job in enumerate(jobs):
        is_used = data.times[job] > 0
        families_before[position] = set_up_for
        if data.setups is not None and data.families is not None:
            is_changed = is_used & (set_up_for != NO_FAMILY)
            changeovers[position] = (
                data.setups[machines, set_up_for, data.families[job]] * is_changed
            )
            set_up_for = np.where(is_used, data.families[job], set_up_for)
        is_passed = is_used | (not data.has_buffers)
        waits = (front + changeovers[position] - data.work_before[:, job]) * is_passed
        delays = np.maximum.accumulate(np.maximum(waits, data.arrivals[job]))
        starts[position] = data.work_before[:, job] + data.start_delays(delays)
        front = np.where(is_passed, data.work_through[:, job] + data.leave_delays(delays), front)
    times = data.times[jobs]
    ends = (starts + times) * (times > 0)
    cost = data.cost_function(ends.max(axis=1), data.dates[jobs], data.weights[jobs])
    return Timing(jobs, starts, ends, changeovers, families_before, front, int(cost))
