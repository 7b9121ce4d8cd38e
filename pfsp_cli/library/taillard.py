"""Taillard's generator (1993), and his 120 instances from their seeds."""

from functools import cache
from typing import NamedTuple

import numpy as np

from pfsp_cli.errors import InputError
from pfsp_cli.library import records
from pfsp_cli.problem import Instance, check_size

MULTIPLIER = 16807
MODULUS = 2**31 - 1
LONGEST_TIME = 99


class Recipe(NamedTuple):
    """The three numbers from which the generator makes an instance."""

    jobs: int
    machines: int
    seed: int


def check_recipe(jobs: int, machines: int, seed: int) -> None:
    """Refuse a size that is over the limits, or a seed that the generator cannot use."""
    check_size(jobs, machines)
    if not 0 < seed < MODULUS:
        raise InputError(f"a seed must be from 1 to {MODULUS - 1}")


def generate(jobs: int, machines: int, seed: int, name: str = "instance") -> Instance:
    """Return the instance that Taillard's generator makes from a seed, with times from 1 to 99."""
    draws = []
    for _ in range(jobs * machines):
        seed = MULTIPLIER * seed % MODULUS
        draws.append(seed)
    times = 1 + LONGEST_TIME * np.array(draws, np.int64) // MODULUS
    return Instance(times.reshape(machines, jobs).T, name)  # He draws machine by machine.


def seed_after(seed: int, draws: int) -> int:
    """Return the seed that continues a seed's stream after `draws` numbers.

    Neighbouring seeds give related instances, as the generator only multiplies. Successive parts of
    one stream do not.
    """
    return seed * pow(MULTIPLIER, draws, MODULUS) % MODULUS


@cache
def recipes() -> dict[str, Recipe]:
    """Return the size and the seed of each of ta001 to ta120, by name."""
    return {
        row["name"]: Recipe(int(row["jobs"]), int(row["machines"]), int(row["seed"]))
        for row in records("taillard")
    }


@cache
def sets() -> dict[str, list[str]]:
    """Return the instance names in the set `taillard` and in each group, as `taillard/20x5`."""
    names = {"taillard": list(recipes())}
    for name, (jobs, machines, _) in recipes().items():
        names.setdefault(f"taillard/{jobs}x{machines}", []).append(name)
    return names


def named(name: str) -> list[str]:
    """Return the instance names that a name such as ta001.txt or taillard/20x5 stands for.

    The list is empty if the name is not built in.
    """
    name = name.lower().removesuffix(".txt")
    return [name] if name in recipes() else sets().get(name, [])


def instance(name: str) -> Instance:
    """Return one of Taillard's instances by its exact name, such as ta001."""
    return generate(*recipes()[name], name)


def file_text(instance: Instance, seed: int, upper_bound: int) -> str:
    """Return an instance as text in the layout of Taillard's files, with its seed and bounds."""
    header = instance.jobs, instance.machines, seed, upper_bound, instance.lower_bound
    lines = [
        "number of jobs, number of machines, initial seed, upper bound and lower bound :",
        "".join(f"{number:12}" for number in header),
        "processing times :",
        *("".join(f" {time:2}" for time in machine) for machine in instance.times.T.tolist()),
    ]
    return "\n".join(lines) + "\n"
