"""The cost functions, which turn the completion times of a sequence into an objective's value.

A cost function takes `ends`, `dates` and `weights`. `ends` holds the completion times on the last
machine, as (jobs,) or as (sequences, jobs). `dates` and `weights` are (jobs,), in the same order of
jobs, which need not be that of the sequence. It returns a whole number, 0 or more, for each
sequence.
"""

from collections.abc import Callable
from typing import TypeAlias

from pfsp_cli.arrays import Array, Ints, widened

CostFunction: TypeAlias = Callable[[Ints, Ints, Ints], Array]


def latest_end(ends: Ints, dates: Ints, weights: Ints) -> Array:
    """Return the makespan: the greatest completion time."""
    makespans: Array = ends.max(axis=-1)
    return makespans


def weighted_excess(ends: Ints, dates: Ints, weights: Ints) -> Array:
    """Return the sum over the jobs of weight * max(0, end - date).

    With due dates that is the tardiness, and with releases as the dates it is the flow time.
    """
    excess = (ends - dates).clip(0)
    sums: Array = widened(excess, int(weights.sum())) @ weights
    return sums
