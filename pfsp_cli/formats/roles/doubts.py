"""What was taken for times, but by its shape may be something else, in any language."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from pfsp_cli.errors import excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.roles.fields import Field, Role, quoted, with_role
from pfsp_cli.problem import Array, Ints

LARGER, SMALLER = 2, 5
"""How many times above or below all other times a line must be, to be out of scale."""
CHANCE = 8
"""With this many other times the first factor is 1 more, as a few can all be small by chance."""
OUTER = 3
NAMED_IN_A_HINT = 8


def doubt(fields: Sequence[Field], times: Ints, sized: bool) -> None:
    """times: (jobs, machines). A size line accounts for every row and column."""
    machines, names = with_role(fields, Role.MACHINE), with_role(fields, Role.JOB)
    jobs = names[0].cells if names else []
    if not machines[0].stated:
        headings = [each.heading for each in machines]
        doubts = dict(_by_shape(times.T, headings, sized))
        doubts |= dict(_breaking_the_pattern(headings)) | dict(_extending_others(headings))
        for k, why in sorted(doubts.items())[:NAMED_IN_A_HINT]:
            ids = ", or --ids if it names the rows" if k == 0 and not names else ""
            cure = f"pass --machines {_others(fields, machines, doubts)}{ids}"
            note(f"took {machines[k]} for a machine, but {why}; if it is none, {cure}")
    for k, why in (dict(_by_shape(times, jobs, sized)) | dict(_odd_ends(jobs))).items():
        name = excerpt(jobs[k]) if jobs else f"the {'last' if k else 'first'} line of times"
        note(f"took {name} for a job, but {why}; if it is none, delete it")
    if names and not names[0].heading and not machines[0].heading and _end_in_times(jobs):
        note(f"took {excerpt(jobs[0])} for a name; if its number is a time, put it in its own cell")


def _by_shape(lines: Array, names: Sequence[str], sized: bool) -> Iterator[tuple[int, str]]:
    """From each end inward, while the lines look wrong. One named like the rest is right."""
    if sized or min(lines.shape) < 2:
        return
    lines, usual = lines.astype(float), _usual_pattern(names)
    for step in (-1, 1):
        for done, k in enumerate(range(len(lines))[::step][:-1][:OUTER]):
            if names and (labels.member(names[k]) or (usual and labels.pattern(names[k]) == usual)):
                break
            if not (why := _oddness(lines[k], lines[::step][done + 1 :])):
                break
            yield k, why


def _oddness(line: Array, rest: Array) -> str:
    middle = np.sort(line)[(len(line) - 1) // 2]
    if len(rest) > 1 and rest.size > 4 and line.all() and (rest.sum(axis=0) == line).all():
        return "it is the sum of the others"
    if middle > (LARGER + CHANCE / rest.size) * rest.max() > 0:
        return "its numbers are far larger than the others"
    if len(line) > 2 and 0 < SMALLER * line.max() < rest.min():
        return "its numbers are far smaller than the others"
    return ""


def _usual_pattern(names: Sequence[str]) -> tuple[str, ...] | None:
    """That of most of the names, if they are numbered."""
    sample = [*names[:25], *names[25:][-25:]]
    pattern, count = next(iter(Counter(map(labels.pattern, sample)).most_common(1)), (None, 0))
    return pattern if count > 1 and 2 * count > len(sample) else None


def _breaking_the_pattern(headings: Sequence[str]) -> Iterator[tuple[int, str]]:
    if _usual_pattern(headings) or (len(headings) > 2 and labels.series(headings)):
        for k, heading in enumerate(headings):
            if not labels.pattern(heading) and not labels.member(heading):
                yield k, "its heading is unlike the others"


def _odd_ends(names: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Only where all other jobs are numbered, as orders are often named in several ways."""
    if len(names) > 2 and _usual_pattern(names):
        odd = [k for k, name in enumerate(names) if not re.search(r"\d", name)]
        if all(k == 0 or k >= len(names) - len(odd) for k in odd):
            yield from ((k, "its name is unlike the others") for k in odd if names[k])


def _extending_others(headings: Sequence[str]) -> Iterator[tuple[int, str]]:
    """As "Rüsten M1" and "Rüsten M2" do beside "M1" and "M2"."""
    said = [labels.words(heading) for heading in headings]
    known = set(map(tuple, said))
    extras = {
        k: each[end]
        for k, each in enumerate(said)
        for end, rest in ((0, each[1:]), (-1, each[:-1]))
        if rest and tuple(rest) in known and not each[end].isdecimal()
    }
    counts = Counter(extras.values())
    yield from ((k, "its heading extends another") for k in extras if counts[extras[k]] > 1)


def _end_in_times(names: Sequence[str]) -> bool:
    """As "A 4" and "B 3" do, where a space stands for a separator."""
    ends = [re.fullmatch(r"(\D+) \d+", name) for name in names]
    return len({match[1] for match in ends if match}) == len(names) > 1


def _others(fields: Sequence[Field], machines: list[Field], doubts: dict[int, str]) -> str:
    kept = [each for k, each in enumerate(machines) if k not in doubts] or machines[:1]
    names = [each.heading or str(fields.index(each) + 1) for each in kept[:NAMED_IN_A_HINT]]
    return quoted(",".join(names) + ",..." * (len(kept) > len(names)))
