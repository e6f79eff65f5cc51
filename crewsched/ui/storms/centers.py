"""Centers typed in or clicked on the map, for a fault list that comes alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from crewsched.model import Center, Crew, Fault, InputError, numbered_crews
from crewsched.model.scenario import MAX_CREWS
from crewsched.ui.visitor.keys import SET_UP
from crewsched.ui.widgets.map.component import show_map
from crewsched.ui.widgets.map.scene import plain_scene

_ROWS = f"{SET_UP}centers"


@dataclass(frozen=True)
class _Row:
    number: int
    lat: float | None = None
    lon: float | None = None


def typed_centers(
    faults: Sequence[Fault], map_key: str
) -> tuple[list[Center], Sequence[Crew]] | None:
    """None until there is a center, and every row is filled in."""
    rows: list[_Row] = st.session_state.setdefault(_ROWS, [])
    left, right = st.columns([11, 9])
    with left:
        st.markdown("**Centers.** Click each one's place on the map, or type it in.")
        typed = [_inputs(row, labelled=row is rows[0]) for row in rows]
        st.button("Type a center", icon=":material/add:", on_click=_add)
    complete = [entry for entry in typed if entry]
    with right:
        scene = plain_scene(faults, [center for center, _ in complete])
        show_map(scene, map_key, "360px", offer="Put a center here", on_point=_add)
    if not complete or len(complete) < len(rows):
        return None
    if len({center.center_id for center, _ in complete}) < len(complete):
        raise InputError("Give each center a name of its own.")
    counts = {center.center_id: crews for center, crews in complete}
    return [center for center, _ in complete], numbered_crews(counts)


def _inputs(row: _Row, *, labelled: bool) -> tuple[Center, int] | None:
    key = f"{SET_UP}center/{row.number}"
    common: dict[str, Any] = {
        "label_visibility": "visible" if labelled else "collapsed",
        "persist_state": "session",
    }
    places = st.columns([5, 6, 6, 5, 2], vertical_alignment="bottom")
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
        f"remove center {row.number}",
        "Remove it",
        _remove,
        [row],
    )
    return (Center(name, lat, lon), crews) if name and lat is not None and lon is not None else None


def _add(*position: float) -> None:
    number = st.session_state[f"{SET_UP}last center"] = (
        st.session_state.get(f"{SET_UP}last center", 0) + 1
    )
    row = _Row(number, *(round(degrees, 4) for degrees in position))
    st.session_state[_ROWS] = [*st.session_state[_ROWS], row]


def _remove(row: _Row) -> None:
    st.session_state[_ROWS] = [other for other in st.session_state[_ROWS] if other != row]
