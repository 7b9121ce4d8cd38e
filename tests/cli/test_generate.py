"""The due dates, setups and weights of `pfsp generate`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pfsp_cli import read
from pfsp_cli.library.additions import DueFactors

TA001 = "generate --jobs 20 --machines 5 --seed 873654221"
TA001_BOUND = 1232
"""Taillard's file of ta001 states this lower bound."""
ALL = "--due 0.4,0.6 --setups 9 --weights 5"


def stream(number):
    return np.random.RandomState([873654221, number])


@pytest.mark.parametrize("name", ["a.csv", "a.json", "a.CSV"])
def test_a_file_reads_back_with_the_stated_draws(pfsp, name):
    assert pfsp(f"{TA001} {ALL} --out {name}").code == 0
    instance = read(name)
    assert (instance.times == read("ta001").times).all()
    # 0.3 and 0.9 of the bound are 369.6 and 1108.8.
    assert (instance.due == stream(1).randint(370, 1109, 20)).all()
    assert (instance.setups == stream(2).randint(1, 10, (5, 20, 20)) * (1 - np.eye(20))).all()
    assert (instance.weights == stream(3).randint(1, 6, 20)).all()
    assert instance.families.tolist() == list(range(20))


@pytest.mark.parametrize(
    ("option", "field"),
    [("--due 0.4,0.6", "due"), ("--setups 9", "setups"), ("--weights 5", "weights")],
)
def test_an_option_adds_only_its_own_data_and_ignores_the_others(pfsp, option, field):
    pfsp(f"{TA001} {ALL} --out all.csv")
    pfsp(f"{TA001} {option} --out one.csv")
    alone = read("one.csv")
    assert (getattr(alone, field) == getattr(read("all.csv"), field)).all()
    for other in {"due", "setups", "weights"} - {field}:
        assert getattr(alone, other) is None


@pytest.mark.parametrize(
    ("tardiness", "spread", "bound", "window"),
    [(0.2, 0.2, 1000, (700, 900)), (0.6, 1, 1000, (0, 900)), (0.4, 0, TA001_BOUND, (739, 739))],
)
def test_the_ends_of_the_window_are_exact(tardiness, spread, bound, window):
    assert DueFactors(tardiness, spread).window(bound) == window


def test_due_dates_stay_uniform_where_the_window_is_cut_at_zero(pfsp):
    pfsp(f"{TA001} --due 1,1 --out a.csv")
    assert (read("a.csv").due == stream(1).randint(0, TA001_BOUND // 2 + 1, 20)).all()


@pytest.mark.parametrize("suffix", ["csv", "json"])
@pytest.mark.parametrize("options", [ALL, "--due 1,0", "--setups 1", "--weights 1"])
@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (1, 3), (3, 1), (2, 2), (4, 4), (3, 9)])
def test_solve_needs_no_flag_and_gives_no_note(pfsp, jobs, machines, options, suffix):
    pfsp(f"generate --jobs {jobs} --machines {machines} {options} --out a.{suffix}")
    result = pfsp(f"solve a.{suffix} --json")
    assert (result.code, result.err) == (0, "")
    solved = json.loads(result.out)
    assert (solved["jobs"], solved["machines"]) == (jobs, machines)


def test_a_config_reads_the_folder_and_each_instance_has_its_own_data(pfsp):
    pfsp(f"generate --jobs 8 --machines 3 --count 3 {ALL} --out set")
    Path("e.yaml").write_text(
        "instances: [set]\nobjective: weighted-tardiness\nheuristics: [NEHEDD]\nbest_known: found"
    )
    result = pfsp("run e.yaml")
    assert (result.code, "note" in result.err) == (0, False)
    assert pd.read_csv("results/e/runs.csv")["instance"].tolist() == ["8x3_1", "8x3_2", "8x3_3"]
    assert len({read(path).setups.tobytes() for path in Path("set").iterdir()}) == 3


def test_each_choice_of_options_has_its_own_default_folder(pfsp):
    for options in ("", "--due 0.2,1", ALL):
        pfsp(f"generate --jobs 3 --machines 2 {options}")
    assert {path.as_posix() for path in Path("instances").glob("*/*")} == {
        "instances/generated/3x2_1.txt",
        "instances/generated_due0.2-1.0/3x2_1.csv",
        "instances/generated_due0.4-0.6_setups9_weights5/3x2_1.csv",
    }


def test_taillards_instances_with_additions_keep_out_of_the_plain_folder(pfsp):
    assert pfsp("generate --weights 5").code == 0
    (folder,) = Path("instances").iterdir()
    assert (folder.name, len(list(folder.iterdir()))) == ("taillard_weights5", 120)
    assert (read(folder / "ta120.csv").times == read("ta120").times).all()


def test_a_folder_does_not_silently_get_an_instance_twice(pfsp):
    size = "generate --jobs 3 --machines 2"
    pfsp(f"{size} --seed 2 --out plain")
    assert "3x2_2.txt exists" in pfsp(f"{size} --count 2 --weights 5 --out plain").error
    assert [path.name for path in Path("plain").iterdir()] == ["3x2_2.txt"]
    pfsp(f"{size} --weights 5 --out weighted")
    result = pfsp(f"{size} --out weighted")
    assert (result.code, "3x2_1.csv exists" in result.err) == (0, True)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        ("--seed 2024 --count 4 --out set", "--seed 2023 --count 3 --out set", "5x2_2024.txt"),
        ("--seed 2024 --count 4 --out set", "--seed 2025 --count 2 --out set", "5x2_2025.txt"),
        ("--weights 5 --out set", "--weights 9 --out set", "5x2_1.csv"),
        ("--seed 1 --out set/a.txt", "--seed 2 --out set/a.txt", "a.txt"),
    ],
)
def test_a_different_file_is_replaced_only_on_request(pfsp, first, second, name):
    size = "generate --jobs 5 --machines 2"
    pfsp(f"{size} {first}")
    before = contents("set")
    assert pfsp(f"{size} {first}").code == 0
    error = pfsp(f"{size} {second}").error
    assert name in error
    assert "--force" in error
    assert contents("set") == before
    assert pfsp(f"{size} {second} --force").code == 0
    assert contents("set")[name] != before[name]


def test_a_file_that_goes_on_behind_the_instance_is_a_different_one(pfsp):
    pfsp(f"{TA001} --out a.txt")
    Path("a.txt").write_text(Path("a.txt").read_text() + "My remark.")
    assert "a.txt exists" in pfsp(f"{TA001} --out a.txt").error


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--due 0.4", "two numbers"),
        ("--due=", "two numbers"),
        ("--due 0,4,0,6", "two numbers"),
        ("--due a,b", "two numbers"),
        ("--due -0.1,1", "T must be from 0 to 1"),
        ("--due 40,60", "T must be from 0 to 1"),
        ("--due nan,1", "T must be from 0 to 1"),
        ("--due 0.4,-1", "R must be from 0 to 2"),
        ("--due 0.4,nan", "R must be from 0 to 2"),
        ("--due 0.4,inf", "R must be from 0 to 2"),
        ("--setups 0", "setup must be from 1"),
        ("--weights -3", "weight must be from 1"),
        ("--weights 1000001", "to 1,000,000"),
        ("--jobs 800 --machines 20 --setups 9", "limit of 10,000,000"),
        ("--jobs 3 --machines 2 --setups 9 --out new/a.txt", "one of .csv, .json"),
        ("--weights 9 --out new/a.csv", "need a folder"),
    ],
)
def test_a_bad_value_is_refused_before_anything_is_written(pfsp, folder, options, message):
    assert message in pfsp(f"generate {options}").error
    assert not list(folder.iterdir())


def test_instances_of_several_sizes_share_no_times(pfsp):
    assert pfsp("generate --jobs 30 --machines 5,10 --count 2 --out set").code == 0
    rows = [tuple(row) for file in Path("set").iterdir() for row in read(file).times.T]
    assert len(set(rows)) == len(rows) == 30
