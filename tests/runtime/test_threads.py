"""A solve beside other threads: its clock, its notes, and a main thread that has ended."""

import subprocess
import sys
import threading
from pathlib import Path

import pytest

import pfsp_cli
from pfsp_cli.errors import Note
from pfsp_cli.runtime import clock
from pfsp_cli.runtime.threads import start_thread


def test_a_pause_stops_the_clock_of_its_own_solve_alone():
    readings = []

    def compile_kernels(own, other):
        with clock.paused():
            readings.append((own.now(), other.now()))
            threading.Event().wait(0.02)
            readings.append((own.now(), other.now()))

    with clock.started() as other, clock.started() as own:
        start_thread(lambda: compile_kernels(own, other)).join()
    (own_before, other_before), (own_after, other_after) = readings
    assert (own_after == own_before, other_after > other_before) == (True, True)


def test_a_search_ends_while_another_solve_compiles():
    pytest.importorskip("numba")
    search = threading.Thread(
        target=pfsp_cli.solve, args=["ta051", "IG"], kwargs={"time_limit": 0.05}, daemon=True
    )
    with clock.paused():
        search.start()
        search.join(120)
        assert not search.is_alive()


LATE = """
import threading
import pfsp_cli

def work():
    threading.main_thread().join()
    print(pfsp_cli.solve("ta001", "IG", iterations=500, threads=2).makespan)
    print(len(pfsp_cli.run("e.yaml")))
    try:
        pfsp_cli.run("e.yaml", workers=2, fresh=True)
    except pfsp_cli.RunError as error:
        print(error)

threading.Thread(target=work).start()
"""


@pytest.mark.skipif(
    (3, 12) <= sys.version_info < (3, 12, 3), reason="these versions start no thread by then"
)
def test_a_search_works_in_a_thread_that_outlives_the_main_one(folder):
    pytest.importorskip("numba")
    Path("e.yaml").write_text("instances: [ta001, ta002]\nheuristics: CDS")
    done = subprocess.run([sys.executable, "-c", LATE], capture_output=True, text=True)
    makespan, runs, refusal = done.stdout.splitlines() or pytest.fail(done.stderr)
    assert (makespan, runs, "pass workers=1" in refusal) == ("1278", "2", True)


def test_a_note_points_at_the_callers_line(folder):
    Path("square.txt").write_text("9 1\n2 6\n")
    for call in pfsp_cli.read, pfsp_cli.solve:
        with pytest.warns(Note, match="square") as notes:
            call("square.txt")
        assert notes[0].filename == __file__
