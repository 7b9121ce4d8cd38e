"""What was taken for times, but by its shape may be something else, in any language."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import excerpt, note, some
from pfsp_cli.formats import labels
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.guesses import quoted
from pfsp_cli.formats.roles.outliers import _is_a_total

Doubts: TypeAlias = Iterator[tuple[int, str]]
"""Each line's index, and what is odd about it."""

LARGER, SMALLER = 2, 5
"""How many times above or below the other times a line must be, to be out of scale."""
CHANCE = 8
"""With this many other times the first factor is 1 more, as a few can all be small by chance."""
OUTER = 3
"""How many lines from each end may be strays."""
MOST_NAMED = 12


def doubt(fields: Sequence[Field], times: Ints, sized: bool) -> None:
    """times: (jobs, machines). A size line accounts for every row and column."""
    machines, names = with_role(fields, Role.MACHINE), with_role(fields, Role.JOB)
    jobs = names[0].cells if names else []
    if not machines[0].stated:
        _doubt_machines(fields, times, sized)
        _doubt_route(machines, sized)
    by_shape = {} if sized else dict(_by_shape(times, jobs))
    by_word = {} if machines[0].stated else dict(_outer_names_with_known_words(jobs))
    for k, why in (by_word | dict(_odd_last_name(jobs)) | by_shape).items():
        name = excerpt(jobs[k]) if jobs else f"the {'last' if k else 'first'} line of times"
        note(f"took {name} for a job, but {why}; if it is none, delete it")
    if names and not names[0].heading and not machines[0].heading and _end_in_times(jobs):
        note(f"took {excerpt(jobs[0])} for a name; if its number is a time, put it in its own cell")


def _doubt_machines(fields: Sequence[Field], times: Ints, sized: bool) -> None:
    machines, names = with_role(fields, Role.MACHINE), with_role(fields, Role.JOB)
    headings = [each.heading for each in machines]
    doubts = {} if sized else dict(_by_shape(times.T, headings))
    doubts |= dict(_unlike_the_others(headings)) | dict(_extending_others(headings))
    doubts = dict(_with_known_words(headings)) | dict(_before_names(machines, names)) | doubts
    kept = [each for k, each in enumerate(machines) if k not in doubts]
    # Where some columns are no machines and their headings did not tell, more may hide among them.
    unknown = list(filter(_is_unknown, with_role(fields, Role.LEFT_OUT)))
    has_known_names = names and labels.heads_names(names[0].heading)
    is_foreign = (doubts or unknown) and not has_known_names
    is_foreign = is_foreign or not all(each.is_plain_text for each in unknown)
    unsure = [
        each for each in kept if is_foreign and each.heading and not labels.pattern(each.heading)
    ]
    cure = (
        "name the machines with --machines"
        if unsure or not kept
        else f"pass --machines {_as_flag(kept, fields)}"
    )
    for k, why in sorted(doubts.items())[:MOST_NAMED]:
        ids = ", or pass --ids if it names the rows" if k == 0 and not names else ""
        note(f"took {machines[k]} for a machine, but {why}; if it is none, {cure}{ids}")
    if len(unsure) > 1:
        listed = some([excerpt(each.heading) for each in kept], MOST_NAMED)
        note(f"took {listed} for machines; if one is a quantity, a date or the like, {cure}")


def _doubt_route(machines: Sequence[Field], sized: bool) -> None:
    """Note a single machine, and numbered machines that are out of order, as M1, M10, M2 are."""
    first = machines[0]
    if len(machines) == 1 and not sized and not labels.member(first.heading):
        note(
            f"found only one machine, in {first}; if that is right, name it with --machines, and "
            "if not, give each job a row with a time for each machine"
        )
    series = defaultdict(list)
    for machine in machines:
        if pattern := labels.pattern(machine.heading):
            series[pattern].append(machine.heading)
    for headings in series.values():
        numbers = [
            [int(word) for word in labels.words(each) if word.isdecimal()] for each in headings
        ]
        if numbers != sorted(numbers):
            note(
                f"took the machines as they stand, although {some(headings)} are out of order by "
                "their numbers; --machines gives the route"
            )


def _with_known_words(headings: Sequence[str]) -> Doubts:
    for k, heading in enumerate(headings):
        if word := labels.known_word_in(heading):
            yield k, f"its heading has the word {word!r}"


def _outer_names_with_known_words(names: Sequence[str]) -> Doubts:
    """Doubt a first or last job that is named like a job's data, as "qty_boxes" is."""
    for k in sorted({0, len(names) - 1}) if names else ():
        if labels.heads_job_data(names[k]) and not labels.is_other(names[k]):
            yield k, f"its name has the word {labels.known_word_in(names[k])!r}"


def _before_names(machines: Sequence[Field], names: Sequence[Field]) -> Doubts:
    """Doubt the columns before the jobs' names, where more times follow the names."""
    if names and names[0].columns[0] < machines[-1].columns[0]:
        for k, machine in enumerate(machines):
            if machine.columns[0] < names[0].columns[0] and not labels.member(machine.heading):
                yield k, "it stands before the names"


def _is_unknown(field: Field) -> bool:
    heading = field.heading
    return bool(heading and field.reason) and not (
        labels.is_other(heading) or labels.heads_names(heading)
    )


def _by_shape(lines: Array, names: Sequence[str]) -> Doubts:
    """A total among the outer lines, and from each end inward those that are out of scale."""
    if min(lines.shape) < 2:
        return
    lines, usual = lines.astype(float), _usual(names, labels.pattern)

    def is_one_of_a_series(k: int) -> bool:
        return bool(
            names and (labels.member(names[k]) or (usual and labels.pattern(names[k]) == usual))
        )

    for order in range(len(lines))[::-1], range(len(lines)):
        for done, k in enumerate(order[:-1][:OUTER]):
            rest = lines[order[done + 1 :]]
            # The far end may be a stray too, and would hide this one.
            why = _out_of_scale(lines[k], rest[:-1] if len(rest) > 2 else rest)
            if is_one_of_a_series(k) or not why:
                break
            yield k, why
    for k in range(len(lines))[2:][-OUTER:]:
        if not is_one_of_a_series(k) and _is_a_total(lines[k], lines[:k]):
            yield k, "it is the sum of others"


def _out_of_scale(line: Array, rest: Array) -> str:
    middle = np.sort(line)[(len(line) - 1) // 2]
    if middle > (LARGER + CHANCE / rest.size) * rest.max() > 0:
        return "its numbers are far larger than the others"
    is_below_all = len(line) > 2 and len(rest) > 1 and 0 < line.max() < rest.min()
    if is_below_all and SMALLER * line.max() < np.median(rest):
        return "its numbers are far smaller than the others"
    return ""


def _usual(names: Sequence[str], trait: Callable[[str], Hashable]) -> Hashable:
    """That of most of the names."""
    sample = [*names[:25], *names[25:][-25:]]
    usual, count = next(iter(Counter(map(trait, sample)).most_common(1)), (None, 0))
    return usual if count > 1 and 2 * count > len(sample) else None


def _unit(heading: str) -> str | None:
    """Whatever ends it in brackets or behind a comma."""
    match = re.search(r"[(\[\uff08,]\s*(\w+)\W*$", heading[-50:])
    return match and match[1].casefold()


def _unlike_the_others(headings: Sequence[str]) -> Doubts:
    numbered = _usual(headings, labels.pattern) or (len(headings) > 2 and labels.series(headings))
    unit = _usual(headings, _unit)
    for k, heading in enumerate(headings):
        lacks_number = numbered and not labels.pattern(heading)
        if (lacks_number or (unit and _unit(heading) != unit)) and not labels.member(heading):
            yield k, "its heading is unlike the others"


def _odd_last_name(names: Sequence[str]) -> Doubts:
    """Only below jobs that are all numbered, as orders are often named in several ways."""
    numbered = [bool(re.search(r"\d", name)) for name in names]
    count = sum(numbered)
    if count > 2 and all(numbered[:count]):
        yield from (
            (k, "its name is unlike the others")
            for k in range(count, len(names))[:OUTER]
            if names[k]
        )


def _extending_others(headings: Sequence[str]) -> Doubts:
    """As "Rüsten M1" and "Rüsten M2" do beside "M1" and "M2"."""
    said = [labels.words(heading) for heading in headings]
    known = {
        tuple(each) for each, heading in zip(said, headings, strict=True) if labels.pattern(heading)
    }
    for k, each in enumerate(said):
        if tuple(each[1:]) in known or (tuple(each[:-1]) in known and not each[-1].isdecimal()):
            yield k, "its heading extends another"


def _end_in_times(names: Sequence[str]) -> bool:
    """As "A 4" and "B 3" do, where a space stands for a separator."""
    ends = [re.fullmatch(r"(\D+) \d+", name) for name in names]
    return len({match[1] for match in ends if match}) == len(names) > 1


def _as_flag(machines: list[Field], fields: Sequence[Field]) -> str:
    names = [
        each.heading if each.heading and "," not in each.heading else str(fields.index(each) + 1)
        for each in machines[:MOST_NAMED]
    ]
    return quoted(",".join(names) + ",..." * (len(machines) > len(names)))
