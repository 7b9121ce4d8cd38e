"""A user's own function from a .py file, as a value that can be hashed and sent to a worker."""

import ast
import builtins
import inspect
import sys
import traceback
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

from pfsp_cli.errors import InputError, RunError, excerpt, unknown
from pfsp_cli.files import no_such_file

Sources: TypeAlias = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Rule:
    name: str
    sources: Sources
    """The name and text of its file, then of the files beside it that it imports."""
    folder: str = field(compare=False)
    """For its `__file__`. A rule that has moved is still the same rule."""
    params: tuple[tuple[str, Any], ...] = ()

    @property
    def function(self) -> Any:
        return getattr(_module(self.sources, self.folder), self.name)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        function = self.function
        try:
            return function(*arguments, **keywords | dict(self.params))
        except (Exception, SystemExit) as error:
            raise RunError(
                _blame(error, self.sources, f"{self.sources[0][0]}:{self.name}")
            ) from error

    def keywords(self, positional: int) -> list[str]:
        """The names of the function's parameters, after the arguments that pfsp gives it."""
        return list(inspect.signature(self.function).parameters)[positional:]


def is_rule(name: str) -> bool:
    """Whether the name is meant as FILE.py:function."""
    return ":" in name or name.endswith(".py")


def load_rule(reference: str, folder: Path = Path()) -> Rule:
    """A function of a file, which is run to find it."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"{excerpt(reference)} names no function; write FILE.py:function")
    path = folder / file
    if not path.is_file():
        raise no_such_file(path, [])
    sources = tuple(_sources(path, {}).items())
    home = str(path.absolute().parent)
    module = _module(sources, home)
    if not callable(getattr(module, name, None)):
        functions = [key for key, value in vars(module).items() if inspect.isfunction(value)]
        raise unknown(f"function of {path.name}", name, functions)
    return Rule(name, sources, home)


def _sources(path: Path, found: dict[str, str]) -> dict[str, str]:
    try:
        text = found[path.name] = decode_source(path.read_bytes())
        tree = ast.parse(text)
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno or 1}: {error.msg}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    for node in ast.walk(tree):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in [node.module] if isinstance(node, ast.ImportFrom) else names:
            beside = path.with_name(f"{name}.py")
            if beside.name not in found and beside.is_file():
                _sources(beside, found)
    return found


@lru_cache(maxsize=64)
def _module(sources: Sources, folder: str) -> ModuleType:
    """Run the first source as a module. It imports the others from their texts, not from disk."""
    texts, modules = dict(sources), dict[str, ModuleType]()

    def load(file: str) -> ModuleType:
        if file not in modules:
            module = modules[file] = ModuleType(f"pfsp_rule_{abs(hash((file, sources)))}")
            vars(module).update(
                __builtins__=vars(builtins) | {"__import__": importer},
                __file__=str(Path(folder, file)),
            )
            sys.modules[module.__name__] = module  # dataclasses look their module up
            exec(compile(texts[file], file, "exec"), vars(module))
        return modules[file]

    def importer(name: str, *arguments: Any, **keywords: Any) -> ModuleType:
        return (
            load(f"{name}.py")
            if f"{name}.py" in texts
            else __import__(name, *arguments, **keywords)
        )

    try:
        return load(sources[0][0])
    except (Exception, SystemExit) as error:
        raise InputError(_blame(error, sources, sources[0][0])) from error


def _blame(error: BaseException, sources: Sources, otherwise: str) -> str:
    """The exception, at the innermost line of the user's own."""
    texts, place = dict(sources), otherwise
    for frame, line in traceback.walk_tb(error.__traceback__):
        if (file := frame.f_code.co_filename) in texts:
            code = texts[file].split("\n")[line - 1].strip()
            place = f"{file}, line {line} (`{code}`)"
    return f"{place}: {type(error).__name__}: {' '.join(str(error).split())}"
