"""The changeovers of all machines, for the families that each of them meets.

A machine meets the families of the orders that can run on it, and the one that it ran last. Its
table is between groups of those, and each is a group of its own unless the line file has `by`. A
folded name is one without regard to letter case and spacing.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import Fault, InputError
from pfsp_cli.planning.inputs.changeover_times import (
    Family,
    find_changeovers,
    read_changeovers,
    rows_of_machine,
)
from pfsp_cli.planning.inputs.family_groups import read_groups
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.floor import LastFamily
from pfsp_cli.planning.inputs.line_file import LineFile, TableSource
from pfsp_cli.planning.inputs.named_tables import NamedTable, TableFile, folded
from pfsp_cli.planning.inputs.order_rows import OrderRow
from pfsp_cli.problem.limits import MAX_SETUPS


@dataclass(frozen=True)
class LineSetups:
    """The families of a plan, and the times to change between them.

    Attributes:
        names: The name of each family as it is first spelled, by its folded name.
        of_machine: The table of each machine that has one. Equal machines share theirs.
    """

    names: dict[str, str]
    of_machine: dict[int, Ints]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The row and the column of each folded family."""
        return {key: number for number, key in enumerate(self.names)}


def read_setups(
    line: LineFile,
    open_file: Callable[[TableSource], TableFile],
    orders: list[OrderRow],
    place: str,
    last: Mapping[int, LastFamily],
    faults: Faults,
) -> LineSetups:
    """Return the changeovers between the families that are ordered or have run last.

    Args:
        line: The line file.
        open_file: A function that returns the file of a table in the line file.
        orders: The orders.
        place: The orders' file, as messages name it.
        last: The family that each machine ran last, where that is known.
        faults: Each bad cell and each missing changeover adds to these.
    """
    names: dict[str, str] = {}
    for name in [*(order.family for order in orders), *(family.name for family in last.values())]:
        names.setdefault(folded(name), name)
    setups = LineSetups(names, {})
    stations = line.stations
    table_of_key: dict[str, NamedTable] = {}
    shared: dict[object, Ints] = {}
    # A key under `changeovers` names a machine, or a step and thus all its machines.
    key_of_machine = stations.spread((key, key) for key in line.changeovers)
    for machine, key in key_of_machine.items():
        source = line.changeovers[key]
        users = [order for order in orders if order.route and any(order.route[machine])]
        if not (families := _families_of(users, setups.numbers, place, faults)):
            continue
        if machine in last:
            name, flag = last[machine]
            ran_last = Family(
                setups.numbers[folded(name)],
                name,
                flag,
                stations.machines[machine],
                is_ordered=False,
            )
            families.setdefault(folded(name), ran_last)
        groups = families
        if source.by:
            groups, group_of = read_groups(open_file(source.by), source.by, families, faults)
            wanted = [group.name for group in groups.values()]
            table_of_key[key] = find_changeovers(open_file(source), source, wanted)
        elif key not in table_of_key:
            table_of_key[key] = find_changeovers(open_file(source), source, names.values())
        table = table_of_key[key]
        if source.machine:
            table = rows_of_machine(
                table, source, stations.machines[machine], stations.step_names[machine]
            )
        # Machines that read the same rows for the same families share one array.
        needed = frozenset((family.number, family.is_ordered) for family in families.values())
        content = key, needed, machine if source.machine else None
        if content not in shared:
            _check_size(len(names), len(shared) + 1, place)
            seconds = read_changeovers(table, source, line, groups, len(names), faults)
            if source.by:  # A family that never comes to this machine may take any group's times.
                rows = [group_of.get(number, 0) for number in range(len(names))]
                seconds = seconds[np.ix_(rows, rows)]
            shared[content] = seconds
        setups.of_machine[machine] = shared[content]
    return setups


def _check_size(families: int, tables: int, place: str) -> None:
    if families**2 * tables > MAX_SETUPS:
        raise InputError(
            f"{place}: families x families x machines is over the limit of {MAX_SETUPS:,}; group "
            "the products into fewer families, or plan fewer orders"
        )


def _families_of(
    orders: list[OrderRow], number_of: Mapping[str, int], place: str, faults: Faults
) -> dict[str, Family]:
    """Return these orders' families by their folded names, each with its first row."""
    families: dict[str, Family] = {}
    for order in orders:
        if not (key := folded(order.family)):
            faults.add(place, order.row, Fault("the order has no family", "fill it in"))
        elif key not in families:
            families[key] = Family(number_of[key], order.family, place, str(order.row))
    return families
