"""pfsp list"""

from collections.abc import Callable

from pfsp_cli.cli.terminal import show
from pfsp_cli.display.grids import Grid
from pfsp_cli.library import configs, taillard
from pfsp_cli.methods import catalogue
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS
from pfsp_cli.toolkit.method import Search
from pfsp_cli.toolkit.parameters import Parameter


def command() -> None:
    """List the problems, methods, parameters, built-in instances and configs."""
    two_way = ", ".join(f"{name}2" for name in catalogue.TWO_WAY)
    aliases = ", ".join(f"{alias} is {name}" for alias, name in catalogue.ALIASES.items())
    takers: dict[Parameter, list[str]] = {}
    for name, method in catalogue.HEURISTICS.items():
        for parameter in method.parameters:
            takers.setdefault(parameter, []).append(name)
    sections = {
        "Shops": [(name, each.summary) for name, each in SHOPS.items()],
        "Objectives": [(name, each.summary) for name, each in OBJECTIVES.items()],
        "Heuristics": [(name, each.summary) for name, each in catalogue.HEURISTICS.items()],
        "Parameters": [
            (_setting(each), f"{', '.join(names)}: {each.help}") for each, names in takers.items()
        ],
        "Orders": [(name, _headline(each.function)) for name, each in catalogue.ORDERS.items()],
        "Tie-breakers": [
            (name, _headline(each.score.function if each.score else each.side))
            for name, each in catalogue.TIE_BREAKERS.items()
        ],
        "Instances": [
            (name, f"{names[0]}..{names[-1]}") for name, names in taillard.sets().items()
        ],
        "Configs": list(configs.NAMES.items()),
    }
    searches = [name for name, each in catalogue.HEURISTICS.items() if isinstance(each, Search)]
    notes = {
        "Heuristics": [
            f"{two_way} run both directions.",
            f"{aliases}.",
            f"{', '.join(searches)} need the extra 'fast'.",
        ]
    }
    for title, entries in sections.items():
        rows = [list(entry) for entry in entries]
        show(Grid(title, ["name", "meaning"], rows, notes.get(title, []), labels=2))


def _headline(function: Callable[..., object]) -> str:
    return (function.__doc__ or "").strip().partition("\n")[0].rstrip(".")


def _setting(parameter: Parameter) -> str:
    name, default = parameter.name, parameter.default
    return name if default is None else f"{name}={str(default).lower()}"
