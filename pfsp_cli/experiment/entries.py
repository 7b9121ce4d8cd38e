"""The methods that a config's `heuristics` stand for. The lists in an entry are crossed."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from pfsp_cli.errors import InputError, choose, note, unknown
from pfsp_cli.experiment.config import Config
from pfsp_cli.experiment.design import EntryRecord
from pfsp_cli.export.instance_files import file_for_program
from pfsp_cli.formats.yaml_text import Quoted
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.second_objective import THEN
from pfsp_cli.solving.choosing import Choice, ChosenMethod, configured, method_for
from pfsp_cli.solving.command_line import CommandLine
from pfsp_cli.solving.outside_program import outside_program
from pfsp_cli.solving.user_files import FileFunction, load_function, names_a_function
from pfsp_cli.toolkit.method import Method
from pfsp_cli.toolkit.parameters import parse_value

ROLES = {"order": 1, "tie": 1, "method": 2}
"""These keys may name a user's function, and each has the number of its positional arguments."""
RESERVED_KEYS = "name", *ROLES
"""Every other key of an entry is a parameter."""
SEARCH = "search"
"""This key names a user's search. Beside one of the `ROLES` it is a parameter, as in pfsp 1.1."""
COMMAND = "command"
"""This key has an outside program. Beside any of those keys it is a parameter, as in pfsp 1.2."""
MAX_HEURISTICS = 100_000

Entry: TypeAlias = dict[str, list[str]]
"""An entry of `heuristics` in its full form, with a list of values for each key."""
Loader: TypeAlias = Callable[[str], FileFunction]
"""A function that returns the user's function for a reference such as "rules.py:longest"."""


class ListedMethod(NamedTuple):
    """A method that a config asks for.

    Attributes:
        chosen: The method, with its parameters and the name that the tables show.
        record: What its entry says about it.
    """

    chosen: ChosenMethod
    record: EntryRecord


def list_methods(config: Config, folder: Path) -> tuple[list[ListedMethod], list[Path]]:
    """Return the methods that a config asks for, and the user's .py files that they come from.

    Those files are run. Their paths start at `folder`, which is the config's own.

    Raises:
        InputError: An entry has a wrong name, key or value, or there are too many methods.
    """
    entries = [_full_entry(entry, config.tie_breakers) for entry in config.heuristics]
    count = sum(math.prod(map(len, entry.values())) for entry in entries)
    if count > MAX_HEURISTICS:
        raise InputError(
            f"the lists cross to {count:,} heuristics, over the limit of {MAX_HEURISTICS:,}"
        )
    files: list[Path] = []

    @cache
    def load(reference: str) -> FileFunction:
        function = load_function(reference, folder)
        path = folder / reference.rpartition(":")[0]
        files.extend(path.with_name(file) for file, _ in function.sources)
        return function

    for tie in config.tie_breakers:  # A wrong name is refused even if no entry uses it.
        method_for(Choice(tie=load(tie) if names_a_function(tie) else tie))
    without_ties = [_full_entry(entry, []) for entry in config.heuristics]
    if "tie_breakers" in config.model_fields_set and entries == without_ties:
        note(
            "tie_breakers is not used, as each heuristic has its own; to cross them with NEH, list "
            "an order such as lpt"
        )

    @cache
    def load_program(text: str) -> Method:
        command = CommandLine.of(text, folder)
        files.extend(folder / word for word in command.files)
        return outside_program(command, file_for_program)

    methods = []
    for entry in entries:
        for texts in (dict(zip(entry, values, strict=True)) for values in product(*entry.values())):
            chosen = _method_of(texts, load, load_program)
            method = _with_shared_settings(chosen.method, texts, config)
            method = replace(method, name=_name_of(method, texts, entry))
            methods.append(
                ListedMethod(
                    chosen._replace(method=method),
                    _record_of(chosen.method.name, method, texts, entry),
                )
            )
    return methods, files


def _with_shared_settings(method: Method, texts: dict[str, str], config: Config) -> Method:
    """Return the method with what the config sets for all its entries.

    An entry's own limit, of either kind, replaces both of the config's.
    """
    own = {key.lower().replace("-", "_") for key in texts}
    limits = {"time_limit": config.time_limit, "time_factor": config.time_factor}
    shared = {"clock": config.clock} | ({} if own & limits.keys() else limits)
    values = {
        key: parse_value(text)
        for key, text in shared.items()
        if text and key not in own and method.has_parameter(key)
    }
    return method.with_params(values | ({THEN.name: config.then} if config.then else {}))


def _full_entry(written: str | Entry, default_ties: list[str]) -> Entry:
    """Return an entry as a mapping that names its method in full, or refuse it."""
    entry = _entry_from_name(written) if isinstance(written, str) else written
    entry = {
        key.lower() if key.lower() in RESERVED_KEYS else key: values
        for key, values in entry.items()
    }
    if not entry.keys() & ROLES.keys():
        for role in SEARCH, COMMAND:
            if role in map(str.lower, entry):
                return {role if key.lower() == role else key: each for key, each in entry.items()}
        if unknown_keys := [key for key in entry if key != "name"]:
            raise unknown("key", unknown_keys[0], [*RESERVED_KEYS, SEARCH, COMMAND])
        raise InputError("an entry needs a method, an order, a tie, a search or a command")
    if "method" in entry or "tie" in entry:
        return entry
    return entry | {"tie": default_ties}


def _entry_from_name(name: str) -> Entry:
    """Return the entry that a name such as NEHR, lpt, lpt+ff or rules.py:longest is short for."""
    order, plus, tie = name.partition("+")
    if plus:
        return {"order": [order.strip()], "tie": [tie.strip()]}
    if names_a_function(name) or name.lower() in catalogue.ORDERS:
        return {"order": [name]}
    return {"method": [choose("heuristic", name, [*catalogue.NAMES, *catalogue.ORDERS])]}


def _name_of(method: Method, texts: dict[str, str], entry: Entry) -> str:
    """Return the name for one combination of an entry's values, such as "IG iterations=2".

    The method's own name is followed by its parameters. A name that the entry gives is followed
    only by the keys that have several values.
    """
    if "name" in entry:
        shown_keys = [key for key, values in entry.items() if len(values) > 1 and key != "name"]
    else:
        shown_keys = [key for key in entry if key not in _naming_keys(entry)]
    details = " ".join(f"{key}={texts[key]}" for key in shown_keys)
    return f"{texts.get('name', method.name)} {details}".strip()


def _record_of(own_name: str, method: Method, texts: dict[str, str], entry: Entry) -> EntryRecord:
    """Return the record of one combination of an entry's values, given its method's own name."""
    naming = _naming_keys(entry)
    written = {key: str(text) for key, text in texts.items() if key not in (*naming, "name")}
    defaults = {
        key: str(value).lower() for key, value in method.params.items() if value is not None
    }
    start = getattr(method, "start_method", None)
    is_built_in = not any(
        key in (SEARCH, COMMAND) or names_a_function(texts[key]) for key in naming
    )
    return EntryRecord(
        entry=str(texts.get("name", own_name)),
        method=own_name if is_built_in else " + ".join(texts[key] for key in naming),
        params=({"start": start.name} if start else {}) | defaults | written,
        crossed=[key for key in written if len(entry[key]) > 1],
    )


def _naming_keys(keys: Collection[str]) -> list[str]:
    """Return those of an entry's keys that say which method it is."""
    return [role for role in ROLES if role in keys] or [SEARCH if SEARCH in keys else COMMAND]


def _method_of(
    texts: dict[str, str], load: Loader, load_program: Callable[[str], Method]
) -> ChosenMethod:
    """Return the method for one combination of an entry's values.

    The parameters of a user's order, tie-breaker or method are bound to its function. Those of any
    other method are given to the method.
    """
    names = {key: texts[key] for key in _naming_keys(texts)}
    params = {key: text for key, text in texts.items() if key not in (*names, "name")}
    if COMMAND in names:
        program = load_program(names[COMMAND])
        return ChosenMethod(
            program.with_params(
                {key: _value_for(program, key, text) for key, text in params.items()}
            )
        )
    functions = {
        key: load(text) for key, text in names.items() if key == SEARCH or names_a_function(text)
    }
    if SEARCH in names:
        values = {key: _user_value(text) for key, text in params.items()}
    elif "method" in names and not functions:
        values = {key: parse_value(text) for key, text in params.items()}
    else:
        functions, values = _bind_params(functions, params), {}
    parts: dict[str, Any] = {**names, **functions}
    chosen = method_for(Choice(**parts))
    return chosen._replace(method=configured(chosen.method, values))


def _value_for(program: Method, key: str, text: str) -> object:
    """Return the value of a key in an outside program's entry.

    pfsp's own parameters, such as `time_limit`, are parsed. Any other key fills a placeholder, as
    `heat: 0.50` does in "./sa {heat}", and stays as it is written.
    """
    return parse_value(text) if key in program.params else str(text)


def _user_value(text: str) -> object:
    """Return the argument that a config's text gives a user's function. Quoted text stays text."""
    return str(text) if isinstance(text, Quoted) else parse_value(text)


def _bind_params(
    functions: dict[str, FileFunction], param_texts: dict[str, str]
) -> dict[str, FileFunction]:
    """Return the user's functions by role, each with those of the parameters that it takes.

    Raises:
        InputError: None of the functions takes one of the parameters.
    """
    keywords = {role: function.keyword_names(ROLES[role]) for role, function in functions.items()}
    params = {key: _user_value(text) for key, text in param_texts.items()}
    accepted = [name for names in keywords.values() for name in names]
    if unknown_keys := [key for key in params if key not in accepted]:
        raise unknown("key", unknown_keys[0], [*RESERVED_KEYS, *accepted])
    bound = {}
    for role, function in functions.items():
        taken = sorted((key, value) for key, value in params.items() if key in keywords[role])
        bound[role] = replace(function, params=tuple(taken))
    return bound
