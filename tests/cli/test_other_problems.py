import json
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

SHEET = """Job,Kind,M1,M2,M3,Due,Weight,From
one,a,2,9,1,14,1,0
two,b,1,2,8,12,3,6
three,a,7,1,3,15,2,0
four,b,3,4,2,20,1,9
"""
IN_ORDER = "evaluate f.csv --sequence 1,2,3,4 --machines M1,M2,M3"


@pytest.fixture(autouse=True)
def files(folder):
    Path("f.csv").write_text(SHEET)
    Path("c.csv").write_text(",a,b\na,0,4\nb,1,0\n")


def test_every_flag_reaches_the_value(pfsp):
    flags = "--release From --setups c.csv --family Kind --objective weighted-flowtime --json"
    assert json.loads(pfsp(f"{IN_ORDER} {flags} --shop no-wait").out)["value"] == 156


def test_late_jobs_are_named_and_saved(pfsp):
    shown = pfsp(f"{IN_ORDER} --objective tardiness --out s.csv").out
    assert "tardiness    24\n" in shown
    assert "late jobs    3 of 4: two by 9, three by 9, four by 6\n" in shown
    assert pd.read_csv("s.csv").lateness[::3].tolist() == [-2, 9, 9, 6]
    fields = json.loads(pfsp(f"{IN_ORDER} --json").out)
    assert [fields[key] for key in ("flowtime", "tardiness", "late_jobs")] == [83, 24, 3]


def test_a_machines_time_is_all_accounted_for(pfsp):
    pfsp(f"{IN_ORDER} --shop blocking --setups c.csv --out s.json")
    saved = json.loads(Path("s.json").read_text())
    parts = [
        [each[key] for key in ("load", "setup", "blocked", "idle")]
        for each in saved["machine_loads"]
    ]
    assert [sum(each) for each in parts] == [saved["makespan"]] * 3 == [36] * 3
    assert parts[0] == [13, 9, 8, 6]
    assert {each["critical"] for each in saved["operations"]} == {None}


@pytest.mark.parametrize(
    ("flags", "marks"),
    [
        ("", {"critical path", "time late"}),
        ("--shop blocking --setups c.csv", {"blocked", "setup", "time late"}),
    ],
)
def test_the_chart_shows_what_the_problem_adds(pfsp, flags, marks):
    pfsp(f"{IN_ORDER} {flags} --gantt g.svg")
    chart = Path("g.svg").read_text()
    every = "critical path", "blocked", "setup", "time late"
    assert {mark for mark in every if f">{mark}<" in chart or f"<!-- {mark} -->" in chart} == marks


def test_a_best_known_value_is_that_of_the_problem_at_hand(pfsp):
    problems = "", "--shop blocking", "--objective flowtime", "--shop no-wait --objective flowtime"
    found = [json.loads(pfsp(f"solve ta001 --json {each}").out)["best_known"] for each in problems]
    assert found == [1278, 1374, 14033, None]


def test_calendar_dates_are_refused_where_they_are_needed(pfsp):
    Path("f.csv").write_text("Job,M1,Due\nA,3,2027-01-31\n")
    assert pfsp("solve f.csv").code == 0
    assert "as numbers in the unit of the times" in pfsp("solve f.csv --objective tardiness").error


def test_a_terminal_is_told_what_to_try_next(pfsp, monkeypatch):
    assert pfsp("solve ta001 --objective flowtime").err == ""
    monkeypatch.setattr("pfsp_cli.cli.solve.err", SimpleNamespace(is_terminal=True))
    assert "--time-limit" in pfsp("solve ta001 --objective flowtime").err
    assert pfsp("solve ta001").err == ""
