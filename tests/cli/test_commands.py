import io
import json
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pfsp_cli import read
from pfsp_cli.library import taillard
from pfsp_cli.methods import catalogue

SHOP = "Job,[red]Saw,$Drill$\n=1+1,0.3,0.2\n切断,0.1,0.4\n"


@pytest.fixture
def shop(folder):
    Path("shop.csv").write_text(SHOP, encoding="utf-8")


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


def test_solve_shows_both_directions(pfsp):
    result = pfsp("solve ta001.txt --heuristic TRR --reverse")
    text = " ".join(result.out.split())
    assert "20 jobs x 5 machines" in text
    assert "direct 1335 inverse 1286 makespan 1286 (inverse) lower bound 1278" in text
    assert "best known 1278 (deviation 0.63%)" in text
    assert "M1 1121 165 87.2% bottleneck" in text
    assert (result.code, result.err) == (0, "")


def test_several_instances_from_stdin(pfsp, monkeypatch):
    def solve(options):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1 3\n5 3 1\n1 3\n4 6 2\n")))
        return [
            json.loads(line)["makespan"]
            for line in pfsp(f"solve - --json {options}").out.splitlines()
        ]

    assert (solve(""), solve("--instance 2")) == ([9, 12], [12])


def test_a_schedule_in_the_users_names_and_units(pfsp, shop):
    for kind in ("csv", "xlsx", "json"):
        result = pfsp(f"evaluate shop.csv --sequence =1+1,切断 --out s.{kind}")
    assert "[red]Saw" in result.out
    expected = [
        ["=1+1", "[red]Saw", 0, 0.3],
        ["=1+1", "$Drill$", 0.3, 0.5],
        ["切断", "[red]Saw", 0.3, 0.4],
        ["切断", "$Drill$", 0.5, 0.9],
    ]
    columns = ["job", "machine", "start", "end"]
    document = json.loads(Path("s.json").read_text())
    assert pd.DataFrame(document["operations"])[columns].to_numpy().tolist() == expected
    assert pd.read_excel("s.xlsx")[columns].to_numpy().tolist() == expected
    assert pd.read_csv("s.csv")[columns].replace("'=1+1", "=1+1").to_numpy().tolist() == expected
    assert ",=1+1" not in Path("s.csv").read_text(encoding="utf-8")
    assert openpyxl.load_workbook("s.xlsx")["operations"]["D2"].data_type == "s"
    assert read("s.csv").times.tolist() == read("shop.csv").times.tolist()


def test_json_keeps_every_digit(pfsp):
    Path("f.txt").write_text("123456789012345.678 0.001")
    assert json.loads(pfsp("solve f.txt --json").out, parse_float=Decimal)["makespan"] == Decimal(
        "123456789012345.679"
    )


@pytest.mark.parametrize(
    ("kind", "mark"), [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b">$Drill$<")]
)
def test_gantt(pfsp, shop, kind, mark):
    assert pfsp(f"solve shop.csv --gantt g.{kind}").code == 0
    assert mark in Path(f"g.{kind}").read_bytes()


@pytest.mark.parametrize("text", ["0", "0 0\n0 0", "7", "7\n7\n7", "9000000000 1 1"])
def test_degenerate_instances_go_through_every_output(pfsp, text):
    Path("f.txt").write_text(text)
    assert "proven optimal" in pfsp("solve f.txt --reverse --gantt g.png --out s.xlsx").out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve ta001 --heuristic TRRR", "did you mean 'TRR'"),
        ("solve ta001 --tie idel", "did you mean 'idle'"),
        ("solve ta001 --tie mine.py", "FILE.py:function"),
        ("solve ta001 --engine nmba", "did you mean 'numba'"),
        ("solve ta001 --rows job", "did you mean 'jobs'"),
        ("solve ta001 --revers", "--reverse"),
        ("solve ta001 --reverse --direction direct", "only one"),
        ("solve ta001 --heuristic IG --param width", "KEY=VALUE"),
        ("solve ta001 --time-limit 0", "above 0"),
        ("solve shop.cvs", "did you mean 'shop.csv'"),
        ("solve ta01.txt", "did you mean 'ta"),
        ("solve elsewhere/ta001.txt", "no such file"),
        ("solve .", "folder"),
        ("solve " + "x" * 300, "no such file"),
        ("solve", "FILE"),
        ("solve shop.csv --out ./shop.csv", "will not overwrite"),
        ("solve shop.csv --out s.txt", ".csv, .xlsx, .json"),
        ("solve ta081 --time-limit 3600 --gantt missing/g.png", "cannot write"),
        ("evaluate shop.csv --sequence 1,1", "shop.csv: the sequence has job '1' too often"),
        ("run tabel3", "did you mean 'table3'"),
        ("run table3 --workers 0", "--workers"),
        ("run table3 --out shop.csv", "cannot make the folder"),
        ("generate --jobs 5", "both --jobs and --machines"),
        ("generate --jobs 5 --machines 2 --seed 0", "seed"),
        ("generate --jobs 99999999 --machines 2", "limit of 20,000"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(pfsp, shop, folder, command, cause):
    assert cause in pfsp(command).error
    assert [path.name for path in folder.iterdir()] == ["shop.csv"]
    assert Path("shop.csv").read_text(encoding="utf-8") == SHOP


def test_a_failed_write_leaves_the_old_file(pfsp, folder, monkeypatch):
    def full(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    Path("s.csv").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", full)
    assert pfsp("solve ta001 --out s.csv").code == 1
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("s.csv", "old")]


def test_a_pair_by_one_name_and_a_rule_from_a_file(pfsp):
    Path("mine.py").write_text("def late(ties):\n    return -ties.position\n")
    ways = "--heuristic lpt+last", "--tie last", "--tie mine.py:late"
    found = [json.loads(pfsp(f"solve ta001 --json {way}").out)["sequence"] for way in ways]
    assert found[0] == found[1] == found[2]


def test_tiny_times_have_no_exponent(pfsp):
    Path("f.csv").write_text("Job,A,B\nx,0.000000001,0\n")
    assert "E-" not in pfsp("solve f.csv").out


def test_long_names_on_many_jobs_keep_their_ends(pfsp):
    rows = (f"Cabinet door in oiled oak with glass {k},5,7\n" for k in range(1, 31))
    Path("f.csv").write_text("Job,A,B\n" + "".join(rows))
    pfsp("solve f.csv --gantt g.svg")
    assert re.search(">Cab.*…[^<]* 17<", Path("g.svg").read_text(encoding="utf-8"))


def test_generate_from_a_seed(pfsp):
    pfsp("generate --jobs 20 --machines 5 --seed 873654221 --out a.txt")
    pfsp("generate --jobs 3 --machines 3 --seed 2")
    assert (read("a.txt").times == read("ta001").times).all()
    assert read("instances/generated/3x3_2.txt").times[0].tolist() == [1, 91, 10]


def test_generated_instances_are_independent_and_each_header_has_its_seed(pfsp):
    pfsp("generate --jobs 100 --machines 20 --seed 5 --count 12 --out many")
    files = [Path(f"many/100x20_{number}.txt") for number in range(5, 17)]
    times = np.array([read(file).times.T.ravel() for file in files])
    assert abs(np.corrcoef(times) - np.eye(12)).max() < 0.1
    assert (times.ravel() == taillard.generate(100, 240, 5).times.T.ravel()).all()
    for file in files[0], files[-1]:
        seed = file.read_text().splitlines()[1].split()[2]
        pfsp(f"generate --jobs 100 --machines 20 --seed {seed} --out one.txt --force")
        assert Path("one.txt").read_bytes() == file.read_bytes()


def test_list_and_help_name_the_catalogue(pfsp):
    for command in ("list", "solve --help"):
        words = pfsp(command).out.replace(",", " ").replace(".", " ").split()
        assert {*catalogue.HEURISTICS, *catalogue.ORDERS, *catalogue.TIE_BREAKERS} <= set(words)
    assert pfsp("--version").out.startswith("pfsp 1.")


def test_a_wide_table_is_folded_and_not_cut(pfsp):
    Path("e.yaml").write_text(
        "instances: ta001\nheuristics: {order: [lpt, tr, nm], tie: [first, last, idle, ff]}"
    )
    out = pfsp("run e.yaml").out
    assert out.count("group") > 1
    assert sum(len(line.split()) - 1 for line in out.splitlines() if line.startswith("20x5")) == 12


@pytest.mark.parametrize("arguments", [["solve", "ta001"], ["--help"]])
def test_no_heavy_library_is_imported(arguments):
    code = f"import sys, pfsp_cli.cli as c\ntry: c.main({arguments})\nfinally: print(*sys.modules)"
    heavy = {
        "pandas",
        "matplotlib",
        "scipy",
        "numba",
        "openpyxl",
        "yaml",
        "distributed",
    }
    modules = set(python(code).stdout.split())
    assert "numpy" in modules
    assert not heavy & modules


def test_without_numba_a_search_says_how_to_get_it():
    code = "import sys, pfsp_cli.cli as c; sys.modules['numba'] = None; c.main(['solve', {}])"
    refused = python(code.format("'ta001', '--time-limit', '1'"))
    assert (refused.returncode, refused.stderr.count("\n"), ".[fast]" in refused.stderr) == (
        2,
        1,
        True,
    )
    assert "(numpy" in python(code.format("'ta111', '--heuristic', 'PFR', '--reverse'")).stdout


def test_ctrl_c_prints_and_saves_the_best_so_far(pfsp, monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setattr(
        "pfsp_cli.cli.progress_line._Status.show", Mock(side_effect=KeyboardInterrupt)
    )
    result = pfsp("solve ta081 --time-limit 60 --json --out s.json")
    assert result.code == 130
    assert json.loads(result.out)["sequence"] == json.loads(Path("s.json").read_text())["sequence"]


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        ("--heuristic NEH0 --heuristic CDS", "--heuristic is given 2 times"),
        ("--shop=blocking --shop no-wait", "--shop is given 2 times"),
        ("--heuristic LR --param starts=1 --param starts=2", "starts is given more than once"),
    ],
)
def test_a_repeated_option_gets_a_note(pfsp, flags, note):
    assert note in pfsp(f"solve ta001 {flags}").err


@pytest.mark.parametrize("command", ["", "solve", "evaluate", "show", "run", "report", "list"])
def test_the_help_shows_no_type_beside_a_switch(pfsp, command):
    assert "bool" not in pfsp(f"{command} --help").out


def test_the_help_says_what_kinds_the_methods_are(pfsp):
    words = pfsp("solve --help").out.replace("│", " ").split()
    assert "Searches: FRB5, IG" in " ".join(words)


def test_a_gap_is_shown_only_beside_a_bound_that_is_near(pfsp):
    Path("f.csv").write_text("Job,M1,M2,Due\nA,1,1,1\nB,50,50,200\n")
    assert "lower bound  1\n" in pfsp("evaluate f.csv --sequence B-A --objective tardiness").out
    assert "(gap 13.30%)" in pfsp("evaluate ta001 --sequence 1-20").out
