"""Running annealers side by side from hot to cold, within a search's time or its moves.

One such run is a pass. It is cut into slices of moves, between which the temperature falls and the
limit is checked. A search's effort is its time limit, or else its number of moves.
"""

import threading
from functools import partial
from typing import Protocol, Self

import numpy as np

from pfsp_cli.line.effort import Effort
from pfsp_cli.line.model import Queues
from pfsp_cli.runtime.clock import Clock
from pfsp_cli.runtime.threads import ThreadPool

TEMPERATURES = 30
"""A pass has at least this many slices, each with a temperature of its own."""
FIRST_SLICE = 50
"""These moves measure how fast the moves are."""
LONGEST_SLICE = 0.02
"""A slice takes at most about this many seconds, as the limit and Ctrl-C wait for it."""
LONGEST_REPEATABLE_SLICE = 5000
"""With a fixed number of moves, a slice has at most this many."""
MEETINGS = 8
"""This many times in a pass, all annealers go on from the state of the best."""


class Annealing(Protocol):
    """What a pass needs of an annealer."""

    @property
    def best_values(self) -> tuple[float, ...]:
        """The values of its best queues so far. The lesser tuple is the better."""

    @property
    def is_done(self) -> bool:
        """Whether it has reached a bound."""

    def advance(self, moves: int, progress: float, planned_moves: float) -> None:
        """Try moves, when the part `progress` of a pass of about `planned_moves` is over."""

    def fork(self, rng: np.random.Generator) -> Self:
        """Return a copy that goes its own way with these random numbers."""

    def best_queues(self) -> Queues:
        """Return its best queues so far."""


class Passes:
    """The passes of one search, which share its effort.

    Args:
        effort: The limit, the seed and the number of threads.
        clock: The search's clock.
        pool: The threads.
        interrupted: Once this is set, all effort counts as used.
    """

    def __init__(
        self, effort: Effort, clock: Clock, pool: ThreadPool, interrupted: threading.Event
    ) -> None:
        self._effort = effort
        self._clock = clock
        self._pool = pool
        self._interrupted = interrupted
        self._moves = 0
        self._rng = np.random.default_rng(effort.seed)

    @property
    def used(self) -> float:
        """The part of the effort that has been used."""
        if self._interrupted.is_set():
            return 1
        if self._effort.moves:
            return self._moves / self._effort.moves
        return self._clock.now() / self._effort.seconds

    def part_of_rest(self, part: float) -> float:
        """Return what `used` will be after this part of the effort that is left."""
        return self.used + part * (1 - self.used)

    def run(self, annealer: Annealing, until: float, most_moves: int) -> Queues:
        """Anneal until `used` reaches `until`, or for `most_moves`, and return the best queues.

        Each thread works on its own copy of the annealer. The copy with the best result is the
        leader, and at each of the `MEETINGS` those that are behind start again from its state.
        """
        began = self.used
        team = [annealer.fork(rng) for rng in self._rng.spawn(self._effort.threads)]
        leader = annealer
        slice_moves, planned_moves, done_moves = FIRST_SLICE, 0.0, 0
        meetings = 1
        while self.used < until and done_moves < most_moves and not leader.is_done:
            progress = max((self.used - began) / (until - began), done_moves / most_moves)
            if progress * MEETINGS > meetings:
                meetings += 1
                team = [self._caught_up(each, leader) for each in team]
            speed = self._advance(team, slice_moves, progress, planned_moves)
            done_moves += slice_moves
            leader = min(team, key=lambda each: each.best_values)
            all_moves = self._effort.moves or self._effort.seconds * speed
            planned_moves = min(most_moves, (until - began) * all_moves)
            slice_moves = self._slice_moves(planned_moves, speed)
        return leader.best_queues()

    def _slice_moves(self, planned_moves: float, speed: float) -> int:
        """Return the moves of the next slice, given those of the pass and those of one second."""
        longest_slice = LONGEST_REPEATABLE_SLICE if self._effort.moves else LONGEST_SLICE * speed
        return 1 + int(min(planned_moves / TEMPERATURES, longest_slice))

    def _caught_up(self, annealer: Annealing, leader: Annealing) -> Annealing:
        """Return a fork of the leader if the annealer has fallen behind, or else the annealer."""
        is_behind = annealer.best_values > leader.best_values
        return leader.fork(self._rng.spawn(1)[0]) if is_behind else annealer

    def _advance(self, team: list[Annealing], moves: int, progress: float, planned: float) -> float:
        """Let each annealer try the moves, and return how many moves one tries in a second."""
        began = self._clock.now()
        first, *others = (partial(each.advance, moves, progress, planned) for each in team)
        futures = [self._pool.submit(task) for task in others]
        first()
        for future in futures:
            future.result()
        self._moves += moves
        return moves / max(self._clock.now() - began, 1e-6)
