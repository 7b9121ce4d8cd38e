"""Random factories for `naive_plans.py`, with every feature of a line mixed in."""

from datetime import date, datetime

from hypothesis import strategies as st

from naive_plans import DAYS, MINUTE, Factory

HOURS = (
    [(480, 720), (750, 990)],
    [(360, 840)],
    [(1320, 1800)],
    [(360, 600), (1200, 1440)],
    [(360, 1080), (1080, 1800)],
    [],
)
"""These are days' shifts in minutes after midnight. Each open day has 240 without a break."""
AIMS = [
    *("makespan", "flowtime", "weighted-flowtime", "tardiness", "weighted-tardiness"),
    *("late-orders", "days-late", "changeovers", "margin + changeovers"),
]
THENS = [None, None, None, ["makespan"], ["changeovers", "days-late"], ["margin", "flowtime"]]


def factories(**limits):
    return st.randoms(use_true_random=True).map(lambda rng: random_factory(rng, **limits))


def random_factory(rng, most_lots=8, most_steps=4, most_machines=3, fewest_lots=1):
    is_plain = rng.random() < 0.35  # Version 1.2 could plan such a line.
    counts = [
        1 if is_plain else rng.randint(1, most_machines) for _ in range(rng.randint(1, most_steps))
    ]
    steps = {f"S{i}": [f"M{i}{k}" for k in range(count)] for i, count in enumerate(counts)}
    factory = Factory(
        steps=steps,
        orders=[],
        hours={None: _week(rng)},
        start=datetime(2027, 3, 1) + 30 * rng.randrange(7 * 48) * MINUTE,
        shop=rng.choice(["buffered", "blocking", "no-wait"]) if is_plain else "buffered",
        overtaking=not is_plain and rng.random() < 0.7,
        objective=rng.choice(AIMS),
        then=rng.choice(THENS),
        margin=rng.choice([0, 120, 120, 600]),
        lot=rng.choice([None, None, 2]),
        closed=[date(2027, 3, rng.randint(1, 12)) for _ in range(rng.randint(0, 2))],
    )
    lots, skips = rng.randint(fewest_lots, most_lots), rng.random() < 0.5
    while lots:
        pieces = rng.randint(1, min(2 * lots, 4) if factory.lot else 2)
        factory.orders.append(random_order(rng, factory, pieces, skips))
        lots -= (pieces + 1) // 2
    for machine in factory.machines:
        _equip(rng, factory, machine, is_plain)
    names = [each["name"] for each in factory.orders]
    factory.first = rng.sample(names, min(len(names), rng.choice([0, 0, 0, 1, 2])))
    return factory


def random_order(rng, factory, pieces=1, skips=False):
    def some_time(share):
        when = factory.start + 30 * rng.randint(-40, 200) * MINUTE
        return rng.choice([when.date(), when]) if rng.random() < share else None

    steps = list(factory.steps.values())
    times = {
        machine: rng.choice([30, 60, 120, rng.randint(1, 120)])
        for machines in (rng.sample(steps, rng.randint(1, len(steps))) if skips else steps)
        for machine in rng.sample(machines, rng.randint(1, len(machines)))
    }
    return {
        "name": f"O{len(factory.orders)}",
        "pieces": pieces,
        "times": times,
        "due": some_time(0.9),
        "release": some_time(0.2),
        "family": rng.choice("xyz"),
        "weight": rng.randint(1, 4),
    }


def _week(rng):
    week = [rng.choice(HOURS) for _ in DAYS]
    for day in rng.sample(range(7), 3):
        week[day] = rng.choice(HOURS[:3])
    return week


def _equip(rng, factory, machine, is_plain):
    if rng.random() < 0.5:
        pairs = [(a, b) for a in "xyz" for b in "xyz" if a != b or rng.random() < 0.2]
        factory.changeovers[machine] = {pair: rng.choice([0, 10, 30, 90]) for pair in pairs}
    if rng.random() < 0.2:
        factory.busy[machine] = factory.start + 30 * rng.randint(-10, 80) * MINUTE
    if rng.random() < 0.4:
        factory.last[machine] = rng.choice("xyz")
    if is_plain:
        return
    if rng.random() < 0.3:
        factory.hours[machine] = _week(rng)
    if rng.random() < 0.25:
        factory.unbroken.append(machine)
    for _ in range(rng.choice([0, 0, 1, 3])):
        begin = factory.start + 10 * rng.randint(-20, 300) * MINUTE
        factory.down.append((machine, begin, begin + 10 * rng.randint(1, 60) * MINUTE))
