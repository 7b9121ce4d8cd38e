"""Safe access to files: a read has a size limit, and a write is whole or does not happen."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from pfsp_cli.errors import InputError, RunError, nearest


def read_limited(path: Path, limit: int) -> bytes:
    """Return a file's bytes, but at most `limit` + 1, so that the caller can tell it is too long.

    Raises:
        InputError: The path is a folder or cannot be read.
    """
    if path.is_dir():
        raise InputError("this is a folder; name a file in it")
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def no_such_file(path: Path, built_in: Iterable[str]) -> InputError:
    """Return the error for a missing file, which suggests a similar name if there is one.

    The suggestion is one of the files in the same folder, or one of the `built_in` names.
    """
    options = {name: name for name in built_in}
    with suppress(OSError, ValueError):
        options |= {each.name: str(path.with_name(each.name)) for each in path.parent.iterdir()}
    match = nearest(path.name, options)
    hint = f"did you mean {options[match]!r}?" if match else "`pfsp list` shows the built-in names"
    return InputError(f"{path}: no such file; {hint}")


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot be written, or that is the same file as one of the `inputs`."""
    try:
        with suppress(FileNotFoundError):
            path.stat()  # Unlike `exists`, this reports a link that leads back to itself.
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder; name a file")
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"will not overwrite the input {path}; choose another name")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"cannot write {path}: it is read-only or no plain file")
        if path.exists() and _is_locked(path):
            raise InputError(f"cannot write {path}: another program has it open; close it there")
        probe = _temporary_path(path)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another path") from None


def check_creatable(path: Path, inputs: Iterable[Path]) -> None:
    """Do as `check_writable` does, for a file whose folders may be missing. None is made."""
    while not os.path.lexists(path.parent) and path.parent != path:
        path = path.parent
    check_writable(path, inputs)


def check_output(path: Path, inputs: Iterable[Path], suffixes: Collection[str]) -> None:
    """Refuse a path that `check_writable` refuses, or whose name has none of the suffixes."""
    check_writable(path, inputs)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}")


def _is_locked(path: Path) -> bool:
    """Return whether another program keeps the file from being written, as Excel does."""
    try:
        path.open("r+b").close()
    except PermissionError:
        return True
    return False


def make_folder(path: Path) -> None:
    """Create a folder and its parents unless they exist, or raise an InputError that says why."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a file in one step, so that a failure leaves the old file as it was.

    Text is written as UTF-8. A file that is replaced keeps its permissions.

    Raises:
        RunError: The file cannot be written.
    """
    if isinstance(content, str):
        content = content.encode(errors="replace")
    temporary = _temporary_path(path)
    try:
        temporary.write_bytes(content)
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(os.path.realpath(path))
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _temporary_path(path: Path) -> Path:
    """Return a random name in the file's own folder, from where a rename is atomic."""
    return Path(os.path.realpath(path)).with_name(f".pfsp-{secrets.token_hex(6)}.tmp")


def remove_outdated(path: Path) -> None:
    """Remove an output that an earlier run has left, if there is one, or raise RunError."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"cannot remove {path}, which is out of date: {error.strerror}") from None
