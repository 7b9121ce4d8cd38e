"""The Numba engine: twins of the NumPy kernels, and the kernels of the searches."""

from collections.abc import Callable
from itertools import product

import numpy as np

from pfsp_cli.arrays import Array, Ints, integer_type
from pfsp_cli.kernels import all_pairs, insertion, lock_step
from pfsp_cli.kernels.compiled.general import best_insertion as general
from pfsp_cli.kernels.compiled.general.packing import COST_BITS, largest_number, pack_for_insertion
from pfsp_cli.kernels.compiled.memory import narrowed
from pfsp_cli.kernels.compiled.plain import accelerated_insertion as plain
from pfsp_cli.kernels.compiled.plain.profile_fitting import fit_from_each
from pfsp_cli.kernels.problem_data import ProblemData, buffered_horizon
from pfsp_cli.kernels.ties import IDLE, LJP, LJP_GROWTH, NO_SCORE, Score

SLICE_CELLS = 100_000_000
"""Insertions times jobs times machines in one call of a kernel, during which Ctrl-C waits."""


def insert_batch(
    times: Ints, earliest: Array, score: Score | None, stopped: Callable[[], bool] = lambda: False
) -> Ints:
    runs, jobs, machines = times.shape
    twin = _twin(score)
    # The compiled scores are floats, exact up to 53 bits.
    growth = LJP_GROWTH * machines**4 if twin == LJP else machines
    if twin is None or (score and buffered_horizon(times) * growth >= 2**53):
        return lock_step.insert_batch(times, earliest, score)
    times, sequences = narrowed(times), np.tile(np.arange(jobs), (runs, 1))
    step = 1 + SLICE_CELLS // (jobs * machines)
    for run, placed in product(range(runs), range(0, jobs, step)):
        if stopped():
            break
        plain.insert_from(times[run], sequences[run, : placed + step], placed, earliest[run], twin)
    return sequences


def insert_from(
    problem: ProblemData,
    order: Ints,
    placed: int,
    earliest: Array,
    score: Score | None,
    reach: int,
    stopped: Callable[[], bool] = lambda: False,
) -> Ints:
    twin, reach = _twin(score), min(reach, problem.jobs)
    if problem.is_plain and twin is not None and (placed, reach) == (0, problem.jobs):
        (places,) = insert_batch(problem.times[None, order], earliest[None, order], score, stopped)
        inserted: Ints = order[places]
        return inserted
    if (
        not problem.is_compiled
        or twin not in (NO_SCORE, IDLE)
        or largest_number(problem) >= 2**COST_BITS
    ):
        return insertion.insert_from(problem, order, placed, earliest, score, reach)
    sequence, idle = np.array(order, np.int64), twin == IDLE or None
    cells = (problem.jobs if problem.is_reversible else reach**2 // 8 + 1) * problem.machines
    step = 1 + SLICE_CELLS // cells
    for start in range(placed, len(order), step):
        if stopped():
            break
        general.insert_from(
            pack_for_insertion(problem), sequence[: start + step], start, earliest, idle, reach
        )
    return sequence


def _twin(score: Score | None) -> int | None:
    """A user's score has none."""
    return score.twin if score else NO_SCORE


def fit_profiles(times: Ints) -> tuple[Ints, Ints]:
    jobs, machines = times.shape
    dtype = integer_type(buffered_horizon(times) * machines)
    if dtype is object:
        return all_pairs.fit_profiles(times)
    times = np.array(times, dtype, order="C")
    sequences, ends = np.empty((jobs, jobs), np.int64), np.zeros_like(times)
    fit_from_each(times, sequences, ends)
    return sequences, ends
