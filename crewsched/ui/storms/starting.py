"""Starting a storm from a sample, and the last step of starting any storm."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import count
from zoneinfo import available_timezones

import streamlit as st

from crewsched import samples
from crewsched.model import Clock, InputError, Scenario
from crewsched.storm.state import Settings
from crewsched.storm.state.origin import Origin
from crewsched.ui.visitor import notices
from crewsched.ui.visitor.view import View, go_to_dispatch, start_storm
from crewsched.ui.widgets.fields import aim_input
from crewsched.ui.widgets.text import plain

_MODES = {
    "Drill": "You step the clock, and repairs end as estimated.",
    "Live": "Real time from now. Only a report ends a repair.",
}


def from_sample(view: View) -> None:
    captions = [plain(samples.sample(name).provenance) for name in samples.TITLES]
    left, right = st.columns([3, 2], gap="large")
    name = left.radio(
        "Sample", list(samples.TITLES), format_func=samples.TITLES.__getitem__, captions=captions
    )
    with right, st.container(border=True):
        start_form(view, samples.sample(name), samples.TITLES[name])


def start_form(
    view: View,
    scenario: Scenario,
    title: str,
    key: str = "",
    origin: Origin | None = None,
    on_start: Callable[[], None] = lambda: None,
) -> None:
    taken, clock = view.desk.store.names(), scenario.clock or Clock.starting_now(_browser_zone())
    titles = (f"{title} ({number})" if number > 1 else title for number in count(1))
    with st.container(horizontal=True):
        name_key = f"{key}name/{title}"
        name = st.text_input(
            "Name of the storm", next(t for t in titles if t not in taken), key=name_key
        )
        zones = sorted({*_zones(), clock.zone})
        zone = st.selectbox("Time zone", zones, zones.index(clock.zone), key=f"{key}zone/{title}")
    left, right = st.columns(2)
    mode = left.radio("Clock", list(_MODES), captions=list(_MODES.values()), key=f"{key}clock")
    with right:
        aim = scenario.natural_objective
        settings = Settings(objective=aim_input(aim, f"{key}aim/{aim}"))

    def start() -> None:
        typed = st.session_state.get(name_key, name)  # it may arrive with the click itself
        try:
            zoned = replace(scenario, clock=Clock(clock.start, zone))
            start_storm(
                view.user, typed.strip(), zoned, settings, live=mode == "Live", origin=origin
            )
        except InputError as error:
            notices.refuse(error)
        else:
            on_start()
            go_to_dispatch()

    view.action("Start the storm", start, title, type="primary")


def _browser_zone() -> str | None:
    return st.context.timezone if st.context.timezone in _zones() else None


@cache
def _zones() -> set[str]:
    return available_timezones()
