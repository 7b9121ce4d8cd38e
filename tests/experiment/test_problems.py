import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from pfsp_cli import read
from pfsp_cli.experiment import batches
from pfsp_cli.methods import catalogue
from pfsp_cli.solving.solver import Request, runs_for

RELEASED = Path(__file__).parents[1] / "released/v1_0"


def test_best_known_values_are_those_of_the_configs_problem(experiment):
    result = experiment("instances: [ta001] / heuristics: [NEH0] / shop: Blocking")
    assert result.runs[["makespan", "best_known", "value"]].to_numpy().tolist() == [
        [1435, 1374, 1435]
    ]
    assert "makespan in a blocking shop" in Path("results/e.md").read_text()
    result = experiment("instances: [ta001] / heuristics: [NEH0] / objective: flowtime")
    (run,) = result.runs.itertuples()
    assert run.deviation == pytest.approx(100 * (run.value / 14033 - 1))
    assert "solving 1 stored runs again, as their instance or the problem has changed" in result.err


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("objective: tardiness", "ta001: tardiness needs due dates"),
        ("objective: flowtime / directions: [both]", "has no inverse"),
        ("shop: blocking / compare: table2", "table2 is of the plain problem"),
        ("shop: blocking / best_known: paper", "no best-known value for ta001"),
        ("shop: nowait", "did you mean 'no-wait'"),
    ],
)
def test_a_config_that_does_not_fit_is_refused_before_any_work(experiment, keys, cause):
    assert cause in experiment(f"instances: [ta001] / heuristics: [NEHR] / {keys}").error
    assert not Path("results").exists()


def test_a_run_is_solved_again_for_a_new_revision_and_not_for_a_new_summary(
    experiment, monkeypatch
):
    config = "instances: [ta001, ta002] / heuristics: [CDS, RA]"
    experiment(config)
    for name, change in (("CDS", {"revision": 99}), ("RA", {"summary": "other words"})):
        monkeypatch.setitem(
            catalogue.HEURISTICS, name, replace(catalogue.HEURISTICS[name], **change)
        )
    said = experiment(config).err
    assert "solving 2 stored runs again, as their method has a new revision" in said
    assert "solved 2 runs, reused 2" in said


@pytest.mark.parametrize(("rules", "name"), [("ORDERS", "nm"), ("TIE_BREAKERS", "ff")])
def test_a_pair_is_solved_again_for_a_new_revision_of_either_part(
    experiment, monkeypatch, rules, name
):
    config, rules = "instances: [ta001] / heuristics: [nm+ff]", getattr(catalogue, rules)
    experiment(config)
    monkeypatch.setitem(rules, name, replace(rules[name], revision=99))
    assert "solved 1 run" in experiment(config).err


@pytest.mark.parametrize("column", ["Due", "Weight"])
def test_a_run_is_solved_again_for_new_data_that_only_a_method_may_read(experiment, column):
    for value in (5, 6):
        Path("a.csv").write_text(f"M1,M2,{column}\n9,1,3\n1,1,{value}\n4,2,1\n")
        config = "instances: [a.csv] / heuristics: [NEH0] / best_known: found"
        assert "solved 1 run" in experiment(config).err


def test_a_store_of_format_1_is_migrated_by_a_run_and_keeps_its_runs(pfsp, folder):
    def format_and_runs():
        with closing(sqlite3.connect("results/e/store.sqlite")) as store:
            runs = store.execute(
                "SELECT instance, method, direction, seed, makespan, sequence FROM runs"
            )
            return store.execute("PRAGMA user_version").fetchone()[0], set(runs)

    pytest.importorskip("numba")
    shutil.copytree(RELEASED, folder, dirs_exist_ok=True)
    assert pfsp("report e.yaml").code == 0
    before, old = format_and_runs()
    assert (
        f"solving {len(old)} stored runs again, as pfsp 1.0 stored them" in pfsp("run e.yaml").err
    )
    after, new = format_and_runs()
    assert (before, after, old < new) == (1, 4, True)
    assert "solved 0 runs" in pfsp("run e.yaml").err


def test_tardiness_is_reported_as_the_relative_deviation_index(experiment):
    Path("a.csv").write_text("M1,M2,Due\n9,1,30\n1,1,2\n5,5,11\n1,9,40\n")
    Path("b.csv").write_text("M1,M2,Due\n1,2,99\n2,1,99\n")
    keys = "objective: tardiness / best_known: found"
    runs = experiment(f"instances: [a.csv, b.csv] / heuristics: [NEHEDD, PALMER] / {keys}").runs
    by_run = runs.set_index(["instance", "heuristic"]).deviation
    assert by_run[by_run > 0].to_dict() == {("a", "PALMER"): 100}
    assert by_run.notna().all()
    assert "relative deviation index" in Path("results/e.md").read_text()


@pytest.mark.parametrize(("threads", "asked", "workers"), [(1, 3, 3), (2, 3, 2), (8, None, 1)])
def test_workers_leave_room_for_their_threads(monkeypatch, threads, asked, workers):
    monkeypatch.setattr(batches, "cores", lambda: 4)
    request = Request("IG", params={"threads": threads, "time_limit": 99})
    runs = runs_for(read("ta111"), request) * 9
    assert batches.count_workers(runs, "numba", asked, len(runs)) == workers


def test_a_weighted_value_has_the_decimals_of_the_times_and_of_the_weights(experiment):
    Path("a.csv").write_text("M1,M2,Weight\n1.5,2,0.5\n")
    keys = "objective: weighted-flowtime / best_known: found"
    runs = experiment(f"instances: [a.csv] / heuristics: [NEH0] / {keys}").runs
    assert runs[["makespan", "value", "best_known"]].to_numpy().tolist() == [[3.5, 1.75, 1.75]]


@pytest.mark.parametrize(("heuristic", "is_noted"), [("NEH", True), ("lpt", False)])
def test_tie_breakers_that_no_entry_takes_get_a_note(pfsp, heuristic, is_noted):
    Path("e.yaml").write_text(
        f"instances: ta001\nheuristics: {heuristic}\ntie_breakers: [ff, idle]"
    )
    assert ("tie_breakers is not used" in pfsp("run e.yaml --dry-run").err) == is_noted
