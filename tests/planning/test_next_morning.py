"""Planning again from a previous plan."""

import json
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naive_plans import MINUTE, Checker
from pfsp_cli.errors import Note
from pfsp_cli.line.moved_orders import _longest_rising
from random_factories import factories, random_order

pytest.importorskip("numba")
pytestmark = pytest.mark.filterwarnings("ignore::pfsp_cli.errors.Note")
AGAIN = {"previous": "plan.json", "moves": 5000}
LATER = {"busy": {}, "last": {}, "first": [], "followed": True}
"""These replace the first morning's flags."""


def places(operations):
    return {
        (each.order, each.lot, each.step): (each.machine, each.start, each.end)
        for each in operations
    }


def queue(operations, machine):
    ours = sorted(
        (each.start, each.order, each.lot) for each in operations if each.machine == machine
    )
    return [lot for _, *lot in ours]


def moment_within(plan, rng):
    operation = rng.choice(plan.operations)
    around = rng.choice(
        [operation.changeover_start or operation.start, operation.start, operation.end]
    )
    return min(max(plan.start, around + rng.choice([0, 0, -5, 5]) * MINUTE), plan.end - MINUTE)


@settings(max_examples=30)
@given(factory=factories(), rng=st.randoms(use_true_random=True))
def test_with_no_news_nothing_changes_morning_after_morning(folder, factory, rng):
    plan = factory.plan(moves=300, out="plan.json")
    assert factory.plan(**AGAIN).operations == plan.operations
    for _ in range(3):
        start, before = moment_within(plan, rng), plan
        plan = factory.plan(**AGAIN, **LATER, start=start, out="plan.json")
        left = places(each for each in before.operations if each.end > start)
        assert places(plan.operations).keys() == left.keys()
        for key, (machine, begin, end) in places(plan.operations).items():
            assert (machine, end) == left[key][::2]
            assert begin == left[key][1] or left[key][1] < start <= begin
        assert {each.change for each in plan.changes} <= {"finished"}
        assert sorted(plan.sequence + plan.finished) == sorted(
            each["name"] for each in factory.orders
        )


@settings(max_examples=30)
@given(factory=factories(fewest_lots=4, most_lots=10), rng=st.randoms(use_true_random=True))
def test_running_and_frozen_work_stays_and_no_plan_is_worse_than_before(folder, factory, rng):
    before = factory.plan(moves=300, out="plan.json")
    start, freeze = moment_within(before, rng), rng.choice([0, 60, 300])
    for _ in range(2):
        factory.orders.append(random_order(rng, factory) | {"due": start, "release": None})
    later = LATER | {"first": rng.choice([[], [factory.orders[-1]["name"]]])}
    plan = factory.plan(**AGAIN, **later, start=start, freeze=freeze)
    checker = Checker(factory)
    fixed = [
        each
        for each in before.operations
        if each.end > start
        and (
            each.start < start
            or 0 <= checker.worked(checker.minute(start), checker.minute(each.start)) < freeze
        )
    ]
    for machine in factory.machines:
        kept = queue(fixed, machine)
        assert queue(plan.operations, machine)[: len(kept)] == kept
    assert (
        places(plan.operations).keys()
        >= places(each for each in before.operations if each.end > start).keys()
    )
    assert plan.value <= plan.as_before.value
    assert [each.order for each in plan.changes if each.change == "new"] == [
        each["name"] for each in factory.orders[-2:]
    ]


@settings(max_examples=25)
@given(factory=factories(fewest_lots=4), rng=st.randoms(use_true_random=True))
def test_the_orders_that_are_not_said_to_have_moved_are_where_they_were(folder, factory, rng):
    before = factory.plan(moves=1, out="plan.json")
    factory.orders.append(random_order(rng, factory))
    plan = factory.plan(**AGAIN)
    changed = {each.order for each in plan.changes if each.change in ("new", "moved")}
    for machine in factory.machines:
        old, new = (
            [lot for lot in queue(each.operations, machine) if lot[0] not in changed]
            for each in (before, plan)
        )
        assert old == new


@given(ranks=st.permutations(range(7)))
def test_the_most_ranks_that_can_stay_do(ranks):
    subsets = ([rank for k, rank in enumerate(ranks) if mask >> k & 1] for mask in range(2**7))
    rising = [each for each in subsets if each == sorted(each)]
    assert sorted(_longest_rising(ranks)) in [
        each for each in rising if len(each) == max(map(len, rising))
    ]


@pytest.fixture
def pair(example):
    """Two orders of an hour on one machine, planned as A and then B."""
    example.write(
        "line.yaml", "machines: [M]\nunit: min\nmargin: 0\norders: {name: Order, due: Due}\n"
    )
    example.write("orders.csv", "Order,M,Due\nA,60,\nB,60,2027-03-05 10:00\n")
    assert example.plan(out="plan.json").sequence == ["A", "B"]
    return example


@pytest.mark.parametrize(("due", "sequence"), [("09:46", ["A", "B"]), ("09:45", ["B", "A"])])
def test_a_move_must_gain_a_quarter_of_an_hour(pair, due, sequence):
    pair.edit("orders.csv", "10:00", due)
    plan = pair.plan(**AGAIN)
    assert plan.sequence == sequence
    assert [(each.order, each.change) for each in plan.changes] == [("B", "moved")] * (
        due == "09:45"
    )


@pytest.mark.parametrize(("margin", "sequence"), [("14min", ["A", "B"]), ("15min", ["B", "A"])])
def test_a_move_may_gain_that_in_the_next_measure_instead(pair, margin, sequence):
    pair.edit("line.yaml", "margin: 0", f"margin: {margin}")
    pair.edit("orders.csv", "A,60,\n", "A,60,2027-04-01\n")
    assert pair.plan(**AGAIN).sequence == sequence


def test_another_margin_is_news(pair):
    pair.edit("line.yaml", "margin: 0", "margin: 1h")
    assert pair.plan(**AGAIN).sequence == ["B", "A"]


def test_with_no_news_nothing_is_searched(pair, monkeypatch):
    monkeypatch.setattr("pfsp_cli.planning.planner.search_queues", None)
    plan = pair.plan(previous="plan.json", followed=True, start="2027-03-05 08:45")
    running = plan.operations[0]
    assert (running.order, running.under_way, running.duration) == ("A", True, 15)


def test_a_breakdown_in_the_past_holds_up_what_was_followed(pair):
    plan = pair.plan(**AGAIN, followed=True, start="2027-03-05 09:10", down={"M": "08:30..09:30"})
    assert [(each.order, each.duration, f"{each.end:%H:%M}") for each in plan.operations] == [
        ("A", 30, "10:00"),
        ("B", 60, "11:00"),
    ]


def test_the_export_and_the_flags_correct_what_was_assumed(example):
    example.plan(out="plan.json")
    example.write(
        "orders.csv",
        "Order,Product,Colour,Qty,Due,Next\nC,Tin,white,60,2027-03-05,Fill\nA,Drum,black,20,,\n",
    )
    example.edit("line.yaml", "family: Colour", "family: Colour, next: Next")
    plan = example.plan(
        **AGAIN,
        followed=True,
        start="2027-03-08 08:00",
        busy={"Fill": "09:00"},
        last={"Mix": "black"},
    )
    found = [
        (each.order, each.machine, each.changeover, f"{each.start:%H:%M}")
        for each in plan.operations
    ]
    assert found == [("C", "Fill", 0, "09:00"), ("A", "Mix", 0, "08:00"), ("A", "Fill", 0, "12:30")]
    assert {each.order for each in plan.changes if each.change == "gone"} == {"B", "D"}


def test_every_output_names_what_changed_and_what_was_assumed(example, pfsp):
    colours = {each.order: each.colour for each in example.plan(out="plan.json").orders}
    example.edit("orders.csv", "A,Drum,black,20,2027-03-08", "E,Tin,blue,5,2027-03-05")
    example.write("colours.csv", "-,white,black,blue\nwhite,0,10,5\nblack,90,0,5\nblue,5,5,0\n")
    outputs = "--out plan.json --out plan.html --out plan.xlsx"
    result = pfsp(
        f"plan orders.csv --previous plan.json --followed {outputs} --from", "2027-03-05 14:00"
    )
    assert "these orders are finished, and are left out: 'C'" in result.err
    for text in result.out, Path("plan.html").read_text():
        assert "Running: D on Mix." in text
        assert "gone from the export" in text
    changes = {row[:2] for row in openpyxl.load_workbook("plan.xlsx")["Changes"].values}
    assert changes >= {("E", "new"), ("A", "gone from the export"), ("C", "finished")}
    now = {
        each["order"]: each["colour"]
        for each in json.loads(Path("plan.json").read_text())["orders"]
    }
    assert (now["B"], now["D"]) == (colours["B"], colours["D"])
    assert now["E"] not in colours.values()


def test_an_order_that_has_grown_since_it_began_gets_a_note(example):
    example.plan(out="plan.json")
    example.edit("orders.csv", "D,Drum,black,40", "D,Drum,black,50")
    example.edit("orders.csv", "A,Drum,black,20", "A,Drum,black,30")
    with pytest.warns(Note, match="^'D' had begun with fewer pieces"):
        example.plan(**AGAIN, followed=True, start="2027-03-05 11:00")


def test_downtime_that_is_not_repeated_gets_a_note(pair):
    pair.plan(down={"M": "09:00..09:30"}, out="plan.json")
    with pytest.warns(Note, match="had down: 'M' until 2027-03-05 09:30.*repeat --down"):
        pair.plan(**AGAIN, freeze=timedelta(hours=1))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"operations": [', '"operations": ', "it is no whole plan in JSON"),
        ('"unit"', '"units"', "it is damaged, as the key unit is missing"),
        ('"duration": 60', '"duration": "x"', "operations.duration must be a number"),
        ('"M"', '"Oven"', "of another line, as this one has no machine 'Oven'"),
        (
            '"order": "A", "machine"',
            '"order": "Z", "machine"',
            "its orders and its operations differ",
        ),
        ("T09:00:00", "T07:00:00", "the times of 'A' are out of order"),
        ("2027-03-05T", "2027-03-06T", "that plan starts later"),
    ],
)
def test_a_damaged_or_foreign_plan_is_refused(pair, old, new, words):
    pair.edit("plan.json", old, new)
    assert words in pair.refusal(**AGAIN, followed=True)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"followed": True}, "--followed needs the previous plan"),
        ({"freeze": "4h"}, "--freeze needs the previous plan"),
        ({"previous": "none.json"}, "no such file"),
        ({**AGAIN, "freeze": "soon"}, "'soon' is no working time"),
        ({**AGAIN, "followed": True, "start": "2027-03-06"}, "every order is finished: 'A', 'B'"),
    ],
)
def test_a_bad_flag_is_refused(pair, keywords, words):
    assert words in pair.refusal(**keywords)


def test_downtime_that_the_previous_plan_has_already_passed_over_is_refused(pair):
    morning = {**AGAIN, "followed": True, "start": "2027-03-05 08:30"}
    down = {"M": "2027-03-05 08:10..09:00"}
    pair.plan(**morning, out="unaware.json")
    assert "did not know it" in pair.refusal(**morning | {"previous": "unaware.json"}, down=down)
    aware = pair.plan(**morning, down=down, out="aware.json")
    assert pair.plan(**morning | {"previous": "aware.json"}, down=down).end == aware.end


def test_the_outputs_say_what_is_frozen(pair):
    plan = pair.plan(**AGAIN, freeze="90min", out="plan.html")
    assert plan.frozen_until == plan.start + timedelta(minutes=90)
    assert "before Fri 5 Mar 09:30 is frozen" in Path("plan.html").read_text(encoding="utf-8")
