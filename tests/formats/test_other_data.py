"""Due dates, weights, releases and changeovers, from every kind of source and back."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from naive_problems import cases
from pfsp_cli import InputError, read
from pfsp_cli.export.instance_files import WRITERS, data

P = [[4, 2], [3, 6], [5, 1]]
DUE, WEIGHTS = [90, 140, 80], [1, 3, 2]
ORDERS = "Job,Colour,Cut,Oil / A,red,4,2 / B,blue,3,6 / C,RED,5,1"
SQUARE = ",red,blue / red,0,4 / blue,1,0"
BY_JOB = [[0, 4, 0], [1, 0, 1], [0, 4, 0]]


def between_jobs(instance):
    return instance.setups[:, instance.families[:, None], instance.families].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "Job,Cut,Oil,Due date,Weight / A,4,2,90,1 / B,3,6,140,3 / C,5,1,80,2",
        ",J1,J2,J3 / M1,4,3,5 / M2,2,6,1 / Deadline,90,140,80 / wj,1,3,2",
        "M1 M2 / 4 2 / 3 6 / 5 1 /  / Due dates / 90 140 80 / Weights / 1 3 2",
        "3 2 / 4 3 5 / 2 6 1 / due: 90 140 80 / weights: 1 3 2",
        "3 2 / 0 4 1 2 / 0 3 1 6 / 0 5 1 1 / Reldue / -1 90 -1 1 / -1 140 -1 3 / -1 80 -1 2",
        "Job,Machine,Time,Due,Weight / A,X,4,90,1 / A,Y,2,90, / B,X,3,,3 / B,Y,6,140,3 / "
        "C,X,5,80,2 / C,Y,1,80,2",
        json.dumps({"jobs": 3, "machines": 2, "p": P, "due_dates": DUE, "weights": WEIGHTS}),
        json.dumps(
            {
                "x": [
                    {"times": p, "due": d, "weight": w}
                    for p, d, w in zip(P, DUE, WEIGHTS, strict=True)
                ]
            }
        ),
        json.dumps(
            [
                {"job": "A", "Cut": p[0], "Oil": p[1], "due": d, "weight": w}
                for p, d, w in zip(P, DUE, WEIGHTS, strict=True)
            ]
        ),
        json.dumps(
            {"Job": list("ABC"), "Cut": [4, 3, 5], "Oil": [2, 6, 1], "Due": DUE, "Weight": WEIGHTS}
        ),
        json.dumps(
            {
                "machine_names": ["X", "Y"],
                "times": [[4, 3, 5], [2, 6, 1]],
                "due": DUE,
                "weights": WEIGHTS,
            }
        ),
    ],
)
def test_plainly_labelled_dates_and_weights_are_taken_without_a_word(sheet, text):
    instance, notes = sheet(text)
    found = instance.times.tolist(), instance.due.tolist(), instance.weights.tolist()
    assert (found, instance.release, notes) == ((P, DUE, WEIGHTS), None, "")


@pytest.mark.parametrize("orient", ["records", "split", "columns", "index", "values"])
def test_json_as_pandas_writes_it(sheet, orient):
    frame = pd.DataFrame(P, columns=["Cut", "Oil"]).assign(Job=list("ABC"))
    frame = frame.drop(columns="Job") if orient == "values" else frame
    assert sheet(frame.to_json(orient=orient))[0].times.tolist() == P


def test_json_with_several_instances_or_with_operations(sheet):
    assert len(sheet(json.dumps([{"instance": P, "best": 13}] * 4))[:-1]) == 4
    jobs = [
        {"id": k, "ops": [{"machine": i, "duration": time} for i, time in enumerate(row)]}
        for k, row in enumerate(P)
    ]
    assert sheet(json.dumps({"jobs": jobs}))[0].times.tolist() == P


@pytest.mark.parametrize(
    ("heading", "cells", "reason"),
    [
        ("Due", ["2027-01-31", "31.1.2027"], "calendar dates; give each due date as"),
        ("Due", ["soon", "9"], "'soon' is not a number"),
        ("Due", ["12.333333333333334", 5000], "more than 9 decimals"),
        ("Due day", [1, 2], 'pass --due "Due day"'),
        ("Weight (kg)", [1, 2], "pass --weight"),
        ("Priority", [1, 2], "pass --weight Priority"),
        ("Tenggat", ["31/01/2027", "1 Feb 2027"], "calendar dates"),
    ],
)
def test_a_doubtful_column_is_left_out_with_the_reason(sheet, heading, cells, reason):
    instance, notes = sheet(f"Job,M1,M2,{heading} / A,4,2,{cells[0]} / B,3,6,{cells[1]}")
    assert (instance.times.tolist(), instance.due, instance.weights) == (P[:2], None, None)
    assert reason in notes


def test_dates_share_the_times_decimals_and_may_be_missing(sheet):
    text = "Job;Cut;Due;W;Ab / A;4;;0,25;1 / B;3;-1,5;1;"
    found = data(sheet(text, weight="W", release="Ab")[0])
    expected = [[4], [3]], [None, -1.5], [0.25, 1], [1, 0]
    assert tuple(found[key] for key in ("times", "due", "weights", "release")) == expected


@pytest.mark.parametrize(("jobs", "machines"), [(5, 3), (4, 4), (3, 6)])
def test_the_benchmarks_layouts_even_when_square(sheet, jobs, machines):
    def lines(*matrices):
        return "".join("\t".join(map(str, row)) + "\t\n" for each in matrices for row in each)

    rng, size = np.random.default_rng(1), [[jobs], [machines]]
    times, due = rng.integers(1, 99, (jobs, machines)), rng.integers(300, 900, (1, jobs))
    setups = rng.integers(1, 9, (machines, jobs, jobs))
    instance, notes = sheet(lines(size, due, times))
    assert (instance.times.tolist(), [instance.due.tolist()]) == (times.tolist(), due.tolist())
    assert "took line 3 for due dates" in notes
    instance, _ = sheet(lines(size, times, *setups))
    assert (instance.times.tolist(), between_jobs(instance)) == (times.tolist(), setups.tolist())
    assert sheet(lines(size, times, *setups), setups="none")[0].setups is None


def test_a_file_with_setups_is_not_taken_for_taillards(pfsp):
    rows = [[20, 5], *read("ta001").times, *np.ones((100, 20), int)]
    Path("f.txt").write_text("\n".join(" ".join(map(str, row)) for row in rows))
    assert "ta001" not in pfsp("solve f.txt").out
    assert json.loads(pfsp("solve f.txt --json").out)["best_known"] is None
    assert json.loads(pfsp("solve f.txt --json --setups none").out)["best_known"] == 1278


@pytest.mark.parametrize(
    "table",
    [
        SQUARE,
        "In minutes /  / From/To;blue;green;red / red;4;9;- / green;9;;9 / blue;x;9;1",
        "red blue / red 0 4 / blue 1 0",
        ",A,B,C / A,0,4,0 / B,1,0,1 / C,0,4,0",
        "0 4 0 / 1 0 1 / 0 4 0",
        ",red,blue,Remarks / red,0,4,rinse twice / blue,1,0",
        "From,Owner,red,blue / red,Ann,0,4 / blue,Bob,1,0",
        ",red,blue / red,0,4,rinse twice / blue,1,0",
        "red,blue,From / 0,4,red / 1,0,blue",
        "red,blue,,Notes / 0,4,red,2 / 1,0,blue",
        "From,To,Minutes / red,blue,4 / blue,red,1",
        "to_colour;Cost;from_colour;Setup time;Note / Blue;9;red;4;x / red;9;blue;1 / red;0;red;0",
        json.dumps([{"from": "red", "to": "blue", "t": 4}, {"from": "blue", "to": "red", "t": 1}]),
        json.dumps({"red": {"blue": 4}, "blue": {"red": 1}}),
        json.dumps({"families": ["red", "blue"], "setups": [[0, 4], [1, 0]]}),
    ],
)
def test_one_changeover_table_serves_all_machines(sheet, table):
    instance, _ = sheet(ORDERS, table)
    assert between_jobs(instance) == [BY_JOB] * 2


@pytest.mark.parametrize(
    "tables",
    [
        f"Oil / ,red,blue / red,0,0 / blue,0,0 /  / Setups on the cut / {SQUARE}",
        f"Cut{SQUARE} / Oil,blue,red / blue,0,0 / red,0,0",
        f"Machine:,Oil / ,red,blue / red,0,0 / blue,0,0 / Machine:,Cut / {SQUARE}",
    ],
)
def test_several_tables_are_one_a_machine(sheet, tables):
    for instance, notes in sheet(ORDERS, tables), sheet(f"{ORDERS} /  / {tables}"):
        assert (between_jobs(instance), notes) == ([BY_JOB, [[0] * 3] * 3], "")


@pytest.mark.parametrize(
    "tables",
    [
        f"{SQUARE} / ,red,blue / red,0,0 / blue,0,0",
        "Oil / 0,0,0 / 0,0,0 / 0,0,0 / Cut / 0,4,0 / 1,0,1 / 0,4,0",
        json.dumps({"setups": {"Oil": [[0] * 3] * 3, "Cut": BY_JOB}}),
        json.dumps(
            [{"machine": "Oil", "matrix": [[0] * 3] * 3}, {"machine": "Cut", "matrix": BY_JOB}]
        ),
        f"Bin{SQUARE} / Cut{SQUARE} / Oil,blue,red / blue,0,0 / red,0,0",
    ],
)
def test_given_tables_go_by_their_titles_or_else_in_order(sheet, tables):
    assert between_jobs(sheet(ORDERS, tables)[0]) == [BY_JOB, [[0] * 3] * 3]


@pytest.mark.parametrize(
    "table",
    [
        f"Cut{SQUARE}",
        f"Changeovers on Cut / {SQUARE}",
        "Machine,From,To,Time / Cut,red,blue,4 / Cut,blue,red,1",
    ],
)
def test_one_table_that_names_a_machine_holds_for_it_alone(sheet, table):
    for instance, notes in sheet(ORDERS, table), sheet(f"{ORDERS} /  / {table}"):
        assert between_jobs(instance) == [BY_JOB, [[0] * 3] * 3]
        assert "no changeover table names 'Oil'" in notes
    instance, notes = sheet(ORDERS, table, machines="Oil")
    assert (instance.setups, "left out the changeovers of 'Cut'" in notes) == (None, True)


@pytest.mark.parametrize(
    "tables",
    [
        f"Cut and Dry / {SQUARE}",
        f"Dry{SQUARE} / Cut{SQUARE}",
        "From,To,Dry,Cut / red,blue,4,4 / blue,red,1,1",
    ],
)
def test_machines_without_a_table_have_no_setups(sheet, tables):
    instance, _ = sheet("Job,Colour,Cut,Oil,Dry / A,red,4,2,1 / B,blue,3,6,1 / C,red,5,1,1", tables)
    assert between_jobs(instance) == [BY_JOB, [[0] * 3] * 3, BY_JOB]


@pytest.mark.parametrize(
    "table",
    [
        "From,red,blue,Remarks / red,0,4,slow / blue,1,0",
        "red,blue,From / 0,4,red / 1,0,blue",
        "From,To,Minutes / red,blue,4 / blue,red,1",
    ],
)
def test_a_table_below_the_jobs_may_have_those_layouts_too(sheet, table):
    assert between_jobs(sheet(f"{ORDERS} /  / {table}")[0]) == [BY_JOB] * 2


def test_a_list_may_give_a_family_followed_by_itself(sheet):
    instance, _ = sheet(ORDERS, "From,To,Time / red,blue,4 / blue,red,1 / red,red,2")
    assert instance.setups[0].tolist() == [[2, 4], [1, 0]]


def test_a_files_own_setups_stay_with_their_machine_and_their_instance(sheet):
    text = "3 2 / 4 3 5 / 2 6 1 / Setups / 0 4 0 / 1 0 1 / 0 4 0" + " / 0 0 0" * 3
    assert between_jobs(sheet(text, machines="2,1")[0]) == [[[0] * 3] * 3, BY_JOB]
    weeks = [f"Week {k} / {ORDERS} /  / From{SQUARE.replace('4', k)} / " for k in "47"]
    *found, _ = sheet(" / ".join(weeks))
    assert [each.setups[:, 0, 1].tolist() for each in found] == [[4, 4], [7, 7]]


def test_changeovers_from_sheets_and_frames(folder):
    orders = pd.DataFrame(P, columns=["Cut", "Oil"]).assign(Kind=[7, 8, 7], By=DUE)
    square = pd.DataFrame([[0, 4], [1, 0]], index=[7, 8], columns=[7, 8])
    with pd.ExcelWriter("all.xlsx") as book:
        (0 * square).to_excel(book, sheet_name="Oil")
        orders.to_excel(book, sheet_name="Orders", index=False)
        square.to_excel(book, sheet_name="Cut")
    for source, setups in ("all.xlsx", None), (orders, "all.xlsx"), (orders, [square, 0 * square]):
        instance = read(source, family="Kind", due="By", setups=setups)
        assert (between_jobs(instance), instance.due.tolist()) == ([BY_JOB, [[0] * 3] * 3], DUE)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (",red,green / red,0,4 / green,1,0", "line 3, column 2: the changeover table lacks 'blue'"),
        (",red,blue / red,0,4", "c.txt: line 1: the changeover table has no row for 'blue'"),
        (SQUARE + " / green,1,1", "c.txt: line 1: .* a surplus row for 'green'"),
        (",red,blue,red / red,0,4,0 / blue,1,0,1", "a surplus column for 'red'"),
        (",red,blue / red,0,4,5 / blue,1,0", "c.txt: line 2 is longer"),
        (",red,blue / red,0, / blue,1,0", "c.txt: line 2, column 3: .* missing"),
        (" /  / ".join([SQUARE] * 3), "3 changeover tables for 2 machines"),
        (f"Oil{SQUARE} / Oil{SQUARE}", "unclear which machine"),
        (f"To/From{SQUARE}", "from the row to the column; transpose the table"),
        (",x,y / x,0,4 / y,1,0", "name one with --family"),
        (f",From / {SQUARE}", "transpose the table"),
        ("C,B,A / 0,1,2 / 3,0,4 / 5,6,0", "it holds no changeover table"),
        ("0 4 / 1 0", "for each of the 3 jobs"),
        ("From,To,Time / red,blue,4", "no change from 'blue' to 'red'"),
        ("From,To,Time / red,blue,4 / blue,red,1 / Red,blue,5", "line 4: line 2 has another time"),
        ("From,To,Time / red,blue,4 / blue,red,", "line 3, column 3: .* missing"),
        ("From,To,Cost / red,blue,4 / blue,red,1", "c.txt: line 1: .* has no times"),
        ("Machine,From,To,Time / Cat,red,blue,4 / Cat,blue,red,1", "did you mean 'Cut'"),
    ],
)
def test_a_faulty_changeover_table_is_refused_with_the_place(sheet, table, cause):
    with pytest.raises(InputError, match=cause):
        sheet(ORDERS, table)


def test_what_is_ambiguous_or_no_instance_is_refused(sheet):
    with pytest.raises(InputError, match="choose with --family"):
        sheet("Job,Lid,Tub,M1 / A,red,blue,4 / B,blue,blue,3", SQUARE)
    with pytest.raises(InputError, match="this is a changeover table"):
        sheet(SQUARE)


def test_too_many_setups_are_refused_before_they_are_parsed(sheet):
    names = [f"f{k}" for k in range(101)]
    table = "\n".join(",".join(row) for row in [["", *names], *([n, *"1" * 101] for n in names)])
    with pytest.raises(InputError, match=r"setups .* over the limit"):
        sheet("Job," + ",".join(f"M{k}" for k in range(20)) + ("\nf1" + ",1" * 20) * 10_000, table)


AWKWARD = ["Total", "# 1", "=A1", "'q", "1", "2", "Due", "a,b", 'x"y', "-", "M1", "ü (h)", "[job]"]
AWKWARD += ["To size", "1;2", "Machines", "Setup"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(
    cases(scales=(1, 10**6)),
    st.permutations(AWKWARD),
    st.sampled_from([0, 3]),
    st.sampled_from(list(WRITERS)),
)
def test_what_show_writes_reads_back_equal(folder, case, names, decimals, suffix):
    plain = case.instance
    instance = replace(
        plain,
        job_names=names[: plain.jobs],
        machine_names=names[-plain.machines :],
        family_names=names[: len(plain.family_names)],
        decimals=decimals,
    )
    (path := Path("instance" + suffix)).write_bytes(WRITERS[suffix](instance))
    assert data(read(path)) == data(instance)


def test_show_tells_every_columns_role_and_saves_what_the_flags_said(pfsp):
    Path("f.csv").write_text("Job,Qty,Cut,Oil,Ab,Note\nA,2,4,2,0,x\nB,1,3,6,9,y\n")
    shown = pfsp("show f.csv --quantity Qty --release 5 --json --out clean.csv")
    roles = [each["role"] for each in json.loads(shown.out)["columns"]]
    assert roles == ["job", "quantity", "machine", "machine", "release", "left out"]
    again = pfsp("show clean.csv")
    assert (again.err, again.out.split("\n")[4].split()[2:]) == ("", ["Cut", "machine", "8,", "3"])
    assert json.loads(pfsp("solve clean.csv --json").out)["makespan"] == 18
    assert "will not overwrite" in pfsp("show f.csv --out f.csv").error
    assert "built in" in pfsp("show ta001").out


def test_a_config_takes_the_flags(pfsp):
    Path("data").mkdir()
    Path("data/f.csv").write_text("Job,K,Oil,Cut,By\nA,red,2,4,5\nB,blue,6,3,20\n")
    Path("data/c.csv").write_text(SQUARE.replace(" / ", "\n"))
    keys = "machines: [Cut, Oil]\ndue: By\nfamily: 2\nsetups: data/c.csv\nobjective: tardiness\n"
    Path("e.yaml").write_text(f"instances: [data]\nheuristics: [NEHEDD]\nbest_known: found\n{keys}")
    assert pfsp("run e.yaml").code == 0
    assert pd.read_csv("results/e/runs.csv")[["makespan", "value"]].to_numpy().tolist() == [[17, 1]]


def test_jobs_named_like_their_machines_are_no_changeover_table(sheet):
    instance, _ = sheet("Job,A,B,C / A,5,2,1 / B,4,6,2 / C,3,1,7")
    assert (instance.times.tolist(), instance.setups) == ([[5, 2, 1], [4, 6, 2], [3, 1, 7]], None)
