"""The classic rules, which sort the jobs and insert nothing.

Those that take `times`, as (jobs, machines), look at the jobs alone. Each returns the sequence.
"""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods.indices import by_falling, johnson_keys, slopes
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.needs import Need, is_plain
from pfsp_cli.toolkit.quick_methods import Rule, on_times


def johnson(times: Ints) -> Ints:
    """Return the sequence of Johnson's (1954) rule, which is optimal on two machines."""
    return np.lexsort(johnson_keys(times[:, 0], times[:, 1]))


def _has_two_machines(problem: Problem) -> bool:
    return problem.machines == 2


JOHNSON = Rule(
    name="JOHNSON",
    summary="Johnson's rule, for two machines; optimal on the plain problem",
    key="johnson",
    function=on_times(johnson),
    needs=(Need(_has_two_machines, "needs 2 machines, not {problem.machines}; CDS extends it"),),
    is_optimal_for=is_plain,
)


def palmer(times: Ints) -> Ints:
    """Return the jobs by Palmer's (1965) slope index: first those whose work comes latest."""
    s1, s2 = slopes(times)
    return by_falling(s2 - s1)


PALMER = Rule(
    name="PALMER", summary="Palmer's slope order", key="palmer", function=on_times(palmer)
)


def cds(problem: Problem, engine: Engine) -> Ints:
    """Return the sequence of Campbell, Dudek and Smith (1970).

    For each k from 1 to m - 1, Johnson's rule sorts the jobs by the sums of their first k and their
    last k times. The sequence of least cost wins.
    """
    first_sums = problem.times.cumsum(axis=1).T
    last_sums = problem.times[:, ::-1].cumsum(axis=1).T
    sequences = (
        np.lexsort(johnson_keys(first_sums[k], last_sums[k]))
        for k in range(max(1, problem.machines - 1))
    )
    return min(sequences, key=problem.cost)


CDS = Rule(
    name="CDS",
    summary="Campbell, Dudek and Smith: the best of m - 1 Johnson orders",
    key="cds",
    function=cds,
)


def rapid_access(times: Ints) -> Ints:
    """Return Dannenbring's (1977) sequence, which is Johnson's rule on S1 + P and S2 + P."""
    s1, s2 = slopes(times)
    totals = times.sum(axis=1)
    return np.lexsort(johnson_keys(s1 + totals, s2 + totals))


RA = Rule(
    name="RA",
    summary="Dannenbring's rapid access: Johnson's rule on weighted sums",
    key="rapid_access",
    function=on_times(rapid_access),
)
