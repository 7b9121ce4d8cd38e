"""The steps that searches are built from. This module alone chooses their compiled kernels.

The plain problem has kernels of its own, which are several times faster than the general ones.
Importing this module loads Numba, and a kernel is compiled when a search first reaches it.
"""

import math
from functools import cached_property

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels import exact_moves
from pfsp_cli.kernels.compiled import beam_pass, greedy_loop, tree_search
from pfsp_cli.kernels.compiled.beam_pass import ParallelMap
from pfsp_cli.kernels.compiled.general import (
    annealing_loop,
    best_insertion,
    bounded_descent,
    depth_first,
    descent,
    forward_tree,
    scoring,
)
from pfsp_cli.kernels.compiled.general.annealing_loop import Chain
from pfsp_cli.kernels.compiled.general.packing import (
    COST_BITS,
    Packed,
    PackedPair,
    PackedSum,
    has_slopes,
    is_exact,
    pack,
    pack_for_descent,
    pack_for_insertion,
)
from pfsp_cli.kernels.compiled.greedy_loop import Trajectory
from pfsp_cli.kernels.compiled.memory import narrowed
from pfsp_cli.kernels.compiled.permutations import first_fault, shuffled
from pfsp_cli.kernels.compiled.plain import (
    accelerated_insertion,
    bidirectional_tree,
    branch_and_bound,
    local_search,
    pair_moves,
)
from pfsp_cli.kernels.compiled.tree_search import TreeSearch
from pfsp_cli.kernels.ties import NO_SCORE
from pfsp_cli.problem import Problem


class Moves:
    """The costs, insertions, descents and larger compiled steps on one problem.

    Sequences are int64 arrays of distinct job indices, which only `first_fault` checks. Costs
    are exact, and in ticks. Arguments are not changed unless a method says so.

    Attributes:
        stop: One byte that the kernels watch. Once another thread sets it, they return soon.
    """

    def __init__(self, problem: Problem) -> None:
        self.stop = np.zeros(1, np.uint8)
        self._problem = problem
        self._data = problem.data
        self._is_plain = problem.data.is_plain
        self._first_of_ties = np.ones(problem.jobs, bool)

    @cached_property
    def _times(self) -> Ints:
        """The plain problem as its kernels take it."""
        return narrowed(self._data.times)

    @cached_property
    def _workspace(self) -> Ints:
        """The scratch space of the plain descents, so only one thread may descend at a time."""
        return local_search.make_workspace(self._times)

    @cached_property
    def _packed(self) -> Packed | PackedPair:
        """The problem as the general insertion takes it."""
        return pack_for_insertion(self._data)

    @cached_property
    def _packed_for_descent(self) -> Packed | PackedPair | PackedSum:
        return pack_for_descent(self._data)

    @property
    def has_slopes(self) -> bool:
        """Whether the slope bound makes a job's moves to all positions cheap."""
        return has_slopes(self._data)

    @cached_property
    def _is_exact(self) -> bool:
        """Whether the compiled costs are exact. If not, the exact moves run on NumPy."""
        return is_exact(self._data) and self._overdue_cost < 2**COST_BITS

    @cached_property
    def _overdue_costs(self) -> Array:
        """What each job costs for being late at time 0, which the compiled costs leave out."""
        data = self._data
        overdue: Array = -data.dates.clip(max=0).astype(object) * data.weights * data.is_sum
        return overdue

    @cached_property
    def _overdue_cost(self) -> int:
        return int(self._overdue_costs.sum())

    def _is_stopped(self) -> bool:
        return bool(self.stop[0])

    def first_fault(self, sequences: Ints) -> int:
        """Return the flat index at which a row first has a repeated or unknown job, or else -1."""
        return first_fault(sequences, self._data.jobs)

    def cost(self, sequence: Ints) -> int:
        """Return the cost of a whole or partial sequence. It is on NumPy, and compiles nothing."""
        return self._problem.cost(sequence)

    def costs(self, sequences: Ints) -> Array:
        """Return the cost of each row of a matrix of whole or partial sequences."""
        if not self._is_exact:
            return exact_moves.sequence_costs(self._data, sequences)
        costs = scoring.sequence_costs(pack(self._data), sequences)
        if self._overdue_cost:
            costs += self._overdue_costs[sequences].sum(axis=1).astype(np.int64)
        return costs

    def insertion_costs(self, sequence: Ints, job: int) -> Array:
        """Return the cost with the job at each position of the sequence, from front to back."""
        if not self._is_exact:
            return exact_moves.insertion_costs(self._data, sequence, job)
        costs = scoring.insertion_costs(self._packed, sequence, job)
        if self._overdue_cost:
            costs += self._overdue_costs[sequence].sum() + self._overdue_costs[job]
        return costs

    def insert(self, sequence: Ints, jobs: Ints, score: int = NO_SCORE) -> Ints:
        """Return the sequence with each job, in turn, put at its first position of least cost.

        On the plain problem, a tie `score` of `kernels/ties.py` may pick among such positions.
        """
        if not (self._is_plain or self._is_exact):
            return exact_moves.insert(self._data, sequence, jobs, self._is_stopped)
        result = np.concatenate([sequence, jobs])
        placed, earliest = len(sequence), self._first_of_ties
        if not len(jobs):
            return result
        if self._is_plain:
            accelerated_insertion.insert_from(self._times, result, placed, earliest, score, None)
        else:
            best_insertion.insert_from(self._packed, result, placed, earliest, None, len(result))
        return result

    def descend(self, sequence: Ints) -> tuple[Ints, int]:
        """Return a local optimum and its cost. In it, no move of one job lowers the cost.

        If `stop` is set meanwhile, the result has all its jobs but may be no local optimum.
        """
        result = sequence.copy()
        if len(sequence) < 2:
            return result, self.cost(result)
        if self._is_plain:
            times, workspace = self._times, self._workspace
            makespan = local_search.descend(times, result, sequence, False, workspace, self.stop)
            return result, makespan
        if not self._is_exact:
            result = exact_moves.descend(self._data, result, self._is_stopped)
        elif isinstance(packed := self._packed_for_descent, PackedPair):
            descent.descend_reversible(packed, result, self.stop)
        elif isinstance(packed, PackedSum):
            bounded_descent.descend_once(packed, result, self.stop)
        else:
            descent.descend_fully(packed, result, self.stop)
        return result, int(self.costs(result[None])[0])

    def descend_in_turn(self, sequence: Ints, order: Ints) -> Ints:
        """Return a local optimum of the plain problem, by first improvement.

        The jobs take their turns in `order`, again and again. Each moves to its best position if
        that lowers the makespan, until none has done so for a whole round.
        """
        result = sequence.copy()
        local_search.descend(self._times, result, order, True, self._workspace, self.stop)
        return result

    def descend_in_passes(
        self, sequence: Ints, rng: np.random.Generator, score: int
    ) -> tuple[Ints, int]:
        """Return a local optimum and its cost, by the insertion descent of Ruiz and Stützle.

        Each pass shuffles the jobs, and moves each to its best position if that lowers the cost.
        The descent ends after a pass with no gain. `score` is as for `insert`.
        """
        result = sequence.copy()
        if len(sequence) < 2:
            return result, self.cost(result)
        if self._is_plain:
            times, workspace = self._times, self._workspace
            return result, local_search.descend_in_passes(
                times, result, rng, score, workspace, self.stop
            )
        cost, cost_before = int(self.costs(result[None])[0]), math.inf
        while cost < cost_before:
            cost_before = cost
            for job in shuffled(result, rng):
                if self.stop[0]:
                    break
                trial = self.insert(result[result != job], np.array([job]))
                if (found := int(self.costs(trial[None])[0])) < cost:
                    result, cost = trial, found
        return result, cost

    def move_pairs(self, sequence: Ints, pairs: Ints, score: int) -> Ints:
        """Return a sequence of the plain problem after those pair moves that lower its makespan."""
        result = sequence.copy()
        pair_moves.move_pairs(self._times, result, pairs, score, self.stop)
        return result

    def turning_positions(self, sequence: Ints) -> Ints:
        """Return where a critical path of the plain problem goes from one machine to the next."""
        return np.flatnonzero(pair_moves.is_turning(self._times, sequence))

    def start_greedy(
        self, sequence: Ints, value: int, removed: int, temperature: float, partial: bool
    ) -> Trajectory:
        """Return one thread's iterated greedy, which stands at a sequence of that value.

        Args:
            sequence: The first current and best sequence.
            value: Its cost.
            removed: How many jobs an iteration takes out.
            temperature: A rise in cost of this many ticks is accepted with probability 1/e.
            partial: Whether to descend while the jobs are out, too.
        """
        return greedy_loop.start(self._data, sequence, value, removed, temperature, partial)

    def iterate_greedy(
        self, trajectory: Trajectory, rng: np.random.Generator, iterations: int
    ) -> Ints:
        """Advance a trajectory, in place, by this many `iterations` of iterated greedy.

        Returns:
            By how many ticks its best cost had fallen after each iteration that was run. This is
            all 0 where costs are too large for 64 bits, as the kernel then rounds them.
        """
        packed = self._times if self._is_plain else self._packed_for_descent
        before = trajectory.best_cost()
        best_costs = greedy_loop.iterate(packed, trajectory, rng, iterations, self.stop)
        return (
            before - best_costs if self._is_plain or self._is_exact else np.zeros_like(best_costs)
        )

    def start_annealing(self, sequence: Ints) -> Chain:
        """Return one thread's simulated annealing, which stands at a whole sequence."""
        return annealing_loop.start(self._data, sequence)

    def anneal(
        self,
        chain: Chain,
        rng: np.random.Generator,
        count: int,
        temperature: float,
        on_makespan: bool,
    ) -> None:
        """Advance a chain, in place, by `count` moves at one temperature.

        With `on_makespan`, the makespan is annealed in place of the sum of the jobs' costs.
        """
        annealing_loop.advance(self._data, chain, rng, count, temperature, on_makespan, self.stop)

    def best_of(self, chains: list[Chain]) -> tuple[Ints, int]:
        """Return the best sequence of some chains that have advanced, and its cost."""
        leader = min(chains, key=Chain.best_values)
        sequence = leader.best_sequence
        cost, makespan = leader.best_values()
        if not self._is_exact:
            return sequence, self.cost(sequence)
        if not self._data.is_sum:  # The objective is the makespan, which the chain keeps apart.
            return sequence, makespan
        return sequence, cost + self._overdue_cost

    def widest_beam(self, memory: int) -> int:
        """Return the greatest width of a beam that fits in `memory` bytes."""
        return beam_pass.widest(self._data, memory)

    def beam_from_both_ends(
        self, upper: int, guide: str, width: int, threads: int, in_parallel: ParallelMap
    ) -> tuple[Ints | None, bool]:
        """Run one beam search on the plain problem, for a makespan under `upper`.

        Args:
            upper: Nodes whose bound reaches this are dropped.
            guide: How nodes are ranked: "walpha", "gap" or "slack".
            width: How many nodes each level keeps.
            threads: Into how many parts each level is divided.
            in_parallel: This maps a function over those parts.

        Returns:
            The best sequence found, or None, and whether the width cut off no node. In that case
            no better sequence exists.
        """
        tree = bidirectional_tree.make_tree(self._data, upper, guide)
        return beam_pass.run(tree, width, threads, in_parallel, self.stop)

    def beam_from_front(
        self, rates: Array, prices: Array, width: int, threads: int, in_parallel: ParallelMap
    ) -> Ints | None:
        """Run one beam search over prefixes, and return its best sequence, or None if stopped.

        A prefix is ranked by its cost, plus its front times `rates` (stages, machines), plus the
        `prices` (stages, jobs) of its unplaced jobs. The other arguments are those of
        `beam_from_both_ends`.
        """
        tree = forward_tree.make_tree(self._data, rates, prices)
        sequence, _ = beam_pass.run(tree, width, threads, in_parallel, self.stop)
        return sequence

    def start_tree_search(self, incumbent: Ints) -> TreeSearch:
        """Return a depth-first branch and bound at its root. It may follow the incumbent first."""
        if self._is_plain:
            return branch_and_bound.start(self._data)
        return depth_first.start(self._data, incumbent)

    def explore(
        self, search: TreeSearch, upper: int, budget: int, makespan: int | None = None
    ) -> tuple[int, Ints | None]:
        """Advance a tree search, in place, until it finds a sequence or has visited `budget` nodes.

        Under a sum whose least value is `upper` - 1, the sequence must also end before `makespan`,
        if that is given.

        Returns:
            How many nodes it visited, and a sequence that costs less than `upper`, or None. Where
            costs are too large for 64 bits they are rounded, and it may then be no better.
        """
        if self._is_plain:
            visited, found = branch_and_bound.explore(search, upper, budget)
        else:
            visited, found = depth_first.explore(self._data, search, upper, budget, makespan)
        return visited, search.sequence() if found else None

    def share_out(self, searches: list[TreeSearch], threads: int) -> list[TreeSearch]:
        """Return the unfinished tree searches, split up until each of the threads has one."""
        return tree_search.share_out(searches, threads)
