"""The records in results/records.csv, and the script that checks and adds to them."""

import csv
import importlib.util
from pathlib import Path

import pytest

from naive_problems import Case
from pfsp_cli import Schedule, read
from pfsp_cli.library import benchmarks
from pfsp_cli.library.benchmarks import Benchmark, best_known
from pfsp_cli.problem import Problem

ROOT = Path(__file__).parents[2]
with (ROOT / "results/records.csv").open() as file:
    TAILLARD_RECORDS = [row for row in csv.DictReader(file) if row["instance"].startswith("ta")]

TINY_TIMES = [[5, 1], [1, 5], [3, 3]]
"""By hand, the sequence 2 3 1 has the makespan 10, 2 1 3 has 12, and 1 3 2 has 16."""


@pytest.mark.parametrize(
    "row", TAILLARD_RECORDS, ids=lambda row: f"{row['instance']}-{row['shop']}-{row['objective']}"
)
def test_a_record_on_taillard_has_its_value_and_beats_the_shipped_one(row):
    """The value comes from the naive evaluator, so an error in the kernels cannot make a record."""
    instance = read(row["instance"])
    sequence = [int(job) - 1 for job in row["sequence"].split()]
    case = Case(instance.times.tolist(), row["shop"], row["objective"])
    shipped = best_known(instance, Problem.of(instance, row["shop"], row["objective"]))
    assert sorted(sequence) == list(range(instance.jobs))
    assert case.cost(sequence) == int(row["value"]) < int(row["previous"]) == shipped


@pytest.fixture
def script(folder, monkeypatch):
    """Return benchmarks/records.py, with no records yet and a library of one tiny benchmark.

    The benchmark is called tiny, is in data/a.txt, and has the best-known makespan 13.
    """
    Path("data").mkdir()
    Path("data/a.txt").write_text("M1,M2\n" + "".join(f"{a},{b}\n" for a, b in TINY_TIMES))
    library = {Problem.of(read("data/a.txt")).digest: Benchmark("tiny", {"latest": 13})}
    monkeypatch.setattr(benchmarks, "_benchmarks_by_digest", lambda tables: library)
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    spec = importlib.util.spec_from_file_location("records", ROOT / "benchmarks/records.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.RECORDS = folder / "records.csv"
    write_records(module)
    return module


def write_records(script, *rows):
    script.RECORDS.write_text("\n".join([",".join(script.FIELDS), *rows]) + "\n")


def test_the_checker_accepts_a_true_record_and_counts_those_without_a_file(script, folder, capsys):
    write_records(script, "tiny,buffered,makespan,10,13,2 3 1", "other,buffered,makespan,1,2,1")
    script.check(str(folder / "data"))
    assert capsys.readouterr().out == "1 records are right; 1 more need their files\n"


@pytest.mark.parametrize(
    "claim",
    [
        pytest.param("9,13,2 3 1", id="a value under the sequence's"),
        pytest.param("11,13,2 3 1", id="a value over the sequence's"),
        pytest.param("16,13,1 3 2", id="a true value that is no record"),
        pytest.param("10,14,2 3 1", id="a previous value that is not the shipped one"),
    ],
)
def test_the_checker_rejects_a_false_record(script, folder, claim):
    write_records(script, f"tiny,buffered,makespan,{claim}")
    with pytest.raises(AssertionError, match="tiny"):
        script.check(str(folder / "data"))


def test_the_checker_rejects_a_sequence_that_leaves_out_a_job(script, folder):
    write_records(script, "tiny,buffered,makespan,9,13,2 3")
    with pytest.raises(ValueError, match="sequence"):
        script.check(str(folder / "data"))


def test_only_a_schedule_that_beats_the_library_and_the_file_is_kept(script):
    kept = []
    for sequence in ([0, 2, 1], [1, 0, 2], [1, 2, 0], [1, 0, 2]):
        script.keep(Schedule(read("data/a.txt"), sequence))
        kept.append([(row["value"], row["sequence"]) for row in script.load()])
    assert kept == [[], [("12", "2 1 3")], [("10", "2 3 1")], [("10", "2 3 1")]]
