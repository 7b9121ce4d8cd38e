"""The words and colours of a Gantt chart: its title, and what tells its jobs apart."""

import numpy as np
from matplotlib import colormaps

from pfsp_cli.arrays import Array
from pfsp_cli.display.figures import shorten
from pfsp_cli.display.wording import format_amount
from pfsp_cli.export.records import size
from pfsp_cli.problem import Schedule

CHARACTER_INCHES = 0.068
"""A character of a label is about this wide."""
LEGEND_SWATCH_INCHES = 0.55
"""An entry of the legend needs this width for its colour and spacing, beside that of its text."""
MOST_COLOURED_JOBS = 20
"""Up to this many jobs, each has a colour of its own. More colours could not be told apart."""
MOST_LEGEND_JOBS = 60
"""The legend lists at most this many jobs. A longer one would crowd out the chart."""
LONGEST_UNTAGGED_NAME = 4
"""Names of up to this many characters are as short as a tag such as #123, and so need none."""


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


def job_colours(jobs: int) -> Array:
    """Return an RGBA colour for each position of a sequence. With many jobs, the colours repeat."""
    pairs = colormaps["tab20"](np.arange(20))  # It has ten hues, each strong and then pale.
    strong = pairs[0::2]
    pale = pairs[1::2]
    palette = np.concatenate([pale, (strong + pale) / 2]) if jobs <= MOST_COLOURED_JOBS else pale
    return np.resize(palette, (jobs, 4))


def job_tags(schedule: Schedule) -> list[str]:
    """Return a tag such as "#7" for each position, to label the bars too small for a name.

    The list is empty if the colours tell the jobs apart, or if the names are as short as tags.
    """
    instance = schedule.instance
    has_long_names = max(map(len, instance.job_names)) > LONGEST_UNTAGGED_NAME
    if instance.jobs > MOST_COLOURED_JOBS and has_long_names:
        return [f"#{job + 1}" for job in schedule.sequence]
    return []


def job_legend_entries(schedule: Schedule) -> list[str]:
    """Return the legend's text for the job at each position, or nothing if that would not help.

    A legend helps if each job has its own colour, or if it explains a moderate number of tags.
    """
    instance = schedule.instance
    names = [shorten(instance.job_names[job]) for job in schedule.sequence]
    if instance.families is not None and len(set(instance.families)) < instance.jobs:
        families = [instance.family_names[instance.families[job]] for job in schedule.sequence]
        names = [f"{name} ({shorten(each)})" for name, each in zip(names, families, strict=True)]
    if instance.jobs <= MOST_COLOURED_JOBS:
        return names
    tags = job_tags(schedule)
    if not tags or instance.jobs > MOST_LEGEND_JOBS:
        return []
    return [f"{tag} {name}" for tag, name in zip(tags, names, strict=True)]


def legend_columns(entries: list[str], inches: float) -> int:
    """Return how many columns of these entries fit in a legend of that width, and at least 1."""
    longest = max(map(len, entries), default=0)
    return max(1, int(inches / (LEGEND_SWATCH_INCHES + CHARACTER_INCHES * longest)))
