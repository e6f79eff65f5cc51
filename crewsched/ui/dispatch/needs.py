"""The short list of what needs a decision now."""

import time
from functools import lru_cache, partial

import streamlit as st

from crewsched.model import count_label, first_few
from crewsched.storm.events import CrewReported, CrewSent, ReportSetAside, together
from crewsched.storm.figures.needs import Need, needs_of
from crewsched.storm.outlook import Outlook
from crewsched.ui.dispatch.lines import line
from crewsched.ui.dispatch.suggestions import pull_suggestion, suggestions
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import OBJECTIVE_NAMES, plain

_MOST_SENT_SINGLY, _HELD_SECONDS = 30, 20
_ENTRIES_SEARCHED, _NAMED = 50, 3
_SENT = "crews sent"
_FROM_PHONES = CrewReported | ReportSetAside


@lru_cache(4)
def storm_needs(outlook: Outlook) -> list[Need]:
    return list(needs_of(outlook))


def needs(view: View) -> None:
    """Orders and suggestions follow the current plan, so they wait while another is shown."""
    heading, acting = st.empty(), not view.preview
    shown = [
        _feed(view),
        acting and pull_suggestion(view),
        *(_need(view, need) for need in storm_needs(view.shown)),
        _orders(view),
        _roads(view),
        acting and suggestions(view),
    ]
    idle = not (any(shown) or view.planner.proposal or view.planner.running)
    if any(shown) or idle:
        heading.markdown("**Nothing needs a decision now.**" if idle else "**Needs a decision**")
    _from_the_field(view)
    if idle:
        aim = OBJECTIVE_NAMES[view.storm.settings.objective].lower()
        st.caption(
            f"Aim: {aim}. Select a fault or a crew to see it here, move it or report on it. "
            f"{plain(view.storm.provenance)}"
        )


def _from_the_field(view: View) -> None:
    latest = view.desk.store.journal(view.desk.name).entries[-_ENTRIES_SEARCHED:]
    reports = [entry for entry in latest if isinstance(entry.event, _FROM_PHONES)][-_NAMED:]
    lines = (f"{view.storm.clock.label(e.minute)}: {e.event.describe()}" for e in reversed(reports))
    if reports:
        st.markdown("  \n".join(f":small[{plain(text)}]" for text in lines))


def _feed(view: View) -> bool:
    feed = view.feed
    if feed.held:
        line(
            view,
            f"**An export is held.** {plain(feed.held)} See Storms, Outage feed.",
            "held-alarm",
        )
    elif feed.stale:
        line(view, f"**The feed is stale**, {feed.age} old. {plain(feed.stale)}", "stale-alarm")
    if feed.unknown_words:
        words = plain(first_few(feed.unknown_words, _NAMED))
        advice = "To say what it means, upload an export under Storms, Outage feed."
        line(view, f"**Status not understood:** {words}, taken as open. {advice}", "words")
    return bool(feed.held or feed.stale or feed.unknown_words)


def _need(view: View, need: Need) -> bool:
    def show() -> None:
        st.session_state[keys.LIST] = {"name": need.name, "asked": time.time()}

    key = f"{need.name.replace(' ', '_')}{'-alarm' * need.alarm}"
    with line(view, f"**{need.name}:** {plain(need.advice)}", key):
        if need.fault_ids:
            st.button("Show", f"show/{need.name}", on_click=show, type="tertiary")
    return True


def _orders(view: View) -> bool:
    """A crew that was just sent keeps its line, or the next would slide under the cursor."""
    waiting, sent = view.outlook.awaiting_orders, st.session_state.setdefault(_SENT, {})
    lately = {
        id_
        for (name, id_), when in sent.items()
        if name == view.desk.name and time.monotonic() < when + _HELD_SECONDS
    }
    if not (crew_ids := [id_ for id_ in view.storm.crews if id_ in waiting or id_ in lately]):
        return False
    orders = {crew_id: CrewSent(fault_id, crew_id) for crew_id, fault_id in waiting.items()}
    send_all = partial(
        view.act, together(f"Sent {count_label(len(orders), 'crew')}", [*orders.values()])
    )
    text = f"**Waiting for orders:** {count_label(len(orders), 'crew')}."
    if view.preview:
        line(view, f"{text} Switch the preview off to send them.", "orders-alarm")
        return True
    line(view, text, f"orders-alarm/{waiting}", ("Send all", send_all), enabled=bool(orders))

    def send(order: CrewSent) -> None:
        sent[view.desk.name, order.crew_id] = time.monotonic()
        view.act(order)

    for crew_id in crew_ids[:_MOST_SENT_SINGLY]:
        job = view.storm.crews[crew_id].current
        if fault := view.storm.faults.get(job.fault_id if job else waiting.get(crew_id, "")):
            about = ", ".join(filter(None, (f"{fault.customers:,} out", fault.whereabouts)))
            text = f"**{plain(crew_id)}** to {plain(f'{fault.fault_id}: {about}')}"
            order = CrewSent(fault.fault_id, crew_id)
            action = ("Sent" if job else "Send", partial(send, order))
            line(view, text, f"order{crew_id.encode().hex()}/{order}", action, enabled=not job)
    return True


def _roads(view: View) -> bool:
    concerns, storm = list(view.planner.warnings), view.storm
    if storm.settings.roads and not view.planner.running:
        estimated = view.desk.handout(view.outlook).estimated_drives()
        if count := sum(map(storm.is_waiting, estimated)):
            concerns.append(
                f"The drives to {count_label(count, 'fault')} are estimates, not road times."
            )
    if concerns:
        line(view, f"**Roads:** {plain(' '.join(concerns))}", "roads")
    return bool(concerns)
