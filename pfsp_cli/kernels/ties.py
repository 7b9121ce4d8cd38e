"""What a tie-breaker's score sees of the insertion positions that tie."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pfsp_cli.problem import Array, Ints

TOLERANCE = 1e-12
"""Floating-point scores this close to the least tie with it."""

LJP_GROWTH = 20
"""A score of `ljp` is at most this times m^4 times the makespan."""


@dataclass(frozen=True)
class Ties:
    """The positions that tie for one insertion, a row each, in rising order."""

    job: Ints
    """(rows, machines): the times of the job to insert."""
    heads: Ints
    """(rows, machines): when the job before the position leaves each machine; 0 at the front."""
    finish: Ints
    """(rows, machines): when the inserted job leaves each machine."""
    tails: Ints
    """(rows, machines): the time from the next job's start there to the end; 0 at the back."""
    successor: Ints
    """(rows, machines): the times of the job after the position; 0 at the back."""
    makespan: Ints
    """(rows,): the partial makespan with the job there."""
    position: Ints
    """(rows,): how many jobs come before the position."""
    partial: Ints
    """(runs, placed, machines): the times of each run's partial sequence."""
    run: Ints
    """(rows,): the row's index into `partial`."""
    last_fronts: Callable[[], Ints]
    """Works out (rows, machines): when the last job then leaves each machine."""
    jobs: Ints | None = None
    """The partial sequence and then the job to insert, where a run goes alone, as a user's does."""


Score: TypeAlias = Callable[[Ties], Array]


def least_scores(scores: Array, least: Array) -> Array:
    """Which of the scores tie with the least."""
    tied: Array = scores <= (least + TOLERANCE if scores.dtype.kind == "f" else least)
    return tied


def follow(ends: Ints, job: Ints) -> Ints:
    """The completion times of `job` behind a job that ends at `ends`; all (rows, machines)."""
    through = job.cumsum(axis=1, dtype=job.dtype)
    finish: Ints = np.maximum.accumulate(ends - (through - job), axis=1) + through
    return finish
