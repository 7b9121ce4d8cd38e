import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from pfsp_cli import Instance, solve
from pfsp_cli.kernels import all_pairs, last_fronts
from pfsp_cli.kernels.lock_step import MANY_RUNS
from pfsp_cli.methods import catalogue, orders
from pfsp_cli.methods import tie_breakers as ties
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import NUMPY, load_engine

SCALES = 1, 1000, 10**9, 2**62
SCORES = None, ties.IDLE.score, ties.DONG.score, ties.FF.score, ties.LJP.score


@pytest.mark.parametrize("order", [name for name in catalogue.ORDERS if name != "edd"])
@given(p=naive.instances(scales=SCALES))
def test_an_order_equals_its_definition(order, p):
    assert catalogue.ORDERS[order].function(
        Problem.of(Instance(p)), NUMPY
    ).tolist() == naive.ORDERS[order](p)


@pytest.mark.parametrize("tie", catalogue.TIE_BREAKERS)
@given(p=naive.instances(10, 12, SCALES), order=st.sampled_from(["lpt", "tr"]))
def test_insertion_equals_its_definition(engine, tie, p, order):
    direct = solve(p, order=order, tie=tie, engine=engine)
    assert list(direct.sequence) == naive.neh(p, order, tie)
    assert direct.makespan == naive.makespan(p, direct.sequence)
    inverse = solve(p, order=order, tie=tie, engine=engine, direction="inverse")
    assert list(inverse.sequence) == naive.neh(naive.inverse(p), order, tie)[::-1]


@given(p=naive.instances(scales=SCALES))
def test_profile_fitting_equals_its_definition(engine, p):
    assert orders.profile_fitting(
        Problem.of(Instance(p)), load_engine(engine)
    ).tolist() == naive.pf(p)


@pytest.mark.parametrize("score", SCORES)
@settings(max_examples=25)
@given(
    jobs=st.integers(1, 70),
    machines=st.integers(1, 40),
    top=st.sampled_from([1, 3, 99, 10**4, 10**9]),
    seed=st.integers(0, 99),
)
def test_a_run_is_the_same_alone_in_a_batch_and_on_any_engine(
    engine, score, jobs, machines, top, seed
):
    rng = np.random.default_rng(seed)
    jobs = (
        min(jobs, 20) if score is ties.LJP.score else jobs
    )  # on NumPy its duels are a Python loop
    times = rng.integers(0, top + 1, (MANY_RUNS, jobs, machines))
    earliest = rng.random((MANY_RUNS, jobs)) < 0.5
    together = NUMPY.insert_batch(times, earliest, score)
    kernels = load_engine(engine)
    assert (kernels.insert_batch(times[:3], earliest[:3], score) == together[:3]).all()
    assert (kernels.insert_batch(times[-1:], earliest[-1:], score) == together[-1:]).all()


def test_blocks_do_not_change_a_result(engine, monkeypatch):
    times = np.random.default_rng(1).integers(0, 4, (50, 12))
    whole = [solve(times, name).sequence for name in ("NMR", "PFR")]
    monkeypatch.setattr(all_pairs, "BLOCK_CELLS", 200)
    monkeypatch.setattr(last_fronts, "REPLAY_CELLS", 1)
    assert [solve(times, name, engine=engine).sequence for name in ("NMR", "PFR")] == whole


@pytest.mark.parametrize("total", [2**15 - 2, 2**15 - 1, 2**15, 2**31 - 2, 2**31 - 1, 2**31])
def test_totals_at_the_edge_of_an_integer_type(engine, total):
    p = [[1, 0, 2, 0], [0, total - 9, 0, 1], [2, 0, 0, 3]]
    for tie in naive.TIES:
        assert list(solve(p, tie=tie, engine=engine).sequence) == naive.neh(p, "lpt", tie)
