"""A user's function as an order, a tie-breaker or a method: handed copies, and checked."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import InputError, RunError, excerpt
from pfsp_cli.kernels.ties import Score, Ties
from pfsp_cli.methods import tie_breakers
from pfsp_cli.problem import Problem
from pfsp_cli.problem.checks import as_permutation
from pfsp_cli.solving.problem_view import view_of
from pfsp_cli.solving.user_files import Rule
from pfsp_cli.toolkit.method import Direct, Order, TieBreaker


@dataclass(frozen=True)
class Own:
    function: Callable[..., Any]

    @property
    def name(self) -> str:
        function = self.function
        return (
            function.name
            if isinstance(function, Rule)
            else getattr(function, "__name__", "function")
        )

    def call(self, problem: Problem, *arguments: Any) -> Any:
        """A further parameter named `problem` gets the problem."""
        function, names = self.function, list[str]()
        with suppress(ValueError, TypeError):  # some built-in functions have no signature
            plain = function.function if isinstance(function, Rule) else function
            names = list(inspect.signature(plain).parameters)[len(arguments) :]
        return function(*arguments, **({"problem": view_of(problem)} if "problem" in names else {}))

    def permutation(self, problem: Problem, *more: Any) -> Ints:
        result = self.call(problem, problem.times.copy(), *more)
        try:
            return as_permutation(result, problem.jobs)
        except InputError as error:
            raise RunError(f"{self.name} returned {excerpt(result)}; {error}") from None


class OwnOrder(Own):
    def __call__(self, problem: Problem) -> Ints:
        return self.permutation(problem)


class OwnMethod(Own):
    def __call__(self, problem: Problem, rng: np.random.Generator) -> Ints:
        return self.permutation(problem, rng)


class OwnScore(Own):
    def __call__(self, ties: Ties, problem: Problem | None = None) -> Array:
        assert problem is not None
        copies: dict[str, Any] = {
            name: value.copy() for name, value in vars(ties).items() if not callable(value)
        }
        scores = np.asarray(self.call(problem, replace(ties, **copies)))
        if (
            scores.shape != ties.position.shape
            or scores.dtype.kind not in "biuf"
            or np.isnan(scores).any()
        ):
            raise RunError(
                f"{self.name} must return {len(ties.position)} numbers, one for each "
                f"tied position and none NaN; it returned {excerpt(scores.tolist())}"
            )
        return scores


def own_order(function: Callable[..., Any]) -> Order:
    return Order(Own(function).name, OwnOrder(function))


def own_tie_breaker(function: Callable[..., Any]) -> TieBreaker:
    return TieBreaker(Own(function).name, tie_breakers.first, Score(OwnScore(function)))


def own_method(function: Callable[..., Any]) -> Direct:
    return Direct(name=Own(function).name, function=OwnMethod(function), stochastic=True)
