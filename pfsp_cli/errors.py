"""What the package raises and warns with. Every message is one line, fit to show as it is."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """A file, name or argument that cannot be used."""


class RunError(RuntimeError):
    """Work that began and failed: a user's rule, a worker, the store or a check."""


class Note(UserWarning):
    """Something that was assumed or left out, and that the user should know."""


_place: ContextVar[str] = ContextVar("place", default="")


def note(message: str) -> None:
    warnings.warn(_place.get() + message, Note, stacklevel=2)


@contextmanager
def about(place: object) -> Iterator[None]:
    """Put a file's name, or a place in it, before the notes and input errors raised within."""
    prefix = f"{place}: " if place else ""
    token = _place.set(_place.get() + prefix)
    try:
        yield
    except InputError as error:
        raise InputError(f"{prefix}{error}") from None
    finally:
        _place.reset(token)


def describe(error: BaseException) -> str:
    """Our own errors say all in their message; another needs its class too."""
    ours = isinstance(error, InputError | RunError)
    return str(error) if ours else f"{type(error).__name__}: {error}"


def excerpt(text: object, limit: int = 40) -> str:
    """A user's text in quotes, cut to fit a message."""
    text = str(text)
    return repr(text if len(text) <= limit else text[: limit - 3] + "...")


def some(names: Sequence[object], most: int = 5) -> str:
    """A list cut to fit a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def nearest(name: str, valid: Iterable[str], cutoff: float = 0.0) -> str | None:
    folded = {option.casefold(): option for option in valid}
    matches = difflib.get_close_matches(name.casefold()[:200], folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def unknown(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """The error for a wrong name: the nearest valid one, and all of them where they are few."""
    options = list(valid)
    message = f"unknown {kind} {excerpt(name)}"
    if not options:
        return InputError(f"{message}; there are none to choose from")
    choices = f" (choose from {', '.join(options)})" if 1 < len(options) <= 12 else ""
    return InputError(f"{message}; did you mean {nearest(name, options)!r}?{choices}")


def choose(kind: str, name: str, valid: Iterable[str]) -> str:
    """The valid name that `name` spells, in any letter case."""
    options = {option.casefold(): option for option in valid}
    if (folded := name.strip().casefold()) not in options:
        raise unknown(kind, name, options.values())
    return options[folded]


def look_up(kind: str, name: str, table: Mapping[str, T]) -> T:
    return table[choose(kind, name, table)]


def missing_extra(what: str, extra: str) -> InputError:
    command = f'pip install ".[{extra}]"'
    return InputError(f"{what} needs the extra {extra!r}: run {command} in pfsp's source folder")
