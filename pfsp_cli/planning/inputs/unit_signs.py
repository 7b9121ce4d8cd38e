"""Comparing the unit that the line file gives a table with what the table says of itself."""

from collections.abc import Sequence

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.rows import is_number
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.unit_words import units_named_in
from pfsp_cli.planning.inputs.named_tables import NamedTable, folded


def check_units(
    table: NamedTable, headings: Sequence[str], unit: str, is_rate: bool | None
) -> None:
    """Warn if the table itself names another unit than `unit`, in which it is read.

    A sign of a unit may stand in one of these headings, in the row below them, in a column of units
    or in a title. `is_rate` is None if the line file does not say whether the numbers are rates,
    such as pieces an hour.

    Raises:
        InputError: The table says that its numbers are rates while `is_rate` is None, or its column
            of units mixes several units of time.
    """
    # A cell is put in brackets so that it reads like the unit in a heading such as "Mix (min)".
    in_column = [f"({cell})" for cell in dict.fromkeys(table.cells_under(*unit_columns(table)))]
    if len(units := {each for cell in in_column for each in units_named_in(cell)}) > 1:
        mixed = " and ".join(sorted(units))
        raise InputError(f"{table.place}: its rows are in {mixed}; give all times in one unit")
    in_row = [
        f"({cell})"
        for heading in headings
        if folded(heading) in table.columns
        for row in table.below_headings
        if not is_number(cell := table.text(row, heading))
    ]
    for sign in [*headings, *in_row, *in_column, *(row.text for row in table.titles)]:
        label = Label(sign)
        if is_rate is None and label.has_rate_unit:
            own_unit = "".join(f", unit: {each}" for each in units_named_in(sign) - {unit})
            raise InputError(
                f"{table.place}: {excerpt(sign)} says that the numbers are rates; under times in "
                f"the line file, put `rate: true{own_unit}`, or `rate: false` if they are times "
                "for a piece"
            )
        if is_rate is None and sign in headings and (label.is_rate or label.is_rate_or_machine):
            note(f"{table.place}: {excerpt(sign)} is read as times; say `rate: true` or `false`")
        if units_named_in(sign) - {unit}:
            note(
                f"{table.place}: {excerpt(sign)} is read in {unit}; if that is wrong, give its "
                "table a unit of its own in the line file"
            )


def unit_columns(table: NamedTable) -> list[str]:
    """Return the headings such as Unit or UoM."""
    return [heading for heading in table.header.cells if Label(heading).heads_units]
