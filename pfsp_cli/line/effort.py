"""How long the search of a line may take, and on how many threads."""

from dataclasses import dataclass

from pfsp_cli.runtime.cores import cores

DEFAULT_SECONDS = 3
MOST_THREADS = 8
REPEATABLE_THREADS = 2
"""With a fixed number of moves there are always this many, so that all computers agree."""


@dataclass(frozen=True)
class Effort:
    """The limit of a search, and its seed.

    Attributes:
        seconds: The time limit. It does not count if `moves` is given.
        moves: The moves that each thread may try, which makes the search repeatable, or None.
        seed: The seed of its random numbers.
    """

    seconds: float = DEFAULT_SECONDS
    moves: int | None = None
    seed: int = 1

    @property
    def threads(self) -> int:
        """How many annealers work side by side."""
        return REPEATABLE_THREADS if self.moves else min(cores(), MOST_THREADS)
