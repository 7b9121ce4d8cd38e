"""`then="makespan"`: the least makespan among the sequences that are best on the objective."""

import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pfsp_cli
from naive_problems import HUGE, SHOPS, Case, cases
from pfsp_cli import InputError, Instance, solve

pytest.importorskip("numba")

ORDERS = "job,cut,sew,due\na,9,1,99\nb,5,5,99\nc,1,9,99\n"
"""No order can be late, so every sequence is optimal. The makespans run from 16 to 24."""


def least_pair(case):
    sequences = permutations(range(len(case.p)))
    return min((case.cost(each), case.fronts(each)[-1][-1]) for each in sequences)


@settings(max_examples=150)
@given(cases(jobs=6, scales=HUGE), st.sampled_from(["BEST", "EXACT"]), st.sampled_from([1, 3]))
def test_the_pair_of_values_equals_enumeration(case, method, threads):
    schedule = case.solve(method, then="makespan", threads=threads)
    assert (schedule.value, schedule.makespan) == least_pair(case)
    assert schedule.then_proven


@pytest.mark.parametrize("shop", SHOPS)
def test_ties_are_kept_where_most_jobs_are_early(shop):
    """Here many prefixes cost the same, and a node with a later front must not dominate."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        case = Case(rng.integers(1, 30, (7, 3)).tolist(), shop, "weighted-tardiness")
        case.due, case.weights = rng.integers(40, 300, 7).tolist(), rng.integers(0, 3, 7).tolist()
        case.setups, case.families = rng.integers(0, 20, (3, 3, 3)).tolist(), [0, 1, 2] * 2 + [0]
        schedule = case.solve(then="makespan")
        assert (schedule.value, schedule.makespan) == least_pair(case)


def early_book():
    rng = np.random.default_rng(1)
    times, families = rng.integers(1, 30, (60, 3)), rng.integers(0, 5, 60)
    setups = 40 * (1 - np.eye(5, dtype=int))
    return Instance(times, due=rng.integers(4000, 6000, 60), setups=setups, families=families)


def test_on_a_larger_book_the_changeovers_shrink_and_no_order_becomes_late():
    schedule = solve(early_book(), objective="tardiness", then="makespan")
    assert (schedule.value, schedule.optimal) == (0, True)
    assert schedule.setups[:, 0].sum() == 4 * 40


def test_the_whole_time_limit_is_used_unless_both_are_proven():
    case = replace(pfsp_cli.read("ta021"), due=[10**6] * 20)
    schedule = solve(case, objective="tardiness", then="makespan", time_limit=0.2)
    assert schedule.optimal
    assert not schedule.then_proven
    assert schedule.seconds >= 0.19


def test_another_sequence_loses_the_proof():
    schedule = solve(
        Instance([[9, 1], [1, 9]], due=[99, 99]), objective="tardiness", then="makespan"
    )
    assert schedule.then_proven
    assert not replace(schedule, sequence=(0, 1)).then_proven


@pytest.mark.parametrize("method", ["NEHR", "IG", "BEAM"])
def test_a_method_that_cannot_honour_it_refuses_it(method):
    with pytest.raises(InputError, match=f"{method} takes no second objective"):
        solve("ta001", method, then="makespan")


def test_the_command_says_whether_it_is_proven(pfsp, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    command = "solve", tmp_path / "orders.csv", "--objective", "tardiness", "--json"
    assert "then" not in json.loads(pfsp(*command).out)
    fields = json.loads(pfsp(*command, "--then", "makespan").out)
    assert (fields["value"], fields["makespan"], fields["then_optimal"]) == (0, 16, True)
    text = pfsp(*command[:-1], "--then", "makespan").out
    assert "16 (second objective, proven optimal)" in text


@pytest.mark.parametrize(
    "lines", ["then: makespan\nheuristics: BEST", "heuristics: [{method: EXACT, then: makespan}]"]
)
def test_a_config_takes_it_for_all_heuristics_or_for_one(lines, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    config = f"instances: orders.csv\nobjective: tardiness\nbest_known: found\n{lines}"
    (tmp_path / "c.yaml").write_text(config)
    assert list(pfsp_cli.run(tmp_path / "c.yaml", out=tmp_path)["makespan"]) == [16]
