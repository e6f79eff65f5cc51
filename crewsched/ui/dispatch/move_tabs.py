"""Giving one fault to another crew or position, with the cost shown first."""

import streamlit as st

from crewsched.model import Fault, InputError, Plan, duration_label, rank
from crewsched.model.wording import shift_label
from crewsched.storm.events import FaultMoved, after
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.alternatives import alternatives
from crewsched.storm.planning.pulls import possible_pulls
from crewsched.storm.state.progress import RESUME_MINUTES
from crewsched.storm.state.ticket import Pin
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import OBJECTIVE_NAMES, customer_minutes_label, plain, urgent_changes

_PINS: dict[Pin, str] = {"none": "Not pinned", "crew": "To this crew", "position": "To this stop"}


def why_this_crew(view: View, fault: Fault) -> None:
    options = alternatives(view.outlook, fault.fault_id)
    if not options:
        st.write("No other crew in service can take it.")
    elif fault.fault_id in view.outlook.plan.job_of:
        st.caption(f"{_reason(view, fault, options[0].plan)} With nothing else moved:")
    for crew_id, position, plan in options:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"**{plain(crew_id)}**, stop {position + 1}: {_cost(view, fault, plan)}",
                width="stretch",
            )
            move = FaultMoved(fault.fault_id, crew_id, position, "crew")
            view.button(
                "Assign", move, key=f"{fault.fault_id}/{crew_id}", help="And pin it to that crew."
            )


def _reason(view: View, fault: Fault, best_other: Plan) -> str:
    plan, objective = view.outlook.plan, view.storm.settings.objective
    job = plan.job_of[fault.fault_id]
    drive = view.storm.crews[job.crew_id].crew.minutes_on_duty(job.depart, job.start)
    fact = f"{plain(job.crew_id)} has a drive of {duration_label(drive)}."
    if fault.fault_id in view.outlook.problem.pins:
        return f"A dispatcher pinned it. {fact}"
    aim = OBJECTIVE_NAMES[objective].lower()
    if rank(best_other, objective)[:-2] >= rank(plan, objective)[:-2]:
        return f"{fact} No other crew does better for the aim ({aim})."
    return f"{fact} Another crew now looks better on paper, so a re-plan may be due."


def choose_able_crew(view: View, fault: Fault, key: str) -> str | None:
    able = [
        id_
        for id_, state in view.storm.crews.items()
        if state.in_service and state.crew.can_repair(fault)
    ]
    if not able:
        st.write("No crew in service can take it.")
        return None
    holder = view.storm.crew_of.get(fault.fault_id, able[0])
    # The holder is only where the choice starts: an adjustment must not change it under the cursor.
    return st.selectbox("Crew", able, able.index(holder), key=key)


def move_by_hand(view: View, fault: Fault) -> None:
    storm, key = view.storm, f"move/{fault.fault_id}"
    left, right = st.columns(2)
    with left:
        if (crew_id := choose_able_crew(view, fault, f"{key}/crew")) is None:
            return
    queue = storm.crews[crew_id].queue
    others = [id_ for id_ in queue if id_ != fault.fault_id]
    places = ["Next", *(f"After {id_}" for id_ in others)]
    present = queue.index(fault.fault_id) if fault.fault_id in queue else len(others)
    position = places.index(right.selectbox("When", places, present, key=f"{key}/{crew_id}/when"))
    pin = st.radio(
        "Pin, so that re-plans leave it",
        list(_PINS),
        1,
        _PINS.__getitem__,
        f"{key}/pin",
        horizontal=True,
        help="Pinning a stop also holds the crew's stops before it.",
    )
    move = FaultMoved(fault.fault_id, crew_id, position, pin)
    try:
        st.markdown(f"With this move: {_cost(view, fault, Outlook(after(storm, move)).plan)}")
    except InputError as error:
        st.markdown(plain(error))
    view.button("Move", move, type="primary")


def pull_by_hand(view: View, fault: Fault) -> None:
    if view.storm.release(fault.fault_id) is None:
        st.write(plain(f"A crew would only wait there for fault {fault.after}."))
        return
    pulls = {pull.crew_id: pull for pull in possible_pulls(view.outlook, [fault], diverting=True)}
    if not pulls:
        st.write("No crew that could take it is at work on a repair, or driving to one.")
        return
    crew_id = st.selectbox(
        "Crew, the best first",
        list(pulls),
        format_func=lambda id_: (
            f"{id_}, {'driving to' if pulls[id_].diverted else 'on'} "
            f"fault {pulls[id_].left.fault_id}"
        ),
        key=f"pull/{fault.fault_id}",
    )
    pull = pulls[crew_id]
    st.markdown(plain(pull.describe(view.outlook)))
    kept = f"The work done is kept. Whoever resumes it needs {RESUME_MINUTES} minutes more."
    st.caption("It turns where it is." if pull.diverted else kept)
    view.button(f"{'Divert' if pull.diverted else 'Pull'} the crew", pull.event, type="primary")


def _cost(view: View, fault: Fault, plan: Plan) -> str:
    old = view.outlook.plan
    if reason := plan.unassigned.get(fault.fault_id):
        return f"it would not be done. {plain(reason)}"
    extra = plan.customer_minutes - old.customer_minutes
    effects = (
        f"Repaired {view.storm.clock.label(plan.job_of[fault.fault_id].finish)}",
        *[customer_minutes_label(extra)] * view.outlook.counts_customers,
        *urgent_changes(view.outlook.problem, old, plan),
        *_lateness(plan.lateness - old.lateness),
    )
    return f"storm ends {shift_label(plan.makespan - old.makespan)}  \n:small[{', '.join(effects)}]"


def _lateness(more: int) -> list[str]:
    change = f"{duration_label(abs(more))} {'more' if more > 0 else 'less'}"
    return [f"deadlines missed by {change}"] * bool(more)
