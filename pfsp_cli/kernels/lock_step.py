"""NEH's insertions on the plain problem, on NumPy, for a batch of runs of one size.

A NumPy call costs as much as thousands of elements, so the runs advance in lock step, each in a
lane of the same arrays. The positions are scored with Taillard's (1990) heads and tails.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from pfsp_cli.arrays import Array, Ints, integer_type
from pfsp_cli.kernels.lanes import FewLanes, ManyLanes
from pfsp_cli.kernels.last_fronts import last_fronts
from pfsp_cli.kernels.problem_data import buffered_horizon
from pfsp_cli.kernels.ties import Score, Ties, ends_behind, ties_with_least

MANY_RUNS = 12
"""From this many runs on, `ManyLanes` is faster than `FewLanes`."""


def insert_batch(times: Ints, earliest: Array, score: Score | None) -> Ints:
    """In each run, insert the jobs 0, 1, 2, ... in turn where the partial makespan is least.

    Args:
        times: (runs, jobs, machines). Each run's jobs stand in their order of insertion.
        earliest: (runs, jobs). Whether the job takes the first of the positions that still tie,
            or else the last.
        score: Of the positions of least makespan, only those of least score remain.

    Returns:
        The sequences, (runs, jobs), as indices into each run's rows of `times`.
    """
    runs, jobs, machines = times.shape
    dtype = integer_type(buffered_horizon(times))
    # Tails are the heads of the inverse instance, so each run takes a second lane for that.
    both_ways: Ints = np.concatenate([times, times[:, :, ::-1]]).astype(dtype)
    layout = ManyLanes if runs >= MANY_RUNS else FewLanes
    lanes = layout(2 * runs, jobs, machines, dtype)
    sequences: list[list[int]] = [[] for _ in range(runs)]
    for placed in range(jobs):
        job = both_ways[:runs, placed]
        ends = lanes.completion_times(placed)
        heads = ends[:runs]
        tails = ends[runs:, ::-1, ::-1]
        makespans = _makespans(job, heads, tails)
        least = makespans.min(axis=1)
        is_tied = makespans == least[:, None]
        if score and is_tied.sum() > runs:
            ties = _ties(is_tied, job, heads, tails, least, lanes.times[:runs, : placed + 2])
            is_tied[ties.run, ties.position] = _is_least_of_its_run(score.function(ties), ties.run)
        first = is_tied.argmax(axis=1)
        last = placed - is_tied[:, ::-1].argmax(axis=1)
        chosen = np.where(earliest[:, placed], first, last)
        # The inverse lanes hold the sequences backward, so there the position counts from the back.
        lanes.insert(placed, np.concatenate([chosen, placed - chosen]), both_ways[:, placed])
        for sequence, position in zip(sequences, chosen.tolist(), strict=True):
            sequence.insert(position, placed)
    return np.array(sequences)


def _makespans(job: Ints, heads: Ints, tails: Ints) -> Ints:
    """Return the makespan with each run's job at each position, (runs, positions).

    It is the greatest f[i] + tails[i], where f[i] = max(f[i-1], heads[i]) + job[i]. Less the job's
    own running total, f is a running maximum over the machines.

    Args:
        job: The job's times, (runs, machines).
        heads: (runs, positions, machines).
        tails: (runs, positions, machines).
    """
    through = job.cumsum(axis=1, dtype=job.dtype)
    finish = heads - np.asfortranarray(through - job)[:, None]
    for previous_machine, machine in pairwise(finish.T):
        np.maximum(previous_machine, machine, out=machine)
    finish += np.asfortranarray(through)[:, None]
    finish += tails
    makespans: Ints = finish.max(axis=2)
    return makespans


def _ties(is_tied: Array, job: Ints, heads: Ints, tails: Ints, least: Ints, padded: Ints) -> Ties:
    """Return what a score sees of the runs in which several positions tie.

    Args:
        is_tied: (runs, positions). Whether the position has its run's `least` makespan.
        job: The times of each run's job, (runs, machines).
        heads: (runs, positions, machines).
        tails: (runs, positions, machines).
        least: (runs,).
        padded: The times of each run's partial sequence, between two rows of zeros.
    """
    has_a_tie = is_tied.sum(axis=1) > 1
    run, position = np.nonzero(is_tied & has_a_tie[:, None])
    own_heads = heads[run, position]
    finish = ends_behind(own_heads, job[run])
    placed_times = padded[:, 1:-1]
    return Ties(
        job=job[run],
        heads=own_heads,
        finish=finish,
        tails=tails[run, position],
        successor=padded[run, position + 1],
        makespan=least[run],
        position=position,
        partial=placed_times,
        run=run,
        last_fronts=partial(last_fronts, placed_times, run, position, finish),
    )


def _is_least_of_its_run(scores: Array, run: Ints) -> Array:
    """Return a mask of the rows that have the least score of their run, whose rows are adjacent."""
    _, starts, counts = np.unique(run, return_index=True, return_counts=True)
    return ties_with_least(scores, np.minimum.reduceat(scores, starts).repeat(counts))
