"""An experiment's config: its keys, and their types."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, InstanceOf, create_model

from pfsp_cli.errors import InputError, choose
from pfsp_cli.files import read_limited
from pfsp_cli.formats.flags import COLUMN_FLAGS
from pfsp_cli.formats.yaml_text import MAX_BYTES, parse_yaml
from pfsp_cli.validation import validated

_ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
Names = Annotated[list[str], _ONE_OR_MORE, Field(min_length=1)]
"""A list of names. A single name may be written without brackets."""
Values = Annotated[list[InstanceOf[str]], _ONE_OR_MORE, Field(min_length=1)]
"""The values of one key in an entry of `heuristics`. One that is `Quoted` keeps that type."""
Seed = Annotated[int, Field(ge=0, lt=2**63)]
"""A seed, which must fit in SQLite's integers."""


class Config(BaseModel, frozen=True):
    """The keys of a config file. Their types are checked, but the names in them are not yet.

    Attributes:
        instances: Files, folders, globs, built-in names, and ranges such as ta001..ta010.
        heuristics: Names, or entries such as {order: lpt, tie: [first, ff]}. Lists are crossed.
        title: The title of the tables. The default is the config's name.
        shop: The name of the shop.
        objective: The name of the objective.
        then: The second objective of every heuristic, "makespan".
        time_limit: The time limit of each search that has none of its own, as text.
        time_factor: That limit in milliseconds for each job and machine.
        clock: The clock of each search that names none: "wall" or "cpu".
        published: A CSV file of published results, whose columns join the tables.
        tie_breakers: The tie-breakers for each order that names none.
        directions: The directions in which to run each heuristic: direct, inverse or both.
        best_known: What deviations are measured from: "paper", "latest", "found" or a CSV file.
        seeds: The seeds of the stochastic heuristics, or a count N for the seeds 1 to N.
        compare: The published table to compare with.
        rows: The value of --rows for reading the instances.
        ids: The value of --ids for reading the instances.
        machines: The value of --machines for reading the instances.
        setups: The value of --setups for reading the instances.
    """

    instances: Names
    heuristics: Annotated[list[str | dict[str, Values]], _ONE_OR_MORE, Field(min_length=1)]
    title: str | None = None
    shop: str = "buffered"
    objective: str = "makespan"
    then: str | None = None
    time_limit: str | None = None
    time_factor: str | None = None
    clock: str | None = None
    published: str | None = None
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

_BARE_COMMAND = re.compile(rb"([{,]\s*command: +)([^\"',{}\[\n]+(?:\{\w+\}[^\"',{}\n]*)+)(?=[,}])")
_EXPECTED_TYPES = {
    "instances": "a list of names",
    "heuristics": "a list of names, or of entries such as {order: lpt, tie: idle}",
    "tie_breakers": "a list of names",
    "directions": "a list of names",
    "seeds": "a count above 0, or a list of whole numbers",
    "ids": "true or false",
    "machines": "a list of columns",
}
"""An error message describes a key's type in these words."""


def load_config(path: Path) -> Config:
    """Read a config file. Its keys may be in any letter case, and an empty one gets its default.

    Raises:
        InputError: The file is no valid YAML, or a key is unknown, missing or of the wrong type.
    """
    document = _parse(read_limited(path, MAX_BYTES))
    if not isinstance(document, dict):
        raise InputError("a config needs the keys instances and heuristics, each with a list")
    values = {
        choose("key", str(key).replace("-", "_"), _ConfigWithColumns.model_fields): value
        for key, value in document.items()
    }
    given = {key: value for key, value in values.items() if value is not None}
    return validated(_ConfigWithColumns, given, _EXPECTED_TYPES)


def _parse(content: bytes) -> object:
    """Return the YAML document, and forgive a command with placeholders that lacks its quotes.

    YAML takes the braces in `{name: SA, command: ./sa {instance}, time_factor: 15}` for its own.
    """
    try:
        return parse_yaml(content)
    except InputError:
        if not _BARE_COMMAND.search(content):
            raise
    return parse_yaml(
        _BARE_COMMAND.sub(lambda found: b"%b'%b'" % (found[1], found[2].strip()), content)
    )
