"""What every page starts from: the user, the open storm, and the one way to change it."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from crewsched import samples
from crewsched.model import InputError, Scenario
from crewsched.room.following.status import FeedNews, feed_news
from crewsched.room.planner import Planner, planner_of
from crewsched.server import access, resources
from crewsched.storm.desk import Desk
from crewsched.storm.log.database import StorageError
from crewsched.storm.log.journal import Entry
from crewsched.storm.log.store import Change
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import first_plan
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.origin import Origin
from crewsched.ui.visitor import keys, notices, right_of_way, visit
from crewsched.ui.visitor.selection import select
from crewsched.ui.visitor.user import User, require_user
from crewsched.ui.widgets import clicks
from crewsched.ui.widgets.components import mount

_RECENT = 5
_first_visit = threading.Lock()


@dataclass(frozen=True)
class View:
    """The storm as this run of the page shows it. A `preview` has a plan that is not accepted."""

    user: User
    desk: Desk
    outlook: Outlook
    feed: FeedNews = field(default_factory=FeedNews)
    preview: Outlook | None = None

    @property
    def shown(self) -> Outlook:
        return self.preview or self.outlook

    @property
    def storm(self) -> Storm:
        return self.outlook.storm

    @property
    def read_only(self) -> bool:
        return not self.user.may_dispatch

    @property
    def planner(self) -> Planner:
        return planner_of(self.desk.store, self.desk.name)

    def record(self, change: Change, seen: int | None = None) -> Entry:
        """`seen` is the revision that the user had before them, if older than this view's."""
        self.user.check_may_dispatch()
        right_of_way.claim()
        own = st.session_state.setdefault(keys.OWN_CHANGES, {}).setdefault(self.desk.name, set())
        number = self.desk.record(
            change, self.storm.revision if seen is None else seen, own
        ).revision
        own.add(number)
        return self.desk.store.journal(self.desk.name).entries[number - 1]

    def act(self, change: Change) -> bool:
        """`record`, telling the user how it went."""
        try:
            notices.confirm_change(self.desk.name, self.record(change))
        except InputError as error:
            notices.refuse(error)
            return False
        return True

    def attempt(self, change: Callable[[], object]) -> None:
        """For a dispatcher's change that is no event of the storm."""
        try:
            self.user.check_may_dispatch()
            change()
        except InputError as error:
            notices.refuse(error)

    def button(self, label: str, change: Change, key: str = "", **options: Any) -> None:
        """A button that records `change`. One that is not yet an event needs a `key`."""
        self.action(label, lambda: self.act(change), key or repr(change), **options)

    def action(self, label: str, action: Callable[[], object], key: str, **options: Any) -> None:
        """A button for dispatchers. See `clicks.button`."""
        disabled = options.pop("disabled", False) or self.read_only
        clicks.button(
            label, action, f"{label}/{self.desk.name}/{key}", disabled=disabled, **options
        )


def open_view() -> View:
    """Every page calls this first: it is also the sign-in guard."""
    user, store = require_user(), resources.store()
    visit.resume(user.name if access.sign_in() else "")
    with _first_visit:
        if not (names := store.names()):
            names = [samples.TITLES[samples.APRIL]]
            _start(names[0], samples.sample(samples.APRIL), Settings(), "crewsched", live=False)
    wanted = st.session_state.get(keys.STORM) or st.query_params.get(keys.STORM)
    name = st.session_state[keys.STORM] = wanted if wanted in names else _likeliest(names)
    query = {key: st.session_state.get(key) for key in (keys.STORM, keys.AUTHOR, keys.VISIT)}
    # A link to another page drops the query, so it is written anew at every run.
    mount(
        "address", "address", {"query": {k: v for k, v in query.items() if v}, "run": time.time()}
    )
    return View(
        user, resources.desk(name, user.name), resources.outlook(name), feed_news(store, name)
    )


def _likeliest(names: list[str]) -> str:
    """The newest storm, unless a recent one is live and still under way."""
    for name in reversed(names[-_RECENT:]):
        with suppress(StorageError):  # a damaged storm says so when somebody opens it
            outlook = resources.outlook(name)
            if outlook.storm.live and outlook.faults_left:
                return name
    return names[-1]


def go_to_dispatch() -> None:
    """At the next refresh, which follows any button's action."""
    st.session_state[keys.GO_TO_DISPATCH] = True


def switch_storm(name: str) -> None:
    st.session_state[keys.STORM] = name
    select(None)


def start_storm(
    user: User,
    name: str,
    scenario: Scenario,
    settings: Settings,
    *,
    live: bool,
    origin: Origin | None,
) -> None:
    user.check_may_dispatch()
    _start(name, scenario, settings, user.name, live=live, origin=origin)
    switch_storm(name)


def _start(
    name: str,
    scenario: Scenario,
    settings: Settings,
    author: str,
    *,
    live: bool,
    origin: Origin | None = None,
) -> None:
    """The storm has a plan at once, which the search then replaces."""
    desk = resources.desk(name, author)
    desk.store.check_new_name(name)
    stand_in = first_plan(Outlook(Storm.of(replace(scenario, name=name), settings, origin=origin)))
    desk.start(scenario, settings, stand_in, live=live, origin=origin)
    planner_of(desk.store, name).start(desk, "search", None, first=True)
