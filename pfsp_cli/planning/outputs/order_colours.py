"""The colour of each order's bars, which stays the same from one plan to the next."""

from collections import Counter
from collections.abc import Sequence
from itertools import cycle

from pfsp_cli.display.colours import PALETTE, TINTS, family_colours
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.workload import Workload


def colours_of(workload: Workload) -> list[str]:
    """Return each order's colour: that of its family, or one of its own if there is one family."""
    names = [order.name for order in workload.orders]
    families = [folded(order.family) for order in workload.orders]
    if not (carried := workload.floor.carried):
        return _first_colours(names, families)
    old = carried.plan.orders
    old_names, old_families = [each.order for each in old], [folded(each.family) for each in old]
    unsaved = _first_colours(old_names, old_families)
    old_colours = [each.colour or colour for each, colour in zip(old, unsaved, strict=True)]
    # One family's orders had colours of their own if they had several.
    is_by_order = len(set(families + old_families)) == 1 and (
        len(old) == 1 or len(set(old_colours)) > 1
    )
    keys, old_keys = (
        (list(map(folded, names)), list(map(folded, old_names)))
        if is_by_order
        else (families, old_families)
    )
    colour_of = dict(zip(old_keys, old_colours, strict=True))
    uses = Counter(colour_of.values())
    for key in sorted(set(keys) - set(colour_of)):
        is_tinted = not is_by_order and key in TINTS
        colour_of[key] = TINTS[key] if is_tinted else min(PALETTE, key=lambda each: uses[each])
        uses[colour_of[key]] += 1
    return [colour_of[key] for key in keys]


def _first_colours(names: Sequence[str], families: Sequence[str]) -> list[str]:
    keys = sorted(set(families))
    if len(keys) == 1:
        colour_of = dict(zip(sorted(names), cycle(PALETTE)))
        return [colour_of[name] for name in names]
    colour_of = dict(zip(keys, family_colours(keys), strict=True))
    return [colour_of[family] for family in families]
