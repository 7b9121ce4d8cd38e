"""Heuristics and experiments for the permutation flow shop. These names are the public API."""

from pfsp_cli.api import run, solve
from pfsp_cli.errors import InputError, RunError
from pfsp_cli.formats.reader import read, read_all
from pfsp_cli.planning.planner import plan
from pfsp_cli.problem import Instance, Schedule

__all__ = [
    "InputError",
    "Instance",
    "RunError",
    "Schedule",
    "plan",
    "read",
    "read_all",
    "run",
    "solve",
]
