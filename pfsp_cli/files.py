"""Reading within a limit, and writing whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pfsp_cli.errors import InputError, RunError, nearest


def read_limited(path: Path, limit: int) -> bytes:
    """The file's bytes, or one more than `limit` of them."""
    if path.is_dir():
        raise InputError("this is a folder; name a file in it")
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def no_such_file(path: Path, built_in: Iterable[str]) -> InputError:
    """The error for a missing file, with the nearest of its neighbours and the built-in names."""
    options = {name: name for name in built_in}
    with suppress(OSError, ValueError):
        options |= {each.name: str(path.with_name(each.name)) for each in path.parent.iterdir()}
    match = nearest(path.name, options)
    hint = f"did you mean {options[match]!r}?" if match else "`pfsp list` shows the built-in names"
    return InputError(f"{path}: no such file; {hint}")


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work, a path that cannot be written or that is an input."""
    try:
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder; name a file")
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"will not overwrite the input {path}; choose another name")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"cannot write {path}: it is read-only or no plain file")
        if path.exists() and _is_held(path):
            raise InputError(f"cannot write {path}: another program has it open; close it there")
        probe = _scratch(path)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another path") from None


def _is_held(path: Path) -> bool:
    """On Windows, a file that is open in Excel cannot be written, whatever its permissions."""
    try:
        path.open("r+b").close()
    except PermissionError:
        return True
    return False


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one."""
    scratch = _scratch(path)
    try:
        scratch.write_bytes(
            content.encode(errors="replace") if isinstance(content, str) else content
        )
        if path.exists():
            shutil.copymode(path, scratch)
        scratch.replace(path.resolve())
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _scratch(path: Path) -> Path:
    return path.resolve().with_name(f".pfsp-{secrets.token_hex(6)}.tmp")
