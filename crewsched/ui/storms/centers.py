"""Centers typed in or clicked on the map, for a fault list that comes alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import streamlit as st

from crewsched.model import Center, Crew, Fault, InputError, numbered_crews
from crewsched.model.scenario import MAX_CREWS
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import plain_scene


@dataclass(frozen=True)
class _Row:
    number: int
    lat: float | None = None
    lon: float | None = None


def typed_centers(
    faults: Sequence[Fault], map_key: str
) -> tuple[list[Center], Sequence[Crew]] | None:
    """None until there is a center, and every row is filled in."""
    rows: list[_Row] = st.session_state.setdefault("typed_centers", [])
    left, right = st.columns(2)
    with left:
        st.markdown("**Centers.** Click each one's place on the map, or type it in.")
        typed = [_inputs(row, labelled=row is rows[0]) for row in rows]
        st.button("Type a center", icon=":material/add:", on_click=_add)
    complete = [entry for entry in typed if entry]
    with right:
        scene = plain_scene(faults, [center for center, _ in complete])
        show_map(scene, map_key, 340, _clicked, "Put a center here")
    if not complete or len(complete) < len(rows):
        return None
    if len({center.center_id for center, _ in complete}) < len(complete):
        raise InputError("Give each center a name of its own.")
    counts = {center.center_id: crews for center, crews in complete}
    return [center for center, _ in complete], numbered_crews(counts)


def _inputs(row: _Row, *, labelled: bool) -> tuple[Center, int] | None:
    key = f"center/{row.number}"
    common: dict[str, Any] = {
        "label_visibility": "visible" if labelled else "collapsed",
        "persist_state": "session",
    }
    places = st.columns([3, 2, 2, 2, 1], vertical_alignment="bottom")
    name = places[0].text_input(
        "Center's name", f"Center {row.number}", key=f"{key}/name", **common
    )
    name = name.strip()
    lat = places[1].number_input(
        "Its latitude", -90.0, 90.0, row.lat, format="%.4f", key=f"{key}/lat", **common
    )
    lon = places[2].number_input(
        "Its longitude", -180.0, 180.0, row.lon, format="%.4f", key=f"{key}/lon", **common
    )
    crews = places[3].number_input("Crews", 0, MAX_CREWS, 5, key=f"{key}/crews", **common)
    places[4].button(
        ":material/delete:",
        f"{key}/remove",
        "Remove it",
        st.session_state["typed_centers"].remove,
        [row],
    )
    return (Center(name, lat, lon), crews) if name and lat is not None and lon is not None else None


def _add(*position: float) -> None:
    number = next(st.session_state.setdefault("center_numbers", count(1)))
    st.session_state["typed_centers"].append(_Row(number, *position))


def _clicked(click: dict[str, Any]) -> None:
    if "point" in click:
        _add(*(round(float(degrees), 4) for degrees in click["point"]))
