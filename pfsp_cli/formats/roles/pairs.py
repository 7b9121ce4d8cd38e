"""Rows of machine and time pairs, as in OR-Library and VRF."""

from pfsp_cli.errors import InputError, note
from pfsp_cli.formats.cells.rows import counts_up
from pfsp_cli.formats.roles.columns import Body
from pfsp_cli.formats.tables.sizes import Size


def machine_route(body: Body, size: Size | None, rows: str | None) -> list[str] | None:
    """The machines' names, if every other cell of each row is a machine's number."""
    machines, odd = divmod(len(body.columns), 2)
    if odd or body.header:
        return None
    if size and (
        size.admits((len(body.rows), 2 * machines)) or machines not in (size.first, size.second)
    ):
        return None
    routes = [[row.cell(column) for column in body.columns[::2]] for row in body.rows]
    visits_all = [counts_up(sorted(route, key=lambda cell: (len(cell), cell))) for route in routes]
    # Without a size line, a small matrix may look like pairs by chance.
    likely = machines > 1 and len(routes) * machines > 5 and not rows
    if not (visits_all[0] if size else likely and all(visits_all)):
        return None
    for row, route, whole in zip(body.rows, routes, visits_all, strict=True):
        if not whole:
            raise InputError(
                f"{row}: the pairs must name every machine once; correct their numbers"
            )
        if route != routes[0]:
            if not size and machines == 2:
                return None
            raise InputError(
                f"{row}: this job visits the machines in another order than the first, as in a "
                "job shop; a flow shop needs one order for all"
            )
    if not size:
        note("read the rows as pairs of machine and time; if all are times, pass --rows jobs")
    first = min(map(int, routes[0]))
    return [f"M{int(machine) + 1 - first}" for machine in routes[0]]
