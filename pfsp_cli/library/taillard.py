"""Taillard's generator (1993), and his 120 instances from their seeds."""

from functools import cache

import numpy as np

from pfsp_cli.errors import InputError
from pfsp_cli.library import records
from pfsp_cli.problem import Instance, check_size

MULTIPLIER = 16807
MODULUS = 2**31 - 1


def check_recipe(jobs: int, machines: int, seed: int) -> None:
    check_size(jobs, machines)
    if not 0 < seed < MODULUS:
        raise InputError(f"a seed must be from 1 to {MODULUS - 1}")


def generate(jobs: int, machines: int, seed: int, name: str = "instance") -> Instance:
    """Times from 1 to 99, drawn machine by machine."""
    draws = [seed := MULTIPLIER * seed % MODULUS for _ in range(jobs * machines)]
    return Instance((1 + 99 * np.array(draws, np.int64) // MODULUS).reshape(machines, jobs).T, name)


def seed_after(seed: int, draws: int) -> int:
    """Return the seed that continues a seed's stream after so many numbers.

    Neighbouring seeds give related instances, as the generator only multiplies. Successive parts of
    one stream do not.
    """
    return seed * pow(MULTIPLIER, draws, MODULUS) % MODULUS


@cache
def recipes() -> dict[str, tuple[int, int, int]]:
    """The jobs, machines and seed of ta001 to ta120."""
    return {
        row["name"]: (int(row["jobs"]), int(row["machines"]), int(row["seed"]))
        for row in records("taillard")
    }


@cache
def sets() -> dict[str, list[str]]:
    """`taillard`, and its groups `taillard/20x5` and so on."""
    names = {"taillard": list(recipes())}
    for name, (jobs, machines, _) in recipes().items():
        names.setdefault(f"taillard/{jobs}x{machines}", []).append(name)
    return names


def named(name: str) -> list[str]:
    """The instances that a name such as ta001.txt or taillard/20x5 stands for, if any."""
    name = name.lower().removesuffix(".txt")
    return [name] if name in recipes() else sets().get(name, [])


def instance(name: str) -> Instance:
    return generate(*recipes()[name], name)


def layout(instance: Instance, seed: int, upper: int) -> str:
    """The text of a file like Taillard's own."""
    header = instance.jobs, instance.machines, seed, upper, instance.lower_bound
    lines = [
        "number of jobs, number of machines, initial seed, upper bound and lower bound :",
        "".join(f"{number:12}" for number in header),
        "processing times :",
        *("".join(f"{time:3}" for time in machine) for machine in instance.times.T.tolist()),
    ]
    return "\n".join(lines) + "\n"
