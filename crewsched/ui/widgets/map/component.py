"""Puts a map on a page by itself."""

import os
from collections.abc import Callable
from typing import Any

from crewsched.ui.widgets.components import key_for, mount
from crewsched.ui.widgets.map.scene import Scene, packed_scene

_STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_STREET_CREDIT = (
    '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">'
    "OpenStreetMap</a> contributors"
)


def street_tiles() -> dict[str, str]:
    return {
        "address": os.environ.get("CREWSCHED_TILES", _STREET_TILES),
        "credit": os.environ.get("CREWSCHED_TILES_CREDIT", _STREET_CREDIT),
    }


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

    props = {
        "scene": packed_scene(scene),
        "height": height,
        "offer": offer,
        "tiles": street_tiles(),
    }
    mount("map/map", key_for("map", name), props | {"focus": {"crew": crew_id}}, clicked)
