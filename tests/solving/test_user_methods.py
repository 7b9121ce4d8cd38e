"""A user's method that takes a time limit, which it must keep by itself."""

from pathlib import Path

import pytest

METHOD = """
from pfsp_cli.runtime.clock import current_clock

def slow(times, rng, time_limit=1, time_factor=1):
    current_clock()._wall._zero -= 500  # The run's clock moves on, so that no test has to wait.
    return range(len(times))
"""


@pytest.mark.parametrize(
    ("limits", "is_overrun"),
    [
        ({"time_limit": 100}, True),
        ({"time_factor": 1000}, True),  # The instance has 100 times, so this is 100 seconds.
        ({"time_limit": 9000, "time_factor": 1000}, True),
        ({"time_limit": 9000}, False),
        ({"time_factor": 90_000}, False),
        ({"time_limit": 0}, False),
        ({"time_limit": "generous"}, False),
        ({"time_limit": "true"}, False),
        ({}, False),
    ],
)
def test_an_overrun_gets_a_note_in_solve_and_in_run(pfsp, limits, is_overrun):
    Path("mine.py").write_text(METHOD)
    entry = {"name": "slow", "method": "mine.py:slow", **limits}
    Path("e.yaml").write_text(f"instances: ta001\nheuristics: [{entry}]".replace("'", ""))
    flags = " ".join(f"--param {name}={value}" for name, value in limits.items())
    flags = flags.replace("--param time_limit=100", "--time-limit 100")
    for command in f"solve ta001 --method mine.py:slow {flags}", "run e.yaml":
        result = pfsp(command)
        assert result.code == 0
        assert ("slow overran its time limit" in result.err) == is_overrun
