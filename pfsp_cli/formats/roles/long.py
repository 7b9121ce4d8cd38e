"""A long table: a row for each operation, with its job, machine and time."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import combinations

import numpy as np

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, counts_up, is_number, parse_times
from pfsp_cli.formats.roles.columns import check_one_unit
from pfsp_cli.formats.tables.finder import Table
from pfsp_cli.problem import Instance, check_size

TIMING = {"run", "std", "standard", "planned", "cycle", "per", "unit", "in", "de"}
"""Words that may stand beside "time" in the heading of the processing times."""
NO_CHANCE = 6
"""From this many rows on, two columns of a matrix hardly ever pair up."""


def long_instance(table: Table, guess: bool) -> Instance | None:
    """The table's instance, if it is a long table. Without a header, only if `guess`."""
    columns = _labelled_columns(table) or (_evident_columns(table) if guess else None)
    if not columns:
        if guess:
            _warn_if_crossed(table)
        return None
    job, machine, time, step = columns
    _tell_of_others(table, columns)
    operations: dict[str, dict[str, Row]] = defaultdict(dict)
    name = ""
    for row in table.rows:
        name = row.cell(job) or name  # merged cells name a job in its first row only
        if not row.cell(machine) and labels.is_other(row.cells[0]):
            note(f"left out {row} ({excerpt(row.cells[0])}): not taken for an operation")
        elif not name or not row.cell(machine):
            raise InputError(f"{row}: the job or the machine is missing; name both in every row")
        elif operations[name].setdefault(row.cells[machine], row) is not row:
            raise InputError(
                f"{row}: job {excerpt(name)} is on machine {excerpt(row.cells[machine])} "
                "a second time; keep one row for each job and machine"
            )
    machines = Counter(name for visits in operations.values() for name in visits)
    check_size(len(operations), len(machines))
    rarest = min(machines, key=machines.__getitem__)
    if machines[rarest] < len(operations):
        lacking = next(name for name, visits in operations.items() if rarest not in visits)
        named_at = next(visits[rarest] for visits in operations.values() if rarest in visits)
        raise InputError(
            f"{named_at} names the machine {excerpt(rarest)}, but job {excerpt(lacking)} has no "
            "row for it; check the spelling, or add one and write 0 if the job skips the machine"
        )
    route = _route(list(operations.values()), step)
    rows = [visits[name] for visits in operations.values() for name in route]
    times, decimals = parse_times(rows, [time])
    return Instance(
        times.reshape(-1, len(route)),
        job_names=tuple(operations),
        machine_names=tuple(route),
        decimals=decimals,
    )


def _labelled_columns(table: Table) -> tuple[int, int, int, int | None] | None:
    """The columns of the job, the machine, the time and, if there is one, the routing step."""

    def find(vocabulary: set[str], filler: set[str], among: Iterable[int]) -> int | None:
        return next((k for k in among if labels.means(table.header[k], vocabulary, filler)), None)

    every, naming = range(len(table.header)), labels.NAME | labels.NAMING
    machine = find(labels.MACHINE, naming, every)
    if machine is None and (machine := find(labels.STEP, naming, every)) is None:
        return None
    # Of "Product" and "Order", the job is the one that has each machine once.
    jobs = [k for k in every if labels.means(table.header[k], labels.JOB, naming)]
    crossed = [k for k in jobs if len(jobs) > 1 and _is_crossed(table, k, machine)]
    job = next(iter(crossed or jobs), None)
    time = find(labels.TIME, TIMING | labels.STEP | labels.MACHINE | labels.JOB, every)
    rest = [k for k in every if k not in (job, machine, time)]
    numeric = [k for k in rest if is_number(table.rows[0].cell(k))]
    if (step := find(labels.STEP, naming, numeric)) is None:
        step = find({"order"}, labels.STEP | labels.MACHINE, numeric)
    # One unknown heading is no obstacle where the jobs and the machines pair up.
    if job is None and time is not None:
        job = next((k for k in rest if k != step and _is_crossed(table, k, machine)), None)
    elif time is None and job is not None and _is_crossed(table, job, machine):
        time = next(
            (k for k in numeric if k != step and not labels.is_other(table.header[k])), None
        )
    return None if job is None or time is None else (job, machine, time, step)


def _tell_of_others(table: Table, used: tuple[int, int, int, int | None]) -> None:
    _, _, time, step = used
    others = [k for k, label in enumerate(table.header) if label and k not in used]
    for column in others:
        if labels.means(table.header[column], {"unit", "units", "uom"}):
            check_one_unit({row.cell(column) for row in table.rows})
    if others:
        route = ", and the machines' order from the rows" if step is None else ""
        note(
            f"took the times from {excerpt(table.header[time])}{route}; left out "
            + ", ".join(excerpt(table.header[column]) for column in others[:20])
        )


def _is_crossed(table: Table, first: int, second: int) -> bool:
    """Whether two columns hold every pairing of their values once."""
    pairs = {(row.cell(first), row.cell(second)) for row in table.rows}
    left, right = (len(set(values)) for values in zip(*pairs, strict=True))
    return len(table.rows) == len(pairs) == left * right and min(left, right) > 1


def _warn_if_crossed(table: Table) -> None:
    if len(table.rows) >= NO_CHANCE and len(table.header) > 2 and not labels.series(table.header):
        pairs = combinations(range(min(len(table.header), 6)), 2)
        if any(_is_crossed(table, *pair) for pair in pairs):
            note(
                "read as a matrix; if each row is an operation, head it with Job, Machine and Time"
            )


def _evident_columns(table: Table) -> tuple[int, int, int, None] | None:
    """Three columns, of which the first two hold every pairing of their values once."""
    if table.size or labels.series(table.header) or any(len(row.cells) != 3 for row in table.rows):
        return None
    first, second = (list(dict.fromkeys(row.cells[k] for row in table.rows)) for k in (0, 1))
    named = not any(map(is_number, second)) and len(second) < len(table.rows)
    numbered = len(table.rows) >= NO_CHANCE and counts_up(second) and _is_crossed(table, 0, 1)
    if not (named or numbered):
        return None
    if labels.series(first) == "machines" or labels.series(second) == "jobs":
        return 1, 0, 2, None
    note("read the columns as job, machine and time; if the table is a matrix, pass --rows jobs")
    return 0, 1, 2, None


def _route(jobs: list[dict[str, Row]], step: int | None) -> list[str]:
    """The machines in order: by the step column, else as every job lists them, else by number."""
    routes, numbered = [list(visits) for visits in jobs], _by_number(jobs[0])
    if step is not None and all(is_number(row.cell(step)) for row in jobs[0].values()):
        steps, _ = parse_times([row for visits in jobs for row in visits.values()], [step])
        orders = np.argsort(steps.reshape(len(jobs), -1), axis=1, kind="stable").tolist()
        routes = [[route[k] for k in order] for route, order in zip(routes, orders, strict=True)]
        numbered = None
    for visits, route in zip(jobs, routes, strict=True):
        if route != routes[0]:
            if numbered:
                note("the jobs list their machines in different orders; took them by their numbers")
                return numbered
            raise InputError(
                f"{visits[route[0]]}: this job visits the machines in another order than the "
                "first, as in a job shop; a flow shop needs one order, by rows or by a column Step"
            )
    if numbered and numbered != routes[0]:
        note("took the machines in the order listed, not by number; a column Step would settle it")
    return routes[0]


def _by_number(machines: Iterable[str]) -> list[str] | None:
    """Names like M1, M2, ... in rising order; None for other names."""
    parts = {name: labels.words(name) for name in machines}
    if len({tuple(said[:-1]) for said in parts.values()}) > 1 or not all(
        said and said[-1].isdecimal() for said in parts.values()
    ):
        return None
    return sorted(parts, key=lambda name: int(parts[name][-1]))
