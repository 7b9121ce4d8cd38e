"""A user's function as an order, a tie-breaker or a method.

It is handed copies of the arrays, and what it returns is checked. These are the only functions
whose signatures the package inspects.
"""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import InputError, RunError, excerpt, unknown
from pfsp_cli.kernels.ties import Score, Ties
from pfsp_cli.methods.tie_breakers import FIRST
from pfsp_cli.problem import Problem
from pfsp_cli.problem.checks import as_permutation
from pfsp_cli.solving.user_files import FileFunction
from pfsp_cli.toolkit.engines import NUMPY, Engine
from pfsp_cli.toolkit.method import Method, Solution, Task
from pfsp_cli.toolkit.problem_view import view_of
from pfsp_cli.toolkit.quick_methods import Order, TieBreaker
from pfsp_cli.toolkit.search import seconds_allowed


@dataclass(frozen=True)
class UserFunction:
    """A user's function, from a file or from a program, with what the package knows about it.

    Attributes:
        function: The function to call.
        name: The name that outputs show.
        key: What stands for it in the store. For one from a file, that includes its source text.
            A program's function is never stored, and has only its name.
        parameter_names: The names of its parameters, in order.
        keywords: The keyword arguments that are bound to it.
    """

    function: Callable[..., Any]
    name: str
    key: object
    parameter_names: tuple[str, ...]
    keywords: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @staticmethod
    def of(function: Callable[..., Any]) -> "UserFunction":
        """Inspect a function, or a `FileFunction`, and return it with its name and its key."""
        if isinstance(function, FileFunction):
            key = function.name, function.sources, function.params
            names = _parameter_names(function.function)
            return UserFunction(function, function.name, key, names, dict(function.params))
        name = getattr(function, "__name__", "function")
        return UserFunction(function, name, name, _parameter_names(function))

    def with_keywords(self, keywords: Mapping[str, Any]) -> "UserFunction":
        """Return the function with these keyword arguments bound to it, and added to its key."""
        if not keywords:
            return self
        key = self.key, sorted(keywords.items())
        function = partial(self.function, **keywords)
        return replace(self, function=function, key=key, keywords={**self.keywords, **keywords})

    def call(self, problem: Problem, *arguments: Any) -> Any:
        """Call the user's function. If it has a further parameter `problem`, pass that too.

        Its exceptions pass through; a `FileFunction` has turned them into a RunError.
        """
        if "problem" in self.parameter_names[len(arguments) :]:
            return self.function(*arguments, problem=view_of(problem))
        return self.function(*arguments)

    def call_for_sequence(self, problem: Problem, *more: Any) -> Ints:
        """Return the sequence that the function gives for a copy of the times and for `more`."""
        result = self.call(problem, problem.times.copy(), *more)
        try:
            return as_permutation(result, problem.jobs)
        except InputError as error:
            raise RunError(f"{self.name} returned {excerpt(result)}; {error}") from None

    def call_for_scores(self, problem: Problem, ties: Ties) -> Array:
        """Return the function's score for each tied position. It gets a copy of the ties."""
        copies: dict[str, Any] = {
            name: value.copy() for name, value in vars(ties).items() if not callable(value)
        }
        scores = np.asarray(self.call(problem, replace(ties, **copies)))
        are_numbers = scores.shape == ties.position.shape and scores.dtype.kind in "biuf"
        if not are_numbers or np.isnan(scores).any():
            raise RunError(
                f"{self.name} must return {len(ties.position)} numbers, one for each "
                f"tied position and none NaN; it returned {excerpt(scores.tolist())}"
            )
        return scores


def _parameter_names(function: Callable[..., Any]) -> tuple[str, ...]:
    with suppress(ValueError, TypeError):  # Some of Python's own functions have no signature.
        return tuple(inspect.signature(function).parameters)
    return ()


def user_order(function: Callable[..., Any]) -> Order:
    """Return the initial order that `function(times)` gives."""
    user = UserFunction.of(function)
    return Order(name=user.name, function=partial(_call_order, user), key=user.key, is_users=True)


def _call_order(user: UserFunction, problem: Problem, engine: Engine) -> Ints:
    return user.call_for_sequence(problem)


@dataclass(frozen=True, kw_only=True)
class _UserTieBreaker(TieBreaker):
    """A tie-breaker whose score is a user's function, which may ask for the problem."""

    user: UserFunction

    def score_for(self, problem: Problem) -> Score:
        """Return the user's function as a score that knows the problem."""
        return Score(partial(self.user.call_for_scores, problem))


def user_tie_breaker(function: Callable[..., Any]) -> TieBreaker:
    """Return the tie-breaker that takes the least of `function(ties)`, and then the first."""
    user = UserFunction.of(function)
    key = FIRST.name, user.key
    return _UserTieBreaker(name=user.name, side=FIRST.side, key=key, is_users=True, user=user)


@dataclass(frozen=True, kw_only=True)
class _UserMethod(Method):
    """A method that is one call of a user's function."""

    user: UserFunction

    def with_params(self, values: Mapping[str, Any]) -> Self:
        """Return the method with these keyword arguments for its function."""
        keywords = [name for name in self.user.parameter_names[2:] if name != "problem"]
        for name in values:
            if name not in keywords:
                raise unknown(f"{self.name} parameter", name, keywords)
        return replace(self, user=self.user.with_keywords(values))

    def has_parameter(self, name: str) -> bool:
        """Return whether it is a keyword argument of the function."""
        return name in self.user.parameter_names[2:]

    def solve(self, task: Task) -> Solution:
        """Call the function with the times and the run's random generator."""
        sequence = self.user.call_for_sequence(task.problem, task.make_rng())
        return Solution(sequence, None, task.clock.now(), NUMPY.name)

    def time_limit(self, problem: Problem) -> float:
        """Return the seconds that the function's `time_limit` or `time_factor` allows it.

        Only the function can keep that limit. It may take any value, such as 0 for none, so only a
        number above 0 counts here.
        """
        numbers = {name: value for name, value in self.user.keywords.items() if _is_positive(value)}
        return seconds_allowed(numbers, problem)

    def _algorithm_identity(self) -> list[object]:
        return [self.user.key]


def _is_positive(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and value > 0


def user_method(function: Callable[..., Any]) -> Method:
    """Return the method whose sequence is `function(times, rng)`. It runs once for each seed."""
    user = UserFunction.of(function)
    return _UserMethod(name=user.name, user=user, stochastic=True, is_users=True)
