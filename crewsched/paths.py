"""Where the dashboard's scripts and the built-in data are, in a checkout or in a wheel."""

from importlib.resources import files
from pathlib import Path

_PACKAGE = Path(__file__).parent

ROOT = _PACKAGE.parent if (_PACKAGE.parent / "pyproject.toml").exists() else _PACKAGE / "_bundled"
DATA = ROOT / "data"
BROWSER_FOLDERS = {
    "leaflet": Path(str(files("js_lib_leaflet"))) / "static" / "js_lib_leaflet",
    "tabulator": Path(str(files("js_lib_tabulator"))) / "static" / "tabulator",
    "widgets": _PACKAGE / "ui" / "widgets",
}


def browser_file(name: str) -> Path:
    """A script or a style sheet, by a name such as leaflet/leaflet.js."""
    folder, _, rest = name.partition("/")
    return BROWSER_FOLDERS[folder] / rest
