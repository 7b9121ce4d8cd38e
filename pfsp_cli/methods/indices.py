"""The figures for each job that orders, tie-breakers and the classic rules share.

Each function takes `times` as (jobs, machines), and gives one figure for each job.
"""

import numpy as np

from pfsp_cli.arrays import Array, Ints, widened
from pfsp_cli.kernels.all_pairs import longest_waits

SKEW_TIE_WEIGHT = 1e-6
"""Kalczynski and Kamburowski subtract the plain sum of differences with this weight."""


def by_falling(keys: Array) -> Ints:
    """Return the indices that sort the keys from the greatest down. Ties keep their order."""
    return np.argsort(-keys, kind="stable")


def totals(times: Ints) -> Ints:
    """Return P: the sum of a job's times."""
    sums: Ints = times.sum(axis=1)
    return sums


def slopes(times: Ints) -> tuple[Ints, Ints]:
    """Return S1 and S2: a job's times weighted by the machines after each, and by those before."""
    machines = times.shape[1]
    machines_before = np.arange(machines)
    times = widened(times, machines**2)
    return times @ machines_before[::-1], times @ machines_before


def skew(times: Ints) -> Array:
    """Return Kalczynski and Kamburowski's U, which is positive where a job's work comes early.

    It is a weighted sum of the differences between machines that mirror each other about the middle
    of the line. The outer pairs weigh most.
    """
    half = times.shape[1] // 2
    times = widened(times, times.shape[1] ** 2)
    first_half_outward = times[:, :half][:, ::-1]
    second_half_outward = times[:, ::-1][:, :half][:, ::-1]
    differences = first_half_outward - second_half_outward
    # The weights 1, 5, 9, ... rise outward, and are then scaled so that the outermost is 1.
    weighted = (differences @ (4 * np.arange(half) + 1)).astype(float)
    unweighted = differences.sum(axis=1).astype(float)
    u: Array = weighted / (4 * half - 3) - SKEW_TIE_WEIGHT * unweighted
    return u


def mean_plus_deviation(times: Ints) -> Array:
    """Return the mean of each job's times plus their sample standard deviation."""
    machines = times.shape[1]
    spread = (_central_sums(times, 2) // machines).astype(float)
    deviation = np.sqrt(spread / max(1, machines * (machines - 1)))
    keys: Array = times.sum(axis=1) / machines + deviation
    return keys


def skewness(times: Ints) -> Array:
    """Return the third central moment over the second to the power 1.5, or 0 for equal times."""
    machines = times.shape[1]
    second = _central_sums(times, 2).astype(float) / machines
    third = _central_sums(times, 3).astype(float) / machines
    result: Array = np.divide(third, second**1.5, out=np.zeros(len(times)), where=second > 0)
    return result


def _central_sums(times: Ints, power: int) -> Array:
    """Return for each job the sum over its m times p of (m p - P) ** power, with P their total.

    m p - P is m times the deviation from the mean, and a whole number. So the sum is exact, and
    jobs with the same times in another order tie.
    """
    machines = times.shape[1]
    growth = machines ** (power + 1) * max(1, int(times.max())) ** (power - 1)
    times = widened(times, growth)
    deviations = machines * times - times.sum(axis=1, keepdims=True)
    sums: Array = (deviations**power).sum(axis=1)
    return sums


def total_less_wait(times: Ints) -> Ints:
    """Return a job's total time less its longest wait between machines behind any one other job."""
    return totals(times) - longest_waits(times)


def kk1_priority(times: Ints) -> Array:
    """Return P (m-1)(m-2)/2 + min(S1, S2)."""
    machines = times.shape[1]
    weight = (machines - 1) * (machines - 2) // 2
    priorities: Array = widened(totals(times), machines**2) * weight + np.minimum(*slopes(times))
    return priorities


def kk2_priority(times: Ints) -> Array:
    """Return P - |U|."""
    priorities: Array = totals(times) - np.abs(skew(times))
    return priorities


def ljp_priority(times: Ints) -> Array:
    """Return the mean of a job's times, plus their deviation, plus their absolute skewness."""
    priorities: Array = mean_plus_deviation(times) + np.abs(skewness(times))
    return priorities


def johnson_keys(a: Ints, b: Ints) -> tuple[Array, Array]:
    """Return the keys for `np.lexsort` that apply Johnson's rule to two times of each job.

    The jobs with a < b come first, by rising a, and the others follow by falling b.
    """
    return np.where(a < b, a, -b), a >= b
