"""The Numba engine: twins of the NumPy kernels, and the kernels of the searches."""

from collections.abc import Callable
from itertools import product

import numpy as np

from pfsp_cli.kernels import clock
from pfsp_cli.kernels.all_pairs import fit_profiles as numpy_fit_profiles
from pfsp_cli.kernels.compiled.plain.insertion import insert_from
from pfsp_cli.kernels.compiled.plain.profiles import fit_from_each
from pfsp_cli.kernels.compiled.plain.scores import DONG, FF, IDLE, LJP, NO_SCORE
from pfsp_cli.kernels.lock_step import insert_jobs as numpy_insert_jobs
from pfsp_cli.kernels.ties import LJP_GROWTH, Score, dong, ff, idle, ljp
from pfsp_cli.problem import Array, Ints
from pfsp_cli.problem.arrays import horizon, integer_type

SCORES: dict[Score | None, int] = {None: NO_SCORE, idle: IDLE, dong: DONG, ff: FF, ljp: LJP}
SLICE_CELLS = 100_000_000
"""Insertions times jobs times machines in one call of the kernel, during which Ctrl-C waits."""


def narrowed(times: Ints) -> Ints:
    """`times` in the smallest type that holds every makespan: the smaller, the more lanes."""
    largest = horizon(times)
    return np.array(times, np.int16 if largest < 2**15 - 1 else integer_type(largest), order="C")


def insert_jobs(
    times: Ints, earliest: Array, score: Score | None, stopped: Callable[[], bool] = lambda: False
) -> Ints:
    runs, jobs, machines = times.shape
    # A user's score is Python, and the compiled scores are floats, exact up to 53 bits.
    growth = LJP_GROWTH * machines**4 if score is ljp else machines
    if score not in SCORES or (score and horizon(times) * growth >= 2**53):
        return numpy_insert_jobs(times, earliest, score)
    times, sequences = narrowed(times), np.tile(np.arange(jobs), (runs, 1))
    with clock.paused():
        insert_from(times[0, :1], sequences[0, :1], 0, earliest[0], NO_SCORE)
    step = 1 + SLICE_CELLS // (jobs * machines)
    for run, placed in product(range(runs), range(0, jobs, step)):
        if stopped():
            break
        partial = sequences[run, : placed + step]
        insert_from(times[run], partial, placed, earliest[run], SCORES[score])
    return sequences


def fit_profiles(times: Ints) -> tuple[Ints, Ints]:
    jobs, machines = times.shape
    dtype = integer_type(horizon(times) * machines)
    if dtype is object:
        return numpy_fit_profiles(times)
    times = np.array(times, dtype, order="C")
    sequences, ends = np.empty((jobs, jobs), np.int64), np.zeros_like(times)
    with clock.paused():
        fit_from_each(times[:1], sequences[:1], ends[:1].copy())
    fit_from_each(times, sequences, ends)
    return sequences, ends
