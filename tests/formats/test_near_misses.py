"""Pairs of files that look alike, where one is healthy and the other would be misread."""

import pytest

from pfsp_cli import InputError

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
