"""Stored runs are keyed by a method's revision, so a change in its results must raise that.

When one of these fails, raise the revision and add the new line. Never edit an old line.
"""

import hashlib

import numpy as np
import pytest

from data import expected
from pfsp_cli import InputError, Instance, solve
from pfsp_cli.methods import catalogue

PINNED = {(row["name"], int(row["revision"])): row["results"] for row in expected("revisions")}
VALUES = {
    **{f"order {name}": (each, {"order": name}) for name, each in catalogue.ORDERS.items()},
    **{f"tie {name}": (each, {"tie": name}) for name, each in catalogue.TIE_BREAKERS.items()},
    **{name: (each, {"heuristic": name}) for name, each in catalogue.HEURISTICS.items()},
}
SHORT = {"iterations": 3, "width": 2}


def results(name):
    value, arguments = VALUES[name]
    arguments = arguments | {k: v for k, v in SHORT.items() if k in getattr(value, "params", {})}
    sequences = []
    for shop, objective, machines in [
        *(("buffered", "makespan", machines) for machines in (2, 7)),
        *(("blocking", "makespan", 5), ("buffered", "flowtime", 5), ("no-wait", "tardiness", 5)),
    ]:
        rng = np.random.RandomState(machines)  # its stream is the same in every NumPy
        jobs = 9 if name == "EXACT" else 30
        instance = Instance(rng.randint(1, 9, (jobs, machines)), due=rng.randint(0, 150, jobs))
        try:
            sequences.append(solve(instance, shop=shop, objective=objective, **arguments).sequence)
        except InputError:
            sequences.append(None)
    return hashlib.sha256(repr(sequences).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", VALUES)
def test_results_change_only_with_the_revision(name):
    pytest.importorskip("numba")
    revision, found = VALUES[name][0].revision, results(name)
    assert PINNED.get((name, revision)) == found, f"tests/data/revisions.csv: {name},?,{found}"
