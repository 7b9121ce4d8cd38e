"""What stands beside the times in JSON."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pfsp_cli.errors import InputError, about
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import (
    as_text,
    rows_of,
)
from pfsp_cli.formats.tables.changeover_finder import require_changeovers
from pfsp_cli.formats.tables.frames import array_rows
from pfsp_cli.formats.tables.json_changeovers import changeover_sheets
from pfsp_cli.formats.tables.json_shapes import _is_flat, _is_matrix
from pfsp_cli.formats.tables.size_lines import WORDED, as_size
from pfsp_cli.formats.tables.table import Table


def _with_others(table: Table, members: dict[str, Any]) -> Table:
    """What stands beside the times: sizes, names, changeovers, and lists such as due dates."""
    counts = rows_of([key, each] for key, each in members.items() if isinstance(each, int))
    sizes = [row for row in counts if WORDED.fullmatch(row.text)]
    names, sections, setups = {}, [], table.changeovers
    for key, value in members.items():
        if not isinstance(value, list | dict):
            is_fact = isinstance(value, int | float) and (
                labels.flag_for(key) or labels.says([key], labels.SETUP)
            )
            sections += [_section(key, [[value]])] if is_fact else []
        elif key == "family_names" or not value:
            continue
        elif labels.means(key, labels.SETUP):
            with about(key):
                setups = require_changeovers(changeover_sheets(value, members.get("family_names")))
        elif _is_flat(value) and not table.header and (key == "columns" or labels.heads_names(key)):
            of_machines = key == "columns" or labels.corner(key) == "machines"
            names["machines" if of_machines else "jobs"] = list(map(as_text, value))
        else:
            sections.append(_section(key, value if _is_matrix(value) else [value]))
    return replace(
        _named(table, **names) if names else table,
        titles=[row.text for row in counts],
        size=as_size(sizes, 0) if sizes else table.size,
        sections=[*table.sections, *sections],
        changeovers=setups,
    )


def _section(key: str, lists: Any) -> Table:
    """What is no list of values is there only to be named as left out."""
    plain = all(_is_flat(each) and any(map(as_text, each)) for each in lists)
    return Table(array_rows(lists if plain else [["..."]]), titles=[key])


def _named(table: Table, jobs: Sequence[str] = (), machines: Sequence[str] = ()) -> Table:
    """With the names along the edges that they fit."""
    rows, width = table.rows, len(table.rows[0].cells)
    for side, top, letter in (jobs, machines, "M"), (machines, jobs, "J"):
        if len(side) in (0, len(rows)) and (len(top) in (0, width) or tags.has_tags(top)):
            header = list(top) or [f"{letter}{k + 1}" for k in range(width)]
            if side:
                pairs = zip(side, rows, strict=True)
                rows = [row._replace(cells=[name, *row.cells]) for name, row in pairs]
            return Table(rows, ["name", *header] if side else header, by_machine=letter == "J")
    raise InputError(f"the lists of names do not fit the {len(rows)} rows of {width} times")
