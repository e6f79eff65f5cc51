"""One moment of a replay: the map, the restoration curve and the thesis's Figures 6 to 9."""

from collections.abc import Iterator, Sequence

import streamlit as st

from crewsched.model.outage import restoration_curve
from crewsched.storm.replay import Frame
from crewsched.ui.charts.common import show
from crewsched.ui.charts.curve import restoration_curves
from crewsched.ui.charts.gantt import gantt
from crewsched.ui.figures import Figure, key_figures
from crewsched.ui.map.component import show_map
from crewsched.ui.map.scene import storm_scene
from crewsched.ui.paging import page_of
from crewsched.ui.replay.player import Player, play_on
from crewsched.ui.replay.source import OURS, PROCEDURES, THESIS
from crewsched.ui.selection import Focus
from crewsched.ui.text import METHOD_NAMES, count_label, plain, shift_label
from crewsched.ui.watch import rerun_on_change, task_progress

_CREWS_PER_PAGE = 20
_EXPLANATIONS = {
    OURS: "with a margin for overruns",
    THESIS: "EXACT2, then Modified HEURISTIC",
}


def moment(player: Player) -> None:
    reel = player.reel()

    def state() -> object:
        return [
            (player.reel(name).complete, player.reel(name).task.problems) for name in PROCEDURES
        ], player.index < len(reel.frames)

    shown, frames = state(), reel.frames[: player.index + 1]
    with st.container():
        if len(frames) <= player.index:
            task_progress(reel.task, stop_label=None, probe=state)
        else:
            play_on(player)
        rerun_on_change(state, shown)
    if frames:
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
        reel, title = (
            player.reel(name),
            f"{name}{', with your edits' * (name in player.edited)}: {explanation}",
        )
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
    expected = restoration_curve(storm.faults.values(), outlook.plan)
    so_far = [point for point in expected if point[0] <= storm.now]
    curves = {
        "Actual": [*so_far, (storm.now, so_far[-1][1])],
        "First plan": restoration_curve(first.storm.faults.values(), first.plan),
        "Expected now": [(storm.now, so_far[-1][1]), *expected[len(so_far) :]],
    }
    with right:
        show(restoration_curves(curves, storm.clock, storm.now, 330), "replay_curve")


def _four_views(frames: Sequence[Frame]) -> None:
    first, frame = frames[0], frames[-1]
    before, after, now = frame.before, frame.after, frame.update.minute
    crews = page_of(after.crews, _CREWS_PER_PAGE, "replay_page")
    order = {fault_id: number for number, fault_id in enumerate(frame.assignment_order(), 1)}
    window = (0, max(now, first.update.makespan, frame.update.makespan, before.plan.makespan))
    views = (
        (f"**First plan**, by {METHOD_NAMES[first.method]} (Figure 6)", first.after, None, None),
        (f"**Status at t = {now}**, before re-planning (Figure 7)", before, None, None),
        ("**New assignments**, numbered in order (Figure 8)", after, order, order),
        ("**Updated schedule** (Figure 9)", after, None, None),
    )
    for index, (place, (title, outlook, only, numbers)) in enumerate(
        zip((*st.columns(2), *st.columns(2)), views, strict=True)
    ):
        with place:
            st.markdown(title)
            height = 70 + 17 * max(6, len(crews))
            chart = gantt(
                outlook, outlook.plan, crews, window, height, only=only, numbers=numbers, pixels=600
            )
            show(chart, f"figure_{6 + index}")
