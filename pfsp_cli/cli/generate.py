"""The command `pfsp generate`, which writes instances with Taillard's generator."""

from itertools import product
from pathlib import Path
from typing import Annotated

from pfsp_cli.cli.options import option, switch
from pfsp_cli.cli.terminal import tell
from pfsp_cli.errors import InputError, about, excerpt, note
from pfsp_cli.export.instance_files import WRITERS, taillard_file
from pfsp_cli.files import check_writable, make_folder, read_limited, write_whole
from pfsp_cli.formats.cells.rows import MAX_FILE_CELLS
from pfsp_cli.library import taillard
from pfsp_cli.library.additions import Additions, DueFactors
from pfsp_cli.library.taillard import Recipe

PLAIN_SUFFIX = ".txt"
"""In a folder, a file in Taillard's layout has this suffix. That layout holds only the times."""
TABLE_SUFFIX = ".csv"
"""In a folder, a file with due dates, setups or weights has this suffix."""


def command(
    jobs: Annotated[
        str | None, option("--jobs", "N", "The number of jobs, or several: 20,50.")
    ] = None,
    machines: Annotated[
        str | None, option("--machines", "M", "The number of machines, or several.")
    ] = None,
    seed: Annotated[int | None, option("--seed", "S", "The first seed. The default is 1.")] = None,
    count: Annotated[
        int,
        option(
            "--count",
            "K",
            "The instances of each size. Each continues the random stream of the one before.",
            min=1,
        ),
    ] = 1,
    due: Annotated[
        str | None,
        option("--due", "T,R", "Draw due dates with tardiness factor T and range R, as 0.4,0.6."),
    ] = None,
    setups: Annotated[
        int | None,
        option("--setups", "MAX", "Draw setups from 1 to MAX for each machine and pair of jobs."),
    ] = None,
    weights: Annotated[
        int | None, option("--weights", "MAX", "Draw weights from 1 to MAX.")
    ] = None,
    out: Annotated[
        Path | None,
        option(
            "--out",
            "PATH",
            "A folder, or a file for a single instance. The default is under instances/.",
        ),
    ] = None,
    force: Annotated[bool, switch("--force", "Replace files that hold something else.")] = False,
) -> None:
    """Write Taillard's 120 instances, or new ones of some sizes.

    The files have Taillard's layout. With due dates, setups or weights, they are CSV.
    """
    due_factors = None if due is None else _parse_due(due)
    additions = Additions(due_factors, setups, weights)
    if jobs is None and machines is None and seed is None and count == 1:
        default_folder = _default_folder("taillard", additions)
        _write_instances(taillard.recipes(), additions, out or default_folder, force)
        return
    if jobs is None or machines is None:
        raise InputError("a new instance needs both --jobs and --machines")
    recipes: dict[str, Recipe] = {}
    first_seed = next_seed = 1 if seed is None else seed
    for size in product(_parse_counts("--jobs", jobs), _parse_counts("--machines", machines)):
        taillard.check_recipe(*size, first_seed)
        if setups is not None:
            _check_setups_fit(*size)
        for number in range(first_seed, first_seed + count):
            recipes[f"{size[0]}x{size[1]}_{number}"] = Recipe(*size, next_seed)
            # Each instance continues the random stream, so that no two share their times.
            next_seed = taillard.seed_after(next_seed, draws=size[0] * size[1])
    _write_instances(recipes, additions, out or _default_folder("generated", additions), force)


def _parse_counts(flag: str, text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"{flag} takes whole numbers, such as 20 or 20,50, not {excerpt(text)}"
        ) from None


def _parse_due(text: str) -> DueFactors:
    """Return the two numbers in the value of --due."""
    try:
        tardiness, spread = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"--due takes two numbers T,R, such as 0.4,0.6, not {excerpt(text)}"
        ) from None
    return DueFactors(tardiness, spread)


def _check_setups_fit(jobs: int, machines: int) -> None:
    """Refuse a size at which a file with setups would have too many cells to be read back."""
    rows = jobs + 1  # Each table has a header.
    job_cells = rows * (machines + 3)  # A job also has a name, a due date and a weight.
    setup_cells = machines * rows * rows
    cells = job_cells + setup_cells
    if cells > MAX_FILE_CELLS:
        raise InputError(
            f"with setups, {jobs} x {machines} takes {cells:,} cells, which is over the limit of "
            f"{MAX_FILE_CELLS:,} in a file; choose fewer jobs or machines"
        )


def _default_folder(name: str, additions: Additions) -> Path:
    """Return a folder whose name tells the additions, as instances/taillard_setups50 does.

    So sets with the same times and different additions neither mix nor replace each other.
    """
    if additions.due is not None:
        name += f"_due{additions.due.tardiness}-{additions.due.spread}"
    if additions.longest_setup is not None:
        name += f"_setups{additions.longest_setup}"
    if additions.largest_weight is not None:
        name += f"_weights{additions.largest_weight}"
    return Path("instances", name)


def _write_instances(
    recipes: dict[str, Recipe], additions: Additions, out: Path, force: bool
) -> None:
    """Write a file for each recipe into the folder `out`, or a single one to the file `out`."""
    out_is_file = out.suffix[1:].isalpha() and not out.is_dir()
    if out_is_file:
        _check_file(out, len(recipes), additions)
        make_folder(out.parent)
        paths = [out]
    else:
        make_folder(out)
        suffix = TABLE_SUFFIX if additions.are_wanted else PLAIN_SUFFIX
        paths = [out / f"{name}{suffix}" for name in recipes]
    for path in paths:
        check_writable(path)
    if not out_is_file:
        _check_namesakes(paths, additions)
    recipe_of = dict(zip(paths, recipes.values(), strict=True))
    if not force:
        _check_nothing_is_lost(recipe_of, additions)
    for path, recipe in recipe_of.items():
        write_whole(path, _file_content(recipe, additions, path.suffix.lower()))
    tell("wrote", str(paths[0]) if len(paths) == 1 else f"{len(paths)} instances in {out}")


def _check_file(path: Path, count: int, additions: Additions) -> None:
    """Refuse a single file that cannot hold `count` instances, or their additions."""
    if count > 1:
        raise InputError(f"{count} instances need a folder, and {path} names a file")
    if additions.are_wanted and path.suffix.lower() not in WRITERS:
        raise InputError(
            f"{path}: with due dates, setups or weights, the name must end in one of "
            f"{', '.join(WRITERS)}"
        )


def _check_namesakes(paths: list[Path], additions: Additions) -> None:
    """Guard against a folder that holds an instance both with additions and without them.

    A config that names the folder would count the same times twice. Files with additions are
    refused there. Plain files only get a note, as a CSV file of their name may be anything.
    """
    other_suffix = PLAIN_SUFFIX if additions.are_wanted else TABLE_SUFFIX
    for path in paths:
        namesake = path.with_suffix(other_suffix)
        if namesake.exists():
            clash = f"{namesake} exists, and a config would read both it and {path.name}"
            if additions.are_wanted:
                raise InputError(f"{clash}; choose another folder with --out")
            note(clash)
            return


def _check_nothing_is_lost(recipe_of: dict[Path, Recipe], additions: Additions) -> None:
    """Refuse if any of the files exists already with other content than its recipe gives."""
    for path, recipe in recipe_of.items():
        if not path.exists():
            continue
        content = _file_content(recipe, additions, path.suffix.lower())
        with about(path):
            is_the_same = read_limited(path, len(content)) == content
        if not is_the_same:
            raise InputError(
                f"{path} exists and holds something else; choose another --out, or replace it "
                "with --force"
            )


def _file_content(recipe: Recipe, additions: Additions, suffix: str) -> bytes:
    """Return a recipe's file: in Taillard's layout, or with additions in that of the suffix."""
    instance = taillard.generate(*recipe)
    if not additions.are_wanted:
        return taillard_file(instance, recipe.seed)
    writer = WRITERS[suffix]
    return writer(additions.add_to(instance, recipe.seed))
