"""Laying out the changeovers of a JSON document as sheets, to be read like those of any file."""

from typing import Any

from pfsp_cli.formats.cells.rows import Sheet
from pfsp_cli.formats.cells.typed import rows_of
from pfsp_cli.formats.tables.json_shapes import is_flat, is_list, is_list_of, is_matrix
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label


def changeover_sheets(value: Any, names: Any = None, title: str = "") -> list[Sheet]:
    """Return a sheet for each changeover table in a JSON value.

    A table is a matrix, an object of objects, or a list of records with "from" and "to". The value
    is one table, or a list or an object that holds one for each machine.

    Args:
        value: The document, or a part of it.
        names: The families' names for a matrix, if a list beside it gives them.
        title: The keys and the text that lead to the value, which may name its machine.
    """
    grid = _as_grid(value, names)
    if is_matrix(grid):
        return [Sheet(rows_of(grid), title)]
    if is_list(value):
        return [sheet for item in value for sheet in changeover_sheets(item, names, title)]
    if not isinstance(value, dict):
        return []
    names = _family_names_in(value) or names
    title = next((text for text in value.values() if isinstance(text, str)), title)
    setup_keys = [key for key in value if Label(key).has_only_words_in(vocabulary.SETUP)]
    sheets = []
    for key in setup_keys or value:
        sheets += changeover_sheets(value[key], names, f"{title} {key}".strip())
    return sheets


def _as_grid(value: Any, names: Any) -> Any:
    """Return one table as a list of rows, with its header. Any other value is returned as it is."""
    if is_list_of(dict, value) and {"from", "to"} <= set(Label(" ".join(value[0])).words):
        # The value is like [{"from": "white", "to": "black", "time": 4}, ...].
        header = list(dict.fromkeys(key for record in value for key in record))
        return [header, *([record.get(key) for key in header] for record in value)]
    if is_matrix(value) and is_list(names) and len(names) == len(value):
        return [["", *names], *([name, *row] for name, row in zip(names, value, strict=True))]
    if not isinstance(value, list | dict):
        return value
    row_of = value if isinstance(value, dict) else dict(enumerate(value))
    rows = list(row_of.values())
    if is_list_of(dict, rows) and is_flat(list(rows[0].values())):
        # The value is like {"white": {"white": 0, "black": 4}, ...}, or is a list of such rows.
        targets = list(dict.fromkeys(name for row in rows for name in row))
        return [["", *targets], *([name, *map(row.get, targets)] for name, row in row_of.items())]
    return value


def _family_names_in(members: dict[str, Any]) -> Any:
    """Return an object's "family_names", or else its first flat list that names no machines."""
    if members.get("family_names"):
        return members["family_names"]
    for key, value in members.items():
        if is_flat(value) and Label(key).whose_names != "machines":
            return value
    return None
