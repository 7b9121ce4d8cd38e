"""Refusing a job shop whose routes stand apart from its times, in a column or on a sheet."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import dropwhile

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import Row, is_number, is_route
from pfsp_cli.formats.flags import MOST_DIGITS
from pfsp_cli.formats.roles.fields import Field
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label, any_says
from pfsp_cli.problem import Instance

BETWEEN_STOPS = re.compile(r"\s*(?:-+>|[>,;\u2192])\s*")
ROUTE = vocabulary.STEP | {"route", "routes", "routings", "steps", "operations"}
"""By these words a sheet or a heading says that it gives routes."""


FILLERS = {"0", "", "-"}
"""One of these stands at the end of a route that is shorter than the others."""


def job_shop_error(place: object) -> InputError:
    """Return the error for a job whose route, given at that place, is unlike the first job's."""
    return InputError(
        f"{place}: this job visits the machines in another order than the first, as in a job shop; "
        "a flow shop needs one order for all"
    )


def refuse_different_routes(rows: Sequence[Row], routes: Sequence[Sequence[str]]) -> None:
    """Refuse the first of the rows whose route is unlike that of the first row."""
    for row, route in zip(rows, routes, strict=True):
        if route != routes[0]:
            raise job_shop_error(row)


def refuse_column_of_routes(field: Field, machines: Sequence[str]) -> None:
    """Refuse a column of cells such as "Cut > Sew", unless all its routes are the same."""
    if not all(field.cells):
        return
    routes = [_split_route(cell, len(machines)) for cell in field.cells]
    if _are_routes(routes, machines, [field.heading]):
        refuse_different_routes(field.rows, routes)


def refuse_sheet_of_routes(rows: Sequence[Row], sheet_name: str, instance: Instance) -> None:
    """Refuse a sheet that gives the jobs of an instance different routes.

    The sheet must end in a row for each job. A route is a cell for each machine, or one cell such
    as "Cut > Sew > Pack".
    """
    if len(rows) < instance.jobs:
        return
    above = rows[: -instance.jobs]
    job_rows = rows[-instance.jobs :]
    routes = []
    names = []
    width = max(len(row.cells) for row in job_rows)
    for row in job_rows:
        if stops := _split_route(row.cells[-1], instance.machines):
            routes.append(stops)
            names.append(row.cells[:-1])
        else:
            cells = [row.cell(column) for column in range(width)]
            routes.append(cells[-instance.machines :])
            names.append(cells[: -instance.machines])
    headings = [sheet_name, *(cell for row in above[-2:] for cell in row.cells)]
    are_same_jobs = not any(map(any, names)) or any(
        _could_be_jobs_of(instance, column) for column in zip(*names, strict=False)
    )
    if are_same_jobs and _are_routes(routes, instance.machine_names, headings):
        refuse_different_routes(job_rows, routes)


def holds_routes(instance: Instance, name: str, beside: Sequence[Instance]) -> bool:
    """Return whether an instance's times are only the machines' numbers for one beside it.

    Args:
        instance: The instance that may have been read from a table of routes.
        name: The name of its sheet or table.
        beside: All instances of the file.
    """
    is_titled = Label(name).has_only_words_in(ROUTE | vocabulary.MACHINE, vocabulary.JOB | {"of"})
    if not _numbers_machines(instance, is_titled):
        return False
    return any(
        other.times.shape == instance.times.shape
        and not _numbers_machines(other, is_titled)
        and (_has_no_names(instance) or _could_be_jobs_of(other, instance.job_names))
        for other in beside
    )


def refuse_listed_routes(rows: Sequence[Row], instance: Instance) -> None:
    """Refuse a list under a header like "Job,Step,Machine" in which the jobs' routes differ."""
    if len(rows) <= instance.times.size:
        return
    # The list must end the sheet, with a row for each of the instance's times.
    header, *operations = rows[-instance.times.size - 1 :]
    job = _find_column(header, vocabulary.JOB)
    machine = _find_column(header, vocabulary.MACHINE - vocabulary.STAGE)
    step = _find_column(header, vocabulary.STEP | vocabulary.STAGE)
    if job is None or machine is None or step is None:
        return
    if not all(
        row.cell(step).isdecimal() and len(row.cell(step)) <= MOST_DIGITS for row in operations
    ):
        return
    rows_of = defaultdict(list)
    for row in operations:
        rows_of[row.cell(job)].append(row)
    jobs = [sorted(own, key=lambda row: int(row.cell(step))) for own in rows_of.values()]
    routes = [[row.cell(machine) for row in own] for own in jobs]
    if _could_be_jobs_of(instance, list(rows_of)) and _visit_same_stops(routes, instance.machines):
        refuse_different_routes([own[0] for own in jobs], routes)


def _find_column(header: Row, words: set[str]) -> int | None:
    """Return the first column whose heading means one of the words, or None."""
    for column, heading in enumerate(header.cells):
        if Label(heading).has_only_words_in(words, vocabulary.NAME | vocabulary.BESIDE_NAME):
            return column
    return None


def _split_route(cell: str, machines: int) -> list[str]:
    """Return the stops in a cell such as "Cut > Sew", or none unless each machine has one."""
    for stops in BETWEEN_STOPS.split(cell), cell.split("-"):
        if len(stops) == machines:
            return [stop.strip() for stop in stops]
    return []


def _are_routes(routes: list[list[str]], machines: Sequence[str], headings: list[str]) -> bool:
    """Return whether lists of cells are routes, and not, say, the operators at each machine.

    Numbers must be 1, 2, ... in some order. Words must be the machines' names, or stand under a
    heading that speaks of routes or machines.
    """
    if not _visit_same_stops(routes, len(machines)):
        return len(machines) > 1 and _are_filled_routes(routes)
    stops = routes[0]
    if any(map(is_number, stops)):
        return is_route(stops)
    if {stop.casefold() for stop in stops} == {name.casefold() for name in machines}:
        return True
    own_headings = [heading for heading in headings if heading not in machines]
    return any_says(headings, ROUTE) or any_says(own_headings, vocabulary.MACHINE)


def _visit_same_stops(routes: list[list[str]], machines: int) -> bool:
    """Return whether all routes have the same stops, one for each machine, in any order."""
    stops = set(routes[0])
    return len(stops) == machines > 1 and all(set(route) == stops for route in routes)


def _could_be_jobs_of(instance: Instance, names: Sequence[str]) -> bool:
    """Return whether the names are those of the instance's jobs, or its jobs have no names."""
    own = {name.casefold() for name in instance.job_names}
    return _has_no_names(instance) or own == {name.casefold() for name in names}


def _has_no_names(instance: Instance) -> bool:
    """Return whether an instance's jobs have only their default names 1, 2, ..."""
    return instance.job_names == tuple(str(k) for k in range(1, instance.jobs + 1))


def _numbers_machines(instance: Instance, any_numbers: bool) -> bool:
    """Return whether each job's times are 1, 2, ... in some order.

    A shorter route may be filled up with 0. With `any_numbers`, other numbers such as 10 and 20
    count too, if all jobs have the same ones.
    """
    if instance.decimals or min(instance.times.shape) < 2:
        return False
    routes = [[str(number) for number in row] for row in instance.times]
    if any_numbers and _visit_same_stops(routes, instance.machines):
        return True
    return all(map(is_route, routes)) or _are_filled_routes(routes)


def _are_filled_routes(routes: list[list[str]]) -> bool:
    """Return whether the routes are like "3,1,2" and "2,1,0", where a filler ends a shorter one.

    Each has some of the machines 1, 2, ... once, and at least one has them all.
    """
    machines = {str(number) for number in range(1, len(routes[0]) + 1)}
    stops = [list(dropwhile(lambda cell: cell in FILLERS, reversed(route))) for route in routes]
    are_routes = all(0 < len(own) == len(machines.intersection(own)) for own in stops)
    return are_routes and any(len(own) == len(machines) for own in stops)
