"""What a tie-breaker's score sees when several insertion positions have the same cost."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pfsp_cli.arrays import Array, Ints

TOLERANCE = 1e-12
"""A floating-point score that is this close to the least one ties with it."""

# The compiled kernels know the built-in scores by these numbers.
NO_SCORE = 0
IDLE = 1
DONG = 2
FF = 3
LJP = 4

# The tie-breaker `ljp` weighs its two terms as 1 to 3.4, which in whole numbers is 5 to 17.
LJP_RANKS = 5
LJP_SPREAD = 17

LJP_GROWTH = 20
"""A score of the tie-breaker `ljp` is at most this number times m^4 times the makespan."""


@dataclass(frozen=True)
class Ties:
    """The positions that tie for one insertion. Each has a row, from the front to the back.

    Attributes:
        job: (rows, machines). The times of the job to insert.
        heads: (rows, machines). When the job before the position leaves each machine, or 0.
        finish: (rows, machines). When the inserted job would leave each machine.
        tails: (rows, machines). The time from the next job's start on each machine to the end of
            the partial sequence, or 0 at the back.
        successor: (rows, machines). The times of the job after the position, or 0 at the back.
        makespan: (rows,). The makespan of the partial sequence with the job at that position.
        position: (rows,). How many jobs come before the position.
        partial: (runs, placed, machines). The times of each run's partial sequence. Built-in
            scores see the ties of several runs at once.
        run: (rows,). The row's index into `partial`.
        last_fronts: A function that computes (rows, machines): when the last job of the partial
            sequence would leave each machine.
        jobs: The job indices of the partial sequence, and then the job to insert. It is None in a
            batch of runs, which a user's score is never part of.
    """

    job: Ints
    heads: Ints
    finish: Ints
    tails: Ints
    successor: Ints
    makespan: Ints
    position: Ints
    partial: Ints
    run: Ints
    last_fronts: Callable[[], Ints]
    jobs: Ints | None = None


@dataclass(frozen=True)
class Score:
    """A rule that ranks tied positions.

    Attributes:
        function: This returns a number for each row of the ties, and the least one wins.
        twin: The number of the compiled version that picks the same positions. Without one, the
            insertion runs on NumPy under either engine.
    """

    function: Callable[[Ties], Array]
    twin: int | None = None


def ties_with_least(scores: Array, least: Array) -> Array:
    """Return a mask of the scores that tie with `least`, within `TOLERANCE` if they are floats."""
    limit = least + TOLERANCE if scores.dtype.kind == "f" else least
    mask: Array = scores <= limit
    return mask


def ends_behind(fronts: Ints, job_times: Ints) -> Ints:
    """Return a job's completion times behind each front, in a buffered shop.

    C[i] = max(C[i-1], front[i]) + p[i]. Both arguments and the result are (rows, machines).
    """
    through = job_times.cumsum(axis=1, dtype=job_times.dtype)
    before = through - job_times
    ends: Ints = np.maximum.accumulate(fronts - before, axis=1) + through
    return ends
