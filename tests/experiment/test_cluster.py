"""Runs on a Dask cluster on this machine's loopback."""

import os
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import psutil
import pytest

from pfsp_cli import RunError, run
from pfsp_cli.experiment import executors

distributed = pytest.importorskip("distributed")

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}


@pytest.fixture
def cluster(folder):
    """With no worker yet."""
    with distributed.LocalCluster(
        n_workers=0, processes=False, protocol="tcp", **LOOPBACK
    ) as started:
        yield started


def config(rule, instances="ta001"):
    Path("rules.py").write_text(rule)
    Path("e.yaml").write_text(f"instances: {instances}\nheuristics: rules.py:rule")


def until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


def test_workers_that_join_late_are_kept_busy(cluster):
    """The rule ends only once 20 runs are at work together."""
    sys.barrier = threading.Barrier(20, timeout=20)
    config(
        "import sys\ndef rule(times):\n    sys.barrier.wait()\n    return range(20)", "ta001..ta020"
    )
    with ThreadPoolExecutor() as background:
        runs = background.submit(run, "e.yaml", scheduler=cluster.scheduler_address)
        until(lambda: len(cluster.scheduler.tasks) == 16)
        cluster.new_spec["options"]["nthreads"] = 20
        cluster.scale(1)
        assert len(runs.result()) == 20
    del sys.barrier


def test_a_rules_own_exception_is_told_in_words(cluster):
    config("class Odd(Exception): pass\ndef rule(times):\n    raise Odd('no luck')")
    command = [sys.executable, "-m", "pfsp_cli", "run", "e.yaml", "--scheduler"]
    cluster.scale(1)
    done = subprocess.run([*command, cluster.scheduler_address], capture_output=True, text=True)
    assert "rules.py, line 3 (`raise Odd('no luck')`): Odd: no luck; the" in done.stderr


def test_a_lost_scheduler_is_not_blamed_on_the_heuristic(cluster, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 1)
    config("def rule(times): pass")
    with ThreadPoolExecutor() as background:
        runs = background.submit(run, "e.yaml", scheduler=cluster.scheduler_address)
        until(lambda: cluster.scheduler.tasks)
        cluster.close()
        with pytest.raises(RunError, match=r"^lost the Dask scheduler at tcp://127"):
            runs.result()


def test_a_users_search_and_its_trace_come_back_from_a_worker(cluster):
    pytest.importorskip("numba")
    cluster.scale(1)
    shutil.copy(Path(__file__).parents[2] / "configs/searches.py", "mine.py")
    entry = "{search: mine.py:classic, iterations: 20}"
    Path("e.yaml").write_text(f"instances: [ta021, ta022]\nheuristics: [{entry}]")
    runs = run("e.yaml", scheduler=cluster.scheduler_address)
    assert list(runs["sequence"]) == list(run("e.yaml", out="local")["sequence"])
    traces = pd.read_csv("results/e/traces.csv").groupby("instance")["value"]
    assert list(traces.last()) == list(runs["value"])
    assert traces.size().min() > 1


@pytest.mark.skipif(os.name == "nt", reason="the program is a shell script")
def test_a_worker_runs_an_outside_program_and_stops_it(cluster):
    """The jobs of ta001 in their listed order have the makespan 1448."""
    Path("p.sh").write_text("#!/bin/sh\necho $$ > pid; seq -s ' ' 20; exec sleep 100\n")
    Path("p.sh").chmod(0o755)
    Path("e.yaml").write_text(
        "instances: ta001\nheuristics: [{name: P, command: ./p.sh, time_limit: 0.5}]"
    )
    cluster.scale(1)
    assert run("e.yaml", scheduler=cluster.scheduler_address)["makespan"].tolist() == [1448]
    assert not psutil.pid_exists(int(Path("pid").read_text()))
