"""Puts a scene on a folium map.

The base map never changes, and the scene goes in a feature group: that keeps the user's zoom.
"""

import base64
import json
import os
from collections.abc import Callable
from typing import Any

import folium
import streamlit as st
from folium.template import Template
from streamlit_folium import st_folium

from crewsched.ui.widgets.map.scene import Scene

_STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_STREET_CREDIT = (
    '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">'
    "OpenStreetMap</a> contributors"
)
_ASSETS = "../../map-assets"  # as seen from the component's own page


class _Drawing(folium.MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        "drawScene({{ this._parent.get_name() }}, '{{ this.payload }}');"
        "{% endmacro %}"
    )

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        # On its way, the script is rendered as a template again and rewritten by pattern.
        # Base64 lets users' text pass through all that untouched.
        self.payload = base64.b64encode(json.dumps(scene, separators=(",", ":")).encode()).decode()


def show_map(
    scene: Scene,
    key: str,
    height: int,
    on_click: Callable[[dict[str, Any]], None] | None = None,
    offer: str = "",
) -> None:
    """`on_click` gets a `fault` or `crew` id or, if the user took the `offer`, a `point`."""
    base = folium.Map(tiles=None, zoom_snap=0.25)
    base.default_js = [("leaflet", f"{_ASSETS}/leaflet/leaflet.js")]
    base.default_js += [(name, f"{_ASSETS}/map/{name}.js") for name in ("backdrop", "map")]
    base.default_css = [
        ("leaflet", f"{_ASSETS}/leaflet/leaflet.css"),
        ("map", f"{_ASSETS}/map/map.css"),
    ]
    tiles = os.environ.get("CREWSCHED_TILES", _STREET_TILES)
    credit = os.environ.get("CREWSCHED_TILES_CREDIT", _STREET_CREDIT)
    settings = {
        "assets": _ASSETS,
        "tiles": tiles,
        "credit": credit,
        "offer": offer,
        "height": height,
    }
    layer = folium.FeatureGroup().add_child(_Drawing(scene | settings))
    st_folium(
        base,
        key=key,
        height=height,
        use_container_width=True,
        feature_group_to_add=layer,
        returned_objects=[],
        on_change=lambda: on_click(st.session_state[key] or {}) if on_click else None,
    )
