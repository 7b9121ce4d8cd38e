"""The colour of each order's bars, which stays the same from one plan to the next."""

from collections import Counter
from collections.abc import Sequence
from itertools import cycle

from pfsp_cli.display.colours import PALETTE, TINTS, family_colours
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.workload import Workload


def colours_of(workload: Workload) -> list[str]:
    """Return each order's colour: that of its family, or one of its own if there is one family.

    After a previous plan, the old colours are kept. They are kept by order if both plans have the
    same single family and the old orders did not all share one colour, and otherwise by family.
    """
    names = [order.name for order in workload.orders]
    families = [folded(order.family) for order in workload.orders]
    if not (carried := workload.floor.carried):
        return _first_colours(names, families)
    old = carried.plan.orders
    old_names, old_families = [each.order for each in old], [folded(each.family) for each in old]
    # Version 1.2 saved no colours, but they follow from its orders.
    unsaved = _first_colours(old_names, old_families)
    old_colours = [each.colour or colour for each, colour in zip(old, unsaved, strict=True)]
    has_one_family = len({*families, *old_families}) == 1
    had_shared_colour = len(old) > 1 and len(set(old_colours)) == 1
    if has_one_family and not had_shared_colour:
        colour_of = dict(zip(map(folded, old_names), old_colours, strict=True))
        return _kept_colours(list(map(folded, names)), colour_of)
    return _kept_colours(families, dict(zip(old_families, old_colours, strict=True)))


def _kept_colours(keys: list[str], old_colours: dict[str, str]) -> list[str]:
    """Return the colour of each key, which is the name of a family or of an order.

    An old key keeps its colour. A new one such as "red" gets the colour that it names, and any
    other gets the least used.
    """
    colour_of = dict(old_colours)
    uses = Counter(colour_of.values())
    for key in sorted(set(keys) - set(colour_of)):
        colour_of[key] = TINTS.get(key) or min(PALETTE, key=lambda each: uses[each])
        uses[colour_of[key]] += 1
    return [colour_of[key] for key in keys]


def _first_colours(names: Sequence[str], families: Sequence[str]) -> list[str]:
    """Return each order's colour in a first plan: by family, or by order if all share a family."""
    keys = sorted(set(families))
    if len(keys) == 1:
        colour_of = dict(zip(sorted(names), cycle(PALETTE)))
        return [colour_of[name] for name in names]
    colour_of = dict(zip(keys, family_colours(keys), strict=True))
    return [colour_of[family] for family in families]
