"""The functions of `baselines.py` as built-in methods, with their parameters."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from pfsp_cli.methods import baselines
from pfsp_cli.methods.frb5 import FRB5
from pfsp_cli.methods.iterated_greedy import ITERATIONS, TEMPERATURE, UNTIMED_ITERATIONS
from pfsp_cli.methods.quick_rules import quick_sequence
from pfsp_cli.methods.search_view import SearchOver, SearchView
from pfsp_cli.toolkit.needs import few_jobs, plain_problem
from pfsp_cli.toolkit.parameters import COUNT, Parameter
from pfsp_cli.toolkit.search import TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SearchState


def _run(
    function: Callable[..., None], state: SearchState, iterations: int | None, **params: Any
) -> None:
    """Run a baseline. If the time ends before its start is built, the quick rule stands in."""
    view = SearchView(state, state.count_limit(iterations, UNTIMED_ITERATIONS))
    with state.until(1), suppress(SearchOver):
        function(view, **params)
    if view.value is None and state.start is None:
        state.offer(quick_sequence(state, state.problem))


def _baseline(function: Callable[..., None], summary: str, **fields: Any) -> Search:
    """Return the method that is named after the function, and has its defaults."""
    defaults = {name: each.default for name, each in inspect.signature(function).parameters.items()}
    removed = Parameter(
        "removed", COUNT, defaults["removed"], "how many jobs to take out at a time"
    )
    temperature = replace(TEMPERATURE, default=defaults["temperature"])
    return Search(
        name=function.__name__.upper(),
        summary=summary,
        function=partial(_run, function),
        parameters=(*TIME_LIMITS, ITERATIONS, removed, temperature),
        stochastic=True,
        **fields,
    )


_PLAIN = plain_problem(instead="IG_RS")
IG_RS = _baseline(baselines.ig_rs, "The iterated greedy of Ruiz and Stützle, as published")
IG_FF = _baseline(baselines.ig_ff, "IG_RS with the tie-breaker ff", needs=(_PLAIN,))
IG_ALL = _baseline(
    baselines.ig_all,
    "The iterated greedy of Dubois-Lacoste, Pagnozzi and Stützle",
    needs=(_PLAIN, few_jobs()),
    start_method=FRB5,
)
IG_BOB = _baseline(
    baselines.ig_bob,
    "The best-of-breed iterated greedy of Fernandez-Viagas and Framinan",
    needs=(_PLAIN, few_jobs()),
)
