"""Scores for insertion positions that tie on the makespan. The least score wins."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from pfsp_cli.problem import Array, Ints, completion_times
from pfsp_cli.problem.arrays import widened

TOLERANCE = 1e-12
"""Floating-point scores this close to the least tie with it."""

REPLAY_CELLS = 1_000_000
LJP_GROWTH = 20
"""A score of `ljp` is at most this times m^4 times the makespan."""


@dataclass(frozen=True)
class Ties:
    """The positions that tie for one insertion, a row each, in rising order."""

    job: Ints
    """(rows, machines): the times of the job to insert."""
    heads: Ints
    """(rows, machines): when the job before the position leaves each machine; 0 at the front."""
    tails: Ints
    """(rows, machines): the time from the next job's start there to the end; 0 at the back."""
    successor: Ints
    """(rows, machines): the times of the job after the position; 0 at the back."""
    makespan: Ints
    """(rows,): the partial makespan that the positions tie on."""
    position: Ints
    """(rows,): how many jobs come before the position."""
    partial: Ints
    """(runs, placed, machines): the times of each run's partial sequence."""
    run: Ints
    """(rows,): the row's index into `partial`."""

    @property
    def finish(self) -> Ints:
        """(rows, machines): when the inserted job leaves each machine."""
        return _follow(self.heads, self.job)


Score: TypeAlias = Callable[[Ties], Array]


def idle(ties: Ties) -> Array:
    """Least idle time (Companys and Ribas).

    Counted from time 0, that is the least sum over machines of the last job's completion time.
    """
    machines = ties.job.shape[1]
    runs, run = np.unique(ties.run, return_inverse=True)
    skipped = int(ties.position.min())
    rest, position = ties.partial[runs, skipped:], ties.position - skipped
    last_ends = _replay if 4 * len(run) < machines * len(runs) else _through_cut_shops
    return _row_sums(last_ends(rest, run, position, ties.finish))


def dong(ties: Ties) -> Array:
    """Most even use of the room on the machines (Dong, Huang and Chen)."""
    first, last = ties.position == 0, ties.position == ties.partial.shape[1]
    low = np.where(first[:, None], ties.finish - ties.job, ties.heads)
    own_tails = ties.job.sum(axis=1, keepdims=True) - ties.job.cumsum(axis=1)
    high = ties.makespan[:, None] - np.where(last[:, None], own_tails, ties.tails)
    use = ties.job / np.maximum(1, high - low)
    # cumsum adds from left to right on every processor, as the compiled twin does; sum does not.
    mean = use.cumsum(axis=1)[:, -1:] / use.shape[1]
    squares: Array = np.square(use - mean).cumsum(axis=1)
    return squares[:, -1]


def ff(ties: Ties) -> Array:
    """Least delay to the next job (Fernandez-Viagas and Framinan)."""
    delay = _follow(ties.finish, ties.successor) - _follow(ties.heads, ties.successor)
    return _row_sums(delay[:, 1:])


def ljp(ties: Ties) -> Array:
    """Earliest ends on the machines of least slack, and even slack (Liu, Jin and Price).

    The rule is a series of duels, each between the position that holds the title and the next, so
    the score only tells the last winner from the rest.
    """
    scores, finish = np.ones(len(ties.run), np.int64), ties.finish
    for run in np.unique(ties.run):
        rows = np.flatnonzero(ties.run == run)
        held, front = rows[0], finish[rows[0]]
        for before, row in pairwise(rows):
            between = ties.partial[run, ties.position[before] : ties.position[row]]
            front = completion_times(np.vstack([np.diff(front, prepend=0), between]))[-1]
            if _wins_duel(finish[row], front, ties.tails[row]):
                held, front = row, finish[row]
        scores[held] = 0
    return scores


def _wins_duel(challenger: Ints, holder: Ints, tails: Ints) -> bool:
    """Each is a front behind the same jobs. The scores are times 5 m^2, which makes them whole."""
    machines = len(tails)
    fronts, paths = (
        widened(np.array([challenger, holder]) + more, LJP_GROWTH * machines**4)
        for more in (0, tails)
    )
    # The slack is the makespan less the path through a machine, so it falls as the path rises.
    by_slack = np.lexsort((-np.arange(machines), paths[0]))
    weighted = fronts[:, by_slack] @ np.arange(machines)
    uneven = np.abs(machines * paths - paths.sum(axis=1, keepdims=True)).sum(axis=1)
    scores = 5 * machines**2 * weighted + 17 * uneven
    return bool(scores[0] < scores[1])


def _follow(ends: Ints, job: Ints) -> Ints:
    """The completion times of `job` behind a job that ends at `ends`; all (rows, machines)."""
    through = job.cumsum(axis=1, dtype=job.dtype)
    finish: Ints = np.maximum.accumulate(ends - (through - job), axis=1) + through
    return finish


def _row_sums(values: Ints) -> Array:
    sums: Array = widened(values, values.shape[1]).sum(axis=1)
    return sums


def _replay(rest: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """The last job's completion times, by running the jobs behind each row's position.

    O(k m) a row, so it suits few ties. The jobs before the position get zero times, which delay
    nothing, and a made-up first job ends at `finish`.

    rest: (runs, k, machines); run, position: (rows,); finish, result: (rows, machines)
    """
    _, jobs, machines = rest.shape
    last = np.empty_like(finish)
    step = max(1, REPLAY_CELLS // (jobs * machines))
    for start in range(0, len(run), step):
        rows = slice(start, start + step)
        times = np.empty((machines, len(run[rows]), jobs + 1), rest.dtype).transpose(1, 2, 0)
        times[:, 0] = np.diff(finish[rows], prepend=0)
        behind = np.arange(jobs) >= position[rows, None]
        np.multiply(rest[run[rows]], behind[:, :, None], out=times[:, 1:])
        last[rows] = completion_times(times)[:, -1]
    return last


def _through_cut_shops(rest: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """As `_replay`, in O(k m^2) a run however many positions tie.

    The last completion on machine c is the makespan of the shop cut after c: the greatest
    finish[i] + tails_c[i] over i <= c. The tails of all cuts are computed together, from the back.
    """
    runs, jobs, machines = rest.shape
    times = np.zeros((machines, runs, jobs + 1), rest.dtype)
    times[:, :, 1:] = rest.transpose(2, 0, 1)[:, :, ::-1]
    load = times.cumsum(axis=2, dtype=rest.dtype)
    tails, last = np.zeros_like(times), np.zeros_like(finish.T, order="C")
    rows = run * (jobs + 1) + jobs - position
    for i in reversed(range(machines)):
        cuts = tails[i:]
        cuts += times[i] - load[i]
        np.maximum.accumulate(cuts, axis=2, out=cuts)
        cuts += load[i]
        at_rows = cuts.reshape(len(cuts), -1).take(rows, axis=1)
        np.maximum(last[i:], at_rows + finish[:, i], out=last[i:])
    return last.T
