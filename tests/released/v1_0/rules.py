import numpy as np


def heavy(times, weight=1):
    return np.argsort(-(times.sum(axis=1) + weight * times.max(axis=1)), kind="stable")


def middle(ties):
    return abs(ties.position - ties.partial.shape[1] / 2)


def shuffle(times, rng):
    return rng.permutation(len(times))
