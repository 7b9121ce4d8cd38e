"""Files that a careless reader turns into a plausible, wrong instance.

Each must be read rightly, get a note on what was assumed, or be refused for its true cause.
"""

from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pfsp_cli import InputError, Schedule, read


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"A":[3,2],"B":[1,4],"A":[5,1]}', "the key 'A' stands twice"),
        ('[{"id":"A","Cut":3,"Cut":2},{"id":"B","Cut":1}]', "the key 'Cut' stands twice"),
        ('[{"id":"A","Cut":3,"times":{"Cut":2,"Sew":1}}]', "the key 'Cut' stands twice"),
        ("[[3,2,NaN],[1,4,NaN],[5,1,NaN],[2,2,NaN]]", "column 3 has no value"),
        ("[[null,3,2],[null,1,4],[null,5,1]]", "column 1 has no value"),
        ('{"A":[3,2,null],"B":[1,4,null]}', "column 3 has no value"),
    ],
)
def test_json_loses_no_key_and_no_column(sheet, text, cause):
    with pytest.raises(InputError, match=cause):
        sheet(text)


def test_what_is_empty_is_named(sheet):
    assert "left out 'C'" in sheet('{"A":[3,2],"B":[1,4],"C":[]}')[1]
    assert "left out column 3: it is empty" in sheet("A,3,,2 / B,1,,4 / C,5,,1")[1]
    with pytest.warns(UserWarning, match="empty row 2"):
        read(pd.DataFrame([[3, 2], [np.nan, np.nan], [5, 1]]))


def test_a_config_and_its_table_of_best_values_give_each_key_once(pfsp):
    config = "instances: ta001\nheuristics: CDS\nbest_known: best.csv\n"
    Path("best.csv").write_text("ta001,1278\nTA001,1300\n")
    Path("e.yaml").write_text(config)
    assert "line 1 has another value" in pfsp("run e.yaml").error
    Path("e.yaml").write_text(config + "best-known: found\n")
    assert "is repeated" in pfsp("run e.yaml").error


def optimum(instance, objective="makespan"):
    sequences = permutations(range(instance.jobs))
    return min(Schedule(instance, each, objective=objective).value for each in sequences)


@pytest.mark.parametrize(
    "heading", ["qty_boxes", "Boxes qty", "QtyOrdered", "units_ordered", "Menge Kartons"]
)
def test_a_known_word_counts_inside_a_heading(sheet, heading):
    text = f"order,{heading},Cut,Sew / A,6,3,2 / B,5,1,4"
    instance, notes = sheet(text)
    assert (optimum(instance), heading in notes, "--quantity" in notes) == (7, True, True)
    assert optimum(sheet(text, quantity=heading)[0]) == 37


@pytest.mark.parametrize(
    ("heading", "machines", "note"),
    [
        ("due_hour", 2, "pass --due due_hour"),
        ("release_slot", 2, "pass --release"),
        ("Priority class", 2, "pass --weight"),
        ("unit_price_eur", 2, "not taken for processing times"),
        ("Weight check", 3, "its heading has the word 'weight'"),
        ("pack_min_per_pcs", 3, ""),
    ],
)
def test_other_known_words_inside_a_heading(sheet, heading, machines, note):
    instance, notes = sheet(f"order,Cut,Sew,{heading} / A,3,2,4 / B,1,4,3")
    assert instance.machines == machines
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("order,qty_boxes,due_date / A,200,2027-01-05 / B,50,2027-01-04", "no processing times"),
        ("Product,Qty,Mix (kg/h),Fill (kg/h) / A,100,100,50 / B,400,200,100", "rates and not"),
        ("Product,Mix pcs/min,Fill pcs/min / A,100,50 / B,200,100", "rates and not"),
        ("Product,mix_kg_per_hour,fill_rate / A,100,50 / B,200,100", "'fill_rate' are rates"),
        ("Product,Mix,Fill / ,l/h,l/h / A,100,50 / B,200,100", "rates and not"),
        ("Job,Machine,Rate (t/h) / A,X,1 / A,Y,2 / B,X,3 / B,Y,4", "rates and not"),
        ("Job,Machine,Time,Unit / A,X,1,kg/h / A,Y,2,kg/h", "rates and not"),
        ("Job,cut_min,dry_h / A,1,2 / B,3,4", "in h and min"),
        ('Job,"Cut\n(min)","Dry\n(h)" / A,1,2 / B,3,4', "in h and min"),
        ("Product,Step,Machine,Minutes / A,1,Saw1,3 / A,1,Saw2,4 / A,2,Pack,2 / B,1,Saw1,1 / "
         "B,1,Saw2,2 / B,2,Pack,4", "line 3: 'Saw1' and 'Saw2' share a step .* parallel machines"),
        ("Job,Step,Machine,Time / A,Cut,Saw1,3 / A,Cut,Saw2,4 / A,Box,Pack,2", "parallel"),
        ("Job,Machine,Stage,Time / A,Saw1,1,3 / A,Saw2,1,4 / A,Pack,2,2", "parallel"),
        ("2 3 / 3 1 2 / 2 4 5 / 9 6 12", "the extra row is line 4"),
        ("3 / 2 / 2 2 / 3 4 / 5 1 / 2 6", "line 3 seems to count parallel machines"),
        ("3 2 / 2 2 / 3 5 2 / 4 1 6", "line 2 counts parallel machines"),
        ("Job,Cut,Sew,Route / A,3,2,Cut > Sew / B,1,4,Sew > Cut", "line 3: .* job shop"),
        ("[[[3,2,5],[1,4,6]], [[0,1,2],[2,0,1]]]", "job 2 .* job shop"),
        ("Job,M1,M2 / A,3,2027-01-05T08:00:00Z / B,1,4", "is a calendar date"),
    ],
)  # fmt: skip
def test_a_refusal_names_the_true_cause(sheet, text, cause):
    with pytest.raises(InputError, match=cause):
        sheet(text)


def test_the_cure_for_an_extra_row_of_due_dates_works(sheet):
    instance, _ = sheet("2 3 / 3 1 2 / 2 4 5 / Due dates / 9 6 12", rows="machines")
    assert (optimum(instance), instance.due.tolist()) == (12, [9, 6, 12])


@pytest.mark.parametrize(
    ("text", "flags", "value", "note"),
    [
        ("3 / 2 / 999 / 3 / 1 / 2 / 4 / 5 / 2", {}, 1021, "found only one machine"),
        ("order,boxes / A,200 / B,50", {}, 250, "found only one machine"),
        ("order,Saw / A,200 / B,50", {"machines": "Saw"}, 250, ""),
        ("order,M1 / A,200 / B,50", {}, 250, ""),
        ("Job,M1,M10,M2 / A,1,9,1 / B,1,1,9", {}, 12, "M1, M10, M2 are out of order"),
        ("X,J1,J2 / Op 1,1,1 / Op 10,9,1 / Op 2,1,9", {}, 12, "out of order"),
        ("Job,M1,M10,M2 / A,1,9,1 / B,1,1,9", {"machines": "M1,M10,M2"}, 12, ""),
        ("Job,Cut,Sew / Ann,3,2 / Max,1,4 / Bob,5,1", {}, 10, ""),
        ("Job,Cut,Sew / Ann,3,2 / Bob,5,1 / Max,1,4", {}, 10, ""),
        ("Machine,Ann,Max,Bob / Cut,3,1,5 / Sew,2,4,1", {}, 10, ""),
        ('{"Ann": [3, 2], "Max": [1, 4], "Bob": [5, 1]}', {}, 10, ""),
        ("Job,Cut,Sew / Ann,3,2 / Mean,1,4 / Bob,5,1", {}, 10, "took 'Mean' for a job"),
        ("Job,Cut,Sew / Ann,3,2 / Stock,1,4 / Bob,5,1", {}, 10, "took 'Stock' for a job"),
        ("Job,Cut,Sew / A,3,2 / B,1,4 / C,5,1 / Max,5,4 / Average,3,2.3 / Total,9,7", {}, 10,
         "left out line 5 ('Max')"),
        ("Job,Cut,Sew / Total,0:09,0:07 / A,0:03,0:02 / B,0:01,0:04 / C,0:05,0:01", {}, 10,
         "left out line 2 ('Total')"),
        ("Machine,A,B,C,Max / Cut,3,1,5,5 / Sew,2,4,1,4", {}, 10, "left out column 5 ('Max')"),
        ('[{"Cut":3,"id":"A","Sew":2,"Pack":2},{"Cut":1,"id":"B","Sew":4,"Pack":2}]', {}, 9,
         "stands before the names"),
        ("Pos,Job,Cut,Sew / 1,A,3,2 / 2,B,1,4 / 3,C,5,1", {}, 10, "left out column 1"),
        ("Job,Customer,Colour,Cut,Sew / A,Acme,red,3,2 / B,Bolt 2,blue,1,4", {}, 7, ""),
        ("Job,Cut,Sew,Pack / A,3,2,tbd / B,1,4,n/a", {}, 7, "left out column 4 ('Pack')"),
        ("Job,Cut,Sew,Pack / A,3,2,#REF! / B,1,4,#REF!", {}, 7, "left out column 4 ('Pack')"),
    ],
)  # fmt: skip
def test_a_file_gives_its_optimum_and_its_note(sheet, text, flags, value, note):
    instance, notes = sheet(text, **flags)
    assert optimum(instance) == value
    assert note in notes if note else not notes


def test_show_names_the_text_that_other_commands_leave_out_in_silence(pfsp):
    Path("f.csv").write_text("Job,Customer,Cut,Sew\nA,Acme,3,2\nB,Bolt,1,4\n")
    assert not pfsp("solve f.csv").err
    assert "Left out column 2 ('Customer'): it holds text" in pfsp("show f.csv").out


@pytest.mark.parametrize(
    ("header", "due", "meaning"),
    [
        ("Cut (h),Sew (h),Due", 480, "8:00"),
        ("Cut,Sew,Due hours", 480, "8:00"),
        ("Cut,Sew,Due", 8, "0:08"),
    ],
)
def test_plain_due_dates_beside_clock_times_keep_their_unit(sheet, header, due, meaning):
    instance, notes = sheet(f"Job,{header} / A,1:30,0:30,8 / B,0:45,2:00,8")
    assert (instance.due.tolist(), f"8 to mean {meaning}" in notes) == ([due] * 2, True)
    assert optimum(instance, "tardiness") == (0 if due == 480 else 344)


def test_other_columns_beside_clock_times_keep_their_unit_too(sheet):
    text = "Job,Cut (h),Sew (h),From / A,1:30,0:30,0.5 / B,0:45,2:00,0:10"
    instance, _ = sheet(text, ",A,B / A,0,1 / B,0:20,0", release="From")
    assert (instance.release.tolist(), instance.setups[0].tolist()) == (
        [30, 10],
        [[0, 60], [20, 0]],
    )
    with pytest.raises(InputError, match="in days, but clock times count in min"):
        sheet("Job,Cut,Sew,By (days) / A,1:30,0:30,8", due="By")
    with pytest.raises(InputError, match="in h and min"):
        sheet("Job,Machine,Minutes,By (h) / A,X,1,8 / A,Y,2,8", due="By")


@pytest.mark.parametrize(
    "date", ["2027-01-05T08:00:00Z", "20270105T0800", "Jan 5 2027", "Tue 5.1.2027", "2027-W02"]
)
def test_a_calendar_date_is_called_one(sheet, date):
    with pytest.raises(InputError, match="holds calendar dates"):
        sheet(f"Job;M1;M2;By / A;3;2;{date} / B;1;4;{date}", due="By")


def test_a_column_of_one_station_does_not_make_the_rows_machines(sheet):
    rows = "3,2,4,North / 1,4,2,North / 2,2,5,North / 4,1,1,North"
    instance, _ = sheet(f"Cut,Weld,Paint,Station / {rows}")
    assert (instance.jobs, instance.machine_names) == (4, ("Cut", "Weld", "Paint"))


def test_a_space_between_thousands_is_read_as_in_a_plan(sheet):
    instance, _ = sheet("Job;Cut;Sew / A;1 200,5;2 / B;3;4 / C;5;6")
    assert (instance.times[0].tolist(), instance.decimals) == ([12005, 20], 1)
