"""Plans against the worked example, a checker that walks the calendar, and enumeration."""

import json
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pfsp_cli
from naive_plans import Checker
from pfsp_cli.errors import Note
from pfsp_cli.line.dispatch import dispatch
from pfsp_cli.planning.outputs import phrases
from pfsp_cli.problem.objectives import OBJECTIVES
from random_factories import factories

SMALL_LINES = st.one_of(
    factories(fewest_lots=3, most_lots=3, most_steps=3, most_machines=2),
    factories(fewest_lots=3, most_lots=4, most_steps=2, most_machines=2),
    factories(fewest_lots=5, most_lots=5, most_steps=1, most_machines=2),
)


def test_the_worked_example_comes_out_to_the_minute(example, pfsp):
    pytest.importorskip("numba")
    plan = json.loads(pfsp("plan orders.csv --line line.yaml --json --from", example.start).out)
    times = [
        " ".join(f"{datetime.fromisoformat(each[key]):%a %H:%M}" for key in ("start", "end"))
        for each in plan["operations"]
    ]
    assert plan["sequence"] == ["C", "D", "B", "A"]
    assert times == [
        *("Fri 08:00 Fri 10:00", "Fri 10:00 Fri 13:30", "Fri 10:10 Fri 14:40"),
        *("Fri 14:40 Mon 08:50", "Fri 16:10 Mon 10:40", "Mon 10:40 Mon 15:40"),
        *("Mon 10:50 Mon 13:20", "Mon 15:40 Tue 08:30"),
    ]
    assert [each["lateness"] for each in plan["orders"]] == [0, 50, 0, 30]
    figures = "value", "changeover", "late_orders", "end"
    assert [plan[key] for key in figures] == [80, 110, 2, "2027-03-09T08:30:00"]
    assert [plan["as_listed"][key] for key in figures] == [880, 100, 2, "2027-03-09T08:40:00"]
    assert (plan["objective"], plan["optimal"]) == ("tardiness", True)


def test_the_worked_example_with_several_machines_is_exact(example, pfsp, monkeypatch):
    pytest.importorskip("numba")
    example.with_several_machines()

    def plan(*flags):
        down = "--down", "Filler 2=2027-03-05 13:00..15:00"
        return json.loads(pfsp("plan orders.csv --json --from", example.start, *down, *flags).out)

    def text(operation):
        start, end = (datetime.fromisoformat(operation[key]) for key in ("start", "end"))
        return f"{operation['order']} {operation['machine']} {start:%a %H:%M}-{end:%a %H:%M}"

    best = plan()
    assert (best["late_orders"], best["optimal"], best["as_listed"]["tardiness"]) == (0, True, 460)
    assert best["steps"] == {
        "Mix": ["Mix"],
        "Fill": ["Filler 1", "Filler 2"],
        "Pack": ["Pack 1", "Pack 2"],
    }
    monkeypatch.setattr("pfsp_cli.planning.planner.search_queues", lambda *_, **__: None)
    assert list(map(text, plan()["operations"])) == [
        *("A Mix Fri 08:00-Fri 09:00", "A Filler 1 Fri 09:00-Fri 10:20"),
        *("A Pack 1 Fri 10:20-Fri 12:20", "B Mix Fri 09:00-Fri 10:30"),
        *("B Filler 2 Fri 10:30-Fri 16:00", "B Pack 1 Fri 16:00-Fri 19:00"),
        *("C Mix Fri 10:30-Fri 11:30", "C Filler 1 Fri 11:50-Fri 15:20"),
        *("C Pack 2 Fri 15:20-Fri 17:20", "D Mix Fri 12:30-Fri 14:30"),
        *("D Filler 1 Fri 15:30-Mon 09:40", "D Pack 1 Mon 09:40-Mon 13:40"),
    ]


@settings(max_examples=40)
@given(factory=factories())
def test_a_quick_plan_holds_minute_by_minute(folder, without_search, factory):
    Checker(factory).check(factory.plan())


@settings(max_examples=40)
@given(factory=factories(most_lots=12))
def test_a_searched_plan_holds_minute_by_minute(folder, factory):
    pytest.importorskip("numba")
    Checker(factory).check(factory.plan(moves=5000))


@settings(max_examples=35)
@given(factory=SMALL_LINES)
def test_a_small_plan_equals_enumeration_on_the_whole_list_of_measures(folder, factory):
    pytest.importorskip("numba")
    plan, checker = factory.plan(moves=10**6), Checker(factory)
    assert checker.ranking(checker.check(plan)) == min(
        map(checker.ranking, checker.all_solutions())
    )
    is_flow_shop = not factory.overtaking and len(factory.steps) == len(factory.machines)
    is_whole = all(len(each["times"]) == len(factory.steps) for each in factory.orders)
    has_one_calendar = len(factory.hours) == 1 and not (factory.down or factory.unbroken)
    if is_flow_shop and is_whole and has_one_calendar and not factory.lot:
        assert plan.optimal or factory.objective not in OBJECTIVES


@settings(max_examples=30)
@given(factory=SMALL_LINES)
def test_a_quick_plan_is_called_optimal_only_if_it_is(folder, without_search, factory):
    plan, checker = factory.plan(), Checker(factory)
    if plan.optimal:
        assert plan.value == min(checker.ranking(each)[0] for each in checker.all_solutions())


def test_without_the_extra_it_says_what_that_would_add(example, without_search):
    with pytest.warns(Note, match="quick rule.*extra 'fast'.*searches"):
        assert example.plan().value <= 880


def test_the_default_start_is_the_next_minute(example, without_search):
    before = datetime.now()
    assert before < example.plan(start=None).start <= datetime.now() + timedelta(minutes=1)


def test_an_operation_is_rounded_up_once_to_a_whole_second(example, without_search):
    example.write("routing.csv", "Product,Mix,Fill\nTin,7,0.5\nDrum,7,0.5\n")
    example.edit("line.yaml", "product: Product}\nch", "product: Product, rate: true}\nch")
    mixing, filling, *_ = example.plan(first="A,B,C,D").operations
    assert mixing.end - mixing.start == timedelta(seconds=172)  # 20 pieces at 7 a minute
    assert filling.duration == 40


@pytest.mark.parametrize(
    ("due", "words"),
    [
        ("2027-03-05", ""),
        ("2027-03-05 11:20", ""),
        ("2027-03-05 11:19", "1 min late"),
        ("2027-03-05 08:00", "3 h 20 min late"),
        ("2027-03-04", "1 day late"),
        ("2027-03-02 11:00", "3 days late"),
        ("9999-12-31", ""),
    ],
)
def test_lateness_is_put_as_people_say_it(example, without_search, due, words):
    example.edit("orders.csv", "20,2027-03-08", f"20,{due}")
    assert phrases.how_late(example.plan(first=["A"]).orders[0]) == words


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (pfsp_cli.RunError, 1)])
def test_a_search_that_is_cut_short_keeps_its_best_plan(example, pfsp, monkeypatch, error, code):
    def interrupted(best, *_, **__):
        best.offer(dispatch(best.baseline.line, [2, 3, 1, 0]))
        raise error

    monkeypatch.setattr("pfsp_cli.planning.planner.search_queues", interrupted)
    result = pfsp("plan orders.csv --out plan.json --from", example.start)
    assert result.code == code
    assert "this is the best plan so far" in result.err
    assert json.loads(Path("plan.json").read_text())["value"] == 80


def test_a_range_of_closed_days_moves_the_start(example, without_search):
    example.edit("line.yaml", "hours:", "closed: [2027-03-05..09.03.2027]\nhours:")
    assert example.plan().operations[0].start.date() == date(2027, 3, 10)


def test_without_the_extra_a_long_book_gets_the_linear_rule(example, without_search, monkeypatch):
    monkeypatch.setattr("pfsp_cli.toolkit.quick_methods.Insertion.solve", None)
    rows = "".join(f"{k},Tin,{('white', 'black')[k % 2]},1,2027-03-05\n" for k in range(700))
    example.write("orders.csv", "Order,Product,Colour,Qty,Due\n" + rows)
    plan = example.plan()
    assert plan.value < plan.as_listed.value / 2
