"""The package's errors and notes. Every message is one line, fit to show to the user as it is."""

import difflib
import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import Context, ContextVar, copy_context
from types import FrameType
from typing import TypeVar

T = TypeVar("T")

FEW_NAMES = 12
"""Beside a suggestion, an error lists the valid names only if there are at most this many."""
MANY_NAMES = 30
"""Without a suggestion, it lists up to this many."""


class InputError(ValueError):
    """A file, a name or an argument cannot be used. The command line exits with status 2."""


class Fault(InputError):
    """A value cannot be used. Its cause and its cure are apart, as many rows may share a cure."""

    def __init__(self, cause: str, cure: str) -> None:
        super().__init__(f"{cause}; {cure}")
        self.cause = cause
        self.cure = cure


class RunError(RuntimeError):
    """Work began and failed: in a user's function, a worker, the store or a check."""


class Note(UserWarning):
    """A warning that something was assumed or left out, which the user should know."""


_place: ContextVar[str] = ContextVar("place", default="")
"""Notes begin with this text, which `about` sets."""
_caller: ContextVar[tuple[FrameType, int] | None] = ContextVar("caller", default=None)
"""In a thread that the package started, this is the user's frame and line that led to it."""


def note(message: str) -> None:
    """Warn with a `Note` that points at the line from which the user called the package."""
    frame, line = _callers_line()
    warnings.warn_explicit(
        _place.get() + message,
        Note,
        frame.f_code.co_filename,
        line,
        module=frame.f_globals.get("__name__", "<string>"),
        registry=frame.f_globals.setdefault("__warningregistry__", {}),
    )


def inherited_context() -> Context:
    """Return the context for a new thread, whose own stack does not lead back to the user."""
    context = copy_context()
    context.run(_caller.set, _callers_line())
    return context


def _callers_line() -> tuple[FrameType, int]:
    """Return the user's frame that called into the package, with the line that it is at."""
    if inherited := _caller.get():
        return inherited
    stack = list(traceback.walk_stack(sys._getframe()))
    ours = [k for k, (frame, _) in enumerate(stack) if _is_ours(frame)]
    return stack[min(ours[-1] + 1, len(stack) - 1)]


def _is_ours(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).partition(".")[0] == __package__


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
    """Return an error's message, with its class before it unless it is one of the package's."""
    ours = isinstance(error, InputError | RunError)
    return str(error) if ours else f"{type(error).__name__}: {error}"


def excerpt(text: object, limit: int = 40) -> str:
    """Return a user's text in quotes, cut to `limit` characters so that it fits in a message."""
    text = str(text)
    return repr(text if len(text) <= limit else text[: limit - 3] + "...")


def some(names: Sequence[object], most: int = 5) -> str:
    """Return the first `most` names between commas, followed by how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def nearest(
    name: str,
    valid: Iterable[str],
) -> str | None:
    """Return the valid name that `name` is probably a misspelling of, if one is close."""
    folded = {option.casefold(): option for option in valid}
    matches = difflib.get_close_matches(name.casefold()[:200], folded, n=1)
    return folded[matches[0]] if matches else None


def unknown(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """Return the error for a wrong name of that kind. It suggests a close one, or lists them."""
    options = list(valid)
    message = f"unknown {kind} {excerpt(name)}"
    if not options:
        return InputError(f"{message}; there are none to choose from")
    if not (match := nearest(name, options)):
        return InputError(f"{message}; choose from {some(options, MANY_NAMES)}")
    choices = f" (choose from {', '.join(options)})" if 1 < len(options) <= FEW_NAMES else ""
    return InputError(f"{message}; did you mean {match!r}?{choices}")


def choose(kind: str, name: str, valid: Iterable[str]) -> str:
    """Return the valid name that `name` spells in any letter case, or raise InputError.

    If two differ only in case, the exact spelling wins. `kind` says in the message what sort of
    name it is, such as "shop".
    """
    names = list(valid)
    if name in names:
        return names[names.index(name)]
    options = {option.casefold(): option for option in names}
    if (folded := str(name).strip().casefold()) not in options:
        raise unknown(kind, str(name), options.values())
    return options[folded]


def look_up(kind: str, name: str, table: Mapping[str, T]) -> T:
    """Return the table's entry for a name in any letter case, or raise InputError."""
    return table[choose(kind, name, table)]


def missing_extra(what: str, extra: str) -> InputError:
    """Return the error that says how to install the optional dependencies that `what` needs."""
    command = f'pip install ".[{extra}]"'
    return InputError(f"{what} needs the extra {extra!r}: run {command} in pfsp's source folder")
