"""Completion times of many growing sequences at once, a lane each.

Both classes hold `times` and `ends` as (lanes, positions, machines) views. Position 0 is an empty
job, so `ends[:, k]` is when the first k jobs leave each machine. They differ in what is contiguous
in memory, and so in which NumPy calls are fast.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from pfsp_cli.problem import Ints, completion_times


class FewLanes:
    """Positions are contiguous: a handful of calls a machine, but `accumulate` is scalar."""

    def __init__(self, lanes: int, jobs: int, machines: int, dtype: type) -> None:
        self.times: Ints = np.zeros((machines, lanes, jobs + 1), dtype).transpose(1, 2, 0)

    def insert(self, placed: int, positions: Ints, jobs: Ints) -> None:
        for lane, position, job in zip(self.times, positions.tolist(), jobs, strict=True):
            lane[position + 2 : placed + 2] = lane[position + 1 : placed + 1]
            lane[position + 1] = job

    def ends(self, placed: int) -> Ints:
        return completion_times(self.times[:, : placed + 1])


class ManyLanes:
    """Anti-diagonals are contiguous: two calls a diagonal, and both use SIMD.

    With d = position + machine, C[d, i] = max(C[d-1, i], C[d-1, i-1]) + p[d, i] for all machines
    and lanes at once.
    """

    def __init__(self, lanes: int, jobs: int, machines: int, dtype: type) -> None:
        times: Ints = np.zeros((jobs + machines, machines, lanes), dtype)
        ends: Ints = np.zeros((jobs + machines, machines + 1, lanes), dtype)
        self.times, self._ends = _unskewed(times, jobs), _unskewed(ends[:, 1:], jobs)
        self._skewed, self._change = times, np.empty_like(times)
        self._position = np.subtract.outer(range(len(times)), range(machines)).astype(np.int16)
        self._diagonals = list(
            zip(ends[:-1, 1:], ends[:-1, :-1], times[1:], ends[1:, 1:], strict=True)
        )

    def insert(self, placed: int, positions: Ints, jobs: Ints) -> None:
        # Arithmetic moves each lane's later jobs back by one; a masked copy would be scalar.
        stop = placed + jobs.shape[1]
        old, new = self._skewed[:stop], self._skewed[1 : stop + 1]
        change = np.subtract(old, new, out=self._change[:stop])
        change *= self._position[:stop, :, None] > positions.astype(np.int16)
        new += change
        self.times[np.arange(len(jobs)), positions + 1] = jobs

    def ends(self, placed: int) -> Ints:
        machines = self.times.shape[2]
        for job_before, machine_before, times, ends in self._diagonals[: placed + machines - 1]:
            np.maximum(job_before, machine_before, out=ends)
            np.add(ends, times, out=ends)
        return self._ends[:, : placed + 1]


def _unskewed(diagonals: Ints, jobs: int) -> Ints:
    """View (diagonals, machines, lanes) as (lanes, positions, machines)."""
    _, machines, lanes = diagonals.shape
    by_diagonal, by_machine, by_lane = diagonals.strides
    strides = by_lane, by_diagonal, by_diagonal + by_machine
    return as_strided(diagonals, (lanes, jobs + 1, machines), strides)
