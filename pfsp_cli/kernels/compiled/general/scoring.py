"""The costs of given sequences, and of one job at every position, on any packed problem.

These costs leave out what the jobs are late by at time 0, as all the general kernels' costs do.
"""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.best_insertion import direct_of, fill_costs_by_tails
from pfsp_cli.kernels.compiled.general.packed_jobs import append, job_cost
from pfsp_cli.kernels.compiled.general.packing import Packed, PackedPair
from pfsp_cli.kernels.compiled.general.replay import (
    Workspace,
    make_workspace,
    pad_positions,
    replay,
    update_heads,
)
from pfsp_cli.kernels.compiled.jit import by_type, helper_no_alloc, kernel
from pfsp_cli.kernels.compiled.memory import lanes_of
from pfsp_cli.kernels.problem_data import NO_JOB


@kernel
def sequence_costs(problem: Packed, sequences: Ints) -> Ints:
    """Return the cost of each row of `sequences`, which are whole or partial, as int64."""
    machines = problem.times.shape[1]
    costs = np.empty(len(sequences), np.int64)
    front = np.empty(machines, np.int64)
    for row in range(len(sequences)):
        for i in range(machines):
            front[i] = 0
        last = NO_JOB
        end = total = 0
        for job in sequences[row]:
            end = append(problem, front, last, job, front)
            total += job_cost(problem, job, end)
            last = job
        costs[row] = total if problem.is_sum else end
    return costs


@kernel
def insertion_costs(problem: Packed | PackedPair, sequence: Ints, job: int) -> Ints:
    """Return the cost with the job at each position of the sequence, from the front, as int64."""
    direct = direct_of(problem)
    work = make_workspace(direct)
    count = len(sequence) + 1
    for position in range(count):
        work.positions[position] = position
    update_heads(direct, sequence, 0, work)
    _fill_every_cost(problem, sequence, job, work, count, 0)
    costs = np.empty(count, np.int64)
    for position in range(count):
        costs[position] = work.costs[position]
    return costs


@helper_no_alloc
def _replay_to_the_end(
    problem: Packed, sequence: Ints, job: int, work: Workspace, count: int, valid_tails: int
) -> None:
    """Write the exact cost for each of the first `count` positions. No replay stops early."""
    pad_positions(work, count)
    for first in range(0, count, lanes_of(work.costs)):
        costs = replay(problem, sequence, job, work, first, np.iinfo(work.costs.dtype).max)
        simd.store(work.costs, first, costs)


_fill_every_cost = by_type({Packed: _replay_to_the_end, PackedPair: fill_costs_by_tails})
