"""What version 1.1.0 added. A later release may add to each of these, and take nothing away.

`v1_1/` holds configs with every key and every method of that version, and what it wrote for them.
"""

import inspect
import json
import re
import shutil
import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest
import typer

import pfsp_cli
from pfsp_cli.cli import app
from released_fields import holds, same_files

RELEASE = Path(__file__).with_name("v1_1")
COLUMN_FLAGS = "--setups --jobs --machines --due --weight --release --quantity --family"
FLAGS = {
    "solve": f"--shop --objective --threads {COLUMN_FLAGS}",
    "evaluate": f"--shop --objective {COLUMN_FLAGS}",
    "show": f"--instance --rows --ids --no-ids --json --out {COLUMN_FLAGS}",
    "report": "--baseline",
}
KEYWORDS = {
    "solve": {"shop": "buffered", "objective": "makespan"},
    "Schedule": {"shop": "buffered", "objective": "makespan", "proven_bound": None},
    "Instance": dict.fromkeys(["due", "weights", "release", "setups", "families"])
    | {"family_names": (), "weight_decimals": 0},
}
COLUMNS = {
    "jobs": "Code",
    "machines": "Mix,Fill,Pack",
    "due": "By",
    "weight": "Rank",
    "release": "From",
    "quantity": "Lots",
    "family": "Kind",
    "setups": "colours.csv",
}
ORDERS = "orders.csv " + " ".join(f"--{flag} {name}" for flag, name in COLUMNS.items())
PROBLEM = "--shop blocking --objective weighted-tardiness"


@pytest.fixture(autouse=True)
def files(folder):
    shutil.copytree(RELEASE, folder, dirs_exist_ok=True)


def released(name):
    return json.loads((RELEASE / name).read_text())


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    options = typer.main.get_command(app).commands[command].params
    flags = {flag for option in options for flag in option.opts + option.secondary_opts}
    assert set(FLAGS[command].split()) <= flags


@pytest.mark.parametrize("name", KEYWORDS)
def test_keywords_and_their_defaults(name):
    parameters = inspect.signature(getattr(pfsp_cli, name)).parameters
    assert {key: parameters[key].default for key in KEYWORDS[name]} == KEYWORDS[name]


def test_the_fields_of_a_schedule_and_their_order(pfsp):
    for kind in ("json", "csv", "xlsx"):
        assert pfsp(f"solve {ORDERS} {PROBLEM} --out new.{kind}").code == 0
    new, old = json.loads(Path("new.json").read_text()), released("schedule.json")
    assert holds(new, old | {"seconds": new["seconds"]})
    for table, key in [
        (pd.read_csv("new.csv"), "operations"),
        (pd.read_excel("new.xlsx", "operations"), "operations"),
        (pd.read_excel("new.xlsx", "machines"), "machine_loads"),
    ]:
        names = ["instance", *old[key][0]]
        assert list(table)[: len(names)] == names


def test_the_fields_of_show(pfsp):
    assert holds(json.loads(pfsp(f"show {ORDERS} --json").out), released("shown.json"))


@pytest.mark.parametrize("name", ["saved.csv", "saved.json"])
def test_the_files_that_show_wrote_read_back_with_no_flag_and_no_note(pfsp, name):
    result, old = pfsp(f"show {name} --json"), released("shown.json")
    del old["instance"], old["columns"]
    assert holds(json.loads(result.out), old)
    assert not result.err


def test_the_values_of_the_api():
    old = released("schedule.json")
    instance = pfsp_cli.read("orders.csv", **COLUMNS)
    assert (instance.decimals, instance.weight_decimals) == (1, 1)
    assert (instance.due[0], instance.weights[0], instance.release[0]) == (3920, 10, 130)
    assert instance.family_names[instance.families[0]] == "blue"
    assert instance.setups[0, 0].tolist() == [0, 30, 95]

    schedule = pfsp_cli.solve(instance, shop="blocking", objective="weighted-tardiness")
    assert (schedule.shop, schedule.objective) == ("blocking", "weighted-tardiness")
    assert (schedule.value, schedule.bound) == (Decimal("611.5"), 164)
    assert (schedule.values, schedule.proven) == ({"direct": schedule.value}, False)
    assert schedule.problem.cost(schedule.sequence) == 61150
    fields = {"start": "starts", "end": "ends", "setup": "setups", "departure": "departures"}
    for field, name in fields.items():
        ticks = getattr(schedule, name).ravel().tolist()
        assert ticks == [10 * operation[field] for operation in old["operations"]]


def test_a_caller_may_state_a_bound():
    instance = pfsp_cli.read("ta001")
    assert pfsp_cli.Schedule(instance, range(20), proven_bound=1300).bound == 1300
    assert pfsp_cli.Schedule(instance, range(20), proven=True).optimal


def test_its_store_has_format_2_and_reports_whole(pfsp):
    with closing(sqlite3.connect("results/orders/store.sqlite")) as store:
        assert store.execute("PRAGMA user_version").fetchone() == (2,)
    result = pfsp("report orders.yaml --baseline NEHEDD")
    assert (result.code, "note" in result.err) == (0, False)
    assert same_files(RELEASE / "results", "results", "orders/table.tex")
    assert Path("results/orders/report.md").read_text().count("shuffle search=2 then=kept") >= 2


@pytest.mark.parametrize(
    ("name", "counts"), [("orders", "2 runs, reused 10"), ("plain", "4 runs, reused 46")]
)
def test_its_store_resumes_with_only_the_revised_methods_to_solve(pfsp, name, counts):
    """IG and BEST have new revisions, and give the same values on these instances."""
    pytest.importorskip("numba")
    assert f"solved {counts}" in pfsp(f"run {name}.yaml").err
    assert same_files(RELEASE / "results", "results", f"{name}.csv", f"{name}.md")


def test_its_searches_count_as_one_point_after_the_migration(pfsp):
    def stored():
        with closing(sqlite3.connect("results/plain/store.sqlite")) as store:
            version = store.execute("PRAGMA user_version").fetchone()[0]
            return version, [row[:10] for row in store.execute("SELECT * FROM runs")]

    config = Path("plain.yaml")
    lines = config.read_text().splitlines(keepends=True)
    config.write_text("".join(line for line in lines if not re.search("BEST|IG", line)))
    _, old_rows = stored()
    assert "solved 0 runs" in pfsp("run plain.yaml").err
    assert stored() == (4, old_rows)
    traces, runs = (pd.read_csv(f"results/plain/{name}.csv") for name in ("traces", "runs"))
    searches = runs[runs["heuristic"].str.match("IG|BEST|FRB5|EXACT|BEAM")]
    assert len(searches) > 0
    assert traces.equals(searches[traces.columns].reset_index(drop=True))


@pytest.mark.parametrize("name", ["orders", "plain"])
def test_its_config_gives_the_same_runs_afresh(name):
    pytest.importorskip("numba")
    new = pfsp_cli.run(f"{name}.yaml", out="empty")
    old = pd.read_csv(RELEASE / "results" / name / "runs.csv")
    assert list(new)[: len(old.columns)] == list(old)
    kept = old.columns.drop("seconds")
    assert pd.read_csv(f"empty/{name}/runs.csv")[kept].equals(old[kept])
