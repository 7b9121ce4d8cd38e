"""However the runs are shared out or cut short, the tables are the same bytes."""

import socket
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from pathlib import Path
from unittest.mock import Mock

import pytest

from pfsp_cli import RunError, run
from pfsp_cli.experiment import batches, database, executors, runner, store
from pfsp_cli.experiment.preparation import prepare_experiment

CONFIG = """
instances: [ta001..ta012]
heuristics: [NEHR, NEHFF, CDS, rules.py:gated, {method: rules.py:shuffle}]
directions: [direct, both]
seeds: 2
"""
RULES = """
import os, time

def gated(times):
    gate = {gate!r}
    if times.shape[1] == 10 and os.path.exists(gate):
        with open(gate, "a") as file:
            file.write("waiting")
        while os.path.exists(gate):
            time.sleep(0.01)
    return range(len(times))

def shuffle(times, rng):
    return rng.permutation(len(times))
"""
STORE = Path("results/e/store.sqlite")


def tables(out="results"):
    return [Path(out, name).read_bytes() for name in ("e.csv", "e.md")]


def start(*options):
    command = [sys.executable, "-m", "pfsp_cli", "run", "e.yaml", *options]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def wait_for_the_gate(stored=0):
    """Until a run waits at the gate, and at least so many are stored."""
    for _ in range(6000):
        if Path("gate").read_text() and sql("SELECT count(*) FROM runs")[0] >= stored:
            return
        time.sleep(0.01)
    pytest.fail("no run reached the gate")


def sql(statement):
    with closing(sqlite3.connect(STORE)) as connection:
        return connection.execute(statement).fetchone()


@pytest.fixture
def expected(folder):
    """The tables of one undisturbed worker. While a file `gate` exists, some runs wait."""
    Path("e.yaml").write_text(CONFIG)
    Path("rules.py").write_text(RULES.format(gate=str(folder / "gate")))
    run("e.yaml", out="expected")
    return tables("expected")


def test_two_workers(expected, engine):
    run("e.yaml", workers=2, engine=engine)
    assert tables() == expected


@pytest.mark.parametrize("workers", ["1", "2"])
def test_killed_and_resumed(expected, pfsp, workers):
    Path("gate").touch()
    with start("--workers", workers) as process:
        wait_for_the_gate(stored=128)
        process.kill()
    Path("gate").unlink()
    kept = sql("SELECT count(*) FROM runs")[0]
    assert 128 <= kept < 144
    assert "instances that every method finished" in pfsp("report e.yaml").out
    assert f"solved {144 - kept} runs, reused {kept}" in pfsp("run e.yaml").err
    assert tables() == expected


def test_two_runs_at_once(expected):
    with start() as first, start("--fresh") as second:
        assert (first.wait(), second.wait()) == (0, 0)
    assert sql("PRAGMA integrity_check") == ("ok",)
    assert tables() == expected


def test_a_full_disk_keeps_the_finished_runs(expected, monkeypatch):
    check_usable = store._check_usable

    def cramped(connection):
        check_usable(connection)
        connection.execute("PRAGMA max_page_count = 10")

    with monkeypatch.context() as patch:
        patch.setattr(store, "_check_usable", cramped)
        with pytest.raises(RunError, match="disk is full; the finished runs are kept"):
            run("e.yaml")
    assert sql("SELECT count(*) FROM runs")[0] > 0
    run("e.yaml")
    assert tables() == expected


def test_a_worker_that_dies_is_reported(experiment):
    Path("rules.py").write_text("import os\ndef die(times):\n    os._exit(3)\n")
    result = experiment("instances: [ta001, ta002] / heuristics: [rules.py:die]", "--workers 2")
    assert (result.code, result.err.count("\n"), "finished runs are kept" in result.err) == (
        1,
        1,
        True,
    )


def test_a_worker_s_warning_reaches_the_user_once(experiment):
    rule = "import warnings\ndef loud(times):\n    warnings.warn('hm')\n    return range(20)\n"
    Path("rules.py").write_text(rule)
    result = experiment("instances: [ta001..ta004] / heuristics: [rules.py:loud]", "--workers 2")
    assert result.err.count("note: hm\n") == 1


def test_a_worker_with_other_code_refuses():
    with pytest.raises(RunError, match="another version"):
        runner._solve_batch([], "numpy", "another digest")


def test_a_cluster_that_loses_a_worker(expected, folder):
    distributed = pytest.importorskip("distributed")
    Path("elsewhere").mkdir()
    Path("gate").touch()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with distributed.LocalCluster(
        n_workers=0, processes=False, protocol="tcp", **options
    ) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--nthreads", "1"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen(command, cwd="elsewhere", stderr=subprocess.DEVNULL)]

        def replace_the_worker():
            wait_for_the_gate()
            workers[0].kill()
            workers.append(subprocess.Popen(command, cwd="elsewhere", stderr=subprocess.DEVNULL))
            Path("gate").unlink()

        (saboteur := threading.Thread(target=replace_the_worker)).start()
        try:
            run("e.yaml", scheduler=cluster.scheduler_address)
        finally:
            saboteur.join()
            for worker in workers:
                worker.kill()
                worker.wait()
    assert len(workers) == 2
    assert tables() == expected


def test_an_unreachable_scheduler(expected, pfsp, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:  # bound, so that nothing else is there, but not listening
        closed.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*closed.getsockname())
        assert (
            "cannot reach" in pfsp(f"run e.yaml --out expected --fresh --scheduler {address}").error
        )
    assert tables("expected") == expected


def test_a_missing_cluster_extra(expected, pfsp, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert ".[cluster]" in pfsp("run e.yaml --scheduler tcp://127.0.0.1:8786").error


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda: STORE.write_bytes(b"not a database" * 99), "is damaged"),
        (lambda: STORE.write_bytes(STORE.read_bytes()[:20_000]), "is damaged"),
        (lambda: sql("DROP TABLE runs"), "is damaged"),
        (lambda: sql("PRAGMA application_id = 5"), "no pfsp store"),
        (lambda: sql("PRAGMA user_version = 5"), "newer pfsp"),
    ],
)
def test_a_damaged_or_newer_store_is_left_alone(expected, pfsp, spoil, cause):
    run("e.yaml")
    spoil()
    before = STORE.read_bytes()
    for command in ("run e.yaml", "run e.yaml --fresh", "report e.yaml"):
        assert cause in pfsp(command).error
    assert (STORE.read_bytes(), tables()) == (before, expected)


def test_a_fresh_run_that_is_cut_short_resumes_with_nothing_old(experiment):
    Path("sub").mkdir()
    Path("sub/rules.py").write_text(
        "from pathlib import Path\n"
        "def by_file(times):\n"
        "    steps = Path(__file__).with_name('steps.txt').read_text().split()\n"
        "    return range(20)[:: int(steps[times.shape[1] == 10])]\n"
    )
    config = "instances: [ta001, ta011] / heuristics: [sub/rules.py:by_file]"
    Path("sub/steps.txt").write_text("1 1")
    old = experiment(config).runs["sequence"]
    Path("sub/steps.txt").write_text("-1 broken")
    assert experiment(config, "--fresh").code == 1
    Path("sub/steps.txt").write_text("-1 -1")
    resumed = experiment(config)
    assert "solved 1 runs, reused 1" in resumed.err
    assert (resumed.runs["sequence"] != old).all()


def test_results_are_never_taken_for_instances(experiment):
    Path("shop.csv").write_text("Job,A,B\nx,1,2\ny,4,3\n")
    for _ in range(2):
        runs = experiment("instances: [., '**/*.csv'] / heuristics: [CDS] / best_known: found").runs
        assert runs["instance"].tolist() == ["shop"]


def test_a_reader_with_an_open_cursor_holds_up_no_run(expected, monkeypatch):
    monkeypatch.setattr(database, "GIVE_UP_SECONDS", 0)
    run("e.yaml")
    with closing(sqlite3.connect(STORE)) as reader:
        cursor = reader.execute("SELECT * FROM runs")
        assert cursor.fetchone()
        run("e.yaml", fresh=True)
    assert tables() == expected


def test_the_wait_for_another_writer_is_announced_and_open_to_ctrl_c(expected, pfsp, monkeypatch):
    run("e.yaml")
    monkeypatch.setattr(database, "NOTE_SECONDS", 0)
    monkeypatch.setattr(database.time, "sleep", Mock(side_effect=KeyboardInterrupt))
    with closing(sqlite3.connect(STORE)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        result = pfsp("run e.yaml")
    assert (result.code, "waiting for another program" in result.err) == (130, True)


def test_no_run_starts_after_one_has_failed(experiment):
    Path("rules.py").write_text("def fail(times):\n    print('called')\n    raise ValueError\n")
    result = experiment("instances: [ta001..ta003] / heuristics: [rules.py:fail]", "--workers 1")
    assert (result.code, result.out.count("called")) == (1, 1)


def test_the_store_marks_only_a_proven_run_as_proven(experiment):
    """Johnson's rule is optimal on two machines, and Palmer's proves nothing."""
    Path("a.csv").write_text("M1,M2\n1,4\n3,2\n5,6\n")
    for heuristic in ("PALMER", "JOHNSON"):
        experiment(f"instances: [a.csv] / heuristics: [{heuristic}] / best_known: found")
    for row, proven in ((1, 0), (2, 1)):
        assert sql(f"SELECT proven FROM runs WHERE rowid = {row}") == (proven,)


def test_batches_that_are_split_for_their_size_hold_every_run_once(folder, monkeypatch):
    """Ten runs of 100 processing times each need four batches of at most 300."""
    monkeypatch.setattr(batches, "BATCH_CELLS", 300)
    Path("e.yaml").write_text("instances: [taillard/20x5]\nheuristics: [NEH0]")
    runs = prepare_experiment(Path("e.yaml")).runs
    made = batches.make_batches(runs)
    assert sorted(map(len, made)) == [2, 2, 3, 3]
    assert sorted(key for batch in made for key in batch) == sorted(runs)
