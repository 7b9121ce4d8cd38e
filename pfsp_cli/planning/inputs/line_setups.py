"""The changeovers of all machines, joined into the setups of one instance.

Each machine may have run another family last. So the setups get one more family, which stands for
the start of the plan. On each machine, its row is that of the family which ran last there.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pfsp_cli.errors import Fault, InputError, choose, note
from pfsp_cli.planning.inputs.changeover_times import Family, read_changeovers
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import Line, TableSource
from pfsp_cli.planning.inputs.named_tables import TableFile, folded
from pfsp_cli.planning.inputs.order_rows import Order
from pfsp_cli.problem.limits import MAX_SETUPS


def setup_fields(
    line: Line,
    open_file: Callable[[TableSource], TableFile],
    orders: list[Order],
    place: str,
    last: Mapping[str, str],
    faults: Faults,
) -> dict[str, Any]:
    """Return the fields of `Instance` that hold the changeovers, or none if the line has none.

    Args:
        line: The line file.
        open_file: A function that returns the file of a table in the line file.
        orders: The orders.
        place: The orders' file, as messages name it.
        last: The family that each machine ran last, where that is known.
        faults: Each bad cell and each missing changeover adds to these.
    """
    if not line.changeovers:
        if last:
            note("--last changes nothing, as the line file has no changeovers")
        return {}
    names: dict[str, str] = {}
    for name in [*(order.family for order in orders), *last.values()]:
        names.setdefault(folded(name), name)
    number_of = {key: number for number, key in enumerate(names)}
    count = len(names) + bool(last)
    if max(len(orders), count) * count * len(line.machines) > MAX_SETUPS:
        raise InputError(
            f"{place}: orders x families x machines is over the limit of {MAX_SETUPS:,}; group "
            "the products into fewer families, or plan fewer orders"
        )
    setups = np.zeros((len(line.machines), count, count), np.int64)
    for key, source in line.changeovers.items():
        machine = choose("machine", key, line.machines)
        i = line.machines.index(machine)
        users = [order for order in orders if order.seconds and order.seconds[i]]
        if not (families := _families_of(users, number_of, place, faults)):
            continue
        if name := last.get(machine, ""):
            ran_last = Family(number_of[folded(name)], name, "--last", machine, is_ordered=False)
            families.setdefault(folded(name), ran_last)
        setups[i] = read_changeovers(open_file(source), key, line, families, count, faults)
        if last:
            setups[i, -1] = setups[i, number_of[folded(name)]] if name else 0
    return {
        "setups": setups,
        "families": [number_of[folded(order.family)] for order in orders],
        "family_names": (*names.values(), "the start")[:count],
        "last_family": count - 1 if last else None,
    }


def _families_of(
    orders: list[Order], number_of: Mapping[str, int], place: str, faults: Faults
) -> dict[str, Family]:
    families: dict[str, Family] = {}
    for order in orders:
        if key := folded(order.family):
            families.setdefault(key, Family(number_of[key], order.family, place, str(order.row)))
        else:
            faults.add(place, order.row, Fault("the order has no family", "fill it in"))
    return families
