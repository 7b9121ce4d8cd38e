"""The last word on a tie: for each job, whether it takes the first position or else the last."""

import numpy as np

from pfsp_cli.methods.indices import skew, slopes
from pfsp_cli.problem import Array, Ints


def first(times: Ints) -> Array:
    return np.ones(len(times), bool)


def last(times: Ints) -> Array:
    return np.zeros(len(times), bool)


def ends(times: Ints) -> Array:
    return times[:, 0] <= times[:, -1]


def kk1(times: Ints) -> Array:
    s1, s2 = slopes(times)
    return s1 <= s2


def kk2(times: Ints) -> Array:
    return skew(times) <= 0
