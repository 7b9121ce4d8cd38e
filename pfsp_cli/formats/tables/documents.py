"""JSON as tables: a matrix or records, alone or under any key."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from pfsp_cli.errors import InputError, about, excerpt, note, some
from pfsp_cli.formats import labels, tags
from pfsp_cli.formats.cells.rows import (
    Sheet,
    as_text,
    check_cell_count,
    counts_up,
    is_number,
    is_route,
    rows_of,
)
from pfsp_cli.formats.tables import changeovers
from pfsp_cli.formats.tables.frames import array_rows
from pfsp_cli.formats.tables.sizes import WORDED, as_size
from pfsp_cli.formats.tables.table import Table


def tables(value: Any, key: str = "", headed: bool = False) -> list[Table]:
    if isinstance(value, dict):
        return _from_object(value, key)
    if _all_of(dict, value) and all(any(map(_is_matrix, each.values())) for each in value):
        return [table for each in value for table in _from_object(each, key)]
    if _all_of(dict, value):
        return [_from_records(value, key)]
    if _all_of(list, value) and all(_all_of(dict, each) for each in value):
        return [_from_records([{"operations": each} for each in value], key)]
    if _all_of(list, value) and all(map(_is_matrix, value)):
        if all(map(_are_pairs, value)):
            value = [[{"machine": i, "time": time} for i, time in each] for each in value]
            return tables(value, key)
        return [table for each in value for table in tables(each)]
    return [_from_matrix(value, key, headed)] if _is_matrix(value) else []


def _are_pairs(matrix: list[list[Any]]) -> bool:
    """Of a machine and a time, as OR-Tools has them."""
    machines = [as_text(row[0]) for row in matrix]
    return len(matrix) > 1 and {*map(len, matrix)} == {2} and "0" in machines and is_route(machines)


def _from_matrix(matrix: list[list[Any]], key: str, headed: bool) -> Table:
    rows, by_machine = rows_of(matrix), labels.means(key, labels.MACHINE)
    if len(rows) < len(matrix):
        raise InputError("a row of times is empty; fill it in, or delete it")
    if len(rows) > 1 and not any(map(is_number, rows[0].cells)):
        return Table(rows[1:], rows[0].cells, by_machine=by_machine)
    if not headed:
        _refuse_empty_column(matrix)
    return Table(rows, by_machine=by_machine)


def _refuse_empty_column(lists: Iterable[list[Any]]) -> None:
    """Refuse a place that is null or NaN in every list, which the later steps would not see."""
    for column, values in enumerate(zip_longest(*lists), 1):
        if not any(map(as_text, values)):
            raise InputError(
                f"column {column} has no value in any row; write 0 if the jobs skip that machine, "
                "or delete it"
            )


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


def _from_object(members: dict[str, Any], outer: str) -> list[Table]:
    values = list(members.values())
    if _all_of(dict, values) and all(_is_flat(list(each.values())) for each in values):
        if counts_up(list(values[0])) or any(map(labels.heads_names, members)):
            rows = rows_of([each.get(key) for each in values] for key in values[0])
            return [Table(rows, list(members))] if rows else []  # by column, as pandas writes it
        return [_from_records([{"name": key} | each for key, each in members.items()], outer)]
    keys = [key for key, value in members.items() if _is_nested(value) and not labels.is_other(key)]
    keys = [key for key in keys if labels.means(key, labels.TIME)] or keys
    keys = [key for key in keys if not _lists_machines(key, members[key])] or keys
    if not keys:
        return _from_lists(members, outer)
    if len(keys) > 1:
        raise InputError(
            f"several keys hold a table ({some(keys)}); call that of the times `times`"
        )
    others = {key: value for key, value in members.items() if key != keys[0]}
    found = tables(members[keys[0]], keys[0], headed="columns" in members)
    return [_with_others(table, others) for table in found]


def _lists_machines(key: str, value: Any) -> bool:
    """As in "machines": [{"name": "Saw"}, ...]."""
    are_flat = _all_of(dict, value) and all(_is_flat(list(each.values())) for each in value)
    return are_flat and labels.means(key, labels.MACHINE)


def _from_lists(members: dict[str, Any], outer: str) -> list[Table]:
    """They are columns if one of them names the jobs, and else rows."""
    lists = {key: each for key, each in members.items() if _is_flat(each)}
    empty = [key for key, each in members.items() if each in (None, [])]
    if lists and (empty := [excerpt(key) for key in empty if not labels.is_other(key)]):
        note(f"left out {some(empty)}, for which no times are given")
    _refuse_empty_column(lists.values())
    if any(map(labels.heads_names, lists)) and len({*map(len, lists.values())}) == 1:
        header, rows = list(lists), rows_of(zip(*lists.values(), strict=True))
    else:
        header, rows = [], rows_of([key, *each] for key, each in lists.items())
    return [Table(rows, header, by_machine=labels.means(outer, labels.MACHINE))] if rows else []


def _from_records(records: list[dict[str, Any]], outer: str) -> Table:
    letter = "J" if labels.means(outer, labels.MACHINE) else "M"
    flat = [row for k, record in enumerate(records, 1) for row in _flattened(record, k, letter)]
    header = list(dict.fromkeys(key for record in flat for key in record))
    check_cell_count(len(header) * len(flat))
    if not (rows := rows_of(map(record.get, header) for record in flat)):
        raise InputError("the records are empty; give each job's times")
    return Table(rows, header)


def _flattened(record: dict[str, Any], number: int, letter: str) -> list[dict[str, Any]]:
    """A record's times as columns; or its operations as rows of a long table."""
    inner = [key for key, value in record.items() if _is_list(value) or isinstance(value, dict)]
    keys = [key for key in inner if not labels.is_other(key)]
    if len(keys) > 1:
        raise InputError(f"a record has several lists ({some(keys)}); keep only that of its times")
    own = {
        key: "..." if key in inner else value for key, value in record.items() if key not in keys
    }
    times = record[keys[0]] if keys else {}
    if _all_of(dict, times):
        kind = "job" if letter == "M" else "machine"
        own = {kind if labels.heads_names(key) else key: value for key, value in own.items()}
        own.setdefault(kind, number)
        return [own | operation for operation in times]
    if _is_list(times):
        times = {f"{letter}{k}": time for k, time in enumerate(times, 1)}
    if twice := sorted(own.keys() & times.keys()):
        raise InputError(f"the key {excerpt(twice[0])} stands twice in record {number}; keep one")
    return [own | times]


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
                setups = changeovers.given(changeover_sheets(value, members.get("family_names")))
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
        if len(side) in (0, len(rows)) and (len(top) in (0, width) or tags.declare(top)):
            header = list(top) or [f"{letter}{k + 1}" for k in range(width)]
            if side:
                pairs = zip(side, rows, strict=True)
                rows = [row._replace(cells=[name, *row.cells]) for name, row in pairs]
            return Table(rows, ["name", *header] if side else header, by_machine=letter == "J")
    raise InputError(f"the lists of names do not fit the {len(rows)} rows of {width} times")


def _is_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value)


def _all_of(kind: type, values: Any) -> bool:
    return _is_list(values) and all(isinstance(each, kind) for each in values)


def _is_flat(values: Any) -> bool:
    return _is_list(values) and not any(isinstance(each, list | dict) for each in values)


def _is_matrix(value: Any) -> bool:
    return _is_list(value) and all(map(_is_flat, value))


def _is_nested(value: Any) -> bool:
    inner = list(value.values()) if isinstance(value, dict) else value
    return _is_list(inner) and not _is_flat(inner)
