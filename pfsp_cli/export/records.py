"""A schedule as rows and fields in the user's names and units, from which every output is made."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.display.wording import pluralise
from pfsp_cli.library.benchmarks import best_known, deviation
from pfsp_cli.problem import Amount, Instance, Schedule
from pfsp_cli.problem.checks import NO_DUE

SOLVER_FIELDS = "heuristic", "direction", "makespans", "values", "engine", "seconds"
"""A summary has these fields only if a method found the sequence."""


class Operation(NamedTuple):
    """One job on one machine. The fields are the columns of a saved table, in order.

    Attributes:
        instance: The instance's name.
        position: The job's place in the sequence, from 1.
        job_number: The job's place in the instance, from 1.
        job: The job's name.
        machine: The machine's name.
        start: When the processing starts.
        end: When the processing ends.
        duration: The processing time.
        critical: Whether it is on the critical path, or None if the problem has no such path.
        completion: When the job leaves the last machine.
        due: The job's due date, if it has one.
        lateness: The job's completion minus its due date, which is negative for an early job.
        setup: The time of the setup before the operation.
        departure: When the job leaves this machine, which is after `end` if it is blocked.
    """

    instance: str
    position: int
    job_number: int
    job: str
    machine: str
    start: Amount
    end: Amount
    duration: Amount
    critical: bool | None
    completion: Amount
    due: Amount | None
    lateness: Amount | None
    setup: Amount
    departure: Amount


class MachineLoad(NamedTuple):
    """How one machine spends the time from 0 to the makespan. The fields are a table's columns.

    Attributes:
        instance: The instance's name.
        machine: The machine's name.
        load: The sum of its processing times.
        idle: The time in which it neither works, nor is set up, nor is blocked.
        utilisation: The load as a fraction of the makespan.
        bottleneck: Whether no machine has more load and setup time together.
        setup: The sum of its setup times.
        blocked: The time in which it holds a finished job that cannot move on.
    """

    instance: str
    machine: str
    load: Amount
    idle: Amount
    utilisation: float
    bottleneck: bool
    setup: Amount
    blocked: Amount


def size(instance: Instance) -> str:
    """Return an instance's size in words, such as "20 jobs x 5 machines"."""
    jobs = f"{instance.jobs} {pluralise('job', instance.jobs)}"
    machines = f"{instance.machines} {pluralise('machine', instance.machines)}"
    return f"{jobs} x {machines}"


def title(schedule: Schedule) -> str:
    """Return the instance's size in words, followed by the problem unless it is the plain one."""
    if schedule.problem.data.is_plain:
        return size(schedule.instance)
    return f"{size(schedule.instance)}, {schedule.problem.description}"


def lateness(schedule: Schedule) -> dict[int, int]:
    """Return each job's completion time minus its due date, in ticks, by job index.

    The jobs are in the order of the sequence. Those without a due date are left out.
    """
    due = schedule.instance.due
    if due is None:
        return {}
    completions = schedule.departures[:, -1].tolist()
    return {
        job: completion - int(due[job])
        for job, completion in zip(schedule.sequence, completions, strict=True)
        if due[job] != NO_DUE
    }


def summary(schedule: Schedule) -> dict[str, Any]:
    """Return the fields that --json prints for a schedule: its sequence, values and bounds."""
    instance = schedule.instance
    best = best_known(instance, schedule.problem)
    delays = [ticks for ticks in lateness(schedule).values() if ticks > 0]
    has_due_dates = instance.due is not None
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
        "flowtime": _flowtime(schedule),
        "tardiness": instance.time_in_units(sum(delays)) if has_due_dates else None,
        "late_jobs": len(delays) if has_due_dates else None,
    }
    if schedule.then:
        fields |= {"then": schedule.then, "then_optimal": schedule.then_proven}
    if schedule.heuristic:
        return fields
    return {key: value for key, value in fields.items() if key not in SOLVER_FIELDS}


def _flowtime(schedule: Schedule) -> Amount:
    """Return the sum of the times from each job's release to its completion."""
    # Python's integers do the adding, as such a sum may not fit in 64 bits.
    completions = schedule.departures[:, -1].tolist()
    releases = schedule.problem.data.arrivals.tolist()
    return schedule.instance.time_in_units(sum(completions) - sum(releases))


def operations(schedule: Schedule) -> Iterator[Operation]:
    """Yield a row for each operation: job by job in the sequence, and then machine by machine."""
    instance = schedule.instance
    in_units = instance.time_in_units
    critical_path = set(schedule.critical_path)
    late_by = lateness(schedule)
    ticks = np.dstack([schedule.starts, schedule.ends, schedule.setups, schedule.departures])
    for position, job in enumerate(schedule.sequence):
        completion = int(schedule.departures[position, -1])
        for machine, (start, end, setup, departure) in enumerate(ticks[position].tolist()):
            yield Operation(
                instance=instance.name,
                position=position + 1,
                job_number=job + 1,
                job=instance.job_names[job],
                machine=instance.machine_names[machine],
                start=in_units(start),
                end=in_units(end),
                duration=in_units(end - start),
                critical=(position, machine) in critical_path if critical_path else None,
                completion=in_units(completion),
                due=in_units(completion - late_by[job]) if job in late_by else None,
                lateness=in_units(late_by[job]) if job in late_by else None,
                setup=in_units(setup),
                departure=in_units(departure),
            )


def machines(schedule: Schedule) -> Iterator[MachineLoad]:
    """Yield a row for each machine that says how it spends its time, in the order of the route."""
    instance = schedule.instance
    in_units = instance.time_in_units
    makespan = int(schedule.ends[-1, -1])
    loads = instance.times.sum(axis=0).tolist()
    setups = schedule.setups.sum(axis=0).tolist()
    blockings = (schedule.departures - schedule.ends).sum(axis=0).tolist()
    busiest = max(load + setup for load, setup in zip(loads, setups, strict=True))
    for name, load, setup, blocked in zip(
        instance.machine_names, loads, setups, blockings, strict=True
    ):
        yield MachineLoad(
            instance=instance.name,
            machine=name,
            load=in_units(load),
            idle=in_units(makespan - load - setup - blocked),
            utilisation=load / max(makespan, 1),
            bottleneck=busiest > 0 and load + setup == busiest,
            setup=in_units(setup),
            blocked=in_units(blocked),
        )
