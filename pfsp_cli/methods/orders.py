"""The initial orders, in which NEH inserts the jobs.

Each function returns the job indices in order. Most take only `times`, as (jobs, machines). Every
sort is stable, so the remaining ties go by job number unless a function says otherwise.
"""

import numpy as np

from pfsp_cli.arrays import Ints, widened
from pfsp_cli.methods import indices
from pfsp_cli.methods.indices import by_falling, johnson_keys, slopes
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.needs import Need, few_jobs
from pfsp_cli.toolkit.quick_methods import Order, on_times
from pfsp_cli.toolkit.working import JobFigures, key_on_times, sum_of

MISFIT_WEIGHT = 3
"""MinMax weighs a job's misfit by 0.75 and its total by 0.25. Times 4, both are whole."""
FITTING_SECONDS_PER_CELL = 6e-10
"""On NumPy, Profile Fitting takes about this long for each of its n^3 m steps."""


def total_time(problem: Problem) -> JobFigures:
    """Return each job's total time, for the working."""
    return JobFigures("total", indices.totals(problem.times), arithmetic=sum_of(slice(None)))


def _s1(problem: Problem) -> JobFigures:
    return JobFigures("S1", slopes(problem.times)[0])


def _s2(problem: Problem) -> JobFigures:
    return JobFigures("S2", slopes(problem.times)[1])


def lpt(times: Ints) -> Ints:
    """Return the jobs with the longest total time first (Nawaz, Enscore and Ham 1983)."""
    return by_falling(indices.totals(times))


LPT = Order(
    name="lpt",
    summary="Longest total time first (Nawaz, Enscore and Ham)",
    function=on_times(lpt),
    sort_keys=(total_time,),
)


def spt(times: Ints) -> Ints:
    """Return the jobs with the shortest total time first."""
    return np.argsort(indices.totals(times), kind="stable")


SPT = Order(
    name="spt", summary="Shortest total time first", function=on_times(spt), sort_keys=(total_time,)
)


def edd(problem: Problem, engine: Engine) -> Ints:
    """Return the jobs with the earliest due date first. Those without one come last."""
    return np.argsort(due_dates(problem).values, kind="stable")


def due_dates(problem: Problem) -> JobFigures:
    """Return the due dates of a problem that has them, for the working."""
    assert problem.instance.due is not None
    return JobFigures("due", problem.instance.due)


def _has_due_dates(problem: Problem) -> bool:
    return problem.instance.due is not None


EDD = Order(
    name="edd",
    summary="Earliest due date first",
    function=edd,
    sort_keys=(due_dates,),
    needs=(Need(_has_due_dates, "needs due dates; name their column with --due"),),
)


def trapezium(times: Ints) -> Ints:
    """Return the jobs in Companys's trapezium order, which is Johnson's rule on S1 and S2.

    Ties go by rising S1 - S2, and then by the time on the first machine.
    """
    s1, s2 = slopes(times)
    return np.lexsort((times[:, 0], s1 - s2, *johnson_keys(s1, s2)))


TR = Order(
    name="tr",
    summary="Trapezium: Johnson's rule on two weighted sums of the times (Companys)",
    function=on_times(trapezium),
    sort_keys=(_s1, _s2),
    key="trapezium",
)


def lpt_trapezium(times: Ints) -> Ints:
    """Return the jobs with the longest total time first, and ties in trapezium order."""
    jobs = trapezium(times)
    return jobs[lpt(times[jobs])]


LPT_TR = Order(
    name="lpt-tr",
    summary="Longest total time first, with ties in trapezium order",
    function=on_times(lpt_trapezium),
    sort_keys=(total_time, _s1, _s2),
    key="lpt_trapezium",
)


def nagano_moccellin(times: Ints) -> Ints:
    """Return the jobs by falling total time less longest wait (Nagano and Moccellin 2002).

    The wait is that between machines, behind any one other job. Ties go in trapezium order.
    """
    jobs = trapezium(times)
    return jobs[by_falling(indices.total_less_wait(times[jobs]))]


NM = Order(
    name="nm",
    summary="Greatest total time less longest wait first (Nagano and Moccellin)",
    function=on_times(nagano_moccellin),
    sort_keys=(total_time, key_on_times("total less wait", indices.total_less_wait)),
    key="nagano_moccellin",
)


def minmax(times: Ints) -> Ints:
    """Return the jobs in Ronconi's (2004) MinMax order, with ties in trapezium order.

    The first job has the shortest first time, and the last job the shortest last time. Between
    them, each job is the one whose times best match those of the job before on the next machine.
    """
    jobs = trapezium(times)
    if len(jobs) == 1:
        return jobs
    times = widened(times[jobs], (2 * MISFIT_WEIGHT + 1) * times.shape[1])
    totals = times.sum(axis=1)
    first = np.lexsort((totals, times[:, 0]))[0]
    last = next(job for job in np.lexsort((-totals, times[:, -1])) if job != first)
    order = [first]
    unplaced = np.delete(np.arange(len(jobs)), [first, last])
    while len(unplaced):
        misfits = np.abs(times[unplaced, :-1] - times[order[-1], 1:]).sum(axis=1)
        best = np.argmin(MISFIT_WEIGHT * misfits + totals[unplaced])
        order.append(unplaced[best])
        unplaced = np.delete(unplaced, best)
    return jobs[[*order, last]]


MM = Order(
    name="mm",
    summary="MinMax: short ends, and between them each job the best fit to the last (Ronconi)",
    function=on_times(minmax),
    key="minmax",
)


def profile_fitting(problem: Problem, engine: Engine) -> Ints:
    """Return the jobs in the order of Profile Fitting (McCormick et al. 1989).

    From each first job, it keeps appending the job that adds the least idle time, or on a tie the
    longest. Of these sequences it takes that of least idle time, and then of least makespan.
    """
    times = problem.times
    trapezium_rank = np.argsort(trapezium(times))
    jobs = lpt_trapezium(times)
    sequences, last_fronts = engine.fit_profiles(times[jobs])
    # Idle time is the last front less the first job's, less the work of all the other jobs. The
    # work of all jobs is the same for every sequence, and is left out.
    first_times = widened(times[jobs], 2 * times.size)
    idle = (last_fronts - first_times.cumsum(axis=1) + first_times).sum(axis=1)
    best = np.lexsort((trapezium_rank[jobs], last_fronts[:, -1], idle))[0]
    order: Ints = jobs[sequences[best]]
    return order


def _fitting_seconds(problem: Problem) -> float:
    return FITTING_SECONDS_PER_CELL * problem.jobs**3 * problem.machines


PF = Order(
    name="pf",
    summary="Profile Fitting: least added idle time, from the best first job (McCormick et al.)",
    function=profile_fitting,
    key="profile_fitting",
    needs=(few_jobs(),),
    numpy_seconds=_fitting_seconds,
)


def average_deviation(times: Ints) -> Ints:
    """Return the jobs by falling mean plus standard deviation (Dong, Huang and Chen 2008)."""
    return by_falling(indices.mean_plus_deviation(times))


AVGDEV = Order(
    name="avgdev",
    summary="Greatest mean plus standard deviation first (Dong, Huang and Chen)",
    function=on_times(average_deviation),
    sort_keys=(key_on_times("priority", indices.mean_plus_deviation),),
    key="average_deviation",
)


def ljp(times: Ints) -> Ints:
    """Return the jobs by falling mean + deviation + |skewness| (Liu, Jin and Price 2017)."""
    return by_falling(indices.ljp_priority(times))


LJP = Order(
    name="ljp",
    summary="Greatest mean plus standard deviation plus skewness first (Liu, Jin and Price)",
    function=on_times(ljp),
    sort_keys=(key_on_times("priority", indices.ljp_priority),),
)


def kk1(times: Ints) -> Ints:
    """Return the jobs by falling P (m-1)(m-2)/2 + min(S1, S2) (Kalczynski and Kamburowski 2008)."""
    return by_falling(indices.kk1_priority(times))


KK1 = Order(
    name="kk1",
    summary="Greatest weighted total first (Kalczynski and Kamburowski 2008)",
    function=on_times(kk1),
    sort_keys=(key_on_times("priority", indices.kk1_priority),),
)


def kk2(times: Ints) -> Ints:
    """Return the jobs by falling total time less |skew| (Kalczynski and Kamburowski 2009)."""
    return by_falling(indices.kk2_priority(times))


KK2 = Order(
    name="kk2",
    summary="Greatest total less skew first (Kalczynski and Kamburowski 2009)",
    function=on_times(kk2),
    sort_keys=(key_on_times("priority", indices.kk2_priority),),
)
