import csv
from pathlib import Path

import pytest

from naive_problems import Case
from pfsp_cli import Instance, read
from pfsp_cli.library import benchmarks, configs, records, taillard
from pfsp_cli.library.benchmarks import best_known, recognise
from pfsp_cli.library.published import TABLES, TOLERANCE, published
from pfsp_cli.problem import Problem

ROOT = Path(__file__).parents[2]


def test_the_generator_gives_taillards_first_row():
    assert read("ta001").times[:8, 0].tolist() == [54, 83, 15, 71, 77, 36, 53, 38]


def test_the_committed_instances_are_the_generators(pfsp, folder):
    assert pfsp("generate").code == 0
    for name in taillard.recipes():
        file = f"instances/taillard/{name}.txt"
        assert (folder / file).read_bytes() == (ROOT / file).read_bytes()
        assert recognise(read(file)).name == name


def test_a_bound_comes_from_the_content_and_not_from_a_name_or_header(folder):
    Path("ta007.txt").write_text(taillard.file_text(read("ta007"), 1369363414, 1239))
    assert best_known(read("ta007.txt")) == 1234
    Path("ta007.txt").write_text("1 2\n3 4\n")
    assert best_known(read("ta007.txt")) is None
    assert best_known(Instance(read("ta001").times, decimals=1)) is None


def test_every_benchmark_has_a_digest_of_its_own():
    rows = [row for source in ("taillard", "vrf", "orlib") for row in records(source)]
    assert len({row["digest"] for row in rows}) == 120 + 480 + 31


def test_the_committed_tables_hold_the_170_expected_cells():
    cells = list(csv.DictReader((ROOT / "tests/data/cells.csv").read_text().splitlines()))
    assert len(cells) == sum(len(published(table)) for table in TABLES) == 170
    for cell in cells:
        rows = csv.DictReader((ROOT / f"results/{cell['table']}.csv").read_text().splitlines())
        value = next(row for row in rows if row["group"] == cell["group"])[cell["column"]]
        printed = published(cell["table"])[cell["group"], cell["column"]]
        assert value == cell["expected"]
        assert (printed.remark.status if printed.remark else "match") == cell["status"]
        assert printed.remark or abs(float(value) - printed.value) <= TOLERANCE


@pytest.mark.parametrize("name", configs.NAMES)
def test_a_packaged_config_is_found_from_any_folder(folder, name):
    assert configs.find_config(name) == configs.find_config(f"configs/{name}.yaml")
    assert f'"configs/{name}.yaml" =' in (ROOT / "pyproject.toml").read_text()
    Path(name).touch()
    assert configs.find_config(name) == Path(name)


def one_machine_bound(times):
    """Return the greatest load of a machine plus the least time before it and the least after."""
    return max(
        min(sum(job[:machine]) for job in times)
        + sum(job[machine] for job in times)
        + min(sum(job[machine + 1 :]) for job in times)
        for machine in range(len(times[0]))
    )


def test_taillards_lower_bounds_lie_between_a_simple_bound_and_the_best_known_values():
    """A mistyped figure, or one in the wrong row, is likely to leave this interval."""
    for row in records("taillard"):
        instance = read(row["name"])
        simple_bound = one_machine_bound(instance.times.tolist())
        assert simple_bound <= instance.lower_bound <= int(row["lower_latest"]), row["name"]
        assert int(row["lower_latest"]) <= best_known(instance), row["name"]


@pytest.mark.parametrize("table", ["taillard", "vrf", "orlib"])
def test_no_latest_value_is_worse_than_the_papers(table):
    worse = [
        row["name"]
        for row in records(table)
        if row["paper"] and int(row["latest"]) > int(row["paper"])
    ]
    assert worse == []


def test_a_stricter_shop_has_no_better_makespan():
    """A no-wait schedule is feasible with blocking, and a blocking one with buffers."""
    makespans = {
        (row["name"], row["shop"]): int(row["latest"])
        for row in records("problems")
        if row["objective"] == "makespan"
    }
    for row in records("taillard"):
        name = row["name"]
        assert int(row["latest"]) <= makespans[name, "blocking"] <= makespans[name, "no-wait"], name


def test_a_value_said_to_have_a_sequence_is_reached_by_the_published_one():
    """The naive evaluator confirms those values, and finds no published sequence to beat any."""
    reached = {}
    with (ROOT / "tests/data/published_sequences.csv").open() as file:
        for row in csv.DictReader(file):
            case = Case(read(row["instance"]).times.tolist(), row["shop"], row["objective"])
            sequence = [int(job) - 1 for job in row["sequence"].split()]
            reached[row["instance"], row["shop"], row["objective"]] = case.cost(sequence)
    for row in records("problems"):
        problem = row["name"], row["shop"], row["objective"]
        if row["evidence"] == "sequence":
            assert int(row["latest"]) == reached[problem], problem
        elif problem in reached:
            assert int(row["latest"]) <= reached[problem], problem


def test_a_tardiness_benchmark_is_recognised_by_its_times_and_its_due_dates(monkeypatch):
    """Their files are not in the repository, so the library is replaced by one tiny benchmark."""
    instance = Instance([[1, 2], [3, 4]], due=[5, 6])
    digest = Problem.of(instance, objective="tardiness").digest
    library = {digest: benchmarks.Benchmark("tiny", {"latest": 2})}
    monkeypatch.setattr(benchmarks, "_benchmarks_by_digest", lambda tables: library)
    assert recognise(instance).name == "tiny"
    assert recognise(Instance(instance.times, due=[5, 7])) is None
