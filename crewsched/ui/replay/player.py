"""The Replay page's controls: play, pause, step and scrub."""

import time
from dataclasses import dataclass, field

import streamlit as st

from crewsched.model import InputError
from crewsched.storm.replay import Replay
from crewsched.ui.replay.source import OURS, Reel, Subject, shared_reel
from crewsched.ui.widgets.fields import DURATION_HELP, minutes_from
from crewsched.ui.widgets.text import show_problems

_FRAME_SECONDS = 1.0


@dataclass
class Player:
    """One session's place in a replay, and the reels that its own edits have branched off."""

    subject: Subject
    procedure: str = OURS
    index: int = 0
    playing: bool = False
    moves: int = 0
    moved: float = 0.0
    edited: dict[str, Reel] = field(default_factory=dict)

    def reel(self, procedure: str | None = None) -> Reel:
        procedure = procedure or self.procedure
        return self.edited.get(procedure) or shared_reel(self.subject, procedure)

    @property
    def at_end(self) -> bool:
        return self.reel().complete and self.index >= len(self.reel().frames) - 1

    @property
    def slider_key(self) -> str:
        return f"slider/{self.subject.name}/{self.subject.interval}/{self.procedure}/{self.moves}"

    def go_to(self, index: int, *, playing: bool = False) -> None:
        self.index, self.moved = max(0, index), time.monotonic()
        self.playing = playing and not self.at_end
        self.moves += 1

    def revise(self, fault_id: str, minutes: int) -> None:
        replay = self.reel().replay
        assert isinstance(replay, Replay)
        branch = replay.revised(self.index, fault_id, minutes)
        if old := self.edited.get(self.procedure):
            old.task.stop.set()
        self.edited[self.procedure] = Reel.of(branch, self.procedure)


def transport(player: Player) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Back",
            icon=":material/skip_previous:",
            on_click=lambda: player.go_to(min(player.index, len(player.reel().frames) - 1) - 1),
            disabled=not player.index,
        )
        st.button(
            "Pause" if player.playing else "Play",
            icon=":material/pause:" if player.playing else ":material/play_arrow:",
            type="primary",
            key="play",
            on_click=lambda: player.go_to(
                0 if player.at_end else player.index, playing=not player.playing
            ),
        )
        st.button(
            "Step",
            icon=":material/skip_next:",
            on_click=lambda: player.go_to(player.index + 1),
            disabled=player.at_end,
        )
        _slider(player)
        if isinstance(player.reel().replay, Replay):
            _estimate_menu(player)
    player.moved = time.monotonic()


def play_on(player: Player) -> None:
    @st.fragment(run_every=_FRAME_SECONDS / 4)
    def tick() -> None:
        if player.playing and time.monotonic() >= player.moved + _FRAME_SECONDS:
            player.go_to(player.index + 1, playing=True)
            st.rerun()

    if player.playing:
        tick()


def _slider(player: Player) -> None:
    reel, interval = player.reel(), player.subject.interval
    last = len(reel.frames) - 1
    if reel.frames and not reel.complete:  # its length is still a guess
        last = max(last, reel.frames[-1].update.makespan // interval + 1)
    # A poll brings back the value that the browser last had, which looks like a scrub if the replay
    # has moved on meanwhile. So any other move gets a new slider, and only the newest counts.
    key = player.slider_key

    def scrubbed() -> None:
        if key == player.slider_key:
            player.index, player.playing = st.session_state[key], False

    clock = reel.frames[0].after.storm.clock if reel.frames else None
    st.select_slider(
        "Time",
        range(max(1, last, player.index) + 1),
        player.index,
        # Its labels must differ, as Streamlit tells the options apart by them.
        lambda index: f"{clock.label(index * interval) if clock else ''} (t = {index * interval})",
        key=key,
        label_visibility="collapsed",
        on_change=scrubbed,
    )


def _estimate_menu(player: Player) -> None:
    frames = player.reel().frames
    ready = player.index < len(frames) and not player.playing
    with st.popover("Edit an estimate", disabled=not ready):
        if not ready:
            return
        storm = frames[player.index].before.storm
        with st.form("replay_estimate", border=False):
            fault_id = st.selectbox(
                "Fault",
                list(filter(storm.is_open, storm.faults)),
                format_func=lambda id_: f"{id_} ({storm.faults[id_].repair_minutes})",
            )
            text = st.text_input("New estimate", help=DURATION_HELP)
            if st.form_submit_button(
                "Re-plan from here", type="primary", disabled=fault_id is None
            ):
                try:
                    player.revise(fault_id, minutes_from(text))
                except InputError as error:
                    show_problems(error.problems)
                else:
                    st.rerun()
