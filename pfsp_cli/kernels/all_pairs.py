"""Kernels that weigh every job against every other, a block of rows at a time."""

import numpy as np

from pfsp_cli.arrays import horizon, integer_type
from pfsp_cli.problem import Ints

BLOCK_CELLS = 50_000
"""The size of a working array. It bounds the memory, and keeps the work in cache."""


def longest_waits(times: Ints) -> Ints:
    """For each job j, the longest that it waits between machines behind any one other job h.

    The wait is the pair's makespan less p[h, 0] and j's own total, and that makespan is the
    greatest over i of h's time up to machine i plus j's time from i on.

    times: (jobs, machines); result: (jobs,)
    """
    jobs = len(times)
    through = times.cumsum(axis=1)
    dtype = integer_type(horizon(times))
    ahead: Ints = np.ascontiguousarray((through - times[:, :1]).T, dtype)
    behind: Ints = np.ascontiguousarray((through - times).T, dtype)
    longest = np.zeros(jobs, np.int64)
    for block in _blocks(jobs):
        waits: Ints = np.zeros((len(block), jobs), dtype)
        for h, j in zip(ahead[:, block, None], behind, strict=True):
            np.maximum(waits, h - j, out=waits)
        waits[np.arange(len(block)), block] = 0
        np.maximum(longest, waits.max(axis=0), out=longest)
    return longest


def fit_profiles(times: Ints) -> tuple[Ints, Ints]:
    """From each first job, keep appending the job that adds the least idle time.

    The lower index wins a tie. A job adds the sum of its start times, less that of the completion
    times before it, which is the same for all candidates.

    times: (jobs, machines); result: sequences (starts, jobs), their last ends (starts, machines)
    """
    jobs, machines = times.shape
    never = horizon(times) * machines + 1
    times = times.astype(integer_type(2 * never))
    through = times.cumsum(axis=1, dtype=times.dtype)
    before = through - times
    by_machine = np.ascontiguousarray(before.T)
    sequences, ends = np.empty((jobs, jobs), np.int64), through.copy()
    sequences[:, 0] = np.arange(jobs)
    for block in _blocks(jobs):
        rows, front = np.arange(len(block)), through[block]
        # A start time is the job's own time so far plus a running maximum of its delays.
        fixed = np.tile(before.sum(axis=1, dtype=times.dtype), (len(block), 1))
        chosen = block
        for position in range(1, jobs):
            fixed[rows, chosen] = never
            starts, delay = fixed.copy(), np.zeros_like(fixed)
            for free, arrival in zip(front.T[:, :, None], by_machine, strict=True):
                starts += np.maximum(delay, free - arrival, out=delay)
            chosen = sequences[block, position] = starts.argmin(axis=1)
            front = np.maximum.accumulate(front - before[chosen], axis=1) + through[chosen]
        ends[block] = front
    return sequences, ends


def _blocks(jobs: int) -> list[Ints]:
    return np.array_split(np.arange(jobs), min(jobs, 1 + jobs * jobs // BLOCK_CELLS))
