"""The columns that give each job one number, such as its due date.

Each is declared here, and has a field in `Instance`. Its flag, its config key, its argument of
`read`, its tag in a saved file and its part in the store's key all follow from the declaration.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pfsp_cli.arrays import Ints
from pfsp_cli.problem import checks


@dataclass(frozen=True, kw_only=True)
class JobColumn:
    """A number that every job of an instance may have.

    Attributes:
        flag: The flag without its dashes. It is the config key and the argument of `read` too.
        field: The field of `Instance` that holds the numbers, in ticks.
        noun: What messages call one of the numbers.
        help: The flag's help.
        when_to_use: The condition in a note that ends with ", pass --FLAG HEADING".
        check: The function of `checks` that validates a caller's values. It returns them in ticks,
            with the number of decimals that this added.
        decimals_field: The field of `Instance` that says how many decimals a tick has. A time
            shares "decimals" with the processing times; any other number needs a field of its own.
        if_empty: The ticks that an empty cell of a file stands for. With None, it is refused.
        empty_means: What that says of such jobs, in a note that goes on from "so they".
        may_be_negative: Whether a file may give a negative number.
        constrains: Whether it restricts a schedule under every objective, as a release does.
    """

    flag: str
    field: str
    noun: str
    help: str
    when_to_use: str
    check: Callable[[list[Any], str], tuple[Ints, int]]
    decimals_field: str = "decimals"
    if_empty: int | None = None
    empty_means: str = ""
    may_be_negative: bool = False
    constrains: bool = False

    def __post_init__(self) -> None:
        if self.is_time and self.check is checks.factors:  # Its decimals would rescale the times.
            raise TypeError(f"the column {self.flag} takes fractions; give it a decimals_field")

    @property
    def is_time(self) -> bool:
        """Whether the numbers are in the unit of the processing times."""
        return self.decimals_field == "decimals"


DUE = JobColumn(
    flag="due",
    field="due",
    noun="due date",
    help="The jobs' due dates, in the unit of the times.",
    when_to_use="if it holds due dates in the unit of the times",
    check=checks.deadlines,
    if_empty=checks.NO_DUE,
    empty_means="have no due date",
    may_be_negative=True,
)
WEIGHT = JobColumn(
    flag="weight",
    field="weights",
    noun="weight",
    help="The jobs' weights; a greater one counts for more.",
    when_to_use="if its larger numbers mark the more important jobs",
    check=checks.factors,
    decimals_field="weight_decimals",
)
RELEASE = JobColumn(
    flag="release",
    field="release",
    noun="release",
    help="When each job can start, in the unit of the times.",
    when_to_use="to start no job before it",
    check=checks.whole_times,
    if_empty=0,
    empty_means="can start at once",
    constrains=True,
)
JOB_COLUMNS = [
    DUE,
    WEIGHT,
    RELEASE,
]
