"""The tie-breakers, by which NEH chooses among positions of equal cost.

A side takes `times`, as (jobs, machines), and says for each job whether it takes the first of the
tied positions, or else the last. A score takes the `Ties` and gives a number for each position; it
comes before the side, and the least wins. The scores' compiled twins are in
`kernels/compiled/plain/tie_scores.py`.
"""

from itertools import pairwise

import numpy as np

from pfsp_cli.arrays import Array, Ints, widened
from pfsp_cli.kernels import ties as twins
from pfsp_cli.kernels.evaluation import completion_times
from pfsp_cli.kernels.ties import LJP_GROWTH, LJP_RANKS, LJP_SPREAD, Score, Ties, ends_behind
from pfsp_cli.methods.indices import skew, slopes
from pfsp_cli.toolkit.needs import plain_problem
from pfsp_cli.toolkit.quick_methods import TieBreaker
from pfsp_cli.toolkit.working import Wording

PLAIN_ONLY = (plain_problem(instead="idle, or a side such as first"),)
BY_SLOPES = "the first if the job has S1 <= S2, and else the last"


def first(times: Ints) -> Array:
    """Send every job to the first tied position."""
    return np.ones(len(times), bool)


FIRST = TieBreaker(name="first", summary="The first position", side=first)


def last(times: Ints) -> Array:
    """Send every job to the last tied position."""
    return np.zeros(len(times), bool)


LAST = TieBreaker(name="last", summary="The last position", side=last, wording=Wording("the last"))


def ends(times: Ints) -> Array:
    """Send a job to the first tied position, unless its first time is longer than its last."""
    return times[:, 0] <= times[:, -1]


ENDS = TieBreaker(
    name="ends",
    summary="First, unless the job's first operation is longer than its last",
    side=ends,
    wording=Wording("the first unless the job's first time is longer than its last"),
)


def kk1(times: Ints) -> Array:
    """Send a job to the first tied position if S1 <= S2 (Kalczynski and Kamburowski 2008)."""
    s1, s2 = slopes(times)
    return s1 <= s2


KK1 = TieBreaker(
    name="kk1",
    summary="First, unless the job's work comes early (Kalczynski and Kamburowski 2008)",
    side=kk1,
    wording=Wording(BY_SLOPES),
)


def kk2(times: Ints) -> Array:
    """Send a job to the first tied position if its skew <= 0 (Kalczynski and Kamburowski 2009)."""
    return skew(times) <= 0


KK2 = TieBreaker(
    name="kk2",
    summary="First, unless the job's skew is positive (Kalczynski and Kamburowski 2009)",
    side=kk2,
    wording=Wording("the first unless the job's skew is positive"),
)


def idle(ties: Ties) -> Array:
    """Score each position by the machines' idle time (Companys and Ribas).

    Counted from time 0, that is the sum of the front behind the last job, less a constant.
    """
    return _row_sums(ties.last_fronts())


IDLE = TieBreaker(
    name="idle",
    summary="Least idle time (Companys and Ribas)",
    side=kk1,
    score=Score(idle, twins.IDLE),
    wording=Wording(
        BY_SLOPES,
        score="sum of ends",
        least_score="the least sum of the machines' last ends, and so the least idle time",
        score_time_power=1,
    ),
    key=("kk1", "idle"),
)


def dong(ties: Ties) -> Array:
    """Score each position by how unevenly the job uses the machines (Dong, Huang and Chen 2008).

    A machine's use is the job's time over the gap that the other jobs leave for it there. The score
    is the sum of the squared deviations of the uses from their mean.
    """
    is_first = ties.position == 0
    is_last = ties.position == ties.partial.shape[1]
    gap_starts = np.where(is_first[:, None], ties.finish - ties.job, ties.heads)
    own_tails = ties.job.sum(axis=1, keepdims=True) - ties.job.cumsum(axis=1)
    gap_ends = ties.makespan[:, None] - np.where(is_last[:, None], own_tails, ties.tails)
    use = ties.job / np.maximum(1, gap_ends - gap_starts)
    # cumsum adds from left to right on every processor, as the compiled twin does; sum does not.
    mean = use.cumsum(axis=1)[:, -1:] / use.shape[1]
    squares: Array = np.square(use - mean).cumsum(axis=1)
    return squares[:, -1]


DONG = TieBreaker(
    name="dong",
    summary="Most even use of the gaps on the machines (Dong, Huang and Chen)",
    side=first,
    score=Score(dong, twins.DONG),
    wording=Wording(
        score="unevenness", least_score="the most even use of the gaps on the machines"
    ),
    key=("first", "dong"),
    needs=PLAIN_ONLY,
)


def ff(ties: Ties) -> Array:
    """Score each position by the delay to the next job (Fernandez-Viagas and Framinan 2014).

    The delay is summed over all machines but the first.
    """
    delays = ends_behind(ties.finish, ties.successor) - ends_behind(ties.heads, ties.successor)
    return _row_sums(delays[:, 1:])


FF = TieBreaker(
    name="ff",
    summary="Least delay to the next job (Fernandez-Viagas and Framinan)",
    side=first,
    score=Score(ff, twins.FF),
    wording=Wording(
        score="delay", least_score="the least delay to the next job", score_time_power=1
    ),
    key=("first", "ff"),
    needs=PLAIN_ONLY,
)


def ljp(ties: Ties) -> Array:
    """Score each run's winning position 0, and the others 1 (Liu, Jin and Price 2017).

    The rule is a series of duels. The first tied position holds the title, and each later one
    challenges the holder, on the jobs before the challenger's position.
    """
    scores = np.ones(len(ties.run), np.int64)
    for run in np.unique(ties.run):
        rows = np.flatnonzero(ties.run == run)
        holder = rows[0]
        front = ties.finish[holder]
        for previous, row in pairwise(rows):
            jobs_between = ties.partial[run, ties.position[previous] : ties.position[row]]
            # A first job whose times are the steps of a front leaves exactly that front.
            front_as_job = np.diff(front, prepend=0)
            front = completion_times(np.vstack([front_as_job, jobs_between]))[-1]
            if _wins_duel(ties.finish[row], front, ties.tails[row]):
                holder = row
                front = ties.finish[row]
        scores[holder] = 0
    return scores


LJP = TieBreaker(
    name="ljp",
    summary="Earliest ends on the machines of least slack, and even slack (Liu, Jin and Price)",
    side=first,
    score=Score(ljp, twins.LJP),
    wording=Wording(score="beaten", least_score="no defeat in a duel"),
    key=("first", "ljp"),
    needs=PLAIN_ONLY,
)


def _wins_duel(challenger: Ints, holder: Ints, tails: Ints) -> bool:
    """Return whether the challenger's front scores less than the holder's, behind the same jobs.

    A front scores its times weighted by the machines' ranks in slack, plus 3.4 times the mean
    absolute deviation of its slack. Both scores are multiplied by 5 m^2, which makes them whole.
    """
    machines = len(tails)
    growth = LJP_GROWTH * machines**4
    fronts = widened(np.array([challenger, holder]), growth)
    paths = widened(np.array([challenger, holder]) + tails, growth)
    # The slack is the makespan less the path through a machine, so it falls as the path rises.
    by_slack = np.lexsort((-np.arange(machines), paths[0]))
    weighted = fronts[:, by_slack] @ np.arange(machines)
    spread = np.abs(machines * paths - paths.sum(axis=1, keepdims=True)).sum(axis=1)
    scores = LJP_RANKS * machines**2 * weighted + LJP_SPREAD * spread
    return bool(scores[0] < scores[1])


def _row_sums(values: Ints) -> Array:
    """Return the sum of each row, in a type in which it cannot overflow."""
    sums: Array = widened(values, values.shape[1]).sum(axis=1)
    return sums
