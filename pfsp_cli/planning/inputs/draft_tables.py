"""Looking through a workbook's other sheets for the routing and the changeovers, for a draft."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from pfsp_cli.formats.cells.amounts import BLANKS, clock_seconds
from pfsp_cli.formats.cells.rows import is_number
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.spelling import split_words
from pfsp_cli.planning.inputs.named_tables import NamedTable, folded


class FoundTable(NamedTuple):
    """A table's keys in the line file, and the stations that it names."""

    keys: dict[str, str]
    stations: list[str]


def holds_numbers(table: NamedTable, heading: str) -> bool:
    """Return whether a column has numbers or durations, and nothing else."""
    cells = set(table.cells_under(heading)) - set(BLANKS)
    return bool(cells) and all(is_number(cell) or clock_seconds(cell) for cell in cells)


def find_changeovers_in(
    tables: Mapping[str, NamedTable], families: Collection[str]
) -> FoundTable | None:
    """Return the first sheet that seems to hold changeovers between these families.

    A square has the families down a column and along its top. A list has them in two columns,
    beside a column of times and perhaps one of machines.
    """
    known = set(map(folded, families)) - {""}
    for sheet, table in tables.items():
        family_columns = _columns_with(table, known)
        families_on_top = known.intersection(map(folded, table.header.cells))
        if family_columns and len(families_on_top) > 1:
            return FoundTable({"sheet": sheet}, [])
        numbers, words = _other_columns(table, family_columns)
        if len(family_columns) == 2 and numbers:
            # A heading such as "To" or "Next" marks the family after, even if it stands first.
            before, after = sorted(
                family_columns, key=lambda each: _has_word(each, vocabulary.NEXT)
            )
            keys = {"sheet": sheet, "from": before, "to": after, "time": numbers[-1]}
            if not words:
                return FoundTable(keys, [])
            machine = _likeliest(words, vocabulary.MACHINE)
            return FoundTable(keys | {"machine": machine}, _names_under(table, machine))
    return None


def find_routing_in(
    tables: Mapping[str, NamedTable], products: Collection[str]
) -> FoundTable | None:
    """Return the first sheet that has the products in a column, with numbers beside them.

    If each product has one row, or no column has words, each column of numbers is taken for a
    station. Otherwise each row is an operation, with columns for its machine and its time.
    """
    for sheet, table in tables.items():
        product_columns = _columns_with(table, set(map(folded, products)) - {""})
        numbers, words = _other_columns(table, product_columns[:1])
        # A column such as "Step" only numbers the operations, but "Operation time" holds times.
        times = [each for each in numbers if not _has_word(each, vocabulary.STEP - {"operation"})]
        if not (product_columns and times):
            continue
        keys = {"sheet": sheet, "product": product_columns[0]}
        if len(_names_under(table, product_columns[0])) == len(table.rows) or not words:
            return FoundTable(keys, times)
        machine = _likeliest(words, vocabulary.MACHINE)
        setups = [each for each in times if _has_word(each, vocabulary.SETUP)]
        runs = [each for each in times if each not in setups]
        keys |= {"machine": machine, "time": _likeliest(runs or setups, vocabulary.TIME)}
        if runs and setups:
            keys["setup"] = setups[0]
        return FoundTable(keys, _names_under(table, machine))
    return None


def _columns_with(table: NamedTable, names: set[str]) -> list[str]:
    """Return the headings of the columns that have at least half of these folded names."""
    return [
        heading
        for heading in table.header.cells
        if names
        and 2 * len(names.intersection(map(folded, table.cells_under(heading)))) >= len(names)
    ]


def _other_columns(table: NamedTable, used: list[str]) -> tuple[list[str], list[str]]:
    """Return the other headings: first those over numbers, and then those over words."""
    others = [heading for heading in table.header.cells if heading and heading not in used]
    numbers = [heading for heading in others if holds_numbers(table, heading)]
    return numbers, [heading for heading in others if heading not in numbers]


def _names_under(table: NamedTable, heading: str) -> list[str]:
    return list({folded(cell): cell for cell in table.cells_under(heading) if cell}.values())


def _likeliest(headings: list[str], words: Collection[str]) -> str:
    """Return the first heading that has one of the words, or else the first of all."""
    return max(headings, key=lambda heading: _has_word(heading, words))


def _has_word(heading: str, words: Collection[str]) -> bool:
    return any(word in words for word in split_words(heading))
