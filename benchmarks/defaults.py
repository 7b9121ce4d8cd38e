"""Which quick rule suits which problem: the mean percent above the best of them, on generated
instances. The default is marked with *."""

from itertools import product

import numpy as np

import pfsp_cli
from generated import generate
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS

RULES = "NEHR", "NMR", "spt+idle", "edd+idle", "NEHEDD", "PFNEH", "LR", "WINDOW"
SIZES = list(product((20, 50, 100, 200), (5, 10, 20)))

for objective, releases, setups, shop in product(OBJECTIVES, (False, True), (False, True), SHOPS):
    instances = [generate(*size, seed, releases, setups) for seed, size in enumerate(SIZES)]
    problem = {"shop": shop, "objective": objective, "engine": "numba"}
    values = np.array(
        [[pfsp_cli.solve(each, rule, **problem).value for rule in RULES] for each in instances]
    )
    excess = (100 * (values + 1) / (values.min(axis=1, keepdims=True) + 1) - 100).mean(axis=0)
    default = pfsp_cli.solve(instances[0], **problem)
    ranking = (
        f"{RULES[k]}{'*' * (RULES[k] == default.heuristic)} {excess[k]:.1f}"
        for k in np.argsort(excess)[:4]
    )
    print(f"{default.problem.description}: {', '.join(ranking)}", flush=True)
