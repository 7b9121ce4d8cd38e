"""Headings that state their role, as in "Cut [machine]". `pfsp show --out` writes them."""

import re
from collections.abc import Sequence

from pfsp_cli.formats import labels
from pfsp_cli.problem.job_columns import JOB_COLUMNS

TAGS = ["job", "machine", "quantity", "family", "setups", *(each.flag for each in JOB_COLUMNS)]
TAGGED = re.compile(rf"(?:(.*) )?\[({'|'.join(TAGS)})\]", re.S)


def has_tags(header: Sequence[str]) -> bool:
    return any(cell.endswith("[machine]") for cell in header)


def tagged(name: str, role: str) -> str:
    return f"{guarded(name)} [{role}]".lstrip()


def split(heading: str) -> tuple[str, str | None]:
    """The name and the role."""
    match = TAGGED.fullmatch(heading)
    return (unguarded(match[1] or ""), match[2]) if match else (heading, None)


def guarded(name: str) -> str:
    """With an apostrophe before what could pass for a formula, a comment or a total."""
    return (
        f"'{name}"
        if re.match(r"\W", name) or labels.is_other(name) or labels.counts_machines(name)
        else name
    )


def unguarded(cell: str) -> str:
    return cell.removeprefix("'")
