"""pfsp generate"""

from pathlib import Path
from typing import Annotated

from pfsp_cli.cli.options import option
from pfsp_cli.cli.terminal import tell
from pfsp_cli.errors import InputError
from pfsp_cli.files import check_writable, make_folder, write_whole
from pfsp_cli.library import taillard
from pfsp_cli.library.benchmarks import best_known
from pfsp_cli.problem import Schedule


def command(
    jobs: Annotated[int | None, option("--jobs", "N", "The jobs of a new instance.")] = None,
    machines: Annotated[int | None, option("--machines", "M", "Its machines.")] = None,
    seed: Annotated[int | None, option("--seed", "S", "Its seed; the default is 1.")] = None,
    count: Annotated[
        int,
        option(
            "--count", "K", "How many. Each continues the random stream of the one before.", min=1
        ),
    ] = 1,
    out: Annotated[
        Path | None,
        option(
            "--out",
            "PATH",
            "A folder, or a file for one. The default is under instances/.",
        ),
    ] = None,
) -> None:
    """Write Taillard's 120 instances, or new ones of a size, in Taillard's layout."""
    if jobs is None and machines is None and seed is None and count == 1:
        recipes, out = taillard.recipes(), out or Path("instances/taillard")
    elif jobs is None or machines is None:
        raise InputError("a new instance needs both --jobs and --machines")
    else:
        first = 1 if seed is None else seed
        taillard.check_recipe(jobs, machines, first)
        recipes = {
            f"{jobs}x{machines}_{first + k}": (
                jobs,
                machines,
                taillard.seed_after(first, k * jobs * machines),
            )
            for k in range(count)
        }
        out = out or Path("instances/generated")
    to_file = out.suffix[1:].isalpha() and not out.is_dir()
    if to_file and len(recipes) > 1:
        raise InputError(f"{len(recipes)} instances need a folder, and {out} names a file")
    make_folder(out.parent if to_file else out)
    for name, recipe in recipes.items():
        path = out if to_file else out / f"{name}.txt"
        check_writable(path)
        instance = taillard.generate(*recipe)
        upper = best_known(instance) or Schedule(instance, tuple(range(instance.jobs))).makespan
        write_whole(path, taillard.layout(instance, recipe[2], int(upper)))
    tell("wrote", str(path) if len(recipes) == 1 else f"{len(recipes)} instances in {out}")
