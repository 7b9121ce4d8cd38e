"""A plan as docs/planning.md defines it, checked by walking the calendar minute by minute."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from hypothesis import strategies as st

MINUTE = timedelta(minutes=1)
DAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
HOURS = (
    [(480, 720), (750, 990)],
    [(360, 840)],
    [(1320, 1800)],
    [(360, 600), (1200, 1440)],
    [(360, 1080), (1080, 1800)],
    [],
)
"""These are days' shifts in minutes after midnight. None starts before 06:00 or ends after it."""


@dataclass
class Factory:
    """Times are whole minutes. An order is a dict, and so is a machine's table of changeovers."""

    machines: list
    orders: list
    shop: str
    objective: str
    hours: list
    closed: list
    start: datetime
    changeovers: dict = field(default_factory=dict)
    busy: dict = field(default_factory=dict)
    last: dict = field(default_factory=dict)
    first: list = field(default_factory=list)

    def save(self):
        rows = [["Order", "Kind", "Due", "Release", "Weight", *self.machines]]
        for each in self.orders:
            dates = [f"{each[key] or ''}"[:16] for key in ("due", "release")]
            times = [minutes or "" for minutes in each["times"]]
            rows.append([each["name"], each["family"], *dates, each["weight"], *times])
        Path("orders.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        for machine, table in self.changeovers.items():
            lines = [f"{a};{b};{minutes}\n" for (a, b), minutes in table.items()]
            Path(f"{machine}.csv").write_text("A;B;Time\n" + "".join(lines))
        clock = "{:02}:{:02}".format
        hours = {
            day: ["-".join(clock(*divmod(end % 1440, 60)) for end in span) for span in spans]
            for day, spans in zip(DAYS, self.hours, strict=True)
        }
        tables = {
            name: {"file": f"{name}.csv", "from": "A", "to": "B", "time": "Time"}
            for name in self.changeovers
        }
        Path("line.yaml").write_text(
            f"machines: {self.machines}\nunit: min\nshop: {self.shop}\n"
            f"objective: {self.objective}\nchangeovers: {tables}\nhours: {hours}\n"
            f"closed: {list(map(str, self.closed))}\n"
            "orders: {name: Order, family: Kind, due: Due, release: Release, weight: Weight}\n"
        )

    @cached_property
    def open_minutes(self):
        minutes = set()
        for offset in range(-10, 50):
            day = self.start.date() + timedelta(offset)
            for begin, end in [] if day in self.closed else self.hours[day.weekday()]:
                midnight = datetime.combine(day, time())
                minutes.update(midnight + k * MINUTE for k in range(begin, end))
        return minutes

    @cached_property
    def worked_until(self):
        """The open minutes before each minute of the calendar."""
        counts, now, count = {}, self.start - timedelta(9), 0
        while now < self.start + timedelta(49):
            counts[now] = count
            count += now in self.open_minutes
            now += MINUTE
        return counts

    def worked(self, begin, end):
        return self.worked_until[end] - self.worked_until[begin]

    def clock(self, when, days=0):
        """Return the working minutes from the start. A date is its midnight, so many days on."""
        if not isinstance(when, datetime):
            when = datetime.combine(when + timedelta(days), time())
        return self.worked(self.start, when)

    @cached_property
    def dates(self):
        return {
            each["name"]: (
                max(0, self.clock(each["release"] or self.start)),
                each["due"] and self.clock(each["due"], days=1),
            )
            for each in self.orders
        }

    def changeover(self, machine, before, after):
        return self.changeovers.get(machine, {}).get((before, after), 0)

    def simulate(self, names):
        """Return each order's start on each machine, and the minutes of all changeovers."""
        by_name = {each["name"]: each for each in self.orders}
        free = [max(0, self.clock(self.busy.get(each, self.start))) for each in self.machines]
        set_for = [self.last.get(each) for each in self.machines]
        starts, changing = {}, 0
        for name in names:
            times, family = by_name[name]["times"], by_name[name]["family"]
            earliest = list(free)
            for i, machine in enumerate(self.machines):
                if times[i]:
                    changing += (minutes := self.changeover(machine, set_for[i], family))
                    earliest[i] += minutes
                    set_for[i] = family
            now, starts[name] = self.dates[name][0], []
            if self.shop == "no-wait":
                now = max(now, *(each - sum(times[:i]) for i, each in enumerate(earliest)))
            for i, minutes in enumerate(times):
                if minutes or self.shop != "buffered":
                    now = max(now, earliest[i])
                    free[i] = now + minutes
                    if self.shop == "blocking" and i:
                        free[i - 1] = now
                starts[name].append(now if minutes else None)
                now += minutes
        return starts, changing

    def figures(self, names):
        """Return the value, the end, the late orders, the tardiness and the changeover time."""
        starts, changing = self.simulate(names)
        ends, lateness, costs = [], [], []
        for each in self.orders:
            pairs = zip(starts[each["name"]], each["times"], strict=True)
            ends.append(max(start + minutes for start, minutes in pairs if minutes))
            release, due = self.dates[each["name"]]
            lateness.append(0 if due is None else max(0, ends[-1] - due))
            cost = lateness[-1] if "tardiness" in self.objective else ends[-1] - release
            costs.append(cost * (each["weight"] if "weighted" in self.objective else 1))
        value = max(ends) if self.objective == "makespan" else sum(costs)
        return value, max(ends), sum(map(bool, lateness)), sum(lateness), changing

    def check(self, plan):
        listed = self.first + [x["name"] for x in self.orders if x["name"] not in self.first]
        assert sorted(plan.sequence) == sorted(listed)
        assert plan.sequence[: len(self.first)] == self.first
        assert plan.as_listed.sequence == listed
        for each in plan, plan.as_listed:
            found = each.value, self.clock(each.end), each.late_orders, each.tardiness
            assert (*found, each.changeover) == self.figures(each.sequence)
        assert plan.value <= plan.as_listed.value
        self._check_operations(plan)
        self._check_machines(plan)

    def _check_operations(self, plan):
        starts, _ = self.simulate(plan.sequence)
        for order in self.orders:
            steps = [each for each in plan.operations if each.order == order["name"]]
            used = [i for i, minutes in enumerate(order["times"]) if minutes]
            assert [each.machine for each in steps] == [self.machines[i] for i in used]
            for i, step in zip(used, steps, strict=True):
                assert {step.start, step.end - MINUTE} <= self.open_minutes
                assert self.worked(step.start, step.end) == order["times"][i] == step.duration
                assert self.clock(step.start) == starts[order["name"]][i]
            for step, following in pairwise(steps):
                assert step.end <= following.start
                assert self.shop != "no-wait" or not self.worked(step.end, following.start)

    def _check_machines(self, plan):
        family = {each["name"]: each["family"] for each in self.orders}
        for machine in self.machines:
            free, set_for = (
                max(self.start, self.busy.get(machine, self.start)),
                self.last.get(machine),
            )
            for step in (each for each in plan.operations if each.machine == machine):
                begin = step.changeover_start or step.start
                assert begin >= free
                assert begin in self.open_minutes
                minutes = self.changeover(machine, set_for, family[step.order])
                assert self.worked(begin, step.start) == minutes == step.changeover
                assert step.changeover_from == (set_for if minutes else None)
                free, set_for = step.end, family[step.order]


@st.composite
def factories(draw, most_orders=8):
    rng = draw(st.randoms(use_true_random=True))
    machines = [f"M{i}" for i in range(rng.randint(1, 4))]
    start = datetime(2027, 3, 1) + 30 * rng.randrange(7 * 48) * MINUTE

    def some_time(share):
        when = start + 30 * rng.randint(-60, 200) * MINUTE
        return rng.choice([when.date(), when]) if rng.random() < share else None

    skips = rng.random() < 0.5
    orders = []
    for k in range(rng.randint(1, most_orders)):
        times = [rng.choice([30, 60, 120, 240, rng.randint(1, 200)]) for _ in machines]
        for i in rng.sample(range(len(times)), rng.randrange(len(times)) if skips else 0):
            times[i] = 0
        dates = {"due": some_time(0.9), "release": some_time(0.2)}
        kind = {"family": rng.choice("xyz"), "weight": rng.randint(1, 4)}
        orders.append({"name": f"O{k}", "times": times, **dates, **kind})
    hours = [rng.choice(HOURS) for _ in DAYS]
    for day in rng.sample(range(7), 3):
        hours[day] = rng.choice(HOURS[:3])
    factory = Factory(
        machines,
        orders,
        rng.choice(["buffered", "buffered", "blocking", "no-wait"]),
        rng.choice(["makespan", "flowtime", "tardiness", "weighted-tardiness"]),
        hours,
        [date(2027, 3, rng.randint(1, 12)) for _ in range(rng.randint(0, 2))],
        start,
    )
    for machine in machines:
        if rng.random() < 0.5:
            pairs = [(a, b) for a in "xyz" for b in "xyz" if a != b or rng.random() < 0.2]
            factory.changeovers[machine] = {pair: rng.choice([0, 10, 30, 90]) for pair in pairs}
        if rng.random() < 0.2:
            factory.busy[machine] = start + 30 * rng.randint(-10, 80) * MINUTE
        if rng.random() < 0.4:
            factory.last[machine] = rng.choice("xyz")
    names = [each["name"] for each in orders]
    factory.first = rng.sample(names, min(len(names), rng.choice([0, 0, 1, 2])))
    return factory
