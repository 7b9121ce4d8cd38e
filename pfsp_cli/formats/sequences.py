"""Reading a sequence as people type it: job numbers from 1, or job names."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Container

from pfsp_cli.errors import InputError, excerpt, nearest, note
from pfsp_cli.problem import Instance
from pfsp_cli.problem.limits import MAX_JOBS

RANGE = re.compile(r"(\d{1,9}) ?(?:-|\u2013|\.\.) ?(\d{1,9})")
JOINTS = r"\s*(?:[-=]*>|\u2192|\u21d2)\s*", r"\s+[-\u2013]\s+", r"\s+", r"[-\u2013]"
"""Arrows, spaces and hyphens may join jobs. Those least likely to be part of a name come first."""


def parse_sequence(text: str, instance: Instance) -> tuple[int, ...]:
    """Return the job indices, from 0, that a text such as "3,1,2", "1-20" or "A-C-B" lists.

    Jobs that share a name are taken in the order of the file.

    Raises:
        InputError: The text does not list each job once.
    """
    names = instance.job_names
    numbers = tuple(map(str, range(1, instance.jobs + 1)))
    tokens = _split_into_jobs(text, {*names, *numbers})
    if Counter(tokens) == Counter(numbers):
        if names != numbers and Counter(names) == Counter(numbers):
            note(
                "took the sequence for row numbers, not for the jobs' names, which are numbers too"
            )
        return tuple(int(token) - 1 for token in tokens)
    # A token such as "B", or 101 where a job has that name, shows that the text lists names.
    # Otherwise it is a faulty list of numbers, and looking them up finds the fault.
    not_positions = set(tokens) - set(numbers)
    is_by_name = not_positions & set(names) or not all(map(str.isdecimal, not_positions))
    labels = names if is_by_name else numbers
    sequence = _look_up_jobs(tokens, labels)
    if absent := sorted(set(range(instance.jobs)) - set(sequence)):
        raise InputError(f"the sequence lacks job {excerpt(labels[absent[-1]])}; {_cure(labels)}")
    return sequence


def parse_partial_sequence(text: str, instance: Instance) -> tuple[int, ...]:
    """Return the job indices of a text that lists some of the jobs, each once.

    Numbers that are all names of jobs are taken for names, as the working shows those.
    """
    numbers = tuple(map(str, range(1, instance.jobs + 1)))
    tokens = _split_into_jobs(text, {*instance.job_names, *numbers})
    if not tokens:
        raise InputError("the sequence is empty; list some jobs, by number from 1 or by name")
    is_by_number = set(tokens) <= set(numbers) and not set(tokens) <= set(instance.job_names)
    return _look_up_jobs(tokens, numbers if is_by_number else instance.job_names)


def _split_into_jobs(text: str, known: Container[str]) -> list[str]:
    """Split the text into one token for each job. What names no job is left for the error."""
    text = " ".join(text.splitlines()).strip()
    if text in known:
        return [text]
    separator = next((mark for mark in ",;" if mark in text), " ")
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip() for cell in cells if cell.strip()]
    tokens = [token for cell in cells for token in _jobs_in(cell, known) or [cell]]
    if all(token in known for token in tokens):
        return tokens
    return _jobs_in(text, known) or tokens  # In "Red door > Lid", a space is part of a name.


def _jobs_in(text: str, known: Container[str]) -> list[str]:
    """Return the jobs in a name, a range or a chain such as "A > C", or none if one is unknown."""
    if text in known:
        return [text]
    if ends := RANGE.fullmatch(text):
        first, last = map(int, ends.groups())
        step = 1 if first <= last else -1
        jobs = [str(job) for job in range(first, last + step, step)[: MAX_JOBS + 1]]
        if all(job in known for job in jobs):
            return jobs
    for joint in JOINTS:
        if len(parts := re.split(joint, text)) > 1:
            found = [_jobs_in(part, known) for part in parts]
            if all(found):
                return [job for jobs in found for job in jobs]
    return []


def _look_up_jobs(tokens: list[str], names: tuple[str, ...]) -> tuple[int, ...]:
    """Return the job that each token names, and refuse a token that names none or is repeated.

    Jobs may share a name. With the names A, B, A, the tokens B, A, A give the jobs 1, 0, 2.
    """
    cure = _cure(names)
    unlisted_jobs_of: dict[str, list[int]] = defaultdict(list)
    for job in reversed(range(len(names))):  # In this order, `pop` gives a name's first job.
        unlisted_jobs_of[names[job]].append(job)
    sequence = []
    for token in tokens:
        if token not in unlisted_jobs_of:
            match = None if token.isdecimal() else nearest(token, unlisted_jobs_of)
            hint = f"did you mean {excerpt(match)}?" if match else cure
            raise InputError(f"the sequence has {excerpt(token)}, which is no job; {hint}")
        if not unlisted_jobs_of[token]:
            raise InputError(f"the sequence has job {excerpt(token)} too often; {cure}")
        sequence.append(unlisted_jobs_of[token].pop())
    return tuple(sequence)


def _cure(names: tuple[str, ...]) -> str:
    return f"list each of the {len(names)} jobs once, by number from 1 or by name"
