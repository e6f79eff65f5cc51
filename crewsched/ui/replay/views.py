"""One moment of a replay: the map, the restoration curve and the thesis's Figures 6 to 9."""

from collections.abc import Iterator, Sequence

import streamlit as st

from crewsched.model import count_label
from crewsched.model.outage import restoration_curve
from crewsched.model.wording import shift_label
from crewsched.solvers import METHOD_NAMES
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.moves import is_mostly_new, moves_between
from crewsched.storm.replay import Frame
from crewsched.ui.replay.player import Player, play_on
from crewsched.ui.replay.rolling import rolling_moment
from crewsched.ui.replay.source import OURS, THESIS, is_rolling
from crewsched.ui.widgets.changes import show_changes
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.curve import restoration_curves
from crewsched.ui.widgets.figures import Figure, key_figures
from crewsched.ui.widgets.gantt.component import show_gantt
from crewsched.ui.widgets.gantt.lanes import Window, chart_of
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import storm_scene
from crewsched.ui.widgets.text import plain
from crewsched.ui.widgets.watch import rerun_on_change, task_progress

_HEIGHT = 350
_EXPLANATIONS = {
    OURS: "with a margin for overruns",
    THESIS: "EXACT2, then Modified HEURISTIC",
}


def moment(player: Player) -> None:
    reel = player.reel()

    def state() -> object:
        outcomes = [
            (each.complete, each.task.problems)
            for each in map(player.reel, player.subject.procedures)
        ]
        return outcomes, player.index < len(reel.frames)

    shown, frames = state(), reel.frames[: player.index + 1]
    with st.container():
        if len(frames) <= player.index:
            task_progress(reel.task, stop_label=None, probe=state)
        else:
            play_on(player)
        rerun_on_change(state, shown)
    if frames and is_rolling(player.subject.scenario):
        rolling_moment(player, frames[-2:][0].after, frames[-1].after)
    elif frames:
        key_figures([*_figures(frames), *_outcomes(player)])
        window = _window(frames)
        _update(player, frames[-1], window)
        _looking_back(frames, window)
    st.caption(plain(player.subject.scenario.provenance))


def _figures(frames: Sequence[Frame]) -> Iterator[Figure]:
    first, frame = frames[0], frames[-1]
    clock, update = frame.after.storm.clock, frame.update
    yield Figure(
        "Time", clock.label(update.minute), f"{count_label(frame.after.faults_left, 'fault')} left"
    )
    yield Figure(
        "Expected finish" if frame.after.faults_left else "Finished",
        clock.label(update.makespan),
        f"Against the first plan: {shift_label(update.makespan - first.update.makespan)}",
    )
    yield Figure(
        "Changed crew now",
        count_label(update.reassigned, "fault"),
        f"{sum(f.update.reassigned for f in frames):,} so far",
    )


def _outcomes(player: Player) -> Iterator[Figure]:
    for name, explanation in _EXPLANATIONS.items():
        reel, edits = player.reel(name), ", with your edits" if name in player.edited else ""
        title = f"{name}{edits}: {explanation}"
        if reel.complete:
            last, moves = reel.frames[-1], sum(frame.update.reassigned for frame in reel.frames)
            finish = last.after.storm.clock.label(last.update.makespan)
            yield Figure(
                title,
                f"Ends {finish}",
                f"{last.update.makespan:,} minutes, {count_label(moves, 'change')} of crew",
            )
        else:
            refusal = " ".join(reel.task.problems)
            yield Figure(
                title,
                "Cannot plan this storm" if refusal else "Being worked out",
                explanation=refusal,
            )


def _window(frames: Sequence[Frame]) -> dict[str, Window]:
    """It only ever grows, so that bars do not slide from one step to the next."""
    ends = (max(f.update.minute, f.update.makespan, f.before.plan.makespan) for f in frames)
    return {"Whole storm": (0, max(ends))}


def _update(player: Player, frame: Frame, window: dict[str, Window]) -> None:
    before, after, first = frame.before.plan, frame.after, not frame.update.minute
    left, right = st.columns([34, 66])
    with right:
        st.markdown("**Updated schedule** (Figure 9)")
        moves = {} if first else moves_between(before, after.plan)
        chart = chart_of(after, window, {} if is_mostly_new(moves, after.routes) else moves)
        show_gantt(chart, "figure_9", "max(330px, 100dvh - 270px)")
    with left:
        name = f"replay of {player.subject.name}"
        show_map(storm_scene(after, {}), name, "max(260px, 100dvh - 420px)")
        with st.container(key="replay_changes", gap="xsmall"):
            st.markdown("**What changed at this update**")
            if first:
                st.caption("This is the first plan. Step on to see it change.")
            else:
                show_changes(before, after.plan, after.storm.clock)


def _looking_back(frames: Sequence[Frame], window: dict[str, Window]) -> None:
    first, frame = frames[0], frames[-1]
    order = {fault_id: number for number, fault_id in enumerate(frame.assignment_order(), 1)}
    views = (
        (f"**First plan**, by {METHOD_NAMES[first.method]}", first.after, None),
        (f"**Status at t = {frame.update.minute}**, before re-planning", frame.before, None),
        ("**New assignments**, numbered in order", frame.after, order),
    )
    *places, last = (*st.columns(2), *st.columns(2))
    for number, place, (title, outlook, numbers) in zip((6, 7, 8), places, views, strict=True):
        with place:
            st.markdown(f"{title} (Figure {number})")
            chart = chart_of(outlook, window, numbers=numbers)
            show_gantt(chart, f"figure_{number}", f"{_HEIGHT}px")
    with last:
        _curve(first.after, frame.after)


def _curve(first: Outlook, outlook: Outlook) -> None:
    storm, expected = outlook.storm, restoration_curve(outlook.outages(outlook.plan.restored))
    so_far = [point for point in expected if point[0] <= storm.now]
    curves = {
        "Actual": [*so_far, (storm.now, so_far[-1][1])],
        "First plan": restoration_curve(first.outages(first.plan.restored)),
        "Expected now": [(storm.now, so_far[-1][1]), *expected[len(so_far) :]],
    }
    show(restoration_curves(curves, outlook, _HEIGHT), "replay_curve")
