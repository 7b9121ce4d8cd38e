"""`plan`, which does for a program what the command of that name does."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from pfsp_cli.errors import InputError, excerpt

if TYPE_CHECKING:
    from pfsp_cli.planning.outputs.timetable import Plan


def plan(
    orders: str | os.PathLike[str],
    line: str | os.PathLike[str],
    *,
    start: str | date | None = None,
    busy: Mapping[str, str | date] | None = None,
    last: str | Mapping[str, str] | None = None,
    first: str | Sequence[str] = (),
    time_limit: float | None = None,
    out: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] = (),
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
        time_limit: The seconds of the search, by default 3.
        out: A path or several to save the plan in. Each ends in .html, .xlsx or .json.

    Returns:
        The plan, whose attributes are the fields of `pfsp plan --json`, with real dates.

    Raises:
        InputError: A file or an argument is bad. No search has run, and no file has been touched.
        RunError: An output cannot be written.
    """
    # Importing pfsp_cli must stay quick, and these modules load pydantic.
    from pfsp_cli.planning.inputs.situation import Situation
    from pfsp_cli.planning.inputs.workload import read_workload
    from pfsp_cli.planning.outputs.saving import check_outputs, save
    from pfsp_cli.planning.outputs.timetable import make_plan
    from pfsp_cli.planning.sequencing import find_sequence

    if not isinstance(busy, Mapping | None):
        raise InputError(f"busy maps each machine to a time, and cannot be {excerpt(busy)}")
    paths = [_path(each) for each in ([out] if isinstance(out, str | os.PathLike) else out or [])]
    if isinstance(last, Mapping):
        families = [f"{machine}={family}" for machine, family in last.items()]
    else:
        families = [] if last is None else [str(last)]
    situation = Situation(start, list((busy or {}).items()), families, first or ())
    workload = read_workload(_path(orders), _path(line), situation)
    check_outputs(paths, workload)
    result = make_plan(workload, find_sequence(workload, time_limit))
    save(result, workload, paths)
    return result


def _path(given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"plan() takes the paths of files, and no {type(given).__name__}")
    return Path(given)
