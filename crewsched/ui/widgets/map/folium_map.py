"""The folium map that a storm is drawn on, be it in the dashboard or in a file."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import folium
from folium.plugins import Fullscreen
from folium.template import Template

DEEPEST_ZOOM = 19
BACKDROP_PANE = "backdrop"  # under the street tiles, which hide it wherever they load
_STYLES = ("leaflet/leaflet.css", "widgets/widgets.css", "widgets/map/frame/map.css")

Linker = Callable[[str], str]
"""Gives the address of one of `paths.browser_file`. folium's own are all on the internet."""


class StormLayer(folium.MacroElement):
    """Faults, routes and labels, drawn in the browser by `StormMap` in frame/map.js.

    As folium's markers, 2,000 faults take seconds to draw, and a filter would need the server.
    `addresses` has where its `towns` are, and its `scene` unless the page around it gives that.
    """

    _template = Template("""
        {% macro script(this, kwargs) %}
            import({{ this.module|tojson }}).then(({ start }) =>
                start({{ this._parent.get_name() }}, {{ this.addresses|tojson }}));
        {% endmacro %}
    """)

    def __init__(self, module: str, **addresses: str) -> None:
        super().__init__()
        self.module, self.addresses = module, addresses


def base_map(link: Linker) -> folium.Map:
    """With its controls, and nothing drawn yet."""
    base = folium.Map(
        tiles=None,
        font_size="11px",
        maxZoom=DEEPEST_ZOOM,
        zoomSnap=0.25,
        boxZoom=False,
        trackResize=False,  # StormMap does, as it knows what must stay in view
        zoomAnimation=False,
        fadeAnimation=False,
    )
    base.default_js = [("leaflet", link("leaflet/leaflet.js"))]
    base.default_css = [(name, link(name)) for name in _STYLES]
    base.glyphicons_css = ""
    folium.map.CustomPane(BACKDROP_PANE, z_index=150).add_to(base)
    button = Fullscreen(title="Full screen", title_cancel="Leave full screen")
    button.default_js = [("full screen", link("widgets/map/frame/fullscreen.js"))]
    button.default_css = []
    button.add_to(base)
    return base


def center_markers(centers: Iterable[Mapping[str, Any]]) -> folium.FeatureGroup:
    """For a scene's centers. `StormLayer` writes their names wherever there is room."""
    group = folium.FeatureGroup("Centers")
    for center in centers:
        icon = folium.DivIcon(icon_size=(13, 13), class_name="center")
        marker = folium.Marker(
            center["at"], tooltip=inert(center["name"]), icon=icon, keyboard=False, zIndexOffset=500
        )
        marker.add_to(group)
    return group


def inert(text: str) -> str:
    """HTML that shows `text` as it is, even after folium has read it as Jinja and JavaScript."""
    return "".join(c if c.isalnum() or c == " " else f"&#{ord(c)};" for c in text)
