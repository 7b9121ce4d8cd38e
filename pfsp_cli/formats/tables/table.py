"""A table, as found: its cells have no meaning yet."""

import re
from dataclasses import dataclass, field

from pfsp_cli.errors import excerpt
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.sizes import Size


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    header: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    size: Size | None = None
    by_machine: bool = False
    """Whether the kind of file suggests a row for each machine, as Taillard's does."""
    sections: list["Table"] = field(default_factory=list)
    """The other numbers that belong to its instance."""
    changeovers: list[Changeovers] = field(default_factory=list)

    @property
    def name(self) -> str | None:
        """From a title of a word or two, such as "instance car1" or "data.000:"."""
        for title in self.titles:
            match = re.fullmatch(r"(?:instance\W+(?=[^\W\d]))?(\S+( \w+)?)", title, re.I)
            if match and not labels.means(title, labels.TIME):
                return match[1].rstrip(":")
        return None

    @property
    def title(self) -> str:
        return self.titles[-1].rstrip(":= ") if self.titles else ""

    @property
    def place(self) -> str:
        return f"at {self.rows[0]} ({excerpt(self.title or self.rows[0].text)})"
