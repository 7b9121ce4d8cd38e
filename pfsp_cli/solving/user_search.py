"""A user's function as a search, which runs on the same moves and clock as the built-in ones."""

import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from pfsp_cli.errors import InputError, RunError, note, unknown
from pfsp_cli.methods.iterated_greedy import ITERATIONS, UNTIMED_ITERATIONS
from pfsp_cli.methods.search_view import SearchOver, SearchView, had_better_late_offer
from pfsp_cli.solving.user_functions import UserFunction
from pfsp_cli.toolkit.method import NothingInTimeError
from pfsp_cli.toolkit.search import CLOCK, TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SearchState

LIMITS = (*TIME_LIMITS, ITERATIONS)
"""These parameters are the package's. A function that has one of the same name gets it too."""
OFFER_AS_YOU_GO = "call search.offer on each gain, as the deadline ends the function at once"
PACKAGE_FOLDER = Path(__file__).parents[1]


@dataclass(frozen=True, kw_only=True)
class _UserSearch(Search):
    """A search whose result is the best sequence that a user's function offers."""

    user: UserFunction

    def with_params(self, values: Mapping[str, Any]) -> Self:
        """Return the search with these limits, and these keyword arguments for the function."""
        keywords = self.user.parameter_names[1:]
        limit_names = [limit.name for limit in LIMITS]
        if CLOCK.name not in keywords:  # A function's own `clock` may mean anything.
            limit_names.append(CLOCK.name)
        values = {name.replace("-", "_"): value for name, value in values.items()}
        for name in values:
            if name not in (*keywords, *limit_names):
                raise unknown(f"{self.name} parameter", name, [*keywords, *limit_names])
        limited = super().with_params(
            {name: values[name] for name in limit_names if name in values}
        )
        user = self.user.with_keywords({name: values[name] for name in keywords if name in values})
        return replace(limited, user=user, function=partial(_run, user))

    def has_parameter(self, name: str) -> bool:
        """Return whether it is a limit, or a keyword argument of the function."""
        return super().has_parameter(name) or name in self.user.parameter_names[1:]

    def has_result(self, state: SearchState) -> bool:
        """Return whether the function has offered a sequence, as nothing else counts."""
        return bool(state.recorder.trace)

    def _algorithm_identity(self) -> list[object]:
        return ["search", self.user.key]


def user_search(function: Callable[..., Any]) -> Search:
    """Return the search that `function(search)` carries out on a `SearchView`."""
    user = UserFunction.of(function)
    return _UserSearch(
        name=user.name,
        user=user,
        function=partial(_run, user),
        parameters=LIMITS,
        stochastic=True,
        is_users=True,
    )


def _run(user: UserFunction, state: SearchState, iterations: int | None) -> None:
    """Call the function, until it returns or makes a move after the deadline.

    Raises:
        RunError: It gave a move a bad argument, or it offered nothing in time.
    """
    view = SearchView(state, state.count_limit(iterations, UNTIMED_ITERATIONS))
    try:
        with state.until(1), suppress(SearchOver):
            user.function(view)
    except InputError as error:  # A function from a file names its line itself, in a RunError.
        raise RunError(f"{_users_line(error)}: {error}") from error
    if view.value is None and state.has_time:
        raise RunError(f"{user.name} offered no sequence; pass its result to search.offer")
    if view.value is None:
        raise NothingInTimeError(f"{user.name} offered no sequence in time; {OFFER_AS_YOU_GO}")
    if had_better_late_offer(view):
        note(
            f"{user.name} offered a better sequence after the deadline, where it no longer counts; "
            "offer each gain as soon as it is found"
        )


def _users_line(error: BaseException) -> str:
    """Return the file, the number and the text of the innermost line outside the package."""
    frames = traceback.extract_tb(error.__traceback__)
    outside = [each for each in frames if not Path(each.filename).is_relative_to(PACKAGE_FOLDER)]
    frame = (outside or frames)[-1]
    place = f"{Path(frame.filename).name}, line {frame.lineno}"
    return f"{place} (`{frame.line}`)" if frame.line else place
