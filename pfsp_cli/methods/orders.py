"""Step 1 of NEH: the order in which the jobs are inserted.

An order takes `times` (jobs, machines) or the problem, and gives job indices. Every sort is stable.
"""

import numpy as np

from pfsp_cli.arrays import Ints, widened
from pfsp_cli.kernels.all_pairs import longest_waits
from pfsp_cli.methods.indices import (
    falling,
    johnson_keys,
    mean_plus_deviation,
    skew,
    skewness,
    slopes,
)
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import NUMPY, Engine
from pfsp_cli.toolkit.method import Order
from pfsp_cli.toolkit.needs import Need, cubic


def lpt(times: Ints) -> Ints:
    """Longest total time first (Nawaz, Enscore and Ham)."""
    return falling(times.sum(axis=1))


LPT = Order("lpt", lpt)


def spt(times: Ints) -> Ints:
    """Shortest total time first."""
    return np.argsort(times.sum(axis=1), kind="stable")


SPT = Order("spt", spt)


def edd(problem: Problem) -> Ints:
    """Earliest due date first."""
    assert problem.instance.due is not None
    return np.argsort(problem.instance.due, kind="stable")


def _has_due_dates(problem: Problem) -> bool:
    return problem.instance.due is not None


EDD = Order("edd", edd, (Need(_has_due_dates, "needs due dates; name their column with --due"),))


def trapezium(times: Ints) -> Ints:
    """Johnson's rule on the slope sums S1 and S2 (Companys)."""
    s1, s2 = slopes(times)
    return np.lexsort((times[:, 0], s1 - s2, *johnson_keys(s1, s2)))


TR = Order("tr", trapezium)


def lpt_trapezium(times: Ints) -> Ints:
    """Longest total time first, with ties in trapezium order."""
    jobs = trapezium(times)
    return jobs[lpt(times[jobs])]


LPT_TR = Order("lpt-tr", lpt_trapezium)


def nagano_moccellin(times: Ints) -> Ints:
    """Longest total less worst wait first (Nagano and Moccellin)."""
    jobs = trapezium(times)
    return jobs[falling(times[jobs].sum(axis=1) - longest_waits(times[jobs]))]


NM = Order("nm", nagano_moccellin)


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


MM = Order("mm", minmax)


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


def _fitting_seconds(problem: Problem) -> float:
    return 6e-10 * problem.jobs**3 * problem.machines


PF = Order("pf", profile_fitting, (cubic(),), _fitting_seconds)


def average_deviation(times: Ints) -> Ints:
    """Greatest mean plus standard deviation first (Dong, Huang and Chen)."""
    return falling(mean_plus_deviation(times))


AVGDEV = Order("avgdev", average_deviation)


def ljp(times: Ints) -> Ints:
    """Greatest mean plus standard deviation plus skewness first (Liu, Jin and Price)."""
    return falling(mean_plus_deviation(times) + np.abs(skewness(times)))


LJP = Order("ljp", ljp)


def kk1(times: Ints) -> Ints:
    """Greatest weighted total first (Kalczynski and Kamburowski 2008)."""
    machines = times.shape[1]
    totals = widened(times.sum(axis=1), machines**2)
    return falling(totals * ((machines - 1) * (machines - 2) // 2) + np.minimum(*slopes(times)))


KK1 = Order("kk1", kk1)


def kk2(times: Ints) -> Ints:
    """Greatest total less skew first (Kalczynski and Kamburowski 2009)."""
    return falling(times.sum(axis=1) - np.abs(skew(times)))


KK2 = Order("kk2", kk2)
