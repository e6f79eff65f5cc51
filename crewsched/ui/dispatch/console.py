"""Gives the console widget the storm to show."""

from functools import lru_cache

import streamlit as st

from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.moves import Move, is_mostly_new, moves_between
from crewsched.storm.planning.proposals import Review
from crewsched.ui.dispatch.needs import storm_needs
from crewsched.ui.dispatch.requests import answer, answers
from crewsched.ui.visitor import keys
from crewsched.ui.visitor.selection import selected
from crewsched.ui.visitor.view import View
from crewsched.ui.widgets.components import key_for, mount
from crewsched.ui.widgets.gantt.lanes import chart_of
from crewsched.ui.widgets.map.component import map_frame
from crewsched.ui.widgets.map.scene import packed_scene, placed_centers, storm_scene
from crewsched.ui.widgets.packing import packed
from crewsched.ui.widgets.table.rows import with_rows

_REMEMBERED = 6  # so that ten dashboards work each picture out once
_HOURS_AHEAD = (24, 8)


def console(view: View, review: Review | None) -> None:
    shown, selection = view.shown, selected(view.storm)
    lines = tuple(view.desk.road_lines().items()) if view.storm.settings.roads else ()
    # The same with and without the preview, so that the time axis holds still.
    end = max(view.outlook.plan.makespan, (review or shown).plan.makespan)
    moves = _moves(view, review)
    is_new = is_mostly_new(moves, shown.routes)
    props = {
        "storm": view.desk.name,
        "revision": view.storm.revision,
        "readOnly": view.read_only,
        "scene": _scene(shown, lines),
        "badge": f"{'New plan' if is_new else 'Preview'}: not accepted yet" * bool(view.preview),
        "chart": _chart(shown, end, () if is_new else tuple(moves.items())),
        "chosen": {selection.kind.lower(): selection.id} if selection else {},
        "list": st.session_state.get(keys.LIST),
        "answers": answers(),
    }
    map_frame(view.desk.name, placed_centers(view.storm.centers.values()))
    mount(
        "console/console",
        key_for("console", view.desk.name),
        props,
        lambda sent: answer(view, sent),
    )


@lru_cache(_REMEMBERED)
def _scene(outlook: Outlook, lines: tuple[tuple[str, str], ...]) -> str:
    scene = storm_scene(outlook, dict(lines), outlook.forecast.etrs)
    lists = {need.name: need.fault_ids for need in storm_needs(outlook) if need.fault_ids}
    return packed_scene(with_rows(scene, outlook) | {"lists": lists})


@lru_cache(_REMEMBERED)
def _chart(outlook: Outlook, end: int, moves: tuple[tuple[str, Move], ...]) -> str:
    now = outlook.storm.now
    windows = {"Whole storm": (0, max(now, end))}
    windows |= {f"Next {h} h": (max(0, now - 60 * h // 8), now + 60 * h) for h in _HOURS_AHEAD}
    return packed(chart_of(outlook, windows, dict(moves)))


def _moves(view: View, review: Review | None) -> dict[str, Move]:
    """What a proposal would move, or else what the last one did."""
    if view.preview and review:
        return moves_between(view.outlook.plan, view.preview.plan)
    storm = view.shown.storm
    return {
        id_: Move(old)
        for id_, old in storm.came_from.items()
        if storm.crew_of.get(id_) != old and storm.is_waiting(id_)
    }
