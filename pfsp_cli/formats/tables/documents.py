"""Finding the tables in a JSON document: a matrix or records, alone or under any key."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from pfsp_cli.errors import InputError, excerpt, note, some
from pfsp_cli.formats.cells.rows import check_cell_count, counts_up, is_number, is_route
from pfsp_cli.formats.cells.typed import as_text, rows_of
from pfsp_cli.formats.numbers import MEANING_OF_0
from pfsp_cli.formats.tables.json_extras import add_extras
from pfsp_cli.formats.tables.json_shapes import (
    is_flat,
    is_flat_records,
    is_list,
    is_list_of,
    is_matrix,
    is_nested,
)
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label


def find_json_tables(value: Any, key: str = "", has_headings: bool = False) -> list[Table]:
    """Return a table for each instance in a JSON value, or none if it holds no times.

    Args:
        value: The document, or a part of it.
        key: The key under which the value stands. "machines" suggests a row for each machine.
        has_headings: Whether a list beside the value names its columns.

    Raises:
        InputError: It is unclear where the times are, or a whole row or column is empty.
    """
    by_machine = Label(key).means_machine
    if isinstance(value, dict):
        return _tables_in_object(value, by_machine)
    if is_list_of(dict, value):
        if all(any(map(is_matrix, item.values())) for item in value):
            # In [{"times": [[4, 2], [3, 6]]}, ...], each object is an instance.
            return [table for item in value for table in _tables_in_object(item, by_machine)]
        return [_records_table(value, by_machine)]  # This is like [{"job": "A", "Cut": 4}, ...].
    if is_list(value) and all(is_list_of(dict, item) for item in value):
        # In [[{"machine": "Cut", "time": 4}, ...], ...], each inner list is a job.
        return [_records_table([{"operations": item} for item in value], by_machine)]
    if is_list(value) and all(map(is_matrix, value)):
        if all(map(_are_machine_time_pairs, value)):
            # In [[[0, 4], [1, 2]], ...], each matrix is a job, as pairs of machine and time.
            jobs = [[{"machine": machine, "time": time} for machine, time in job] for job in value]
            return find_json_tables(jobs, key)
        # In [[[4, 2], [3, 6]], ...], each matrix is an instance.
        return [table for matrix in value for table in find_json_tables(matrix)]
    return [_matrix_table(value, by_machine, has_headings)] if is_matrix(value) else []


def _are_machine_time_pairs(matrix: list[list[Any]]) -> bool:
    """Return whether each row is a machine's number from 0 and a time, as in OR-Tools."""
    if len(matrix) < 2 or any(len(row) != 2 for row in matrix):
        return False
    machines = [as_text(row[0]) for row in matrix]
    return "0" in machines and is_route(machines)


def _matrix_table(matrix: list[list[Any]], by_machine: bool, has_headings: bool) -> Table:
    """Return a list of lists as a table. A first list without numbers is its header.

    An empty row is refused. So is an empty column, unless a heading here or beside it names it.
    """
    rows = rows_of(matrix)
    if len(rows) < len(matrix):
        raise InputError("a row of times is empty; fill it in, or delete it")
    if len(rows) > 1 and not any(map(is_number, rows[0].cells)):
        return Table(rows[1:], rows[0].cells, by_machine=by_machine)
    if not has_headings:
        _refuse_empty_column(matrix)
    return Table(rows, by_machine=by_machine)


def _refuse_empty_column(lists: Iterable[list[Any]]) -> None:
    """Refuse a column that is null or NaN in every one of the lists, which are rows."""
    for column, values in enumerate(zip_longest(*lists), 1):
        if not any(map(as_text, values)):
            raise InputError(
                f"column {column} has no value in any row; delete it, or {MEANING_OF_0}"
            )


def _tables_in_object(members: dict[str, Any], by_machine: bool) -> list[Table]:
    """Return the tables of an object that is a table itself, or that holds one under a key."""
    values = list(members.values())
    if is_flat_records(values):
        row_keys = list(values[0])
        if counts_up(row_keys) or any(Label(key).heads_names for key in members):
            # In {"Job": {"0": "A"}, "Cut": {"0": 4}}, as pandas writes it, each member is a column.
            rows = rows_of([column.get(key) for column in values] for key in row_keys)
            return [Table(rows, list(members))] if rows else []
        # In {"A": {"Cut": 4, "Sew": 2}, ...}, each member is a row.
        records = [{"name": key} | record for key, record in members.items()]
        return [_records_table(records, by_machine)]
    times_key = _find_key_of_times(members)
    if times_key is None:  # The object is like {"A": [4, 2], "B": [3, 6]}.
        return _tables_of_lists(members, by_machine)
    # In {"times": [[4, 2], [3, 6]], "due": [9, 8]}, the other members add to the times.
    extras = {key: value for key, value in members.items() if key != times_key}
    tables = find_json_tables(members[times_key], times_key, has_headings="columns" in members)
    return [add_extras(table, extras) for table in tables]


def _find_key_of_times(members: dict[str, Any]) -> str | None:
    """Return the key whose nested value holds the times, or None. Refuse several such keys."""
    nested = [Label(key) for key, value in members.items() if is_nested(value)]
    keys = [key for key in nested if not key.is_other_data]
    keys = [key for key in keys if key.has_only_words_in(vocabulary.TIME)] or keys
    # A member such as "machines": [{"name": "Saw"}, ...] may only describe the machines.
    machine_lists = {
        key for key in keys if key.means_machine and is_flat_records(members[key.text])
    }
    keys = [key for key in keys if key not in machine_lists] or keys
    if len(keys) > 1:
        listed = some([key.text for key in keys])
        raise InputError(
            f"several keys hold a table ({listed}); rename the one with the times to `times`"
        )
    return keys[0].text if keys else None


def _tables_of_lists(members: dict[str, Any], by_machine: bool) -> list[Table]:
    """Return the table that an object's flat lists make up, or none if it has no such list.

    Equally long lists are columns if one of them names the jobs. Otherwise they are rows. An empty
    member gets a note, and a position that is empty in every list is refused.
    """
    lists = {key: value for key, value in members.items() if is_flat(value)}
    empty = [key for key, value in members.items() if value in (None, [])]
    missing = [excerpt(key) for key in empty if not Label(key).is_other_data]
    if lists and missing:
        note(f"left out {some(missing)}, for which no times are given")
    _refuse_empty_column(lists.values())
    lengths = {len(values) for values in lists.values()}
    if len(lengths) == 1 and any(Label(key).heads_names for key in lists):
        header = list(lists)
        rows = rows_of(zip(*lists.values(), strict=True))
    else:
        header = []
        rows = rows_of([key, *values] for key, values in lists.items())
    return [Table(rows, header, by_machine=by_machine)] if rows else []


def _records_table(records: list[dict[str, Any]], by_machine: bool) -> Table:
    """Return a list of objects as a table with a column for each key, or raise InputError."""
    flat_records = []
    for number, record in enumerate(records, 1):
        flat_records += _flatten(record, number, by_machine)
    header = list(dict.fromkeys(key for record in flat_records for key in record))
    check_cell_count(len(header) * len(flat_records))
    rows = rows_of(map(record.get, header) for record in flat_records)
    if not rows:
        raise InputError("the records are empty; give each job's times")
    return Table(rows, header)


def _flatten(record: dict[str, Any], number: int, by_machine: bool) -> list[dict[str, Any]]:
    """Return a record as one with a key for each of its times, or as one for each operation.

    Any other nested value, such as a list of tags, becomes "...".

    Args:
        record: The object of one job, or of one machine.
        number: The record's position from 1, which names it if nothing else does.
        by_machine: Whether the record is that of a machine.

    Raises:
        InputError: The record has several lists of times, or a key twice.
    """
    nested = [key for key, value in record.items() if is_list(value) or isinstance(value, dict)]
    time_keys = [key for key in nested if not Label(key).is_other_data]
    if len(time_keys) > 1:
        raise InputError(
            f"a record has several lists ({some(time_keys)}); keep only the one with its times"
        )
    plain = record | dict.fromkeys(nested, "...")
    if not time_keys:
        return [plain]
    del plain[time_keys[0]]
    times = record[time_keys[0]]
    if is_list_of(dict, times):  # The list is like [{"machine": "Cut", "time": 4}, ...].
        owner = "machine" if by_machine else "job"
        plain = {owner if Label(key).heads_names else key: value for key, value in plain.items()}
        plain.setdefault(owner, number)
        return [plain | operation for operation in times]
    if is_list(times):  # A job's list [4, 2] becomes {"M1": 4, "M2": 2}.
        letter = "J" if by_machine else "M"
        times = {f"{letter}{k}": time for k, time in enumerate(times, 1)}
    if repeated := sorted(plain.keys() & times.keys()):
        raise InputError(
            f"the key {excerpt(repeated[0])} stands twice in record {number}; keep one"
        )
    return [plain | times]
