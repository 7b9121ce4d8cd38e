"""The command `pfsp generate`, which writes instances with Taillard's generator."""

from pathlib import Path
from typing import Annotated

from pfsp_cli.cli.options import option
from pfsp_cli.cli.terminal import tell
from pfsp_cli.errors import InputError
from pfsp_cli.files import check_writable, make_folder, write_whole
from pfsp_cli.library import taillard
from pfsp_cli.library.benchmarks import best_known
from pfsp_cli.library.taillard import Recipe
from pfsp_cli.problem import Instance, Schedule


def command(
    jobs: Annotated[int | None, option("--jobs", "N", "The number of jobs.")] = None,
    machines: Annotated[int | None, option("--machines", "M", "The number of machines.")] = None,
    seed: Annotated[int | None, option("--seed", "S", "The first seed. The default is 1.")] = None,
    count: Annotated[
        int,
        option(
            "--count",
            "K",
            "The number of instances. Each continues the random stream of the one before.",
            min=1,
        ),
    ] = 1,
    out: Annotated[
        Path | None,
        option(
            "--out",
            "PATH",
            "A folder, or a file for a single instance. The default is under instances/.",
        ),
    ] = None,
) -> None:
    """Write Taillard's 120 instances, or new ones of a size, in Taillard's layout."""
    if jobs is None and machines is None and seed is None and count == 1:
        _write_instances(taillard.recipes(), out or Path("instances/taillard"))
        return
    if jobs is None or machines is None:
        raise InputError("a new instance needs both --jobs and --machines")
    first = Recipe(jobs, machines, 1 if seed is None else seed)
    taillard.check_recipe(*first)
    _write_instances(_successive_recipes(first, count), out or Path("instances/generated"))


def _successive_recipes(first: Recipe, count: int) -> dict[str, Recipe]:
    """Return `count` recipes by name, each of which continues the random stream of the last."""
    jobs, machines, seed = first
    recipes = {}
    for k in range(count):
        next_seed = taillard.seed_after(seed, draws=k * jobs * machines)
        recipes[f"{jobs}x{machines}_{seed + k}"] = Recipe(jobs, machines, next_seed)
    return recipes


def _write_instances(recipes: dict[str, Recipe], out: Path) -> None:
    """Write a file for each recipe into the folder `out`, or a single one to the file `out`."""
    out_is_file = out.suffix[1:].isalpha() and not out.is_dir()
    if out_is_file and len(recipes) > 1:
        raise InputError(f"{len(recipes)} instances need a folder, and {out} names a file")
    make_folder(out.parent if out_is_file else out)
    for name, recipe in recipes.items():
        path = out if out_is_file else out / f"{name}.txt"
        check_writable(path)
        instance = taillard.generate(*recipe)
        write_whole(path, taillard.file_text(instance, recipe.seed, _upper_bound(instance)))
    tell("wrote", str(path) if len(recipes) == 1 else f"{len(recipes)} instances in {out}")


def _upper_bound(instance: Instance) -> int:
    """Return the best-known makespan, or else the makespan of the jobs in their given order."""
    return best_known(instance) or int(Schedule(instance, tuple(range(instance.jobs))).makespan)
