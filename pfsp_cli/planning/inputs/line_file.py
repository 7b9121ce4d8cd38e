"""The line file: its keys, and their types. docs/planning.md says what each key means."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from pfsp_cli.errors import InputError, choose, excerpt
from pfsp_cli.files import read_limited
from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.formats.yaml_text import MAX_BYTES, parse_yaml
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS

MAX_MACHINES = 100


def _one_of(kind: str, *names: str) -> AfterValidator:
    return AfterValidator(lambda name: choose(kind, name, names))


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Name = Annotated[str, Field(pattern=r"\S")]
Unit = Annotated[str, _one_of("unit", *SECONDS_IN)]
Texts = Annotated[list[str], BeforeValidator(_as_list)]
"""A list of texts. A single one may be written without brackets."""


class _Section(BaseModel, frozen=True):
    """A mapping whose keys may be in any letter case. A key with no value gets its default."""

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        values = {choose("key", key, keys): value for key, value in given.items()}
        return {key: value for key, value in values.items() if value is not None}


class Weights(_Section, frozen=True):
    """The column of the orders' weights. If it holds words, `values` has the weight of each."""

    column: Name
    values: dict[str, str] | None = None


class OrderColumns(_Section, frozen=True):
    """The headings of the orders' columns, their sheet, and the values of the rows to skip."""

    name: Name
    product: Name | None = None
    quantity: Name | None = None
    due: Name | None = None
    release: Name | None = None
    family: Name | None = None
    weight: Weights | None = None
    next: Name | None = None
    sheet: Name | None = None
    skip: dict[Name, list[str] | str] = {}

    @field_validator("weight", mode="before")
    @classmethod
    def _accept_a_heading(cls, weight: object) -> object:
        return {"column": weight} if isinstance(weight, str) else weight


class TableSource(_Section, frozen=True):
    """Where a table is, and its unit if that is not the line's.

    A sheet without a file is one of the orders' own workbook.
    """

    file: Name | None = None
    sheet: Name | None = None
    unit: Unit | None = None

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if not (self.file or self.sheet):
            raise InputError("say where the table is, with file or sheet")
        return self


class RoutingSource(TableSource, frozen=True):
    """The routing. With `machine` and `time` it has a row for each operation."""

    product: Name
    machine: Name | None = None
    time: Name | None = None
    setup: Name | None = None
    rate: bool | None = None

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if bool(self.machine) != bool(self.time):
            raise InputError("name both machine and time, or neither if each machine has a column")
        if self.setup and not self.time:
            raise InputError("setup needs a row for each operation; name machine and time too")
        return self


class ChangeoverSource(TableSource, frozen=True):
    """One machine's changeovers. With the three headings it is a list, and else a square."""

    before: Name | None = Field(None, alias="from")
    after: Name | None = Field(None, alias="to")
    time: Name | None = None
    machine: Name | None = None

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if not bool(self.before) == bool(self.after) == bool(self.time):
            raise InputError("name all of from, to and time, or none if the table is a square")
        if self.machine and not self.time:
            raise InputError("machine is for a list; name from, to and time too")
        return self


class Line(_Section, frozen=True):
    """A line file. The hours, the closed days and the weights are still text."""

    machines: Annotated[Texts, Field(min_length=1)]
    unit: Unit
    orders: OrderColumns
    shop: Annotated[str, _one_of("shop", *SHOPS)] = "buffered"
    objective: Annotated[str, _one_of("objective", *OBJECTIVES)] | None = None
    times: RoutingSource | None = None
    changeovers: dict[str, ChangeoverSource] = {}
    hours: dict[str, Texts] | None = None
    closed: Texts = []
    dates: Annotated[str, _one_of("order of dates", "day-first", "month-first")] | None = None
    decimal: Annotated[str, _one_of("decimal mark", "point", "comma")] | None = None

    @field_validator("machines", mode="before")
    @classmethod
    def _refuse_parallel_machines(cls, machines: object) -> object:
        for step in machines if isinstance(machines, list) else []:
            if isinstance(step, list):
                raise InputError(
                    f"{excerpt(step)} puts two machines at one step; a line has one machine at "
                    "each step, so plan them as one, or as two lines"
                )
        return machines

    @field_validator("machines")
    @classmethod
    def _check_machines(cls, machines: list[str]) -> list[str]:
        if len(machines) > MAX_MACHINES:
            raise InputError(f"there are more than the limit of {MAX_MACHINES}; plan fewer at once")
        for name, count in Counter(map(folded, machines)).items():
            if count > 1 or not name:
                raise InputError(f"{excerpt(name)} is empty or repeated; name each machine once")
        return [name.strip() for name in machines]

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        orders = self.orders
        if self.times and not orders.product:
            raise InputError("times needs each order's product; name its column as orders.product")
        if self.changeovers and not (orders.family or orders.product):
            raise InputError("changeovers need a family; name its column as orders.family")
        changing = [choose("machine", name, self.machines) for name in self.changeovers]
        if len(set(changing)) < len(changing):
            raise InputError("changeovers names a machine twice; give it one table")
        for column in OBJECTIVES[self.objective_name].needs:
            if not getattr(orders, column.flag):
                raise InputError(
                    f"{self.objective} needs {column.noun}s; name their column as "
                    f"orders.{column.flag}"
                )
        return self

    @property
    def objective_name(self) -> str:
        """The objective that is given, or else the one that the orders' columns call for."""
        if self.objective:
            return self.objective
        if not self.orders.due:
            return "makespan"
        return "weighted-tardiness" if self.orders.weight else "tardiness"


UNION_TAGS = "str", "list[str]"
"""Where a value may have either of two types, pydantic puts the type among an error's keys."""
_EXPECTED = {
    "list_type": "a value or a list of values",
    "string_type": "text",
    "string_pattern_mismatch": "a name",
    "too_short": "a list of names",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}
"""These words say what a value must be, for each of pydantic's kinds of error."""


def load_line(path: Path) -> Line:
    """Read a line file.

    Raises:
        InputError: The file is no valid YAML, or a key is unknown, missing or of the wrong type.
    """
    document = parse_yaml(read_limited(path, MAX_BYTES))
    if not isinstance(document, dict):
        raise InputError("a line file needs the keys machines, unit and orders; --init drafts one")
    for key, value in document.items():
        if folded(str(key)) == "hours" and value is None:  # Never to stop cannot be meant.
            raise InputError("hours: there is no working time; give some, or remove the key")
    try:
        return Line.model_validate(document)
    except ValidationError as error:
        raise InputError(_error_message(error.errors()[0])) from None


def _error_message(error: Any) -> str:
    """Return one of pydantic's errors as a line that names the key and says what it must be."""
    key = ".".join(part for part in error["loc"] if part not in UNION_TAGS and type(part) is str)
    if error["loc"][-1:] == ("[key]",):
        return f"under {error['loc'][0]}, a key is empty or null; put it in quotes"
    if error["input"] is None and isinstance(error["loc"][-1], int) and "hours" not in key:
        return f"under {key}, YAML reads Null, ~ and nothing as no value; put the name in quotes"
    if error["input"] is None:
        return f"{key} has no value; write [] for none, and put a key with a comma in quotes"
    if error["type"] == "value_error":
        return f"{key}: {error['ctx']['error']}".removeprefix(": ")
    if error["type"] == "missing":
        return f"the key {key} is missing or empty; add it"
    expected = _EXPECTED.get(error["type"], "keys with values, as in {key: value}")
    return f"{key} must be {expected}, not {excerpt(error['input'])}"
