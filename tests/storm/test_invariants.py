"""Seeded random storms, in which dispatchers try anything at all."""

import random
from dataclasses import replace
from itertools import pairwise
from typing import get_args

import pytest

from crewsched.model import Crew, Fault, InputError
from crewsched.solvers import Options
from crewsched.storm import events as e
from crewsched.storm.events.feed import Patch
from crewsched.storm.events.phones import Said
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.policy import follow_ups
from crewsched.storm.planning.proposals import Review, first_plan, propose
from crewsched.storm.state import Settings
from crewsched.storm.state.crew import Fix
from crewsched.storm.state.origin import Edition
from tests.builders import ALL_RULES, LIMITS, on_feeders, random_scenario

MAY_CHANGE_THE_PAST = (
    e.Undone | e.ExportReconciled | e.CrewReported | e.FinishedByOthers | e.Reopened | e.Joined
) | (e.MadeSafe | e.TreeCrewNeeded)


def random_event(rng, outlook):
    storm = outlook.storm
    fault_id, crew_id = rng.choice([*outlook.all_faults, "none"]), rng.choice(list(storm.crews))
    busy = rng.choice([s.current.fault_id for s in storm.crews.values() if s.current] or [fault_id])
    crew, new_id = storm.crews[crew_id].crew, f"new{storm.revision}"
    gone = tuple(ticket.id for ticket in storm.tickets if ticket.delisted is not None)
    any_id = rng.choice([ticket.id for ticket in storm.tickets])
    return rng.choice(
        [
            lambda: e.ClockAdvanced(rng.randint(1, 90)),
            lambda: Review(propose(outlook, "search", Options(iterations=100)), outlook).accepted(),
            lambda: first_plan(outlook),
            lambda: e.EstimateRevised(rng.choice([fault_id, busy]), rng.randint(0, 150)),
            lambda: e.Finished(busy, rng.choice([0, 5])),
            lambda: e.Arrived(busy),
            lambda: e.ArrivedInstead(fault_id, rng.choice([0, 5]), crew_id=crew_id),
            lambda: e.FaultAdded(Fault(new_id, 35.1, -79.9, 40, reported_minute=storm.now)),
            lambda: e.FaultCancelled(fault_id),
            lambda: e.FaultEdited(
                fault_id, rng.choice([{"priority": 1}, {"needs": "digger"}, {"upstream": busy}])
            ),
            lambda: e.FaultMoved(
                fault_id, crew_id, rng.randint(0, 3), rng.choice(["none", "crew", "position"])
            ),
            lambda: e.CrewAdded(Crew(new_id, crew.center_id, skills=("bucket", "tree"))),
            lambda: e.CrewsEdited((replace(crew, skills=(), work_minutes=90, rest_minutes=20),)),
            lambda: e.ServiceChanged(crew_id, not storm.crews[crew_id].in_service),
            lambda: e.CrewPulled(storm.crew_of.get(busy, crew_id), busy, fault_id),
            lambda: e.GuessesRescaled(1.5, (fault_id,)),
            lambda: e.finishing(storm, fault_id),
            lambda: e.Reopened(any_id),
            lambda: e.Joined(rng.choice([any_id, busy]), fault_id),
            lambda: e.CrewDiverted(storm.crew_of.get(busy, crew_id), busy, fault_id),
            lambda: rng.choice([e.TreeCrewNeeded(rng.choice([fault_id, busy])), e.MadeSafe(busy)]),
            lambda: e.FaultEdited(fault_id, rng.choice([{"after": any_id}, {"due_minute": 90}])),
            lambda: e.OrderAcknowledged(crew_id, rng.choice([busy, *storm.crews[crew_id].queue])),
            lambda: e.PhonesHeard({crew_id: busy}, {crew_id: Fix(35.1, -79.9, storm.now)}),
            lambda: e.CrewSent(fault_id, crew_id),
            lambda: e.CrewReported(
                rng.choice([fault_id, busy]), crew_id, rng.choice(get_args(Said)), new_id, 30
            ),
            lambda: e.ExportReconciled(
                Edition(),
                **rng.choice(
                    [
                        {"gone": (rng.choice([fault_id, busy]),)},
                        {"attended": (fault_id,)},
                        {"unattended": tuple(outlook.problem.attended)},
                        {"resumed": gone, "changed": dict.fromkeys(gone, Patch())},
                        {"out_again": gone, "changed": dict.fromkeys(gone, Patch(customers=9))},
                        {"gone": (busy,), "merged": {busy: fault_id if fault_id != busy else None}},
                        {"changed": {any_id: Patch(upstream=fault_id, customers=3)}},
                    ]
                ),
            ),
            lambda: e.SettingsChanged(replace(storm.settings, explicit=rng.random() < 0.3)),
            lambda: e.Undone(rng.randint(1, storm.revision)),
        ]
    )()


def check_plan(outlook, heirs):
    """`heirs` gathers the tickets that may have taken over a visit to one merged into them."""
    plan, storm = outlook.plan, outlook.storm
    visits = [job.fault_id for jobs in plan.jobs.values() for job in jobs]
    assert sorted([*visits, *plan.unassigned, *outlook.problem.attended]) == sorted(storm.faults)
    for jobs in plan.jobs.values():
        assert all(job.depart <= job.start <= job.finish for job in jobs)
        assert all(first.finish <= second.depart for first, second in pairwise(jobs))
    heirs.update(ticket.parent for ticket in storm.tickets)
    for job in plan.job_of.values():
        assert job.depart >= storm.faults[job.fault_id].reported_minute or job.fault_id in heirs
        assert job.depart >= storm.now or not storm.is_waiting(job.fault_id)
        if storm.is_waiting(job.fault_id):
            earlier = plan.job_of.get(storm.faults[job.fault_id].after)
            assert not earlier or earlier.finish <= job.start
            is_pinned = job.fault_id in storm.locked(state := storm.crews[job.crew_id])
            assert is_pinned or state.crew.stays_until(job.finish)
    assert outlook.closed.keys().isdisjoint([*storm.faults, *storm.crew_of, *outlook.problem.pins])
    assert outlook.forecast.etrs.keys() == plan.restored.keys()
    assert plan.unassigned or outlook.lower_bound <= plan.makespan


def check_past(before, after, event):
    for crew_id, old in before.crews.items():
        new = after.crews[crew_id]
        assert new.done[: len(old.done)] == old.done
        strayed = isinstance(event, e.ArrivedInstead | e.CrewPulled) and event.crew_id == crew_id
        held_back = old.current and after.tickets[old.current.fault_id].fault.after
        is_stage = old.current and after.tickets.later_stages(old.current.fault_id)
        if old.current and not (
            strayed
            or held_back
            or is_stage
            or isinstance(event, e.FaultCancelled | e.ServiceChanged)
        ):
            same = (*new.done, new.current)[len(old.done)]
            assert (same.fault_id, same.depart) == (old.current.fault_id, old.current.depart)


@pytest.mark.usefixtures("few_futures")
@pytest.mark.parametrize("seed", range(20))
def test_invariants_hold_whatever_happens(seed, store, wall_clock, monkeypatch):
    monkeypatch.setattr("crewsched.storm.log.checkpoints.EVERY", 7)  # the imported copy has none
    rng, scenario = (
        random.Random(seed),
        random_scenario(seed, 14, 3, ALL_RULES + LIMITS * (seed % 7 < 4), metric=seed % 3 > 0),
    )
    scenario = on_feeders(scenario, seed)[0] if seed % 3 == 1 else scenario
    settings = Settings(objective="customers" if seed % 5 < 3 else "makespan")
    store.start("s", scenario, settings, "Ann", live=seed % 2 == 0)

    def then(storm, _):
        return follow_ups(storm, Options(iterations=50)) if seed % 4 < 2 else ()

    heirs = set()
    for _ in range(80):
        before = store.storm("s")
        wall_clock.pass_minutes(rng.choice([0, 0, 20]))
        event = random_event(rng, Outlook(store.storm("s")))
        try:
            store.record("s", event, "Ann", then=then)
        except InputError:
            assert not isinstance(event, e.PlanAccepted)
            assert store.storm("s").revision == before.revision
        if not isinstance(event, MAY_CHANGE_THE_PAST):
            check_past(before, store.storm("s"), event)
        check_plan(Outlook(store.storm("s")), heirs)

    final, reopened = store.storm("s"), Store(now=wall_clock)
    reopened.import_(store.export("s"), "copy")
    assert final.revision > 25
    for name in ("s", "copy"):
        assert replace(reopened.storm(name), name="s", travel=final.travel) == final
        assert Outlook(reopened.storm(name)).plan == Outlook(final).plan
