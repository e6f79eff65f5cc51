"""Puts a Gantt on a page by itself."""

from typing import Any

from crewsched.ui.widgets.components import mount
from crewsched.ui.widgets.packing import packed


def show_gantt(chart: dict[str, Any], key: str, height: str) -> None:
    """`height` is a CSS length."""
    mount("gantt/gantt", key, {"chart": packed(chart), "height": height})
