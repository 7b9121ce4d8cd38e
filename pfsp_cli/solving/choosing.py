"""From what a user has named to a method, for a request of `solve` and for a config's entry."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from pfsp_cli.errors import InputError, excerpt, look_up
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.neh import neh
from pfsp_cli.solving.user_functions import user_method, user_order, user_tie_breaker
from pfsp_cli.solving.user_search import user_search
from pfsp_cli.toolkit.method import Method
from pfsp_cli.toolkit.quick_methods import Order, TieBreaker

NameOrFunction: TypeAlias = str | Callable[..., Any] | None
START = "start"


@dataclass(frozen=True)
class Choice:
    """The parts that name a method. Each is a built-in name or a user's function, which is loaded.

    Attributes:
        method: A whole method.
        order: An initial order for NEH. With a tie-breaker alone, it is `lpt`.
        tie: A tie-breaker for NEH. With an order alone, it is `first`.
        search: A user's search.
        program: An outside program.
    """

    method: NameOrFunction = None
    order: NameOrFunction = None
    tie: NameOrFunction = None
    search: NameOrFunction = None
    program: Method | None = None


class ChosenMethod(NamedTuple):
    """A method, and whether its name asks for both directions, as NEHR2 does."""

    method: Method
    means_both_directions: bool = False


def method_for(choice: Choice) -> ChosenMethod:
    """Return the method that the choice names, or raise InputError."""
    has_parts_of_neh = choice.order or choice.tie
    if choice.method and has_parts_of_neh:
        raise InputError("give a method, or an order and a tie-breaker, but not both")
    if choice.program:
        if choice != Choice(program=choice.program):
            raise InputError("a command is a whole method; give no heuristic or search with it")
        return ChosenMethod(choice.program)
    if choice.search is not None:
        if choice.method or has_parts_of_neh:
            raise InputError("a search is a whole method; give no heuristic, order or tie with it")
        return ChosenMethod(user_search(_function(choice.search, "search")))
    if has_parts_of_neh:
        return ChosenMethod(neh(_order(choice.order or "lpt"), _tie_breaker(choice.tie or "first")))
    if isinstance(choice.method, str):
        return ChosenMethod(*catalogue.method_named(choice.method))
    return ChosenMethod(user_method(_function(choice.method, "heuristic")))


def configured(method: Method, params: Mapping[str, Any]) -> Method:
    """Return the method with these parameters, of which `start` names the method of its start.

    A user's function with an argument of that name gets it as it is.
    """
    others = dict(params)
    if START in others and not method.has_parameter(START):
        start, means_both = catalogue.method_named(str(others.pop(START)))
        if means_both:
            raise InputError(f"a start has one direction; name {start.name}")
        method = method.starting_with(start)
    return method.with_params(others)


def _order(given: str | Callable[..., Any]) -> Order:
    return user_order(given) if callable(given) else look_up("order", given, catalogue.ORDERS)


def _tie_breaker(given: str | Callable[..., Any]) -> TieBreaker:
    if callable(given):
        return user_tie_breaker(given)
    return look_up("tie-breaker", given, catalogue.TIE_BREAKERS)


def _function(given: object, role: str) -> Callable[..., Any]:
    if not callable(given):
        raise InputError(f"the {role} must be a name or a function, not {excerpt(given)}")
    return given
