import csv
from pathlib import Path

import pytest

from pfsp_cli import Instance, read
from pfsp_cli.library import configs, records, taillard
from pfsp_cli.library.benchmarks import best_known, recognise
from pfsp_cli.library.published import TABLES, TOLERANCE, published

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


def test_the_latest_bounds_are_those_of_taillards_list_of_2026():
    bounds = {row["name"]: (row["lower_latest"], row["latest"]) for row in records("taillard")}
    assert [" ".join(bounds[f"ta{k:03}"]) for k in (81, 85, 87, 88, 102)] == [
        *("6135 6171", "6270 6277", "6216 6221", "6327 6357", "11154 11160")
    ]
