"""Refusing rates such as kg/h in place of times: the greater a rate, the shorter the time."""

import re
from collections.abc import Iterable

from pfsp_cli.errors import InputError, excerpt, note, some
from pfsp_cli.formats import labels
from pfsp_cli.formats.tables.table import Table

CURE = "give the time that each job takes, or name only the columns of times with --machines"


def refuse_rates(headings: Iterable[str]) -> None:
    """Refuse headings such as "Mix (kg/h)", and note those that may be rates."""
    distinct = list(dict.fromkeys(headings))
    if rates := [excerpt(heading) for heading in distinct if labels.is_rate(heading)]:
        raise InputError(f"the columns {some(rates, 3)} are rates and not times; {CURE}")
    if doubtful := [excerpt(heading) for heading in distinct if labels.may_be_rate(heading)]:
        note(
            f"took the numbers of {some(doubtful, 3)} for times; if they are rates, give the time "
            "that each job takes"
        )


def refuse_table_of_rates(table: Table) -> None:
    """Refuse a table whose title or column of units gives a rate, unless a heading gives a time."""
    if labels.units(table.header):
        return
    # A title with a number, such as "Line 2 makes 600 bottles/h", states a fact and no unit.
    units = [title for title in table.titles if not re.search(r"\d", title.rpartition("/")[0])]
    for column, heading in enumerate(table.header):
        if labels.means(heading, {"unit", "units", "uom"}):
            units += [f"({cell})" for cell in sorted({row.cell(column) for row in table.rows})]
    for unit in units:
        if labels.ends_in_rate(unit) and not labels.says([unit], {"time", "times"}):
            raise InputError(
                f"{excerpt(unit)} says that the numbers are rates and not times; {CURE}"
            )
