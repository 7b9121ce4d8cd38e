"""What version 1.2.0 added. A later release may add to each of these, and take nothing away.

`v1_2/` holds a config, a search and line files with every key of that version, and what it wrote.
"""

import inspect
import json
import shutil
import sqlite3
from contextlib import closing
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import pytest
import typer

import pfsp_cli
from pfsp_cli.cli import app
from released_fields import holds, same_files

RELEASE = Path(__file__).with_name("v1_2")
FLAGS = {
    "solve": "--search --steps --then",
    "compare": "--heuristic --shop --objective --instance --setups --machines --due --json",
    "plan": "--line --init --time-limit --from --busy --last --first --out --json",
    "generate": "--due --setups --weights",
}
KEYWORDS = {
    "solve": {"method": None, "search": None},
    "Instance": {"ready": None, "last_family": None},
    "Schedule": {"then": None, "then_proven": False},
    "plan": dict.fromkeys(["start", "busy", "last", "time_limit"]) | {"first": (), "out": ()},
}
SITUATION = "--busy Fill=09:00 --last white --last Fill=black"


@pytest.fixture(autouse=True)
def files(folder):
    shutil.copytree(RELEASE, folder, dirs_exist_ok=True)


def released(name):
    return json.loads((RELEASE / name).read_text())


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    options = typer.main.get_command(app).commands[command].params
    assert set(FLAGS[command].split()) <= {flag for option in options for flag in option.opts}


@pytest.mark.parametrize("name", KEYWORDS)
def test_keywords_and_their_defaults(name):
    parameters = inspect.signature(getattr(pfsp_cli, name)).parameters
    assert {key: parameters[key].default for key in KEYWORDS[name]} == KEYWORDS[name]


def test_its_line_file_times_the_same_sequence_alike(pfsp):
    old = released("plan.json")
    command = f"plan orders.csv {SITUATION} --json --first {','.join(old['sequence'])} --from"
    new = json.loads(pfsp(command, "2027-03-05 08:00").out)
    assert holds(new, {key: old[key] for key in old.keys() - {"as_listed", "optimal"}})


def test_its_line_files_are_planned_as_well_and_keep_their_proof(pfsp):
    pytest.importorskip("numba")
    command = f"plan orders.csv {SITUATION} --first C --time-limit 1 --json --from"
    new, old = json.loads(pfsp(command, "2027-03-05 08:00").out), released("plan.json")
    assert new["value"] <= old["value"]
    assert holds(new["as_listed"], old["as_listed"])
    new = json.loads(pfsp("plan jobs.csv --line plain.yaml --from 2027-03-05 --json").out)
    old = released("plain.json")
    assert holds(new, {key: old[key] for key in ("value", "end", "optimal", "as_listed")})


def test_the_attributes_of_a_plan():
    old = released("plan.json")
    plan = pfsp_cli.plan(
        "orders.csv",
        "line.yaml",
        start=datetime(2027, 3, 5, 8),
        busy={"Fill": "09:00"},
        last={"Mix": "white", "Fill": "black"},
        first=old["sequence"],
        out="saved.json",
    )
    for record, fields in [
        (plan, old),
        (plan.as_listed, old["as_listed"]),
        (plan.orders[0], old["orders"][0]),
        (plan.operations[0], old["operations"][0]),
    ]:
        assert all(hasattr(record, name) for name in fields)
    assert (plan.value, plan.end.isoformat()) == (old["value"], old["end"])
    assert (plan.orders[0].due, plan.busy) == (date(2027, 3, 5), {"Fill": datetime(2027, 3, 5, 9)})
    assert holds(json.loads(Path("saved.json").read_text())["operations"], old["operations"])


def test_the_fields_of_compare(pfsp):
    def by_rule(lines):
        rows = [json.loads(line) | {"seconds": 0} for line in lines.splitlines()]
        return {row["heuristic"]: row for row in rows}

    old = by_rule((RELEASE / "compared.json").read_text())
    assert holds(by_rule(pfsp("compare jobs.csv --json").out), old)


def test_the_values_of_the_api():
    setups = [[0, 4], [1, 0]]
    instance = pfsp_cli.Instance([[3, 2], [1, 4]], setups=setups, ready=[2, 0], last_family=0)
    schedule = pfsp_cli.solve(instance, method="OPTIMUM")
    assert (schedule.sequence, schedule.makespan) == ((1, 0), 14)
    assert schedule.to_frame()["end"].tolist() == [7, 11, 11, 14]
    assert schedule.plot().axes


def test_its_store_has_format_3_and_reports_whole(pfsp):
    with closing(sqlite3.connect("results/timed/store.sqlite")) as store:
        assert store.execute("PRAGMA user_version").fetchone() == (3,)
    Path("results/timed/traces.csv").unlink()
    result = pfsp("report timed.yaml")
    assert (result.code, "note" in result.err) == (0, False)
    assert same_files(
        RELEASE / "results", "results", "timed/table.tex", "timed/tests.csv", "timed/traces.csv"
    )


def test_its_store_resumes_with_only_the_revised_method_to_solve(pfsp):
    """IG has a new revision, and gives the same sequences on these instances."""
    pytest.importorskip("numba")
    assert "solved 4 runs, reused 12" in pfsp("run timed.yaml").err
    assert same_files(RELEASE / "results", "results", "timed.csv", "timed.md")
    old = pd.read_csv(RELEASE / "results/timed/runs.csv")
    new = pd.read_csv("results/timed/runs.csv")[old.columns]
    is_reused = ~old["heuristic"].str.startswith("IG")
    assert new[is_reused].equals(old[is_reused])
    assert new["sequence"].equals(old["sequence"])


def test_its_search_gives_the_same_runs_afresh():
    pytest.importorskip("numba")
    pfsp_cli.run("timed.yaml", out="empty")
    old = pd.read_csv(RELEASE / "results/timed/runs.csv").drop(columns="seconds")
    assert pd.read_csv("empty/timed/runs.csv")[old.columns].equals(old)


def test_its_plan_serves_as_the_previous_one():
    old = released("plan.json")
    plan = pfsp_cli.plan(
        "orders.csv", "line.yaml", start=old["start"], previous="plan.json", followed=True
    )
    assert (plan.sequence, plan.value, plan.changes) == (old["sequence"], old["value"], [])


def test_its_table_of_the_paper_passes_the_check(pfsp):
    """That table lacked the paper's own row of means."""
    new = (Path(__file__).parents[2] / "results/table2.md").read_text(encoding="utf-8")
    means = "| Average |   3.15 |   3.82 |   4.22 |   4.19 |   4.18 |\n"
    assert means in new
    Path("results/table2.md").write_text(new.replace(means, ""), encoding="utf-8")
    assert pfsp("run table2 --check --engine numpy --workers 1").code == 0
