"""Finding machines' names in titles."""

from collections import defaultdict

from pfsp_cli.formats import labels
from pfsp_cli.formats.tables.changeovers import MARKS

BESIDE_A_NAME = (
    MARKS
    | labels.TIME
    | labels.MACHINE
    | {"to", "on", "for", "and", "at", "in", "of", "the", "table", "matrix", "minute", "hour"}
)
"""A title that names machines may have these words too, and no others."""


SUFFIXES = labels.TIME | labels.MACHINE | {"line"}
"""A title may leave these words out of a machine's name, as "Paint" does for "Paint time"."""


def _machine_called_for(title: str) -> str:
    """Return the name in a title such as "Machine: Weld" or "Changeovers M2", or else ""."""
    before, colon, after = title.partition(":")
    if colon and labels.means(before, labels.MACHINE, BESIDE_A_NAME):
        is_for_all = set(labels.words(after)) <= BESIDE_A_NAME | {"all", "any", "every", "each"}
        return "" if is_for_all else after.strip()
    ignored = BESIDE_A_NAME - labels.MACHINE
    rest = " ".join(word for word in title.split() if not set(labels.words(word)) <= ignored)
    return rest if labels.member(rest) == "machines" else ""


def _named_by(title: str, machines: list[str]) -> set[int]:
    """Return the indices of the machines in a title that says nothing else of substance."""
    found, other_words = _find_machines(title, machines)
    return found if other_words <= BESIDE_A_NAME else set()


def _find_machines(title: str, machines: list[str]) -> tuple[set[int], set[str]]:
    """Return the indices of the machines whose names occur in a title, and its other words.

    Longer names are matched first, so that "Saw 2" does not name "Saw" too.
    """
    rest = f" {' '.join(labels.words(title.replace('(', ' ')))} "
    found: set[int] = set()
    phrases = _phrases(machines)
    for phrase in sorted(phrases, key=len, reverse=True):
        if f" {phrase} " in rest:
            found |= phrases[phrase]
            rest = rest.replace(f" {phrase} ", " ")
    return found, set(rest.split())


def _phrases(machines: list[str]) -> dict[str, set[int]]:
    """Return the phrases by which a title can name machines, each with those machines' indices."""
    full = defaultdict(set)
    short = defaultdict(set)
    for k, name in enumerate(machines):
        words = labels.words(name)
        if words:
            full[" ".join(words)].add(k)
        core = [word for word in words if word not in SUFFIXES]
        if any(len(word) > 1 and word.isalpha() for word in core):
            short[" ".join(core)].add(k)
    unambiguous = {phrase: found for phrase, found in short.items() if len(found) == 1}
    return unambiguous | full
