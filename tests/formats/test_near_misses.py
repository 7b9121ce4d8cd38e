"""Pairs of files that look alike, where one is healthy and the other would be misread."""

from pathlib import Path

import pandas as pd
import pytest

from pfsp_cli import InputError, read

STEPS = "A,1,Saw1,3 / A,1,Saw2,4 / A,2,Pack,2 / B,1,Saw1,1 / B,1,Saw2,2 / B,2,Pack,4"


@pytest.mark.parametrize("heading", ["Sequence", "Position", "Step"])
def test_a_column_that_is_constant_within_each_job_is_no_step(sheet, heading):
    text = f"Job,{heading},Machine,Minutes / A,1,Saw,3 / A,1,Pack,2 / B,2,Saw,1 / B,2,Pack,4"
    assert sheet(text)[0].times.tolist() == [[3, 2], [1, 4]]


def test_two_machines_under_one_named_operation_get_a_note(sheet):
    instance, notes = sheet("Job,Operation,Machine,Time / A,Mill,Rough,3 / A,Mill,Finish,2")
    assert instance.machines == 2
    assert "if they work in parallel" in notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Job,Process step,Machine,Minutes / {STEPS}", "share a step"),
        (f"Job,Phase,Machine,Minutes / {STEPS}", "share a step"),
        ("Job,Step,Machine,Time / A,1,X,3 / A,1,Y,2 / B,1,X,1 / B,1,Y,4", "share a step"),
        ("Machine,Stage,A,B,C / Saw1,1,3,1,2 / Saw2,1,4,2,3 / Pack,2,2,4,1", "share a step"),
        ('{"machines_per_stage":[1,2],"times":[[3,4],[5,1],[2,6]]}', "counts parallel machines"),
        ("Job,Step,Machine,Time / A,1,Saw1,3 / A,2,Pack,2 / B,1,Saw2,2 / B,2,Pack,4", "parallel"),
        ("3 / 2 / 2 2 / 3 4 / 5 1 / 2 6", "^f.txt: line 3 seems to count parallel machines"),
    ],
)
def test_parallel_machines_are_named_as_the_cause(sheet, text, cause):
    with pytest.raises(InputError, match=cause):
        sheet(text)


@pytest.mark.parametrize(("heading", "is_doubted"), [("Line", True), ("M1", False)])
def test_a_column_before_the_names_is_a_doubted_machine(sheet, heading, is_doubted):
    instance, notes = sheet(f"{heading},Job,Cut,Sew / 2,A,3,2 / 1,B,1,4 / 2,C,5,1")
    assert instance.machines == 3
    assert ("stands before the names" in notes) == is_doubted


SQUARE = ",white,black / white,0,1 / black,4,0"


def coloured(machines="Cut,Paint"):
    return f"Job,Colour,{machines} / J1,white,3,2 / J2,black,1,4 / J3,white,5,1"


def has_setups(instance):
    """Return for each of two machines whether it has any setup."""
    tables = instance.setups
    return [bool(tables[k % len(tables)].any()) for k in range(2)]


@pytest.mark.parametrize(
    ("machines", "table"),
    [
        ("Cut,Paint", "From/To,white,black,Machine / white,0,1,Paint / black,4,0,Paint"),
        ("Cut,Paint", "Machine,From,white,black / Cut,white,0,0 / Cut,black,0,0 / "
         "Paint,white,0,1 / Paint,black,4,0"),
        ("Cut,Paint", "From,To,Time,Equipment / white,black,1,Paint / black,white,4,Paint"),
        ("Cut,Paint", f"Changeover times for Paint (min) / {SQUARE}"),
        ("Cut time,Paint time", f"Paint{SQUARE}"),
        ("cut_time,paint_time", f"Paint{SQUARE}"),
        ("Cut,Paint line", f"Paint{SQUARE}"),
    ],
)  # fmt: skip
def test_a_changeover_table_holds_for_the_machine_that_it_names(sheet, machines, table):
    assert has_setups(sheet(coloured(machines), table)[0]) == [False, True]


def test_the_name_of_a_frames_index_is_its_corner():
    jobs = pd.DataFrame({"Job": ["A", "B"], "Cut": [3, 1], "Paint": [2, 4]})
    table = pd.DataFrame({"Paint": ["A", "B"], "A": [0, 4], "B": [1, 0]}).set_index("Paint")
    with pytest.warns(UserWarning, match="no changeover table names 'Cut'"):
        assert has_setups(read(jobs, setups=table)) == [False, True]


@pytest.mark.parametrize(
    ("machines", "title"),
    [
        ("A,B", "This is a changeover table"),
        ("Cut,Paint", "Changeover times when we cut over to a new colour"),
        ("Cut,Paint", "# exported from the paint shop PC"),
    ],
)
def test_a_chance_word_does_not_confine_a_changeover_table(sheet, machines, title):
    instance, notes = sheet(coloured(machines), f"{title} / {SQUARE}")
    assert has_setups(instance) == [True, True]
    assert "on all machines" in notes


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"Machine: Weld / {SQUARE}", "unknown machine 'Weld'"),
        (f"Machine,Weld / {SQUARE}", "unknown machine 'Weld'"),
        (f"Changeovers M2 / {SQUARE}", "unknown machine 'M2'"),
        (f"Changeovers (all machines except Cut) / {SQUARE}", "unclear which machine"),
        ("Previous,Next,Time / white,black,1 / black,white,4", "From, To and Time"),
        ("Von,Nach,Minuten / white,black,1 / black,white,4", "From, To and Time"),
    ],
)
def test_an_unclear_changeover_table_is_refused(sheet, table, cause):
    with pytest.raises(InputError, match=cause):
        sheet(coloured(), table)


@pytest.mark.parametrize(
    "summary",
    [
        "Min,1,1",
        "Median,3,2",
        "Count,3,3",
        "Total,11,18",
        "Sum,8,7",
        "Total (h),0.2,0.1",
        "Total,0,0",
    ],
)
def test_a_summary_row_is_left_out_with_a_note(sheet, summary):
    instance, notes = sheet(f"Job,Cut,Sew / A,3,2 / B,1,4 / C,6,1 / {summary}")
    assert instance.jobs == 3
    assert "left out line 5" in notes


def test_a_summary_column_is_left_out_where_the_rows_are_machines(sheet):
    instance, notes = sheet("Machine,A,B,C,Median / Cut,3,1,6,3 / Sew,2,4,1,2")
    assert instance.jobs == 3
    assert "left out column 5" in notes


@pytest.mark.parametrize("name", ["Max", "Total", "Min", "Count"])
def test_a_job_that_is_only_named_like_a_summary_stays(sheet, name):
    assert sheet(f"Job,Cut,Sew / Ann,3,2 / {name},1,4 / Bob,5,1")[0].jobs == 3


@pytest.mark.parametrize(
    "name",
    ["Price labelling", "Quantity check", "Cost estimate", "Due diligence", "release_agent_time"],
)
def test_a_known_word_between_two_machines_is_only_doubted(sheet, name):
    by_job = f"Job,Cut,{name},Pack / A,3,2,4 / B,1,4,2"
    by_machine = f"Machine,A,B / Cut,3,1 / {name},2,4 / Pack,4,2"
    for instance, notes in sheet(by_job), sheet(by_machine):
        assert instance.machine_names == ("Cut", name, "Pack")
        assert "its heading has the word" in notes


def test_a_long_table_of_quantities_holds_no_times(sheet):
    with pytest.raises(InputError, match="no processing times"):
        sheet("order,machine,qty_boxes / A,Cut,200 / A,Sew,200 / B,Cut,50 / B,Sew,50")


def test_a_last_row_that_is_named_like_a_quantity_is_doubted(sheet):
    assert "took 'qty_boxes' for a job" in sheet("Job,A,B / Cut,3,1 / Sew,2,4 / qty_boxes,6,5")[1]


@pytest.mark.parametrize(
    "head",
    [
        "Product,Mix_kg_h,Fill_kg_h",
        "Product,Mix (UPH),Fill (UPH)",
        "Product,Mix (kg/8h),Fill (kg/8h)",
        "Output (kg/h) / Product,Mix,Fill",
        "Product,Output (kg/h), / ,Mix,Fill",
    ],
)
def test_rates_are_refused_wherever_their_unit_stands(sheet, head):
    with pytest.raises(InputError, match="rates and not times"):
        sheet(f"{head} / A,100,50 / B,200,100")


def test_rates_are_refused_by_a_column_of_units(sheet):
    with pytest.raises(InputError, match="rates and not times"):
        sheet("Product,Unit,Mix,Fill / A,kg/h,100,50 / B,kg/h,200,100")


@pytest.mark.parametrize("name", ["Mix speed", "Filler (600 bottles/h)", "Load/H"])
def test_a_machine_that_may_be_a_rate_gets_a_note(sheet, name):
    instance, notes = sheet(f"Job,Cut,{name} / A,3,2 / B,1,4")
    assert instance.machines == 2
    assert "if they are rates" in notes


def test_units_in_camel_case_are_compared(sheet):
    with pytest.raises(InputError, match="in h and min"):
        sheet("Job,cutMinutes,sewMinutes,dueHours / A,90,30,8 / B,45,120,8", due="dueHours")


@pytest.mark.parametrize(
    ("head", "due", "note"),
    [
        ("Job,Cut,Sew,Due / ,h,h,h", 420, "7 to mean 7:00"),
        ("Times in hours / Job,Cut,Sew,Due", 420, "7 to mean 7:00"),
        ("Job,Cut (h),Sew (h),Due (min)", 7, "7 to mean 0:07"),
    ],
)
def test_the_nearest_label_names_the_unit_of_plain_dates(sheet, head, due, note):
    instance, notes = sheet(f"{head} / A,1:30,0:30,7 / B,0:45,2:00,7")
    assert instance.due.tolist() == [due, due]
    assert note in notes


def test_setups_beside_clock_times_may_have_their_own_unit(sheet):
    times = "Job,Cut (h),Sew (h) / A,1:30,0:30 / B,0:45,2:00"
    instance, _ = sheet(times, "Setups (min),A,B / A,0,30 / B,15,0")
    assert instance.setups[0].tolist() == [[0, 30], [15, 0]]


def test_a_saved_job_named_min_is_no_summary(pfsp):
    Path("f.csv").write_text("Job,Machine,Time\nAnn,X,3\nAnn,Y,2\nMin,X,3\nMin,Y,2\n")
    pfsp("show f.csv --out clean.csv")
    assert read("clean.csv").job_names == ("Ann", "Min")
