"""Two searches on pfsp's moves. own_search.yaml runs them, and docs/searches.md explains them."""

import numpy as np


def classic(search, removed=4):
    """Iterated greedy: take some jobs out, put them back, and descend."""
    current = search.descend(search.start)
    value = search.offer(current)
    temperature = 0.04 * search.problem.times.mean()
    for _ in search.iterations():
        out = search.rng.permutation(len(current))[:removed]
        trial = search.descend(search.insert(np.delete(current, out), current[out]))
        cost = search.offer(trial)
        if cost <= value or search.rng.random() < np.exp((value - cost) / temperature):
            current, value = trial, cost


def genetic(search, size=20):
    """A genetic algorithm with local search, in which a new child replaces the worst member."""
    rng = search.rng
    search.offer(search.start)
    randoms = [rng.permutation(search.problem.jobs) for _ in range(size - 1)]
    population = np.array([search.start, *randoms])
    costs = search.cost(population)
    for _ in search.iterations():
        mother, father = (population[tournament(costs, rng)] for _ in range(2))
        child = search.descend(mutate(crossover(mother, father, rng), rng))
        cost = search.offer(child)
        is_new = not (population == child).all(axis=1).any()
        worst = costs.argmax()
        if is_new and cost <= costs[worst]:
            population[worst], costs[worst] = child, cost


def tournament(costs, rng):
    """Return the better of two random members."""
    return min(rng.integers(len(costs), size=2), key=lambda member: costs[member])


def crossover(mother, father, rng):
    """Keep the mother's two ends, and put the jobs between them in the father's order."""
    left, right = np.sort(rng.integers(len(mother) + 1, size=2))
    middle = father[np.isin(father, mother[left:right])]
    return np.concatenate([mother[:left], middle, mother[right:]])


def mutate(sequence, rng):
    """Move a random job to a random position."""
    source, target = rng.integers(len(sequence), size=2)
    return np.insert(np.delete(sequence, source), target, sequence[source])
