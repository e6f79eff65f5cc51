"""The scripts, styles and map backdrop, with which the pages work with no internet."""

import hashlib
import mimetypes
import os
from functools import cache
from importlib.resources import files
from pathlib import Path

from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from crewsched.paths import DATA
from crewsched.server.gate import base_path

_WIDGETS = Path(__file__).parents[1] / "ui" / "widgets"
_FOLDERS = {
    "leaflet": Path(leaflet.BASE_DIR),
    "tabulator": Path(str(files("js_lib_tabulator"))) / "static" / "tabulator",
    "backdrop": DATA / "backdrop",
    "widgets": _WIDGETS,
}
_LIBRARIES = (
    *("leaflet/leaflet.css", "leaflet/leaflet.js"),
    *("tabulator/css/tabulator.min.css", "tabulator/js/tabulator_esm.min.js"),
)
_TYPES = {".js": "text/javascript", ".css": "text/css", ".json": "application/json"}


class _Assets(StaticFiles):
    def lookup_path(self, path: str) -> tuple[str, os.stat_result | None]:
        return super().lookup_path(path) if path.endswith(tuple(_TYPES)) else ("", None)


def asset_routes() -> list[Mount]:
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)  # on Windows, the registry may call them plain text
    return [Mount(f"{address()}/{name}", _Assets(directory=f)) for name, f in _FOLDERS.items()]


@cache
def page_files() -> list[str]:
    """All that the widgets need, so that a page can ask for it at once."""
    own = sorted(path for path in _WIDGETS.rglob("*") if path.suffix in (".js", ".css"))
    return [*_LIBRARIES, *(path.relative_to(_WIDGETS.parent).as_posix() for path in own)]


def address() -> str:
    return f"{base_path()}/assets/{_version()}"


@cache
def _version() -> str:
    """Changes with the files, so that no browser keeps an older release's."""
    paths = (
        _FOLDERS[folder].joinpath(*rest) for folder, *rest in (n.split("/") for n in page_files())
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:10]
