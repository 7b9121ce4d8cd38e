"""The page of `pfsp compare`: the times, the results, and each rule's working and chart."""

from base64 import b64encode
from collections.abc import Sequence

from pfsp_cli.display.grids import Bold, Grid
from pfsp_cli.display.pages import render_page
from pfsp_cli.export import gantt, records
from pfsp_cli.export.working_tables import machine_table, measures_table, times_table
from pfsp_cli.problem import Schedule


def page_bytes(results: Grid, workings: Sequence[tuple[str, Schedule, list[Grid]]]) -> bytes:
    """Return one HTML file that needs no other.

    Args:
        results: The table that compares the rules.
        workings: Each rule's heading, its schedule, and the tables of its working.
    """
    _, first, _ = workings[0]
    return render_page(
        __package__,
        "comparison_page.html",
        name=first.instance.name,
        description=records.title(first),
        times=times_table(first.instance),
        results=results,
        sections=[
            (
                heading,
                [*tables, measures_table(schedule), machine_table(schedule)],
                b64encode(gantt.chart(schedule, "svg")).decode(),
            )
            for heading, schedule, tables in workings
        ],
        is_bold=lambda cell: isinstance(cell, Bold),
    )
