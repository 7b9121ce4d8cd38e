"""Every shop and objective in the package's own tables, including any that is added to them."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from naive_problems import Case, insert
from pfsp_cli import InputError, Instance, Schedule, solve
from pfsp_cli.problem.job_columns import DUE, WEIGHT
from pfsp_cli.problem.objectives import OBJECTIVES, TARDINESS, Objective
from pfsp_cli.problem.shops import SHOPS, Shop


def instance(jobs, seed, **extras):
    rng = np.random.default_rng(seed)
    return Instance(
        rng.integers(0, 30, (jobs, 4)),
        setups=rng.integers(0, 15, (4, 3, 3)),
        families=rng.integers(0, 3, jobs),
        **extras,
    )


@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
@pytest.mark.parametrize("shop", [name for name, shop in SHOPS.items() if shop.compiled])
def test_a_compiled_recurrence_agrees_with_the_shops_rule(shop, objective):
    pytest.importorskip("numba")
    problem = {"shop": shop, "objective": objective}
    for seed in range(3):
        large, small = instance(40, seed), instance(5, seed)
        found = [solve(large, "NEHR", engine=each, **problem) for each in ("numpy", "numba")]
        assert found[0].sequence == found[1].sequence
        optimum = min(Schedule(small, each, **problem).value for each in permutations(range(5)))
        assert solve(small, "EXACT", start=range(5), **problem).value == optimum


@pytest.mark.parametrize("shop", [name for name, shop in SHOPS.items() if shop.is_symmetric])
def test_a_shop_that_says_it_is_symmetric_is(shop):
    for seed in range(10):
        schedule = Schedule(instance(6, seed), range(6), shop=shop)
        assert schedule.problem.inverse.cost(range(6)[::-1]) == schedule.value


def held_for_last_but_one(delays):
    return delays[np.arange(len(delays)).clip(len(delays) - 2)]


def greatest_tardiness(ends, dates, weights):
    return (ends - dates).clip(0).max(axis=-1)


class NewCase(Case):
    """A problem that only the package can evaluate, for the naive insertion to run on."""

    def cost(self, sequence):
        return self.schedule(range(len(self.p))).problem.cost(sequence)

    def fronts(self, sequence):
        part = replace(self, p=[self.p[job] for job in sequence], objective="makespan", due=None)
        return part.schedule(range(len(sequence))).departures.tolist()


@pytest.mark.parametrize(("shop", "objective"), [("hot", "makespan"), ("buffered", "worst")])
def test_what_has_no_compiled_code_runs_on_numpy_and_is_refused_by_a_search(
    monkeypatch, engine, shop, objective
):
    rule = held_for_last_but_one
    hot = Shop(name="hot", summary="", start_delays=rule, leave_delays=rule)
    worst = Objective(name="worst", summary="", cost=greatest_tardiness, dates=DUE)
    monkeypatch.setitem(SHOPS, "hot", hot)
    monkeypatch.setitem(OBJECTIVES, "worst", worst)
    rng = np.random.default_rng(1)
    case = NewCase(rng.integers(1, 9, (9, 4)).tolist(), shop, objective, due=list(range(0, 45, 5)))
    schedule = case.solve(order="edd", tie="idle", engine=engine)
    assert list(schedule.sequence) == insert(case, [], range(9), "idle")
    assert schedule.engine == "numpy"
    if objective == "worst":  # The jobs that are out of reach still count in a maximum.
        within_reach = insert(case, [], range(9), "last", reach=2)
        assert list(case.solve("WINDOW", reach=2, engine=engine).sequence) == within_reach
    with pytest.raises(InputError, match="needs compiled code"):
        case.solve("IG")
    with pytest.raises(InputError, match="has no inverse"):
        case.solve("NEH0", direction="both")


def test_an_objective_with_another_cost_function_does_not_inherit_a_bound(monkeypatch):
    worst = replace(TARDINESS, name="worst", cost=greatest_tardiness)
    monkeypatch.setitem(OBJECTIVES, "worst", worst)
    late = instance(5, 1, due=[10] * 5)
    schedules = [Schedule(late, each, objective="worst") for each in permutations(range(5))]
    assert schedules[0].bound <= min(each.value for each in schedules)


def test_a_column_of_fractions_cannot_share_the_decimals_of_the_times():
    with pytest.raises(TypeError, match="give it a decimals_field"):
        replace(WEIGHT, decimals_field="decimals")


def test_a_new_column_does_not_hide_a_name_that_users_functions_rely_on(monkeypatch):
    monkeypatch.setattr("pfsp_cli.toolkit.problem_view.JOB_COLUMNS", [replace(DUE, field="cost")])

    def by_cost(times, problem):
        return sorted(range(len(times)), key=lambda job: -problem.cost([job]))

    assert solve("ta001", order=by_cost).makespan == solve("ta001", order="lpt").makespan
