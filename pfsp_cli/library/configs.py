"""The configs that ship with the package."""

import os
from pathlib import Path

from pfsp_cli.files import no_such_file

NAMES = {
    "table1": "The paper's Table 1: tie-breakers",
    "table2": "The paper's Table 2: orders",
    "table3": "The paper's Table 3: orders, in both directions",
    "grid": "Every order, tie-breaker and direction on Taillard",
    "blocking": "Table 3 asked of the blocking shop, with PFNEH",
    "flowtime": "Quick rules for the flow time",
    "quality_time": "Quality against time, from NEH0 to BEST",
}
"""Each packaged config's name, with its line in `pfsp list`."""


def find_config(name: str | os.PathLike[str]) -> Path:
    """Return the path of a config: the file of that name if it exists, or else a packaged one.

    A packaged config may be named as `table3` or as `configs/table3.yaml`.

    Raises:
        InputError: There is neither such a file nor such a packaged config.
    """
    path = Path(name)
    if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long.
        return path
    stem = path.as_posix().removeprefix("configs/").removesuffix(".yaml")
    if stem not in NAMES:
        raise no_such_file(path, NAMES)
    package = Path(__file__).parents[1]
    # A wheel holds the configs inside the package; a checkout has them beside it.
    folder = package if (package / "configs").is_dir() else package.parent
    return folder / "configs" / f"{stem}.yaml"
