"""Reading the `plan.json` of an earlier day. One that version 1.2 wrote lacks some fields."""

import json
import os
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, Field, NaiveDatetime, PlainValidator

from pfsp_cli.errors import Fault, InputError, about, excerpt, some
from pfsp_cli.files import read_limited
from pfsp_cli.formats.cells.dates import parse_date
from pfsp_cli.planning.inputs.named_tables import folded
from pfsp_cli.planning.inputs.order_rows import MAX_LOTS
from pfsp_cli.planning.inputs.stations import Stations
from pfsp_cli.validation import validated

MAX_BYTES = 200 * 2**20
SAVE_ONE = "give a plan that `--out plan.json` has saved"

Due = Annotated[date | None, PlainValidator(lambda text: text and parse_date(str(text), None))]
Time = Annotated[float, Field(ge=0, lt=10**9, strict=True)]
LotNumber = Annotated[int, Field(ge=1, le=MAX_LOTS, strict=True)]


class PreviousOrder(BaseModel, frozen=True):
    """An order of the previous plan, with the fields of `PlannedOrder` that matter now."""

    order: str
    family: str
    priority: str
    end: NaiveDatetime
    due: Due
    quantity: float | None
    weight: float | None = None
    lots: LotNumber = 1
    colour: Annotated[str, Field(pattern="^#[0-9a-f]{6}$")] | None = None


class PreviousOperation(BaseModel, frozen=True):
    """An operation of the previous plan, with the fields of `PlannedOperation` that matter now."""

    order: str
    machine: str
    start: NaiveDatetime
    end: NaiveDatetime
    duration: Time
    changeover: Time
    changeover_from: str | None
    lot: LotNumber = 1
    under_way: bool = False


class PreviousOutage(BaseModel, frozen=True):
    """A time in which the previous plan had a machine down."""

    machine: str
    start: NaiveDatetime
    end: NaiveDatetime


class PreviousPlan(BaseModel, frozen=True):
    """A previous plan, with the fields of `Plan` that matter now."""

    objective: str
    unit: Literal["s", "min", "h"]
    start: NaiveDatetime
    machines: list[str]
    busy: dict[str, NaiveDatetime]
    orders: Annotated[list[PreviousOrder], Field(min_length=1)]
    operations: list[PreviousOperation]
    then: list[str] | None = None
    safety_margin: float | None = None
    last: dict[str, str] = {}
    down: list[PreviousOutage] = []
    followed: bool = False
    finished: list[str] = []


def read_previous(path: Path, stations: Stations) -> PreviousPlan:
    """Return the plan in a file.

    Raises:
        InputError: The file is missing or damaged, or the plan is of another line.
    """
    with about(f"--previous {path}"):
        if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a long name.
            raise InputError(f"no such file; {SAVE_ONE}")
        plan = _parse(read_limited(path, MAX_BYTES))
        _check_line(plan, stations)
        _check_whole(plan, stations)
    return plan


def _parse(content: bytes) -> PreviousPlan:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError(f"it is no whole plan in JSON; {SAVE_ONE}") from None
    try:
        return validated(PreviousPlan, document)
    except InputError as error:
        cause = error.cause if isinstance(error, Fault) else error
        raise InputError(f"it is damaged, as {cause}; {SAVE_ONE}") from None


def _check_line(plan: PreviousPlan, stations: Stations) -> None:
    """Refuse a plan that uses a machine which the line lacks. The line may have gained some."""
    used = [each.machine for each in plan.operations] + [each.machine for each in plan.down]
    names = dict.fromkeys([*used, *plan.busy, *plan.last])
    if strange := [excerpt(name) for name in names if not stations.is_machine(name)]:
        raise InputError(
            f"it is of another line, as this one has no machine {some(strange)}; give a plan of "
            "this line, or plan afresh"
        )


def _check_whole(plan: PreviousPlan, stations: Stations) -> None:
    """Refuse a plan that contradicts itself, or the order of this line's steps.

    Each order must be listed once and have operations. A lot's operations must follow each other in
    time, and go forward along the line.
    """
    names = [folded(order.order) for order in plan.orders]
    names_in_operations = {folded(each.order) for each in plan.operations}
    if len(set(names)) < len(names) or set(names) != names_in_operations:
        raise InputError(f"it is damaged, as its orders and its operations differ; {SAVE_ONE}")
    latest: dict[tuple[str, int], PreviousOperation] = {}
    for operation in plan.operations:
        name = excerpt(operation.order)
        before = latest.get((folded(operation.order), operation.lot))
        latest[folded(operation.order), operation.lot] = operation
        if not (before.end if before else plan.start) <= operation.start < operation.end:
            raise InputError(f"it is damaged, as the times of {name} are out of order; {SAVE_ONE}")
        if before and stations.step_with(before.machine) >= stations.step_with(operation.machine):
            raise InputError(
                f"it is of another line, as {name} goes from {excerpt(before.machine)} to "
                f"{excerpt(operation.machine)}; give a plan of this line, or plan afresh"
            )
