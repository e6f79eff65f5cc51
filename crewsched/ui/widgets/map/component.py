"""The map in the dashboard: streamlit-folium's frame, and the scene that is passed into it."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import folium
import streamlit as st
from streamlit_folium import st_folium

from crewsched import backdrop
from crewsched.server import assets
from crewsched.ui.widgets.components import key_for, mount
from crewsched.ui.widgets.map.folium_map import (
    BACKDROP_PANE,
    DEEPEST_ZOOM,
    StormLayer,
    base_map,
    center_markers,
)
from crewsched.ui.widgets.map.scene import Scene, packed_scene

_STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_STREET_CREDIT = (
    '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">'
    "OpenStreetMap</a> contributors"
)


def map_frame(name: str, centers: Iterable[Mapping[str, Any]]) -> None:
    """A page's one map, for a `MapLink` in link.js to draw on.

    The frame, and so the view, outlives a refresh only while the folium map stays the same. So
    the centers are added to it apart. Nothing is returned, or every pan would refresh the page.
    """
    with st.container(key="map"):
        st_folium(
            _tiled_map(),
            key_for("frame", name),
            use_container_width=True,
            returned_objects=[],
            feature_group_to_add=center_markers(centers),
        )


def show_map(
    scene: Scene,
    name: str,
    height: str,
    *,
    crew_id: str | None = None,
    offer: str = "",
    on_point: Callable[[float, float], None] = lambda *_: None,
) -> None:
    """A click on the map brings up the `offer`, and `on_point` follows if the user takes it."""

    def clicked(click: dict[str, Any] | None) -> None:
        if click and "point" in click:
            on_point(*map(float, click["point"]))

    st.html(f"<style>.st-key-map {{ height: {height}; }}</style>")
    map_frame(name, scene["centers"])
    props = {"scene": packed_scene(scene), "offer": offer, "focus": {"crew": crew_id}}
    with st.container(key="map_link"):
        mount("map/link", key_for("map", name), props, clicked)


def _tiled_map() -> folium.Map:
    def link(name: str) -> str:
        return f"{assets.address()}/{name}"

    tiled = base_map(link)
    folium.TileLayer(
        link("backdrop/{z}/{x}/{y}.svg"),
        max_zoom=DEEPEST_ZOOM,
        attr=backdrop.CREDIT,
        pane=BACKDROP_PANE,
    ).add_to(tiled)
    if streets := os.environ.get("CREWSCHED_TILES", _STREET_TILES):
        folium.TileLayer(
            streets,
            max_zoom=DEEPEST_ZOOM,
            attr=os.environ.get("CREWSCHED_TILES_CREDIT", _STREET_CREDIT) or " ",  # folium insists
            # OpenStreetMap refuses requests with no Referer. The origin gives away no storm's name.
            referrerPolicy="origin",
        ).add_to(tiled)
    layer = StormLayer(link("widgets/map/frame/start.js"), towns=link("backdrop/towns?box={box}"))
    layer.add_to(tiled)
    return tiled
