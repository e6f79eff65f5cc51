"""Gives the console widget the storm to show."""

from functools import lru_cache

import streamlit as st

from crewsched.model import Plan
from crewsched.storm.changes import Move, moves_between
from crewsched.storm.outlook import Outlook
from crewsched.storm.replanning import Review
from crewsched.ui.dispatch.needs import storm_needs
from crewsched.ui.dispatch.requests import answer, answers
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.selection import selected
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.components import key_for, mount, packed
from crewsched.ui.widgets.gantt.lanes import chart_of
from crewsched.ui.widgets.map.component import street_tiles
from crewsched.ui.widgets.map.scene import packed_scene, storm_scene
from crewsched.ui.widgets.table.rows import with_rows

_REMEMBERED = 6  # so that ten dashboards work each picture out once
_HOURS_AHEAD = (24, 8)


def console(view: View, plan: Plan, review: Review | None) -> None:
    outlook, selection = view.outlook, selected(view.storm)
    lines = tuple(view.desk.road_lines().items()) if view.storm.settings.roads else ()
    # The same with and without the preview, so that the time axis holds still.
    end = max(outlook.plan.makespan, (review.plan if review else plan).makespan)
    props = {
        "storm": view.desk.name,
        "revision": view.storm.revision,
        "readOnly": view.read_only,
        "scene": _scene(outlook, lines),
        "preview": "" if plan is outlook.plan else _preview(outlook, plan, lines),
        "chart": _chart(outlook, plan, end, marked=review is not None),
        "chosen": {selection.kind.lower(): selection.id} if selection else {},
        "list": st.session_state.get(keys.LIST),
        "answers": answers(),
        "tiles": street_tiles(),
    }
    mount(
        "console/console",
        key_for("console", view.desk.name),
        props,
        lambda sent: answer(view, sent),
    )


@lru_cache(_REMEMBERED)
def _scene(outlook: Outlook, lines: tuple[tuple[str, str], ...]) -> str:
    scene = storm_scene(outlook, outlook.plan, dict(lines), outlook.forecast.etrs)
    lists = {need.name: need.fault_ids for need in storm_needs(outlook) if need.fault_ids}
    return packed_scene(with_rows(scene, outlook, outlook.forecast) | {"lists": lists})


@lru_cache(_REMEMBERED)
def _preview(outlook: Outlook, plan: Plan, lines: tuple[tuple[str, str], ...]) -> str:
    return packed_scene(storm_scene(outlook, plan, dict(lines), outlook.forecast_of(plan).etrs))


@lru_cache(_REMEMBERED)
def _chart(outlook: Outlook, plan: Plan, end: int, *, marked: bool) -> str:
    storm, now = outlook.storm, outlook.storm.now
    windows = {"Whole storm": (0, max(now, end))}
    windows |= {f"Next {h} h": (max(0, now - 60 * h // 8), now + 60 * h) for h in _HOURS_AHEAD}
    if plan is outlook.plan:
        moves = {
            id_: Move(old)
            for id_, old in storm.came_from.items()
            if storm.crew_of.get(id_) != old and storm.is_waiting(id_)
        }
    else:
        moves = moves_between(outlook.plan, plan) if marked else {}
    return packed(chart_of(outlook, plan, windows, moves))
