"""Of the plans that are equal at the aim, the one that a planner expects."""

from datetime import datetime
from pathlib import Path

import pytest

import pfsp_cli

pytest.importorskip("numba")
PAINT = Path(__file__).parents[2] / "instances/examples/paint"
WASHING = "changeovers: {Mix: {file: colours.csv}}"


@pytest.fixture
def plan(example):
    def of(rows, keys=""):
        example.write("orders.csv", "Order,Mix,Fill,Due,Colour,Release\n" + "\n".join(rows))
        example.write("colours.csv", "From/To,white,black\nwhite,0,30\nblack,30,0\n")
        orders = "orders: {name: Order, due: Due, family: Colour, release: Release}"
        line = "machines: [Mix, Fill]", "unit: min", "hours: {Mon-Fri: 08:00-16:00}", orders, keys
        example.write("line.yaml", "\n".join(line))
        return example.plan(start="2027-03-08 08:00", moves=200_000)

    return of


TWO_DATES = ["Today,60,50,2027-03-08,,", "NextMonth,55,374,2027-04-08,,"]


def test_the_order_that_is_due_today_does_not_wait_behind_that_of_next_month(plan):
    assert plan(TWO_DATES[::-1]).sequence == ["Today", "NextMonth"]


@pytest.mark.parametrize("keys", ["then: [makespan]", "margin: 0"])
def test_without_the_margin_the_earliest_end_decides(plan, keys):
    assert plan(TWO_DATES, keys).orders[1].end == datetime(2027, 3, 8, 15, 59)


def test_a_late_release_is_no_reason_to_wash_more_often(plan):
    colours = "white", "black", "white", "black"
    rows = [f"{k},{20 + k},{40 - k},2027-04-08,{colour}," for k, colour in enumerate(colours)]
    assert plan([*rows, "Later,30,30,2027-04-08,black,2027-03-11"], WASHING).changeover == 30


def test_no_machine_waits_days_for_a_release_to_save_a_changeover(plan):
    rows = [
        "Later,30,30,2027-04-08,white,2027-03-15",
        "W,30,30,2027-04-08,white,",
        "B,30,30,2027-04-08,black,",
    ]
    found = plan(rows, WASHING + "\nthen: [changeovers]")
    assert found.sequence == ["B", "W", "Later"]
    ready = {order.order: order.end for order in plan(rows[::2], WASHING).orders}
    assert ready["B"] == datetime(2027, 3, 8, 9)


@pytest.mark.parametrize("count", [3, 60])
def test_equal_orders_stay_as_listed(plan, count):
    names = [f"O{k}" for k in range(count)]
    rows = [f"{name},10,20,2027-04-08,," for name in names]
    assert plan([*rows, "Rush,10,20,2027-03-08 08:30,,"]).sequence == ["Rush", *names]


@pytest.mark.parametrize(
    ("aim", "field"), [("days-late", "days_late"), ("late-orders", "weighted_late_orders")]
)
def test_a_planner_can_ask_for_fewer_late_days_or_orders(folder, aim, field):
    line = (PAINT / "line.yaml").read_text().replace("file: ", f"file: {PAINT}/")
    Path("line.yaml").write_text(f"{line}objective: {aim}\n")
    usual, asked = (
        pfsp_cli.plan(PAINT / "orders.csv", each, start="2027-03-08 07:00", moves=100_000)
        for each in (PAINT / "line.yaml", "line.yaml")
    )
    assert asked.value == getattr(asked, field) < getattr(usual, field)
