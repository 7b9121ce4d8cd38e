"""Refusing rates such as kg/h in place of times: the greater a rate, the shorter the time."""

import re
from collections.abc import Iterable

from pfsp_cli.errors import InputError, excerpt, note, some
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words.labels import Label, time_units

CURE = (
    "give the time that each job takes, or name only the columns of times with --machines; "
    "`pfsp plan` takes rates and quantities"
)
MOST_NAMED = 3
"""A message names at most this many headings."""


def check_no_rates(labels: Iterable[Label]) -> None:
    """Refuse headings such as "Mix (kg/h)", and note those that only may be rates."""
    distinct = list(dict.fromkeys(labels))
    if rates := [excerpt(label.text) for label in distinct if label.is_rate]:
        raise InputError(f"the columns {some(rates, MOST_NAMED)} are rates and not times; {CURE}")
    if doubtful := [excerpt(label.text) for label in distinct if label.is_rate_or_machine]:
        note(
            f"took the numbers of {some(doubtful, MOST_NAMED)} for times; if they are rates, give "
            "the time that each job takes"
        )


def refuse_table_of_rates(table: Table) -> None:
    """Refuse a table whose title or column of units gives a rate, unless a heading gives a time."""
    if time_units(table.labels):
        return
    # A title with a number, such as "Line 2 makes 600 bottles/h", states a fact and no unit.
    units = [title for title in table.titles if not re.search(r"\d", title.rpartition("/")[0])]
    for column, label in enumerate(table.labels):
        if label.heads_units:
            units += [f"({cell})" for cell in sorted({row.cell(column) for row in table.rows})]
    for unit in map(Label, units):
        if unit.has_rate_unit and not unit.has_word_in({"time", "times"}):
            raise InputError(
                f"{excerpt(unit.text)} says that the numbers are rates and not times; {CURE}"
            )
