"""On a large storm: how long an adjustment takes, and how much moves when crews are taken out."""

from dataclasses import replace
from statistics import median

from benchmarks.common import report, seconds_for
from crewsched.model import Objective
from crewsched.samples.synthetic import synthetic_storm
from crewsched.solvers import Options
from crewsched.storm import events
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import DEFAULT_EFFORT, adjustment
from crewsched.storm.planning.proposals import Review, propose
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.passage_of_time import advance_to

_STORM = synthetic_storm(faults=2222, crews=200, centers=8, seed=75)
_SECONDS, _TRIES = 10, 9


def under_way(objective: Objective, *, live: bool) -> Storm:
    outlook = Outlook(Storm.of(_STORM, Settings(objective=objective), live=live))
    review = Review(propose(outlook, "search", Options(_SECONDS)), outlook)
    advance_to(storm := events.after(outlook.storm, review.accepted()), 120)
    return storm


def adjustments(objective: Objective) -> None:
    storm = under_way(objective, live=True)
    busy = [state.current.fault_id for state in storm.crews.values() if state.current]
    changes = {
        "a new fault": [
            events.FaultAdded(replace(fault, fault_id="new", reported_minute=storm.now))
            for fault in _STORM.faults[:_TRIES]
        ],
        "a free crew": list(map(events.Finished, busy[:_TRIES])),
    }
    for name, tries in changes.items():
        outlooks = [Outlook(events.after(storm, event)) for event in tries]
        seconds = [seconds_for(lambda o=o: adjustment(o, DEFAULT_EFFORT)) for o in outlooks]
        report(f"{objective}: adjusting to {name}, median", median(seconds))
        report(f"{objective}: adjusting to {name}, at worst", max(seconds))
    report(f"{objective}: the forecast", seconds_for(lambda: outlooks[0].forecast))


def crews_out(objective: Objective) -> None:
    storm = under_way(objective, live=False)
    leaving = [events.ServiceChanged(crew_id, False) for crew_id in list(storm.crews)[::40]]
    outlook = Outlook(events.after(storm, *leaving))
    steady, fresh = (
        Review(propose(outlook, "search", Options(_SECONDS), afresh=afresh), outlook)
        for afresh in (False, True)
    )
    figure = "makespan" if objective == "makespan" else "customer_minutes"
    print(
        f"{objective}: {len(leaving)} crews held {len(outlook.plan.unassigned)} faults; "
        f"{steady.reassigned} others change crew, against {fresh.reassigned} in a fresh plan; "
        f"{figure} {getattr(steady.plan, figure) / getattr(fresh.plan, figure):.3f} of that plan's"
    )


if __name__ == "__main__":
    for aim in ("customers", "makespan"):
        adjustments(aim)
        crews_out(aim)
