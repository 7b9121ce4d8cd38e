"""A schedule as records, in the user's names and units."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.library.benchmarks import best_known, deviation
from pfsp_cli.problem import Amount, Instance, Schedule
from pfsp_cli.problem.checks import NO_DUE
from pfsp_cli.problem.units import to_units

OF_SOLVE = "heuristic", "direction", "makespans", "values", "engine", "seconds"
"""The fields that a sequence given by hand does not have."""


class Operation(NamedTuple):
    instance: str
    position: int
    job_number: int
    job: str
    machine: str
    start: Amount
    end: Amount
    duration: Amount
    critical: bool | None
    """None where the problem has no critical path."""
    completion: Amount
    due: Amount | None
    lateness: Amount | None
    """Those three are the job's. An early job's lateness is negative."""
    setup: Amount
    departure: Amount


class Machine(NamedTuple):
    instance: str
    machine: str
    load: Amount
    idle: Amount
    """From time 0 to the makespan, when it neither works, nor is set up, nor is blocked."""
    utilisation: float
    bottleneck: bool
    setup: Amount
    blocked: Amount


def size(instance: Instance) -> str:
    jobs, machines = instance.jobs, instance.machines
    return f"{jobs} job{'s' * (jobs > 1)} x {machines} machine{'s' * (machines > 1)}"


def title(schedule: Schedule) -> str:
    """The size, and the problem unless it is the plain one."""
    problem = schedule.problem
    return size(schedule.instance) + ("" if problem.data.is_plain else f", {problem.description}")


def lateness(schedule: Schedule) -> dict[int, int]:
    """By job, in ticks and in the order of the sequence, for those that have a due date."""
    due, ends = schedule.instance.due, schedule.departures[:, -1].tolist()
    return {
        job: end - int(due[job])
        for job, end in zip(schedule.sequence, ends, strict=True)
        if due is not None and due[job] != NO_DUE
    }


def plain(time: Amount) -> str:
    """With no exponent, which str gives a small Decimal."""
    return f"{time:f}" if isinstance(time, Decimal) else str(time)


def summary(schedule: Schedule) -> dict[str, Any]:
    """What `--json` prints."""
    instance, best = schedule.instance, best_known(schedule.instance, schedule.problem)
    late = [ticks for ticks in lateness(schedule).values() if ticks > 0]
    flowtime = sum(schedule.departures[:, -1].tolist()) - sum(
        schedule.problem.data.arrivals.tolist()
    )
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
        "deviation": deviation(int(schedule.value), best) if best else None,
        "optimal": schedule.optimal,
        "engine": schedule.engine,
        "seconds": schedule.seconds,
        "shop": schedule.shop,
        "objective": schedule.objective,
        "value": schedule.value,
        "values": dict(schedule.values),
        "bound": schedule.bound,
        "flowtime": to_units(flowtime, instance.decimals),
        "tardiness": None if instance.due is None else to_units(sum(late), instance.decimals),
        "late_jobs": None if instance.due is None else len(late),
    }
    return {
        key: value for key, value in fields.items() if schedule.heuristic or key not in OF_SOLVE
    }


def operations(schedule: Schedule) -> Iterator[Operation]:
    instance, critical, late = schedule.instance, set(schedule.critical_path), lateness(schedule)
    units = partial(to_units, decimals=instance.decimals)
    ticks = np.dstack([schedule.starts, schedule.ends, schedule.setups, schedule.departures])
    for k, job in enumerate(schedule.sequence):
        completion = int(schedule.departures[k, -1])
        for i, (start, end, setup, departure) in enumerate(ticks[k].tolist()):
            yield Operation(
                instance=instance.name,
                position=k + 1,
                job_number=job + 1,
                job=instance.job_names[job],
                machine=instance.machine_names[i],
                start=units(start),
                end=units(end),
                duration=units(end - start),
                critical=(k, i) in critical if critical else None,
                completion=units(completion),
                due=units(completion - late[job]) if job in late else None,
                lateness=units(late[job]) if job in late else None,
                setup=units(setup),
                departure=units(departure),
            )


def machines(schedule: Schedule) -> Iterator[Machine]:
    instance, span = schedule.instance, int(schedule.ends[-1, -1])
    units = partial(to_units, decimals=instance.decimals)
    spent = instance.times, schedule.setups, schedule.departures - schedule.ends
    totals = np.sum(spent, axis=1).T.tolist()
    most = max(load + setup for load, setup, _ in totals)
    for name, (load, setup, blocked) in zip(instance.machine_names, totals, strict=True):
        yield Machine(
            instance=instance.name,
            machine=name,
            load=units(load),
            idle=units(span - load - setup - blocked),
            utilisation=load / max(span, 1),
            bottleneck=0 < load + setup == most,
            setup=units(setup),
            blocked=units(blocked),
        )
