"""Appending a job of a packed problem to a front, and what that job then costs.

A front is a row in the sense of `machine_rows`: one front, or a vector of them.
"""

from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.general.packing import (
    DATE,
    FAMILY,
    JOB_FIELDS,
    RELEASE,
    WEIGHT,
    Packed,
)
from pfsp_cli.kernels.compiled.general.recurrences import next_front
from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.kernels.compiled.machine_rows import broadcast, get, later
from pfsp_cli.kernels.problem_data import NO_JOB


@inlined
def job_before(sequence: Ints, position: int) -> int:
    """Return `sequence[position - 1]`, or `NO_JOB` if the position is the front."""
    return sequence[np.uintp(position - 1)] if position else NO_JOB


@inlined
def job_after(sequence: Ints, position: int) -> int:
    """Return `sequence[position]`, or `NO_JOB` if the position is the back."""
    return sequence[np.uintp(position)] if position < len(sequence) else NO_JOB


@inlined
def setup_index(problem: Packed, last: int, job: int) -> Any:
    """Return the pair of families that indexes `problem.setups`. Either job may be `NO_JOB`."""
    return np.uintp(problem.job_data[last, FAMILY]), np.uintp(problem.job_data[job, FAMILY])


@inlined
def append(problem: Packed, free: Ints, last: int, job: int, front: Ints) -> Any:
    """Write into `front` the front when `job` follows `last`, which left `free`. Return its end.

    If the fronts are vectors, the same job is appended in every lane.
    """
    release = broadcast(front, problem.job_data[job, RELEASE])
    setup = problem.setups[setup_index(problem, last, job)]
    return next_front(problem.shop, release, free, setup, problem.times[np.uintp(job)], front)


@inlined
def first_setup_row(problem: Packed, last: int) -> int:
    """Return the row of a block at which the setups from `last` to the block's jobs begin.

    A block has a job in each lane. Its rows are the `JOB_FIELDS`, a time for each machine, and
    then, for each family that may come before, a setup for each machine.
    """
    return int(JOB_FIELDS + problem.times.shape[1] * (1 + problem.job_data[last, FAMILY]))


@inlined
def append_block(problem: Packed, free: Ints, last: int, block: Ints, front: Ints) -> Any:
    """Append each job of one of `problem.blocks` behind `last`, in its own lane of `front`.

    Returns:
        The vector of their ends.
    """
    times = block[JOB_FIELDS : JOB_FIELDS + problem.times.shape[1]]
    setup = block[first_setup_row(problem, last) :]
    return next_front(problem.shop, get(block, RELEASE), free, setup, times, front)


@inlined
def append_unless_moved(
    problem: Packed, free: Ints, neighbours: tuple[int, int, int], block: int, front: Ints
) -> None:
    """Append the middle one of three neighbouring jobs, in every lane but the one that moves it.

    The lane that moves the middle job must skip it, and so keeps its old front. The next call will
    add the setup from the middle job to the third in every lane, but this lane needs that from the
    first job to the third. So the difference between the two is added to its front now.
    """
    last, job, following = neighbours
    append(problem, free, last, job, front)
    lane = np.uintp(job - block * front.shape[1])  # For a job of an earlier block, this is huge.
    if lane < front.shape[1]:
        own_setup = problem.setups[setup_index(problem, last, following)]
        common_setup = problem.setups[setup_index(problem, job, following)]
        for i in range(len(front)):
            front[i, lane] = free[i, lane] + own_setup[i] - common_setup[i]


@inlined
def job_cost(problem: Packed, job: int, end: Any) -> Any:
    """Return what a job adds to a sum if it ends then: weight * max(0, end - date).

    `end` may be a vector. Under the makespan the weights are 0. Where the sum would not fit in 64
    bits, the result is scaled and rounded down, as `packing.py` explains.
    """
    excess = later(end - problem.job_data[job, DATE], 0)
    return (excess >> problem.dropped_bits) * problem.job_data[job, WEIGHT]
