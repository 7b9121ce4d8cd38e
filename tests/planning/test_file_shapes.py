"""Each shape of a factory's files gives the plan worked out for it, however it is saved."""

import csv
import io
import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import pfsp_cli

pytestmark = [
    pytest.mark.usefixtures("without_search"),
    pytest.mark.filterwarnings("ignore::pfsp_cli.errors.Note"),
]
START = "2027-03-08 00:00"
ORDERS = "Order,Item,Qty/A,tin,30/B,drum,12"
PIECES = "orders: {name: Order, product: Item, quantity: Qty"


class Shape(NamedTuple):
    """A slash ends a row. `expected` has each operation's order, machine and minutes."""

    line: str
    orders: str
    times: str
    expected: str
    cure: tuple[str, str] | None = None
    """Without this text in the line file, the refusal must have that one."""


SHAPES = {
    "several products in a cell": Shape(
        f"machines: [Fill: [L1, L2]]\n{PIECES}}}\ntimes: {{file: t.csv, machine: line, "
        'time: speed, rate: true, unit: h, product: items, separator: "|"}',
        ORDERS,
        "line,speed,items/L1,60,tin|jar/L2,24,jar|drum",
        "A L1 30, B L2 30",
        (', separator: "|"', 'add `separator: "|"`'),
    ),
    "a column that says which rows count": Shape(
        f"machines: [Fill: [L1, L2]]\n{PIECES}}}\n"
        "times: {file: t.csv, product: sku, machine: line, time: each, skip: {capable: [0]}}",
        ORDERS,
        "sku,line,capable,each/tin,L1,0,1/tin,L2,1,2/drum,L1,1,3/drum,L2,0,0/drum,L9,0,1",
        "A L2 60, B L1 36",
    ),
    "alternatives in the export": Shape(
        "machines: [{Line: [L1, L2]}]\norders: {name: Order}",
        "Order,L1,L2,deadline/A,30,450,50/B,,20,50",
        "",
        "A L1 30, B L2 20",
    ),
    "no products, and machines in two columns": Shape(
        "machines: [{Glue: [Glue Line_1, Glue Line_2]}]\norders: {name: Order, quantity: Qty}\n"
        "times: {file: t.csv, machine: [step, line], time: each, unit: s}",
        "Order,Qty/A,100/B,120",
        "line,step,each/Line_1,Glue,12/Line_2,Glue,12.5",
        "A Glue Line_1 20, B Glue Line_2 25",
        ("[step, line]", "machine: [step, HEADING]"),
    ),
    "headings that are not the machines' names": Shape(
        f"machines: [Mix, Fill]\n{PIECES}}}\ntimes: {{file: t.csv, product: Product, rate: true, "
        "unit: h, columns: {Mix: mix_kg_per_h, Fill: fill_kg_per_h}}",
        ORDERS,
        "Product,mix_kg_per_h,fill_kg_per_h/tin,60,120/drum,6,",
        "A Fill 15, A Mix 30, B Mix 120",
        (", columns: {Mix: mix_kg_per_h, Fill: fill_kg_per_h}", "`columns: {Mix: HEADING}`"),
    ),
    "batches": Shape(
        f"machines: [Oven]\n{PIECES}}}\n"
        "times: {file: t.csv, product: Product, machine: Station, time: Run, batch: Batch size}",
        ORDERS,
        "Product,Station,Run,Batch size/tin,Oven,50,5/drum,Oven,50,5",
        "A Oven 300, B Oven 150",
    ),
    "a fixed time beside rates": Shape(
        f"machines: [Cook, Heat]\n{PIECES}}}\n"
        "times: {file: t.csv, product: SKU, rate: true, unit: h, fixed: [Heat]}",
        ORDERS,
        "SKU,Cook,Heat/tin,60,0:30:00/drum,6,45",
        "A Cook 30, A Heat 30, B Cook 120, B Heat 45",
        (", fixed: [Heat]", "add `fixed: [MACHINE]`"),
    ),
    "setups in another unit": Shape(
        f"machines: [Saw]\n{PIECES}}}\n"
        "times: {file: t.csv, product: Part, machine: At, time: Run, setup: Fixed, setup_unit: h}",
        ORDERS,
        "Part,At,Fixed,Run/tin,Saw,0.25,1.5/drum,Saw,,1",
        "A Saw 60, B Saw 12",
    ),
    "downtime with a column of dates": Shape(
        "machines: [Mix]\norders: {name: Order, due: Due}\n"
        "down: {file: t.csv, machine: Asset, from: [Date, From], to: [Date, To]}",
        "Order,Mix,Due/A,120,2027-03-08 02:00",
        "Asset,Date,From,To/Mix,2027-03-08,1:00 AM,1:20 AM",
        "A Mix 120, 20 late",
    ),
    "a name in two columns": Shape(
        "machines: [Mix]\norders: {name: [Order, Line]}",
        "Order,Line,Mix/SO1,10,5/SO1,20,7",
        "",
        "SO1 10 Mix 5, SO1 20 Mix 7",
        ("[Order, Line]", "`name: [Order, HEADING]`"),
    ),
    "hours from some moment": Shape(
        "machines: [Mix]\norders: {name: order, due: due_hour}\n"
        "down: {file: t.csv, machine: what, from: a, to: b}\n"
        "origin: {at: 2027-03-07 00:00, unit: h}",
        "order,Mix,due_hour/A,120,26.5",
        "what,a,b/Mix,25,25.75",
        "A Mix 120, 15 late",
        ("origin: {at: 2027-03-07 00:00, unit: h}", "`origin: {at: "),
    ),
    "products under other names": Shape(
        "machines: [Mix]\ntimes: {file: t.csv, product: Product}\n"
        "orders: {name: Order, due: Due, "
        "product: {column: Article, values: {BULK_SHAMPOO: SHAMPOO}}}",
        "Order,Article,Due/A,BULK_SHAMPOO,2027-03-24/B,SOAP,2027-03-25",
        "Product,Mix/SHAMPOO,40/SOAP,9",
        "A Mix 40, B Mix 9",
        (", values: {BULK_SHAMPOO: SHAMPOO}", "`product: {column: HEADING, values: "),
    ),
}


def as_csv(rows, separator=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


def as_workbook(rows):
    def typed(cell):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
            return datetime.fromisoformat(cell)
        return float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None

    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(list(map(typed, row)))
    book.save(content)
    return content.getvalue()


def respelled(rows):
    dotted = [[re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", cell) for cell in row] for row in rows]
    return [[re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in dotted]


WAYS = {
    "plain": as_csv,
    "european": lambda rows: as_csv(respelled(rows), ";", "utf-8-sig"),
    "tabs": lambda rows: as_csv(rows, "\t", "utf-16"),
    "capitals": lambda rows: as_csv([[cell.upper() for cell in row] for row in rows]),
    "title": lambda rows: as_csv(
        [["Export für März"], [], rows[0], [], *rows[1:], []], ",", "cp1252"
    ),
    "workbook": as_workbook,
}


def save(shape, way=as_csv):
    Path("line.yaml").write_text(f"unit: min\n{shape.line}\n")
    for name, table in ("orders.csv", shape.orders), ("t.csv", shape.times):
        Path(name).write_bytes(way([row.split(",") for row in table.split("/")]))


def plan():
    return pfsp_cli.plan("orders.csv", "line.yaml", start=START)


def summary(found):
    parts = sorted(f"{each.order} {each.machine} {each.duration}" for each in found.operations)
    return ", ".join(parts + [f"{found.tardiness} late"] * found.late_orders)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_gives_its_plan(folder, name, way):
    save(SHAPES[name], WAYS[way])
    assert summary(plan()) == SHAPES[name].expected


@pytest.mark.parametrize("name", [name for name, shape in SHAPES.items() if shape.cure])
def test_without_its_key_a_shape_is_refused_with_the_cure(example, name):
    shape = SHAPES[name]
    key, cure = shape.cure
    rest = key.strip("[]").split(",")[0] if key.startswith("[") else ""
    save(shape._replace(line=shape.line.replace(key, rest)))
    assert cure in example.refusal()


def test_skip_must_leave_a_product_a_machine_at_each_of_its_steps(example):
    shape = SHAPES["a column that says which rows count"]
    line = shape.line.replace("L2]]", "L2], Pack]")
    save(shape._replace(line=line, times=shape.times.replace("L2,1,2", "L2,0,2/tin,Pack,1,1")))
    assert "skip leaves 'tin' no machine at 'Fill'" in example.refusal()


def test_the_routing_may_have_the_families(example):
    expected = example.plan().as_listed.changeover
    example.write("routing.csv", "Product,Kind,Mix,Fill\nTin,white,2,3\nDrum,black,6,4\n")
    example.edit("line.yaml", "family: Colour", "family: Kind")
    assert "move `family` under times" in example.refusal()
    example.edit("line.yaml", ", family: Kind}\ntimes: {", "}\ntimes: {family: Kind, ")
    assert example.plan().as_listed.changeover == expected == 100


def test_a_heading_of_setups_that_names_another_unit_gets_a_note(folder):
    shape = SHAPES["setups in another unit"]
    line = shape.line.replace("Fixed, setup_unit: h", "Setup Hrs")
    save(shape._replace(line=line, times=shape.times.replace("Fixed", "Setup Hrs")))
    with pytest.warns(pfsp_cli.errors.Note, match="'Setup Hrs' is read in min.*`setup_unit: h`"):
        plan()


def test_only_the_families_in_use_count_toward_the_limit(example, monkeypatch):
    monkeypatch.setattr("pfsp_cli.planning.inputs.line_setups.MAX_SETUPS", 3 * 3)
    names = ["white", "black", *(f"c{k}" for k in range(60))]
    example.write(
        "colours.csv", "A,B,Min\n" + "".join(f"{a},{b},{len(a)}\n" for a in names for b in names)
    )
    example.edit("line.yaml", "colours.csv", "colours.csv, from: A, to: B, time: Min")
    assert example.plan(last="c17").operations[0].changeover == len("c17")


def paths_in(node, path=()):
    yield path
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from paths_in(node[key], (*path, key))


KEYS = (
    "lot margin then objective overtaking unbroken down origin hours show skip separator columns "
    "fixed family setup_unit "
    "batch machine product values name next at unit changeovers Fill Mix L1 Mon"
)
WORDS = [*KEYS.split(), "", " ", "0", "2", "-1", "1e99", "²", "|", "Qty", "Order", "t.csv", "true"]
WORDS += ["margin + changeovers", "days-late", "08:00-08:01", "9999-12-31", "0001-01-01", "5 h"]
VALUES = st.recursive(
    st.none() | st.sampled_from(WORDS),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=2)
    ),
    max_leaves=3,
)


@settings(max_examples=400)
@given(name=st.sampled_from(list(SHAPES)), data=st.data())
def test_any_value_under_any_key_gives_a_plan_or_a_clear_error(folder, name, data):
    save(SHAPES[name])
    root = yaml.load(Path("line.yaml").read_text(), yaml.BaseLoader)
    *parents, last = data.draw(st.sampled_from(list(paths_in(root))[1:]))
    node = root
    for key in parents:
        node = node[key]
    is_new_key = isinstance(node, dict) and data.draw(st.booleans())
    node[data.draw(st.sampled_from(KEYS.split())) if is_new_key else last] = data.draw(VALUES)
    Path("line.yaml").write_text(yaml.dump(root))
    try:
        assert plan().operations
    except pfsp_cli.InputError as error:
        assert not re.search(r"\n|union|\[str|function-", str(error))


def draft(pfsp, orders="orders.csv"):
    Path("line.yaml").unlink(missing_ok=True)
    assert pfsp(f"plan {orders} --init").code == 0
    return Path("line.yaml").read_text()


def test_a_draft_plans_only_once_the_form_of_the_line_is_chosen(example, pfsp):
    example.write("orders.csv", "Order,L1,L2,weight,penalty cost\nA,30,45,2,9\nB,20,10,1,9\n")
    forms = re.findall(r"^# (machines: .*)", draft(pfsp), re.M)
    assert "remove the # before one of its two forms" in example.refusal()
    operations = []
    for form in forms:
        example.write("line.yaml", draft(pfsp).replace(f"# {form}", form))
        operations.append(summary(example.plan()))
    assert operations == ["A L1 30, A L2 45, B L1 20, B L2 10", "A L1 30, B L2 10"]


@pytest.mark.parametrize(
    ("routing", "changeovers"),
    [
        ("Product,Mix,Fill/Tin,2,3/Drum,6,4", "-,white,black/white,0,10/black,90,0"),
        (
            "Product,Step,Text,Machine,Setup,Minutes/Tin,1,a,Mix,0,2/Tin,2,b,Fill,0,3/Drum,1,a,Mix,0,6/Drum,2,b,Fill,0,4",
            "Station,To,From,Time/Mix,black,white,10/Mix,white,black,90",
        ),
    ],
)
def test_a_draft_finds_the_other_sheets_of_a_workbook(example, pfsp, routing, changeovers):
    expected = example.plan().as_listed
    book = openpyxl.Workbook()
    orders = Path("orders.csv").read_text().replace("\n", "/")
    for title, table in ("Washing", changeovers), ("Times", routing), ("Open orders", orders):
        sheet = book.create_sheet(title)
        for row in table.split("/"):
            sheet.append(row.split(","))
    book.save("all.xlsx")
    chosen = draft(pfsp, "all.xlsx").replace("# machines", "machines", 1)
    example.write("line.yaml", chosen.replace("Which station", "Mix"))
    assert example.plan("all.xlsx").as_listed == expected


GROUPS_LINE = """
machines: [Cook, Fill]
unit: min
orders: {name: Order, product: Item, due: Due, due_time: 15:00}
changeovers:
  Cook: {file: wash.csv, by: {file: items.csv, name: Item, group: Allergen}}
  Fill:
    {file: size.csv, from: From, to: To, time: Min, by: {file: items.csv, name: Item, group: Jar}}
"""


def plan_with_groups(items):
    files = {
        "orders.csv": "Order,Item,Cook,Fill,Due/A,a,5,5,2027-03-08/B,b,5,5,2027-03-08 09:00/"
        "C,c,5,5,/D,d,,5,/E,a,5,5,",
        "items.csv": f"Item,Allergen,Jar/{items}",
        "wash.csv": "From,none,egg/none,0,15/egg,45,0",
        "size.csv": "From,To,Min/small,big,30/big,small,20",
    }
    for name, text in files.items():
        Path(name).write_text(text.replace("/", "\n"))
    Path("line.yaml").write_text(GROUPS_LINE)
    return pfsp_cli.plan("orders.csv", "line.yaml", start=START, first=list("ABCDE"), last="b")


def test_each_machine_changes_over_by_its_own_groups():
    plan = plan_with_groups("a,egg,small/b,egg,big/c,none,big/d,,small/unused,nuts,huge")
    changeovers = {
        machine: [each.changeover for each in plan.operations if each.machine == machine]
        for machine in plan.machines
    }
    assert changeovers == {"Cook": [0, 0, 45, 15], "Fill": [20, 30, 0, 20, 0]}
    assert [order.due for order in plan.orders[:2]] == [
        datetime(2027, 3, 8, 15),
        datetime(2027, 3, 8, 9),
    ]


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ("a,egg,small/b,egg,big/d,,small", "'c' has no Allergen"),
        ("a,egg,small/b,egg,big/c,none,big/d,,small/a,none,small", "'a' has a second Allergen"),
        ("a,egg,small/b,egg,big/c,nuts,big/d,,small", "'nuts' has no changeover"),
        ("z,egg,small", "'a' has no Allergen"),
    ],
)
def test_a_missing_or_doubled_group_is_refused(items, words):
    with pytest.raises(pfsp_cli.InputError, match=words):
        plan_with_groups(items)
