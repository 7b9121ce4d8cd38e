"""Plans against the worked example, a checker that walks the calendar, and enumeration."""

import json
from datetime import date, datetime, timedelta
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given, settings

import pfsp_cli
from naive_plans import factories
from pfsp_cli.errors import Note
from pfsp_cli.planning.outputs import phrases
from pfsp_cli.planning.sequencing import Found


def plan_of(factory):
    factory.save()
    situation = {name: getattr(factory, name) for name in ("start", "busy", "last", "first")}
    return pfsp_cli.plan("orders.csv", "line.yaml", **situation)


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


@settings(max_examples=80)
@given(factory=factories())
def test_a_timetable_holds_minute_by_minute(folder, without_search, factory):
    factory.check(plan_of(factory))


@settings(max_examples=60)
@given(factory=factories(most_orders=6))
def test_a_small_plan_equals_enumeration_but_has_no_proof_if_it_skips_a_machine(folder, factory):
    pytest.importorskip("numba")
    plan = plan_of(factory)
    factory.check(plan)
    assert plan.optimal == all(all(each["times"]) for each in factory.orders)
    others = plan.sequence[len(factory.first) :]
    best = min(factory.figures([*factory.first, *each])[:2] for each in permutations(others))
    assert factory.figures(plan.sequence)[:2] == best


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
    def interrupted(workload, time_limit, watch):
        watch(Found([2, 3, 1, 0], False))
        raise error

    monkeypatch.setattr("pfsp_cli.planning.sequencing.find_sequence", interrupted)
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
