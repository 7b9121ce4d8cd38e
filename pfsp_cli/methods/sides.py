"""The last word on a tie: for each job, whether it takes the first position or else the last."""

import numpy as np

from pfsp_cli.methods.indices import skew, slopes
from pfsp_cli.problem import Array, Ints


def first(times: Ints) -> Array:
    """The first position."""
    return np.ones(len(times), bool)


def last(times: Ints) -> Array:
    """The last position."""
    return np.zeros(len(times), bool)


def ends(times: Ints) -> Array:
    """First, unless the job's first operation is longer than its last."""
    return times[:, 0] <= times[:, -1]


def kk1(times: Ints) -> Array:
    """First if S1 <= S2 (Kalczynski and Kamburowski 2008)."""
    s1, s2 = slopes(times)
    return s1 <= s2


def kk2(times: Ints) -> Array:
    """First if U <= 0 (Kalczynski and Kamburowski 2009)."""
    return skew(times) <= 0
