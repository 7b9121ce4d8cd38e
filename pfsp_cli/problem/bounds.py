"""Values that no sequence can beat.

They are worked out for the buffered shop. The other shops only hold jobs up more.
"""

from fractions import Fraction
from itertools import accumulate

import numpy as np

from pfsp_cli.arrays import Ints

PAIRED_MACHINES = 20
"""The two-machine bound tries all pairs of this many machines, those of most load."""
WEIGHED_MACHINES = 3
"""Smith's rule sorts exact fractions, which is slow, so it runs on this many."""


def taillard_bound(times: Ints) -> int:
    """The longest job, or a machine's load with the least time before it and after it."""
    heads, tails = _heads_and_tails(times, np.zeros(len(times), np.int64))
    by_machine = heads.min(axis=0) + times.sum(axis=0) + tails.min(axis=0)
    return int(max(times.sum(axis=1).max(), by_machine.max()))


def makespan_bound(times: Ints, release: Ints, setup_time: Ints) -> int:
    """The best of the bounds by one job, one machine and two machines.

    setup_time: (machines,), what each machine spends on setups at the least
    """
    heads, tails = _heads_and_tails(times, release)
    by_job = (heads + times + tails).max()
    with_setups = heads.min(axis=0) + times.sum(axis=0) + setup_time + tails.min(axis=0)
    by_machine = max(
        _one_machine(heads, times, tails), _one_machine(tails, times, heads), with_setups.max()
    )
    return int(max(by_job, by_machine, _two_machines(heads, times, tails)))


def least_setup_time(setups: Ints, families: Ints) -> Ints:
    """By machine: every family but one is entered once, and each later job follows some job."""
    present, counts = np.unique(families, return_counts=True)
    table, own = setups[:, present[:, None], present], np.eye(len(present), dtype=bool)
    follow = table.min(axis=1)
    enter = table.min(axis=1, where=~own, initial=table.max())
    least: Ints = follow @ (counts - 1) + (enter.sum(axis=1) - enter.max(axis=1))
    return least


def sum_bound(times: Ints, release: Ints, dates: Ints, weights: Ints) -> int:
    """For the sum of each job's weight times how far it ends after its date."""
    heads, tails = _heads_and_tails(times, release)
    alone = (release + times.sum(axis=1) - dates).clip(0).astype(object)
    # The k-th job to end needs at least the k shortest times on each machine.
    shortest = np.sort(times, axis=0).cumsum(axis=0)
    kth_ends = (heads.min(axis=0) + shortest + tails.min(axis=0)).max(axis=1)
    in_turn = sum((kth_ends - np.sort(dates)).clip(0).tolist())
    by_rank = alone @ weights.astype(object) + int(weights.min()) * max(0, in_turn - alone.sum())
    counted = (weights > 0) & (dates < kth_ends[-1])
    by_machine = [
        _smith(
            times[counted, i], weights[counted], (heads[:, i].min() + tails[:, i] - dates)[counted]
        )
        for i in _most_loaded(times, WEIGHED_MACHINES)
    ]
    return int(max(by_rank, *by_machine))


def _heads_and_tails(times: Ints, release: Ints) -> tuple[Ints, Ints]:
    """When each job can reach each machine, and the time that it needs after it."""
    through = times.cumsum(axis=1)
    return release[:, None] + through - times, through[:, -1:] - through


def _most_loaded(times: Ints, count: int) -> Ints:
    return np.sort(np.argsort(-times.sum(axis=0), kind="stable")[:count])


def _one_machine(heads: Ints, times: Ints, tails: Ints) -> int:
    """The jobs that reach a machine after some time must all pass it then, and one must end."""
    latest_first = np.argsort(-heads, axis=0)
    heads, times, tails = (np.take_along_axis(x, latest_first, 0) for x in (heads, times, tails))
    return int((heads + times.cumsum(axis=0) + np.minimum.accumulate(tails)).max())


def _two_machines(heads: Ints, times: Ints, tails: Ints) -> int:
    """Johnson's rule on pairs of machines, with a job's time between them as a lag (Mitten)."""
    machines, best = _most_loaded(times, PAIRED_MACHINES), 0
    for k, first in enumerate(machines[:-1]):
        second = machines[k + 1 :]
        a, b = np.broadcast_arrays(times[:, first], times[:, second].T)
        lag = heads[:, second].T - heads[:, first] - a
        order = np.argsort(np.where(a < b, a + lag, np.iinfo(np.int64).max - b - lag), axis=1)
        a, b, lag = (np.take_along_axis(x, order, 1) for x in (a, b, lag))
        spans = (a.cumsum(axis=1) + lag + b[:, ::-1].cumsum(axis=1)[:, ::-1]).max(axis=1)
        best = max(best, int((heads[:, first].min() + spans + tails[:, second].min(axis=0)).max()))
    return best


def _smith(times: Ints, weights: Ints, offsets: Ints) -> int:
    """The least weighted sum of offset plus end on one machine: by rising time over weight."""
    jobs = zip(times.tolist(), weights.tolist(), offsets.tolist(), strict=True)
    ordered = sorted(jobs, key=lambda job: Fraction(job[0], job[1]))
    ends = accumulate(time for time, _, _ in ordered)
    return sum(
        weight * (offset + end) for (_, weight, offset), end in zip(ordered, ends, strict=True)
    )
