"""Rows of machine and time pairs, as in OR-Library and VRF."""

from dataclasses import replace

from pfsp_cli.errors import InputError, note
from pfsp_cli.formats.cells.rows import is_route
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.routes import job_shop
from pfsp_cli.formats.tables.sizes import Size


def paired(fields: list[Field], size: Size | None, flags: Flags) -> list[Field] | None:
    """The names and the times, if every other cell of each row is a machine's number."""
    numbers = with_role(fields, Role.MACHINE)
    machines, odd = divmod(len(numbers), 2)
    if odd or not machines:
        return None
    rows = numbers[0].rows
    if size and (
        size.admits((len(rows), 2 * machines)) or machines not in (size.first, size.second)
    ):
        return None
    routes = list(zip(*(each.cells for each in numbers[::2]), strict=True))
    if not (is_route(routes[0]) if size else not flags.rows and _are_likely(routes)):
        return None
    for row, route in zip(rows, routes, strict=True):
        if not is_route(route):
            raise InputError(
                f"{row}: the pairs must name every machine once; correct their numbers"
            )
        if route != routes[0]:
            raise job_shop(row)
    if not size:
        note("read the rows as pairs of machine and time; if all are times, pass --rows jobs")
    first = min(map(int, routes[0]))
    names = [f"M{int(machine) + 1 - first}" for machine in routes[0]]
    times = [
        replace(each, heading=name, stated=True)
        for each, name in zip(numbers[1::2], names, strict=True)
    ]
    return with_role(fields, Role.JOB) + times


def _are_likely(routes: list[tuple[str, ...]]) -> bool:
    """Without a size line, a small matrix may look like pairs by chance."""
    machines = len(routes[0])
    enough = machines > 2 or (machines == 2 and len(set(routes)) == 1)
    return enough and len(routes) * machines > 5 and all(map(is_route, routes))
