import numpy as np


def urgent(times, problem, slack=1):
    """Orders by due date less work. `problem` is read through every field that 1.1 documents."""
    work = problem.times.sum(axis=1) + problem.release
    work = work + problem.setups[:, 0, problem.families].sum(axis=0)
    return np.lexsort((problem.weights, problem.due - slack * work))


def cheapest_pair(ties, problem):
    *placed, job = ties.jobs
    return [problem.cost([*placed[:position][-1:], job]) for position in ties.position]


def shuffle(times, rng, search=1, then="nothing"):
    """In 1.1, `search` and `then` are ordinary arguments of a rule."""
    assert then == "kept"
    return [rng.permutation(len(times)) for _ in range(search)][-1]
