"""Steps with several machines, own hours, downtime, unbroken work and lots."""

from datetime import date, datetime
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("without_search")


@pytest.fixture
def line(example):
    example.with_several_machines()
    return example


def machines_of(plan, order):
    return {
        each.step: (each.machine, each.duration) for each in plan.operations if each.order == order
    }


@pytest.mark.parametrize(
    "routing",
    [
        "Product,Mix,Fill,Filler 1,Filler 2,Pack\nTin,1,2,-,,2\nDrum,3,9,4,-,6\n",
        "Product,Step,At,Time\nTin,1,Mix,1\nTin,2,fill,2\nTin,2,Filler 1,-\nTin,2,Filler 2,\n"
        "Tin,3,Pack,2\nDrum,1,Mix,3\nDrum,2,Filler 1,4\nDrum,3,Pack 2,6\nDrum,3,Pack 1,6\n",
    ],
)
def test_an_empty_cell_takes_the_time_of_the_step_and_a_dash_forbids_the_machine(line, routing):
    line.write("routing.csv", routing)
    if "At" in routing:
        line.edit(
            "line.yaml", "product: Product}\nch", "product: Product, machine: At, time: Time}\nch"
        )
    plan = line.plan()
    fillings = [machines_of(plan, order)["Fill"] for order in "ABCD"]
    assert fillings == [("Filler 1", 80), ("Filler 2", 180), ("Filler 2", 120), ("Filler 1", 160)]


def test_a_flag_for_a_machine_wins_over_that_for_its_step(line):
    plan = line.plan(
        busy={"Pack 2": "09:00", "pack": "15:00"}, last={"Fill": "black", "Filler 2": "white"}
    )
    assert plan.busy == {"Pack 1": datetime(2027, 3, 5, 15), "Pack 2": datetime(2027, 3, 5, 9)}
    assert plan.last == {"Filler 1": "black", "Filler 2": "white"}


def test_one_list_of_changeovers_has_rows_for_a_step_and_for_its_machines(line):
    line.write(
        "colours.csv",
        "At,A,B,Min\nFill,white,black,10\nFill,black,white,90\nFiller 2,black,white,7\n",
    )
    line.write("routing.csv", "Product,Mix,Filler 1,Filler 2,Pack\nTin,1,,2,2\nDrum,3,4,,6\n")
    line.edit("line.yaml", "colours.csv", "colours.csv, machine: At, from: A, to: B, time: Min")
    plan = line.plan(last={"Filler 1": "white", "Filler 2": "black"})
    changes = {each.machine: each.changeover for each in plan.operations if each.changeover}
    assert changes == {"Filler 1": 10, "Filler 2": 7}


def test_each_lot_pays_the_fixed_time_again_and_the_last_has_the_rest(example):
    example.write(
        "orders.csv", "Order,Product,Colour,Qty,Due,Size\nA,Tin,white,25,,\nB,Tin,white,8,,4\n"
    )
    example.write("routing.csv", "Product,At,Run,Fixed\nTin,Mix,2,5\n")
    example.edit(
        "line.yaml",
        "product: Product}\nch",
        "product: Product, machine: At, time: Run, setup: Fixed}\nlot: 10\nch",
    )
    example.edit("line.yaml", "family: Colour", "family: Colour, lot: Size")
    plan = example.plan()
    lots = sorted((each.order, each.lot, each.quantity, each.duration) for each in plan.operations)
    assert lots == [
        ("A", 1, 10, 25),
        ("A", 2, 10, 25),
        ("A", 3, 5, 15),
        ("B", 1, 4, 13),
        ("B", 2, 4, 13),
    ]
    assert sorted((each.order, each.lots) for each in plan.orders) == [("A", 3), ("B", 2)]


def test_downtime_comes_from_tables_and_from_flags(line):
    line.write("stops.csv", "What,A,B,Line\nPack,2027-03-08,2027-03-08,1\nOven,x,y,2\n,,,\n")
    line.edit(
        "line.yaml",
        "unit:",
        "down: [{file: stops.csv, machine: What, from: A, to: B, skip: {Line: 2}}]\nunit:",
    )
    plan = line.plan(down={"Mix": ["09:00..09:30", (date(2027, 3, 8), datetime(2027, 3, 8, 9))]})
    assert [
        (each.machine, f"{each.start:%d %H:%M}", f"{each.end:%d %H:%M}") for each in plan.down
    ] == [
        ("Mix", "05 09:00", "05 09:30"),
        ("Mix", "08 00:00", "08 09:00"),
        ("Pack 1", "08 00:00", "09 00:00"),
        ("Pack 2", "08 00:00", "09 00:00"),
    ]


def test_a_machine_without_hours_never_stops_if_only_others_have_some(line):
    line.edit("line.yaml", "  Mon-Fri: [08:00-12:00, 12:30-16:30]\n", "")
    plan = line.plan(start="2027-03-06 03:00")
    assert plan.operations[0].start == datetime(2027, 3, 6, 3)
    assert min(each.start for each in plan.operations if each.step == "Pack") == datetime(
        2027, 3, 8, 6
    )


def test_an_order_that_goes_on_at_a_named_machine_runs_there(line):
    line.write(
        "orders.csv",
        "Order,Product,Colour,Qty,Due,Next\nB,Tin,white,90,,Filler 1\nC,Tin,white,9,,Pack\n",
    )
    line.edit("line.yaml", "family: Colour", "family: Colour, next: Next")
    plan = line.plan()
    assert machines_of(plan, "B")["Fill"] == ("Filler 1", 270)
    assert (list(machines_of(plan, "B")), list(machines_of(plan, "C"))) == (
        ["Fill", "Pack"],
        ["Pack"],
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        (
            "routing.csv",
            "Pack\nTin,1,3,2,2",
            "Pack,Fill\nTin,1,-,-,2,3",
            "no machine of 'Fill' can make it",
        ),
        ("routing.csv", "Drum,3,4,,6", "Drum,,,,", "the order has no time on any machine"),
        ("routing.csv", "Filler 2", "Filler two", "no column is headed 'Filler 2'"),
        (
            "orders.csv",
            "white,90",
            "white,241",
            "at 'Mix' is unbroken, and fits into no open stretch",
        ),
        ("line.yaml", "unit:", "lot: 0.001\nunit:", "210,000 lots is over the limit of 50,000"),
        ("line.yaml", "unit:", "lot: 0\nunit:", "a lot of 0"),
        ("line.yaml", "Pack: 2", "Pack: 501", "limit of 100 steps or 500 machines"),
        ("line.yaml", "Pack: 2", "Pack: 0", "'Pack' needs its machines or their number"),
        ("line.yaml", "Filler 2]", "Pack 1]", "'pack 1' is empty or repeated"),
        ("line.yaml", "[Mix]", "[Mixer]", "unbroken: unknown machine 'Mixer'"),
        ("line.yaml", "  Pack: {Mon", "  Packer: {Mon", "hours: unknown machine 'Packer'"),
        ("line.yaml", "06:00-22:00", "6-22", "hours: Pack: '6-22' is no shift"),
        (
            "line.yaml",
            "unit:",
            "shop: blocking\nunit:",
            "blocking shop cannot have several machines",
        ),
        (
            "line.yaml",
            "unit:",
            "then: [late-orders + margin]\nunit:",
            "only measures of time can be added",
        ),
        ("line.yaml", "unit:", "then: [margins]\nunit:", "unknown measure 'margins'"),
        ("line.yaml", "unit:", "margin: 2 days\nunit:", "margin: '2 days' is no working time"),
    ],
)
def test_bad_input_is_refused_before_the_search(line, pfsp, name, old, new, words):
    line.edit(name, old, new)
    line.write("plan.json", "kept")
    assert words in pfsp("plan orders.csv --out plan.json --from", line.start).error
    assert Path("plan.json").read_text() == "kept"


@pytest.mark.parametrize(
    ("key", "feature"),
    [
        ("overtaking: true", "overtaking"),
        ("unbroken: Mix", "unbroken"),
        ("  Mix: {Mon: 08:00-09:00}", "own hours"),
        ("down: {file: x, machine: a, from: b, to: c}", "downtime"),
        ("", "downtime"),
    ],
)
def test_a_shop_without_buffers_names_what_it_cannot_have(example, key, feature):
    example.edit("line.yaml", "16:30]", f"16:30]\n{key}\nshop: no-wait")
    assert f"a no-wait shop cannot have {feature};" in example.refusal(down={"Mix": "09:00..10:00"})


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"down": {"Mix": "2027-03-05 13:00"}}, "has no end"),
        ({"down": {"Mix": "22:00..06:00"}}, "give the date of its end too"),
        ({"down": {"Oven": "2027-03-05"}}, "unknown machine 'Oven'"),
        ({"down": "Mix"}, "down maps each machine to a time"),
        ({"moves": 0}, "moves must be a whole number above 0"),
        ({"moves": 10, "time_limit": 1}, "give only one of them"),
        ({"seed": -1}, "the seed must be a whole number"),
    ],
)
def test_a_bad_flag_is_refused(line, keywords, words):
    assert words in line.refusal(**keywords)
