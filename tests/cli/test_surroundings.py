"""What the shell, the operating system and other programs do around a command."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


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
