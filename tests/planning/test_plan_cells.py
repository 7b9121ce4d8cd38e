"""Cells, units and signs that could be misread without a word."""

import csv
import locale
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfsp_cli import RunError
from pfsp_cli.errors import Note

pytestmark = pytest.mark.usefixtures("without_search")
HEADINGS = ["Order", "Product", "Colour", "Qty", "Due"]


def save_book(name, rows, formats=None, merged=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    if merged:
        book.active.merge_cells(merged)
    book.save(name)


def durations(plan, order):
    return [each.duration for each in plan.operations if each.order == order]


def test_a_merged_due_date_holds_for_all_its_rows(example):
    rows = [["Order", "Product", "Due"], ["A", "Tin", date(2027, 3, 8)], ["B", "Tin"], ["C", "Tin"]]
    save_book("orders.xlsx", rows, merged="C2:C4")
    example.edit("line.yaml", "quantity: Qty, due: Due, family: Colour", "due: Due")
    example.edit("line.yaml", "changeovers:\n  Mix: {file: colours.csv}\n", "")
    assert [each.due for each in example.plan("orders.xlsx").orders] == [date(2027, 3, 8)] * 3


def test_a_workbooks_duration_is_exact_and_its_text_is_doubted(example):
    example.edit("line.yaml", "routing.csv", "routing.xlsx")
    rows = [["Product", "Mix", "Fill"], ["Drum", 26 / 24, 1], ["Tin", 1, 1]]
    save_book("routing.xlsx", rows, {"B2": "h:mm"})
    assert durations(example.plan(), "A") == [20 * 26 * 60, 20]
    rows[1][1] = "2:30"
    save_book("routing.xlsx", rows)
    assert "or minutes and seconds" in example.refusal()


def test_numbers_that_are_names_stay_as_they_are_shown(example):
    rows = [HEADINGS, [101.001, 123.456, "white", 1], [7, 123, "white", 1]]
    save_book("orders.xlsx", rows, {"B3": "00000"})
    example.write("routing.csv", "Product,Mix,Fill\n123.456,1,2\n00123,3,4\n")
    plan = example.plan("orders.xlsx", first="101.001")
    assert [(x.order, x.product) for x in plan.orders] == [("101.001", "123.456"), ("7", "00123")]


@pytest.mark.parametrize("status", ["termine\u0301", "termin\u200bé", "TERMINÉ "])
def test_a_status_in_a_workbook_is_tidied_as_in_a_text(example, status):
    rows = [[*HEADINGS, "S"], ["A", "Tin", "white", 1, None, status], ["B", "Tin", "white", 1]]
    example.edit("line.yaml", "due: Due", "due: Due, skip: {S: [terminé]}")
    save_book("orders.xlsx", rows)
    assert example.plan("orders.xlsx").sequence == ["B"]
    rows[1][-1] = '=IF(D2>0,"terminé","")'
    save_book("orders.xlsx", rows)
    assert "no saved values" in example.refusal(orders="orders.xlsx")


def test_skip_takes_a_number_by_its_value_and_a_listed_text_as_a_whole(example):
    rows = ["A,Tin,white,0.00,,", 'B,Tin,white,1,,"Released, on hold"', "C,Tin,white,1,,Released"]
    example.write("orders.csv", "\n".join([",".join([*HEADINGS, "S"]), *rows]))
    example.edit("line.yaml", "due: Due", 'due: Due, skip: {Qty: [0], S: ["Released, on hold"]}')
    assert example.plan().sequence == ["C"]


@pytest.mark.parametrize(
    "due", ["3/15/2027 12:00:00 AM", "Mar 15 2027 12:00AM", "2027-03-15 0:00:00"]
)
def test_due_dates_that_are_all_at_midnight_are_whole_days(example, due):
    example.write("orders.csv", f"{','.join(HEADINGS)}\nA,Tin,white,1,{due}\n")
    assert example.plan().orders[0].due == date(2027, 3, 15)


def test_a_months_name_is_read_in_any_locale(example, monkeypatch):
    german = " jan feb mär apr mai jun jul aug sep okt nov dez"
    monkeypatch.setattr("calendar.month_abbr", german.split(" "))
    monkeypatch.setattr(locale, "getlocale", lambda *_: ("de_DE", "UTF-8"))
    example.edit("orders.csv", "20,2027-03-08", "20,23 Mar 2027")
    assert example.plan(first="A").orders[0].due == date(2027, 3, 23)


def test_a_hidden_sheet_is_read_if_it_is_named(example):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Times")
    for row in ["Product", "Mix", "Fill"], ["Tin", 1, 1], ["Drum", 2, 3]:
        sheet.append(row)
    sheet.sheet_state = "hidden"
    book.save("routing.xlsx")
    example.edit("line.yaml", "routing.csv", "routing.xlsx, sheet: Times")
    assert durations(example.plan(), "A") == [40, 60]


def test_a_strict_workbook_is_refused_as_one(example):
    save_book("usual.xlsx", [HEADINGS, ["A", "Tin", "white", 1]])
    usual = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    strict = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
    with zipfile.ZipFile("usual.xlsx") as source, zipfile.ZipFile("strict.xlsx", "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(usual, strict))
    assert "Strict Open XML" in example.refusal(orders="strict.xlsx")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("orders.csv", "40,2027-03-05", "4", "line 5: there are fewer cells than headings"),
        ("routing.csv", "Drum,6,4", "Drum,6", "line 3: there are fewer cells than headings"),
        ("colours.csv", "From/To", "From/To (h)", r"'From/To \(h\)' is read in min"),
        ("routing.csv", "Product", "Times in hours\nProduct", "is read in min"),
        ("routing.csv", "Tin", ",h,h\nTin", "is read in min"),
        ("line.yaml", "12:30-16:30", "12:30-4:30", "write 12:30-16:30"),
        ("line.yaml", "12:30-16:30", "1:00-5:00", "write 13:00-17:00"),
    ],
)
def test_a_likely_slip_gets_a_note(example, name, old, new, words):
    example.edit(name, old, new)
    with pytest.warns(Note, match=words):
        example.plan()


@pytest.mark.parametrize("heading", ["kg/h", "units_per_hour"])
def test_a_heading_that_names_a_rate_needs_the_key(example, heading):
    example.write("routing.csv", f"Product,Station,{heading}\nTin,Mix,30\nDrum,Mix,10\n")
    example.edit("line.yaml", "routing.csv", f"routing.csv, machine: Station, time: {heading}")
    assert "`rate: true, unit: h`" in example.refusal()
    example.edit("line.yaml", "routing.csv", "routing.csv, rate: false")
    assert durations(example.plan(), "A") == [200]
    example.edit("line.yaml", "rate: false", "rate: true, unit: h")
    assert durations(example.plan(), "A") == [120]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("routing.csv", "Product,Mix,Fill,UoM\nTin,2,3,min\nDrum,6,4,h\n", "in h and min"),
        ("colours.csv", "Next \\ Previous,white,black\nwhite,0,1\nblack,9,0\n", "transpose"),
        ("colours.csv", ",From,\nTo,white,black\nwhite,0,1\nblack,9,0\n", "transpose"),
        (
            "orders.csv",
            "Order,Product,Colour,Qty,Due\nA,Tin,white,1,13/04/2027\nB,Tin,white,1,04/14/2027\n",
            "write all dates of a column in one way",
        ),
    ],
)
def test_a_table_that_would_be_misread_is_refused(example, name, content, cause):
    example.write(name, content)
    assert cause in example.refusal()


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ("[Mix, Fill]", "\n  - Mix\n  - Fill #2", "in quotes"),
        ("routing.csv", '"C:\\Users\\anna\\routing.csv"', "single quotes"),
        ("[Mix, Fill]", "[Mix, Null]", "put the name in quotes"),
    ],
)
def test_a_trap_of_yaml_is_named(example, old, new, cure):
    if "#" in new:
        example.edit("routing.csv", "Fill", "Fill #2")
    example.edit("line.yaml", old, new)
    assert cure in example.refusal()


def test_a_tab_at_the_end_of_a_line_does_no_harm(example):
    example.edit("line.yaml", "unit: min", "unit: min\t")
    assert example.plan().unit == "min"


def test_a_line_with_exactly_the_most_setups_is_planned(example, monkeypatch):
    monkeypatch.setattr("pfsp_cli.planning.inputs.line_setups.MAX_SETUPS", 4 * 2 * 2)
    assert example.plan().changeover


def test_a_night_with_a_break_is_closed_as_a_whole(example):
    hours = "[22:00-26:00, 26:30-30:00]\nclosed: 2027-03-09"
    example.edit("line.yaml", "[08:00-12:00, 12:30-16:30]", hours)
    example.write("orders.csv", f"{','.join(HEADINGS)}\nA,Tin,white,250,\n")
    mixing, _ = example.plan(start="2027-03-08 12:00").operations
    assert (mixing.start, mixing.end) == (datetime(2027, 3, 8, 22), datetime(2027, 3, 10, 22, 50))


def test_a_station_that_ends_like_a_unit_gets_no_note(example, recwarn):
    for name in "line.yaml", "routing.csv":
        example.edit(name, "Fill", "Saw S1")
    example.plan()
    assert not [each for each in recwarn if "Saw S1" in str(each.message)]


def test_the_last_family_may_have_an_equals_sign(example):
    for name in "orders.csv", "colours.csv":
        example.edit(name, "black", "pH=7")
    for last in "pH=7", {"Mix": "pH=7"}:
        assert example.plan(last=last, first="B").operations[0].changeover == 90


def test_a_long_name_with_an_emoji_gets_its_sheet(example):
    for name in "line.yaml", "routing.csv":
        example.edit(name, "Fill", "Filling and capping line \N{LOTION BOTTLE} north 2")
    example.plan(out="plan.xlsx")
    assert openpyxl.load_workbook("plan.xlsx").sheetnames[3].endswith(" nor")


def test_an_output_that_fails_costs_no_other(example, monkeypatch):
    monkeypatch.setattr("xlsxwriter.Workbook.add_worksheet", None)
    with pytest.raises(RunError, match=r"plan\.xlsx was not saved"):
        example.plan(out=["plan.xlsx", "plan.html"])
    assert "<h1>" in Path("plan.html").read_text("utf-8")


@settings(max_examples=25)
@given(rng=st.randoms(use_true_random=True))
def test_a_text_and_a_workbook_with_either_kind_of_cell_give_one_plan(example, rng):
    def amount():
        return rng.choice([rng.randint(1, 90), rng.randint(1, 999) / 100])

    def time():
        return rng.choice([amount(), timedelta(seconds=rng.randint(1, 4000))])

    def due():
        moment = datetime(2027, 3, rng.randint(4, 20), rng.randint(1, 23), rng.randrange(60))
        return rng.choice([None, moment, moment.date()])

    products, colours = ["Tin", 4711, 12.75], ["white", 9010]
    names = rng.sample(["A", "b 2", 7, 101.001, 2027], rng.randint(1, 5))
    orders = [[each, rng.choice(products), rng.choice(colours), amount(), due()] for each in names]
    tables = {
        "orders": [HEADINGS, *orders],
        "routing": [["Product", "Mix", "Fill"], *([each, time(), time()] for each in products)],
        "colours": [["From/To", *colours], *([each, time(), time()] for each in colours)],
    }
    example.restore()
    for name, rows in tables.items():
        texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
        with Path(f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(texts)
        save_book(f"{name}.texts.xlsx", texts)
        save_book(f"{name}.typed.xlsx", rows)
    line = Path("line.yaml").read_text()
    plans = []
    for suffix in ".csv", ".texts.xlsx", ".typed.xlsx":
        example.write("line.yaml", line.replace(".csv", suffix))
        plans.append(example.plan(f"orders{suffix}"))
    assert plans[0] == plans[1] == plans[2]
