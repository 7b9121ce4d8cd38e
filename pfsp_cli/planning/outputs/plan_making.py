"""Putting a timetable back on the calendar, with the names and the unit of the line file."""

from fractions import Fraction

from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.line import measures
from pfsp_cli.line.exact_timing import Slot, Timetable, start_of_changeover
from pfsp_cli.line.goals import name_of
from pfsp_cli.line.incumbent import Incumbent
from pfsp_cli.line.measures import Amount
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs.order_colours import colours_of
from pfsp_cli.planning.outputs.plan_changes import changes_in
from pfsp_cli.planning.outputs.plan_records import (
    Downtime,
    Figures,
    Plan,
    PlannedOperation,
    PlannedOrder,
)


def plan_of(workload: Workload, best: Incumbent) -> Plan:
    """Return the plan of the best timetable that a search has found."""
    timetable = best.result()
    line_file, floor, start = workload.line_file, workload.floor, workload.calendar.start
    names = line_file.stations.machines
    figures = _figures(workload, timetable)
    orders = _orders(workload, timetable, best.alone)
    outages = [
        each
        for each in sorted(set(floor.outages), key=lambda each: (each.start, each))
        if start < each.end and each.start < figures.end
    ]
    return Plan(
        **vars(figures),
        objective=name_of(line_file.aim),
        optimal=best.is_least(timetable),
        unit=line_file.unit,
        start=start,
        machines=list(names),
        busy={names[machine]: until for machine, until in floor.busy.items()},
        skipped_rows=workload.skipped_rows,
        as_listed=_figures(workload, workload.listed),
        orders=[orders[order] for order in _order_sequence(timetable)],
        operations=[
            _operation(workload, slot)
            for lot in _lot_sequence(timetable)
            for slot in timetable.of_lot[lot]
        ],
        steps={step: list(machines) for step, machines in line_file.stations.steps.items()},
        overtaking=line_file.allows_overtaking,
        then=None if line_file.then is None else list(map(name_of, line_file.then)),
        safety_margin=_in_unit(workload.line.margin, workload),
        last={names[machine]: str(family.name) for machine, family in sorted(floor.last.items())},
        down=[Downtime(names[each.machine], each.start, each.end) for each in outages],
        as_before=_figures(workload, workload.before) if workload.before else None,
        followed=bool(floor.carried and floor.carried.is_followed),
        finished=[str(order.name) for order in workload.finished],
        changes=changes_in(workload, timetable, orders),
        frozen_until=workload.calendar.ending_at(floor.freeze) if floor.freeze else None,
    )


def _lot_sequence(timetable: Timetable) -> list[int]:
    """Return the one sequence of the lots, or if they may overtake, the lots by their starts."""
    lots = range(len(timetable.of_lot))
    return timetable.queues.sequence or sorted(lots, key=lambda lot: timetable.of_lot[lot][0].start)


def _order_sequence(timetable: Timetable) -> list[int]:
    return list(dict.fromkeys(timetable.line.lots[lot].order for lot in _lot_sequence(timetable)))


def _figures(workload: Workload, timetable: Timetable) -> Figures:
    def value(*terms: measures.Measure) -> float:
        total = sum(measure.of(timetable) for measure in terms)
        return _in_unit(total, workload) if terms[0].is_time else _as_number(total)

    return Figures(
        value=value(*workload.line_file.aim),
        sequence=[str(workload.orders[order].name) for order in _order_sequence(timetable)],
        end=workload.calendar.ending_at(timetable.end),
        late_orders=sum(
            measures.lateness(timetable.line, last) > 0 for last in timetable.last_slots
        ),
        tardiness=value(measures.TARDINESS),
        changeover=value(measures.CHANGEOVERS),
        makespan=value(measures.MAKESPAN),
        flowtime=value(measures.FLOWTIME),
        weighted_flowtime=value(measures.WEIGHTED_FLOWTIME),
        weighted_tardiness=value(measures.WEIGHTED_TARDINESS),
        weighted_late_orders=value(measures.LATE_ORDERS),
        days_late=value(measures.DAYS_LATE),
        margin=value(measures.MARGIN),
    )


def _orders(workload: Workload, timetable: Timetable, alone: Timetable) -> list[PlannedOrder]:
    """Return the orders as listed, given the timetable and that of each lot alone."""
    line, calendar = timetable.line, workload.calendar
    starts = [line.capacity] * len(line.orders)
    for lot, route in zip(line.lots, timetable.of_lot, strict=True):
        starts[lot.order] = min(starts[lot.order], route[0].start)
    colours = colours_of(workload)
    planned = []
    for index, (row, last) in enumerate(zip(workload.orders, timetable.last_slots, strict=True)):
        spare = measures.time_to_spare(line, last)
        planned.append(
            PlannedOrder(
                order=str(row.name),
                product=str(row.product),
                family=str(row.family),
                quantity=_as_number(row.quantity) if row.quantity else None,
                priority=str(row.priority),
                start=calendar.starting_at(starts[index]),
                end=calendar.ending_at(last.end),
                due=row.due,
                lateness=_in_unit(measures.lateness(line, last), workload),
                days_late=measures.days_late(line, last),
                spare=None if spare is None else _in_unit(spare, workload),
                earliest_end=calendar.ending_at(alone.last_slots[index].end),
                waited_at=_longest_wait(
                    workload, timetable.of_lot[last.lot], line.orders[index].release
                ),
                weight=_as_number(line.orders[index].weight),
                lots=row.lot_count,
                colour=colours[index],
                shown=row.shown,
            )
        )
    return planned


def _longest_wait(workload: Workload, route: list[Slot], release: int) -> str | None:
    """Return the first step with the lot's longest wait, or None if it never waits."""
    arrivals = [release, *(slot.end for slot in route)]
    waits = [slot.start - arrival for slot, arrival in zip(route, arrivals, strict=False)]
    machine = route[waits.index(max(waits))].machine
    return workload.line_file.stations.step_names[machine] if max(waits) else None


def _operation(workload: Workload, slot: Slot) -> PlannedOperation:
    line, calendar, stations = workload.line, workload.calendar, workload.line_file.stations
    lot, label = line.lots[slot.lot], workload.labels[slot.lot]
    changeover_start, changeover_from = None, None
    if slot.changeover:
        changeover_start = calendar.starting_at(start_of_changeover(line, slot))
        changeover_from = (
            "" if slot.family_before is None else str(workload.families[slot.family_before])
        )
    return PlannedOperation(
        order=str(workload.orders[lot.order].name),
        machine=stations.machines[slot.machine],
        start=calendar.starting_at(slot.start),
        end=calendar.ending_at(slot.end),
        duration=_in_unit(lot.times[slot.machine], workload),
        changeover=_in_unit(slot.changeover, workload),
        changeover_start=changeover_start,
        changeover_from=changeover_from,
        step=stations.step_names[slot.machine],
        lot=label.number,
        quantity=_as_number(label.quantity) if label.quantity else None,
        under_way=lot.known_changeover(line.step_of[slot.machine]) is not None,
    )


def _in_unit(seconds: Amount, workload: Workload) -> float:
    return _as_number(Fraction(seconds, SECONDS_IN[workload.line_file.unit]))


def _as_number(value: Amount) -> float:
    """Return a whole number as an int, so that no output shows it with a decimal point."""
    return value.numerator if value.denominator == 1 else float(value)
