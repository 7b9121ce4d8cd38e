"""Groups of options that several commands share, which Typer itself cannot declare just once.

A command takes a group as one parameter, annotated as `Annotated[Result, GROUP]`. `expand_groups`
shows Typer the group's options in that parameter's place, and hands the command their result.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any

REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class OptionGroup:
    """Some options of a command that make up one value.

    Attributes:
        options: Each option's Typer annotation and its default or `REQUIRED`, by a unique name.
        combine: This takes the options' values as keyword arguments, and returns the one value.
    """

    options: Mapping[str, tuple[Any, Any]]
    combine: Callable[..., Any]


def expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command as a function that has a parameter for each option of its groups."""
    groups: dict[str, OptionGroup] = {}
    options: dict[str, tuple[Any, Any]] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        marker = parameter.annotation.__metadata__[0]
        if isinstance(marker, OptionGroup):
            groups[name] = marker
            options |= marker.options
        else:
            options[name] = parameter.annotation, parameter.default

    @wraps(command)
    def expanded(**arguments: Any) -> None:
        for name, group in groups.items():
            values = {option: arguments.pop(option) for option in group.options}
            arguments[name] = group.combine(**values)
        command(**arguments)

    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in options.items()
    ]
    vars(expanded)["__signature__"] = inspect.Signature(parameters)
    expanded.__annotations__ = {each.name: each.annotation for each in parameters}
    return expanded
