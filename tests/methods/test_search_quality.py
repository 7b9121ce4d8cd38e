"""Each search reaches a good value in a fixed number of steps, on instances too large for luck.

A limit is a little above the mean of working searches, and below that of one which accepts every
result. The line's search has such tests in `tests/line/`.
"""

from statistics import mean

import numpy as np
import pytest

from naive_problems import Case
from pfsp_cli import Instance, solve

pytest.importorskip("numba")


def mean_value(instance, method, **arguments):
    return mean(solve(instance, method, seed=seed, **arguments).value for seed in (1, 2, 3, 4))


@pytest.mark.parametrize(
    ("instance", "method", "arguments", "most"),
    [
        ("ta081", "IG", {"iterations": 2000}, 6275),
        ("ta061", "IG", {"iterations": 1500, "shop": "blocking"}, 6180),
        ("ta071", "IG", {"iterations": 300, "objective": "flowtime"}, 303_000),
        ("ta051", "IG_RS", {"iterations": 1500}, 3903),
        ("ta051", "IG_FF", {"iterations": 300}, 3910),
        ("ta051", "IG_ALL", {"iterations": 300}, 3905),
        ("ta051", "IG_BOB", {"iterations": 300}, 3904),
    ],
)
def test_iterated_greedy(instance, method, arguments, most):
    assert mean_value(instance, method, **arguments) <= most


@pytest.mark.parametrize(
    ("instance", "problem", "most"),
    [
        ("ta081", {}, 6350),
        ("ta061", {"shop": "blocking"}, 6150),
        ("ta071", {"objective": "flowtime"}, 299_000),
    ],
)
def test_the_beam(instance, problem, most):
    assert solve(instance, "BEAM", width=32, **problem).value <= most


def with_due_dates(jobs, machines, earliest, latest, families=0):
    rng = np.random.RandomState(5)  # Its stream is the same in every NumPy.
    times, due = rng.randint(1, 100, (jobs, machines)), rng.randint(earliest, latest, jobs)
    if not families:
        return Instance(times, due=due)
    family_of = rng.randint(0, families, jobs)
    setups = rng.randint(30, 150, (machines, families, families)) * ~np.eye(families, dtype=bool)
    return Instance(times, due=due, families=family_of, setups=setups)


@pytest.mark.parametrize(
    ("instance", "shop", "iterations", "most"),
    [
        pytest.param(with_due_dates(100, 10, 3000, 5300), "buffered", 200, 4500, id="far moves"),
        pytest.param(with_due_dates(60, 10, 2000, 3600), "blocking", 400, 10_100, id="annealing"),
        pytest.param(with_due_dates(100, 5, 1000, 7000, 6), "buffered", 200, 15_000, id="batches"),
    ],
)
def test_best_on_due_dates_where_the_beam_is_too_narrow_to_help(instance, shop, iterations, most):
    limits = {"iterations": iterations, "width": 1}
    assert mean_value(instance, "BEST", shop=shop, objective="tardiness", **limits) <= most


def test_iterated_greedy_leaves_no_near_move_that_gains_in_either_direction():
    case = Case(np.random.default_rng(1).integers(1, 100, (50, 4)).tolist(), "blocking", "flowtime")
    found = case.solve("IG", iterations=1, start=range(50))
    for source, job in enumerate(found.sequence):
        others = [each for each in found.sequence if each != job]
        for target in range(max(0, source - 15), min(50, source + 15)):
            assert case.cost([*others[:target], job, *others[target:]]) >= found.value
