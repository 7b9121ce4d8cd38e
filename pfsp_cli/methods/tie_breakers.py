"""What NEH does where positions tie.

A side says, for each job, whether it takes the first of them or else the last. A score comes before
the side, and the least wins. The compiled engine has a twin of the same name for each score here.
"""

from itertools import pairwise

import numpy as np

from pfsp_cli.arrays import Array, Ints, widened
from pfsp_cli.kernels import ties as twins
from pfsp_cli.kernels.evaluation import completion_times
from pfsp_cli.kernels.ties import LJP_GROWTH, Score, Ties, ends_behind
from pfsp_cli.methods.indices import skew, slopes
from pfsp_cli.toolkit import needs
from pfsp_cli.toolkit.method import TieBreaker

PLAIN_ONLY = (needs.plain("idle, or a side such as first"),)


def first(times: Ints) -> Array:
    """The first position."""
    return np.ones(len(times), bool)


FIRST = TieBreaker("first", first)


def last(times: Ints) -> Array:
    """The last position."""
    return np.zeros(len(times), bool)


LAST = TieBreaker("last", last)


def ends(times: Ints) -> Array:
    """First, unless the job's first operation is longer than its last."""
    return times[:, 0] <= times[:, -1]


ENDS = TieBreaker("ends", ends)


def kk1(times: Ints) -> Array:
    """First if S1 <= S2 (Kalczynski and Kamburowski 2008)."""
    s1, s2 = slopes(times)
    return s1 <= s2


KK1 = TieBreaker("kk1", kk1)


def kk2(times: Ints) -> Array:
    """First if U <= 0 (Kalczynski and Kamburowski 2009)."""
    return skew(times) <= 0


KK2 = TieBreaker("kk2", kk2)


def idle(ties: Ties) -> Array:
    """Least idle time (Companys and Ribas).

    Counted from time 0, that is the least sum of the front behind the last job.
    """
    return _row_sums(ties.last_fronts())


IDLE = TieBreaker("idle", kk1, Score(idle, twins.IDLE))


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


DONG = TieBreaker("dong", first, Score(dong, twins.DONG), PLAIN_ONLY)


def ff(ties: Ties) -> Array:
    """Least delay to the next job (Fernandez-Viagas and Framinan)."""
    delay = ends_behind(ties.finish, ties.successor) - ends_behind(ties.heads, ties.successor)
    return _row_sums(delay[:, 1:])


FF = TieBreaker("ff", first, Score(ff, twins.FF), PLAIN_ONLY)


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


LJP = TieBreaker("ljp", first, Score(ljp, twins.LJP), PLAIN_ONLY)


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


def _row_sums(values: Ints) -> Array:
    sums: Array = widened(values, values.shape[1]).sum(axis=1)
    return sums
