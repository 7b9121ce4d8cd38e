"""The figures per job that orders, tie-breakers and classic rules share."""

import numpy as np

from pfsp_cli.arrays import Array, Ints, widened


def falling(keys: Array) -> Ints:
    return np.argsort(-keys, kind="stable")


def slopes(times: Ints) -> tuple[Ints, Ints]:
    """S1 and S2: a job's times weighted by the machines after each, and by those before."""
    machines = times.shape[1]
    times, before = widened(times, machines**2), np.arange(machines)
    return times @ before[::-1], times @ before


def skew(times: Ints) -> Array:
    """U: how much more of a job's time lies in the first half of the line than in the second."""
    half = times.shape[1] // 2
    times = widened(times, times.shape[1] ** 2)
    differences = times[:, :half][:, ::-1] - times[:, ::-1][:, :half][:, ::-1]
    weighted = (differences @ (4 * np.arange(half) + 1)).astype(float)
    u: Array = weighted / (4 * half - 3) - 1e-6 * differences.sum(axis=1).astype(float)
    return u


def mean_plus_deviation(times: Ints) -> Array:
    """The mean of each job's times, plus their sample standard deviation."""
    machines = times.shape[1]
    spread = (_central_sums(times, 2) // machines).astype(float)
    deviation = np.sqrt(spread / max(1, machines * (machines - 1)))
    keys: Array = times.sum(axis=1) / machines + deviation
    return keys


def skewness(times: Ints) -> Array:
    """The third central moment over the second to the power 1.5; 0 where the times are equal."""
    second, third = (_central_sums(times, power).astype(float) / times.shape[1] for power in (2, 3))
    result: Array = np.divide(third, second**1.5, out=np.zeros(len(times)), where=second > 0)
    return result


def _central_sums(times: Ints, power: int) -> Array:
    """The sum of (m p - P) ** power, in integers, so that the same times in any order tie."""
    machines = times.shape[1]
    times = widened(times, machines ** (power + 1) * max(1, int(times.max())) ** (power - 1))
    sums: Array = ((machines * times - times.sum(axis=1, keepdims=True)) ** power).sum(axis=1)
    return sums


def johnson_keys(a: Ints, b: Ints) -> tuple[Array, Array]:
    """Keys for `np.lexsort`: the jobs with a < b by rising a, then the others by falling b."""
    return np.where(a < b, a, -b), a >= b
