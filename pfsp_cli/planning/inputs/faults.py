"""The bad rows of a planner's files, which are gathered so that one error reports them all."""

from collections.abc import Iterator
from contextlib import contextmanager

from pfsp_cli.errors import Fault, InputError, some

MOST_CAUSES = 5
"""An error names at most this many causes that have the same cure."""


class Faults:
    """The faults that have been found so far."""

    def __init__(self) -> None:
        # For each file and cure, this has the rows of each cause, so that a cure is said only once.
        self._rows: dict[tuple[str, str], dict[str, list[str]]] = {}

    def add(self, file: str, row: object, fault: Fault) -> None:
        """Remember a fault in that row of that file."""
        causes = self._rows.setdefault((file, fault.cure), {})
        causes.setdefault(fault.cause, []).append(str(row))

    @contextmanager
    def at(self, file: str, row: object) -> Iterator[None]:
        """Remember a `Fault` that is raised within, and go on after the block."""
        try:
            yield
        except Fault as fault:
            self.add(file, row, fault)

    def raise_if_any(self) -> None:
        """Raise one InputError that gives each fault's file, rows, cause and cure."""
        sentences = []
        for (file, cure), causes in self._rows.items():
            found = [f"{some(list(dict.fromkeys(rows)))}: {each}" for each, rows in causes.items()]
            sentences.append(f"{file}: {some(found, MOST_CAUSES)}; {cure}")
        if sentences:
            raise InputError(". ".join(sentences))
