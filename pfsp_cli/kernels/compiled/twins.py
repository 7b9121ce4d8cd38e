"""The Numba engine: three functions that give the same results as their NumPy twins.

Each falls back on its twin where there is no compiled code for the shop, the objective or the
score, or where the numbers are too large to stay exact.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from pfsp_cli.arrays import Array, Ints, integer_type
from pfsp_cli.kernels import all_pairs, insertion, lock_step
from pfsp_cli.kernels.compiled.general import best_insertion
from pfsp_cli.kernels.compiled.general.packing import is_exact, pack_for_insertion
from pfsp_cli.kernels.compiled.memory import narrowed
from pfsp_cli.kernels.compiled.numba_internals import is_cached
from pfsp_cli.kernels.compiled.plain import accelerated_insertion, profile_fitting
from pfsp_cli.kernels.compiled.plain.tie_scores import RARE_SCORES
from pfsp_cli.kernels.problem_data import ProblemData, buffered_horizon
from pfsp_cli.kernels.ties import IDLE, LJP, LJP_GROWTH, NO_SCORE, Score

SLICE_CELLS = 100_000_000
"""One call of a kernel does about this many insertions x jobs x machines, while Ctrl-C waits."""
EXACT_FLOATS = 2**53
"""The compiled scores are floats, which hold whole numbers exactly up to this."""
REPLAYED_POSITIONS = 8
"""A replay covers half the reach on average, and at least four positions share it in a vector."""


def are_cached() -> bool:
    """Return whether NEH's insertions have been compiled before, for some kind of problem."""
    return is_cached(accelerated_insertion.insert_from) or is_cached(best_insertion.insert_from)


def insert_batch(
    times: Ints, earliest: Array, score: Score | None, stopped: Callable[[], bool]
) -> Ints:
    """Do NEH's insertions for several plain runs, as `kernels.lock_step.insert_batch` does.

    Once `stopped` returns true, the jobs that are left stay at the end in their given order.
    """
    runs, jobs, machines = times.shape
    twin = score.twin if score else NO_SCORE
    # A score is at most `growth` times the makespan, and must be exact as a float.
    growth = LJP_GROWTH * machines**4 if twin == LJP else machines
    if twin is None or (score and buffered_horizon(times) * growth >= EXACT_FLOATS):
        return lock_step.insert_batch(times, earliest, score)
    times = narrowed(times)
    # Numba leaves out a branch that tests an argument of None, but would compile it for False.
    is_rare = True if twin in RARE_SCORES else None
    sequences = np.tile(np.arange(jobs), (runs, 1))
    # Each call of the kernel inserts `step` jobs, so that `stopped` is asked between the calls.
    step = 1 + SLICE_CELLS // (jobs * machines)
    for run, placed in product(range(runs), range(0, jobs, step)):
        if stopped():
            break
        sequence = sequences[run, : placed + step]
        accelerated_insertion.insert_from(
            times[run], sequence, placed, earliest[run], twin, is_rare
        )
    return sequences


def insert_from(
    data: ProblemData,
    order: Ints,
    placed: int,
    earliest: Array,
    score: Score | None,
    reach: int,
    stopped: Callable[[], bool],
) -> Ints:
    """Insert `order[placed:]` into the jobs before them, as `kernels.insertion.insert_from` does.

    Once `stopped` returns true, the jobs that are left stay at the end in their given order.
    """
    twin = score.twin if score else NO_SCORE
    reach = min(reach, data.jobs)
    is_whole_neh = placed == 0 and reach == data.jobs
    if data.is_plain and twin is not None and is_whole_neh:
        (indices,) = insert_batch(data.times[None, order], earliest[None, order], score, stopped)
        inserted: Ints = order[indices]
        return inserted
    if not (data.is_compiled and twin in (NO_SCORE, IDLE) and is_exact(data)):
        return insertion.insert_from(data, order, placed, earliest, score, reach)

    sequence = np.array(order, np.int64)
    packed = pack_for_insertion(data)
    by_idle_time = True if twin == IDLE else None  # With None, that branch is not compiled.
    # Each call of the kernel inserts `step` jobs, so that `stopped` is asked between the calls.
    fronts_per_insertion = data.jobs if data.is_reversible else reach**2 // REPLAYED_POSITIONS + 1
    step = 1 + SLICE_CELLS // (fronts_per_insertion * data.machines)
    for start in range(placed, len(order), step):
        if stopped():
            break
        partial = sequence[: start + step]
        best_insertion.insert_from(packed, partial, start, earliest, by_idle_time, reach)
    return sequence


def fit_profiles(times: Ints) -> tuple[Ints, Ints]:
    """Run Profile Fitting from each first job, as `kernels.all_pairs.fit_profiles` does."""
    jobs, machines = times.shape
    dtype = integer_type(buffered_horizon(times) * machines)
    if dtype is object:
        return all_pairs.fit_profiles(times)
    times = np.array(times, dtype, order="C")
    sequences = np.empty((jobs, jobs), np.int64)
    last_fronts = np.zeros_like(times)
    profile_fitting.fit_from_each(times, sequences, last_fronts)
    return sequences, last_fronts
