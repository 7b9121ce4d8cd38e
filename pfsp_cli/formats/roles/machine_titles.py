"""Finding the names of machines in the title of a changeover table."""

from collections import defaultdict

from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.spelling import split_all_words, split_words
from pfsp_cli.formats.words.vocabulary import CHANGEOVER_MARKS, MACHINE, TIME

LINKS = {"to", "on", "for", "and", "at", "in", "of", "the", "table", "matrix", "minute", "hour"}
BESIDE_A_NAME = CHANGEOVER_MARKS | TIME | MACHINE | LINKS
"""A title that names machines may have these words too, and no others."""
OMITTABLE = TIME | MACHINE | {"line"}
"""A title may leave these words out of a machine's name, as "Paint" does for "Paint time"."""
ALL = {"all", "any", "every", "each"}


def machines_named_by(title: str, machines: list[str]) -> set[int]:
    """Return the indices of the machines in a title, or none if it says more of substance.

    "Setups for Paint" names the machine Paint, but "Exported from the paint shop" does not.
    """
    found, other_words = _match_names(title, machines)
    return found if other_words <= BESIDE_A_NAME else set()


def machines_mentioned_in(title: str, machines: list[str]) -> set[int]:
    """Return the indices of the machines whose names occur in a title, whatever else it says."""
    found, _ = _match_names(title, machines)
    return found


def explicit_machine_name(title: str) -> str:
    """Return the machine's name in a title like "Machine: Weld" or "Changeovers M2", or else ""."""
    before, colon, after = title.partition(":")
    if colon and Label(before).has_only_words_in(MACHINE, BESIDE_A_NAME):
        is_for_all = set(split_words(after)) <= BESIDE_A_NAME | ALL
        return "" if is_for_all else after.strip()
    ignored = BESIDE_A_NAME - MACHINE
    rest = " ".join(part for part in title.split() if not set(split_words(part)) <= ignored)
    return rest if Label(rest).series == "machines" else ""


def _match_names(title: str, machines: list[str]) -> tuple[set[int], set[str]]:
    """Return the indices of the machines whose names occur in a title, and its other words.

    Longer names are matched first, so that "Saw 2" does not name "Saw" too.
    """
    rest = f" {' '.join(split_all_words(title))} "
    found: set[int] = set()
    machines_of = _machines_by_phrase(machines)
    for phrase in sorted(machines_of, key=len, reverse=True):
        if f" {phrase} " in rest:
            found |= machines_of[phrase]
            rest = rest.replace(f" {phrase} ", " ")
    return found, set(rest.split())


def _machines_by_phrase(machines: list[str]) -> dict[str, set[int]]:
    """Return the phrases by which a title can name machines, each with those machines' indices.

    "Paint line" goes by "paint line", and also by "paint" unless that fits another machine too.
    """
    full = defaultdict(set)
    short = defaultdict(set)
    for index, name in enumerate(machines):
        words = split_words(name)
        if words:
            full[" ".join(words)].add(index)
        core = [word for word in words if word not in OMITTABLE]
        if any(len(word) > 1 and word.isalpha() for word in core):
            short[" ".join(core)].add(index)
    unambiguous = {phrase: indices for phrase, indices in short.items() if len(indices) == 1}
    return unambiguous | full
