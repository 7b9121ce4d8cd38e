"""How large an instance may be."""

from pfsp_cli.errors import InputError

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_CELLS = 2_000_000
MAX_SETUPS = 20_000_000
"""Of machines times families times jobs, which is the size of a search's table of setups."""
MAX_TOTAL = 2**62


def check_size(jobs: int, machines: int, families: int = 0) -> None:
    if jobs < 1 or machines < 1:
        raise InputError("an instance needs at least one job and one machine")
    for count, limit, what in (
        (jobs, MAX_JOBS, "jobs"),
        (machines, MAX_MACHINES, "machines"),
        (jobs * machines, MAX_CELLS, "cells"),
        (
            max(jobs, families) * machines * families,
            MAX_SETUPS,
            "setups (machines x families x jobs)",
        ),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what} is over the limit of {limit:,}; split the instance")
