"""Routes that stand apart from their times, which make the times those of a job shop."""

import re
from collections.abc import Sequence

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import Row, is_number, is_route
from pfsp_cli.problem import Instance

BETWEEN_STOPS = re.compile(r"\s*(?:-+>|[>,;\u2192])\s*")


def job_shop(place: object) -> InputError:
    """Return the error for a job whose route, given at that place, is unlike the first job's."""
    return InputError(
        f"{place}: this job visits the machines in another order than the first, as in a job shop; "
        "a flow shop needs one order for all"
    )


def refuse_other_routes(rows: Sequence[Row], jobs: int, machines: int) -> None:
    """Refuse rows that end in a route for each job, unless all the routes are the same.

    A route is a cell for each machine, or one cell such as "Cut > Sew > Pack".
    """
    rows = rows[-jobs:]
    if len(rows) < jobs or machines < 2:
        return
    routes = [_stops(row, machines) for row in rows]
    stops = set(routes[0])
    are_machines = is_route(routes[0]) or not any(map(is_number, stops))
    if are_machines and len(stops) == machines and all(set(each) == stops for each in routes):
        for row, route in zip(rows, routes, strict=True):
            if route != routes[0]:
                raise job_shop(row)


def _stops(row: Row, machines: int) -> list[str]:
    for stops in BETWEEN_STOPS.split(row.cells[-1]), row.cells[-1].split("-"):
        if len(stops) == machines:
            return [stop.strip() for stop in stops]
    return row.cells[-machines:]


def holds_routes(instance: Instance, beside: Sequence[Instance]) -> bool:
    """Return whether an instance's times are only the machines' numbers for one beside it."""
    return _numbers_machines(instance) and any(
        other.times.shape == instance.times.shape and not _numbers_machines(other)
        for other in beside
    )


def _numbers_machines(instance: Instance) -> bool:
    if instance.decimals or min(instance.times.shape) < 2:
        return False
    return all(is_route([str(number) for number in row]) for row in instance.times)
