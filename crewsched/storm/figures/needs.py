"""What needs a dispatcher's decision now."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import starmap
from typing import NamedTuple

from crewsched.model import count_label, duration_label, first_few
from crewsched.model.fault import CRITICAL
from crewsched.model.outage import CUT_OFF, cut_off
from crewsched.storm.figures.area_etrs import published_etrs
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Storm, Ticket

DEADLINES = "Deadline at risk"
_NAMED = 4
_SOON_MINUTES = 60
_NEWS_MINUTES = 120


class Need(NamedTuple):
    """One kind of thing that awaits a decision.

    `name` is also that of the table's list of these faults.
    """

    name: str
    advice: str
    fault_ids: Sequence[str] = ()
    alarm: bool = True


def needs_of(outlook: Outlook) -> Iterator[Need]:
    """The most pressing first."""
    storm, plan = outlook.storm, outlook.plan
    yield from deadlines(outlook)
    yield from contradictions(outlook)
    yield from published_times(outlook)
    jobs = (
        plan.job_of[f.fault_id]
        for f in outlook.problem.open_faults
        if f.priority == CRITICAL and f.fault_id in plan.job_of
    )
    if waiting := [
        j for j in jobs if storm.faults[j.fault_id].reported_minute <= storm.now < j.depart
    ]:
        last = storm.clock.label(max(job.start for job in waiting))
        ids = [job.fault_id for job in waiting]
        yield Need("Critical waiting", f"{_listed(ids)}. The last is reached {last}.", ids)
    by_reason = defaultdict(list)
    for fault_id, reason in plan.unassigned.items():
        by_reason[reason].append(fault_id)
    if by_reason:
        reasons = [f"{_listed(ids)}. {reason}" for reason, ids in by_reason.items()]
        yield Need("No crew", " ".join(reasons[:_NAMED]), list(plan.unassigned))
    if overdue := outlook.overdue:
        yield Need(
            "Overdue", f"{_listed(overdue)}. Mark each finished, or give the time left.", overdue
        )
    if at_risk := _etrs_at_risk(outlook):
        yield Need("ETR at risk", f"{_listed(at_risk)} will miss the time that was given.", at_risk)
    if declined := list(filter(storm.is_waiting, outlook.problem.declined)):
        yield Need(
            "Handed back", f"{_listed(declined)}. Select one to see why.", declined, alarm=False
        )
    if unfed := cut_off(plan):
        yield Need("No ETR", f"{_listed(unfed)}. {CUT_OFF}", unfed)
    idle = [s.crew.crew_id for s in outlook.free_crews if not outlook.routes[s.crew.crew_id]]
    if idle and outlook.faults_left:
        yield Need(
            "Crews free", f"{first_few(idle, 2 * _NAMED)}, with nothing planned.", alarm=False
        )


def deadlines(outlook: Outlook) -> Iterator[Need]:
    storm, plan, time = outlook.storm, outlook.plan, outlook.storm.clock.label
    at_risk = (storm.faults[id_] for id_ in (*plan.late, *plan.unassigned) if storm.is_open(id_))
    due = sorted((f.due_minute, f.fault_id) for f in at_risk if f.due_minute is not None)

    def outlook_for(minute: int, fault_id: str) -> str:
        late = plan.late.get(fault_id)
        verdict = f"will be {duration_label(late)} late" if late else "has no crew"
        return f"fault {fault_id}, due {time(minute)}, {verdict}"

    if due:
        named = "; ".join(starmap(outlook_for, due[:2]))
        more = f"; and {len(due) - 2:,} more" * (len(due) > 2)
        yield Need(DEADLINES, f"{named}{more}.", [fault_id for _, fault_id in due])


def contradictions(outlook: Outlook) -> Iterator[Need]:
    """Where the feed and our record disagree, or did."""
    storm = outlook.storm
    if reopened := [t.id for t in storm.tickets if _is_newly_contradicted(storm, t)]:
        yield Need("Open again", f"{_listed(reopened)}, finished but out by the feed.", reopened)
    over = (t for t in storm.tickets if t.is_listed and not t.is_out)
    if grown := [t for t in over if t.last_heard.customers > t.fault.customers]:
        ids, out = [t.id for t in grown], sum(t.last_heard.customers for t in grown)
        advice = (
            f"{_listed(ids)}, finished or cancelled, grew to {out:,} out. Reopen if that is so."
        )
        yield Need("Still in the feed", advice, ids)


def published_times(outlook: Outlook) -> Iterator[Need]:
    etrs, label = published_etrs(outlook), outlook.storm.clock.label
    for name, standings in (
        ("Published time at risk", ("at risk", "missed")),
        ("Published time could be earlier", ("could be earlier",)),
    ):
        if due := [etr for etr in etrs if etr.standing in standings]:
            times = [f"{etr.area.label} ({label(etr.published[-1].etr)})" for etr in due]
            ids = list(dict.fromkeys(id_ for etr in due for id_ in etr.fault_ids))
            yield Need(name, f"{first_few(times, _NAMED)}. Revise it on Report.", ids)


def _is_newly_contradicted(storm: Storm, ticket: Ticket) -> bool:
    since = ticket.contradicted
    return ticket.is_open and since is not None and storm.now - since <= _NEWS_MINUTES


def _etrs_at_risk(outlook: Outlook) -> list[str]:
    """The time given is the utility's own, or else the late end of our first range."""
    storm, at_risk = outlook.storm, []
    for fault_id, etr in outlook.forecast.etrs.items():
        if theirs := storm.faults[fault_id].utility_etr:
            given = storm.clock.minute_of(theirs)
        elif first := storm.first_etrs.get(fault_id):
            given = first.late
        else:
            continue
        if (
            abs(given - storm.now) <= _SOON_MINUTES
            and etr > given
            and fault_id not in outlook.restored
        ):
            at_risk.append(fault_id)
    return at_risk


def _listed(fault_ids: Sequence[str]) -> str:
    if len(fault_ids) > _NAMED:
        return count_label(len(fault_ids), "fault")
    return f"fault{'s' * (len(fault_ids) > 1)} {', '.join(fault_ids)}"
