"""The storm as the boss and the public ask about it: who is out, and until when."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from crewsched.files.exports.situation import Area, Situation
from crewsched.model import count_label, duration_label
from crewsched.model.outage import (
    Outage,
    affected,
    minute_restored,
    restoration_curve,
)
from crewsched.storm.figures import areas
from crewsched.storm.figures.area_etrs import published_etrs
from crewsched.storm.figures.etr_record import against_the_utility
from crewsched.storm.figures.finish import finish_figure
from crewsched.storm.figures.totals import customers_out
from crewsched.storm.outlook import Outlook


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
    storm, area_of = outlook.storm, areas.area_of(outlook.storm, column)
    by_area = defaultdict(list)
    for outage in outages:
        by_area[area_of[outage.fault_id]].append(outage)
    faults = Counter(area_of[ticket.id] for ticket in storm.tickets if ticket.is_open)
    customers = Counter[str]()
    for ticket in storm.tickets:
        customers[area_of[ticket.id]] += customers_out(storm, ticket)
    crews = Counter(area_of[id_] for id_, status in outlook.underway.items() if status != "done")
    found = (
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
    return sorted(found, key=lambda area: (-area.customers_out, -area.affected, area.name))


def _all_back(outlook: Outlook, outages: list[Outage]) -> int | None:
    """In a live storm, the last of many is back later than any one of them is likely to be."""
    minutes = [outage.back for outage in outages if outage.back is not None]
    if not minutes or len(minutes) < len(outages):
        return None
    ahead = {o.fault_id for o in outages if o.fault_id in outlook.forecast.etrs}
    futures = outlook.forecast.last_back(ahead) if outlook.storm.live else None
    return max(minutes if futures is None else [*minutes, int(np.median(futures))])


def _figures(outlook: Outlook, outages: list[Outage]) -> list[tuple[str, str, str]]:
    storm, label, totals = outlook.storm, outlook.storm.clock.label, outlook.totals
    busy = sum(state.current is not None for state in storm.crews.values())
    most, last = minute_restored(outages, 90), _all_back(outlook, outages)
    expected = "as planned, " if outlook.faults_left else ""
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
        finish_figure(outlook)[:3],
        (
            "90% back",
            "Not known" if most is None else label(most),
            "Some faults have no ETR" if last is None else "Of the customers affected so far",
        ),
        ("Driving so far", duration_label(_minutes_driven(outlook)), "by all crews"),
    ]
    return [*figures, *_track_record(outlook)]


def _track_record(outlook: Outlook) -> Iterator[tuple[str, str, str]]:
    if (record := outlook.etr_record).settled:
        share = f"{record.within / record.settled:.0%} of {record.settled:,}"
        yield "ETRs that came true", share, f"{record.early:,} early, {record.late:,} late"
    if rivals := against_the_utility(outlook.storm):
        ours, theirs = rivals
        errors = f"{duration_label(ours.median_error)} and {duration_label(theirs.median_error)}"
        shares = f"{ours.share_back:.0%} and {theirs.share_back:.0%}"
        yield "Back by our ETR, and the feed's", shares, f"Median error {errors}"
    if known := [etr for etr in published_etrs(outlook) if etr.share_kept is not None]:
        counted = [etr for etr in known if etr.area.name] or known
        kept = sum((etr.share_kept or 0) * etr.customers_told for etr in counted)
        share = f"{kept / sum(etr.customers_told for etr in counted):.0%} of customers"
        revised = count_label(sum(etr.revisions for etr in counted), "revision")
        yield (
            "Back by the first published time",
            share,
            f"{revised}, in {count_label(len(counted), 'area')}",
        )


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
