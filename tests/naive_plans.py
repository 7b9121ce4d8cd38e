"""A plan as the docs define it, checked by walking the calendar minute by minute.

A moment is a number of minutes by the clock from the plan's start. A lot is (order, number).
"""

import json
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import accumulate, permutations, product
from pathlib import Path
from typing import NamedTuple

import pfsp_cli
from pfsp_cli.planning.inputs.situation import Situation
from pfsp_cli.planning.inputs.workload import read_workload

MINUTE = timedelta(minutes=1)
DAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
PAST, FUTURE = 9 * 1440, 70 * 1440
"""The calendar reaches this many minutes back and ahead."""
DEFAULT_THEN = ["margin + changeovers", "makespan", "flowtime"]


class Run(NamedTuple):
    machine: str
    start: int
    end: int
    changeover: int
    before: str | None


@dataclass
class Factory:
    """An order is a dict, whose `times` are the minutes for one piece on each machine it can use.

    `hours` has a week for None, and for each machine that has its own.
    """

    steps: dict
    orders: list
    hours: dict
    start: datetime
    shop: str = "buffered"
    overtaking: bool = False
    objective: str = "tardiness"
    then: list | None = None
    margin: int = 120
    lot: int | None = None
    closed: list = field(default_factory=list)
    changeovers: dict = field(default_factory=dict)
    unbroken: list = field(default_factory=list)
    down: list = field(default_factory=list)
    busy: dict = field(default_factory=dict)
    last: dict = field(default_factory=dict)
    first: list = field(default_factory=list)

    @property
    def machines(self):
        return [machine for machines in self.steps.values() for machine in machines]

    def save(self):
        rows = [["Order", "Kind", "Pieces", "Due", "Release", "Weight", *self.machines]]
        for each in self.orders:
            dates = [f"{each[key] or ''}"[:16] for key in ("due", "release")]
            times = [each["times"].get(machine, "") for machine in self.machines]
            rows.append(
                [each["name"], each["family"], each["pieces"], *dates, each["weight"], *times]
            )
        Path("orders.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        for machine, table in self.changeovers.items():
            lines = [f"{a};{b};{minutes}\n" for (a, b), minutes in table.items()]
            Path(f"{machine}.csv").write_text("A;B;Time\n" + "".join(lines))
        weeks = {machine: _week_text(week) for machine, week in self.hours.items()}
        columns = {"name": "Order", "family": "Kind", "quantity": "Pieces", "weight": "Weight"}
        keys = "shop", "overtaking", "objective", "then", "margin", "lot", "unbroken"
        line = {
            "machines": [{step: machines} for step, machines in self.steps.items()],
            "unit": "min",
            "orders": columns | {"due": "Due", "release": "Release"},
            "hours": weeks.pop(None) | weeks,
            "closed": list(map(str, self.closed)),
            "changeovers": {
                name: {"file": f"{name}.csv", "from": "A", "to": "B", "time": "Time"}
                for name in self.changeovers
            },
            **{key: getattr(self, key) for key in keys},
        }
        Path("line.yaml").write_text(json.dumps(line))

    def workload(self):
        self.save()
        last = [f"{machine}={family}" for machine, family in self.last.items()]
        down = [(machine, f"{start}..{end}") for machine, start, end in self.down]
        situation = Situation(self.start, list(self.busy.items()), last, self.first, down)
        return read_workload(Path("orders.csv"), Path("line.yaml"), situation)

    def plan(self, **keywords):
        self.save()
        situation = {name: getattr(self, name) for name in ("start", "busy", "last", "first")}
        down = {name: [each[1:] for each in self.down if each[0] == name] for name in self.machines}
        return pfsp_cli.plan("orders.csv", "line.yaml", **situation | {"down": down} | keywords)


def _week_text(week):
    clock = "{:02}:{:02}".format
    return {
        day: ["-".join(clock(*divmod(end % 1440, 60)) for end in span) for span in spans]
        for day, spans in zip(DAYS, week, strict=True)
    }


class Checker:
    def __init__(self, factory):
        self.factory = factory
        self.order_named = {order["name"]: order for order in factory.orders}
        self.open = {name: self._open_minutes(name) for name in factory.machines}
        self.available = {name: set(minutes) for name, minutes in self.open.items()}
        for name, start, end in factory.down:
            self.available[name] -= set(range(self.minute(start), self.minute(end)))
        self.line_open = set().union(*self.open.values())
        self._counts, self._walks = {}, {}

    def _open_minutes(self, machine):
        factory, minutes = self.factory, set()
        week = factory.hours.get(machine, factory.hours[None])
        for offset in range(-PAST // 1440, FUTURE // 1440):
            day = factory.start.date() + timedelta(offset)
            for begin, end in [] if day in factory.closed else week[day.weekday()]:
                minutes.update(range(self.minute(day) + begin, self.minute(day) + end))
        return minutes

    def minute(self, when, days=0):
        """Return a moment's minute. A date is its midnight, `days` later."""
        if not isinstance(when, datetime):
            when = datetime.combine(when + timedelta(days), time())
        return (when - self.factory.start) // MINUTE

    def worked(self, begin, end, machine=None):
        """Return the open minutes of a machine or of the line between two moments."""
        if machine not in self._counts:
            minutes = self.open[machine] if machine else self.line_open
            steps = (minute in minutes for minute in range(-PAST, FUTURE))
            self._counts[machine] = list(accumulate(steps, initial=0))
        return self._counts[machine][end + PAST] - self._counts[machine][begin + PAST]

    def release(self, name):
        return max(0, self.minute(self.order_named[name]["release"] or self.factory.start))

    @cached_property
    def pieces(self):
        """The pieces of each lot, as listed."""
        lots = {}
        for order in self.factory.orders:
            size = self.factory.lot or order["pieces"]
            for number, done in enumerate(range(0, order["pieces"], size), 1):
                lots[order["name"], number] = min(size, order["pieces"] - done)
        return lots

    def work(self, lot, machine):
        return self.pieces[lot] * self.order_named[lot[0]]["times"].get(machine, 0)

    def choices(self, lot, step):
        return [machine for machine in self.factory.steps[step] if self.work(lot, machine)]

    def _free_at(self, machine):
        return max(0, self.minute(self.factory.busy.get(machine, self.factory.start)))

    def _changeover(self, machine, lot, before):
        family = self.order_named[before[0]]["family"] if before else self.factory.last.get(machine)
        pair = family, self.order_named[lot[0]]["family"]
        return self.factory.changeovers.get(machine, {}).get(pair, 0), family

    def _walk(self, machine, now, changeover, arrival, work):
        """Return the start and the end of an operation on a machine that is free now."""
        key = machine, now, changeover, arrival, work
        if key not in self._walks:
            available = self.available[machine]
            while changeover:
                changeover -= now in available
                now += 1
            start = max(now, arrival)
            needed = work if machine in self.factory.unbroken else 1
            while not all(start + k in available for k in range(needed)):
                start += 1
            now = start
            while work:
                work -= now in available
                now += 1
            self._walks[key] = start, now
        return self._walks[key]

    def _next_run(self, runs, machine, lot, before):
        """Return the lot's run behind the lot `before`, or first on the machine."""
        free = self._free_at(machine)
        if before:
            free = next(run.end for run in runs[before] if run.machine == machine)
        arrival = runs[lot][-1].end if runs[lot] else self.release(lot[0])
        changeover, family = self._changeover(machine, lot, before)
        times = self._walk(machine, free, changeover, arrival, self.work(lot, machine))
        return Run(machine, *times, changeover, family)

    def simulate(self, queues, sequence=None):
        """Return the runs of each lot."""
        if self.factory.shop != "buffered":
            return self._simulate_without_buffers(sequence)
        runs = {lot: [] for lot in self.pieces}
        for machine in self.factory.machines:
            for before, lot in zip([None, *queues[machine]], queues[machine], strict=False):
                runs[lot].append(self._next_run(runs, machine, lot, before))
        return runs

    def _simulate_without_buffers(self, sequence):
        """All machines have one calendar here, so this counts in open minutes."""
        machines, clock = self.factory.machines, self._minutes_ahead
        free = [self.worked(0, self._free_at(machine)) for machine in machines]
        latest, runs = dict.fromkeys(machines), {lot: [] for lot in self.pieces}
        for lot in sequence:
            works = [self.work(lot, machine) for machine in machines]
            changes = [self._changeover(each, lot, latest[each]) for each in machines]
            earliest = [free[i] + changes[i][0] * bool(work) for i, work in enumerate(works)]
            now = self.worked(0, self.release(lot[0]))
            if self.factory.shop == "no-wait":
                now = max(now, *(each - sum(works[:i]) for i, each in enumerate(earliest)))
            for i, (machine, work) in enumerate(zip(machines, works, strict=True)):
                now = max(now, earliest[i])
                free[i] = now + work
                if i:
                    free[i - 1] = now
                if work:
                    runs[lot].append(
                        Run(machine, clock[now], clock[now + work - 1] + 1, *changes[i])
                    )
                    latest[machine] = lot
                now += work
        return runs

    @cached_property
    def _minutes_ahead(self):
        return sorted(minute for minute in self.line_open if minute >= 0)

    def _turn(self, lot):
        first = self.factory.first
        return first.index(lot[0]) if lot[0] in first else len(first)

    def as_listed(self):
        sequence = sorted(self.pieces, key=self._turn)
        queues = {machine: [] for machine in self.factory.machines}
        runs = {lot: [] for lot in self.pieces}
        for lot, step in product(sequence, self.factory.steps):
            tried = [
                self._next_run(runs, machine, lot, ([None, *queues[machine]])[-1])
                for machine in self.choices(lot, step)
            ]
            if tried:
                runs[lot].append(min(tried, key=lambda run: run.end))
                queues[runs[lot][-1].machine].append(lot)
        return self.simulate(queues, sequence)

    def all_solutions(self):
        """Yield the runs of every way to fill the queues."""
        sequences = [
            each for each in permutations(self.pieces) if list(each) == sorted(each, key=self._turn)
        ]
        for sequence in [None] if self.factory.overtaking else sequences:
            orders = [sequence] if sequence else sequences
            of_steps = [self._queues_of_step(step, orders) for step in self.factory.steps]
            for parts in product(*of_steps):
                yield self.simulate(dict(pair for part in parts for pair in part), sequence)

    def _queues_of_step(self, step, sequences):
        found = set()
        for sequence in sequences:
            lots = [lot for lot in sequence if self.choices(lot, step)]
            for chosen in product(*(self.choices(lot, step) for lot in lots)):
                pairs = list(zip(lots, chosen, strict=True))
                machines = self.factory.steps[step]
                found.add(
                    tuple(
                        (name, tuple(lot for lot, each in pairs if each == name))
                        for name in machines
                    )
                )
        return found

    def last_run(self, runs, name):
        """Return the lot that finishes an order, and its last run."""
        ends = [(lot, route[-1]) for lot, route in runs.items() if lot[0] == name]
        return max(ends, key=lambda pair: self.worked(0, pair[1].end))

    def outcome(self, runs, name):
        """Return an order's flow time, lateness, days of lateness and time to spare."""
        due, (_, last) = self.order_named[name]["due"], self.last_run(runs, name)
        flow = self.worked(self.release(name), last.end)
        if due is None:
            return flow, 0, 0, None
        lateness = max(0, self.worked(self.minute(due, days=1), last.end))
        if isinstance(due, datetime):
            days = int((last.end - self.minute(due)) / 1440 + 0.5)
        else:
            days = ((self.factory.start + (last.end - 1) * MINUTE).date() - due).days
        spare = self.worked(last.end, self.minute(due, days=1), last.machine)
        return flow, lateness, max(1, days) * bool(lateness), spare

    def measures(self, runs):
        flows, lateness, days, spares = zip(
            *(self.outcome(runs, name) for name in self.order_named), strict=True
        )

        def weighted(parts):
            return sum(
                each["weight"] * part for each, part in zip(self.factory.orders, parts, strict=True)
            )

        return {
            "makespan": self.worked(0, max(route[-1].end for route in runs.values())),
            "flowtime": sum(flows),
            "weighted-flowtime": weighted(flows),
            "tardiness": sum(lateness),
            "weighted-tardiness": weighted(lateness),
            "late-orders": weighted(map(bool, lateness)),
            "days-late": weighted(days),
            "margin": sum(
                max(0, self.factory.margin - each)
                for each in spares
                if each is not None and self.factory.margin
            ),
            "changeovers": sum(run.changeover for route in runs.values() for run in route),
        }

    def waiting(self, runs):
        """Return the waits of a working day or more for a release, with released work behind."""
        weeks = [self.factory.hours.get(each, self.factory.hours[None]) for each in self.open]
        days = [[sum(b - a for a, b in spans) for spans in week if spans] for week in weeks]
        working_day = min(60 * sum(each) // len(each) for each in days) / 60
        total = 0
        for machine in self.open:
            queue = sorted(
                (run, lot[0]) for lot in runs for run in runs[lot] if run.machine == machine
            )
            for k, (_, name) in enumerate(queue[:-1]):
                free = queue[k - 1][0].end if k else self._free_at(machine)
                ready = min(self.release(other) for _, other in queue[k + 1 :])
                wait = self.worked(max(free, ready), self.release(name))
                total += wait * (wait >= working_day)
        return total

    def ranking(self, runs):
        """Return the whole list of measures."""
        factory, values = self.factory, self.measures(runs)
        then = factory.then
        if then is None:
            then = ["tardiness"] * ("late" in factory.objective) + DEFAULT_THEN
        ranking = [sum(values[name] for name in factory.objective.split(" + "))]
        for terms in then:
            if "changeovers" in terms and factory.objective != "changeovers" and self._can_change:
                ranking.append(self.waiting(runs))
            ranking.append(sum(values[name] for name in terms.split(" + ")))
        return ranking

    @cached_property
    def _can_change(self):
        return any(self.work(lot, each) for lot in self.pieces for each in self.factory.changeovers)

    def runs_in(self, plan):
        """Return the plan's runs, as it states them."""
        runs = {}
        for each in plan.operations:
            times = self.minute(each.start), self.minute(each.end)
            run = Run(each.machine, *times, each.changeover, each.changeover_from)
            runs.setdefault((each.order, each.lot), []).append(run)
        return runs

    def check(self, plan):
        """Check every time and figure of a plan, and return its runs."""
        stated = self.runs_in(plan)
        assert set(stated) == set(self.pieces)
        by_start = sorted((run, lot) for lot, route in stated.items() for run in route)
        queues = {each: [lot for run, lot in by_start if run.machine == each] for each in self.open}
        for queue in queues.values():
            assert queue == sorted(queue, key=self._turn)
            assert self.factory.overtaking or queue == [lot for lot in stated if lot in queue]
        runs = self.simulate(queues, list(stated))
        for lot, route in runs.items():
            steps = [step for step in self.factory.steps if self.choices(lot, step)]
            for step, run, found in zip(steps, route, stated[lot], strict=True):
                assert run.machine in self.choices(lot, step)
                assert found == run._replace(before=run.before if run.changeover else None)
        for operation in plan.operations:
            self._check_operation(operation)
        for order in plan.orders:
            self._check_order(order, runs)
        self._check_figures(plan, runs)
        self._check_figures(plan.as_listed, self.as_listed())
        assert self.ranking(runs) <= self.ranking(self.as_listed())
        assert sorted(plan.sequence) == sorted(self.order_named)
        return runs

    def _check_operation(self, operation):
        lot, available = (operation.order, operation.lot), self.available[operation.machine]
        assert operation.machine in self.factory.steps[operation.step]
        assert (operation.quantity, operation.duration) == (
            self.pieces[lot],
            self.work(lot, operation.machine),
        )
        begin = self.minute(operation.changeover_start or operation.start)
        assert begin in available
        assert (
            len(available.intersection(range(begin, self.minute(operation.start))))
            == operation.changeover
        )

    def _check_order(self, order, runs):
        assert (order.lateness, order.days_late, order.spare) == self.outcome(runs, order.order)[1:]
        lot, last = self.last_run(runs, order.order)
        assert self.minute(order.end) == last.end
        arrivals = [self.release(order.order), *(run.end for run in runs[lot])]
        waits = [
            self.worked(arrival, run.start)
            for arrival, run in zip(arrivals, runs[lot], strict=False)
        ]
        machine = runs[lot][waits.index(max(waits))].machine
        assert machine in self.factory.steps[order.waited_at] if max(waits) else not order.waited_at
        ends_alone = [self._end_alone(each) for each in self.pieces if each[0] == order.order]
        assert self.minute(order.earliest_end) == max(ends_alone)

    def _end_alone(self, lot):
        now = self.release(lot[0])
        for step in self.factory.steps:
            machines = self.choices(lot, step)
            walks = [
                self._walk(each, self._free_at(each), 0, now, self.work(lot, each))
                for each in machines
            ]
            now = min((end for _, end in walks), default=now)
        return now

    def _check_figures(self, figures, runs):
        values = self.measures(runs)
        fields = {"late-orders": "weighted_late_orders", "changeovers": "changeover"}
        for name, value in values.items():
            assert getattr(figures, fields.get(name, name.replace("-", "_"))) == value, name
        assert figures.value == self.ranking(runs)[0]
        assert figures.late_orders == sum(
            self.outcome(runs, name)[1] > 0 for name in self.order_named
        )
        assert self.minute(figures.end) == max(route[-1].end for route in runs.values())
