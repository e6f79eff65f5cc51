"""The one dispatch policy, which live storms, drills and the live replay all use.

Between re-plans it makes small adjustments (`adjustments`), and proposes `pulls`.
"""

from collections.abc import Iterator

from crewsched.solvers import Options
from crewsched.storm.events import EtrsGiven, FollowUp, after
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import adjustment
from crewsched.storm.state import Storm


def follow_ups(storm: Storm, effort: Options | None) -> Iterator[FollowUp]:
    """What to do about the storm as it now stands. See `adjustment` for `effort`."""
    outlook = Outlook(storm)
    if storm.settings.automatic and (adjusted := adjustment(outlook, effort)):
        yield adjusted
        outlook = Outlook(after(storm, adjusted))
    if given := first_etrs(outlook):
        yield given


def first_etrs(outlook: Outlook) -> EtrsGiven | None:
    """For the faults of a live storm that have had no ETR yet, and can have one now."""
    storm = outlook.storm
    with_a_crew = (t for t in storm.tickets if t.is_open and (t.crew_id or t.attended is not None))
    outages = (t for t in with_a_crew if t.id not in storm.tickets.own_customers)
    reported = (t.id for t in outages if t.fault.reported_minute <= storm.now)
    due = [fault_id for fault_id in reported if fault_id not in storm.first_etrs]
    if not storm.live or outlook.plan.restored.keys().isdisjoint(due):
        return None
    ranges = outlook.forecast.restored
    return EtrsGiven({fault_id: ranges[fault_id] for fault_id in sorted(due) if fault_id in ranges})
