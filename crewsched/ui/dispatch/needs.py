"""The short list of what needs a decision now."""

import time
from functools import lru_cache

import streamlit as st

from crewsched.model import count_label, first_few
from crewsched.room import crew_links
from crewsched.storm.events import CrewReported, ReportSetAside
from crewsched.storm.figures.needs import DEADLINES, Need, needs_of
from crewsched.storm.outlook import Outlook
from crewsched.ui.dispatch.lines import line
from crewsched.ui.dispatch.orders import unanswered_orders, waiting_orders
from crewsched.ui.dispatch.suggestions import pull_suggestion, suggestions
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.text import OBJECTIVE_NAMES, plain

_ENTRIES_SEARCHED, _NAMED = 100, 3
_FROM_PHONES = CrewReported | ReportSetAside


@lru_cache(4)
def storm_needs(outlook: Outlook) -> list[Need]:
    return list(needs_of(outlook))


def needs(view: View) -> None:
    """Orders and suggestions follow the current plan, so they wait while another is shown."""
    _invitation(view)
    heading, acting = st.empty(), not view.preview
    shown = [
        _feed(view),
        acting and pull_suggestion(view),
        *(_need(view, need) for need in storm_needs(view.shown) if need.name == DEADLINES),
        unanswered_orders(view),
        *(_need(view, need) for need in storm_needs(view.shown) if need.name != DEADLINES),
        waiting_orders(view),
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


def _invitation(view: View) -> None:
    store, name = view.desk.store, view.desk.name
    if (crew_id := crew_links.visitors_crew(store, name)) and not view.read_only:
        for link in crew_links.addresses(store, name, [crew_id]).values():
            st.markdown(f"Crew {plain(crew_id)} is yours: [open its phone]({link}).")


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
