from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import naive
from pfsp_cli import InputError, Instance, Schedule, read, run, solve
from pfsp_cli.kernels.problem_data import buffered_horizon


@given(naive.instances(scales=(1, 10**9, 2**62)), st.randoms())
def test_a_schedule_follows_the_recurrence(p, rng):
    sequence = rng.sample(range(len(p)), len(p))
    schedule = Schedule(Instance(p), sequence)
    assert schedule.ends.tolist() == naive.ends(p, sequence)
    assert Schedule(Instance(naive.inverse(p)), sequence[::-1]).makespan == schedule.makespan
    assert (
        schedule.instance.lower_bound
        <= schedule.makespan
        <= buffered_horizon(schedule.instance.times)
    )

    path = schedule.critical_path
    assert sum(p[sequence[k]][i] for k, i in path) == schedule.makespan
    assert all(schedule.ends[a] == schedule.starts[b] for a, b in pairwise(path))


def test_bars_start_as_early_as_they_can():
    assert Schedule(Instance([[3, 2], [1, 4]]), [0, 1]).starts.T.tolist() == [[0, 3], [3, 5]]


def test_taillards_lower_bounds():
    assert [read(f"ta00{k}").lower_bound for k in range(1, 6)] == [1232, 1290, 1073, 1268, 1198]


def test_amounts_are_exact_in_the_users_units():
    instance = Instance([[2**60 + 1, 2]], decimals=9)
    assert Schedule(instance, [0]).makespan == Decimal("1152921504.606846979")


def test_an_instance_is_a_copy_that_cannot_change():
    times = np.array([[1, 2]])
    instance = Instance(times)
    times[0, 0] = 9
    assert instance.times.tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        instance.times[0, 0] = 9


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ([[1, 2], [3]], "every job"),
        ([1, 2], "matrix"),
        ([[]], "at least one"),
        ([[1.5]], "integer"),
        ([[-1]], "negative"),
        ([[2**61, 2**61]], "62 bits"),
        ([[2**61] * 8], "62 bits"),
        ([[2**70]], "62 bits"),
        (np.zeros((20_001, 1), int), "20,000"),
        (np.zeros((1, 1_001), int), "1,000"),
        (np.zeros((2_001, 1_000), int), "2,000,000"),
    ],
)
def test_bad_times_are_refused(times, cause):
    with pytest.raises(InputError, match=cause):
        Instance(times)


@pytest.mark.parametrize("sequence", [[0], [0, 0], [1, 2], [0.0, 1.0], [[0], [1]], None, "01"])
def test_a_sequence_must_be_a_permutation(sequence):
    with pytest.raises(InputError, match="permutation"):
        Schedule(Instance([[1], [2]]), sequence)


@pytest.mark.parametrize("claim", [{"proven": True}, {"proven": True, "proven_bound": 7}])
def test_a_proof_stays_with_its_sequence_and_its_problem(claim):
    instance = Instance([[3, 2], [1, 4]])
    solved = Schedule(instance, (1, 0), values={"direct": 7}, **claim)
    worse = replace(solved, sequence=(0, 1))
    assert (worse.value, worse.bound, worse.optimal, worse.values) == (9, 7, False, {})
    assert replace(worse, sequence=(1, 0)).optimal
    assert replace(solved, instance=replace(instance, name="renamed")).proven
    for other in [
        {"instance": Instance([[1, 2], [3, 1]])},
        {"instance": replace(instance, decimals=1)},
        {"instance": replace(instance, release=[0, 5])},
        {"objective": "flowtime"},
        {"shop": "no-wait"},
    ]:
        changed = replace(solved, **other)
        assert (changed.proven, changed.proven_bound) == (False, None)


def test_a_claim_that_the_sequence_refutes_is_not_kept():
    instance = Instance([[3, 2], [1, 4]])
    assert not Schedule(instance, (0, 1), proven=True, proven_bound=7).optimal
    with pytest.raises(InputError, match="8 is no bound"):
        Schedule(instance, (1, 0), proven_bound=8)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Instance([[1]], decimals=-1), "decimals must be a whole number from 0"),
        (lambda: Instance([[1]], decimals=0.5), "decimals must be a whole number from 0"),
        (lambda: Instance([[1]], weight_decimals=-1), "weight_decimals must be"),
        (lambda: Instance([[1]], job_names=None), "job_names must be a list"),
        (lambda: Schedule([[1]], [0]), "takes an Instance"),
        (lambda: read("ta001", weights="W"), "did you mean 'weight'"),
        (lambda: read("ta001", due=[1, 2]), "due names a column"),
        (lambda: read("ta001", ids="no"), "ids must be True or False"),
        (lambda: solve("ta001", timelimit=1), "did you mean 'time_limit'"),
        (lambda: solve("ta001", objectiv="flowtime"), "did you mean 'objective'"),
        (lambda: solve("ta001", weights="W"), "pass weight to read"),
        (lambda: solve("ta001", shop=None), "unknown shop 'None'; choose from buffered"),
        (lambda: solve("ta001", "tabu"), "unknown heuristic 'tabu'; choose from NEH0"),
        (lambda: run("table3", workers="2"), "workers must be a whole number"),
        (lambda: run("table3", engine="nmba"), "did you mean 'numba'"),
    ],
)
def test_a_bad_argument_is_refused_at_once_by_name(folder, call, cause):
    with pytest.raises(InputError, match=cause):
        call()
    assert not list(folder.iterdir())
