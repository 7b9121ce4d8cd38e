"""A config's `heuristics`, with their lists crossed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

from pfsp_cli.errors import InputError, choose, unknown
from pfsp_cli.experiment.config import Config
from pfsp_cli.experiment.document import Quoted
from pfsp_cli.methods import catalogue
from pfsp_cli.solving.solver import neh_with
from pfsp_cli.solving.user_files import FileFunction, load_function, names_a_function
from pfsp_cli.solving.user_functions import user_method
from pfsp_cli.toolkit.method import Method
from pfsp_cli.toolkit.parameters import parse_value

ROLES = {"order": 1, "tie": 1, "method": 2}
"""The keys that name a function, and how many arguments pfsp gives it."""

MAX_HEURISTICS = 100_000


def expand(config: Config, folder: Path) -> tuple[list[tuple[Method, bool]], list[Path]]:
    """Each heuristic with whether its name asks for both directions, and the rules' files."""
    entries = [_as_mapping(entry, config.tie_breakers) for entry in config.heuristics]
    count = sum(math.prod(map(len, entry.values())) for entry in entries)
    if count > MAX_HEURISTICS:
        raise InputError(
            f"the lists cross to {count:,} heuristics, over the limit of {MAX_HEURISTICS:,}"
        )
    files: list[Path] = []

    @cache
    def load(reference: str) -> FileFunction:
        rule, path = load_function(reference, folder), folder / reference.rpartition(":")[0]
        files.extend(path.with_name(file) for file, _ in rule.sources)
        return rule

    for tie in config.tie_breakers:  # so that a wrong name is refused even where none is used
        neh_with(None, load(tie) if names_a_function(tie) else tie)
    return [heuristic for entry in entries for heuristic in _crossed(entry, load)], files


def _as_mapping(entry: str | dict[str, list[str]], ties: list[str]) -> dict[str, list[str]]:
    if isinstance(entry, str):
        order, plus, tie = entry.partition("+")
        if plus:
            entry = {"order": [order.strip()], "tie": [tie.strip()]}
        elif names_a_function(entry) or entry.lower() in catalogue.ORDERS:
            entry = {"order": [entry]}
        else:
            entry = {"method": [choose("heuristic", entry, [*catalogue.NAMES, *catalogue.ORDERS])]}
    entry = {
        key.lower() if key.lower() in (*ROLES, "name") else key: values
        for key, values in entry.items()
    }
    if "method" in entry and entry.keys() & {"order", "tie"}:
        raise InputError("an entry takes a method, or an order and a tie, but not both")
    if not entry.keys() & ROLES.keys():
        if stray := [key for key in entry if key != "name"]:
            raise unknown("key", stray[0], ["name", *ROLES])
        raise InputError("an entry needs a method, an order or a tie")
    return entry if "method" in entry or "tie" in entry else entry | {"tie": ties}


def _crossed(
    entry: dict[str, list[str]], load: Callable[[str], FileFunction]
) -> Iterator[tuple[Method, bool]]:
    varied = [key for key, values in entry.items() if len(values) > 1 and key != "name"]
    for values in product(*entry.values()):
        chosen = dict(zip(entry, values, strict=True))
        heuristic, both = _heuristic(chosen, load)
        shown = varied if "name" in chosen else [key for key in chosen if key not in ROLES]
        details = " ".join(f"{key}={chosen[key]}" for key in shown)
        name = f"{chosen.get('name', heuristic.name)} {details}".strip()
        yield replace(heuristic, name=name), both


def _heuristic(chosen: dict[str, str], load: Callable[[str], FileFunction]) -> tuple[Method, bool]:
    texts = {key: text for key, text in chosen.items() if key not in (*ROLES, "name")}
    rules = {role: load(chosen[role]) for role in ROLES if names_a_function(chosen.get(role, ""))}
    keywords = {role: rule.keyword_names(ROLES[role]) for role, rule in rules.items()}
    if "method" in chosen and not rules:
        heuristic, both = catalogue.method_named(chosen["method"])
        return heuristic.with_params({key: parse_value(text) for key, text in texts.items()}), both
    params = {
        key: str(text) if isinstance(text, Quoted) else parse_value(text)
        for key, text in texts.items()
    }
    accepted = [name for names in keywords.values() for name in names]
    if stray := [key for key in params if key not in accepted]:
        raise unknown("key", stray[0], ["name", *ROLES, *accepted])
    for role, rule in rules.items():
        rules[role] = replace(
            rule, params=tuple(sorted((k, v) for k, v in params.items() if k in keywords[role]))
        )
    if "method" in rules:
        return user_method(rules["method"]), False
    return neh_with(
        rules.get("order", chosen.get("order")), rules.get("tie", chosen.get("tie"))
    ), False
