"""Two memory layouts for the completion times of many growing sequences, one in each lane.

Both classes offer `times` and `completion_times` as (lanes, positions, machines). Position 0 holds
an empty job, so position k has the front behind the first k jobs. The classes differ in what is
contiguous in memory, and so in which NumPy calls are fast.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.evaluation import completion_times


class FewLanes:
    """Empty sequences with their positions contiguous in memory, which suits few lanes.

    Completion times take only a few NumPy calls for each machine, but `accumulate` is scalar.
    """

    def __init__(self, lanes: int, jobs: int, machines: int, dtype: type) -> None:
        self.times: Ints = np.zeros((machines, lanes, jobs + 1), dtype).transpose(1, 2, 0)

    def insert(self, placed: int, positions: Ints, jobs: Ints) -> None:
        """Put one more job into each lane's sequence of `placed` jobs, behind `positions` of them.

        `positions` is (lanes,), and `jobs` holds the new jobs' times as (lanes, machines).
        """
        for lane, position, job in zip(self.times, positions.tolist(), jobs, strict=True):
            lane[position + 2 : placed + 2] = lane[position + 1 : placed + 1]
            lane[position + 1] = job

    def completion_times(self, placed: int) -> Ints:
        """Return the fronts behind the first 0 to `placed` jobs, (lanes, placed + 1, machines)."""
        return completion_times(self.times[:, : placed + 1])


class ManyLanes:
    """Empty sequences with their anti-diagonals contiguous in memory, which suits many lanes.

    With d = position + machine, C[d, i] = max(C[d-1, i], C[d-1, i-1]) + p[d, i]. That is two NumPy
    calls for each diagonal, over all machines and lanes at once, and both use vector instructions.
    """

    def __init__(self, lanes: int, jobs: int, machines: int, dtype: type) -> None:
        diagonals = jobs + machines
        times: Ints = np.zeros((diagonals, machines, lanes), dtype)
        ends: Ints = np.zeros((diagonals, machines + 1, lanes), dtype)  # Machine 0 is a dummy.
        self.times = _by_position(times, jobs)
        self._ends = _by_position(ends[:, 1:], jobs)
        self._diagonal_times = times
        self._scratch = np.empty_like(times)
        # The cell of diagonal d and machine i belongs to position d - i.
        self._positions = np.subtract.outer(range(diagonals), range(machines)).astype(np.int16)
        # Making a view takes time, so those for each diagonal of the recurrence are made once.
        self._steps = list(zip(ends[:-1, 1:], ends[:-1, :-1], times[1:], ends[1:, 1:], strict=True))

    def insert(self, placed: int, positions: Ints, jobs: Ints) -> None:
        """Put one more job into each lane's sequence of `placed` jobs, behind `positions` of them.

        `positions` is (lanes,), and `jobs` holds the new jobs' times as (lanes, machines).
        """
        # Arithmetic moves each lane's later jobs back by one, as a masked copy would be scalar.
        stop = placed + jobs.shape[1]
        sources = self._diagonal_times[:stop]
        targets = self._diagonal_times[1 : stop + 1]
        change = np.subtract(sources, targets, out=self._scratch[:stop])
        change *= self._positions[:stop, :, None] > positions.astype(np.int16)
        targets += change
        self.times[np.arange(len(jobs)), positions + 1] = jobs

    def completion_times(self, placed: int) -> Ints:
        """Return the fronts behind the first 0 to `placed` jobs, (lanes, placed + 1, machines)."""
        machines = self.times.shape[2]
        for previous_job, previous_machine, times, ends in self._steps[: placed + machines - 1]:
            np.maximum(previous_job, previous_machine, out=ends)
            np.add(ends, times, out=ends)
        return self._ends[:, : placed + 1]


def _by_position(diagonals: Ints, jobs: int) -> Ints:
    """Return a view of an array (diagonals, machines, lanes) as (lanes, positions, machines).

    Position k on machine i lies on diagonal k + i, so a step to the next machine is also one to the
    next diagonal.
    """
    _, machines, lanes = diagonals.shape
    by_diagonal, by_machine, by_lane = diagonals.strides
    strides = by_lane, by_diagonal, by_diagonal + by_machine
    return as_strided(diagonals, (lanes, jobs + 1, machines), strides)
