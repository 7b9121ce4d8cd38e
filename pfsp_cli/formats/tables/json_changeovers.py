"""Changeover tables in JSON."""

from typing import Any

from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import (
    Sheet,
    rows_of,
)
from pfsp_cli.formats.tables.json_shapes import _all_of, _is_flat, _is_list, _is_matrix


def changeover_sheets(value: Any, names: Any = None, title: str = "") -> list[Sheet]:
    """From a matrix or an object of objects; or from a list or an object of those, by machine.

    Beside a matrix, a list of names heads it, and a name is its title.
    """
    parts = value if isinstance(value, dict) else dict(enumerate(value if _is_list(value) else []))
    if _all_of(dict, value) and {"from", "to"} <= set(labels.words(" ".join(value[0]))):
        header = list(dict.fromkeys(key for record in value for key in record))
        value = [header, *([record.get(key) for key in header] for record in value)]
    elif _is_matrix(value) and _is_list(names) and len(names) == len(value):
        value = [["", *names], *([name, *row] for name, row in zip(names, value, strict=True))]
    elif _all_of(dict, list(parts.values())) and _is_flat([*next(iter(parts.values())).values()]):
        targets = list(dict.fromkeys(name for row in parts.values() for name in row))
        value = [["", *targets], *([name, *map(row.get, targets)] for name, row in parts.items())]
    if _is_matrix(value):
        return [Sheet(rows_of(value), title)]
    if isinstance(value, dict):
        lists = [
            each
            for key, each in value.items()
            if _is_flat(each) and labels.corner(key) != "machines"
        ]
        names = value.get("family_names") or next(iter(lists), names)
        title = next((each for each in value.values() if isinstance(each, str)), title)
        parts = {
            key: each for key, each in value.items() if labels.means(key, labels.SETUP)
        } or value
    return [
        sheet
        for key, part in parts.items()
        for sheet in changeover_sheets(
            part, names, f"{title} {key}".strip() if isinstance(key, str) else title
        )
    ]
