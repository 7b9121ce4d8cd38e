"""A changeover table as it was found, before it is matched to the jobs and the machines.

A table is a square with the same names along both edges, a square of plain numbers, or a list with
a row for each change.
"""

from dataclasses import dataclass

from pfsp_cli.formats.cells.rows import Row


@dataclass(frozen=True)
class Changeovers:
    """A table of the times to change from one family to another.

    Attributes:
        rows: The rows below the header.
        header: The header. Without one, the rows and the columns are the jobs in order.
        from_column: The column that names the family before the change.
        to_column: In a list, the column that names the family after it. None in a square.
        time_columns: The columns that hold times. A list has one.
        titles: The texts that may name its machine: its corner, the lines above it and its sheet.
        source: Its file and sheet, for messages.
        stated: Whether a flag, a tag or the file's layout says that it holds changeovers.
        machine: The machine that one of its columns gives for it, if any.
    """

    rows: list[Row]
    header: Row | None = None
    from_column: int = 0
    to_column: int | None = None
    time_columns: tuple[int, ...] = ()
    titles: tuple[str, ...] = ()
    source: str = ""
    stated: bool = False
    machine: str = ""

    @property
    def names(self) -> list[str]:
        """The families' names in the order of the table, or none if it has no header."""
        if self.to_column is None:
            return [self.header.cell(k) for k in self.time_columns] if self.header else []
        columns = self.from_column, self.to_column
        names: dict[str, str] = {}
        for name in (row.cell(k) for row in self.rows for k in columns):
            names.setdefault(name.casefold(), name)
        return list(names.values())

    @property
    def corner(self) -> str:
        """The heading of the column of names."""
        return self.header.cell(self.from_column) if self.header else ""

    @property
    def spare_columns(self) -> list[int]:
        """The columns that hold neither families nor times."""
        used = {self.from_column, self.to_column, *self.time_columns}
        width = len(self.header.cells) if self.header else 0
        return [k for k in range(width) if k not in used]

    @property
    def place(self) -> str:
        """Where the table starts, for messages."""
        return f"{self.source}, {self.header or self.rows[0]}".removeprefix(", ")
