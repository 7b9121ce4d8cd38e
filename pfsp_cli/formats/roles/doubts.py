"""Noting what was taken for a machine or a job, but may be something else.

Most of these doubts come from shape and not from words, so they work in any language.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from operator import attrgetter
from typing import TypeAlias

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import excerpt, note, some
from pfsp_cli.formats.flags import quote_for_shell
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.roles.outliers import OUTER_LINES, find_outliers
from pfsp_cli.formats.words.labels import Label, common_series

Doubts: TypeAlias = dict[int, str]
"""This maps the index of each doubted machine or job to what is odd about it."""

MOST_NAMED = 12
"""At most this many machines are doubted, or listed in one note."""
SAMPLE_AT_EACH_END = 25
"""This many labels from each end show what is usual among them."""
LONGEST_UNIT = 50
"""A heading's unit is looked for in this many of its last characters."""


def note_doubts(fields: Sequence[Field], times: Ints, has_size: bool) -> None:
    """Give a note for each machine and each job that may be something else.

    Args:
        fields: All fields of a table, with their roles.
        times: The processing times, jobs by machines.
        has_size: Whether the file states its size, which accounts for every row and column.
    """
    machines = with_role(fields, Role.MACHINE)
    if not machines[0].stated:
        _note_doubtful_machines(fields, times, has_size)
        if len(machines) == 1 and not has_size and not machines[0].label.series:
            note(
                f"found only one machine, in {machines[0]}; if that is right, name it with "
                "--machines, and if not, give each job a row with a time for each machine, "
                "or use `pfsp plan` for orders with a routing"
            )
        _note_machines_out_of_order(machines)
    _note_doubtful_jobs(fields, times, has_size)


def _note_doubtful_machines(fields: Sequence[Field], times: Ints, has_size: bool) -> None:
    """Note each machine that is odd by its heading, its place or its numbers."""
    machines = with_role(fields, Role.MACHINE)
    names = with_role(fields, Role.JOB)
    labels = [machine.label for machine in machines]
    # Where a machine is doubted twice, the later reason is the one that is given.
    doubts = _doubt_data_words(labels) | _doubt_columns_before_names(machines, names)
    if not has_size:
        doubts |= _doubt_numbers(times.T, labels)
    doubts |= _doubt_unlike_headings(labels) | _doubt_extended_headings(labels)
    trusted = [machine for k, machine in enumerate(machines) if k not in doubts]
    # Where other data may pass for machines, only a number in a heading vouches for one.
    unsure = []
    if _may_hide_strays(fields, has_doubts=bool(doubts)):
        unsure = [machine for machine in trusted if machine.heading and not machine.label.numbering]
    if unsure or not trusted:
        cure = "name the machines with --machines"
    else:
        cure = f"pass --machines {_as_argument(trusted, fields)}"
    for k, oddity in sorted(doubts.items())[:MOST_NAMED]:
        or_ids = ", or pass --ids if it names the rows" if k == 0 and not names else ""
        note(f"took {machines[k]} for a machine, but {oddity}; if it is none, {cure}{or_ids}")
    if len(unsure) > 1:
        listed = some([excerpt(machine.heading) for machine in trusted], MOST_NAMED)
        note(f"took {listed} for machines; if one is a quantity, a date or the like, {cure}")


def _may_hide_strays(fields: Sequence[Field], has_doubts: bool) -> bool:
    """Return whether more columns, such as a quantity, may have been mistaken for machines.

    That is likely if data other than words was left out under an unknown heading. If the names lack
    a known heading such as "Job", the file may be in another language. Then any unknown heading
    that was left out is enough, and so is any doubt about a machine.
    """
    unknown = [
        field
        for field in with_role(fields, Role.LEFT_OUT)
        if field.heading and field.reason
        if not field.label.is_other_data and not field.label.heads_names
    ]
    if not all(field.is_plain_text for field in unknown):
        return True
    names = with_role(fields, Role.JOB)
    is_language_known = bool(names) and names[0].label.heads_names
    return (has_doubts or bool(unknown)) and not is_language_known


def _as_argument(machines: list[Field], fields: Sequence[Field]) -> str:
    """Return the argument of --machines that names these machines, by heading or by number."""
    names = []
    for machine in machines[:MOST_NAMED]:
        is_usable = machine.heading and "," not in machine.heading
        names.append(machine.heading if is_usable else str(fields.index(machine) + 1))
    if len(machines) > MOST_NAMED:
        names.append("...")
    return quote_for_shell(",".join(names))


def _note_machines_out_of_order(machines: Sequence[Field]) -> None:
    """Note numbered machines that are out of order, as M1, M10, M2 are."""
    by_numbering = defaultdict(list)
    for machine in machines:
        if machine.label.numbering:
            by_numbering[machine.label.numbering].append(machine.label)
    for labels in by_numbering.values():
        numbers = [[int(word) for word in label.words if word.isdecimal()] for label in labels]
        if numbers != sorted(numbers):
            note(
                f"took the machines as they stand, although {some([each.text for each in labels])} "
                "are out of order by their numbers; --machines gives the route"
            )


def _note_doubtful_jobs(fields: Sequence[Field], times: Ints, has_size: bool) -> None:
    """Note each of the first and the last few jobs that is odd by its name or its numbers."""
    machine = with_role(fields, Role.MACHINE)[0]
    name_fields = with_role(fields, Role.JOB)
    names = name_fields[0].cells if name_fields else []
    labels = [Label(name) for name in names]
    doubts = {} if machine.stated else _doubt_outer_names_like_data(labels)
    doubts |= _doubt_unnumbered_last_names(names)
    if not has_size:
        doubts |= _doubt_numbers(times, labels)
    for k, oddity in doubts.items():
        line = {0: "the first line", len(times) - 1: "the last line"}.get(k, f"line {k + 1}")
        job = excerpt(names[k]) if names else f"{line} of times"
        note(f"took {job} for a job, but {oddity}; if it is none, delete it")
    has_no_headings = name_fields and not name_fields[0].heading and not machine.heading
    if has_no_headings and _seem_to_end_in_times(names):
        note(
            f"took {excerpt(names[0])} for a name; if its number is a time, put it in its own cell"
        )


def _doubt_numbers(lines: Ints, labels: Sequence[Label]) -> Doubts:
    """Doubt the outer rows of `lines` that are out of scale or totals, unless named in a series."""
    usual = _usual_trait(labels, attrgetter("numbering"))

    def is_in_series(k: int) -> bool:
        return bool(labels and (labels[k].series or (usual and labels[k].numbering == usual)))

    return find_outliers(lines, is_trusted=is_in_series)


def _doubt_data_words(labels: Sequence[Label]) -> Doubts:
    """Doubt the machines whose headings have a word such as "weight" or "price"."""
    return {
        k: f"its heading has the word {label.data_word!r}"
        for k, label in enumerate(labels)
        if label.data_word
    }


def _doubt_columns_before_names(machines: Sequence[Field], names: Sequence[Field]) -> Doubts:
    """Doubt the machines before the jobs' names, where more machines follow the names."""
    if not names or names[0].first_column >= machines[-1].first_column:
        return {}
    return {
        k: "it stands before the names"
        for k, machine in enumerate(machines)
        if machine.first_column < names[0].first_column and not machine.label.series
    }


def _doubt_unlike_headings(labels: Sequence[Label]) -> Doubts:
    """Doubt the machines whose headings lack the number or the unit that most others have."""
    is_series = len(labels) > 2 and common_series(labels)
    are_numbered = is_series or _usual_trait(labels, attrgetter("numbering"))
    usual_unit = _usual_trait(labels, _any_unit)
    doubts = {}
    for k, label in enumerate(labels):
        lacks_number = are_numbered and not label.numbering
        lacks_unit = usual_unit and _any_unit(label) != usual_unit
        if (lacks_number or lacks_unit) and not label.series:
            doubts[k] = "its heading is unlike the others"
    return doubts


def _doubt_extended_headings(labels: Sequence[Label]) -> Doubts:
    """Doubt the headings that add a word to a numbered one, as "Rüsten M1" does beside "M1"."""
    numbered = {label.words for label in labels if label.numbering}
    doubts = {}
    for k, words in enumerate(label.words for label in labels):
        if words[1:] in numbered or (words[:-1] in numbered and not words[-1].isdecimal()):
            doubts[k] = "its heading extends another"
    return doubts


def _doubt_outer_names_like_data(labels: Sequence[Label]) -> Doubts:
    """Doubt a first or last job that is named like a job's data, as "qty_boxes" is."""
    ends = [0, len(labels) - 1] if labels else []
    return {
        k: f"its name has the word {labels[k].data_word!r}"
        for k in ends
        if labels[k].heads_job_data and not labels[k].is_other_data
    }


def _doubt_unnumbered_last_names(names: Sequence[str]) -> Doubts:
    """Doubt the last jobs if their names have no digit, and all of three or more above them do."""
    has_digit = [bool(re.search(r"\d", name)) for name in names]
    count = sum(has_digit)
    if count < 3 or not all(has_digit[:count]):
        return {}
    last = range(count, len(names))[:OUTER_LINES]
    return {k: "its name is unlike the others" for k in last if names[k]}


def _seem_to_end_in_times(names: Sequence[str]) -> bool:
    """Return whether names are like "A 4" and "B 3", where a space may stand for a separator."""
    matches = [re.fullmatch(r"(\D+) \d+", name) for name in names]
    return len({match[1] for match in matches if match}) == len(names) > 1


def _usual_trait(labels: Sequence[Label], trait: Callable[[Label], Hashable]) -> Hashable:
    """Return the value of `trait` that most labels, and at least two, share, or else None."""
    sample = [*labels[:SAMPLE_AT_EACH_END], *labels[SAMPLE_AT_EACH_END:][-SAMPLE_AT_EACH_END:]]
    for value, count in Counter(map(trait, sample)).items():
        if count > 1 and 2 * count > len(sample):
            return value
    return None


def _any_unit(label: Label) -> str | None:
    """Return the word that ends a heading in brackets or behind a comma, or None."""
    match = re.search(r"[(\[\uff08,]\s*(\w+)\W*$", label.text[-LONGEST_UNIT:])
    return match[1].casefold() if match else None
