"""A schedule as records, in the user's names and units."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from pfsp_cli.library.benchmarks import best_known, deviation
from pfsp_cli.problem import Amount, Instance, Schedule
from pfsp_cli.problem.instance import amount


class Operation(NamedTuple):
    instance: str
    position: int
    job_number: int
    job: str
    machine: str
    start: Amount
    end: Amount
    duration: Amount
    critical: bool


class Machine(NamedTuple):
    instance: str
    machine: str
    load: Amount
    idle: Amount
    """From time 0 to the makespan."""
    utilisation: float
    bottleneck: bool


def size(instance: Instance) -> str:
    jobs, machines = instance.jobs, instance.machines
    return f"{jobs} job{'s' * (jobs > 1)} x {machines} machine{'s' * (machines > 1)}"


def plain(time: Amount) -> str:
    """With no exponent, which str gives a small Decimal."""
    return f"{time:f}" if isinstance(time, Decimal) else str(time)


def summary(schedule: Schedule) -> dict[str, Any]:
    """What `--json` prints."""
    instance, best = schedule.instance, best_known(schedule.instance)
    fields = {
        "instance": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "heuristic": schedule.heuristic,
        "direction": schedule.direction,
        "makespans": dict(schedule.makespans),
        "makespan": schedule.makespan,
        "sequence": [job + 1 for job in schedule.sequence],
        "job_names": [instance.job_names[job] for job in schedule.sequence],
        "lower_bound": instance.lower_bound,
        "best_known": best,
        "deviation": best and deviation(int(schedule.makespan), best),
        "optimal": schedule.optimal,
        "engine": schedule.engine,
        "seconds": schedule.seconds,
    }
    unsolved = (
        () if schedule.heuristic else ("heuristic", "direction", "makespans", "engine", "seconds")
    )
    return {key: value for key, value in fields.items() if key not in unsolved}


def operations(schedule: Schedule) -> Iterator[Operation]:
    instance, critical = schedule.instance, set(schedule.critical_path)
    rows = zip(schedule.sequence, schedule.starts.tolist(), schedule.ends.tolist(), strict=True)
    for k, (job, starts, ends) in enumerate(rows):
        for i, (machine, start, end) in enumerate(
            zip(instance.machine_names, starts, ends, strict=True)
        ):
            start, end, duration = (
                amount(ticks, instance.decimals) for ticks in (start, end, end - start)
            )
            yield Operation(
                instance.name,
                k + 1,
                job + 1,
                instance.job_names[job],
                machine,
                start,
                end,
                duration,
                (k, i) in critical,
            )


def machines(schedule: Schedule) -> Iterator[Machine]:
    instance, span = schedule.instance, int(schedule.ends[-1, -1])
    loads = instance.times.sum(axis=0).tolist()
    most = max(loads)
    for name, load in zip(instance.machine_names, loads, strict=True):
        busy, idle = (amount(ticks, instance.decimals) for ticks in (load, span - load))
        yield Machine(instance.name, name, busy, idle, load / max(span, 1), 0 < load == most)
