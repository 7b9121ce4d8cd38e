"""An experiment's config: its keys, and their types."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, InstanceOf, ValidationError, create_model

from pfsp_cli.errors import InputError, choose, excerpt
from pfsp_cli.experiment.document import MAX_BYTES, parse
from pfsp_cli.files import read_limited
from pfsp_cli.formats.flags import COLUMN_FLAGS

_ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Names = Annotated[list[str], _ONE_OR_MORE, Field(min_length=1)]
Values = Annotated[list[InstanceOf[str]], _ONE_OR_MORE, Field(min_length=1)]
"""As `Names`, but what was `Quoted` stays so."""
Seed = Annotated[int, Field(ge=0, lt=2**63)]


class Config(BaseModel, frozen=True):
    instances: Names
    heuristics: Annotated[list[str | dict[str, Values]], _ONE_OR_MORE, Field(min_length=1)]
    title: str | None = None
    shop: str = "buffered"
    objective: str = "makespan"
    tie_breakers: Names = Field(["first"])
    directions: Names = Field(["direct"])
    best_known: str = "latest"
    seeds: Annotated[int, Field(ge=1)] | Annotated[list[Seed], Field(min_length=1)] = 1
    compare: str | None = None
    rows: str | None = None
    ids: bool | None = None
    machines: str | list[str] | None = None
    setups: str | None = None


_COLUMN_KEYS: dict[str, Any] = dict.fromkeys(COLUMN_FLAGS, (str | None, None))
_ConfigWithColumns = create_model("Config", __base__=Config, **_COLUMN_KEYS)
"""A config also has a key for each flag that names a column."""


def load_config(path: Path) -> Config:
    document = parse(read_limited(path, MAX_BYTES))
    if not isinstance(document, dict):
        raise InputError("a config needs the keys instances and heuristics, each with a list")
    values = {
        choose("key", str(key).replace("-", "_"), _ConfigWithColumns.model_fields): value
        for key, value in document.items()
    }
    try:
        return _ConfigWithColumns(
            **{key: value for key, value in values.items() if value is not None}
        )
    except ValidationError as error:
        raise InputError(_explain(error.errors()[-1])) from None


def _explain(error: Any) -> str:
    key = error["loc"][0]
    if error["type"] == "missing":
        return f"the key {key} is missing or empty; add it, with a list"
    expected = {
        "seeds": "a count above 0, or a list of whole numbers",
        "heuristics": "a list of names, or of entries such as {order: lpt, tie: idle}",
        "ids": "true or false",
        "machines": "a list of columns",
    }.get(key, "a list of names" if key in ("instances", "tie_breakers", "directions") else "text")
    return f"{key} must be {expected}, not {excerpt(error['input'])}"
