"""The front behind the last job after each of several insertions, on the plain problem.

A front says when each machine is free again, and the idle-time tie-breaker ranks positions by this
one. A position's tail on a machine is the time from the next job's start there to the end.
"""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.evaluation import completion_times

REPLAY_CELLS = 1_000_000
"""A replay's working array has about this many cells, which bounds its memory."""
MACHINES_FOR_A_REPLAY = 4
"""Replaying pays while the machines outnumber the tied positions by at least this factor."""


def last_fronts(partial: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """Return when the last job leaves each machine after each insertion, (rows, machines).

    Args:
        partial: The times of each run's partial sequence, (runs, placed, machines).
        run: The run of each insertion, (rows,).
        position: How many jobs come before the inserted one, (rows,). Not all may be at the back.
        finish: The front behind the inserted job, (rows, machines).
    """
    runs, run_index = np.unique(run, return_inverse=True)
    skipped = int(position.min())
    has_few_ties = MACHINES_FOR_A_REPLAY * len(run) < finish.shape[1] * len(runs)
    compute = _by_replay if has_few_ties else _by_tails
    return compute(partial[runs, skipped:], run_index, position - skipped, finish)


def _by_replay(partial: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """Compute `last_fronts` by scheduling the jobs behind each position again, in O(n m) a row.

    The jobs before the position get zero times, which delay nothing, and a made-up first job ends
    at `finish`.
    """
    _, jobs, machines = partial.shape
    result = np.empty_like(finish)
    step = max(1, REPLAY_CELLS // (jobs * machines))
    for start in range(0, len(run), step):
        rows = slice(start, start + step)
        # `completion_times` is fastest with each machine's times contiguous in memory.
        times = np.empty((machines, len(run[rows]), jobs + 1), partial.dtype).transpose(1, 2, 0)
        # A first job whose times are the steps of a front leaves exactly that front.
        times[:, 0] = np.diff(finish[rows], prepend=0)
        is_behind = np.arange(jobs) >= position[rows, None]
        np.multiply(partial[run[rows]], is_behind[:, :, None], out=times[:, 1:])
        result[rows] = completion_times(times)[:, -1]
    return result


def _by_tails(partial: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """Compute `last_fronts` from tails, in O(n m^2) for a run however many positions tie.

    The last completion on machine c is the makespan of the line cut off after c. That is the
    greatest finish[i] + tails_c[i] over i <= c. The tails of all cuts are computed together.
    """
    runs, jobs, machines = partial.shape
    # The jobs are reversed behind an empty one, so column k has the tail of the last k jobs.
    times = np.zeros((machines, runs, jobs + 1), partial.dtype)
    times[:, :, 1:] = partial.transpose(2, 0, 1)[:, :, ::-1]
    load = times.cumsum(axis=2, dtype=partial.dtype)
    tails = np.zeros_like(times)
    result = np.zeros_like(finish.T, order="C")
    flat_positions = run * (jobs + 1) + jobs - position
    for i in reversed(range(machines)):
        # Row c holds the tails of the line cut off after c, which now grow back to machine i.
        cuts = tails[i:]
        # This is one machine's step of `completion_times`, with jobs and machines both reversed.
        cuts += times[i] - load[i]
        np.maximum.accumulate(cuts, axis=2, out=cuts)
        cuts += load[i]
        own_tails = cuts.reshape(len(cuts), -1).take(flat_positions, axis=1)
        np.maximum(result[i:], own_tails + finish[:, i], out=result[i:])
    return result.T
