"""A planner's files as people save them, and the errors for those that cannot be used."""

import csv
import re
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from pfsp_cli import InputError
from pfsp_cli.errors import Note
from pfsp_cli.formats.cells.dates import parse_date
from pfsp_cli.planning.inputs.hours import parse_hours

pytestmark = pytest.mark.usefixtures("without_search")
TABLES = "orders.csv", "routing.csv", "colours.csv"


def times_of(plan):
    return plan.value, plan.as_listed.value, [(x.start, x.end) for x in plan.operations]


def with_dates(layout):
    return lambda text: re.sub(
        r"2027-03-\d\d", lambda day: format(date.fromisoformat(day[0]), layout), text
    )


SAVINGS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "declared": lambda text: "sep=|\n" + text.replace(",", "|"),
    "decimal commas": lambda text: re.sub(r";(\d+)(?=[;\n])", r";\1,00", text.replace(",", ";")),
    "quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "padded": lambda text: text.replace(",", " , ").replace("\n", " ,,\r\n"),
    "capitals": str.upper,
    "title": lambda text: "Plant 2, week 9; all lines\nPrinted,2027-03-01\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "indented": lambda text: re.sub(r"^(?=.)", ",", text, flags=re.M),
    "first column last": lambda text: re.sub(r"^(.*?),(.*)$", r"\2,\1", text, flags=re.M),
    "repeated header": lambda text: text + text.splitlines()[0],
    "dotted dates": with_dates("%d.%m.%Y"),
    "named months": with_dates("%a %d-%b-%y"),
    "compact dates": with_dates("%Y%m%d"),
    "database dates": with_dates("%Y-%m-%d 00:00:00"),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("saving", SAVINGS)
def test_files_saved_in_another_way_give_the_same_plan(example, saving, encoding):
    expected = times_of(example.plan())
    for path in map(Path, TABLES):
        path.write_bytes(SAVINGS[saving](path.read_text().replace("Tin", "Dös")).encode(encoding))
    assert times_of(example.plan()) == expected


def test_long_tables_give_the_same_plan(example):
    expected = times_of(example.plan())
    rows = "Tin,20,Fill,3\nTin,10,Mix,2\nDrum,10,Mix,0:06:00\nDrum,20,fill,4\nKeg,10,Saw,?\n"
    example.write("routing.csv", "Product,Step,Station,Time\n" + rows)
    example.write("colours.csv", "Old,New,Time\nblack,white,90\nwhite,black,10\nred,white,5\n")
    example.edit("line.yaml", "routing.csv", "routing.csv, machine: Station, time: Time")
    example.edit("line.yaml", "colours.csv", "colours.csv, from: Old, to: New, time: Time")
    assert times_of(example.plan()) == expected
    for old, new, cause in [
        ("Tin,20", "Tin,10", "line 2: 'Mix' and 'Fill' are two machines at one step"),
        ("Tin,20", "Tin,5", "'Fill' comes before 'Mix'"),
        ("20,Fill", "20,Mix", "line 3: this product is on 'Mix' in line 2 too"),
        ("20,Fill", "20,Fil", "line 2: the line has no machine 'Fil'"),
    ]:
        example.write("routing.csv", "Product,Step,Station,Time\n" + rows.replace(old, new))
        assert cause in example.refusal()


def test_one_workbook_gives_the_same_plan(example):
    expected = times_of(example.plan())
    book = openpyxl.Workbook()
    for name in TABLES:
        sheet = book.create_sheet(Path(name).stem)
        sheet.append(["Plant 2"])
        for row in csv.reader(Path(name).read_text().splitlines()):
            sheet.append([yaml.safe_load(cell) for cell in row])
    book.save("all.xlsx")
    example.edit("line.yaml", "file: routing.csv", "sheet: Routing")
    example.edit("line.yaml", "file: colours.csv", "file: all.xlsx, sheet: colours")
    assert times_of(example.plan("all.xlsx")) == expected
    book.copy_worksheet(book["orders"])
    book.save("all.xlsx")
    assert "fit alike; name one with sheet" in example.refusal(orders="all.xlsx")


def test_priorities_weigh_and_finished_rows_are_counted(example):
    rows = "# 1,Tin,white,1,2027-03-04,Rush,\nB,Tin,white,1,,,open\nC,Keg,,x,,,DONE\n"
    example.write("orders.csv", "Order,Product,Colour,Qty,Due,Prio,State\n" + rows)
    keys = 'weight: {column: Prio, values: {rush: 2.5, "": 1}}, skip: {State: "void, done"}'
    example.edit("line.yaml", "family: Colour", f"family: Colour, {keys}")
    plan = example.plan()
    assert (plan.objective, plan.value, plan.tardiness) == ("weighted-tardiness", 12.5, 5)
    assert (plan.sequence, plan.skipped_rows) == (["# 1", "B"], 1)


@pytest.mark.parametrize(
    ("cells", "key", "quantity"),
    [
        (('"1,200"', "90"), "decimal: point", 1200),
        (("1.200", "90"), "decimal: comma", 1200),
        (('"1,200"', "90.5"), "", 1200),
        (('"1,200"', '"90,5"'), "", 1.2),
        (("1 200", "90"), "", 1200),
    ],
)
def test_a_mark_in_a_number_is_read_as_its_column_or_the_line_file_shows(
    example, cells, key, quantity
):
    example.edit("orders.csv", ",20,", f",{cells[0]},")
    example.edit("orders.csv", ",90,", f",{cells[1]},")
    example.edit("line.yaml", "unit: min", f"unit: min\n{key}")
    assert example.plan(first="a").orders[0].quantity == quantity


@pytest.mark.parametrize(
    ("text", "order", "meaning"),
    [
        ("03/04/2027", "day-first", date(2027, 4, 3)),
        ("3/4/27 2:05 PM", "month-first", datetime(2027, 3, 4, 14, 5)),
        ("24/03/2027", None, date(2027, 3, 24)),
        ("03-24-2027 12:30 am", None, datetime(2027, 3, 24, 0, 30)),
        ("3.4.27", None, date(2027, 4, 3)),
        ("24.03.2027", "month-first", date(2027, 3, 24)),
        ("5-Sept-2027", None, date(2027, 9, 5)),
        ("Friday, March 5th, 2027", None, date(2027, 3, 5)),
        ("2027-03-05T24:00", None, datetime(2027, 3, 6)),
        ("2027/3/5 06:07:08.000", "day-first", datetime(2027, 3, 5, 6, 7, 8)),
    ],
)
def test_dates_are_read_as_they_are_meant(text, order, meaning):
    assert parse_date(text, order) == meaning


def test_hours_after_a_night_shift_get_a_note():
    with pytest.warns(Note, match="rest of that night, write 26:30-30:00"):
        shifts = parse_hours({"Sat-Sun": ["22:00-02:00", "02:30-06:00"]})
    assert [str(each) for each in shifts[:2]] == ["Saturday 02:30-06:00", "Saturday 22:00-02:00"]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("orders.csv", "Qty", "Qtty", "line 1: no column is headed 'Qty'; did you mean 'Qtty'?"),
        ("orders.csv", "Due\n", "Due,due\n", "two columns are headed 'Due'"),
        ("orders.csv", "Drum", "Keg", "line 2, line 5: the product 'Keg' has no routing"),
        ("orders.csv", "A,Drum,black", "A,Drum,red", "line 2: the family 'red' has no changeover"),
        ("orders.csv", "A,Drum,black", "A,Drum,", "line 2: the order has no family"),
        ("orders.csv", "B,", "A,", "line 3: the order 'A' is repeated from line 2"),
        ("orders.csv", "B,", "Total,", "looks like a sum"),
        ("orders.csv", ",20,", ",2,5,", "line 2: there are more cells than headings"),
        ("orders.csv", ",20,", ",1.200,", "for decimals or for thousands"),
        ("orders.csv", ",20,", ",0,", "the quantity is 0"),
        ("orders.csv", ",20,", ",-2,", "'-2' is no valid quantity"),
        ("orders.csv", ",20,", ",1e30,", "longer than the limit of 10 years"),
        ("orders.csv", "0,2", "00000,2", "longer than the limit of 10 years"),
        ("orders.csv", "20,2027-03-08", "20,03/08/2027", "could be read in two ways"),
        ("orders.csv", "20,2027-03-08", "20,27-03-08", "could be read in two ways"),
        ("orders.csv", "20,2027-03-08", "20,2027-02-30", "'2027-02-30' is no date"),
        ("orders.csv", "20,2027-03-08", "20,2027-03-08T10:00Z", "has a time zone"),
        ("orders.csv", "20,2027-03-08", "20,1900-01-01", "over the limit of 10 years"),
        ("routing.csv", "Tin,2,3", "Tin,2,3\ntin,1,1", "line 3: 'tin' is on line 2 too"),
        ("routing.csv", "Tin,2,3", "Tin,,", "no time on any machine"),
        ("routing.csv", "Tin,2,3", "Tin,1:30,3", "or minutes and seconds"),
        ("colours.csv", "black,90", "black,", "'black' has no changeover to 'white'"),
        ("colours.csv", "From/To", "To/From", "transpose the table"),
        (
            "colours.csv",
            "black,90,0",
            "black,90,0\nblack,9,0",
            "line 3 has another time",
        ),
        ("line.yaml", "unit", "units", "unknown key 'units'; did you mean 'unit'?"),
        ("line.yaml", "unit: min", "", "the key unit is missing"),
        ("line.yaml", "due: Due", "due: [Due]", "orders.due must be text"),
        ("line.yaml", "[Mix, Fill]", "[Mix, [Fill, Fill 2]]", "a step without a name"),
        ("line.yaml", "[Mix, Fill]", "[Mix, mix]", "name each machine once"),
        ("line.yaml", "  Mix:", "  Mill:", "unknown machine 'Mill'"),
        ("line.yaml", "unit: min", "unit: min\nobjective: weighted-tardiness", "orders.weight"),
        ("line.yaml", "routing.csv", "route.csv", "route.csv: no such file"),
        ("line.yaml", "file: routing.csv", "sheet: Times", "this is no workbook"),
        ("line.yaml", "12:30-", "11:30-", "Monday 08:00-12:00 and Monday 11:30-16:30 overlap"),
        ("line.yaml", "hours:", "hours:\n  Sun: 22:00-08:30", "Sunday 22:00-08:30 and Monday"),
        ("line.yaml", "[08:00-12:00, 12:30-16:30]", "[]", "there is no working time"),
        ("line.yaml", "  Mon-Fri", "# Mon-Fri", "there is no working time"),
        ("line.yaml", "hours:", "closed: 2027-01-01..2040-01-01\nhours:", "no working time"),
        (
            "line.yaml",
            "hours:\n  Mon-Fri:",
            "hours: {Mon, Sat: 08:00-09:00}\n#",
            "Mon has no value",
        ),
        ("line.yaml", "unit: min", "unit: min\ndates: month-first\nclosed: 3.4.2027", "two ways"),
        ("orders.csv", "20,2027-03-08", "1,200,", "line 2: there are more cells than headings"),
        ("orders.csv", "A,", '"A,', "line 2: a quotation mark is not closed"),
        ("orders.csv", "B,", " a ,", "repeated from line 2"),
        ("line.yaml", "08:00-12:00", "8-12", "'8-12' is no shift"),
        ("line.yaml", "08:00-12:00", "08:00-33:00", "no such time of day"),
        ("line.yaml", "08:00-12:00", "08:00-08:00", "has no working time"),
        ("line.yaml", "hours:", "closed: 2027-03-08 10:00\nhours:", "only whole days"),
        ("line.yaml", "hours:", "closed: 2027-03-09..2027-03-08\nhours:", "ends before it starts"),
        ("line.yaml", "file: routing.csv, ", "", "say where the table is"),
        ("line.yaml", "routing.csv", "routing.csv, time: Mix", "name both machine and time"),
        ("line.yaml", "routing.csv", "routing.csv, setup: Mix", "setup needs a row for each"),
        ("line.yaml", "colours.csv", "colours.csv, from: A", "name all of from, to and time"),
        ("line.yaml", "colours.csv", "colours.csv, machine: A", "machine is for a list"),
        ("line.yaml", "product: Product, q", "q", "name its column as orders.product"),
        ("line.yaml", "due: Due", "due: Due, next: Colour", "the line has no machine 'black'"),
        ("line.yaml", "due: Due", "weight: {column: Colour, values: {white: 1}}", "has no weight"),
        ("line.yaml", "due: Due", "weight: {column: Qty, values: {a: 1e9}}", "over the limit"),
        ("line.yaml", "due: Due", "skip: {Product: [Tin, Drum]}", "leaves out every row"),
        ("orders.csv", "A,Drum", "A,", "the order has no product"),
        ("orders.csv", "A,Drum", ",Drum", "the order has no name"),
        ("orders.csv", ",20,", ",,", "the quantity is missing"),
        ("orders.csv", ",20,", ",=?,", "have no saved values"),
        ("orders.csv", "20,2027-03-08", "20,2027-03-08 13:00 pm", "is no date"),
        ("colours.csv", "black,90", "black,1e9", "a changeover is over the limit"),
        ("line.yaml", "Mon-Fri", "Mon-Fry", "'Fry' is no day"),
    ],
)
def test_bad_input_is_refused_in_one_line_and_no_output_is_touched(
    example, pfsp, name, old, new, cause
):
    example.edit(name, old, new)
    example.write("plan.html", "old")
    error = pfsp("plan orders.csv --out plan.html --out plan.xlsx --from", example.start).error
    assert cause in error
    assert Path("plan.html").read_text() == "old"
    assert not Path("plan.xlsx").exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--first A,X", "--first: unknown order 'X'"),
        ("--first A,a", "given twice"),
        ("--last red", "the family 'red' has no changeover"),
        ("--last Saw=white", "'Saw' is an unknown machine"),
        ("--last white --last black", "one family for all machines"),
        ("--busy Mix=2027-03-06 --busy mix=2027-03-07", "given twice"),
        ("--last Mix=white --last mix=black", "given twice"),
        ("--last Mix=", "names no family"),
        ("--busy Mix", "MACHINE=DATETIME"),
        ("--busy Saw=2027-03-05", "--busy: unknown machine 'Saw'"),
        ("--busy Mix=2099-01-01", "limit of 10 years"),
        ("--from soon", "--from: 'soon' is no date"),
        ("--from 9999-01-01", "cannot start in the year 9999"),
        ("--time-limit -1", "time_limit"),
        ("--out plan.pdf", "must end in"),
        ("--out routing.csv", "will not overwrite the input"),
        ("--line other.yaml", "--init"),
        ("--init", "line.yaml exists already"),
    ],
)
def test_a_bad_flag_is_refused(example, pfsp, flags, cause):
    assert cause in pfsp(f"plan orders.csv --from 2027-03-05 {flags}").error


def test_a_machines_only_family_must_be_in_its_table(example):
    for colour in "black", "white":
        example.edit("orders.csv", colour, "red")
    assert "the family 'red' has no changeover" in example.refusal()


def test_a_number_that_contradicts_the_stated_mark_leaves_the_others_in_doubt(example):
    example.edit("line.yaml", "unit: min", "unit: min\ndecimal: comma")
    example.edit("orders.csv", ",20,", ",1.200,")
    example.edit("orders.csv", ",90,", ",2.5,")
    assert "'1.200' could be for decimals or for thousands" in example.refusal()


def test_a_workbooks_numbers_are_exact_and_its_texts_are_doubted(example):
    def plan_with(quantity):
        book = openpyxl.Workbook()
        book.active.append(["Order", "Qty", "Mix", "Due"])
        book.active.append(["A", 90, 40 / 60, "2027-03-04 24:00"])
        book.active.append(["B", quantity, 1, None])
        book.save("orders.xlsx")
        return example.plan("orders.xlsx", first="A").orders

    line = "machines: Mix\nunit: min\norders: {name: Order, quantity: Qty, due: Due}\n"
    example.write("line.yaml", line)
    first, second = plan_with(1.125)
    assert (first.end, first.lateness, second.quantity) == (datetime(2027, 3, 5, 9), 540, 1.125)
    with pytest.raises(InputError, match="for decimals or for thousands"):
        plan_with("1.125")
    example.write("line.yaml", line + "decimal: comma")
    assert [plan_with(each)[1].quantity for each in (1.125, "1.125", "1,5")] == [1.125, 1125, 1.5]


def test_an_order_under_way_goes_on_at_its_next_machine(example):
    example.write(
        "orders.csv", "Order,Product,Colour,Qty,Due,At\nA,Tin,white,10,,fill\nB,Tin,black,10\n"
    )
    rows = "Tin,Mix,2,5\nTin,Fill,3,\n"
    example.write("routing.csv", "Product,Station,Time,Once\n" + rows)
    example.write("colours.csv", "Where,Old,New,Time\nMix,white,black,7\nFill,white,black,9\n")
    example.edit("line.yaml", "due: Due", "due: Due, next: At")
    example.edit(
        "line.yaml", "routing.csv", "routing.csv, machine: Station, time: Time, setup: Once"
    )
    example.edit(
        "line.yaml", "colours.csv", "colours.csv, from: Old, to: New, time: Time, machine: Where"
    )
    plan = example.plan(first="A", last="white", busy={"Fill": "09:00"}, out=None)
    steps = [
        (each.order, each.machine, f"{each.start:%H:%M}", each.duration) for each in plan.operations
    ]
    assert steps == [
        ("A", "Fill", "09:00", 30),
        ("B", "Mix", "08:07", 25),
        ("B", "Fill", "09:30", 30),
    ]
    assert plan.busy == {"Fill": datetime(2027, 3, 5, 9)}


def test_a_table_may_have_a_unit_of_its_own(example):
    expected = times_of(example.plan())
    rows = "Tin,Mix,30\nTin,Fill,20\nDrum,Mix,10\nDrum,Fill,15\n"
    example.write("routing.csv", "Product,Station,Rate (pcs/h)\n" + rows)
    keys = "routing.csv, machine: Station, time: Rate (pcs/h), rate: true"
    example.edit("line.yaml", "routing.csv", keys)
    with pytest.warns(Note, match=r"'Rate \(pcs/h\)' is read in min"):
        example.plan()
    example.edit("line.yaml", "rate: true", "rate: true, unit: h")
    example.edit("line.yaml", "colours.csv", "colours.csv, unit: s")
    example.write("colours.csv", ",white,black\nwhite,,600\nblack,5400,\n")
    assert times_of(example.plan()) == expected


def test_several_bad_rows_are_reported_together(example):
    example.edit("orders.csv", "A,Drum", "A,Keg")
    example.edit("orders.csv", "60,2027-03-05", "60,soon")
    example.edit("routing.csv", "Drum,6", "Drum,six")
    assert re.search(
        r"routing.csv: line 3.*'six'.*line 2.*'Keg'.*line 4.*'soon'", example.refusal()
    )


def test_too_many_orders_are_refused(example):
    rows = "".join(f"{k},Tin,white,1,\n" for k in range(10_001))
    example.write("orders.csv", "Order,Product,Colour,Qty,Due\n" + rows)
    assert "10,001 orders is over the limit of 10,000" in example.refusal()


@pytest.mark.parametrize(
    ("export", "expected"),
    [
        (
            "Report\nOrder no.;Order date;Product;Colour;Qty;Due date;Priority;Status\n"
            "7;1.3.2027;Tin;white;5;8.3.2027;high;open\n",
            (["7"], [10, 15], date(2027, 3, 8)),
        ),
        ('Job,"Saw: 1",null\nA,1,2\n', (["A"], [1, 2], None)),
    ],
)
def test_a_draft_plans_once_it_names_the_machines(example, pfsp, export, expected):
    example.write("orders.csv", export)
    Path("line.yaml").unlink()
    assert pfsp("plan orders.csv --init").code == 0
    draft = Path("line.yaml").read_text()
    example.write(
        "line.yaml",
        draft.replace("First station, Second station", "Mix, Fill").replace(
            "# machines", "machines", 1
        ),
    )
    plan = example.plan()
    assert (plan.sequence, [x.duration for x in plan.operations], plan.orders[0].due) == expected


SCRAPS = st.sampled_from(
    [
        *"[]{}:,-.&*!'\"\n 09",
        *("", "null", "[]", "{}", "24:00", "00:00", "99", "Sun", "1e99", "\0", "²", "٣", "..", "/"),
        *("0001-01-01", "9999-12-31", "9999-12-31 24:00", "2037-03-12", "closed: ", "!!int 3"),
    ]
)


@settings(max_examples=500)
@given(
    name=st.sampled_from(["line.yaml", "line.yaml", *TABLES]),
    edits=st.lists(st.tuples(st.integers(0, 999), SCRAPS, st.booleans()), min_size=1, max_size=3),
)
def test_damaged_files_give_a_plan_or_a_clear_error(example, name, edits):
    example.restore()
    words = re.findall(r"\d{4}-\d\d-\d\d|\w+|\W", Path(name).read_text())
    for place, scrap, replaces in edits:
        k = place % len(words)
        words[k] = scrap + ("" if replaces else words[k])
    example.write(name, "".join(words))
    with suppress(InputError):
        plan = example.plan()
        assert plan.value <= plan.as_listed.value


@given(st.from_regex(r"\A\d{1,5}[-./ ]\w{1,4}[-./ ]\d{1,5}([ T]\d\d?:\d\d ?[ap]?m?)?\Z"))
def test_any_text_gives_a_date_or_a_clear_error(text):
    with suppress(InputError):
        assert isinstance(parse_date(text, None), date)
