"""The groups by which one machine changes over, where those are not the orders' own families.

A kettle may be washed between allergens while a filler is rebuilt between bottles. A table then
gives each family, which is by default a product, its group on that machine.
"""

from collections.abc import Mapping

from pfsp_cli.errors import Fault, excerpt
from pfsp_cli.planning.inputs.changeover_times import Family
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import GroupSource
from pfsp_cli.planning.inputs.named_tables import TableFile, by_name, find_name, folded
from pfsp_cli.planning.inputs.skipped_rows import without_skipped


def read_groups(
    file: TableFile, source: GroupSource, families: Mapping[str, Family], faults: Faults
) -> tuple[dict[str, Family], dict[int, int]]:
    """Return the groups of these families, and the number of each family's group by its own.

    The groups come by their folded names. A family that has no group, or two, adds to `faults`.
    """
    table = file.find([source.name, source.group, *source.skip], source.sheet)
    table = without_skipped(table, source.skip, "changeovers")
    key_of = by_name((family.name, key) for key, family in families.items())
    groups: dict[str, Family] = {}
    group_of: dict[int, int] = {}
    for row in table.rows:
        if (key := find_name(table.text(row, source.name), key_of)) is None:
            continue
        family = families[key]
        with faults.at(table.place, row):
            if not (name := table.cell(row, source.group)):
                continue
            new_group = Family(len(groups), name, table.place, str(row), family.is_ordered)
            group = groups.setdefault(folded(name), new_group)
            groups[folded(name)] = group._replace(is_ordered=group.is_ordered or family.is_ordered)
            if group_of.setdefault(family.number, group.number) != group.number:
                raise Fault(f"{excerpt(family.name)} has a second {source.group}", "keep one")
    for family in families.values():
        if family.number not in group_of:
            cause = f"{excerpt(family.name)} has no {source.group}"
            faults.add(family.place, family.row, Fault(cause, f"add it to {table.place}"))
    return groups, group_of
