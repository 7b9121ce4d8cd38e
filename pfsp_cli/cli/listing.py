"""pfsp list"""

from collections.abc import Callable

from pfsp_cli.cli.terminal import show
from pfsp_cli.display.grids import Grid
from pfsp_cli.library import configs, taillard
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.heuristics import Direct, Heuristic, Search, TieBreaker


def command() -> None:
    """List the heuristics, orders, tie-breakers, built-in instances and configs."""
    two_way = ", ".join(f"{name}2" for name in catalogue.TWO_WAY)
    aliases = ", ".join(f"{alias} is {name}" for alias, name in catalogue.ALIASES.items())
    searches = [each for each in catalogue.HEURISTICS.values() if isinstance(each, Search)]
    sections = {
        "Heuristics": {name: _heuristic(each) for name, each in catalogue.HEURISTICS.items()},
        "Parameters of the searches, which need the extra 'fast'": {
            each.name: _params(each) for each in searches
        },
        "Orders": {name: _headline(order) for name, order in catalogue.ORDERS.items()},
        "Tie-breakers": {name: _tie(tie) for name, tie in catalogue.TIE_BREAKERS.items()},
        "Instances": {name: f"{names[0]}..{names[-1]}" for name, names in taillard.sets().items()},
        "Configs": configs.NAMES,
    }
    notes = {"Heuristics": [f"{two_way} run both directions.", f"{aliases}."]}
    for title, entries in sections.items():
        rows = [list(entry) for entry in entries.items()]
        show(Grid(title, ["name", "meaning"], rows, notes.get(title, []), labels=2))


def _headline(function: Callable[..., object]) -> str:
    return (function.__doc__ or "").strip().partition("\n")[0].rstrip(".")


def _heuristic(heuristic: Heuristic) -> str:
    if isinstance(heuristic, Direct):
        return _headline(heuristic.function)
    if isinstance(heuristic, Search):
        return catalogue.SEARCH_SUMMARIES[heuristic.name]
    return "NEH with order {} and tie-breaker {}".format(*catalogue.PAIRS[heuristic.name])


def _params(search: Search) -> str:
    return ", ".join(
        key if value is None else f"{key}={str(value).lower()}"
        for key, value in search.params.items()
    )


def _tie(tie: TieBreaker) -> str:
    return _headline(tie.score or tie.side)
