"""Step 1 of NEH: the order in which the jobs are inserted.

An order takes `times` (jobs, machines) and gives job indices. Every sort is stable.
"""

import numpy as np

from pfsp_cli.kernels.all_pairs import longest_waits
from pfsp_cli.kernels.engine import NUMPY, Engine
from pfsp_cli.methods.indices import (
    falling,
    johnson_keys,
    mean_plus_deviation,
    skew,
    skewness,
    slopes,
)
from pfsp_cli.problem import Ints
from pfsp_cli.problem.arrays import widened


def lpt(times: Ints) -> Ints:
    """Longest total time first (Nawaz, Enscore and Ham)."""
    return falling(times.sum(axis=1))


def trapezium(times: Ints) -> Ints:
    """Johnson's rule on the slope sums S1 and S2 (Companys)."""
    s1, s2 = slopes(times)
    return np.lexsort((times[:, 0], s1 - s2, *johnson_keys(s1, s2)))


def lpt_trapezium(times: Ints) -> Ints:
    """Longest total time first, with ties in trapezium order."""
    jobs = trapezium(times)
    return jobs[lpt(times[jobs])]


def nagano_moccellin(times: Ints) -> Ints:
    """Longest total less worst wait first (Nagano and Moccellin)."""
    jobs = trapezium(times)
    return jobs[falling(times[jobs].sum(axis=1) - longest_waits(times[jobs]))]


def minmax(times: Ints) -> Ints:
    """Short ends, and between them each job the best fit to the last (Ronconi)."""
    jobs = trapezium(times)
    if len(jobs) == 1:
        return jobs
    times = widened(times[jobs], 7 * times.shape[1])
    totals = times.sum(axis=1)
    first = np.lexsort((totals, times[:, 0]))[0]
    last = next(job for job in np.lexsort((-totals, times[:, -1])) if job != first)
    order, left = [first], np.delete(np.arange(len(jobs)), [first, last])
    while len(left):
        misfit = np.abs(times[left, :-1] - times[order[-1], 1:]).sum(axis=1)
        best = np.argmin(3 * misfit + totals[left])
        order.append(left[best])
        left = np.delete(left, best)
    return jobs[[*order, last]]


def profile_fitting(times: Ints, engine: Engine = NUMPY) -> Ints:
    """Least added idle time, from the best first job (McCormick et al.)."""
    starts = trapezium(times)
    jobs = starts[lpt(times[starts])]
    sequences, ends = engine.fit_profiles(times[jobs])
    # Idle time is the last ends less the first job's, less the work of all the other jobs.
    own = widened(times[jobs], 2 * times.size)
    idle = (ends - own.cumsum(axis=1) + own).sum(axis=1)
    best = np.lexsort((np.argsort(starts)[jobs], ends[:, -1], idle))[0]
    order: Ints = jobs[sequences[best]]
    return order


def average_deviation(times: Ints) -> Ints:
    """Greatest mean plus standard deviation first (Dong, Huang and Chen)."""
    return falling(mean_plus_deviation(times))


def ljp(times: Ints) -> Ints:
    """Greatest mean plus standard deviation plus skewness first (Liu, Jin and Price)."""
    return falling(mean_plus_deviation(times) + np.abs(skewness(times)))


def kk1(times: Ints) -> Ints:
    """Greatest weighted total first (Kalczynski and Kamburowski 2008)."""
    machines = times.shape[1]
    totals = widened(times.sum(axis=1), machines**2)
    return falling(totals * ((machines - 1) * (machines - 2) // 2) + np.minimum(*slopes(times)))


def kk2(times: Ints) -> Ints:
    """Greatest total less skew first (Kalczynski and Kamburowski 2009)."""
    return falling(times.sum(axis=1) - np.abs(skew(times)))
