import re
from pathlib import Path

import pytest

from pfsp_cli import read, run, solve
from pfsp_cli.experiment.config import load_config
from pfsp_cli.experiment.instance_sets import instance_sources

ONE = "instances: [ta001] / "
RULES = """
import numpy as np
from helper import SIGN

def longest(times, power=1):
    return np.argsort(SIGN * (times**power).sum(axis=1), kind="stable")

def latest(ties):
    return -ties.position

def shuffle(times, rng):
    return rng.permutation(len(times))

def fragile(times):
    return list(range(len(times))) if len(times) < 50 else 1 / 0
"""


@pytest.fixture
def rules(folder):
    Path("rules.py").write_text(RULES)
    Path("helper.py").write_text("SIGN = -1\n")


def test_orders_cross_with_ties_and_directions(experiment):
    result = experiment(
        ONE
        + "heuristics: [TRR, NEHR2, lpt] / tie_breakers: [first, ff] / directions: [direct, both]"
    )
    assert list(result.table) == [
        "TRR",
        "TRR2",
        "NEHR2",
        "lpt+first",
        "lpt+first (both)",
        "lpt+ff",
        "lpt+ff (both)",
    ]
    assert list(result.table.index) == ["20x5", "Average"]
    assert result.table.loc["20x5", ["TRR", "TRR2"]].tolist() == [4.46, 0.626]
    assert " ".join(result.runs) == (
        "instance group heuristic direction seed makespan best_known deviation seconds sequence "
        "value cpu_seconds iterations"
    )
    assert len(result.runs) == 8
    inverse = result.runs.iloc[1]
    assert inverse["sequence"].split() == [str(job + 1) for job in solve("ta001", "TRR2").sequence]


def test_names_ranges_sets_globs_and_folders(experiment):
    Path("data/deep").mkdir(parents=True)
    for k, name in enumerate(["data/a10.csv", "data/a9.csv", "data/deep/a9.txt", "data/.hidden"]):
        Path(name).write_text(f"M1,M2\n{k}.5,2\n3,4\n5,6\n")
    listed = "[TA002, ta001..ta003, taillard/50x5, data/*.csv, data/]"
    result = experiment(f"instances: {listed} / heuristics: CDS / best_known: found")
    names = ["ta002", "ta001", "ta003", *(f"ta0{k}" for k in range(31, 41)), "a9", "a10", "a9 (16)"]
    assert result.runs["instance"].tolist() == names
    assert list(result.table.index) == ["3x2", "20x5", "50x5", "Average"]
    assert result.runs["makespan"].iloc[-1] == solve("data/deep/a9.txt", "CDS").makespan == 16


def test_paths_are_relative_to_the_config(folder):
    Path("lab").mkdir()
    Path("lab/m.txt").write_text("5 4 7\n3 6 9\n")
    Path("lab/e.yaml").write_text(
        "instances: m.txt\nheuristics: JOHNSON\nrows: machines\nbest_known: found"
    )
    assert run("lab/e.yaml")["makespan"].tolist() == [23]


def test_yaml_scalars_stay_as_written(experiment):
    entries = "[&a {name: no, order: lpt}, {<<: *a, name: 010}, {name: 1:30, tie: ff}]"
    result = experiment(f"\ufeffINSTANCES: [ta001] / Heuristics: {entries} / Best-Known: Paper")
    assert list(result.table) == ["no", "010", "1:30"]


def test_the_users_best_known_and_a_new_record(experiment):
    Path("best.csv").write_text("name;value\nTA001;1300\n")
    result = experiment(ONE + "heuristics: [NEH0] / best_known: best.csv")
    assert result.table.iloc[0, 0] == round(100 * (1286 - 1300) / 1300, 3)
    assert "NEH0 beats the best known on ta001: 1286 against 1300" in result.err


def test_the_users_rules(experiment, rules):
    entries = "[{order: rules.py:longest, tie: rules.py:latest, power: [1, 2]}, lpt+last]"
    table = experiment(f"instances: [ta001..ta005] / heuristics: {entries}").table
    assert list(table) == ["longest+latest power=1", "longest+latest power=2", "lpt+last"]
    assert table.iloc[0, 0] == table.iloc[0, 2] != table.iloc[0, 1]


def test_a_quoted_parameter_reaches_a_rule_as_text(experiment):
    Path("r.py").write_text("def f(times, code):\n    print(repr(code))\n    return range(20)")
    result = experiment(ONE + """heuristics: [{order: r.py:f, code: ["007", 'true', 8, false]}]""")
    assert result.out.split()[:4] == ["'007'", "'true'", "8", "False"]


def test_a_seed_comes_from_the_runs_identity(experiment, rules):
    method = " / heuristics: [{method: rules.py:shuffle}]"
    few = experiment(f"instances: [ta002]{method} / seeds: [2]").runs
    many = experiment(f"instances: [ta001, ta002]{method} / seeds: 3", "--fresh").runs
    assert many["seed"].tolist() == [1, 2, 3] * 2
    assert many["sequence"].is_unique
    assert many["sequence"][4] == few["sequence"][0]


def test_a_parameter_grid_agrees_with_solve(experiment):
    pytest.importorskip("numba")
    result = experiment(
        "instances: [ta051] / heuristics: [{method: ig, iterations: [2, 9]}] / seeds: [4]"
    )
    assert list(result.table) == ["IG iterations=2", "IG iterations=9"]
    assert result.runs["makespan"][1] == solve("ta051", "IG", iterations=9, seed=4).makespan


def test_a_rules_exception_shows_its_line_and_costs_no_run(experiment, rules):
    config = "instances: [ta001, ta031] / heuristics: [NEH0, rules.py:fragile]"
    result = experiment(config)
    assert result.code == 1
    assert "fragile+first on ta031: rules.py, line 15 (`return list(" in result.err
    assert "ZeroDivisionError" in result.err
    assert experiment(config, "--dry-run").out.split()[-3:] == ["4", "3", "1"]


def test_only_what_is_new_or_edited_is_solved(experiment, rules):
    def solved(heuristics, options=""):
        result = experiment(
            f"instances: [ta001, f.txt] / heuristics: {heuristics} / best_known: found", options
        )
        return int(result.err.split("solved ")[1].split()[0])

    Path("f.txt").write_text("5 3 1\n4 6 2\n")
    assert [
        solved("[NEH0]"),
        solved("[NEH0]"),
        solved("[lpt+first]"),
        solved("[NEH0]", "--fresh"),
    ] == [2, 0, 0, 2]
    both = "[NEH0, rules.py:longest]"
    assert solved(both) == 2
    Path("f.txt").write_text("5 3 1\n4 6 3\n")
    assert solved(both) == 2
    Path("helper.py").write_text("SIGN = 1\n")
    assert solved(both) == 2
    Path("rules.py").write_text(RULES.replace("power=1", "power=2"))
    assert [solved(both), solved(both)] == [2, 0]


def test_check_holds_a_table_to_the_paper_and_to_the_one_on_disk(experiment):
    config = (
        "instances: taillard/20x5 / heuristics: [NEH0, NEH1] / compare: table1 / best_known: paper"
    )
    assert "Open (1)" in experiment(config, "--check").out
    table = Path("results/e.csv")
    table.write_text(tampered := table.read_text().replace("3.300", "3.301"))
    assert experiment(config, "--check").code == 1
    assert table.read_text() == tampered
    table.unlink()
    result = experiment(config.replace("NEH0", "{name: NEH0, tie: last}"), "--check")
    assert (result.code, "miss the paper" in result.err) == (1, True)


BOMB = "a0: &a0 [x, x]" + "".join(f" / a{k}: &a{k} [*a{k - 1}, *a{k - 1}]" for k in range(1, 40))


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (ONE + "heuristic: [NEHR]", "unknown key 'heuristic'; did you mean 'heuristics'"),
        (ONE + "heuristics: [NEHRR]", "did you mean 'NEHR'"),
        (ONE + "heuristics: [{order: lpt, tei: ff}]", "did you mean 'tie'"),
        (ONE + "heuristics: [{order: ltp}]", "did you mean 'lpt'"),
        (ONE + "heuristics: [{method: IG, iteration: 3}]", "did you mean 'iterations'"),
        (ONE + "heuristics: [NEHR] / tie_breakers: [idel]", "did you mean 'idle'"),
        (ONE + "heuristics: [NEHR] / directions: [invers]", "did you mean 'inverse'"),
        (ONE + "heuristics: [NEHR] / best_known: papr", "did you mean 'paper'"),
        (ONE + "heuristics: [NEHR] / compare: table9", "unknown published table"),
        (ONE + "heuristics: [CDS] / compare: table1", "no cell is in table1"),
        (ONE + "heuristics: [NEHR] / seeds: 0", "seeds must be a count"),
        (ONE + "heuristics: [[NEHR]]", "heuristics must be"),
        (ONE + "heuristics: [NEHR, {name: NEHR, tie: ff}]", "'NEHR' is taken"),
        (ONE + "heuristics: [JOHNSON]", "ta001: JOHNSON needs 2 machines"),
        (ONE + "heuristics: [rules.py:longst]", "did you mean 'longest'"),
        (ONE + "heuristics: [rule.py:longest]", "did you mean 'rules.py'"),
        (ONE + "heuristics: [broken.py:f]", "broken.py, line 1"),
        (
            ONE + "heuristics: [NEHR] / heuristics: [TRR]",
            "line 3: the key 'heuristics' is repeated",
        ),
        (ONE + "heuristics: / \t- NEHR", "line 3: .* write spaces in place of the tab"),
        (ONE + "heuristics: [IG] / seeds: 5000001", "5,000,001 runs is over the limit"),
        (ONE, "heuristics is missing"),
        ("", "needs the keys"),
        ("instances: [ta01] / heuristics: [NEHR]", "no such file; did you mean"),
        ("instances: [ta001..ta121] / heuristics: [NEHR]", "unknown instance 'ta121'"),
        ("instances: [ta002..ta001] / heuristics: [NEHR]", "backward"),
        ("instances: ['*.csv'] / heuristics: [NEHR]", "no instance file"),
        ("instances: [f.txt] / heuristics: [NEHR]", "best_known: found"),
        ("instances: &a [*a]", "contains itself"),
        ("instances: !!python/object/apply:os.getcwd []", "line 1"),
        ("instances: !!timestamp x", "line 1: 'x' is no timestamp"),
        (ONE + "seeds: !!int ''", "line 2: '' is no int"),
        (ONE + "ids: !!bool maybe", "line 2: 'maybe' is no bool"),
        pytest.param(BOMB, "aliases expand", id="aliases"),
        pytest.param("#" * (2**20 + 1), "1 MB", id="size"),
    ],
)
def test_a_bad_config_gets_one_line(experiment, rules, config, cause):
    Path("f.txt").write_text("5 3 1\n")
    Path("broken.py").write_text("def f(:\n")
    assert re.search(rf"e\.yaml: .*{cause}", experiment(config).error)
    assert not Path("results").exists()


def test_a_table_never_replaces_an_input(experiment):
    Path("e.csv").write_text("5,3,1\n")
    result = experiment("instances: [e.csv] / heuristics: [CDS] / best_known: found", "--out .")
    assert "will not overwrite" in result.error
    assert read("e.csv").machines == 3


def test_a_glob_that_also_matches_its_own_folder(folder):
    Path("shop.csv").write_text("Job,A,B\nx,1,2\n")
    Path(".e.yaml").write_text("instances: [./**]\nheuristics: [CDS]")
    config = load_config(Path(".e.yaml"))
    assert instance_sources(config, Path()) == [Path("shop.csv")]
