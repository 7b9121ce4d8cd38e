"""The search on lines that are too large to get right by luck, and its compiled timing."""

import _thread
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from benchmarks.generated import factory, line_of
from pfsp_cli.line import measures
from pfsp_cli.line.dispatch import as_listed, dispatch
from pfsp_cli.line.effort import Effort
from pfsp_cli.line.exact_timing import time_queues
from pfsp_cli.line.goals import Criterion, make_goal
from pfsp_cli.line.incumbent import Incumbent
from pfsp_cli.line.line_arrays import PLACE_IN_TOTALS, arrays_of
from pfsp_cli.line.model import WorkOrder
from pfsp_cli.line.queue_search import search_queues
from random_factories import factories

pytest.importorskip("numba")
from pfsp_cli.line.annealer import QueueAnnealer
from pfsp_cli.line.first_come import THRIFT, FirstComeAnnealer
from pfsp_cli.line.two_way import TwoWayAnnealer


def incumbent(line, aim, then=()):
    return Incumbent(time_queues(line, as_listed(line)), make_goal(line, [aim], then))


def searched(line, aim, moves, seed=1, then=()):
    best = incumbent(line, aim, then)
    search_queues(best, Effort(moves=moves, seed=seed), can_compile=True)
    return best.result()


@settings(max_examples=60)
@given(shop=factories(most_lots=15))
def test_the_compiled_measures_equal_the_exact_ones_after_many_moves(folder, shop):
    start = shop.workload().listed
    # With disorder in front, the best queues keep changing, and each time all values are noted.
    goal = tuple(Criterion((each,)) for each in reversed(PLACE_IN_TOTALS))
    annealer = QueueAnnealer(arrays_of(start.line), start, goal, focus=0)
    annealer.advance(2000, progress=0, planned_moves=10**6)
    found = time_queues(start.line, annealer.best_queues())
    assert annealer.best_values == tuple(criterion.of(found) for criterion in goal)


@pytest.mark.parametrize(
    ("aim", "allows_overtaking", "most"),
    [
        ("weighted-tardiness", True, 16_000),
        ("weighted-tardiness", False, 20_000),
        ("late-orders", True, 20),
        ("flowtime", True, 275_000),
        ("makespan", True, 7600),
        ("changeovers", True, 600),
    ],
)
def test_a_fixed_number_of_moves_reaches_a_good_value(aim, allows_overtaking, most):
    """Each limit is a little above the worst of five seeds, and far below the quick rules."""
    line = replace(factory(80, (2, 3, 2), 6, seed=1), allows_overtaking=allows_overtaking)
    measure = measures.MEASURES[aim]
    assert measure.of(searched(line, measure, moves=300_000)) <= most


def test_equal_machines_get_a_makespan_near_the_bound_of_their_load():
    times = np.random.default_rng(1).integers(1, 100, (50, 5))
    line = line_of([3] * 5, np.repeat(times, 3, axis=1), [0] * 50, [None] * 15, [WorkOrder()] * 50)
    before, after = times.cumsum(axis=1) - times, times[:, ::-1].cumsum(axis=1)[:, ::-1] - times
    idle = np.sort(before, axis=0)[:3].sum(axis=0) + np.sort(after, axis=0)[:3].sum(axis=0)
    bound = (times.sum(axis=0) + idle).max() / 3
    assert bound <= searched(line, measures.MAKESPAN, moves=60_000).end <= 1.02 * bound


def unequal_machines():
    times = np.random.default_rng(1).integers(1, 100, (100, 10))
    return line_of([10], times, [0] * 100, [None] * 10, [WorkOrder()] * 100)


def test_a_short_search_soon_finds_the_quick_ones_of_many_unequal_machines():
    found = searched(unequal_machines(), measures.FLOWTIME, moves=5000)
    assert measures.FLOWTIME.of(found) <= 3570


def test_the_compiled_choice_of_machines_equals_the_plain_one():
    line = unequal_machines()
    start = time_queues(line, as_listed(line))
    annealer = FirstComeAnnealer(arrays_of(line), start, is_inverse=False)
    annealer.advance(0, progress=0, planned_moves=0)
    # All lots arrive at once, so they are served in the order of their starts in that plan.
    sequence = sorted(range(100), key=lambda lot: start.of_lot[lot][0].start)
    assert annealer.best_queues().of_machine == dispatch(line, sequence, THRIFT).of_machine


def test_the_later_measures_improve_while_the_aim_stays():
    line = factory(60, (2, 2), 5, seed=2)
    line = replace(line, orders=tuple(replace(each, due=3 * each.due) for each in line.orders))
    alone = searched(line, measures.TARDINESS, 200_000)
    both = searched(line, measures.TARDINESS, 200_000, then=[[measures.CHANGEOVERS]])
    assert measures.TARDINESS.of(both) == measures.TARDINESS.of(alone) == 0
    assert measures.CHANGEOVERS.of(both) < 0.6 * measures.CHANGEOVERS.of(alone)


def test_a_seed_and_a_number_of_moves_give_one_plan_on_any_number_of_cores(monkeypatch):
    line = factory(60, (2, 3), 5, seed=3)
    first = searched(line, measures.TARDINESS, 20_000, seed=7)
    monkeypatch.setenv("PYTHON_CPU_COUNT", "1")
    assert searched(line, measures.TARDINESS, 20_000, seed=7).queues == first.queues
    assert searched(line, measures.TARDINESS, 20_000, seed=8).queues != first.queues


def test_ctrl_c_keeps_what_the_pass_under_way_has_found(monkeypatch):
    line = factory(200, (2, 3), 5, seed=3)
    quick, best = incumbent(line, measures.FLOWTIME), incumbent(line, measures.FLOWTIME)
    search_queues(quick, Effort(), can_compile=False)
    advance, threads = QueueAnnealer.advance, threading.active_count()
    interrupts = [_thread.interrupt_main]

    def advance_and_interrupt(annealer, moves, progress, planned_moves):
        advance(annealer, moves, 1, planned_moves)
        if annealer.best_values[0] < measures.FLOWTIME.of(quick.timetable) and interrupts:
            interrupts.pop()()

    monkeypatch.setattr(QueueAnnealer, "advance", advance_and_interrupt)
    with pytest.raises(KeyboardInterrupt):
        search_queues(best, Effort(seconds=1000), can_compile=True)
    assert measures.FLOWTIME.of(best.result()) < measures.FLOWTIME.of(quick.timetable)
    assert threading.active_count() == threads


def test_sweeps_in_both_directions_shorten_a_plan_and_state_its_makespan():
    rng = np.random.default_rng(2)
    times = rng.integers(1, 100, (30, 4)) * (rng.random((30, 4)) < [1, 0.8, 0.8, 0.8])
    orders = [WorkOrder(release) for release in rng.integers(0, 200, 30).tolist()]
    line = line_of([3] * 4, np.repeat(times, 3, axis=1), [0] * 30, [None] * 12, orders)
    start = time_queues(line, as_listed(line))
    annealer = TwoWayAnnealer(start)
    annealer.advance(5000, progress=0.5, planned_moves=5000)
    assert time_queues(line, annealer.best_queues()).end == annealer.best_values[0]
    assert annealer.best_values[0] <= 1.02 * searched(line, measures.MAKESPAN, 60_000).end
