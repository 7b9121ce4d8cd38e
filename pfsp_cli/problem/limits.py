"""How large an instance may be."""

from pfsp_cli.errors import InputError

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_CELLS = 2_000_000
"""An instance may have this many processing times."""
MAX_SETUPS = 20_000_000
"""This limits machines x families x jobs, which is the size of a search's table of setups."""
MAX_TOTAL = 2**62
"""All times of an instance, in ticks, must add up to less. Then no completion time overflows."""


def check_size(jobs: int, machines: int, families: int = 0) -> None:
    """Raise InputError if an instance of this size would be empty or over a limit."""
    if jobs < 1 or machines < 1:
        raise InputError("an instance needs at least one job and one machine")
    setups = max(jobs, families) * machines * families
    for count, limit, what in (
        (jobs, MAX_JOBS, "jobs"),
        (machines, MAX_MACHINES, "machines"),
        (jobs * machines, MAX_CELLS, "cells"),
        (setups, MAX_SETUPS, "setups (machines x families x jobs)"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what} is over the limit of {limit:,}; split the instance")
