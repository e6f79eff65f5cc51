"""Where the dashboard's scripts and the built-in data are, in a checkout or in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parent

ROOT = _PACKAGE.parent if (_PACKAGE.parent / "pyproject.toml").exists() else _PACKAGE / "_bundled"
DATA = ROOT / "data"
