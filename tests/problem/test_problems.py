from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data import expected
from naive_problems import HUGE, Case, cases
from pfsp_cli import InputError, Instance, Schedule, read, solve
from pfsp_cli.library import records
from pfsp_cli.library.benchmarks import best_known
from pfsp_cli.problem import Problem

SMALL = Case(
    [[2, 9, 1], [1, 2, 8], [7, 1, 3], [3, 4, 2]], due=[14, 12, 15, 20], weights=[1, 3, 2, 1]
)
RELEASES = {"release": [0, 6, 0, 9]}
SETUPS = {"setups": [[[0, 4], [1, 0]]] * 3, "families": [0, 1, 0, 1]}
VARIANTS = [
    *({"objective": name} for name in ("makespan", "flowtime", "tardiness", "weighted-tardiness")),
    *(RELEASES, SETUPS, {"objective": "weighted-flowtime"} | RELEASES | SETUPS),
]


@pytest.mark.parametrize(
    ("shop", "in_order", "optima"),
    [
        ("buffered", [26, 83, 24, 51, 26, 35, 153], [19, 59, 1, 2, 25, 22, 119]),
        ("blocking", [27, 84, 25, 52, 27, 36, 154], [21, 61, 2, 3, 25, 23, 122]),
        ("no-wait", [29, 86, 27, 54, 29, 38, 156], [21, 61, 2, 3, 25, 23, 122]),
    ],
)
def test_a_small_case_worked_by_hand(shop, in_order, optima):
    variants = [replace(SMALL, shop=shop, **each) for each in VARIANTS]
    assert [case.schedule(range(4)).value for case in variants] == in_order
    assert [case.optimum() for case in variants] == optima


def test_published_sequences_have_their_published_values():
    for row in expected("published_sequences"):
        sequence = [int(job) - 1 for job in row["sequence"].split()]
        schedule = Schedule(
            read(row["instance"]), sequence, shop=row["shop"], objective=row["objective"]
        )
        assert (
            schedule.value == int(row["value"]) >= best_known(schedule.instance, schedule.problem)
        )


@settings(max_examples=300)
@given(cases(scales=HUGE), st.randoms())
def test_a_schedule_follows_the_recurrence(case, rng):
    sequence = rng.sample(range(len(case.p)), len(case.p))
    schedule = case.schedule(sequence)
    assert schedule.departures.tolist() == case.fronts(sequence)[1:]
    assert schedule.value == case.cost(sequence)
    assert schedule.problem.cost(sequence[1:]) == case.cost(sequence[1:])
    assert schedule.makespan <= schedule.problem.data.horizon
    assert bool(schedule.critical_path) == schedule.problem.data.is_plain_shop


@settings(max_examples=300)
@given(cases(scales=HUGE), st.randoms())
def test_start_times_obey_the_shop_and_none_could_be_earlier(case, rng):
    """By the rules of the shop floor alone, with no recurrence."""
    sequence, machines = rng.sample(range(len(case.p)), len(case.p)), range(len(case.p[0]))
    starts = dict(zip(sequence, case.schedule(sequence).starts.tolist(), strict=True))

    def ends(job, i):
        return starts[job][i] + case.p[job][i]

    def leaves(job, i):
        held = case.shop == "blocking" and i + 1 in machines
        return starts[job][i + 1] if held else ends(job, i)

    for last, job in pairwise([None, *sequence]):
        free = case.fronts([])[0] if last is None else [leaves(last, i) for i in machines]
        machine = [free[i] + case.setup(i, last, job) for i in machines]
        itself = [ends(job, i - 1) if i else case.arrival(job) for i in machines]
        waits = [starts[job][i] - max(machine[i], itself[i]) for i in machines]
        if case.shop == "no-wait":
            assert starts[job][1:] == itself[1:]
            assert min(waits[0], *(starts[job][i] - machine[i] for i in machines)) == 0
        else:
            assert set(waits) == {0}


@given(cases(scales=HUGE, objectives=["makespan"], releases=False), st.randoms())
def test_a_reversed_sequence_has_the_same_makespan_on_the_inverse(case, rng):
    sequence = rng.sample(range(len(case.p)), len(case.p))
    assert case.schedule(sequence).problem.inverse.cost(sequence[::-1]) == case.cost(sequence)


@settings(max_examples=600)
@given(cases(jobs=5, scales=HUGE))
def test_no_bound_exceeds_the_optimum(case):
    schedule = case.schedule(range(len(case.p)))
    assert 0 <= schedule.bound <= case.optimum()
    assert schedule.problem.data.is_sum or schedule.bound >= schedule.instance.lower_bound


def test_bounds_are_tight_where_a_rule_is_optimal():
    one_machine = Case([[5], [2], [4]], objective="weighted-flowtime", weights=[3, 1, 4])
    two_machines = Case([[4, 2], [3, 6], [5, 1], [7, 7]])
    released = Case([[5], [2], [4]], release=[0, 9, 8])
    families = Case([[5], [2], [4]], setups=[[[0, 3], [3, 0]]], families=[0, 1, 0])
    for case in (one_machine, two_machines, released, families):
        assert case.schedule(range(len(case.p))).bound == case.optimum()


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=6))
def test_on_two_machines_the_bound_is_the_optimum(times):
    case = Case(list(map(list, times)))
    assert case.schedule(range(len(times))).bound == case.optimum()


def test_no_bound_exceeds_a_best_known_value_of_taillards():
    for row in records("problems")[:360:7]:
        problem = Problem.of(read(row["name"]), row["shop"], row["objective"])
        assert (problem.digest, problem.bound <= int(row["latest"])) == (row["digest"], True)


def test_the_plain_best_known_value_shows_on_no_other_problem():
    plain, late = read("ta001"), {"release": [1] * 20}
    values = [
        best_known(plain, Problem.of(plain, shop)) for shop in ("buffered", "blocking", "no-wait")
    ]
    assert values == [1278, 1374, 1486]
    assert best_known(plain, Problem.of(plain, "blocking", "flowtime")) is None
    assert best_known(replace(plain, **late)) is None
    assert best_known(replace(plain, setups=np.ones((20, 20), int))) is None
    assert best_known(replace(plain, due=[9] * 20, release=[0] * 20)) == 1278


def test_weights_have_decimals_of_their_own():
    instance = Instance([[15], [20]], decimals=1, weights=[0.25, Decimal("1.5")])
    for each in (instance, replace(instance, name="copy")):
        assert Schedule(each, [0, 1], objective="weighted-flowtime").value == Decimal("5.625")
        assert Schedule(each, [0, 1], objective="flowtime").value == Decimal("5.0")


@pytest.mark.parametrize(
    ("extras", "cause"),
    [
        ({"due": [1]}, "one due date for each of the 2 jobs"),
        ({"due": [1.5, 2]}, "integer due date"),
        ({"due": ["soon", 2]}, "must be a number"),
        ({"due": [2**63, 2]}, "62 bits"),
        ({"weights": [-1, 2]}, "negative"),
        ({"weights": [float("nan"), 2]}, "must be a number"),
        ({"release": [-1, 2]}, "negative"),
        ({"release": [2**62 - 1, 2]}, "62 bits"),
        ({"setups": [[1, 2]]}, "square"),
        ({"setups": [[1, 2], [3]]}, "square"),
        ({"setups": np.ones((3, 2, 2), int)}, "or 2 of them"),
        ({"setups": np.ones((3, 3), int)}, "give each job's in `families`"),
        ({"setups": [[0]], "families": [0, 1]}, "from 0 to 0"),
        ({"families": [0, 1]}, "families need setups"),
    ],
)
def test_bad_dates_weights_and_setups_are_refused(extras, cause):
    with pytest.raises(InputError, match=cause):
        Instance([[1, 2], [3, 4]], **extras)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"ready": [1]}, "one ready time for each of the 2 machines"),
        ({"ready": [1, -1]}, "negative"),
        ({"last_family": 0}, "families need setups"),
        ({"last_family": 2, "setups": [[0, 1], [1, 0]]}, "from 0 to 1"),
    ],
)
def test_a_bad_start_of_the_line_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        Instance([[1, 2], [3, 4]], **fields)


def test_a_last_family_may_be_named_and_changes_the_problem():
    fields = {"setups": [[0, 5], [7, 0]], "family_names": ["red", "blue"]}
    fresh, used = (Instance([[1], [3]], **fields, last_family=each) for each in (None, "blue"))
    schedules = [Schedule(each, (0, 1)) for each in (fresh, used)]
    assert [each.makespan for each in schedules] == [9, 16]
    assert schedules[0].problem.digest != schedules[1].problem.digest


def test_a_no_wait_line_in_use_is_still_solved_as_a_tour():
    """Only that solver proves 60 jobs. A line that opens 7 later ends 7 later."""
    pytest.importorskip("numba")
    times = np.random.default_rng(1).integers(1, 20, (60, 3))
    fresh = solve(Instance(times), "EXACT", shop="no-wait")
    later = solve(Instance(times, ready=[7, 7, 7]), "EXACT", shop="no-wait")
    assert (later.optimal, later.makespan) == (True, fresh.makespan + 7)
