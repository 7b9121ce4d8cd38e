"""Simulated annealing on a line whose jobs skip machines, as `planning/timing.py` defines that.

A job skips a machine on which its time is 0. A machine's next setup then depends on the last job
that used it, so there are no tails, and a move is evaluated by scheduling all behind it again.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.general.packed_jobs import job_cost
from pfsp_cli.kernels.compiled.general.packing import DATE, FAMILY, RELEASE, WEIGHT, Packed, pack
from pfsp_cli.kernels.compiled.general.recurrences import BUFFERED, NO_WAIT, next_front
from pfsp_cli.kernels.compiled.general.windows import random_window, rearrange
from pfsp_cli.kernels.compiled.jit import helper_no_alloc, inlined, kernel_no_alloc
from pfsp_cli.kernels.problem_data import ProblemData

NO_FAMILY = -1
COST, END, LATE_WEIGHT = range(3)
CURRENT, TRIAL = range(2)


class SkippingChain(NamedTuple):
    """One simulated annealing. The kernel changes the arrays in place.

    Each table is (2, jobs + 1, ...). It has the `CURRENT` sequence and a `TRIAL`, and row k holds
    what is true behind their first k jobs.

    Attributes:
        sequence: The current sequence.
        best_sequence: The sequence of least cost so far, and among those of earliest end.
        best: The `COST` of that sequence in the kernels' unit, and its `END`.
        fronts: When each machine is free.
        families: The family that each machine is set up for, or `NO_FAMILY`.
        totals: The `COST`, the latest `END`, and the `LATE_WEIGHT`.
        setup: Scratch space for one job's setups, (machines,).
        original: Scratch space for a window's jobs, (jobs,).
    """

    sequence: Ints
    best_sequence: Ints
    best: Ints
    fronts: Ints
    families: Ints
    totals: Ints
    setup: Ints
    original: Ints


def start(data: ProblemData, sequence: Ints) -> SkippingChain:
    """Return a chain that stands at the sequence."""
    fronts, families = np.zeros((2, 2, data.jobs + 1, data.machines), np.int64)
    fronts[:, 0] = data.first_front
    families[:, 0] = NO_FAMILY if data.last_family is None else data.last_family
    return SkippingChain(
        sequence=np.array(sequence, np.int64),
        best_sequence=np.array(sequence, np.int64),
        best=np.full(2, np.iinfo(np.int64).max),
        fronts=fronts,
        families=families,
        totals=np.zeros((2, data.jobs + 1, 3), np.int64),
        setup=np.zeros(data.machines, np.int64),
        original=np.zeros(data.jobs, np.int64),
    )


def advance(
    data: ProblemData,
    chain: SkippingChain,
    rng: np.random.Generator,
    count: int,
    temperature: float,
    fixed: int,
) -> None:
    """Try so many moves, of which none touches the first `fixed` jobs. Two must be left.

    A delay of `temperature` ticks to all late jobs is accepted with probability 1/e. While the cost
    is 0, as it always is under the makespan, that holds for a delay of the end.
    """
    _advance(pack(data), chain, rng, count, temperature, fixed, data.has_batches)


@kernel_no_alloc
def _advance(
    problem: Packed,
    chain: SkippingChain,
    rng: np.random.Generator,
    count: int,
    temperature: float,
    fixed: int,
    has_batches: bool,
) -> None:
    """Do the work of `advance`."""
    sequence, best, totals = chain.sequence, chain.best, chain.totals
    jobs = len(sequence)
    free = sequence[fixed:]
    _schedule_trial(problem, chain, 0, np.inf)
    _accept_trial(chain, 0)
    for _ in range(count):
        cost, end = totals[CURRENT, jobs, COST], totals[CURRENT, jobs, END]
        if cost < best[COST] or (cost == best[COST] and end < best[END]):
            best[COST] = cost
            best[END] = end
            for position in range(jobs):
                chain.best_sequence[position] = sequence[position]
        window = random_window(problem, free, int(rng.random() * (len(free) - 1)), has_batches, rng)
        if window.start == window.end:
            continue
        rearrange(free, window, chain.original)
        delay = -np.log(rng.random()) * temperature
        most_cost = cost + delay * totals[CURRENT, jobs, LATE_WEIGHT] / 2**problem.dropped_bits
        is_accepted = _schedule_trial(problem, chain, fixed + window.start, most_cost)
        if is_accepted and (cost > 0 or totals[TRIAL, jobs, END] <= end + delay):
            _accept_trial(chain, fixed + window.start)
        else:
            for position in range(window.start, window.end):
                free[position] = chain.original[position]


@helper_no_alloc
def _schedule_trial(problem: Packed, chain: SkippingChain, start: int, most_cost: float) -> bool:
    """Fill the trial's rows behind `start` jobs. Return false once its cost passes `most_cost`."""
    fronts, families, totals = chain.fronts[TRIAL], chain.families[TRIAL], chain.totals[TRIAL]
    _copy_row(chain, CURRENT, TRIAL, start)
    for k in range(start, len(chain.sequence)):
        job = chain.sequence[k]
        family = problem.job_data[job, FAMILY]
        for i in range(len(chain.setup)):
            before = families[k, i]
            is_used = problem.times[job, i] > 0
            is_changed = is_used and before != NO_FAMILY
            chain.setup[i] = problem.setups[before, family, i] if is_changed else 0
            families[k + 1, i] = family if is_used else before
        end = _append(problem, job, fronts[k], chain.setup, fronts[k + 1])
        late_weight = (end > problem.job_data[job, DATE]) * problem.job_data[job, WEIGHT]
        totals[k + 1, COST] = totals[k, COST] + job_cost(problem, job, end)
        totals[k + 1, END] = max(totals[k, END], end)
        totals[k + 1, LATE_WEIGHT] = totals[k, LATE_WEIGHT] + late_weight
        if totals[k + 1, COST] > most_cost:
            return False
    return True


@inlined
def _append(problem: Packed, job: int, free: Ints, setup: Ints, front: Ints) -> int:
    """Write the front behind the job, and return when its last operation ends."""
    times = problem.times[job]
    end = np.int64(problem.job_data[job, RELEASE])
    if problem.shop == BUFFERED:
        for i in range(len(times)):
            front[i] = free[i]
            if times[i]:
                end = max(end, free[i] + setup[i]) + times[i]
                front[i] = end
        return int(end)
    # Without buffers, a job starts on a machine as it leaves the one before.
    arrival = max(end, free[0] + setup[0])
    next_front(problem.shop, end, free, setup, times, front)
    for i in range(len(times)):
        if times[i]:
            end = front[i] if problem.shop == NO_WAIT else arrival + times[i]
        arrival = front[i]
    return int(end)


@helper_no_alloc
def _accept_trial(chain: SkippingChain, start: int) -> None:
    for k in range(start + 1, len(chain.sequence) + 1):
        _copy_row(chain, TRIAL, CURRENT, k)


@inlined
def _copy_row(chain: SkippingChain, source: int, target: int, k: int) -> None:
    for i in range(len(chain.setup)):
        chain.fronts[target, k, i] = chain.fronts[source, k, i]
        chain.families[target, k, i] = chain.families[source, k, i]
    for i in range(chain.totals.shape[2]):
        chain.totals[target, k, i] = chain.totals[source, k, i]
