"""The objectives: the makespan, or a sum of how far each job ends after a date."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Objective:
    summary: str
    dates: str | None = None
    """What a sum counts from: `release` or `due`. None for the makespan."""
    weighted: bool = False


OBJECTIVES = {
    "makespan": Objective("When the last job ends"),
    "flowtime": Objective("The sum of the times from each job's release to its end", "release"),
    "tardiness": Objective("The sum of the times by which jobs miss their due dates", "due"),
    "weighted-flowtime": Objective("Flow time, with each job's times its weight", "release", True),
    "weighted-tardiness": Objective("Tardiness, with each job's times its weight", "due", True),
}
