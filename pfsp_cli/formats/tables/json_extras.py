"""Reading what stands beside the times in a JSON object: sizes, names, changeovers and lists."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pfsp_cli.errors import InputError, about
from pfsp_cli.formats import tags
from pfsp_cli.formats.cells.typed import as_text, rows_of
from pfsp_cli.formats.tables.changeover_finder import require_changeovers
from pfsp_cli.formats.tables.frames import array_rows
from pfsp_cli.formats.tables.json_changeovers import changeover_sheets
from pfsp_cli.formats.tables.json_shapes import is_flat, is_matrix
from pfsp_cli.formats.tables.size_lines import WORDED_COUNT, size_at
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label


def add_extras(table: Table, members: dict[str, Any]) -> Table:
    """Return a table of times together with the other members of its JSON object.

    Those give its size, its names and its changeovers. Any other list becomes a section.

    Raises:
        InputError: The names do not fit the times, or the setups hold no changeover table.
    """
    counts = rows_of([key, value] for key, value in members.items() if isinstance(value, int))
    size_rows = [row for row in counts if WORDED_COUNT.fullmatch(row.text)]
    job_names = []
    machine_names = []
    sections = list(table.sections)
    changeovers = table.changeovers
    for key, value in members.items():
        label = Label(key)
        if not isinstance(value, list | dict):
            # A lone number such as "setup": 3 becomes a section, so that it gets a note.
            if isinstance(value, int | float) and (label.flag or label.mentions_setups):
                sections.append(_as_section(key, [[value]]))
        elif key == "family_names" or not value:
            continue
        elif label.has_only_words_in(vocabulary.SETUP):
            with about(key):
                sheets = changeover_sheets(value, members.get("family_names"))
                changeovers = require_changeovers(sheets)
        elif is_flat(value) and not table.header and (key == "columns" or label.heads_names):
            # A list such as "machines": ["Cut", "Sew"] or "jobs": ["A", "B"] gives names.
            if key == "columns" or label.whose_names == "machines":
                machine_names = list(map(as_text, value))
            else:
                job_names = list(map(as_text, value))
        else:
            sections.append(_as_section(key, value if is_matrix(value) else [value]))
    size = size_at(size_rows, 0) if size_rows else table.size
    if job_names or machine_names:
        table = _add_names(table, job_names, machine_names)
    titles = [row.text for row in counts]
    return replace(table, titles=titles, size=size, sections=sections, changeovers=changeovers)


def _as_section(key: str, lists: Any) -> Table:
    """Return lists of values as a section. Anything else becomes "...", to be named as left out."""
    are_plain = all(is_flat(values) and any(map(as_text, values)) for values in lists)
    return Table(array_rows(lists if are_plain else [["..."]]), titles=[key])


def _add_names(table: Table, jobs: Sequence[str], machines: Sequence[str]) -> Table:
    """Return a table with the names of jobs and machines along the edges that they fit."""
    rows = table.rows
    width = len(rows[0].cells)
    for by_machine in False, True:
        row_names, headings = (machines, jobs) if by_machine else (jobs, machines)
        do_headings_fit = len(headings) in (0, width) or tags.has_tags(headings)
        if len(row_names) not in (0, len(rows)) or not do_headings_fit:
            continue
        letter = "J" if by_machine else "M"
        header = list(headings) or [f"{letter}{k}" for k in range(1, width + 1)]
        if row_names:
            named = zip(row_names, rows, strict=True)
            rows = [row._replace(cells=[name, *row.cells]) for name, row in named]
            header = ["name", *header]
        return Table(rows, header, by_machine=by_machine)
    raise InputError(f"the lists of names do not fit the {len(rows)} rows of {width} times")
