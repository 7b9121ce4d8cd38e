"""A user's command as a value that carries its files, so that any worker can run it."""

import hashlib
import os
import re
import shlex
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from pfsp_cli.errors import InputError, about, excerpt
from pfsp_cli.files import read_limited

PLACEHOLDER = re.compile(r"\{(\w+)\}")
MAX_FILE_BYTES = 200 * 2**20


@dataclass(frozen=True)
class CommandLine:
    """The words of a command, in which placeholders such as {seed} are still open.

    Attributes:
        words: The program and its arguments.
        digests: A digest of the program's file, and of each other file that a word names.
        folder: The folder in which it runs.
        files: The content of each named file that lies in that folder, by its word.
    """

    words: tuple[str, ...]
    digests: tuple[str, ...]
    folder: Path = field(compare=False)
    files: Mapping[str, bytes] = field(compare=False, repr=False)

    @classmethod
    def of(cls, text: str, folder: Path = Path()) -> Self:
        """Return the command in a text, whose paths start at the folder.

        Raises:
            InputError: The text is no command, or its program is missing or cannot be run.
        """
        words = _split(text)
        folder = folder.absolute()
        paths = {word: folder / word for word in words[1:] if os.path.isfile(folder / word)}  # noqa: PTH113
        paths = {words[0]: _program(words[0], folder)} | paths
        contents = {word: _content(path) for word, path in paths.items()}
        digests = tuple(hashlib.sha256(each).hexdigest() for each in contents.values())
        inside = {
            word: each for word, each in contents.items() if _lies_in(paths[word], word, folder)
        }
        return cls(words, digests, folder, inside)

    @property
    def placeholders(self) -> set[str]:
        """The names that stand in braces."""
        return {name for word in self.words for name in PLACEHOLDER.findall(word)}

    def filled(self, values: Mapping[str, object]) -> list[str]:
        """Return the words with each value in its place. A word stays one, whatever it gets."""
        return [
            PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), word)
            for word in self.words
        ]

    def working_folder(self, spare: Path) -> Path:
        """Return the command's own folder, or else `spare` with a copy of the command's files.

        The copy serves a worker on another computer, and a run after the program was built anew.
        """
        if self.folder.is_dir() and all(
            _holds(self.folder / word, each) for word, each in self.files.items()
        ):
            return self.folder
        for word, content in self.files.items():
            path = spare / word
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            path.chmod(0o700)
        return spare


def _split(text: str) -> tuple[str, ...]:
    try:
        words = shlex.split(text.replace("\\", "\\\\") if os.name == "nt" else text)
    except ValueError:
        raise InputError(f"the command {excerpt(text)} has an open quote; close it") from None
    if not words or "\0" in text:
        raise InputError("the command is empty or damaged; write it like ./sa {instance} {seconds}")
    return tuple(words)


def _program(word: str, folder: Path) -> Path:
    """Return the program's file. As in a shell, a name without a slash is sought on the PATH."""
    if found := shutil.which(folder / word if "/" in word or os.sep in word else word):
        return Path(found)
    if not os.path.isfile(folder / word):  # noqa: PTH113 - Path.is_file raises on a long name.
        raise InputError(f"there is no program {excerpt(word)}; build it, or correct its path")
    if os.access(folder / word, os.X_OK):
        raise InputError(f"{excerpt(word)} is not on the PATH; write ./{word}")
    raise InputError(f"{excerpt(word)} may not be run; use chmod +x, or name its interpreter first")


def _content(path: Path) -> bytes:
    with about(path):
        content = read_limited(path, MAX_FILE_BYTES)
        if len(content) > MAX_FILE_BYTES:
            raise InputError("it is over the limit of 200 MB; name it in a small script instead")
    return content


def _lies_in(path: Path, word: str, folder: Path) -> bool:
    return path == folder / word and not Path(word).is_absolute() and ".." not in Path(word).parts


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content
