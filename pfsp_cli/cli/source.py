"""The file that a command reads its instances from."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from pfsp_cli.display.matplotlib_loader import load_matplotlib
from pfsp_cli.errors import InputError
from pfsp_cli.files import check_output
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.reader import pick, readings
from pfsp_cli.formats.reading import Reading


@dataclass(frozen=True)
class Source:
    """A command's input, as its argument and its options give it.

    Attributes:
        file: A path, a built-in name, or "-" for stdin.
        wanted: The name or the position of one instance in it, or None for all.
        flags: How to read it.
    """

    file: str
    wanted: str | None
    flags: Flags

    def read(self) -> list[Reading]:
        """Read the file, and return each wanted instance with the account of how it was read."""
        found = readings(self.file, self.flags)
        return found if self.wanted is None else [pick(found, self.wanted, self.file)]

    def check_output(self, path: Path, suffixes: Collection[str]) -> None:
        """Refuse an output path that is unwritable, is an input, or has none of the suffixes."""
        inputs = [Path("/dev/stdin" if self.file == "-" else self.file)]
        if self.flags.setups:
            inputs.append(Path(self.flags.setups))
        check_output(path, inputs, suffixes)

    def check_picture(self, path: Path, suffixes: Collection[str], instances: int) -> None:
        """Refuse a bad path for a file with charts, and several instances, as it shows one."""
        self.check_output(path, suffixes)
        if instances > 1:
            raise InputError(
                f"{self.file} holds {instances} instances; pick one to draw with --instance"
            )
        load_matplotlib()
