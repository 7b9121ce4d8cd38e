"""NEH's insertions on the plain problem, with Taillard's heads and tails, many runs at once."""

from functools import partial
from itertools import pairwise

import numpy as np

from pfsp_cli.arrays import horizon, integer_type
from pfsp_cli.kernels.lanes import FewLanes, ManyLanes
from pfsp_cli.kernels.last_fronts import last_fronts
from pfsp_cli.kernels.ties import Score, Ties, follow, least_scores
from pfsp_cli.problem import Array, Ints

MANY_RUNS = 12
"""From this many runs on, sweeping diagonals beats a running maximum."""


def insert_jobs(times: Ints, earliest: Array, score: Score | None) -> Ints:
    """Insert jobs 0, 1, ... each where the partial makespan is least.

    Of the positions that tie, those of least `score` remain; of these a job takes the first where
    `earliest` is true, and else the last.

    times: (runs, jobs, machines); earliest, result: (runs, jobs)
    """
    runs, jobs, machines = times.shape
    dtype = integer_type(horizon(times))
    # Tails are the heads of the inverse instance, so each run takes a second lane.
    both: Ints = np.concatenate([times, times[:, :, ::-1]]).astype(dtype)
    lanes = (ManyLanes if runs >= MANY_RUNS else FewLanes)(2 * runs, jobs, machines, dtype)
    sequences: list[list[int]] = [[] for _ in range(runs)]
    for placed in range(jobs):
        job = both[:runs, placed]
        ends = lanes.ends(placed)
        heads, tails = ends[:runs], ends[runs:, ::-1, ::-1]
        makespans = _makespans(job, heads, tails)
        least = makespans.min(axis=1)
        tied = makespans == least[:, None]
        if score and tied.sum() > runs:
            run, position = np.nonzero(tied & (tied.sum(axis=1) > 1)[:, None])
            before, so_far = heads[run, position], lanes.times[:runs, 1 : placed + 1]
            finish = follow(before, job[run])
            ties = Ties(
                job=job[run],
                heads=before,
                finish=finish,
                tails=tails[run, position],
                successor=lanes.times[run, position + 1],
                makespan=least[run],
                position=position,
                partial=so_far,
                run=run,
                last_fronts=partial(last_fronts, so_far, run, position, finish),
            )
            tied[run, position] = _least_of_run(score(ties), run)
        first, last = tied.argmax(axis=1), placed - tied[:, ::-1].argmax(axis=1)
        chosen = np.where(earliest[:, placed], first, last)
        lanes.insert(placed, np.concatenate([chosen, placed - chosen]), both[:, placed])
        for sequence, place in zip(sequences, chosen.tolist(), strict=True):
            sequence.insert(place, placed)
    return np.array(sequences)


def _makespans(job: Ints, heads: Ints, tails: Ints) -> Ints:
    """The makespan with `job` at each position.

    It is the greatest f[i] + tails[i], where f[i] = max(f[i-1], heads[i]) + job[i]. Less the
    job's own running total, f is a running maximum over the machines.

    job: (runs, machines); heads, tails: (runs, positions, machines); result: (runs, positions)
    """
    through = job.cumsum(axis=1, dtype=job.dtype)
    finish = heads - np.asfortranarray(through - job)[:, None]
    for before, machine in pairwise(finish.T):
        np.maximum(before, machine, out=machine)
    finish += np.asfortranarray(through)[:, None]
    finish += tails
    makespans: Ints = finish.max(axis=2)
    return makespans


def _least_of_run(scores: Array, run: Ints) -> Array:
    """Which rows have the least score of their run. A run's rows are adjacent."""
    _, starts, counts = np.unique(run, return_index=True, return_counts=True)
    return least_scores(scores, np.minimum.reduceat(scores, starts).repeat(counts))
