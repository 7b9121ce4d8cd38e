"""A record of the versions and the hardware that an experiment ran on."""

import json
import platform
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from pfsp_cli.runtime.cores import cores

PACKAGES = "pfsp-cli", "numpy", "numba", "pandas", "scipy", "distributed"


def record(scheduler: str | None) -> str:
    """As JSON. With a scheduler, the hardware is that of the client alone."""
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


def processor() -> str:
    with suppress(OSError):  # on Linux, platform.processor() names the architecture at best
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
