"""A table as it was found, before its rows and columns are given their roles."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from pfsp_cli.errors import excerpt
from pfsp_cli.formats.cells.rows import Row
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.sizes import Size
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.labels import Label

SHORT_TITLE = re.compile(r"(?:instance\W+(?=[^\W\d]))?(\S+( \w+)?)", re.I)
"""This matches a title of one or two words, which may follow the word "instance"."""


@dataclass(frozen=True)
class Table:
    """A block of rows with numbers, and what stands around it.

    Attributes:
        rows: The rows below the header.
        header: The text of each column's heading. It is empty if the table has no header.
        titles: The other lines of text above the table, from the top down.
        size: The size that the file states for it, if any.
        by_machine: Whether the kind of file suggests a row for each machine, as Taillard's does.
        sections: The other blocks of numbers that belong to its instance, such as due dates.
        changeovers: The changeover tables that the file gives for its instance.
    """

    rows: list[Row]
    header: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    size: Size | None = None
    by_machine: bool = False
    sections: list["Table"] = field(default_factory=list)
    changeovers: list[Changeovers] = field(default_factory=list)

    @cached_property
    def labels(self) -> list[Label]:
        """The headings as labels. The later steps share these, so each is looked up once."""
        return [Label(heading) for heading in self.header]

    def label_of(self, column: int) -> Label:
        """Return the label of a column that counts from 0. It is empty beyond the header."""
        return self.labels[column] if column < len(self.header) else Label()

    @property
    def width(self) -> int:
        """The number of columns in the header or in the first row, whichever has more."""
        return max(len(self.header), len(self.rows[0].cells))

    @property
    def name(self) -> str | None:
        """The name that a short title such as "instance car1" gives the instance, or None."""
        for title in self.titles:
            match = SHORT_TITLE.fullmatch(title)
            if match and not Label(title).has_only_words_in(vocabulary.TIME):
                return match[1].rstrip(":")
        return None

    @property
    def title(self) -> str:
        """The title just above the table, without a final colon, or "" if there is none."""
        return self.titles[-1].rstrip(":= ") if self.titles else ""

    @property
    def place(self) -> str:
        """Where the table starts, for messages, as in "at line 7 ('Due dates')"."""
        return f"at {self.rows[0]} ({excerpt(self.title or self.rows[0].text)})"
