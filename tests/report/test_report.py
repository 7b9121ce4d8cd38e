import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from pfsp_cli.display import escape
from pfsp_cli.report import plots
from pfsp_cli.workflow import load_experiment

NASTY = r"=a|b_1% $x$ [red] & #{^~\<"
FOREIGN = 'Peña Łódź ąß λΩ 切断 Жук 🙂 "a--b`'


@pytest.fixture
def report(pfsp):
    def make(instances, heuristics):
        Path("e.yaml").write_text(
            f"instances: {instances}\nheuristics: {heuristics}\ndirections: [direct, both]",
            encoding="utf-8",
        )
        assert pfsp("run e.yaml").code == 0
        Path("e.yaml").unlink()  # the store alone is enough
        result = pfsp("report e.yaml")
        assert result.code == 0
        return result

    return make


def frame(name):
    return pd.read_csv(f"results/e/{name}.csv")


def test_statistics_equal_scipys_on_runs_csv(report):
    report("[ta001..ta030]", "[NEHR, TRR]")
    runs = frame("runs").pivot(
        index="instance", columns=["heuristic", "direction"], values="deviation"
    )
    by_hand = {name: runs[name, "direct"] for name in ("NEHR", "TRR")}
    by_hand |= {f"{name}2": runs[name].min(axis=1) for name in ("NEHR", "TRR")}

    tests = frame("tests")
    assert len(tests) == 6
    for test in tests.itertuples():
        a, b = by_hand[test.first], by_hand[test.second]
        assert test.p == pytest.approx(stats.wilcoxon((a - b)[a != b], method="exact").pvalue)
        assert (test.wins, test.ties, test.losses) == ((a < b).sum(), (a == b).sum(), (a > b).sum())
    assert tests["p_holm"].min() == pytest.approx(6 * tests["p"].min())
    for row in frame("summary").itertuples():
        interval = stats.ttest_1samp(by_hand[row.method], 0).confidence_interval()
        assert row.mean == pytest.approx(by_hand[row.method].mean())
        assert (row.low, row.high) == pytest.approx(interval)
    gain = frame("reversal").set_index("heuristic").loc["TRR", "gain"]
    assert gain == pytest.approx((by_hand["TRR"] - by_hand["TRR2"]).mean())


def by_size_axes():
    axes = Figure().add_subplot()
    plots.draw_by_size(axes, load_experiment("e.yaml", Path("results")).results)
    return axes


def test_the_plot_by_size_has_scipys_interval_for_each_group_of_several(report):
    report("[ta061..ta064, ta011, ta001..ta005]", "[CDS]")
    axes = by_size_axes()
    assert "95% intervals" in axes.get_title()
    runs = frame("runs")
    direct = runs[runs["direction"] == "direct"]
    points, lines = axes.collections[-2:]  # One direction is no better than both, so it is last.
    first, single, last = lines.get_segments()
    assert len(single) == 0
    for group, position, segment in ("20x5", 0, first), ("100x5", 2, last):
        deviations = direct.loc[direct["group"] == group, "deviation"]
        assert segment[:, 1] == pytest.approx(
            stats.ttest_1samp(deviations, 0).confidence_interval()
        )
        assert segment.mean(axis=0).tolist() == pytest.approx(
            points.get_offsets()[position].tolist()
        )


def test_few_instances_that_differ_get_the_exact_p(report):
    report("[ta001..ta020]", "[nm+kk1, nm+idle]")
    assert frame("tests").set_index(["first", "second"]).p["nm+kk1", "nm+idle"] == 0.0625


def test_one_instance_has_no_interval(report):
    assert " to " not in report("[ta001]", "[NEH0]").out
    assert frame("summary")[["low", "high"]].isna().all(axis=None)
    assert "interval" not in by_size_axes().get_title()


def test_one_direction_removes_the_reversal_of_an_earlier_report(report, pfsp):
    report("[ta001, ta002]", "[NEH0, CDS]")
    Path("results/e/reversal.txt").write_text("The user wrote this.")
    before = set(Path("results/e").iterdir())
    Path("e.yaml").write_text("instances: [ta001, ta002]\nheuristics: [NEH0, CDS]")
    assert pfsp("run e.yaml").code == pfsp("report e.yaml").code == 0
    removed = before - set(Path("results/e").iterdir())
    assert {path.name for path in removed} == {"reversal.tex", "ranks.tex"}
    assert frame("reversal").empty


@pytest.mark.parametrize(
    ("instances", "heuristics"), [("[ta001, ta002]", "[CDS]"), ("[ta001]", "[CDS, RA]")]
)
def test_a_csv_file_with_nothing_to_show_has_its_headings(pfsp, instances, heuristics):
    Path("e.yaml").write_text(f"instances: {instances}\nheuristics: {heuristics}")
    assert pfsp("run e.yaml").code == pfsp("report e.yaml").code == 0
    tests = Path("results/e/tests.csv").read_text()
    reversal = Path("results/e/reversal.csv").read_text()
    assert tests == "first,second,difference,wins,ties,losses,p,p_holm\n"
    assert reversal == "heuristic,direct,inverse,both,gain,wins,ties,losses\n"


def test_a_stale_file_that_cannot_be_removed_is_named(pfsp):
    Path("e.yaml").write_text("instances: [ta001]\nheuristics: [CDS]")
    pfsp("run e.yaml")
    Path("results/e/reversal.tex").mkdir()
    result = pfsp("report e.yaml")
    assert result.code == 1
    assert "cannot remove" in result.err


def test_a_baseline_is_tested_against_each_other_method(report, pfsp):
    report("[ta001..ta020]", "[NEHR, TRR]")
    assert "3 tests against the baseline" in pfsp("report e.yaml --baseline trr").out
    tests = frame("tests")
    assert tests["first"].tolist() == ["TRR"] * 3
    assert tests["p_holm"].min() == pytest.approx(3 * tests["p"].min())
    assert "did you mean 'NEHR'" in pfsp("report e.yaml --baseline NEHRR").error


def test_one_instance_has_a_sentence_in_place_of_tests(report, pfsp):
    sentence = "tests need at least two instances"
    assert sentence not in report("[ta001, ta002]", "[NEHR, TRR]").out
    assert len(list(Path("results/e").glob("tests.*"))) == 2
    printed = report("[ta001]", "[NEHR, TRR]").out
    for text in printed, Path("results/e/report.md").read_text(encoding="utf-8"):
        assert text.count(sentence) == 1
        assert "Holm" not in text
        assert "nan" not in text
    assert frame("tests").empty
    assert not Path("results/e/tests.tex").exists()
    assert sentence in pfsp("report e.yaml --baseline TRR").out
    assert "did you mean 'NEHR'" in pfsp("report e.yaml --baseline NEHRR").error


def test_equal_results_have_a_p_of_one(report):
    report("[ta001..ta003]", "[NEH0, lpt+first]")
    tests = frame("tests").set_index(["first", "second"])
    assert tests.loc[("NEH0", "lpt+first"), ["p", "p_holm"]].tolist() == [1, 1]
    assert "nan" not in Path("results/e/report.md").read_text(encoding="utf-8")


def test_seeds_that_all_equal_another_method_tie_with_it(pfsp):
    Path("r.py").write_text(
        "import pfsp_cli\ndef same(times, rng):\n    return pfsp_cli.solve(times, 'CDS').sequence"
    )
    Path("e.YAML").write_text(
        "instances: [ta001..ta020]\nheuristics: [CDS, {method: r.py:same}]\nseeds: 7"
    )
    assert pfsp("run e.YAML").code == pfsp("report e.YAML").code == 0
    assert frame("tests").loc[0, ["ties", "p"]].tolist() == [20, 1]


def test_many_methods_are_tested_against_the_best(report):
    report("[ta001..ta020]", "[{order: [lpt, tr, nm], tie: [first, last, ff]}]")
    assert frame("tests")["first"].tolist() == [frame("summary")["method"][0]] * 17


def test_names_stay_text(report, plot_files):
    result = report("[ta001, ta011]", f"[NEH0, {{name: '{NASTY}', tie: ff}}]")
    assert NASTY in result.out
    assert f"'{NASTY}" in frame("runs")["heuristic"].tolist()
    assert f"'{NASTY}" in pd.read_csv("results/e.csv").columns
    assert r"=a\|b\_1% \$x\$ \[red\]" in Path("results/e.md").read_text(encoding="utf-8")
    assert r"b\_1\% \$x\$" in Path("results/e/table.tex").read_text(encoding="utf-8")
    assert Path("results/e/by_size.png").read_bytes().startswith(b"\x89PNG")


def test_latex_is_ascii():
    assert escape.latex("Peña λ--Ł") == r"Pe\~{n}a $\lambda$-{}-\L{}"
    assert escape.latex(FOREIGN).isascii()


@pytest.mark.parametrize("text", ["=1", "+1", "-1", "@SUM(A1)", " =1", "\t=1"])
def test_whatever_a_spreadsheet_would_run_stays_text(text):
    assert escape.spreadsheet(text) == "'" + text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(report):
    report("[ta001, ta011]", f"[NEH0, {{name: '[{NASTY} {FOREIGN}', tie: ff}}]")
    inputs = "\n\n".join(
        rf"\input{{{path.as_posix()}}}" for path in Path("results/e").glob("*.tex")
    )
    assert inputs.count("input") == 7
    Path("paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{inputs}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)


def test_a_report_needs_runs_and_tells_of_an_edit(pfsp):
    Path("e.yaml").write_text("instances: [ta001]\nheuristics: [CDS]")
    assert "run `pfsp run e.yaml` first" in pfsp("report e.yaml").error
    pfsp("run e.yaml")
    Path("e.yaml").write_text("instances: [ta002]\nheuristics: [CDS]")
    assert "e.yaml has changed" in pfsp("report e.yaml").err
    assert "e.yaml has changed" in Path("results/e/report.md").read_text(encoding="utf-8")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_a_table_that_is_written_again_keeps_its_permissions(pfsp):
    Path("e.yaml").write_text("instances: [ta001]\nheuristics: [CDS]")
    pfsp("run e.yaml")
    table = Path("results/e.csv")
    table.write_text("old")
    table.chmod(0o604)
    pfsp("run e.yaml")
    assert table.read_text().startswith("group,CDS")
    assert table.stat().st_mode & 0o777 == 0o604
