"""What version 1.0.0 promised. A later release may add to each of these, and take nothing away.

`v1_0/` holds a config with every key of that version, and the results that it wrote.
"""

import inspect
import json
import shutil
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer

import naive
import pfsp_cli
from pfsp_cli.cli import app
from released_fields import same_files

EXPERIMENT = Path(__file__).with_name("v1_0")
SCHEDULE_FLAGS = "--instance --rows --ids --no-ids --json --out --gantt"
FLAGS = {
    "solve": "--heuristic --order --tie --reverse --direction --time-limit --seed --start "
    f"--param --engine {SCHEDULE_FLAGS}",
    "evaluate": f"--sequence {SCHEDULE_FLAGS}",
    "run": "--out --workers --scheduler --fresh --check --dry-run --engine",
    "report": "--out",
    "generate": "--jobs --machines --seed --count --out",
    "list": "",
}
PARAMETERS = {
    "read": "source * instance=None rows=None ids=None",
    "read_all": "source * rows=None ids=None",
    "solve": "instance heuristic=None * order=None tie=None direction=None seed=1 start=None "
    "engine=auto",
    "run": "config * out=results workers=1 scheduler=None fresh=False engine=auto",
    "Instance": "times name=instance job_names=() machine_names=() decimals=0",
    "Schedule": "instance sequence * heuristic=None direction=None makespans proven=False "
    "engine=None seconds=None",
}
OPERATIONS = "instance position job_number job machine start end duration critical"
MACHINES = "instance machine load idle utilisation bottleneck"
REPORTS = {
    "summary": "method mean low high wins ties losses seconds",
    "tests": "first second difference wins ties losses p p_holm",
    "reversal": "heuristic direct inverse both gain wins ties losses",
}


def begins_with(columns, released):
    return f"{' '.join(columns)} ".startswith(f"{released} ")


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    options = typer.main.get_command(app).commands[command].params
    flags = {flag for option in options for flag in option.opts + option.secondary_opts}
    assert set(FLAGS[command].split()) <= flags


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters(name):
    parameters = inspect.signature(getattr(pfsp_cli, name)).parameters
    positional = [word.partition("=")[0] for word in PARAMETERS[name].partition("*")[0].split()]
    assert list(parameters)[: len(positional)] == positional
    for word in PARAMETERS[name].replace("*", "").split():
        key, _, default = word.partition("=")
        assert parameters[key].kind != inspect.Parameter.POSITIONAL_ONLY
        assert not default or str(parameters[key].default) == default


def test_the_values_of_the_api():
    instance = pfsp_cli.Instance([[30, 20], [10, 45]], "x", ("a", "b"), ("p", "q"), 1)
    assert (instance.jobs, instance.machines, instance.lower_bound) == (2, 2, Decimal("7.5"))
    schedule = pfsp_cli.solve(instance, "NEHR", direction="both", engine="numpy")
    assert (schedule.instance, schedule.sequence) == (instance, (1, 0))
    assert schedule.makespans == {"direct": schedule.makespan, "inverse": Decimal("7.5")}
    assert (schedule.heuristic, schedule.direction, schedule.engine) == ("NEHR", "direct", "numpy")
    assert schedule.starts.tolist() == [[0, 10], [10, 55]]
    assert schedule.ends.tolist() == [[10, 55], [40, 75]]
    assert schedule.critical_path == [(0, 0), (0, 1), (1, 1)]
    assert (schedule.optimal, schedule.seconds > 0) == (True, True)
    assert issubclass(pfsp_cli.InputError, ValueError)
    assert issubclass(pfsp_cli.RunError, RuntimeError)


def test_json_fields(pfsp):
    solved = json.loads(pfsp("solve ta001.txt --heuristic TRR --reverse --json").out)
    sequence = [11, 3, 9, 17, 15, 8, 16, 13, 1, 19, 6, 18, 5, 14, 4, 2, 10, 7, 20, 12]
    common = {
        "instance": "ta001",
        "jobs": 20,
        "machines": 5,
        "makespan": 1286,
        "sequence": sequence,
        "job_names": [str(job) for job in sequence],
        "lower_bound": 1232,
        "best_known": 1278,
        "deviation": 100 * 8 / 1278,
        "optimal": False,
    }
    own = {
        "heuristic": "TRR",
        "direction": "inverse",
        "makespans": {"direct": 1335, "inverse": 1286},
        "engine": "numpy",
        "seconds": float(solved["seconds"]),
    }
    assert solved.items() >= (common | own).items()
    evaluated = json.loads(pfsp("evaluate ta001 --json --sequence", str(sequence)[1:-1]).out)
    assert evaluated.items() >= common.items()
    assert not evaluated.keys() & own.keys()


def test_the_columns_of_a_schedule(pfsp):
    for kind in ("csv", "xlsx", "json"):
        assert pfsp(f"solve ta001 --out s.{kind}").code == 0
    document = json.loads(Path("s.json").read_text())
    assert begins_with(pd.read_csv("s.csv"), OPERATIONS)
    assert begins_with(pd.read_excel("s.xlsx", "operations"), OPERATIONS)
    assert begins_with(pd.read_excel("s.xlsx", "machines"), MACHINES)
    assert begins_with(["instance", *document["operations"][0]], OPERATIONS)
    assert begins_with(["instance", *document["machine_loads"][0]], MACHINES)


def test_the_names_of_the_methods():
    names = "NEH0 NEH NEH1 NEHKK1 NEHD NEHR NMR NYMR MMR MMER PFR PFER TRR NEHKK2 NEHFF NEHR2 NMR2"
    names += " MMR2 PFR2 TRR2 JOHNSON PALMER CDS RA tr+last mm+ends pf+kk1 kk1+kk2 kk2+dong lpt-tr"
    assert {pfsp_cli.solve([[3, 2], [1, 4]], name).makespan for name in names.split()} == {7}


def test_what_a_rule_is_handed():
    p, fields = [[1, 2, 1], [2, 1, 2], [1, 1, 1], [0, 1, 0]], []

    def order(times):
        assert times.tolist() == naive.inverse(p)
        return range(4)

    def tie(ties):
        for k, position in enumerate(ties.position):
            partial = ties.partial[ties.run[k]].tolist()
            trial = [*partial[:position], ties.job[k].tolist(), *partial[position:]]
            ends = [[0, 0, 0], *naive.ends(trial, range(len(trial)))]
            assert [ties.heads[k].tolist(), ties.finish[k].tolist()] == ends[position:][:2]
            assert ties.successor[k].tolist() == [*partial, [0, 0, 0]][position]
            assert ties.makespan[k] == ends[-1][-1] == max(ties.finish[k] + ties.tails[k])
            fields.append(position)
        return np.zeros(len(ties.position))

    pfsp_cli.solve(p, order=order, tie=tie, direction="inverse")
    assert len(fields) > 4


@pytest.mark.parametrize(
    ("name", "params", "makespan"),
    [
        ("IG", {"iterations": 30, "seed": 7, "removed": 2, "temperature": 0.7}, 3945),
        ("IG", {"iterations": 30, "seed": 7, "partial": True, "time_factor": 1e6}, 3945),
        ("BEAM", {"width": 8, "guide": "both", "memory": 512, "time_limit": 1e6}, 3993),
        ("BEST", {"iterations": 30, "width": 8, "direction": "inverse"}, 3901),
    ],
)
def test_a_counted_search_takes_the_same_path(name, params, makespan):
    pytest.importorskip("numba")
    assert pfsp_cli.solve("ta051", name, **params).makespan == makespan


def test_its_store_reports_whole(pfsp, folder):
    shutil.copytree(EXPERIMENT, folder, dirs_exist_ok=True)
    result = pfsp("report e.yaml")
    assert (result.code, "note" in result.err) == (0, False)
    assert same_files(EXPERIMENT / "results", "results", "e/table.tex", "e/reversal.csv")
    for name, columns in REPORTS.items():
        assert begins_with(pd.read_csv(f"results/e/{name}.csv"), columns)
        assert Path(f"results/e/{name}.tex").exists()


@pytest.mark.parametrize("out", ["results", "empty"])
def test_its_config_gives_the_same_runs_with_its_store_or_without(folder, out):
    pytest.importorskip("numba")
    shutil.copytree(EXPERIMENT, folder, dirs_exist_ok=True)
    returned = pfsp_cli.run("e.yaml", out=out)
    assert same_files(EXPERIMENT / "results", out, "e.csv", "e.md")
    old, new = (pd.read_csv(Path(each, "e/runs.csv")) for each in (EXPERIMENT / "results", out))
    assert begins_with(new, " ".join(old))
    assert list(returned) == list(new)
    kept = old.columns.drop("seconds")
    assert new[kept].equals(old[kept])
