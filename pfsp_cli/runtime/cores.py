"""How many threads or processes can run at once."""

import math
import os
import sys
from contextlib import suppress
from pathlib import Path

MEMBERSHIPS = Path("/proc/self/cgroup")
CONTROL_GROUPS = Path("/sys/fs/cgroup")


def cores() -> int:
    """Return the number of cores that this process may use.

    That is the number in `-X cpu_count` or PYTHON_CPU_COUNT, on any version of Python, or else that
    of the process's affinity. A container's CPU quota caps it, rounded up to whole cores.
    """
    stated = str(sys._xoptions.get("cpu_count") or os.environ.get("PYTHON_CPU_COUNT", "")).strip()
    if stated.isdecimal() and int(stated) > 0:
        count = int(stated)
    elif hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    else:
        count = os.cpu_count() or 1
    return min([count, *_quotas()])


def _quotas() -> list[int]:
    """Return the CPU quotas, in cores, of this process's control groups and of their parents."""
    try:
        memberships = [line.split(":", 2) for line in MEMBERSHIPS.read_text().splitlines()]
    except OSError:  # Only Linux has control groups.
        return []
    quotas = []
    for _, controllers, path in memberships:
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Version 2 names no controllers. A container sees its own group at the root.
        root = CONTROL_GROUPS / "cpu" if controllers else CONTROL_GROUPS
        group = Path(path.lstrip("/"))
        for folder in group, *group.parents:
            with suppress(OSError, ValueError):
                quotas.append(_quota(root / folder, is_version_1=bool(controllers)))
    return [quota for quota in quotas if quota > 0]


def _quota(group: Path, is_version_1: bool) -> int:
    """Return a control group's quota in cores, or 0 if it has none."""
    if is_version_1:
        quota = (group / "cpu.cfs_quota_us").read_text().strip()
        period = (group / "cpu.cfs_period_us").read_text()
    else:
        quota, period = (group / "cpu.max").read_text().split()
    return 0 if quota in ("max", "-1") else math.ceil(int(quota) / int(period))
