"""A problem as a user's function sees it. Its attributes are part of the public API."""

from collections.abc import Sequence
from functools import lru_cache

from pfsp_cli.problem import Problem
from pfsp_cli.problem.job_columns import JOB_COLUMNS


class ProblemView:
    """The problem in the direction that is being solved, with all figures in ticks.

    Attributes:
        jobs: The number of jobs.
        machines: The number of machines.
        times: The processing times, jobs by machines.
        due: Each job's due date, or None.
        weights: Each job's weight, or None.
        release: Each job's earliest start, or None if all are 0.
        setups: The setup times, (machines, family before, family after), or None if all are 0.
        families: Each job's index into `setups`, or None without setups.
        ready: When each machine is first free, or None if all are at 0.
        last_family: The index of the family before the first job, or None.
        shop: The name of the shop.
        objective: The name of the objective.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.jobs = problem.jobs
        self.machines = problem.machines
        self.times = problem.times
        self.release = problem.data.release
        self.setups = problem.data.setups
        self.families = problem.data.families
        self.ready = problem.data.ready
        self.last_family = problem.data.last_family
        self.shop = problem.shop.name
        self.objective = problem.objective.name
        for column in JOB_COLUMNS:
            if not hasattr(self, column.field):  # The names above, and `cost`, keep their meaning.
                setattr(self, column.field, problem.instance.values_of(column))

    def __repr__(self) -> str:
        return repr(self._problem)

    def cost(self, sequence: Sequence[int]) -> int:
        """Return the objective's value for these jobs in this order. They need not be all jobs."""
        return self._problem.cost(sequence)


@lru_cache(maxsize=1)
def view_of(problem: Problem) -> ProblemView:
    """Return the view of a problem. A run gets the same one at each call, so it can cache by it."""
    return ProblemView(problem)
