"""JSON as tables: a matrix or records, alone or under any key."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from pfsp_cli.errors import InputError, excerpt, note, some
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import (
    as_text,
    check_cell_count,
    counts_up,
    is_number,
    is_route,
    rows_of,
)
from pfsp_cli.formats.tables.json_extras import _with_others
from pfsp_cli.formats.tables.json_shapes import _all_of, _is_flat, _is_list, _is_matrix, _is_nested
from pfsp_cli.formats.tables.table import Table


def find_json_tables(value: Any, key: str = "", headed: bool = False) -> list[Table]:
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
            return find_json_tables(value, key)
        return [table for each in value for table in find_json_tables(each)]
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
    found = find_json_tables(members[keys[0]], keys[0], headed="columns" in members)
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
