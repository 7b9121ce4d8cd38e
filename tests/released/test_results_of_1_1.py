"""The seeded results of version 1.1 on every shop and objective.

`v1_1/results.csv` holds what that version found. A row is checked for as long as its method keeps
the revision that it had then.
"""

import csv
import hashlib
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from naive_problems import OBJECTIVES, SHOPS
from pfsp_cli import InputError, Instance, solve
from pfsp_cli.methods import catalogue

RESULTS = Path(__file__).with_name("v1_1") / "results.csv"
METHODS = {
    **{name: {} for name in ("NEHR", "NEHEDD", "WINDOW", "PFNEH", "LR", "CDS", "EXACT")},
    "IG": {"iterations": 4, "seed": 3},
    "BEAM": {"width": 4},
    "BEST": {"iterations": 5, "width": 4, "seed": 3},
}


def instances(jobs):
    """Yield an instance alone, with releases, with setups, and with both."""
    rng = np.random.RandomState(jobs)  # Its stream is the same in every NumPy.
    times = rng.randint(1, 60, (jobs, 4))
    columns = {"due": rng.randint(0, 35 * jobs, jobs), "weights": rng.randint(1, 6, jobs)}
    releases = {"release": rng.randint(0, 20 * jobs, jobs)}
    setups = {"setups": rng.randint(0, 40, (4, 5, 5)), "families": rng.randint(0, 5, jobs)}
    for extras in {}, releases, setups, releases | setups:
        yield Instance(times, **columns, **extras)


def results(name, objective):
    """Return a digest of the method's sequences, values and bounds in every shop."""
    found = []
    for shop, instance in product(SHOPS, instances(8 if name == "EXACT" else 52)):
        if (name, shop, objective) == ("BEST", "no-wait", "makespan") and instance.release is None:
            continue  # Which of the optimal tours comes out is SciPy's choice.
        try:
            schedule = solve(instance, name, shop=shop, objective=objective, **METHODS[name])
        except InputError:
            found.append(None)
        else:
            found.append((schedule.sequence, schedule.value, schedule.bound))
    return hashlib.sha256(repr(found).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", METHODS)
def test_a_method_gives_the_results_of_its_revision(name):
    pytest.importorskip("numba")
    rows = csv.DictReader(RESULTS.read_text().splitlines())
    (row,) = [row for row in rows if row["name"] == name]
    if int(row["revision"]) != catalogue.HEURISTICS[name].revision:
        pytest.skip("the method has a new revision, which tests/data/revisions.csv pins")
    found = {objective: results(name, objective) for objective in OBJECTIVES}
    assert found == {objective: row[objective] for objective in OBJECTIVES}
