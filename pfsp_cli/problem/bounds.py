"""Lower bounds: values that no sequence can beat.

They are worked out for the buffered shop, and hold in the others, which only hold jobs up more.
Here a job's head is the earliest time at which it can reach a machine, and its tail is its work
on the later machines. Both are (jobs, machines).
"""

from fractions import Fraction
from itertools import accumulate

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.problem_data import ProblemData

PAIRED_MACHINES = 20
"""The two-machine bound tries all pairs of machines, but only among this many busiest ones."""
SMITH_MACHINES = 3
"""Smith's rule sorts exact fractions, which is slow, so it runs on this many busiest machines."""


def taillard_bound(times: Ints) -> int:
    """Return Taillard's (1993) bound on the makespan of these times, (jobs, machines).

    It is the longest job, or a machine's load with the least head before it and tail after it.
    """
    heads, tails = _work_before_and_after(times)
    by_machine = heads.min(axis=0) + times.sum(axis=0) + tails.min(axis=0)
    return int(max(times.sum(axis=1).max(), by_machine.max()))


def makespan_bound(data: ProblemData) -> int:
    """Return the best of the bounds on the makespan from one job, one machine and two machines."""
    times = data.times
    heads, tails = _heads_and_tails(data)
    busy_times = times.sum(axis=0) + _least_setup_times(data)
    return int(
        max(
            (heads + times + tails).max(),
            (heads.min(axis=0) + busy_times + tails.min(axis=0)).max(),
            _one_machine_bound(heads, times, tails),
            _one_machine_bound(tails, times, heads),
            _two_machine_bound(heads, times, tails),
        )
    )


def sum_bound(data: ProblemData) -> int:
    """Return a bound on the sum over the jobs of weight * max(0, end - date).

    A job's excess is max(0, end - date): its flow time if the dates are releases, and its tardiness
    if they are due dates. Arrays of objects hold Python's integers, whose sums cannot overflow.
    """
    times, dates, weights = data.times, data.dates, data.weights
    heads, tails = _heads_and_tails(data)

    # No job ends sooner than if it ran alone.
    excess_alone = (heads[:, -1] + times[:, -1] - dates).clip(0).astype(object)
    # The k-th job to end needs at least the k shortest times on each machine. Pairing those ends
    # with the dates in rising order gives the least total excess. It is unknown which jobs bear
    # the part beyond `excess_alone`, so that part is counted at the least weight.
    shortest = np.sort(times, axis=0).cumsum(axis=0)
    kth_ends = (heads.min(axis=0) + shortest + tails.min(axis=0)).max(axis=1)
    excess_by_rank = sum((kth_ends - np.sort(dates)).clip(0).tolist())
    added_excess = max(0, excess_by_rank - excess_alone.sum())
    bound = excess_alone @ weights.astype(object) + int(weights.min()) * added_excess

    # The excess is at least end - date, whose weighted sum Smith's rule minimises on one machine.
    # Jobs that may well be early are left out, as they would only lower that sum.
    counted = (weights > 0) & (dates < kth_ends[-1])
    for i in _busiest_machines(times, SMITH_MACHINES):
        offsets = heads[:, i].min() + tails[:, i] - dates
        bound = max(bound, _smith_sum(times[counted, i], weights[counted], offsets[counted]))
    return int(bound)


def _heads_and_tails(data: ProblemData) -> tuple[Ints, Ints]:
    """Return each job's head and tail on each machine.

    A head is the job's own work on the earlier machines, plus its longest wait so far: for its
    release, or for a machine that is not yet free at the start of the plan.
    """
    before, after = _work_before_and_after(data.times)
    delays = np.maximum(data.arrivals[:, None], data.first_front - before)
    return before + np.maximum.accumulate(delays, axis=1), after


def _work_before_and_after(times: Ints) -> tuple[Ints, Ints]:
    through = times.cumsum(axis=1)
    return through - times, through[:, -1:] - through


def _busiest_machines(times: Ints, count: int) -> Ints:
    """Return the `count` machines of greatest load, in the order of the route."""
    return np.sort(np.argsort(-times.sum(axis=0), kind="stable")[:count])


def _least_setup_times(data: ProblemData) -> Ints | int:
    """Return the least time that each machine spends on setups.

    The first job of a family follows a job of another family, and each further job follows a job
    of any family. Each is counted at the shortest such setup. The family that opens the sequence
    follows none, so the longest of the setups into a family is dropped.
    """
    if data.setups is None or data.families is None:
        return 0
    present, counts = np.unique(data.families, return_counts=True)
    tables = data.setups[:, present[:, None], present]
    is_other_family = ~np.eye(len(present), dtype=bool)
    least_from_any = tables.min(axis=1)
    least_from_other = tables.min(axis=1, where=is_other_family, initial=tables.max())
    entries = least_from_other.sum(axis=1) - least_from_other.max(axis=1)
    least: Ints = least_from_any @ (counts - 1) + entries
    return least


def _one_machine_bound(heads: Ints, times: Ints, tails: Ints) -> int:
    """Return the best bound from one machine and the jobs whose head there is at least some h.

    Those jobs cannot all be done before h + their work on the machine + the least of their tails.
    """
    latest_first = np.argsort(-heads, axis=0)
    heads, times, tails = (np.take_along_axis(x, latest_first, 0) for x in (heads, times, tails))
    return int((heads + times.cumsum(axis=0) + np.minimum.accumulate(tails)).max())


def _two_machine_bound(heads: Ints, times: Ints, tails: Ints) -> int:
    """Return the greatest optimal makespan of a pair of machines, with its least head and tail.

    A job's work between the two is a time lag, for which Johnson's rule stays optimal (Mitten).
    """
    machines = _busiest_machines(times, PAIRED_MACHINES)
    bound = 0
    for k, first in enumerate(machines[:-1]):
        seconds = machines[k + 1 :]
        # These arrays have a row for each second machine and a column for each job.
        a, b = np.broadcast_arrays(times[:, first], times[:, seconds].T)
        lag = tails[:, first] - tails[:, seconds].T - b
        # The jobs with a < b come first, by rising a + lag, and the others by falling b + lag.
        johnson_keys = np.where(a < b, a + lag, np.iinfo(np.int64).max - b - lag)
        order = np.argsort(johnson_keys, axis=1)
        a, b, lag = (np.take_along_axis(x, order, 1) for x in (a, b, lag))
        work_after = b[:, ::-1].cumsum(axis=1)[:, ::-1]
        # The longest path runs along the first machine up to some job, and then along the second.
        makespans = (a.cumsum(axis=1) + lag + work_after).max(axis=1)
        totals = heads[:, first].min() + makespans + tails[:, seconds].min(axis=0)
        bound = max(bound, int(totals.max()))
    return bound


def _smith_sum(times: Ints, weights: Ints, offsets: Ints) -> int:
    """Return the least weighted sum of end + offset on one machine, by Smith's rule."""
    jobs = zip(times.tolist(), weights.tolist(), offsets.tolist(), strict=True)
    by_ratio = sorted(jobs, key=lambda job: Fraction(job[0], job[1]))
    ends = accumulate(time for time, _, _ in by_ratio)
    return sum(
        weight * (offset + end) for (_, weight, offset), end in zip(by_ratio, ends, strict=True)
    )
