"""What a referee reads: how the runs were made, that they are true, and the usual figures."""

import re
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

import pfsp_cli
from pfsp_cli.display.grids import Grid, to_latex
from pfsp_cli.errors import choose

RULES = """
def heavy(times, weight, sign=1):
    return (-sign * (times.sum(axis=1) + weight * times.max(axis=1))).argsort(kind="stable")
def shuffled(times, rng):
    return rng.permutation(len(times))
"""
CONFIG = """
instances: [ta001..ta003, ta011..ta013]
seeds: 3
published: theirs.csv
heuristics:
  - CDS
  - {name: "50% & more", method: rules.py:shuffled}
  - {name: mine, order: rules.py:heavy, weight: [0, 1, 3], sign: [-1, 1]}
"""


@pytest.fixture
def reported(pfsp):
    Path("rules.py").write_text(RULES)
    Path("e.yaml").write_text(CONFIG)
    Path("theirs.csv").write_text("size;TS;GA\n20 x 5;0,5;1,5\n20x10;1,0;-\n50x5;9;9\n")
    assert pfsp("run e.yaml").code == pfsp("report e.yaml --baseline CDS").code == 0
    return Path("results/e")


def rows_of(path):
    lines = [line for line in path.read_text().splitlines() if line.startswith("|")]
    return [[cell.strip(" *") for cell in line.split("|")[1:-1]] for line in lines]


def test_the_figures_follow_from_the_runs(reported):
    runs = pd.read_csv(reported / "runs.csv")
    values = runs.groupby(["instance", "heuristic"])["value"]
    by_instance = pd.read_csv(
        reported / "by_instance.csv", index_col=["instance", "method"]
    ).sort_index()
    assert list(by_instance["best"]) == list(values.min())
    assert list(by_instance["mean"]) == pytest.approx(list(values.mean()))
    means, ranks = values.mean().unstack(), pd.read_csv(reported / "ranks.csv", index_col="method")
    assert tuple(ranks.iloc[0, 1:]) == pytest.approx(
        tuple(stats.friedmanchisquare(*means.to_numpy().T))
    )
    assert list(ranks["mean_rank"][means.columns]) == pytest.approx(
        stats.rankdata(means, axis=1).mean(axis=0)
    )
    summary = pd.read_csv(reported / "summary.csv", index_col="method")
    assert list(summary.loc["mine weight=3 sign=-1", ["weight", "sign"]]) == [3, -1]
    page = (reported / "report.md").read_text()
    assert "On average the best sign of mine is 1, at the edge of its list; try larger" in page
    assert {"means.png", "effects.png"} <= {path.name for path in reported.iterdir()}
    assert page.index("How the runs were made") < page.index("## Methods")
    assert ["rules.py:heavy + first", "weight=3, sign=1"] in [
        row[1:3] for row in rows_of(reported / "report.md")
    ]


def test_published_columns_join_the_tables_and_no_test(reported, pfsp):
    assert [row[-2:] for row in rows_of(Path("results/e.md")) if "--" not in row[0]] == [
        ["TS (published)", "GA (published)"],
        *(["0.50", "1.50"], ["1.00", ""], ["0.75", ""]),
    ]
    assert "TS (published)" in (reported / "table.tex").read_text()
    assert "TS" not in (reported / "tests.csv").read_text()
    Path("theirs.csv").write_text(
        "instance,Values,Percent\nta001,1278,1\nTA002,1359,2\nta003,1189.1,6\n"
    )
    assert pfsp("run e.yaml").code == 0
    assert rows_of(Path("results/e.md"))[2][-2:] == ["3.33", "3.00"]
    Path("theirs.csv").write_text("instance,Typo\nta001,1278\nta002,1358\n")
    assert "Typo is below the best-known value on ta002;" in pfsp("run e.yaml").err
    Path("theirs.csv").write_text("instance,Mixed\nta001,1278\nta002,1.5\n")
    assert "either values or deviations" in pfsp("run e.yaml").error


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            "value = '1300' WHERE makespan = 1422",
            "CDS on ta001, direct: its value is 1300, but its sequence has 1422",
        ),
        ("sequence = '1 1' WHERE makespan = 1422", "CDS on ta001, direct: '1 1' is no sequence"),
        ("seed = 9 WHERE makespan = 1422", "the store lacks 1 of the runs, such as CDS on ta001"),
    ],
)
def test_verify_names_a_changed_run(reported, pfsp, change, words):
    with closing(sqlite3.connect(reported / "store.sqlite")) as store, store:
        store.execute(f"UPDATE runs SET {change}")
    result = pfsp("verify e.yaml")
    assert (result.code, words in result.out) == (1, True)


def test_verify_passes_a_copied_folder_and_names_each_changed_cell(
    reported, pfsp, folder, tmp_path_factory, monkeypatch
):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path_factory.mktemp("copy") / "copy"))
    Path("rules.py").write_text("raise SystemExit('verify must not run this')")
    assert "All 60 stored sequences" in pfsp("verify e.yaml").out
    mean = pd.read_csv("results/e.csv", index_col=0).loc["20x5", "CDS"]
    cells = {
        "e.csv": f"{mean:.3f}",
        "e.md": f"{mean:.2f}",
        "e/table.tex": f"{mean:.2f}",
        "e/report.md": f"{mean:.2f}",
        "e/runs.csv": "1422",
        "e/by_instance.csv": "1422",
    }
    for name, cell in cells.items():
        path = Path("results", name)
        path.write_text(path.read_text().replace(cell, "7.77", 1))
    result = pfsp("verify e.yaml")
    assert result.code == 1
    assert {line.partition(",")[0] for line in result.out.splitlines()} == {
        str(Path("results", name)) for name in cells
    }
    assert f"line 2, under 'CDS': '7.77' should be '{mean:.3f}'" in result.out


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles_alone_and_within_an_authors_table(reported):
    tables = [rf"\input{{{path.name}}}" for path in reported.glob("*.tex")]
    own = r"\begin{table}\caption{Mine}\centering\input{table.tex}\end{table}"
    own += r"\noindent\mbox{\input{table.tex}}"
    body = "\n".join(
        [r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}", *tables, own]
    )
    (reported / "paper.tex").write_text(body + r"\end{document}")
    subprocess.run(
        ["pdflatex", "-halt-on-error", "paper"], cwd=reported, check=True, capture_output=True
    )
    assert (reported / "paper.aux").read_text().count(r"\newlabel{tab:") == len(tables)
    assert "Overfull" not in (reported / "paper.log").read_text()
    assert "ARPD" in (reported / "table.tex").read_text()


SEARCHES = """
import time
def sleepy(search):
    for _ in search.iterations():
        time.sleep(0.1)
        search.offer(range(20))
"""


def test_searches_count_their_iterations_and_may_be_limited_by_processor_time(folder):
    pytest.importorskip("numba")
    Path("s.py").write_text(SEARCHES)
    entries = [
        "{name: cpu, search: s.py:sleepy, iterations: 4, clock: cpu}",
        "{name: wall, search: s.py:sleepy, time_limit: 0.05}",
        "{name: IG, method: IG, iterations: 7, time_limit: 60}",
        "NEH0",
    ]
    Path("e.yaml").write_text(
        f"instances: ta001\ntime_limit: 0.25\nheuristics: [{', '.join(entries)}]"
    )
    with pytest.warns(pfsp_cli.errors.Note) as notes:
        runs = pfsp_cli.run("e.yaml").set_index("heuristic")
    assert any("a run of wall has failed" in str(each.message) for each in notes)
    assert list(runs["value"].isna()) == [False, True, False, False]
    assert list(runs["iterations"].fillna(0)) == [4, 0, 7, 0]
    assert runs.loc["cpu", "cpu_seconds"] < 0.25 < 0.4 <= runs.loc["cpu", "seconds"]


def test_generate_takes_lists_of_sizes(pfsp):
    assert pfsp("generate --jobs 3,4 --machines 2,5 --count 2 --out set").code == 0
    sizes = sorted(pfsp_cli.read(path).times.shape for path in Path("set").iterdir())
    assert sizes == sorted(2 * [(3, 2), (3, 5), (4, 2), (4, 5)])


def test_verify_passes_tables_that_share_their_headings(pfsp):
    Path("e.yaml").write_text(
        "instances: taillard/20x5\nheuristics: NEHR\nbest_known: paper\ncompare: table2"
    )
    assert pfsp("run e.yaml").code == pfsp("verify e.yaml").code == 0


def test_a_hidden_method_leaves_only_the_plots(reported, pfsp, plot_files):
    before = {path.name: path.read_bytes() for path in reported.iterdir() if path.stem != "store"}
    assert pfsp("report e.yaml --baseline CDS --hide cds").code == 0
    changed = {name for name, old in before.items() if (reported / name).read_bytes() != old}
    assert "means.png" in changed
    assert {Path(name).suffix for name in changed} == {".png", ".pdf"}
    assert "unknown method" in pfsp("report e.yaml --hide nothing").error


def test_a_long_latex_table_goes_on_in_others():
    rows = [[f"row {k}", "1"] for k in range(80)]
    latex = to_latex(Grid("Long", ["a", "b"], rows), "my e:long")
    assert (latex.count("continued"), latex.count(r"\label{tab:my-e:long}")) == (2, 1)
    assert re.findall(r"row \d+", latex) == [name for name, _ in rows]


def test_of_two_names_that_differ_only_in_case_the_exact_one_is_chosen():
    assert [choose("entry", name, ["mine", "Mine"]) for name in ("mine", "Mine")] == [
        "mine",
        "Mine",
    ]
