"""One moment of a live replay: customers out under each procedure, the map, and the Gantt."""

from collections.abc import Iterator

import streamlit as st

from crewsched.model import count_label, duration_label
from crewsched.model.outage import outages_of, restoration_curve
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.moves import moves_between
from crewsched.storm.replay import LiveReplay, LiveReplayResult
from crewsched.ui.replay.player import Player
from crewsched.ui.replay.source import RULE
from crewsched.ui.widgets.changes import show_changes
from crewsched.ui.widgets.charts.common import show
from crewsched.ui.widgets.charts.curve import Curve, restoration_curves
from crewsched.ui.widgets.figures import Figure, key_figures
from crewsched.ui.widgets.gantt.component import show_gantt
from crewsched.ui.widgets.gantt.lanes import chart_of
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import storm_scene

_HOURS_BEHIND, _HOURS_AHEAD = 12, 8


def rolling_moment(player: Player, earlier: Outlook, outlook: Outlook) -> None:
    storm, results = outlook.storm, _results(player)
    key_figures([*_now(outlook), *_outcomes(player, results)])
    left, right = st.columns([34, 66])
    with left:
        scene = storm_scene(outlook, {})
        # The map is fitted once, when few faults are known: it must leave room for the rest.
        scene["extent"] = [(fault.lat, fault.lon) for fault in player.subject.scenario.faults]
        show_map(scene, f"replay of {player.subject.name}", "max(260px, 100dvh - 420px)")
        with st.container(key="replay_changes", gap="xsmall"):
            st.markdown("**What has changed since the last step**")
            show_changes(earlier.plan, outlook.plan, storm.clock)
    curves = {
        name: restoration_curve(outages_of(result.faults, result.plan.restored))
        if result
        else _so_far(player, name)
        for name, result in results.items()
    }
    begin = max(0, storm.now - 60 * _HOURS_BEHIND)
    window = {"Around now": (begin, begin + 60 * (_HOURS_BEHIND + _HOURS_AHEAD))}
    moves = {id_: m for id_, m in moves_between(earlier.plan, outlook.plan).items() if m.old_crew}
    with right:
        show_gantt(
            chart_of(outlook, window, moves),
            "rolling_gantt",
            "max(270px, 100dvh - 470px)",
        )
        show(restoration_curves(curves, outlook, 230), "replay_curve")


def _results(player: Player) -> dict[str, LiveReplayResult | None]:
    replays = {name: player.reel(name).replay for name in player.subject.procedures}
    return {
        name: replay.result if isinstance(replay, LiveReplay) and replay.over else None
        for name, replay in replays.items()
    }


def _so_far(player: Player, procedure: str) -> Curve:
    if not (frames := player.reel(procedure).frames):
        return [(0, 0)]
    outlook = frames[-1].after
    curve = restoration_curve(outlook.outages(outlook.plan.restored))
    return [point for point in curve if point[0] <= outlook.storm.now]


def _now(outlook: Outlook) -> Iterator[Figure]:
    storm = outlook.storm
    yield Figure(
        "Time" if outlook.faults_left or not storm.faults else "All back",
        storm.clock.label(storm.now),
        f"{count_label(outlook.faults_left, 'fault')} left, {outlook.totals.customers_out:,} out",
    )
    if (record := outlook.etr_record).settled:
        share = f"{record.within / record.settled:.0%} of {record.settled:,}"
        yield Figure("ETRs that came true", share, f"{record.early} early, {record.late} late")


def _outcomes(player: Player, results: dict[str, LiveReplayResult | None]) -> Iterator[Figure]:
    yardstick = results[RULE]
    for name, result in results.items():
        if result is None:
            refusal = " ".join(player.reel(name).task.problems)
            state = "Cannot plan this storm" if refusal else "Being worked out"
            yield Figure(name, state, explanation=refusal)
            continue
        facts = [f"{duration_label(60 * round(result.driving_minutes / 60))} of driving"]
        if name != RULE and yardstick and yardstick.customer_minutes:
            facts.insert(
                0, f"{result.customer_minutes / yardstick.customer_minutes:.2f} of the rule's"
            )
        if result.pulls:
            facts.append(count_label(result.pulls, "pull"))
        about = "A free crew takes the fault with most customers for its drive and its estimate."
        hours = f"{result.customer_minutes // 60:,} customer-hours"
        yield Figure(name, hours, ", ".join(facts), about if name == RULE else "")
