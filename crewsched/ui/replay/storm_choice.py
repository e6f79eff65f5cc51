"""What to replay: a built-in storm, the open one, or the user's own files."""

from dataclasses import replace

import streamlit as st

from crewsched import samples
from crewsched.files.scenario import read_scenario
from crewsched.model import InputError, Scenario
from crewsched.storm.events import StormStarted
from crewsched.storm.state import DEFAULT_INTERVAL
from crewsched.ui.replay.player import Player
from crewsched.ui.replay.source import OURS, Subject, is_rolling
from crewsched.ui.storms.understanding import show_understood
from crewsched.ui.storms.upload import read_upload
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.figures import heading
from crewsched.ui.widgets.text import show_problems

_OWN_FILES = "My own files"
_CHOICE = "replayed"  # a link can make it too


def choose_replay(view: View) -> Player | None:
    scenarios = {title: samples.sample(name) for name, title in samples.TITLES.items()}
    start = view.desk.store.journal(view.desk.name).entries[0].event
    if isinstance(start, StormStarted) and start.scenario.actuals and not start.scenario.provenance:
        scenarios[f"Your storm: {view.desk.name}"] = start.scenario
    titles = [*scenarios, _OWN_FILES]
    if (linked := st.query_params.get(_CHOICE)) in titles:
        st.session_state.setdefault(_CHOICE, linked)
    bar = st.container(horizontal=True, vertical_alignment="center")
    title_slot = bar.container()
    title = bar.selectbox(
        "Storm",
        titles,
        label_visibility="collapsed",
        width=240,
        key=_CHOICE,
        persist_state="session",
    )
    chosen = _uploaded(view) if title == _OWN_FILES else (title, scenarios[title])
    rolling = chosen is not None and is_rolling(chosen[1])
    with title_slot:
        known = "when a repair ends" if rolling else "as work starts"
        heading("Replay", f"True repair times come to light {known}")
    if chosen is None:
        return None
    with bar:
        return _player(*chosen)


def _player(name: str, scenario: Scenario) -> Player:
    subject = Subject(name, DEFAULT_INTERVAL, scenario)
    procedure = st.segmented_control(
        "Procedure",
        subject.procedures,
        default=OURS,
        required=True,
        label_visibility="collapsed",
        key=f"procedure/{len(subject.procedures)}",
        persist_state="session",
    )
    about = "Accept every proposal to take a crew off a small repair for a large outage."
    pull = is_rolling(scenario) and st.toggle("Pull crews", True, "replay_pull", about)
    interval = st.selectbox(
        "Interval",
        (30, 60, DEFAULT_INTERVAL, 240, 480, 720),
        2,
        "Re-plan every {} min".format,
        "replay_interval",
        label_visibility="collapsed",
        width=190,
        persist_state="session",
    )
    subject = replace(subject, interval=interval, pull=pull)
    player: Player | None = st.session_state.get("player")
    if player is None or player.subject != subject:
        player = st.session_state["player"] = Player(subject)
    player.procedure = procedure
    if player.reel().complete:
        player.index = min(player.index, len(player.reel().frames) - 1)
    return player


def _uploaded(view: View) -> tuple[str, Scenario] | None:
    with st.expander("Files", expanded=True):
        uploads = st.file_uploader(
            "A scenario's workbook or files: faults with their reported_minute, centers, and "
            "actuals with the true repair times.",
            accept_multiple_files=True,
        )
        if not uploads:
            return None
        try:
            with st.popover("Columns and assumed times"):
                upload = read_upload(view, uploads)
            scenario, fault_list = read_scenario(upload.tables, upload.options)
        except InputError as error:
            show_problems(error.problems)
            return None
        show_understood(fault_list)
        if missing := len(scenario.faults) - len(scenario.actuals):
            st.warning(f"Faults with no true repair time will go as estimated: {missing:,}.")
    reading = (
        *(file.file_id for file in uploads),
        upload.tables["faults"].origin,
        repr(upload.options),
    )
    return f"files-{hash(reading)}", scenario
