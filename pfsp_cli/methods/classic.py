"""Classic rules, whose order is the sequence."""

import numpy as np

from pfsp_cli.methods.indices import falling, johnson_keys, slopes
from pfsp_cli.problem import Ints, makespan


def johnson(times: Ints) -> Ints:
    """Johnson's rule: optimal, for two machines only."""
    return np.lexsort(johnson_keys(times[:, 0], times[:, 1]))


def palmer(times: Ints) -> Ints:
    """Palmer's slope order."""
    s1, s2 = slopes(times)
    return falling(s2 - s1)


def cds(times: Ints) -> Ints:
    """Campbell, Dudek and Smith: the best of m - 1 Johnson orders."""
    front, back = times.cumsum(axis=1).T, times[:, ::-1].cumsum(axis=1).T
    orders = (np.lexsort(johnson_keys(front[k], back[k])) for k in range(max(1, len(front) - 1)))
    return min(orders, key=lambda order: makespan(times, order))


def rapid_access(times: Ints) -> Ints:
    """Dannenbring's rapid access: Johnson's rule on weighted sums."""
    s1, s2 = slopes(times)
    totals = times.sum(axis=1)
    return np.lexsort(johnson_keys(s1 + totals, s2 + totals))
