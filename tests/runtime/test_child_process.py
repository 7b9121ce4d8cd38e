"""The process in which a no-wait tour is solved."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest

from pfsp_cli import RunError
from pfsp_cli.runtime.child_process import run_in_subprocess


def results(function, *arguments):
    return list(run_in_subprocess(map, (function, arguments), lambda: False))


def test_a_failure_is_an_error_with_the_childs_last_line():
    with pytest.raises(RunError, match=r"status 1: ValueError: invalid literal .* 'x'$"):
        results(int, "1", "x")
    with pytest.raises(RunError, match=r"status 3$"):
        results(os._exit, 3)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signal")
def test_a_killed_child_is_an_error():
    with pytest.raises(RunError, match="killed by signal 9"):
        results(signal.raise_signal, signal.SIGKILL)


def test_a_child_that_is_stopped_is_no_error():
    assert list(run_in_subprocess(map, (time.sleep, [600]), lambda: True)) == []


def test_it_works_with_a_path_object_in_sys_path(monkeypatch, folder):
    monkeypatch.setattr(sys, "path", [folder, *sys.path])
    assert results(int, "1", "2") == [1, 2]


@pytest.mark.parametrize("flush", [True, False])
def test_it_works_although_the_start_up_prints(monkeypatch, folder, flush):
    Path("sitecustomize.py").write_text(f"print('Hello', end='', flush={flush})")
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    monkeypatch.syspath_prepend(folder)
    assert results(int, "1", "2") == [1, 2]


@pytest.mark.parametrize("method", ["EXACT", "BEST"])
def test_a_run_whose_child_dies_fails_and_is_not_stored(pfsp, monkeypatch, folder, method):
    pytest.importorskip("numba")
    Path("sitecustomize.py").write_text("import os; os.write(2, b'no licence'); os._exit(1)")
    Path("e.yaml").write_text(f"instances: ta001\nshop: no-wait\nheuristics: {method}")
    with monkeypatch.context() as broken:
        broken.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        broken.syspath_prepend(folder)
        failed = pfsp("run e.yaml")
    assert (failed.code, "no licence" in failed.err) == (1, True)
    assert "solved 1 runs, reused 0" in pfsp("run e.yaml").err
