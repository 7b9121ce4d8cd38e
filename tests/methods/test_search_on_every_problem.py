"""The searches on every shop and objective, and on any number of threads."""

import threading
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naive_problems import HUGE, OBJECTIVES, SHOPS, Case, cases
from pfsp_cli import read, solve
from pfsp_cli.library.benchmarks import best_known
from pfsp_cli.methods import beam
from pfsp_cli.problem import Problem
from pfsp_cli.solving.solver import Request, runs_for, solve_runs

pytest.importorskip("numba")

THREADS = st.sampled_from([1, 2, 5])
PROBLEMS = [{}, {"shop": "blocking"}, {"shop": "no-wait"}, {"objective": "flowtime"}]


def moves(sequence):
    for source, job in enumerate(sequence):
        rest = [*sequence[:source], *sequence[source + 1 :]]
        yield from ([*rest[:k], job, *rest[k:]] for k in range(len(sequence)))


@settings(max_examples=60)
@given(cases(jobs=20, scales=(1, 10**6)), st.integers(1, 30), st.booleans())
def test_ig_ends_where_no_job_can_be_moved_with_gain(case, removed, partial):
    start = list(range(len(case.p)))
    schedule = case.solve("IG", start=start, iterations=2, removed=removed, partial=partial)
    assert schedule.value == case.cost(schedule.sequence) <= case.cost(start)
    if schedule.value < case.cost(start):
        assert schedule.value <= min(map(case.cost, moves(schedule.sequence)))


@settings(max_examples=60)
@given(cases(jobs=50, scales=HUGE), st.sampled_from(["IG", "BEAM", "BEST"]), THREADS)
def test_a_search_is_never_worse_than_the_quick_rule(case, name, threads):
    schedule = case.solve(name, time_limit=0.01, threads=threads)
    assert schedule.bound <= schedule.value == case.cost(schedule.sequence) <= case.solve().value


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("shop", SHOPS)
def test_a_forward_beam_equals_its_definition(shop, objective):
    """With whole rates and prices the guide is exact, so a naive beam keeps the same nodes.

    In wider beams the hash table lets a few duplicates through.
    """
    from pfsp_cli.toolkit.moves import Moves

    for seed, width in product(range(3), (1, 2, 4)):
        rng = np.random.default_rng(seed)
        case = Case(rng.integers(1, 99, (7, 3)).tolist(), shop, objective)
        case.due, case.weights = rng.integers(0, 400, 7).tolist(), rng.integers(1, 5, 7).tolist()
        case.release = rng.integers(0, 200 * seed + 1, 7).tolist()
        case.setups, case.families = rng.integers(0, 40, (3, 7, 7)).tolist(), list(range(7))
        rates, prices = rng.integers(1, 30, (7, 3)), rng.integers(0, 999, (7, 7))
        moves = Moves(Problem.of(case.instance, shop, objective))
        found = moves.beam_from_front(rates, prices, width, 1, map)
        assert case.cost(found) == naive_forward_beam(case, rates, prices, width)


def naive_forward_beam(case, rates, prices, width):
    jobs, beam = set(range(len(case.p))), [[]]
    for depth in sorted(jobs):

        def guide(prefix, depth=depth):
            so_far = 0 if case.objective == "makespan" else case.cost(prefix)
            to_come = sum(prices[depth, job] for job in jobs - set(prefix))
            return so_far + rates[depth] @ case.fronts(prefix)[-1] + to_come

        children = sorted(([*node, job] for node in beam for job in jobs - set(node)), key=guide)
        best_of_kind = {}
        for child in children:
            best_of_kind.setdefault((frozenset(child), child[-1]), child)
        beam = list(best_of_kind.values())[:width]
    return min(map(case.cost, beam))


@pytest.mark.parametrize(
    ("name", "problem", "within"),
    [
        ("ta071", {"objective": "flowtime"}, 1.0),
        ("ta091", {"shop": "blocking"}, 1.5),
        ("ta051", {}, 2.5),
    ],
)
@pytest.mark.parametrize("threads", [1, 3])
def test_a_beam_comes_near_the_best_known_value(name, problem, within, threads, monkeypatch):
    monkeypatch.setattr(beam, "THREAD_CELLS", 1)
    schedule = solve(name, "BEAM", threads=threads, **problem)
    assert schedule.value <= best_known(schedule.instance, schedule.problem) * (1 + within / 100)


@pytest.mark.parametrize("problem", PROBLEMS[:2] + PROBLEMS[3:], ids=str)
def test_a_seed_and_a_thread_count_reproduce_a_search_on_any_cores(problem, monkeypatch):
    monkeypatch.setattr(beam, "THREAD_CELLS", 1)
    sequences = set()
    for cores in (1, 2, 3):
        monkeypatch.setattr("pfsp_cli.toolkit.search_state.cores", lambda cores=cores: cores)
        found = solve("ta051", "BEST", width=32, iterations=40, threads=3, **problem)
        sequences.add(found.sequence)
    assert len(sequences) == 1


def test_all_threads_go_on_from_the_best_that_one_of_them_finds(monkeypatch):
    from pfsp_cli.kernels.compiled import greedy_loop as greedy

    starts, iterate = [], greedy.iterate

    def noting(problem, trajectory, *others):
        starts.append(trajectory.best_cost())
        return iterate(problem, trajectory, *others)

    monkeypatch.setattr(greedy, "iterate", noting)
    solve("ta081", "IG", iterations=500, threads=2)
    assert starts[::2] == starts[1::2]
    assert starts[-1] < starts[0]


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
@pytest.mark.parametrize("name", ["IG", "BEAM", "BEST", "EXACT"])
def test_ctrl_c_stops_every_thread_and_hands_over_the_best(name, problem):
    seen, threads = [], threading.active_count()

    def watch(schedule):
        seen.append(schedule)
        if len(seen) == 1:
            raise KeyboardInterrupt

    instance = read("ta111" if problem.get("shop") == "no-wait" else "ta051")
    request = Request(name, params={"time_limit": 3600, "threads": 2}, **problem)
    with pytest.raises(KeyboardInterrupt):
        solve_runs(runs_for(instance, request), watch=watch)
    assert seen[-1].value == seen[-1].problem.cost(seen[-1].sequence)
    assert sum(not each.daemon for each in threading.enumerate()) <= threads


def test_huge_weights_and_times_are_still_searched_well():
    rng = np.random.default_rng(1)
    small = Case(rng.integers(1, 99, (25, 4)).tolist(), objective="weighted-flowtime")
    small.weights = rng.integers(1, 9, 25).tolist()
    huge = replace(
        small, p=(np.array(small.p) << 45).tolist(), weights=[w << 45 for w in small.weights]
    )
    values = [small.cost(case.solve("BEST", iterations=300).sequence) for case in (small, huge)]
    assert values[1] == pytest.approx(values[0], rel=0.002)


def test_a_timed_solve_takes_every_core_and_a_counted_one_does_not():
    def threads(**params):
        request = Request("BEST", params=params, spare_threads=6)
        return runs_for(read("ta001"), request)[0].threads

    assert (threads(time_limit=1), threads(time_limit=1, threads=2), threads(width=4)) == (6, 2, 1)
