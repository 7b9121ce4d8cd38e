"""What the user says of a file."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from pfsp_cli.errors import InputError, choose, excerpt, unknown

Name: TypeAlias = str | int
"""Of a column: its heading, or its number from 1."""

OPPOSITE = {"jobs": "machines", "machines": "jobs"}


@dataclass(frozen=True)
class Flags:
    """None leaves it to the file."""

    rows: str | None = None
    """Whether the rows are `jobs` or `machines`."""
    ids: bool | None = None
    """Whether a first column of numbers names the rows."""
    jobs: Name | None = None
    machines: Name | Sequence[Name] | None = None
    due: Name | None = None
    weight: Name | None = None
    release: Name | None = None
    quantity: Name | None = None
    family: Name | None = None
    setups: Any = None
    """A path or a DataFrame, a list of them, or "none"."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", self.rows and choose("value of rows", self.rows, OPPOSITE))
        if self.ids not in (None, True, False):
            raise InputError(f"ids must be True or False, not {excerpt(self.ids)}")
        for flag in "jobs", "due", "weight", "release", "quantity", "family":
            if not isinstance(name := getattr(self, flag), str) and hasattr(name, "__len__"):
                raise InputError(
                    f"{flag} names a column, by heading or number; Instance() takes the values"
                )

    @staticmethod
    def from_keywords(keywords: Mapping[str, Any]) -> "Flags":
        """Return the flags for the keyword arguments of `read`, and refuse an unknown one."""
        names = [each.name for each in fields(Flags)]
        for keyword in keywords:
            if keyword not in names:
                raise unknown("argument", keyword, names)
        return Flags(**keywords)

    @property
    def route(self) -> list[str]:
        """The machines that are named, in order."""
        names = [] if self.machines is None else self.machines
        if isinstance(names, str | int):
            names = next(csv.reader([" ".join(str(names).splitlines())], skipinitialspace=True))
        return [str(name).strip() for name in names]

    @property
    def columns(self) -> dict[str, str]:
        """The single columns that are named, by their flags."""
        flags = "jobs", "due", "weight", "release", "quantity", "family"
        named = {flag: getattr(self, flag) for flag in flags}
        return {flag: str(name).strip() for flag, name in named.items() if name is not None}

    @property
    def name_any(self) -> bool:
        return bool(self.route or self.columns)

    @property
    def refuse_setups(self) -> bool:
        return isinstance(self.setups, str) and self.setups.lower() == "none"
