"""The command `pfsp list`, which shows every built-in name."""

from pfsp_cli.cli.terminal import show
from pfsp_cli.display.grids import Grid
from pfsp_cli.library import configs, taillard
from pfsp_cli.methods import catalogue
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS
from pfsp_cli.toolkit.parameters import Parameter


def command() -> None:
    """List the problems, methods, parameters, built-in instances and configs."""
    sections = {
        "Shops": {name: shop.summary for name, shop in SHOPS.items()},
        "Objectives": {name: objective.summary for name, objective in OBJECTIVES.items()},
        "Heuristics": {name: method.summary for name, method in catalogue.HEURISTICS.items()},
        "Parameters": _parameters(),
        "Orders": {name: order.summary for name, order in catalogue.ORDERS.items()},
        "Tie-breakers": {name: tie.summary for name, tie in catalogue.TIE_BREAKERS.items()},
        "Instances": {name: f"{names[0]}..{names[-1]}" for name, names in taillard.sets().items()},
        "Configs": configs.NAMES,
    }
    for title, meanings in sections.items():
        rows = [[name, meaning] for name, meaning in meanings.items()]
        remarks = _remarks_on_methods() if title == "Heuristics" else []
        show(Grid(title, ["name", "meaning"], rows, remarks, labels=2))


def _parameters() -> dict[str, str]:
    """Return each parameter with its default, and the methods that take it with its help."""
    methods_of: dict[Parameter, list[str]] = {}
    for name, method in catalogue.HEURISTICS.items():
        for parameter in method.parameters:
            methods_of.setdefault(parameter, []).append(name)
    meanings = {}
    for parameter, names in methods_of.items():
        default = "" if parameter.default is None else f"={str(parameter.default).lower()}"
        meanings[parameter.name + default] = f"{', '.join(names)}: {parameter.help}"
    return meanings


def _remarks_on_methods() -> list[str]:
    two_way = ", ".join(f"{name}2" for name in catalogue.TWO_WAY)
    aliases = ", ".join(f"{alias} is {name}" for alias, name in catalogue.ALIASES.items())
    compiled = ", ".join(name for name, each in catalogue.HEURISTICS.items() if each.needs_numba)
    return [f"{two_way} run both directions.", f"{aliases}.", f"{compiled} need the extra 'fast'."]
