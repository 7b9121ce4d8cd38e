"""The slope bound and the descent that rests on it, against costs in plain Python."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naive_problems import OBJECTIVES, Case, cases
from pfsp_cli.problem import Problem

numba = pytest.importorskip("numba")

from pfsp_cli.kernels.compiled import simd  # noqa: E402
from pfsp_cli.kernels.compiled.general import bounded_descent, slopes  # noqa: E402
from pfsp_cli.kernels.compiled.general.descent import ABSENT  # noqa: E402
from pfsp_cli.kernels.compiled.general.packing import pack_for_descent  # noqa: E402
from pfsp_cli.toolkit.moves import Moves  # noqa: E402

SUMS = cases(jobs=22, objectives=OBJECTIVES[1:]).map(lambda case: replace(case, shop="buffered"))


@numba.njit
def bounds_of(problem, sequence, position_of, block, lanes):
    work = slopes.make_workspace(problem)
    source = simd.load(position_of, block * lanes)
    bounded_descent.update_bounds(problem, sequence, block, source, work)
    return work.bounds


def bounds_and_costs(case, sequence):
    """Yield the bound and the true cost of every move of a job to another gap."""
    packed = pack_for_descent(Problem.of(case.instance, case.shop, case.objective).data)
    blocks, _, lanes = packed.direct.blocks.shape
    position_of = np.full(blocks * lanes, ABSENT, packed.direct.times.dtype)
    position_of[sequence] = range(len(sequence))
    # The kernels leave out what the jobs are late by at time 0.
    at_once = replace(case, p=[[0]] * len(case.p), setups=None, ready=None, release=None)
    overdue = at_once.cost(sequence)
    bounds = [bounds_of(packed, np.array(sequence), position_of, k, lanes) for k in range(blocks)]
    for source, job in enumerate(sequence):
        for gap in set(range(len(sequence) + 1)) - {source, source + 1}:
            before, behind = ([j for j in part if j != job] for part in np.split(sequence, [gap]))
            bound = bounds[job // lanes][gap, job % lanes]
            yield overdue + int(bound), case.cost([*before, job, *behind])


def shuffled_part(case, rng):
    return rng.sample(range(len(case.p)), rng.choice([len(case.p), rng.randint(1, len(case.p))]))


@settings(max_examples=100)
@given(SUMS, st.randoms(use_true_random=True))
def test_no_bound_is_above_the_cost_of_its_move(case, rng):
    assert all(bound <= cost for bound, cost in bounds_and_costs(case, shuffled_part(case, rng)))


@pytest.mark.parametrize(
    ("due", "weights"), [([0] * 6, [3, 1, 4, 1, 5, 9]), ([99, 99, 99, 99, 16, 99], [2] * 6)]
)
def test_the_bound_is_exact_on_one_machine_if_all_jobs_or_one_can_be_late(due, weights):
    case = Case([[2], [7], [1], [8], [2], [8]], "buffered", "weighted-tardiness", due, weights)
    pairs = list(bounds_and_costs(case, [0, 1, 4, 2, 3, 5]))
    assert len({cost for _, cost in pairs}) > 2
    assert all(bound == cost for bound, cost in pairs)


@settings(max_examples=100)
@given(SUMS, st.randoms(use_true_random=True))
def test_the_descent_ends_where_no_move_gains(case, rng):
    start = shuffled_part(case, rng)
    moves = Moves(Problem.of(case.instance, case.shop, case.objective))
    found, cost = moves.descend(np.array(start))
    assert sorted(found) == sorted(start)
    assert cost == case.cost(found) <= case.cost(start)
    assert all(cost <= other for _, other in bounds_and_costs(case, found.tolist()))
