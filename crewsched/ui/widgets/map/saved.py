"""A plan's routes as one page, which holds all that it needs and asks the internet for nothing."""

import json
import re
from base64 import b64encode
from pathlib import Path

import folium

from crewsched import backdrop
from crewsched.backdrop import Box
from crewsched.files.exports.handout import Handout
from crewsched.model.place import unwrapped
from crewsched.paths import BROWSER_FOLDERS, browser_file
from crewsched.ui.widgets.map.folium_map import (
    BACKDROP_PANE,
    StormLayer,
    base_map,
    center_markers,
    inert,
)
from crewsched.ui.widgets.map.scene import Scene, packed_scene, plan_scene
from crewsched.ui.widgets.packing import packed

_TYPES = {".js": "text/javascript", ".css": "text/css", ".json": "application/json"}
_MARGIN_DEGREES, _MOST_TOWNS = 2, 1_000
_RELATIVE_IMPORT = re.compile(r'from "[./]+/([\w.]+)"')


def to_map_page(handout: Handout) -> bytes:
    scene = plan_scene(handout)
    page = base_map(lambda name: _embedded(name, browser_file(name).read_text("utf-8")))
    box = _surroundings(scene)
    _backdrop(box).add_to(page)
    center_markers(scene["centers"]).add_to(page)
    towns = _embedded("towns.json", packed(backdrop.towns_in(box, _MOST_TOWNS)))
    layer = StormLayer("start.js", towns=towns, scene=_embedded("scene.json", packed_scene(scene)))
    layer.add_to(page)
    title = f"<title>Routes: {inert(handout.title)}</title>"
    modules = f'<script type="importmap">{json.dumps({"imports": _modules()})}</script>'
    figure = folium.Figure()
    figure.add_child(page)
    figure.header.add_child(folium.Element(title + modules))
    return str(figure.render()).replace("<html>", '<html lang="en">', 1).encode()


def _surroundings(scene: Scene) -> Box:
    lats, lons = zip(*(item["at"] for item in (*scene["centers"], *scene["faults"])), strict=True)
    across, margin = [unwrapped(lon, lons[0]) for lon in lons], _MARGIN_DEGREES
    return Box(min(lats) - margin, min(across) - margin, max(lats) + margin, max(across) + margin)


def _backdrop(box: Box) -> folium.FeatureGroup:
    group = folium.FeatureGroup("Backdrop", attribution=backdrop.CREDIT)
    for kind, (colour, width, opacity) in backdrop.STROKES.items():
        if lines := list(backdrop.lines_in(box, kind)):
            drawn = folium.PolyLine(lines, color=colour, weight=width, opacity=opacity)
            drawn.options |= {"pane": BACKDROP_PANE, "interactive": False}
            drawn.add_to(group)
    return group


def _modules() -> dict[str, str]:
    """By file name, as a module that is embedded has no folder to import from."""
    widgets = BROWSER_FOLDERS["widgets"]
    paths = (*widgets.glob("*.js"), *widgets.glob("map/frame/*.js"))
    return {
        path.name: _embedded(path.name, _RELATIVE_IMPORT.sub(r'from "\1"', path.read_text("utf-8")))
        for path in sorted(paths)
    }


def _embedded(name: str, text: str) -> str:
    kind = _TYPES[Path(name).suffix]
    return f"data:{kind};charset=utf-8;base64,{b64encode(text.encode()).decode()}"
