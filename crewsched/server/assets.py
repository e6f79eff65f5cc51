"""The scripts, styles and map backdrop, with which the pages work with no internet."""

import hashlib
import mimetypes
import os
from functools import cache
from typing import Any

from starlette.responses import Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from crewsched.paths import BROWSER_FOLDERS, browser_file
from crewsched.server import backdrop_tiles, network_shapes
from crewsched.server.gate import base_path

_LIBRARIES = (
    *("leaflet/leaflet.css", "leaflet/leaflet.js"),
    *("tabulator/css/tabulator.min.css", "tabulator/js/tabulator_esm.min.js"),
)
_TYPES = {".js": "text/javascript", ".css": "text/css"}


class _Assets(StaticFiles):
    def lookup_path(self, path: str) -> tuple[str, os.stat_result | None]:
        return super().lookup_path(path) if path.endswith(tuple(_TYPES)) else ("", None)

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers["Cache-Control"] = "private, max-age=31536000, immutable"  # see `_version`
        return response


def asset_routes() -> list[Mount]:
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)  # on Windows, the registry may call them plain text
    return [
        Mount(f"{address()}/backdrop", routes=backdrop_tiles.ROUTES),
        Mount(f"{address()}/network", routes=network_shapes.ROUTES),
        *(Mount(f"{address()}/{n}", _Assets(directory=f)) for n, f in BROWSER_FOLDERS.items()),
    ]


@cache
def page_files() -> list[str]:
    """All that the widgets need, so that a page can ask for it at once."""
    widgets = BROWSER_FOLDERS["widgets"]
    own = sorted(path for path in widgets.rglob("*") if path.suffix in _TYPES)
    return [*_LIBRARIES, *(path.relative_to(widgets.parent).as_posix() for path in own)]


def address() -> str:
    return f"{base_path()}/assets/{_version()}"


@cache
def _version() -> str:
    """Changes with the files, so that no browser keeps an older release's."""
    contents = (browser_file(name).read_bytes() for name in page_files())
    return hashlib.sha256(b"".join(contents)).hexdigest()[:10]
