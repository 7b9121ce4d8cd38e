"""Deciding which machines each changeover table is for."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pfsp_cli.errors import InputError, excerpt, note, some, unknown
from pfsp_cli.formats.cells.rows import is_number
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.machine_titles import (
    explicit_machine_name,
    machines_mentioned_in,
    machines_named_by,
)
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label, any_says

NOT_TIMES = {"cost", "costs", "price", "km", "distance", "distances"}
"""A title with one of these words says that its square table holds no times."""
EXCEPT = re.compile(r"\b(except|excluding|excl|all but)\b", re.I)


def keep_tables_of_setups(tables: list[Changeovers], fields: Sequence[Field]) -> list[Changeovers]:
    """Return those of a file's own square tables that say that they hold changeover times.

    A square table may as well hold distances or costs. Each one that is left out gets a note.
    """
    machines = _machine_names(fields)
    meant = []
    for table in tables:
        says_changeovers = any_says(table.titles, vocabulary.CHANGEOVER_MARKS)
        is_marked = says_changeovers or _machines_mentioned(table, machines)
        if table.stated or (is_marked and not any_says(table.titles, NOT_TIMES)):
            meant.append(table)
        else:
            note(
                f"left out the square table at {table.place}; if it holds changeover times, "
                "title it Changeovers, or pass its file with --setups"
            )
    return meant


def tables_by_machine(
    tables: list[Changeovers], fields: Sequence[Field]
) -> list[Changeovers | None]:
    """Return each machine's table, with None where it has none, or else one table for all.

    Raises:
        InputError: It is unclear which machine a table is for.
    """
    machines = _machine_names(fields)
    unused = _unused_machine_names(fields)
    tables = [part for table in tables for part in _split_by_machine(table, machines + unused)]
    is_lone = len(tables) == 1
    tables = [
        each for each in tables if not _is_for_unused_machine(each, machines, unused, is_lone)
    ]
    for table in tables:
        _refuse_exceptions(table, machines)
    owners = [_find_owners(table, machines, is_lone) for table in tables]
    if len(tables) == 1 and not owners[0]:
        _check_meant_for_all(tables[0], machines)
        return [tables[0]]
    # The titles settle it if no machine is named twice, and all tables or all machines are matched.
    # Otherwise the k-th table is for the k-th machine.
    claims = Counter(machine for named in owners for machine in named)
    are_all_named = all(owners) or len(claims) == len(machines)
    if are_all_named and set(claims.values()) <= {1}:
        table_of = {k: table for table, named in zip(tables, owners, strict=True) for k in named}
        if without := [excerpt(name) for k, name in enumerate(machines) if k not in table_of]:
            note(f"no changeover table names {some(without)}, so there are no setups there")
        return [table_of.get(k) for k in range(len(machines))]
    _check_in_route_order(tables, owners, machines)
    return list(tables)


def _machine_names(fields: Sequence[Field]) -> list[str]:
    """Return the machines' headings in order, with M1, M2, ... for those that have none."""
    machines = with_role(fields, Role.MACHINE)
    return [machine.heading or f"M{k}" for k, machine in enumerate(machines, 1)]


def _unused_machine_names(fields: Sequence[Field]) -> list[str]:
    """Return the headings of the columns that could be machines, but that are left out."""
    labels = [field.label for field in with_role(fields, Role.LEFT_OUT) if not field.is_text]
    return [label.text for label in labels if not label.is_other_data and not label.heads_names]


def _split_by_machine(table: Changeovers, machines: list[str]) -> list[Changeovers]:
    """Return a table for each machine that a further column names, or else the table itself.

    In "Machine,From,white,black" above "Cut,white,0,1", that column is the first.
    """
    if table.machine or not table.header:
        return [table]
    for column in table.spare_columns:
        label = Label(table.header.cell(column))
        names = {row.cell(column) for row in table.rows} - {""}
        are_machines = not label.has_word_in(vocabulary.REMARK) and all(
            not is_number(name) and machines_named_by(name, machines) for name in names
        )
        if not names or not (are_machines or label.means_machine):
            continue
        if len(names) == 1:
            return [replace(table, machine=names.pop())]
        rows_of = defaultdict(list)
        for row in table.rows:
            if not row.cell(column):
                raise InputError(f"{table.place}: {row} names no machine; name one in every row")
            rows_of[row.cell(column)].append(row)
        return [replace(table, rows=rows, machine=name) for name, rows in rows_of.items()]
    return [table]


def _is_for_unused_machine(
    table: Changeovers, machines: list[str], unused: list[str], is_lone: bool
) -> bool:
    """Return whether a table is for a column that --machines leaves out, and note it if so.

    Raises:
        InputError: The table's own column of machines names one that the instance lacks.
    """
    if _find_owners(table, machines, is_lone):
        return False
    if owners := _find_owners(table, unused, is_lone):
        note(
            f"left out the changeovers of {excerpt(unused[min(owners)])}, which is no machine here"
        )
    elif table.machine:
        raise InputError(f"{table.place}: {unknown('machine', table.machine, machines)}")
    return bool(owners)


def _refuse_exceptions(table: Changeovers, machines: list[str]) -> None:
    """Refuse a title such as "All machines except Cut", which names those that it is not for."""
    for title in table.titles:
        if EXCEPT.search(title) and machines_mentioned_in(title, machines):
            raise _unclear_owner_error(table, machines)


def _check_meant_for_all(table: Changeovers, machines: list[str]) -> None:
    """Refuse a lone table whose title names an unknown machine, and note one that mentions one."""
    if len(machines) == 1:
        return
    if mentioned := _machines_mentioned(table, machines):
        name = excerpt(machines[min(mentioned)])
        note(
            f"used the changeover table at {table.place} on all machines; if it is for {name} "
            "alone, make that name its whole title"
        )
        return
    for title in table.titles:
        if name := explicit_machine_name(title):
            raise InputError(f"{table.place}: {unknown('machine', name, machines)}")


def _check_in_route_order(
    tables: list[Changeovers], owners: list[set[int]], machines: list[str]
) -> None:
    """Refuse the tables unless the k-th can be for the k-th machine.

    `owners` has, for each table, the indices of the machines that its titles name.
    """
    if len(tables) != len(machines):
        raise InputError(
            f"there are {len(tables)} changeover tables for {len(machines)} machines, the last at "
            f"{tables[-1].place}; give one for all, or title each with its machine"
        )
    do_titles_contradict_order = any(named and k not in named for k, named in enumerate(owners))
    if do_titles_contradict_order:
        for table, named in zip(tables, owners, strict=True):
            if len(named) != 1 or owners.count(named) > 1:
                raise _unclear_owner_error(table, machines)
    if any(any(table.titles) for table in tables) and not all(owners):
        note("gave the changeover tables to the machines in order; titles would settle it")


def _unclear_owner_error(table: Changeovers, machines: list[str]) -> InputError:
    return InputError(
        f"{table.place}: it is unclear which machine this changeover table is for; "
        f"title each with one of {some(machines)}"
    )


def _find_owners(table: Changeovers, machines: list[str], is_lone: bool) -> set[int]:
    """Return the indices of the machines that a table is for, or none if it does not say.

    Several tables must differ in their machines, so there a mention is enough. A lone table needs
    a title that says nothing else.
    """
    for title in [table.machine] if table.machine else table.titles:
        if named := machines_named_by(title, machines):
            return named
    return set() if is_lone and not table.machine else _machines_mentioned(table, machines)


def _machines_mentioned(table: Changeovers, machines: list[str]) -> set[int]:
    """Return the indices of the machines in the first of a table's titles that has any."""
    for title in [table.machine] if table.machine else table.titles:
        if found := machines_mentioned_in(title, machines):
            return found
    return set()
