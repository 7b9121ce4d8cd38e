"""The words and colours of a Gantt chart: its title, and what tells its jobs apart."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgba_array

from pfsp_cli.arrays import Array
from pfsp_cli.display.colours import family_colours
from pfsp_cli.display.figures import shorten
from pfsp_cli.display.wording import format_amount
from pfsp_cli.export.records import size
from pfsp_cli.problem import Instance, Schedule

CHARACTER_INCHES = 0.068
"""A character of a label is about this wide."""
LEGEND_SWATCH_INCHES = 0.55
"""An entry of the legend needs this width for its colour and spacing, beside that of its text."""
MOST_COLOURED_JOBS = 20
"""Up to this many jobs, each has a colour of its own. More colours could not be told apart."""


def chart_title(schedule: Schedule) -> str:
    """Return a chart's title: the instance, its size, the shop, the value and the method."""
    problem = schedule.problem
    facts = [size(schedule.instance)]
    if not problem.shop.has_buffers:
        facts.append(problem.shop.name)
    if problem.data.release is not None:
        facts.append("with releases")
    facts.append(f"{problem.objective.name} {format_amount(schedule.value)}")
    title = f"{shorten(schedule.instance.name)}: {', '.join(facts)}"
    if schedule.heuristic:
        title += f" by {schedule.heuristic}"
    if schedule.optimal:
        title += " (optimal)"
    return title


def has_shared_families(instance: Instance) -> bool:
    """Return whether there are several families, of which one has several jobs."""
    return instance.families is not None and 1 < len(set(instance.families)) < instance.jobs


def job_colours(instance: Instance) -> Array:
    """Return each job's RGBA colour, by job index, which is that of its family if it shares one.

    No colour depends on the sequence, so two schedules of an instance can be compared.
    """
    if has_shared_families(instance):
        colour_of = _family_colours(instance)
        return to_rgba_array([colour_of[family] for family in np.asarray(instance.families)])
    pairs = colormaps["tab20"](np.arange(20))  # It has ten hues, each strong and then pale.
    strong = pairs[0::2]
    pale = pairs[1::2]
    palette = np.concatenate([pale, (strong + pale) / 2])  # Black labels are legible on these.
    return np.resize(palette, (instance.jobs, 4))  # With more jobs, the colours repeat.


def _family_colours(instance: Instance) -> dict[int, str]:
    present = np.unique(np.asarray(instance.families)).tolist()
    names = [instance.family_names[family] for family in present]
    return dict(zip(present, family_colours(names), strict=True))


def colour_legend(instance: Instance) -> list[tuple[str, Any]]:
    """Return the name and the colour of each family or job, or nothing if the colours repeat."""
    if has_shared_families(instance):
        colours = _family_colours(instance)
        entries = [(shorten(instance.family_names[k]), each) for k, each in colours.items()]
        return entries if len(set(colours.values())) == len(colours) else []
    if instance.jobs > MOST_COLOURED_JOBS:
        return []
    return list(zip(map(shorten, instance.job_names), job_colours(instance), strict=True))


def legend_columns(entries: list[str], inches: float) -> int:
    """Return how many columns of these entries fit in a legend of that width, and at least 1."""
    widths = [LEGEND_SWATCH_INCHES + CHARACTER_INCHES * len(entry) for entry in entries]
    return max(1, len(entries) if sum(widths) <= inches else int(inches / max(widths)))
