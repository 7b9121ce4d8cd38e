"""The moves that searches are built from, against naive versions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naive_problems import cases, insert
from pfsp_cli.problem import Problem

pytest.importorskip("numba")

from pfsp_cli.toolkit.moves import Moves


@settings(max_examples=60)
@given(cases(jobs=9), st.randoms())
def test_insert_puts_each_job_at_its_first_best_position_and_changes_no_argument(case, rng):
    order = rng.sample(range(len(case.p)), len(case.p))
    placed = rng.randint(0, len(order))
    jobs = np.array(order)
    moves = Moves(Problem.of(case.instance, case.shop, case.objective))
    sequence = moves.insert(jobs[:placed], jobs[placed:])
    assert sequence.tolist() == insert(case, order[:placed], order[placed:])
    assert (moves.cost(sequence), jobs.tolist()) == (case.cost(sequence), order)
