"""The annealer's moves, estimates and bookkeeping, against a plain evaluation."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naive_problems import HUGE, OBJECTIVES, SHOPS, Case, cases
from pfsp_cli.problem import Problem

numba = pytest.importorskip("numba")

from pfsp_cli.kernels.compiled.general import estimates, windows  # noqa: E402
from pfsp_cli.kernels.compiled.general.packing import pack  # noqa: E402
from pfsp_cli.toolkit.moves import Moves  # noqa: E402


def problem_of(case):
    return Problem.of(case.instance, case.shop, case.objective)


@settings(max_examples=100)
@given(cases(jobs=40, scales=HUGE).filter(lambda case: len(case.p) > 1), st.booleans())
def test_a_chain_reports_the_true_cost_of_a_permutation(case, on_makespan):
    moves, start = Moves(problem_of(case)), np.arange(len(case.p))
    chain = moves.start_annealing(start)
    for temperature in 50, 1, 0.01:
        moves.anneal(chain, np.random.default_rng(1), 300, temperature, on_makespan)
    sequence, cost = moves.best_of([chain])
    assert sorted(sequence) == list(start)
    assert cost == case.cost(sequence.tolist())


@numba.njit
def estimate_and_move(problem, timing, window):
    jobs = len(timing.sequence)
    estimates.update_heads(problem, timing, 0, jobs)
    estimates.update_tails(problem, timing, 0, jobs)
    added = estimates.estimate(problem, timing, window, jobs)
    windows.rearrange(timing.sequence, window, timing.sequence.copy())
    return added


@pytest.mark.parametrize("objective", OBJECTIVES[:1] + OBJECTIVES[-1:])
@pytest.mark.parametrize("shop", SHOPS)
def test_the_estimate_is_exact_where_each_job_is_a_group(shop, objective):
    rng = np.random.default_rng(3)
    case = Case(rng.integers(200, 999, (4, 3)).tolist(), shop, objective)
    case.due, case.weights = rng.integers(0, 4000, 4).tolist(), [3, 1, 4, 2]
    case.release = rng.integers(0, 2500, 4).tolist()
    case.setups, case.families = rng.integers(0, 400, (3, 3, 3)).tolist(), [0, 1, 2, 1]
    data, old = problem_of(case).data, [0, 1, 2, 3]
    for a, b, c, d in combinations_with_replacement(range(5), 4):
        if a == d:
            continue
        timing = estimates.make_timing(pack(data), np.array(old), data.horizon)
        cost, makespan = estimate_and_move(pack(data), timing, windows.Window(a, b, c, d))
        new = old[:a] + old[c:d] + old[b:c] + old[a:b] + old[d:]
        assert timing.sequence.tolist() == new
        assert makespan == case.fronts(new)[-1][-1] - case.fronts(old)[-1][-1]
        assert cost == (case.cost(new) - case.cost(old) if data.is_sum else 0)


def test_best_moves_whole_batches():
    """The optimum runs the four batches in the order of their due dates, so no order is late."""
    families = [job % 4 for job in range(80)]
    case = Case([[2, 1]] * 80, objective="tardiness", families=families)
    case.setups = [(50 * (1 - np.eye(4, dtype=int))).tolist()] * 2
    case.due = [90 * (3 - family) + 41 for family in families]
    batches = sorted(range(80), key=families.__getitem__)
    assert case.cost(batches) > 0
    assert case.solve("BEST", start=batches, iterations=50, width=1).value == 0
