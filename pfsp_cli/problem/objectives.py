"""The objectives. Each is a cost function of the jobs' completion times, with what it needs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from pfsp_cli.kernels import costs
from pfsp_cli.kernels.problem_data import ProblemData
from pfsp_cli.problem import bounds
from pfsp_cli.problem.job_columns import DUE, RELEASE, WEIGHT, JobColumn

BOUNDS: dict[costs.CostFunction, Callable[[ProblemData], int]] = {
    costs.latest_end: bounds.makespan_bound,
    costs.weighted_excess: bounds.sum_bound,
}
"""A bound belongs to its cost function, so that an objective cannot inherit a wrong one."""


@dataclass(frozen=True, kw_only=True)
class Objective:
    """What is minimised, with all that the package needs to know about it.

    Attributes:
        name: The value of --objective.
        summary: Its line in `pfsp list`.
        cost: Its cost function; see `kernels/costs.py`. The two there have compiled code, and
            `latest_end` is reversible. With any other, the quick rules run on NumPy, and the
            searches refuse the objective.
        bound: This returns a value that no sequence beats. None takes the one for the cost
            function in `BOUNDS`, or else 0.
        dates: The column that the cost function gets as its dates. With None, it gets zeros.
        weights: The column that the cost function gets as its weights. With None, it gets ones.
        is_time: Whether its value is in the unit of the times, and not a count of jobs or the like.
    """

    name: str
    summary: str
    cost: costs.CostFunction
    bound: Callable[[ProblemData], int] | None = None
    dates: JobColumn | None = RELEASE
    weights: JobColumn | None = None
    is_time: bool = True

    @property
    def needs(self) -> list[JobColumn]:
        """The columns that an instance must have. Releases are optional, as they default to 0."""
        return [each for each in (self.dates, self.weights) if each and not each.constrains]

    @property
    def has_deadlines(self) -> bool:
        """Whether its dates are due dates, and not releases.

        Urgent jobs then belong first, and the best value may be 0.
        """
        return self.dates is not None and not self.dates.constrains

    def lower_bound(self, data: ProblemData) -> int:
        """Return a value that no sequence beats. No cost is negative, so 0 always is one."""
        bound = self.bound or BOUNDS.get(self.cost)
        return bound(data) if bound else 0


MAKESPAN = Objective(
    name="makespan",
    summary="When the last job ends",
    cost=costs.latest_end,
)
FLOWTIME = Objective(
    name="flowtime",
    summary="The sum of the times from each job's release to its end",
    cost=costs.weighted_excess,
    dates=RELEASE,
)
TARDINESS = Objective(
    name="tardiness",
    summary="The sum of the times by which jobs miss their due dates",
    cost=costs.weighted_excess,
    dates=DUE,
)
WEIGHTED_FLOWTIME = replace(
    FLOWTIME,
    name="weighted-flowtime",
    summary="Flow time, with each job's part multiplied by its weight",
    weights=WEIGHT,
)
WEIGHTED_TARDINESS = replace(
    TARDINESS,
    name="weighted-tardiness",
    summary="Tardiness, with each job's part multiplied by its weight",
    weights=WEIGHT,
)
OBJECTIVES = {
    objective.name: objective
    for objective in [
        MAKESPAN,
        FLOWTIME,
        TARDINESS,
        WEIGHTED_FLOWTIME,
        WEIGHTED_TARDINESS,
    ]
}
