"""The steps of a line and their machines, by name.

Wherever a machine is named, a step's name stands for all its machines, and a machine's own entry
wins over its step's.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TypeVar

from pfsp_cli.errors import InputError, excerpt, unknown
from pfsp_cli.planning.inputs.named_tables import find_name, folded

T = TypeVar("T")

MAX_STEPS = 100
MAX_MACHINES = 500
EXAMPLE = "[Mix, {Fill: [Filler 1, Filler 2]}, {Pack: 2}]"


@dataclass(frozen=True)
class Stations:
    """Each step's name with the names of its machines. A machine is known by its index in all."""

    steps: dict[str, list[str]]

    @cached_property
    def machines(self) -> list[str]:
        """The names of all machines, step by step."""
        return [machine for machines in self.steps.values() for machine in machines]

    @cached_property
    def ranges(self) -> tuple[range, ...]:
        """The machines of each step."""
        edges = accumulate(map(len, self.steps.values()), initial=0)
        return tuple(range(*pair) for pair in pairwise(edges))

    @cached_property
    def step_of(self) -> list[int]:
        """The step of each machine."""
        return [step for step, machines in enumerate(self.ranges) for _ in machines]

    @cached_property
    def step_names(self) -> list[str]:
        """The name of each machine's step."""
        return [step for step, machines in self.steps.items() for _ in machines]

    @property
    def names(self) -> list[str]:
        """The names of all steps and machines."""
        return list(dict.fromkeys([*self.steps, *self.machines]))

    @property
    def has_choices(self) -> bool:
        """Whether some step has several machines."""
        return len(self.machines) > len(self.steps)

    def find(self, name: str) -> range:
        """Return the machines that a name stands for, which are none if it is unknown."""
        return find_name(name, self._named) or range(0)

    def named(self, name: str) -> range:
        """Return the machines that a name stands for, or raise InputError."""
        if not (machines := self.find(name)):
            raise unknown("machine", name.strip(), self.names)
        return machines

    def step_with(self, name: str) -> int:
        """Return the step of a machine that is known by this name."""
        return self.step_of[self.named(name)[0]]

    def is_machine(self, name: str) -> bool:
        """Return whether this is the name of a machine, and not only that of a step."""
        return find_name(name, self._own_names) is not None

    def spread(self, entries: Iterable[tuple[str, T]], cure: str = "name it once") -> dict[int, T]:
        """Return the entry of each machine that has one, given pairs of a name and an entry.

        With two fillers at the step Fill, the pairs ("Fill", a) and ("Filler 2", b) give a to the
        first filler and b to the second, in whichever order they come.

        Raises:
            InputError: A name is unknown, or is given twice. The message then ends with `cure`.
        """
        of_steps: dict[int, T] = {}
        own: dict[int, T] = {}
        for name, entry in entries:
            machines = self.named(str(name))
            given = own if self.is_machine(str(name)) else of_steps
            if machines[0] in given:
                raise InputError(f"{excerpt(name)} is given twice; {cure}")
            given.update(dict.fromkeys(machines, entry))
        return dict(sorted((of_steps | own).items(), key=lambda pair: pair[0]))

    @cached_property
    def _own_names(self) -> dict[str, range]:
        return {folded(name): range(index, index + 1) for index, name in enumerate(self.machines)}

    @cached_property
    def _named(self) -> dict[str, range]:
        return dict(zip(map(folded, self.steps), self.ranges, strict=True)) | self._own_names


def parse_stations(given: object) -> Stations:
    """Return the stations in the line file's list of `machines`, or raise InputError."""
    steps: list[tuple[str, list[str]]] = []
    for entry in given if isinstance(given, list) else [given]:
        if isinstance(entry, list):
            raise InputError(f"{excerpt(entry)} is a step without a name; write it like {EXAMPLE}")
        for step, machines in entry.items() if isinstance(entry, dict) else [(entry, None)]:
            steps.append((_name(step), _machines_of(_name(step), machines)))
            if len(steps) > MAX_STEPS or sum(len(each) for _, each in steps) > MAX_MACHINES:
                raise _too_many()
    if not steps:
        raise InputError(f"there are none; list them like {EXAMPLE}")
    # A step that is a single machine of the same name has that name only once.
    names = [name for step, each in steps for name in ([step] if each == [step] else [step, *each])]
    for name, count in Counter(map(folded, names)).items():
        if count > 1 or not name:
            raise InputError(f"{excerpt(name)} is empty or repeated; name each machine once")
    return Stations(dict(steps))


def _machines_of(step: str, machines: object) -> list[str]:
    """Return the names of a step's machines, given nothing, their names or their number.

    `Mix` gives the one machine Mix, and `{Pack: 2}` gives Pack 1 and Pack 2. The number is still
    text, and one with too many digits is refused before it is converted.
    """
    if machines is None:
        return [step]
    if isinstance(machines, list) and machines:
        return [_name(each) for each in machines]
    if not (
        isinstance(machines, str)
        and machines.isascii()
        and machines.isdecimal()
        and machines.strip("0")
    ):
        raise InputError(f"{excerpt(step)} needs its machines or their number, as in {EXAMPLE}")
    if len(machines) > len(str(MAX_MACHINES)):
        raise _too_many()
    return [f"{step} {number}" for number in range(1, int(machines) + 1)]


def _name(given: object) -> str:
    if given is None:
        raise InputError("YAML reads Null, ~ and nothing as no value; put the name in quotes")
    if not isinstance(given, str):
        raise InputError(f"{excerpt(given)} is no name; write the list like {EXAMPLE}")
    return given.strip()


def _too_many() -> InputError:
    return InputError(
        f"there are more than the limit of {MAX_STEPS} steps or {MAX_MACHINES} machines; plan "
        "fewer at once"
    )
