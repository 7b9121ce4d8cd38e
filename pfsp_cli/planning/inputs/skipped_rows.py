"""Leaving out the rows of a table that the line file lists under `skip`."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

from pfsp_cli.errors import note, some
from pfsp_cli.formats.cells.amounts import readings
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import Skips
from pfsp_cli.planning.inputs.named_tables import NamedTable, find_name, folded


def without_skipped(
    table: NamedTable, skips: Skips, key: str, naming: Collection[str] = ()
) -> NamedTable:
    """Return the table without the rows that have one of the skipped values.

    Args:
        table: The table.
        skips: The values to skip under each heading.
        key: The table's key in the line file, for messages.
        naming: The headings of names. There 7 and 007 differ; elsewhere they are one number.
    """
    for heading, values in skips.items():
        listed = _listed(table, heading, values, key)
        words = dict.fromkeys(map(folded, listed), True)
        is_naming = folded(heading) in map(folded, naming)
        numbers = [] if is_naming else [_numbers_in(value) for value in listed]
        faults = Faults()
        rows = []
        for row in table.rows:
            with faults.at(table.place, row):
                cell = table.cell(row, heading)
                is_skipped = find_name(cell, words) or (
                    readings(cell) and _numbers_in(cell) in numbers
                )
                if not is_skipped:
                    rows.append(row)
        faults.raise_if_any()
        table = replace(table, rows=rows)
    return table


def _listed(table: NamedTable, heading: str, values: list[str] | str, key: str) -> list[str]:
    """Return the values to skip as a list.

    A text such as "done, cancelled" is split at its commas, unless a cell holds exactly that text.
    """
    if not isinstance(values, str):
        return values
    is_one_value = folded(values) in map(folded, table.cells_under(heading))
    listed = [values] if is_one_value else values.split(",")
    if len(listed) > 1:
        note(f"{key}.skip leaves out each of {some(listed)}; write a list in [ ] to be sure")
    return listed


def _numbers_in(cell: str) -> set[Decimal]:
    """Return the numbers that a cell may mean: none for a word, and both 1.2 and 1200 for 1,200."""
    return set(readings(cell).values())
