"""NumPy kernels that weigh every job against every other, a block of jobs at a time."""

import numpy as np

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.kernels.problem_data import buffered_horizon

BLOCK_CELLS = 50_000
"""A working array has about this many cells, which bounds the memory and stays in the cache."""


def longest_waits(times: Ints) -> Ints:
    """Return for each job the most that it waits between machines behind any one other job.

    Behind job h, job j waits for the greatest, over the machines i, of h's work on the machines
    1 to i less j's work on the machines 0 to i - 1.

    Args:
        times: The processing times, (jobs, machines). The result is (jobs,).
    """
    jobs = len(times)
    through = times.cumsum(axis=1)
    dtype = integer_type(buffered_horizon(times))
    leader_work: Ints = np.ascontiguousarray((through - times[:, :1]).T, dtype)
    follower_work: Ints = np.ascontiguousarray((through - times).T, dtype)
    longest = np.zeros(jobs, np.int64)
    for leaders in _blocks(jobs):
        waits: Ints = np.zeros((len(leaders), jobs), dtype)
        for leader, follower in zip(leader_work[:, leaders, None], follower_work, strict=True):
            np.maximum(waits, leader - follower, out=waits)
        waits[np.arange(len(leaders)), leaders] = 0  # No job follows itself.
        np.maximum(longest, waits.max(axis=0), out=longest)
    return longest


def fit_profiles(times: Ints) -> tuple[Ints, Ints]:
    """From each job as the first, keep appending the job that adds the least idle time.

    A front says when each machine is free again. A job adds the sum of its start times less the sum
    of the front before it, so the least sum of start times wins. The lower index wins a tie.

    Args:
        times: The processing times, (jobs, machines).

    Returns:
        The sequence from each first job, (jobs, jobs), and its last front, (jobs, machines).
    """
    jobs, machines = times.shape
    never = buffered_horizon(times) * machines + 1
    times = times.astype(integer_type(2 * never))
    through = times.cumsum(axis=1, dtype=times.dtype)
    before = through - times
    before_by_machine = np.ascontiguousarray(before.T)
    sequences = np.empty((jobs, jobs), np.int64)
    sequences[:, 0] = np.arange(jobs)
    last_fronts = through.copy()
    for firsts in _blocks(jobs):
        # Each row grows the sequence of one first job, and each column is a candidate to come next.
        rows = np.arange(len(firsts))
        front = through[firsts]
        # A start time is the job's own work so far plus a running maximum of its delays.
        own_work = np.tile(before.sum(axis=1, dtype=times.dtype), (len(firsts), 1))
        chosen = firsts
        for position in range(1, jobs):
            own_work[rows, chosen] = never  # A placed job cannot win again.
            start_sums = own_work.copy()
            delay = np.zeros_like(own_work)
            for free, arrival in zip(front.T[:, :, None], before_by_machine, strict=True):
                np.maximum(delay, free - arrival, out=delay)
                start_sums += delay
            chosen = start_sums.argmin(axis=1)
            sequences[firsts, position] = chosen
            front = np.maximum.accumulate(front - before[chosen], axis=1) + through[chosen]
        last_fronts[firsts] = front
    return sequences, last_fronts


def _blocks(jobs: int) -> list[Ints]:
    """Split the job indices into blocks, each of about `BLOCK_CELLS` / jobs of them."""
    return np.array_split(np.arange(jobs), min(jobs, 1 + jobs * jobs // BLOCK_CELLS))
