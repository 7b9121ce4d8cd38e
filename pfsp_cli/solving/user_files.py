"""A function from a user's .py file, as a value that can be compared and sent to a worker."""

import ast
import builtins
import hashlib
import inspect
import sys
import traceback
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

from pfsp_cli.errors import InputError, RunError, describe, excerpt, unknown
from pfsp_cli.files import no_such_file
from pfsp_cli.runtime.clock import paused

Sources: TypeAlias = tuple[tuple[str, str], ...]
"""The name and the text of a file, and then those of the files beside it that it imports."""


@dataclass(frozen=True)
class FileFunction:
    """A user's function that carries its source text, so that a worker needs no files.

    Calling it calls the function, and turns an exception into a RunError with the user's line.

    Attributes:
        name: The function's name.
        sources: Its file, and the files beside it that it imports.
        folder: Where the file was, for its `__file__`. A function that has moved is still equal.
        params: The keyword arguments that a config gives it.
    """

    name: str
    sources: Sources
    folder: str = field(compare=False)
    params: tuple[tuple[str, Any], ...] = ()

    @property
    def function(self) -> Any:
        """The function itself. Its file is run once in each process."""
        return getattr(_run_module(self.sources, self.folder), self.name)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        function = self.function
        try:
            return function(*arguments, **keywords | dict(self.params))
        except (Exception, SystemExit) as error:
            reference = f"{self.sources[0][0]}:{self.name}"
            message = _describe_at_users_line(error, self.sources, self.folder, reference)
            raise RunError(message) from error

    def keyword_names(self, positional: int) -> list[str]:
        """Return the names of the function's parameters after the first `positional` ones."""
        return list(inspect.signature(self.function).parameters)[positional:]


def names_a_function(name: str) -> bool:
    """Return whether the name is meant as FILE.py:function, even if it is misspelt."""
    return ":" in name or name.endswith(".py")


def load_function(reference: str, folder: Path = Path()) -> FileFunction:
    """Run the file of "FILE.py:function", whose path starts at `folder`, and return the function.

    Raises:
        InputError: The file is missing, fails to run, or has no such function.
    """
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"{excerpt(reference)} names no function; write FILE.py:function")
    path = folder / file
    if not path.is_file():
        raise no_such_file(path, [])
    texts: dict[str, str] = {}
    _collect_sources(path, texts)
    sources = tuple(texts.items())
    home = str(path.absolute().parent)
    module = _run_module(sources, home)
    if not callable(getattr(module, name, None)):
        functions = [key for key, value in vars(module).items() if inspect.isfunction(value)]
        raise unknown(f"function of {path.name}", name, functions)
    return FileFunction(name, sources, home)


def _collect_sources(path: Path, texts: dict[str, str]) -> None:
    """Add to `texts` the file, and each file beside it that it imports, directly or not."""
    try:
        texts[path.name] = decode_source(path.read_bytes())
        tree = ast.parse(texts[path.name])
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno or 1}: {error.msg}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    for node in ast.walk(tree):
        for module in _imported_by(node):
            beside = path.with_name(f"{module}.py")
            if beside.name not in texts and beside.is_file():
                _collect_sources(beside, texts)


def _imported_by(node: ast.AST) -> list[str]:
    """Return the modules that a statement imports, or none if it is no import."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    return [node.module] if isinstance(node, ast.ImportFrom) and node.module else []


@lru_cache(maxsize=64)
def _run_module(sources: Sources, folder: str) -> ModuleType:
    """Run the first source as a module. It imports the others from their texts, not from disk.

    This is off the clock, and so is any later import by these modules.
    """
    texts = dict(sources)
    modules: dict[str, ModuleType] = {}

    def load(file: str) -> ModuleType:
        if file not in modules:
            # Numba's cache needs the module's true path, and a name that is the same in each run.
            path = str(Path(folder, file))
            digest = hashlib.sha256(repr((path, sources)).encode()).hexdigest()
            module = ModuleType(f"pfsp_rule_{digest[:16]}")
            vars(module).update(
                __builtins__=vars(builtins) | {"__import__": import_from_texts},
                __file__=path,
            )
            modules[file] = module
            sys.modules[module.__name__] = module  # Dataclasses look their module up there.
            exec(compile(texts[file], path, "exec"), vars(module))
        return modules[file]

    def import_from_texts(name: str, *arguments: Any, **keywords: Any) -> ModuleType:
        with paused():
            if f"{name}.py" in texts:
                return load(f"{name}.py")
            return __import__(name, *arguments, **keywords)

    main_file = sources[0][0]
    try:
        with paused():
            return load(main_file)
    except (Exception, SystemExit) as error:
        raise InputError(_describe_at_users_line(error, sources, folder, main_file)) from error


def _describe_at_users_line(
    error: BaseException, sources: Sources, folder: str, fallback: str
) -> str:
    """Return the error in one line, behind the innermost line of the user's files or `fallback`."""
    by_path = {str(Path(folder, file)): (file, text) for file, text in sources}
    place = fallback
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_code.co_filename in by_path:
            file, text = by_path[frame.f_code.co_filename]
            code = text.split("\n")[line - 1].strip()
            place = f"{file}, line {line} (`{code}`)"
    return f"{place}: {' '.join(describe(error).split())}"
