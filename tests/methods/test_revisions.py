"""Stored runs are keyed by a method's revision, so a change in its results must raise that.

When one of these fails, raise the revision and add the new line. Never edit an old line.
"""

import hashlib

import numpy as np
import pytest

from data import expected
from pfsp_cli import InputError, Instance, solve
from pfsp_cli.methods import catalogue

PINNED = {(row["name"], int(row["revision"])): row for row in expected("revisions")}
VALUES = {
    **{f"order {name}": (each, {"order": name}) for name, each in catalogue.ORDERS.items()},
    **{f"tie {name}": (each, {"tie": name}) for name, each in catalogue.TIE_BREAKERS.items()},
    **{name: (each, {"heuristic": name}) for name, each in catalogue.HEURISTICS.items()},
}
SHORT = {"iterations": 3, "width": 2}
PROBLEMS = {
    "results": [
        ("buffered", "makespan", 2, ""),
        ("buffered", "makespan", 7, ""),
        ("blocking", "makespan", 5, ""),
        ("buffered", "flowtime", 5, ""),
        ("no-wait", "tardiness", 5, ""),
    ],
    "with_extras": [
        ("buffered", "makespan", 3, "setups families"),
        ("buffered", "makespan", 4, "release"),
        ("buffered", "weighted-flowtime", 4, "weights"),
        ("blocking", "weighted-tardiness", 3, "weights release setups families"),
        ("no-wait", "flowtime", 3, "release setups families"),
    ],
}
"""Each column of revisions.csv pins these shops, objectives, machines and further data."""


def instance(jobs, machines, extras):
    rng = np.random.RandomState(machines)  # Its stream is the same in every NumPy.
    times, due = rng.randint(1, 9, (jobs, machines)), rng.randint(0, 150, jobs)
    more = {
        "weights": rng.randint(1, 6, jobs),
        "release": rng.randint(0, 3 * jobs, jobs),
        "setups": rng.randint(0, 9, (machines, 4, 4)),
        "families": rng.randint(0, 4, jobs),
    }
    return Instance(times, due=due, **{name: more[name] for name in extras.split()})


def results(name, problems):
    value, arguments = VALUES[name]
    arguments = arguments | {k: v for k, v in SHORT.items() if k in getattr(value, "params", {})}
    sequences = []
    for shop, objective, machines, extras in problems:
        data = instance({"EXACT": 9, "OPTIMUM": 7}.get(name, 30), machines, extras)
        try:
            sequences.append(solve(data, shop=shop, objective=objective, **arguments).sequence)
        except InputError:
            sequences.append(None)
    return hashlib.sha256(repr(sequences).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", VALUES)
def test_results_change_only_with_the_revision(name):
    pytest.importorskip("numba")
    found = [results(name, problems) for problems in PROBLEMS.values()]
    revision = VALUES[name][0].revision
    pinned = [PINNED.get((name, revision), {}).get(column) for column in PROBLEMS]
    assert pinned == found, f"tests/data/revisions.csv: {name},<revision>,{','.join(found)}"
