"""Slips at the edges of the product, which must end in one line or in silence."""

import subprocess
import sys
from pathlib import Path

import pytest

import pfsp_cli
from pfsp_cli import InputError

INTERRUPTED_IMPORT = """
import runpy, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == "numpy":
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupter())
runpy.run_module("pfsp_cli", run_name="__main__")
"""


def test_ctrl_c_while_the_command_loads_is_quiet():
    ended = subprocess.run([sys.executable, "-c", INTERRUPTED_IMPORT], capture_output=True)
    assert (ended.returncode, ended.stderr) == (130, b"")


def test_an_output_that_is_a_link_to_itself_is_refused(pfsp):
    Path("loop.csv").symlink_to("loop.csv")
    assert "cannot write loop.csv" in pfsp("solve ta001 --out loop.csv").error


def test_a_misspelt_keyword_of_an_instance_gets_a_hint():
    with pytest.raises(InputError, match="did you mean 'weights'"):
        pfsp_cli.Instance([[1]], weight=[1])


def test_an_experiment_needs_a_worker():
    with pytest.raises(InputError, match="above 0"):
        pfsp_cli.run("table1", workers=0)


def test_a_numba_that_will_not_load_gives_its_own_reason(pfsp, monkeypatch):
    Path("numba.py").write_text("raise ImportError('Numba needs NumPy 1.0 or less')")
    monkeypatch.syspath_prepend(".")
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    assert "needs NumPy 1.0 or less" in pfsp("solve ta001 --time-limit 1").error
