"""`optimal` and `bound`, against enumeration and published optima."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from naive_problems import HUGE, Case, cases
from pfsp_cli import InputError, Instance, solve
from pfsp_cli.kernels.salesman import no_wait_sequences, tours
from pfsp_cli.library import records
from pfsp_cli.library.benchmarks import best_known
from pfsp_cli.methods import proofs
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.search_state import SearchState

pytest.importorskip("numba")

THREADS = st.sampled_from([1, 2, 5])
PLAIN = naive.instances(jobs=7, scales=(1, 10**7, 10**9, 2**62)).map(Case)


@pytest.fixture
def short_rounds(monkeypatch):
    """So that even a small tree is shared out."""
    monkeypatch.setattr(proofs, "ROUND_CELLS", 50)


@settings(max_examples=150)
@given(case=cases(scales=HUGE) | PLAIN, name=st.sampled_from(["EXACT", "BEST"]), threads=THREADS)
def test_a_small_problem_is_proven(short_rounds, case, name, threads):
    schedule = case.solve(name, threads=threads, start=range(len(case.p)))
    assert schedule.value == schedule.bound == case.optimum()


@settings(max_examples=150)
@given(case=cases(scales=HUGE) | PLAIN, budget=st.integers(1, 300), threads=THREADS)
def test_a_bound_from_a_search_cut_short_is_valid(short_rounds, case, budget, threads):
    problem = Problem.of(case.instance, case.shop, case.objective)
    state = SearchState(problem, np.random.default_rng(0), None, np.inf, threads)
    with state.pool:
        proofs.raise_bound(state, budget)
    assert problem.bound <= state.bound <= case.optimum() <= state.value


@settings(max_examples=100)
@given(cases(jobs=6) | cases(jobs=6, objectives=["makespan"]))
def test_the_tree_alone_reaches_the_optimum_under_the_tightest_target(case):
    """A bound that is too high would cut the optimum off, and no other search could hide that."""
    problem = Problem.of(case.instance, case.shop, case.objective)
    state = SearchState(problem, np.random.default_rng(0), np.arange(problem.jobs), np.inf, 1)
    proofs.exhaust(state, min(state.value, case.optimum() + 1), np.inf)
    assert state.value == case.optimum()


@pytest.mark.parametrize("unit", [1, 10**3, 10**9])
@pytest.mark.parametrize("machines", [8, 17, 32, 33, 70])
def test_the_tree_alone_finds_the_optimum_on_more_machines_than_lanes(machines, unit):
    case = Case((np.random.default_rng(machines).integers(0, 50, (6, machines)) * unit).tolist())
    state = SearchState(
        Problem.of(case.instance), np.random.default_rng(0), np.arange(6), np.inf, 1
    )
    assert proofs.exhaust(state, state.value, np.inf)
    assert state.value == state.bound == case.optimum()


@pytest.mark.parametrize("seed", range(6))
def test_prefixes_that_end_in_different_families_are_told_apart(seed):
    rng = np.random.default_rng(seed)
    setups = rng.integers(0, 99, (2, 7, 7)).tolist()
    case = Case(rng.integers(1, 9, (7, 2)).tolist(), setups=setups, families=list(range(7)))
    assert case.solve("EXACT", start=range(7)).value == case.optimum()


def test_a_no_wait_makespan_with_releases_is_proven_though_it_is_no_tour():
    rng = np.random.default_rng(0)
    instance = Instance(rng.integers(1, 99, (15, 3)), release=rng.integers(0, 900, 15))
    assert solve(instance, "EXACT", shop="no-wait").optimal


@pytest.mark.parametrize("threads", [1, 3])
def test_exact_gives_taillards_closed_optima(threads):
    for row in [*records("taillard")[:16], *records("taillard")[29:40], records("taillard")[60]]:
        schedule = solve(row["name"], "EXACT", threads=threads)
        assert schedule.value == schedule.bound == int(row["lower_latest"]) == int(row["latest"])


def test_a_search_raises_the_bound_and_not_above_the_optimum():
    schedule = solve("ta023", "BEST", iterations=10, width=4)
    assert schedule.problem.bound < schedule.bound < 2326 <= schedule.value


def test_exact_refuses_what_it_cannot_hold():
    with pytest.raises(InputError, match="cannot prove 100 jobs of this problem; use BEST"):
        solve("ta061", "EXACT", objective="flowtime")


def shortest_tour(distances):
    """Held and Karp's recursion over sets of cities."""
    cities = range(1, len(distances))
    paths = {(frozenset([city]), city): distances[0][city] for city in cities}
    for _ in cities[1:]:
        longer = {}
        for (seen, last), length in paths.items():
            for city in set(cities) - seen:
                key, total = (seen | {city}, city), length + distances[last][city]
                longer[key] = min(longer.get(key, total), total)
        paths = longer
    return min(length + distances[last][0] for (_, last), length in paths.items())


@pytest.mark.parametrize("seed", range(30))
def test_the_tour_is_the_shortest_and_no_bound_is_above_it(seed):
    """Nearly symmetric distances are the hard ones: their assignments are full of short cycles."""
    rng = np.random.default_rng(seed)
    places = rng.integers(0, [10, 1000, 10**5][seed % 3], (11, 2))
    distances = abs(places[:, None] - places).sum(axis=2) + rng.integers(0, 1 + seed % 5, (11, 11))
    *_, (successors, bound) = steps = list(tours(distances.astype(float)))
    assert distances[range(11), successors].sum() == bound == shortest_tour(distances.tolist())
    assert max(each for _, each in steps) == bound


@settings(max_examples=40)
@given(cases(jobs=6, objectives=["makespan"], releases=False).filter(lambda case: len(case.p) > 1))
def test_a_no_wait_makespan_is_a_tours_length(case):
    case.shop = "no-wait"
    *_, (sequence, bound) = no_wait_sequences(Problem.of(case.instance, "no-wait").data, 1)
    assert case.cost(sequence) == bound == min(map(case.cost, permutations(range(len(case.p)))))


@pytest.mark.parametrize(("name", "unit"), [("ta021", 1), ("ta051", 10**9)])
def test_no_wait_optima_are_proven(name, unit):
    known = solve(name, shop="no-wait")
    schedule = solve(Instance(known.instance.times * unit), "BEST", shop="no-wait")
    assert schedule.value == schedule.bound == unit * best_known(known.instance, known.problem)
