"""The problem's values: immutable, and checked once when made."""

from pfsp_cli.arrays import Array, Ints, completion_times
from pfsp_cli.problem.instance import Amount, Instance, amount
from pfsp_cli.problem.limits import check_size
from pfsp_cli.problem.problem import NOBODY, Problem
from pfsp_cli.problem.schedule import Schedule, as_permutation

__all__ = [
    "NOBODY",
    "Amount",
    "Array",
    "Instance",
    "Ints",
    "Problem",
    "Schedule",
    "amount",
    "as_permutation",
    "check_size",
    "completion_times",
]
