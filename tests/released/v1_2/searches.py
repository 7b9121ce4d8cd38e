"""A search that uses every attribute that version 1.2 gave it."""

import numpy as np


def greedy(search, removed=2):
    current = search.descend(search.start)
    search.offer(current)
    for spent in search.iterations():
        out = search.rng.permutation(search.problem.jobs)[:removed]
        kept = np.delete(search.best, out)
        first, *others = search.best[out]
        position = search.insertion_costs(kept, first).argmin()
        trial = search.insert(np.insert(kept, position, first), others)
        if spent < 1 and search.cost([trial, trial[::-1]]).min() <= search.value + 50:
            search.offer(search.descend(trial))
