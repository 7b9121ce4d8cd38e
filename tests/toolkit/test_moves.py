"""The moves that searches are built from, against naive versions on every kind of problem."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naive_problems import HUGE, OBJECTIVES, SHOPS, Case, cases, insert
from pfsp_cli.problem import Problem

pytest.importorskip("numba")

from pfsp_cli.toolkit.moves import Moves


def check_moves(case, order, placed):
    """Compare each move with its definition, on the first `placed` jobs of the order."""
    moves = Moves(Problem.of(case.instance, case.shop, case.objective))
    jobs = np.array(order)
    partial, others = order[:placed], order[placed:]

    rows = np.array([partial, partial[::-1]], np.int64)
    assert moves.costs(rows).tolist() == [case.cost(partial), case.cost(partial[::-1])]
    assert moves.cost(jobs[:placed]) == case.cost(partial)
    if others:
        trials = [[*partial[:k], others[0], *partial[k:]] for k in range(placed + 1)]
        costs = moves.insertion_costs(jobs[:placed], others[0])
        assert costs.tolist() == list(map(case.cost, trials))
    assert moves.insert(jobs[:placed], jobs[placed:]).tolist() == insert(case, partial, others)

    optimum, cost = moves.descend(jobs[:placed])
    reached = optimum.tolist()
    assert cost == case.cost(reached)
    assert (sorted(reached), cost <= case.cost(partial)) == (sorted(partial), True)
    for job in reached:
        assert case.cost(insert(case, [each for each in reached if each != job], [job])) == cost
    assert jobs.tolist() == order


@settings(max_examples=300)
@given(cases(jobs=9, scales=HUGE), st.randoms())
def test_each_move_equals_its_definition(case, rng):
    order = rng.sample(range(len(case.p)), len(case.p))
    check_moves(case, order, rng.randint(0, len(order)))


@pytest.mark.parametrize("objective", ["makespan", "weighted-tardiness"])
@pytest.mark.parametrize("shop", SHOPS)
def test_a_descent_tries_every_position_of_a_long_sequence(shop, objective):
    """Iterated greedy tries only the 32 nearest, and a vector holds at most 32 jobs."""
    rng = np.random.default_rng(0)
    case = Case(rng.integers(1, 99, (50, 2)).tolist(), shop, objective)
    case.due, case.weights = rng.integers(-99, 2500, 50).tolist(), rng.integers(1, 9, 50).tolist()
    check_moves(case, rng.permutation(50).tolist(), 48)


@pytest.mark.parametrize("objective", OBJECTIVES[::2])
@pytest.mark.parametrize("bits", [15, 27, 28, 29, 31, 57, 58, 61])
def test_moves_at_the_edge_of_an_integer_type(bits, objective):
    for total in 2**bits - 2, 2**bits:
        p = [[1, 0, 2], [0, total - 9, 0], [2, 0, 3], [0, 1, 0]]
        due = [total, 1 - 2**62 if bits == 31 else 0, 3, None]
        for shop in SHOPS[:2]:
            case = Case(p, shop, objective, due=due, weights=[1, 3, 2, 1])
            check_moves(case, [1, 2, 0, 3], 3)
