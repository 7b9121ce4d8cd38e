"""Classic rules, whose order is the sequence."""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods.indices import falling, johnson_keys, slopes
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.method import Direct
from pfsp_cli.toolkit.needs import Need, is_plain


def johnson(times: Ints) -> Ints:
    return np.lexsort(johnson_keys(times[:, 0], times[:, 1]))


def _has_two_machines(problem: Problem) -> bool:
    return problem.machines == 2


JOHNSON = Direct(
    name="JOHNSON",
    summary="Johnson's rule, for two machines; optimal on the plain problem",
    function=johnson,
    needs=(Need(_has_two_machines, "needs 2 machines, not {problem.machines}; CDS extends it"),),
    proves=is_plain,
)


def palmer(times: Ints) -> Ints:
    s1, s2 = slopes(times)
    return falling(s2 - s1)


PALMER = Direct(name="PALMER", summary="Palmer's slope order", function=palmer)


def cds(times: Ints, problem: Problem) -> Ints:
    front, back = times.cumsum(axis=1).T, times[:, ::-1].cumsum(axis=1).T
    orders = (np.lexsort(johnson_keys(front[k], back[k])) for k in range(max(1, len(front) - 1)))
    return min(orders, key=problem.cost)


CDS = Direct(
    name="CDS", summary="Campbell, Dudek and Smith: the best of m - 1 Johnson orders", function=cds
)


def rapid_access(times: Ints) -> Ints:
    s1, s2 = slopes(times)
    totals = times.sum(axis=1)
    return np.lexsort(johnson_keys(s1 + totals, s2 + totals))


RA = Direct(
    name="RA",
    summary="Dannenbring's rapid access: Johnson's rule on weighted sums",
    function=rapid_access,
)
