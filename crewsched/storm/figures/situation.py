"""The storm as the boss and the public ask about it: who is out, and until when."""

from collections import Counter, defaultdict

from crewsched.files.exports.situation import Area, Situation
from crewsched.model import duration_label
from crewsched.model.outage import (
    Outage,
    affected,
    minute_restored,
    restoration_curve,
)
from crewsched.storm.figures.totals import customers_out
from crewsched.storm.outlook import Outlook

_NOT_GIVEN = "(not given)"


def situation_of(outlook: Outlook, column: str | None) -> Situation:
    """By the values of one of the export's columns, or else by the nearest center."""
    storm, outages = outlook.storm, outlook.outages(outlook.forecast.etrs)
    past = [point for point in restoration_curve(outlook.outages({})) if point[0] <= storm.now]
    ahead = [point for point in restoration_curve(outages) if point[0] > storm.now]
    end = storm.now if outlook.faults_left else min(storm.now, past[-1][0])
    now = (end, outlook.totals.customers_out)
    return Situation(
        title=storm.name,
        provenance=storm.provenance,
        clock=storm.clock,
        now=storm.now,
        figures=_figures(outlook, outages),
        column=column or "nearest center",
        areas=_areas(outlook, outages, column),
        so_far=[*past, now],
        expected=[now, *ahead] if outlook.faults_left else [],
        counts_customers=outlook.counts_customers,
    )


def _areas(outlook: Outlook, outages: list[Outage], column: str | None) -> list[Area]:
    storm, area_of = outlook.storm, _area_of(outlook, column)
    by_area = defaultdict(list)
    for outage in outages:
        by_area[area_of[outage.fault_id]].append(outage)
    faults = Counter(area_of[ticket.id] for ticket in storm.tickets if ticket.is_open)
    customers = Counter[str]()
    for ticket in storm.tickets:
        customers[area_of[ticket.id]] += customers_out(storm, ticket)
    crews = Counter(area_of[id_] for id_, status in outlook.underway.items() if status != "done")
    areas = (
        Area(
            name,
            customers[name],
            affected(outage for outage in own if outage.off <= storm.now),
            faults[name],
            crews[name],
            minute_restored(own, 90),
            _all_back(outlook, own),
        )
        for name, own in by_area.items()
    )
    return sorted(areas, key=lambda area: (-area.customers_out, -area.affected, area.name))


def _area_of(outlook: Outlook, column: str | None) -> dict[str, str]:
    faults = {ticket.id: ticket.fault for ticket in outlook.storm.tickets}
    centers = list(outlook.storm.centers.values())
    if column:
        return {id_: fault.value(column) or _NOT_GIVEN for id_, fault in faults.items()}
    drives = outlook.storm.travel.between(
        [c.place for c in centers], [f.place for f in faults.values()]
    )
    return {
        id_: centers[nearest].label
        for id_, nearest in zip(faults, drives.argmin(axis=0), strict=True)
    }


def _all_back(outlook: Outlook, outages: list[Outage]) -> int | None:
    minutes = [outage.back for outage in outages if outage.back is not None]
    if not minutes or len(minutes) < len(outages):
        return None
    ahead = (o.fault_id for o in outages if o.fault_id in outlook.forecast.etrs)
    return max(*minutes, outlook.forecast.all_restored(ahead))


def _figures(outlook: Outlook, outages: list[Outage]) -> list[tuple[str, str, str]]:
    storm, label, totals = outlook.storm, outlook.storm.clock.label, outlook.totals
    busy = sum(state.current is not None for state in storm.crews.values())
    most, last = minute_restored(outages, 90), _all_back(outlook, outages)
    expected = "as planned, " if outlook.faults_left else ""
    likely = " likely" if outlook.faults_left else ""
    customers = [
        (
            "Customers out",
            f"{totals.customers_out:,}",
            f"of {totals.customers_affected:,} affected",
        ),
        (
            "Average outage (CAIDI)",
            duration_label(totals.average_outage),
            f"{expected}{totals.customer_minutes // 60:,} customer-hours",
        ),
    ]
    figures = [
        *(customers if outlook.counts_customers else ()),
        ("Faults left", f"{outlook.faults_left:,}", f"of {len(outlook.all_faults):,}"),
        ("Crews on jobs", f"{busy:,}", f"of {len(outlook.problem.starts):,} in service"),
        ("Planned finish", label(totals.finish), "If every estimate is right")
        if outlook.faults_left
        else ("Finished", label(totals.finish), "Every repair is done"),
        (
            "90% back",
            "Not known" if most is None else label(most),
            "Some faults have no ETR" if last is None else f"All{likely} by {label(last)}",
        ),
        ("Driving so far", duration_label(_minutes_driven(outlook)), "by all crews"),
    ]
    if (record := outlook.etr_record).settled:
        share = f"{record.within / record.settled:.0%} of {record.settled:,}"
        figures.append(
            ("ETRs that came true", share, f"{record.early:,} early, {record.late:,} late")
        )
    return figures


def _minutes_driven(outlook: Outlook) -> int:
    storm = outlook.storm
    visits = [
        *outlook.problem.fixed,
        *(v.as_job for ticket in storm.tickets for v in ticket.progress.interruptions),
    ]
    return sum(
        storm.crews[job.crew_id].crew.minutes_on_duty(job.depart, min(job.start, storm.now))
        for job in visits
    )
