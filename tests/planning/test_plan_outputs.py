"""The workbook and the page. The page is opened in Chromium where that is installed."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from collections import defaultdict
from datetime import datetime
from html import unescape
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings

import pfsp_cli
from naive_plans import MINUTE, Checker
from random_factories import factories

pytestmark = pytest.mark.usefixtures("without_search")
PAINT = Path(__file__).parents[2] / "instances/examples/paint"
NAMES = "<img src=x>", "=1+1"

PROBE = """<script>
const box = (element) => element.getBoundingClientRect();
const work = [...document.querySelectorAll(".bar")];
work[0].dispatchEvent(new PointerEvent("pointerover", {bubbles: true}));
const isNamed = (bar) => box(bar.firstChild).top < box(bar).bottom - 1;
const overlaps = (lane) => [...lane.children].map(box).sort((a, b) => a.left - b.left).some(
  (each, k, all) => k > 0 && all[k - 1].right > each.left + 1.1);
document.body.dataset.found = JSON.stringify({
  images: document.images.length,
  requests: performance.getEntriesByType("resource").length,
  tip: document.getElementById("tip").innerText,
  marked: [...document.querySelectorAll(".chosen")].map((bar) => bar.dataset.order),
  named: [...new Set(work.filter(isNamed).map((bar) => bar.innerText))],
  overlaps: [...document.querySelectorAll(".lane")].some(overlaps),
  closed: document.querySelectorAll(".times .closed").length,
  spills: document.documentElement.scrollWidth > innerWidth,
});
</script>"""


@pytest.fixture
def chromium(folder):
    program = shutil.which("chromium")
    if not program:
        assert not os.environ.get("PFSP_NEEDS_BROWSER"), "Chromium is not installed"
        pytest.skip("needs Chromium")

    def run(page, *flags):
        offline = "--no-sandbox", "--disable-background-networking", f"--user-data-dir={folder}/c"
        command = [program, "--headless", *offline, *flags, Path(page).resolve().as_uri()]
        return subprocess.run(command, capture_output=True, text=True, timeout=120).stdout

    return run


def probe(chromium, width):
    page = Path("plan.html").read_text("utf-8")
    Path("probed.html").write_text(page.replace("</body>", PROBE + "</body>"), "utf-8")
    dom = chromium("probed.html", "--dump-dom", f"--window-size={width},900")
    return json.loads(unescape(re.search(r'data-found="(.*?)"', dom)[1]))


@pytest.fixture
def odd_names(example):
    example.edit("orders.csv", "A,", f"{NAMES[0]},")
    example.edit("orders.csv", "B,", f"{NAMES[1]},")
    for name in "routing.csv", "line.yaml":
        example.edit(name, "Fill", "Orders")
        example.edit(name, "Mix", "=Mix/Stir")
    return example.plan(first=NAMES, out=["plan.html", "plan.xlsx"])


def test_the_workbook_has_a_list_for_each_station_with_real_dates(odd_names):
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == [
        "Summary",
        "Orders",
        "=Mix-Stir",
        "Orders (2)",
        "Operations",
        "Loads",
    ]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert set(NAMES) <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    header, _, row, *_ = book["=Mix-Stir"].values
    second = dict(zip(header, row, strict=True))
    assert (second["Change over from"], second["Changeover (min)"]) == ("black", 90)
    times = [second[key] for key in ("Changeover starts", "Start", "End")]
    assert times == [datetime(2027, 3, 5, *each) for each in [(10, 0), (11, 30), (15, 0)]]


@pytest.mark.parametrize("name", ["{=1+1}", "<r>x</r>", "mailto:a", "007", "#N/A"])
def test_no_name_becomes_anything_but_text_in_the_workbook(example, name):
    example.edit("orders.csv", "A,", f"{name},")
    example.plan(first=[name], out="plan.xlsx")
    cell = openpyxl.load_workbook("plan.xlsx")["Mix"]["A2"]
    assert (cell.value.strip(), cell.data_type, cell.hyperlink) == (name, "s", None)


def test_a_station_that_is_named_like_a_cell_is_quoted_in_its_print_titles(example, pfsp):
    for name in "line.yaml", "routing.csv":
        example.edit(name, "Fill", "M1")
    assert pfsp("plan orders.csv --line line.yaml --out plan.xlsx --from", example.start).code == 0
    with zipfile.ZipFile("plan.xlsx") as book:
        assert b">'M1'!$1:$1<" in book.read("xl/workbook.xml")


def test_names_stay_text_in_a_browser_and_a_bar_shows_its_details(odd_names, chromium):
    found = probe(chromium, 1400)
    assert (found["images"], found["requests"]) == (0, 0)
    assert set(NAMES) <= set(found["named"])
    assert found["tip"].startswith(f"{NAMES[0]} on =Mix/Stir")
    assert "Fri 5 Mar 08:00 to Fri 5 Mar 10:00" in found["tip"]
    assert set(found["marked"]) == {NAMES[0]}


@pytest.mark.parametrize("width", [1400, 500])
def test_the_chart_of_300_orders_can_be_read(folder, chromium, width):
    _, _, header, *rows = (PAINT / "orders.csv").read_text().splitlines()
    rows = [f"WO-{k},{rows[k % 3].partition(',')[2]}" for k in range(1000, 1300)]
    Path("orders.csv").write_text("\n".join([header, *rows]))
    pfsp_cli.plan("orders.csv", PAINT / "line.yaml", start="2027-03-08", out="plan.html")
    found = probe(chromium, width)
    assert len(found["named"]) > 270
    assert found["closed"] > 30
    assert not found["overlaps"]
    assert not found["spills"]


def test_each_station_prints_on_a_page_of_its_own(odd_names, chromium):
    chromium("plan.html", "--print-to-pdf=plan.pdf")
    pages = re.findall(rb"/Type\s*/Page\b", Path("plan.pdf").read_bytes())
    assert len(pages) == len(["summary", "loads and chart", *odd_names.machines])


@settings(max_examples=15)
@given(factory=factories())
def test_the_loads_equal_a_count_of_the_minutes(folder, factory):
    plan, checker = factory.plan(out="plan.xlsx"), Checker(factory)
    counts = defaultdict(lambda: [0, 0, 0])
    for machine, available in checker.available.items():
        ours = [each for each in plan.operations if each.machine == machine]
        for minute in available.intersection(range(checker.minute(plan.end))):
            now = plan.start + minute * MINUTE
            is_working = any(each.start <= now < each.end for each in ours)
            count = counts[machine, now.date()]
            count[0] += 1
            count[1] += is_working or now < plan.busy.get(machine, now)
            count[2] += any(
                (each.changeover_start or each.start) <= now < each.start for each in ours
            )
    book = openpyxl.load_workbook("plan.xlsx")
    header, *rows = book["Loads"].values
    records = [dict(zip(header, row, strict=True)) for row in rows]
    headings = "Open (min)", "Work (min)", "Changeovers (min)"
    assert counts == {
        (each["Machine"], each["Day"].date()): [each.get(key) or 0 for key in headings]
        for each in records
    }

    def share(machine):
        available, *used = np.sum(
            [[0, 0, 0], *(counts[key] for key in counts if key[0] == machine)], axis=0
        )
        return sum(used) / max(1, available)

    remarks = " ".join(str(row[0]) for row in book["Summary"].values)
    assert f"The bottleneck is {max(plan.machines, key=share)}," in remarks


def test_the_page_says_why_an_order_is_late_and_which_is_at_risk(example):
    rows = (
        "Big,Tin,white,200,2027-03-05",
        "Next,Tin,white,10,2027-03-05 12:00",
        "Close,Tin,white,10,2027-03-09 11:00",
    )
    example.write(
        "orders.csv",
        "\n".join(["Order,Product,Colour,Qty,Due", *rows, "Safe,Tin,white,1,2027-03-30"]),
    )
    example.plan(first="Big,Next,Close", out="plan.html")
    page = Path("plan.html").read_text()
    late, risk = (
        re.search(f'id="{name}".*?</section>', page, re.S)[0] for name in ("late", "risk")
    )
    assert re.search("Big.*Too late even on an empty line.*\n.*Next.*Waits longest at Fill", late)
    assert re.findall(r"<tr><td>(\w+).*>([^<]+)</td>\s*</tr>", risk) == [("Close", "1 h 20 min")]


def test_carried_columns_stay_text_in_every_list(example):
    example.write(
        "orders.csv",
        "Order,Product,Colour,Qty,Due,End\nA,Tin,white,1,2027-03-01,=1+1\nB,Tin,white,1,,<b>007\n",
    )
    example.edit("line.yaml", "family: Colour", "family: Colour, show: End")
    example.plan(first="A,B", out=["plan.html", "plan.xlsx"])
    book = openpyxl.load_workbook("plan.xlsx")
    for name in "Orders", "Mix", "Operations":
        column = next(each for each in book[name].columns if each[0].value == "End (export)")
        assert {(cell.value, cell.data_type) for cell in column[1:]} == {
            ("=1+1", "s"),
            ("<b>007", "s"),
        }
    page = Path("plan.html").read_text()
    assert "<b>007" not in page
    assert (page.count(">=1+1</td>"), page.count(">&lt;b&gt;007</td>")) == (3, 2)


def test_the_chart_shows_what_stops_a_machine_and_leaves_out_empty_strips(example):
    example.with_several_machines()
    example.edit("orders.csv", "Due\n", "Due,Release\nE,Tin,white,50,,2027-06-01\n")
    example.edit("line.yaml", "family: Colour", "family: Colour, release: Release")
    with pytest.warns(pfsp_cli.errors.Note):
        example.plan(down={"Filler 2": "13:00..15:00"}, busy={"Mix": "08:30"}, out="plan.html")
    chart = Path("plan.html").read_text().partition('id="chart"')[2]
    strips = chart.split('<div class="strip">')[1:]
    assert all('class="bar' in strip for strip in strips)
    assert [strips[0].count(f'class="{kind}"') for kind in ("down", "busy")] == [1, 1]
    assert 'class="shut"' in strips[0]


def test_a_day_is_not_shown_under_the_label_of_the_evening_before(example):
    example.plan(start="2027-03-04 16:25", out="plan.html")
    chart = Path("plan.html").read_text().partition('id="chart"')[2]
    assert re.findall(r'class="day"[^>]*>(\w+)', chart)[:2] == ["Fri", "Mon"]
