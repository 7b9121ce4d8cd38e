"""Reading rows in which each time follows its machine's number, as in OR-Library and VRF."""

from dataclasses import replace

from pfsp_cli.errors import InputError, note
from pfsp_cli.formats.cells.rows import is_route
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.routes import job_shop_error
from pfsp_cli.formats.tables.sizes import Size
from pfsp_cli.formats.words.labels import Label

FEWEST_PAIRS = 6
"""Without a size line, a matrix with fewer pairs than this may look paired by chance."""


def read_pairs(columns: list[Field], size: Size | None, flags: Flags) -> list[Field] | None:
    """Return the names and the times if the columns are pairs of machine and time, or else None.

    The row "0 54 1 79" gives a job the time 54 on machine 0, and 79 on machine 1.

    Raises:
        InputError: A row misses a machine, or visits the machines in another order than the first.
    """
    numbers = with_role(columns, Role.MACHINE)
    if not numbers or len(numbers) % 2:
        return None
    routes = list(zip(*(field.cells for field in numbers[::2]), strict=True))
    if size:
        are_pairs = _size_calls_for_pairs(size, routes)
    else:
        are_pairs = not flags.rows and _look_like_routes(routes)
    if not are_pairs:
        return None
    for row, route in zip(numbers[0].rows, routes, strict=True):
        if not is_route(route):
            raise InputError(
                f"{row}: the pairs must name every machine once; correct their numbers"
            )
        if route != routes[0]:
            raise job_shop_error(row)
    if not size:
        note("read the rows as pairs of machine and time; if all are times, pass --rows jobs")
    lowest = min(map(int, routes[0]))
    times = [
        replace(field, label=Label(f"M{int(machine) - lowest + 1}"), stated=True)
        for field, machine in zip(numbers[1::2], routes[0], strict=True)
    ]
    return with_role(columns, Role.JOB) + times


def _size_calls_for_pairs(size: Size, routes: list[tuple[str, ...]]) -> bool:
    """Return whether the size fits only pairs, as "20 5" does above 20 rows of 10 numbers.

    `routes` has every other cell of each row, which would be the machines' numbers.
    """
    machines = len(routes[0])
    if size.admits((len(routes), 2 * machines)):
        return False
    return machines in (size.first, size.second) and is_route(routes[0])


def _look_like_routes(routes: list[tuple[str, ...]]) -> bool:
    """Return whether all rows number the machines, and are too many to do so by chance."""
    machines = len(routes[0])
    is_telling = machines > 2 or (machines == 2 and len(set(routes)) == 1)
    return is_telling and len(routes) * machines >= FEWEST_PAIRS and all(map(is_route, routes))
