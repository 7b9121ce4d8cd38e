"""A sequence as people type it: job numbers from 1, or job names."""

import csv
from collections import Counter, defaultdict

from pfsp_cli.errors import InputError, excerpt, nearest, note
from pfsp_cli.problem import Instance


def parse_sequence(text: str, instance: Instance) -> tuple[int, ...]:
    """Job indices. Jobs that share a name are taken in the order of the file."""
    text = " ".join(text.splitlines()).strip()
    names = instance.job_names
    separator = next((mark for mark in ",;" if mark in text), " ")
    cells = (
        [text]
        if text in names
        else next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    )
    tokens = [cell.strip() for cell in cells if cell.strip()]
    numbers = tuple(map(str, range(1, instance.jobs + 1)))
    if Counter(tokens) == Counter(numbers):
        if names != numbers and Counter(names) == Counter(numbers):
            note(
                "took the sequence for row numbers, not for the jobs' names, which are numbers too"
            )
        return tuple(int(token) - 1 for token in tokens)
    others = set(tokens) - set(numbers)
    by_name = not others.isdisjoint(names) or not all(map(str.isdecimal, others))
    return _indices(tokens, names if by_name else numbers)


def _indices(tokens: list[str], labels: tuple[str, ...]) -> tuple[int, ...]:
    cure = f"list each of the {len(labels)} jobs once, by number from 1 or by name"
    left: dict[str, list[int]] = defaultdict(list)
    for job in reversed(range(len(labels))):
        left[labels[job]].append(job)
    sequence = []
    for token in tokens:
        if token not in left:
            match = None if token.isdecimal() else nearest(token, left)
            hint = f"did you mean {excerpt(match)}?" if match else cure
            raise InputError(f"the sequence has {excerpt(token)}, which is no job; {hint}")
        if not left[token]:
            raise InputError(f"the sequence has job {excerpt(token)} too often; {cure}")
        sequence.append(left[token].pop())
    if absent := [label for label, jobs in left.items() if jobs]:
        raise InputError(f"the sequence lacks job {excerpt(absent[-1])}; {cure}")
    return tuple(sequence)
