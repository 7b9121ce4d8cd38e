"""`plan`, which does for a program what the command of that name does."""

import os
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from pfsp_cli.errors import InputError, excerpt

if TYPE_CHECKING:
    from pfsp_cli.planning.outputs.plan_records import Plan

AnyPath: TypeAlias = str | os.PathLike[str]
Period: TypeAlias = str | tuple[str | date, str | date]


def plan(
    orders: AnyPath,
    line: AnyPath,
    *,
    start: str | date | None = None,
    busy: Mapping[str, str | date] | None = None,
    last: str | Mapping[str, str] | None = None,
    first: str | Sequence[str] = (),
    down: Mapping[str, Period | list[Period]] | None = None,
    previous: AnyPath | None = None,
    followed: bool = False,
    freeze: str | float | timedelta | None = None,
    time_limit: float | None = None,
    moves: int | None = None,
    seed: int = 1,
    out: AnyPath | Sequence[AnyPath] = (),
) -> "Plan":
    """Plan an export of orders on a line, and return a timetable for each machine.

    Args:
        orders: The path of the export, a CSV file or a workbook.
        line: The path of the line file, which names the columns, the tables and the hours.
        start: When the plan starts, as a datetime or as text such as "2027-03-05 08:00". The
            default is now.
        busy: For each machine that is not free at the start, when it will be.
        last: The family that the line ran last, so that the first order pays its changeover. A
            mapping gives it for single machines.
        first: The names of the orders that go first, in this order.
        down: For each machine that is down, a time such as "2027-03-05 13:00..15:00" or a tuple of
            two moments, or a list of such times.
        previous: The path of a saved `plan.json`, which is kept where a change does not pay.
        followed: Whether the floor has followed that plan up to the start.
        freeze: What that plan starts within this working time, such as "4h", stays as it is.
        time_limit: The seconds of the search, by default 3.
        moves: A number of moves in place of the time limit, which makes the plan repeatable.
        seed: The seed of the search.
        out: A path or several to save the plan in. Each ends in .html, .xlsx or .json.

    Returns:
        The plan, whose attributes are the fields of `pfsp plan --json`, with real dates.

    Raises:
        InputError: A file or an argument is bad. No search has run, and no file has been touched.
        RunError: An output cannot be written.
    """
    # Importing pfsp_cli must stay quick, and these modules load pydantic.
    from pfsp_cli.planning.inputs.situation import Situation
    from pfsp_cli.planning.planner import checked_effort, plan_orders

    for name, given in ("busy", busy), ("down", down):
        if not isinstance(given, Mapping | None):
            raise InputError(f"{name} maps each machine to a time, and cannot be {excerpt(given)}")
    paths = [_path(each) for each in ([out] if isinstance(out, str | os.PathLike) else out or [])]
    if isinstance(last, Mapping):
        families = [f"{machine}={family}" for machine, family in last.items()]
    else:
        families = [] if last is None else [str(last)]
    if isinstance(freeze, timedelta):
        freeze = f"{freeze.total_seconds():.0f}s"
    situation = Situation(
        start=start,
        busy=list((busy or {}).items()),
        last=families,
        first=first or (),
        down=[
            (str(name), text) for name, given in (down or {}).items() for text in _periods(given)
        ],
        previous=None if previous is None else _path(previous),
        followed=followed,
        freeze=None if freeze is None else str(freeze),
    )
    effort = checked_effort(time_limit, moves, seed)
    return plan_orders(_path(orders), _path(line), situation, effort, paths)


def _path(given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"plan() takes the paths of files, and no {type(given).__name__}")
    return Path(given)


def _periods(given: Period | list[Period]) -> list[str]:
    """Return one period or a list of them as the flag `--down` writes them."""
    periods = given if isinstance(given, list) else [given]
    return ["..".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in periods]
