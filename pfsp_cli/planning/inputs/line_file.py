"""The line file: its keys, and their types. docs/line-file.md says what each key means."""

from collections.abc import Iterable
from datetime import datetime, time
from pathlib import Path
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    PlainValidator,
    model_validator,
)

from pfsp_cli.errors import InputError, about, choose, excerpt, look_up
from pfsp_cli.files import read_limited
from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.formats.yaml_text import MAX_BYTES, parse_yaml
from pfsp_cli.line import measures
from pfsp_cli.line.measures import MEASURES, Measure
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.stations import Stations, parse_stations
from pfsp_cli.problem.shops import SHOPS
from pfsp_cli.validation import validated

WEIGHTED = measures.WEIGHTED_FLOWTIME, measures.WEIGHTED_TARDINESS


def _one_of(kind: str, *names: str) -> AfterValidator:
    return AfterValidator(lambda name: choose(kind, name, names))


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _sum_of_measures(text: object) -> tuple[Measure, ...]:
    """Return the measures in a text such as "margin + changeovers"."""
    if not isinstance(text, str):
        raise InputError(f"{excerpt(text)} is no measure; write one like makespan")
    terms = tuple(look_up("measure", part.strip(), MEASURES) for part in text.split("+"))
    if len(set(terms)) < len(terms):
        raise InputError(f"{excerpt(text)} repeats a measure; name each once")
    if len(terms) > 1 and not all(measure.is_time for measure in terms):
        raise InputError(f"{excerpt(text)} adds a count; only measures of time can be added")
    return terms


def _time_of_day(text: object) -> time:
    try:
        return datetime.strptime(str(text), "%H:%M").time()
    except ValueError:
        raise InputError(f"{excerpt(text)} is no time of day; write one like 15:00") from None


Name = Annotated[str, Field(pattern=r"\S")]
Unit = Annotated[str, _one_of("unit", *SECONDS_IN)]
Texts = Annotated[list[str], BeforeValidator(_as_list)]
"""A list of texts. A single one may be written without brackets."""
Headings = Annotated[list[Name], BeforeValidator(_as_list), Field(min_length=1)]
"""One heading, or several whose cells are joined with a space."""
Skips = dict[Name, list[str] | str]
"""For each heading, the values whose rows are left out."""
Sum = Annotated[tuple[Measure, ...], PlainValidator(_sum_of_measures)]


class _Section(BaseModel, frozen=True):
    """A mapping whose keys may be in any letter case. A key with no value gets its default."""

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: object) -> object:
        """Refuse an unknown key, correct the letter case of the others, and drop the empty ones."""
        if not isinstance(given, dict):
            return given
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        values = {choose("key", key, keys): value for key, value in given.items()}
        return {key: value for key, value in values.items() if value is not None}


class WordColumn(_Section, frozen=True):
    """A column, and what some of the words in it stand for. Its heading alone is enough."""

    column: Name
    values: dict[str, str] | None = None


def _as_word_column(value: object) -> object:
    return {"column": value} if isinstance(value, str) else value


Words = Annotated[WordColumn, BeforeValidator(_as_word_column)]


class OrderColumns(_Section, frozen=True):
    """The headings of the orders' columns, their sheet, and the values of the rows to skip."""

    name: Headings
    product: Words | None = None
    quantity: Name | None = None
    due: Name | None = None
    due_time: Annotated[time | None, PlainValidator(_time_of_day)] = None
    release: Name | None = None
    family: Name | None = None
    weight: Words | None = None
    next: Name | None = None
    lot: Name | None = None
    show: Annotated[list[Name], BeforeValidator(_as_list)] = []
    sheet: Name | None = None
    skip: Skips = {}

    @property
    def product_heading(self) -> str | None:
        """The heading of the products, if they have one."""
        return self.product.column if self.product else None

    @property
    def weight_heading(self) -> str | None:
        """The heading of the weights, if they have one."""
        return self.weight.column if self.weight else None


class TableSource(_Section, frozen=True):
    """Where a table is, which of its rows are left out, and its unit if that is not the line's.

    A sheet without a file is one of the orders' own workbook.
    """

    file: Name | None = None
    sheet: Name | None = None
    unit: Unit | None = None
    skip: Skips = {}

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if not (self.file or self.sheet):
            raise InputError("say where the table is, with file or sheet")
        return self


class RoutingSource(TableSource, frozen=True):
    """The routing. With `machine` and `time` it has a row for each operation."""

    product: Name | None = None
    separator: Name | None = None
    columns: dict[Name, Name] = {}
    machine: Headings | None = None
    time: Name | None = None
    setup: Name | None = None
    batch: Name | None = None
    fixed: Texts = []
    setup_unit: Unit | None = None
    family: Name | None = None
    rate: bool | None = None

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if bool(self.machine) != bool(self.time):
            raise InputError("name both machine and time, or neither if each machine has a column")
        if (self.setup or self.batch) and not self.time:
            key = "setup" if self.setup else "batch"
            raise InputError(f"{key} needs a row for each operation; name machine and time too")
        if (self.columns or self.fixed) and self.time:
            key = "columns" if self.columns else "fixed"
            raise InputError(f"{key} needs a column for each machine; remove machine and time")
        if (self.separator or self.family) and not self.product:
            key = "separator" if self.separator else "family"
            raise InputError(f"{key} needs the products; name their column as product")
        return self


class GroupSource(TableSource, frozen=True):
    """A table with the `name` of each family or product, and its `group` on one machine."""

    name: Name
    group: Name


class ChangeoverSource(TableSource, frozen=True):
    """One machine's changeovers. With the three headings it is a list, and else a square."""

    before: Name | None = Field(None, alias="from")
    after: Name | None = Field(None, alias="to")
    time: Name | None = None
    machine: Name | None = None
    by: GroupSource | None = None

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if not bool(self.before) == bool(self.after) == bool(self.time):
            raise InputError("name all of from, to and time, or none if the table is a square")
        if self.machine and not self.time:
            raise InputError("machine is for a list; name from, to and time too")
        return self


class DowntimeSource(TableSource, frozen=True):
    """A table with a row for each time in which a machine is down."""

    machine: Headings
    start: Headings = Field(alias="from")
    end: Headings = Field(alias="to")


class Origin(_Section, frozen=True):
    """The moment from which a plain number in a column of dates counts, and the number's unit."""

    at: Name
    unit: Unit


class LineFile(_Section, frozen=True):
    """A line file. Its hours, its dates and its numbers are still text."""

    stations: Annotated[Stations, PlainValidator(parse_stations), Field(alias="machines")]
    unit: Unit
    orders: OrderColumns
    shop: Annotated[str, _one_of("shop", *SHOPS)] = "buffered"
    overtaking: bool | None = None
    objective: Sum | None = None
    then: Annotated[list[Sum], BeforeValidator(_as_list)] | None = None
    margin: Name = "2h"
    times: RoutingSource | None = None
    changeovers: dict[str, ChangeoverSource] = {}
    hours: dict[str, list[str] | str | dict[str, list[str] | str]] | None = None
    closed: Texts = []
    down: Annotated[list[DowntimeSource], BeforeValidator(_as_list)] = []
    unbroken: Texts = []
    lot: Name | None = None
    origin: Origin | None = None
    dates: Annotated[str, _one_of("order of dates", "day-first", "month-first")] | None = None
    decimal: Annotated[str, _one_of("decimal mark", "point", "comma")] | None = None

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        orders = self.orders
        if self.times and self.times.product and not orders.product:
            raise InputError("times needs each order's product; name its column as orders.product")
        if self.times and self.times.family and orders.family:
            raise InputError("the family is named under both orders and times; keep one")
        if self.changeovers and not (orders.family or orders.product):
            raise InputError("changeovers need a family; name its column as orders.family")
        if (self.lot or orders.lot) and not orders.quantity:
            raise InputError("lot splits a quantity; name its column as orders.quantity")
        for measure in self.aim:
            if measure.needs_due_dates and not orders.due:
                raise InputError(f"{measure.name} needs due dates; name their column as orders.due")
            if measure in WEIGHTED and not orders.weight:
                raise InputError(
                    f"{measure.name} needs weights; name their column as orders.weight"
                )
        return self

    @model_validator(mode="after")
    def _check_machine_names(self) -> Self:
        named: dict[str, Iterable[str]] = {
            "changeovers": self.changeovers,
            "hours": self.own_hours,
            "unbroken": self.unbroken,
            "times.columns": self.times.columns if self.times else {},
            "times.fixed": self.times.fixed if self.times else [],
        }
        for key, names in named.items():
            with about(key):
                # This is called only to refuse a name that is unknown or repeated.
                self.stations.spread((name, None) for name in names)
        return self

    @model_validator(mode="after")
    def _check_shop(self) -> Self:
        needs_buffers = {
            "several machines at a step": self.stations.has_choices,
            "overtaking": self.overtaking,
            "own hours": self.own_hours,
            "downtime": self.down,
            "unbroken": self.unbroken,
        }
        for feature, is_used in needs_buffers.items():
            if is_used:
                self.check_buffers_for(feature)
        return self

    def check_buffers_for(self, feature: str) -> None:
        """Refuse a shop without buffers, which cannot be planned with this feature."""
        if not SHOPS[self.shop].has_buffers:
            raise InputError(f"a {self.shop} shop cannot have {feature}; remove one of the two")

    @property
    def aim(self) -> tuple[Measure, ...]:
        """The objective that is given, or else the one that the orders' columns call for."""
        if self.objective:
            return self.objective
        if not self.orders.due:
            return (measures.MAKESPAN,)
        return (measures.WEIGHTED_TARDINESS if self.orders.weight else measures.TARDINESS,)

    @property
    def allows_overtaking(self) -> bool:
        """Whether each machine has a queue of its own."""
        return self.stations.has_choices if self.overtaking is None else self.overtaking

    @property
    def own_hours(self) -> dict[str, dict[str, list[str] | str]]:
        """The weeks under `hours` that belong to one step or machine."""
        return {key: each for key, each in (self.hours or {}).items() if isinstance(each, dict)}


def load_line(path: Path) -> LineFile:
    """Read a line file.

    Raises:
        InputError: The file is no valid YAML, or a key is unknown, missing or of the wrong type.
    """
    document = parse_yaml(read_limited(path, MAX_BYTES))
    if not isinstance(document, dict):
        raise InputError("a line file needs the keys machines, unit and orders; --init drafts one")
    if "machines" not in map(folded, map(str, document)):
        raise InputError(
            "the key machines is missing; in a draft, remove the # before one of its two forms"
        )
    for key, value in document.items():
        # An empty key gets its default, but whoever writes `hours:` means a line that stops.
        if folded(str(key)) == "hours" and value is None:
            raise InputError("hours: there is no working time; give some, or remove the key")
    return validated(LineFile, document)
