"""A record of the versions and the hardware that an experiment ran on."""

import json
import platform
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from pfsp_cli.runtime.cores import cores

PACKAGES = "pfsp-cli", "numpy", "numba", "pandas", "scipy", "distributed"


def environment_json(scheduler: str | None) -> str:
    """Return the text of environment.json: the date, the versions and this machine's hardware.

    `scheduler` is the address of the Dask cluster, if one was used. Its workers are not described.
    """
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    facts = {
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions,
        "system": platform.platform(),
        "processor": processor(),
        "cores": cores(),
        "scheduler": scheduler,
    }
    return json.dumps(facts, indent=2) + "\n"


def read_environment(folder: Path) -> dict[str, Any]:
    """Return the content of the folder's environment.json, or nothing if it is missing or bad."""
    with suppress(OSError, ValueError):
        facts = json.loads((folder / "environment.json").read_bytes())
        if isinstance(facts, dict):
            return facts
    return {}


def processor() -> str:
    """Return the model name of this machine's processor, or else the name of its architecture."""
    with suppress(OSError):  # On Linux, platform.processor() names the architecture at best.
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
