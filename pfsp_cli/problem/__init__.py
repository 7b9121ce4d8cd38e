"""The problem's values: immutable, and checked once when made."""

from pfsp_cli.problem.arrays import Array, Ints, completion_times, makespan
from pfsp_cli.problem.instance import Amount, Instance, check_size, lower_bound
from pfsp_cli.problem.schedule import Schedule, as_permutation

__all__ = [
    "Amount",
    "Array",
    "Instance",
    "Ints",
    "Schedule",
    "as_permutation",
    "check_size",
    "completion_times",
    "lower_bound",
    "makespan",
]
