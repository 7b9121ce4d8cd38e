"""`pfsp run --check` saves nothing unless every table passes, and then saves as any run does."""

import shutil
from pathlib import Path

import pytest

RULE = """
from pathlib import Path

def by_file(times):
    step = Path(__file__).with_name("step.txt").read_text()
    if step == "interrupt" and times.shape[1] == 10:
        raise KeyboardInterrupt
    return range(20)[:: -1 if step == "interrupt" else int(step)]
"""
CONFIG = "instances: [ta001, ta011]\nheuristics: [CDS, rule.py:by_file]\n"


def files(folder="results"):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def saved(pfsp):
    """Run two experiments, of which e.yaml depends on step.txt, and return their files."""
    Path("rule.py").write_text(RULE)
    Path("step.txt").write_text("1")
    Path("e.yaml").write_text(CONFIG)
    Path("steady.yaml").write_text("instances: ta001\nheuristics: CDS")
    assert pfsp("run steady.yaml e.yaml").code == 0
    return files()


@pytest.mark.parametrize(("step", "code"), [("-1", 1), ("broken", 1), ("interrupt", 130)])
def test_a_check_that_does_not_pass_changes_no_file_of_any_config(pfsp, saved, step, code):
    Path("step.txt").write_text(step)
    result = pfsp("run steady.yaml e.yaml --fresh --check")
    assert (result.code, "are kept" in result.err) == (code, False)
    assert files() == saved


def test_a_failed_check_stores_neither_new_runs_nor_the_new_design(pfsp, saved):
    Path("e.yaml").write_text(CONFIG.replace("CDS", "RA"))
    result = pfsp("run e.yaml --check")
    assert (result.code, "RA" in result.out) == (1, True)
    assert files() == saved


def test_a_failed_check_leaves_an_old_store_in_its_format(pfsp):
    shutil.copytree(Path(__file__).parents[1] / "released/v1_1", ".", dirs_exist_ok=True)
    Path("results/plain.csv").write_text("another table")
    before = files()
    assert pfsp("run plain.yaml --check").code == 1
    assert files() == before


def test_a_check_that_passes_saves_what_a_plain_run_does(pfsp, saved):
    assert "solved 4 runs, reused 0" in pfsp("run e.yaml --check --out new").err
    assert "solved 0 runs, reused 4" in pfsp("run e.yaml --check --out new").err
    checked = files("new")
    assert pfsp("run e.yaml --out plain").code == 0
    assert sorted(path.name for path in checked) == sorted(path.name for path in files("plain"))
    assert checked[Path("new/e.csv")] == saved[Path("results/e.csv")]


def test_a_fresh_check_that_passes_replaces_the_stored_runs(pfsp, saved):
    runs = Path("results/e/runs.csv")
    Path("step.txt").write_text("-1")
    for suffix in "csv", "md":
        Path(f"results/e.{suffix}").unlink()
    assert pfsp("run e.yaml --fresh --check").code == 0
    checked = runs.read_bytes()
    assert checked != saved[runs]
    assert "solved 0 runs" in pfsp("run e.yaml").err
    assert runs.read_bytes() == checked


def test_a_failed_check_makes_no_folder(pfsp, saved):
    Path("step.txt").write_text("broken")
    assert pfsp("run steady.yaml e.yaml --check --out new/deep").code == 1
    assert not Path("new").exists()


def test_a_check_refuses_an_output_that_it_could_not_write_before_it_solves(pfsp, saved):
    Path("step.txt").write_text("broken")
    assert "cannot write" in pfsp("run e.yaml --check --out step.txt/deep").error


def test_a_check_that_passes_upgrades_an_old_store_and_adds_to_it(pfsp):
    shutil.copytree(Path(__file__).parents[1] / "released/v1_1", ".", dirs_exist_ok=True)
    for table in Path("results").glob("orders.*"):
        table.unlink()
    assert pfsp("run orders.yaml --fresh --check").code == 0
    assert "solved 0 runs" in pfsp("run orders.yaml").err
