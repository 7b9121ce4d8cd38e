"""What the shell, the operating system and other programs do around a command."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer

from pfsp_cli.cli import main


@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("evaluate f.txt --sequence 1 --out s.csv", ["s.csv"]),
        ("solve f.txt --json --out s.csv", ["s.csv"]),
        ("run e.yaml g.yaml", ["results/e.csv", "results/g.csv"]),
    ],
)
def test_a_closed_pipe_loses_no_file(folder, command, files):
    Path("f.txt").write_text("1 3\n5 3 1\n1 3\n4 6 2\n")
    for name in "eg":
        Path(f"{name}.yaml").write_text("instances: ta001\nheuristics: CDS")
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as pipe:
        words = [sys.executable, "-m", "pfsp_cli", *command.split()]
        assert subprocess.run(words, stdout=pipe, stderr=pipe).returncode == 0
    assert {len(Path(file).read_text().splitlines()) for file in files} <= {3, 7}


def test_globs_are_expanded_on_windows(folder, monkeypatch):
    Path("shop.txt").write_text("5 3 1\n")
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(sys, "argv", ["pfsp", "solve", "sh*.txt"])
    with pytest.raises(SystemExit, match="0"):
        main()


def test_a_file_that_is_open_in_excel_is_refused_before_the_solving(pfsp, monkeypatch):
    Path("s.xlsx").touch()
    opened = Path.open

    def locked(path, *arguments, **keywords):
        if path.name == "s.xlsx":
            raise PermissionError(13, "Permission denied")
        return opened(path, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", locked)
    monkeypatch.setattr("pfsp_cli.cli.solve.solve_runs", pytest.fail)
    assert "another program has it open" in pfsp("solve ta001 --out s.xlsx").error


def test_a_chart_ignores_the_users_matplotlib_settings_and_has_no_type_3_font(pfsp, monkeypatch):
    pfsp("solve ta001 --gantt plain.pdf")
    Path("matplotlibrc").write_text("axes.facecolor: red\nno.such.key: 1\n")
    monkeypatch.setenv("MPLBACKEND", "a_notebooks_own")
    words = [sys.executable, "-m", "pfsp_cli", "solve", "ta001", "--gantt", "g.pdf"]
    assert subprocess.run(words, capture_output=True, text=True).stderr == "wrote: g.pdf\n"
    assert Path("g.pdf").read_bytes() == Path("plain.pdf").read_bytes()
    assert b"/Type3" not in Path("g.pdf").read_bytes()
