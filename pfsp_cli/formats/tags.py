"""Tags, by which a heading states its role, as in "Cut [machine]".

`pfsp show --out` writes them, so that its file is read again without flags or guesses.
"""

import re
from collections.abc import Sequence

from pfsp_cli.formats.words.labels import Label
from pfsp_cli.problem.job_columns import JOB_COLUMNS

TAGS = ["job", "machine", "quantity", "family", "setups", *(each.flag for each in JOB_COLUMNS)]
TAGGED = re.compile(rf"(?:(.*) )?\[({'|'.join(TAGS)})\]", re.S)


def has_tags(header: Sequence[str]) -> bool:
    """Return whether a header tags any column as a machine."""
    return any(heading.endswith("[machine]") for heading in header)


def tagged(name: str, role: str) -> str:
    """Return the heading that gives a name and its role, such as "Cut [machine]"."""
    return f"{guarded(name)} [{role}]".lstrip()


def split(heading: str) -> tuple[str, str | None]:
    """Return the name and the role in a tagged heading, or else the heading and None."""
    match = TAGGED.fullmatch(heading)
    if not match:
        return heading, None
    return unguarded(match[1] or ""), match[2]


def guarded(name: str) -> str:
    """Return a name with an apostrophe before it if it could pass for a formula or a total.

    A name that starts like a comment gets one too. `unguarded` takes it off again.
    """
    label = Label(name)
    could_be_left_out = label.is_other_data or label.counts_machines or label.ambiguous_statistic
    return f"'{name}" if could_be_left_out or re.match(r"\W", name) else name


def unguarded(cell: str) -> str:
    """Return a name without the apostrophe that `guarded` may have put before it."""
    return cell.removeprefix("'")
