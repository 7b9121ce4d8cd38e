"""One example each of an order, a tie-breaker and a whole method. own_rule.yaml runs them."""

import numpy as np


def by_variance(times):
    """An order: from times (jobs x machines) to job indices."""
    return np.argsort(-times.var(axis=1), kind="stable")


def least_wait(ties):
    """A tie-breaker: a score for each tied position. Here, how long machines wait for the job."""
    starts = ties.finish - ties.job
    return (starts - ties.heads).sum(axis=1)


def best_of_random(times, rng, problem, tries=100):
    """A method: from times and a generator to the sequence. Any rule may ask for `problem`."""
    return min((rng.permutation(len(times)) for _ in range(tries)), key=problem.cost)
