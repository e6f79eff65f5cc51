"""One moment of a replay: the map, the restoration curve and the thesis's Figures 6 to 9."""

from collections.abc import Iterator, Sequence

import streamlit as st

from crewsched.model import count_label
from crewsched.model.outage import restoration_curve
from crewsched.solvers import METHOD_NAMES
from crewsched.storm.replay import Frame
from crewsched.ui.replay.player import Player, play_on
from crewsched.ui.replay.rolling import rolling_moment
from crewsched.ui.replay.source import OURS, THESIS, is_rolling
from crewsched.ui.visitor.selection import Focus
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.curve import restoration_curves
from crewsched.ui.widgets.figures import Figure, key_figures
from crewsched.ui.widgets.gantt.component import CREWS_PER_PAGE, show_gantt
from crewsched.ui.widgets.gantt.rows import gantt_rows
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import storm_scene
from crewsched.ui.widgets.paging import page_of
from crewsched.ui.widgets.text import plain, shift_label
from crewsched.ui.widgets.watch import rerun_on_change, task_progress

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
        rolling_moment(player, frames[-1].after)
    elif frames:
        key_figures([*_figures(frames), *_outcomes(player)])
        _map_and_curve(player, frames)
        _four_views(frames)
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


def _map_and_curve(player: Player, frames: Sequence[Frame]) -> None:
    first, outlook = frames[0].after, frames[-1].after
    storm, (left, right) = outlook.storm, st.columns(2)
    with left:
        show_map(
            storm_scene(outlook, outlook.plan, Focus(), {}),
            f"replay_map_{player.subject.name}",
            330,
        )
    expected = restoration_curve(outlook.outages(outlook.plan.restored))
    so_far = [point for point in expected if point[0] <= storm.now]
    curves = {
        "Actual": [*so_far, (storm.now, so_far[-1][1])],
        "First plan": restoration_curve(first.outages(first.plan.restored)),
        "Expected now": [(storm.now, so_far[-1][1]), *expected[len(so_far) :]],
    }
    with right:
        show(restoration_curves(curves, storm.clock, storm.now, 330), "replay_curve")


def _four_views(frames: Sequence[Frame]) -> None:
    first, frame = frames[0], frames[-1]
    before, after, now = frame.before, frame.after, frame.update.minute
    crews = page_of(after.crews, CREWS_PER_PAGE, "replay_page")
    order = {fault_id: number for number, fault_id in enumerate(frame.assignment_order(), 1)}
    window = (0, max(now, first.update.makespan, frame.update.makespan, before.plan.makespan))
    views = (
        (f"**First plan**, by {METHOD_NAMES[first.method]}", first.after, None),
        (f"**Status at t = {now}**, before re-planning", before, None),
        ("**New assignments**, numbered in order", after, order),
        ("**Updated schedule**", after, None),
    )
    places, height = (*st.columns(2), *st.columns(2)), 45 + 17 * max(8, len(crews))
    for number, place, (title, outlook, numbers) in zip(range(6, 10), places, views, strict=True):
        with place:
            st.markdown(f"{title} (Figure {number})")
            rows = gantt_rows(outlook, outlook.plan, crews, window[1], numbers)
            show_gantt(outlook.storm, rows, window, f"figure_{number}", height)
